"""Budgets that take their sweep from those that name them."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.data.entries import check_frequency_columns
from rfunc.loading.text.item import Item
from rfunc.notices import NOTE, Notice
from rfunc.units import grid_text, nearest_points, parse_frequency

_WITH_FORMULAS = ("inputs", "correlations", "equations", "functions", "outputs")
_FREQ = re.compile(r"""(?<![\w."'])freq\b""")


def share_sweeps(chain: Chain) -> None:
    """A budget that depends on frequency and has no sweep takes those of the budgets that name it."""
    waiting: set[BudgetFile] = set()
    for file in chain.files.values():  # each comes after those that it names
        if file.sweep is None and (
            file.follows or _mentions_frequency(file) or waiting.intersection(file.budgets.values())
        ):
            waiting.add(file)
    top = list(chain.files.values())[-1]
    has_outputs = top.fields.keys() & {"outputs", "equations"} or any(model.outputs for model in top.models)
    if top in waiting and top.has_functions and not has_outputs:
        top.numbers.sweep = _stand_in_sweep(top)
    for file in reversed(chain.files.values()):
        for earlier in waiting.intersection(file.budgets.values()):
            earlier.numbers.sweep_known &= file.numbers.sweep_known
            if file.sweep is not None:
                known = file.sweep if earlier.sweep is None else earlier.sweep
                earlier.numbers.sweep = np.union1d(known, file.sweep[~nearest_points(known, file.sweep)[1]])
                with chain.problems.attempt():
                    check_frequency_columns(filter(None, earlier.sources.values()), earlier.sweep)


def _formula_items(file: BudgetFile) -> Iterator[Item]:
    """Every part of the budget in which a number or a formula can stand."""
    pending = [file.fields[name] for name in _WITH_FORMULAS if name in file.fields]
    while pending:
        if (item := pending.pop()).path not in _WITH_FORMULAS:
            yield item
        if item.is_mapping:
            labels = () if item.path in _WITH_FORMULAS else ("unit", "description")
            pending += [entry for key, entry in item.mapping().items() if key not in labels]
        elif item.is_list:
            pending += item.entries()


def _bands(file: BudgetFile) -> list[Item]:
    return [x.mapping()["bands"] for x in _formula_items(file) if x.is_mapping and "bands" in x.mapping()]


def _mentions_frequency(file: BudgetFile) -> bool:
    texts = [text for model in file.models for text in (*model.equations.values(), *model.functions.values())]
    texts += [item.value for item in _formula_items(file) if isinstance(item.value, str)]
    return bool(_bands(file)) or any(map(_FREQ.search, texts))


def _stand_in_sweep(file: BudgetFile) -> np.ndarray:
    """For an instrument that is checked by itself: the edges of its bands, as far as all of them reach."""
    edges = []
    for item in _bands(file):
        with item.blame():
            edges.append([parse_frequency(edge) for edge in item.mapping()] or [np.inf])
    reach = min(map(max, edges), default=np.inf)
    sweep = np.unique([edge for each in edges for edge in each if edge <= reach < np.inf] or [1e9])
    text = f"it takes its frequencies from the budget that names it, and is shown at {grid_text(sweep)}"
    file.notices.append(Notice(NOTE, text))
    return sweep
