"""Reading one budget of a chain, step by step."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import partial

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError, nearest
from rfunc.extensions import kind_of
from rfunc.loading.acceptance import read_accepted
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.data.entries import check_frequency_columns, read_source
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.data.paths import find_files
from rfunc.loading.data.sweep import FileGrid, resolve_sweep
from rfunc.loading.quantities.correlations import read_relations
from rfunc.loading.quantities.equations import Equations, named_entries
from rfunc.loading.quantities.inputs import Quantity, read_input
from rfunc.loading.quantities.outputs import read_outputs
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import AlreadyReported
from rfunc.loading.text.top_level import read_sections, read_settings
from rfunc.model.formula import Column
from rfunc.names import spelled


def read_budget(chain: Chain, root: Item, prefix: str, paths: Mapping[str, str]) -> BudgetFile:
    """`paths` replaces those of some entries of `files:`."""
    file = BudgetFile(root, prefix, read_sections(root, chain.problems))
    file.settings = read_settings(file.fields.get("settings"), chain.problems)
    _read_files(chain, file, paths)
    _find_sweep(chain, file)
    _read_equations(chain, file)
    _read_inputs(chain, file)
    _read_correlations(chain, file)
    _read_outputs(chain, file)
    file.accepted = read_accepted(chain, file)
    chain.files[os.path.realpath(root.file)] = file
    return file


def _read_files(chain: Chain, file: BudgetFile, paths: Mapping[str, str]) -> None:
    entries = dict(named_entries(file.fields.get("files"), chain.problems))
    replaced = {spelled(name): os.fspath(path) for name, path in paths.items()}
    for name in paths:
        if spelled(name) not in map(spelled, entries):
            remedy = nearest(name, entries, "Its files are") or "It has no `files:`."
            raise RfuncError(f"--file: the budget has no file '{name}'", remedy, file.root.file)
    chain.open.append(os.path.realpath(file.root.file))
    try:
        for name, item in entries.items():
            file.sources[spelled(name)] = None
            with chain.problems.attempt(), item.blame():
                _read_entry(chain, file, name, item, replaced.get(spelled(name)))
    finally:
        chain.open.pop()


def _read_entry(chain: Chain, file: BudgetFile, name: str, item: Item, replacement: str | None) -> None:
    fields = item.fields(schema.FILE) if item.is_mapping else {"path": item}
    if replacement is not None:
        with Item(None, "--file", None, name).blame():
            paths = ["-"] if replacement == "-" else find_files(replacement, "")
    elif "path" in fields:
        paths = find_files(fields["path"].text("a path or a glob"), file.folder)
    else:
        raise RfuncError("the entry has no `path`", "Name its file.")
    if kind_of(str(fields["path"].value) if paths == ["-"] and "path" in fields else paths[0]) != "budget":
        contents = map(chain.content, paths)
        file.sources[spelled(name)], grids = read_source(name, item, fields, contents, chain.cache)
        file.grids += grids
        return
    if len(paths) > 1 or fields.keys() - {"path"}:
        raise RfuncError(
            "an earlier budget is one file, and takes no options",
            "To interpolate, do so in that budget's own files, and give it the frequencies wanted here.",
        )
    earlier = file.budgets[spelled(name)] = _earlier(chain, paths[0], f"{file.prefix}{name}/")
    del file.sources[spelled(name)]
    if earlier.sweep is not None:
        file.grids.append(FileGrid(name, paths[0], item, earlier.sweep))


def _earlier(chain: Chain, path: str, prefix: str) -> BudgetFile:
    key = os.path.realpath(path)
    if key in chain.open:
        names = [os.path.basename(name) for name in [*chain.open[chain.open.index(key) :], key]]
        raise RfuncError("the budgets form a cycle: " + " -> ".join(names), "A chain runs one way.")
    if len(chain.open) > limits.CHAIN_DEPTH:
        raise RfuncError(f"the chain is deeper than the limit of {limits.CHAIN_DEPTH} budgets", "Shorten it.")
    return chain.files.get(key) or read_budget(chain, chain.document(path), prefix, {})


def _find_sweep(chain: Chain, file: BudgetFile) -> None:
    numbers = Numbers(None, file.sources, frozenset(file.budgets), file.notices, sweep_known=False)
    if all(file.sources.values()) and all(x.numbers.sweep_known for x in file.budgets.values()):
        with chain.problems.attempt():
            numbers.sweep = resolve_sweep(file.fields.get("frequencies"), file.grids, file.notices)
            file.notices += check_frequency_columns(filter(None, file.sources.values()), numbers.sweep)
            numbers.sweep_known = True
    file.numbers = numbers


def _read_equations(chain: Chain, file: BudgetFile) -> None:
    file.equations = Equations(file.numbers, chain.shared, chain.problems)
    file.equations.read(file.fields.get("model"), file.fields.get("equations"))


def _read_inputs(chain: Chain, file: BudgetFile) -> None:
    equations = file.equations
    for name, item in named_entries(file.fields.get("inputs"), chain.problems):
        key = spelled(name)
        file.inputs[key] = None
        if key in equations.spelling:
            remedy = f"Rename the input, say to {name}_in. The equation `{name}: {name}_in` then uses it."
            chain.problems.add(item.error(f"{name} is both an input and an equation", remedy))
            continue
        equations.spelling[key], equations.known[key] = name, None
        with chain.problems.attempt(), item.blame(), np.errstate(all="ignore"):
            declared = read_input(file.prefix + name, item, file.numbers, partial(_borrow, chain, file))
            equations.known[key] = chain.shared.add(declared)
            file.inputs[key] = declared


def _borrow(chain: Chain, file: BudgetFile, column: Column) -> tuple[Quantity, np.ndarray] | None:
    if (earlier := file.budgets.get(spelled(column.file))) is None:
        return None
    if not file.numbers.sweep_known:
        raise AlreadyReported
    quantity = earlier.equations.quantity(str(column.key))
    return quantity, chain.shared.evaluate(quantity.value, file.sweep)


def _read_correlations(chain: Chain, file: BudgetFile) -> None:
    relations = read_relations(file.fields, file.inputs, file.numbers, chain.problems)
    chain.relations.groups += relations.groups
    chain.relations.links += relations.links


def _read_outputs(chain: Chain, file: BudgetFile) -> None:
    with chain.problems.attempt():
        file.outputs = read_outputs(file.root, file.fields.get("outputs"), file.equations, chain.problems)
