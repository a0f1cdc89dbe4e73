"""A saved result, a digital certificate or a file with stated uncertainty, as budgets of one output each."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rfunc.budget.blocks import Block, Error, Loading, Term
from rfunc.budget.matrices import split_covariance, symmetric_root
from rfunc.budget.particulars import Certificate
from rfunc.budget.resolved import Budget, FileRecord, Output
from rfunc.budget.settings import Settings
from rfunc.budget.shapes import Normal
from rfunc.errors import RfuncError
from rfunc.loading.data.file_cache import Content, FileCache
from rfunc.loading.data.formulas.angles import period_of_unit
from rfunc.model.graph import Graph
from rfunc.readers import DataFile, ReadOptions


def stated_results(content: Content, cache: FileCache) -> dict[str, Budget | RfuncError]:
    """By name: each quantity of the file, or why it cannot be used."""
    data = cache.data(content, ReadOptions())
    found: dict[str, Budget | RfuncError] = {}
    for column in (column for column in data.columns if not column.is_text):
        try:
            # The tables of one certificate need not share their frequencies.
            budget = _budget(
                data.select(~column.empty), column.name, FileRecord(content.name, content.sha256)
            )
            found |= dict.fromkeys([*column.aliases, column.name], budget)
        except RfuncError as error:
            if "`from:`" in error.remedy:
                error.remedy = "State it in a budget, with `value:` and your own `u:`, and compare that."
            found[column.name] = error
    return found


def _budget(data: DataFile, name: str, record: FileRecord) -> Budget:
    column = data.column(name)
    u, correlation = split_covariance(np.moveaxis(data.covariance([name]), 0, -1))
    if len(data.lines) != (1 if data.frequency is None else len(np.unique(data.frequency))):
        remedy = "Choose among them in a budget, with `where:` and `from:`, and compare that."
        raise RfuncError(f"'{name}' has several values at one frequency, or none", remedy, data.name)
    parts = tuple(range(len(u)))
    r = correlation[0, 1] if len(u) == 2 else np.zeros(1)
    error = Error(name, name, "normal", Normal(), column.values, u, r, np.full(1, np.inf), measured=True)
    error = replace(error, stated_in=frozenset([record.sha256]))
    loading = Loading(parts, u, symmetric_root(correlation))
    nodes = tuple(map(Graph().variable, parts))
    return Budget(
        name=data.name,
        title="",
        models=(),
        equations={},
        inputs=(),
        outputs=(Output(name, nodes, frozenset(), column.unit, period=period_of_unit(column.unit) or 0),),
        settings=Settings(),
        frequencies=data.frequency,
        files=(record,),
        read_from={},
        impedances=frozenset(data.reference_impedance or ()),
        notices=tuple(data.notices),
        accepted={},
        certificate=Certificate(),
        estimates=np.array([column.values.real, column.values.imag][: len(u)]),
        blocks=(Block((error,), (Term(name, (0,)),), (loading,), correlated=bool(r.any())),),
        sweep_points=len(data.lines),
    )
