"""Opening the budgets of a chain: their files, and then their sweeps."""

from __future__ import annotations

import os
from collections.abc import Mapping

from rfunc import limits
from rfunc.errors import RfuncError, nearest
from rfunc.extensions import kind_of
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.data.entries import check_frequency_columns, read_source
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.data.sweep import FileGrid, resolve_sweep
from rfunc.loading.quantities.definitions import named_entries
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.loading.text.top_level import read_sections, read_settings
from rfunc.names import spelled


def open_budget(chain: Chain, root: Item, prefix: str, paths: Mapping[str, str]) -> BudgetFile:
    """With the earlier budgets that it names. `paths` replaces those of some entries of `files:`."""
    file = BudgetFile(root, prefix, read_sections(root, chain.problems))
    file.settings = read_settings(file.fields.get("settings"), chain.problems)
    _read_files(chain, file, paths)
    _find_sweep(chain, file)
    chain.files[file.place] = file
    return file


def _read_files(chain: Chain, file: BudgetFile, paths: Mapping[str, str]) -> None:
    entries = dict(named_entries(file.fields.get("files"), chain.problems))
    replaced = {spelled(name): os.fspath(path) for name, path in paths.items()}
    for name in paths:
        if spelled(name) not in map(spelled, entries):
            remedy = nearest(name, entries, "Its files are") or "It has no `files:`."
            raise RfuncError(f"--file: the budget has no file '{name}'", remedy, file.root.file)
    chain.open.append(file.place)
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
            paths = ["-"] if replacement == "-" else chain.cache.find(replacement, "")
    elif "path" in fields:
        paths = chain.cache.find(fields["path"].text("a path or a glob"), file.folder)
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
    return chain.files.get(key) or open_budget(chain, chain.document(path), prefix, {})


def _find_sweep(chain: Chain, file: BudgetFile) -> None:
    numbers = Numbers(None, file.sources, frozenset(file.budgets), file.notices, sweep_known=False)
    if all(file.sources.values()) and all(x.numbers.sweep_known for x in file.budgets.values()):
        with chain.problems.attempt():
            numbers.sweep = resolve_sweep(file.fields.get("frequencies"), file.grids, file.notices)
            file.notices += check_frequency_columns(filter(None, file.sources.values()), numbers.sweep)
            numbers.sweep_known = True
    file.numbers = numbers


def shorten_routes(top: BudgetFile) -> None:
    """An instrument that is reached by several routes is named by the shortest."""
    routes = {top: ""}
    for file in (queue := [top]):
        for name, earlier in file.budgets.items():
            if earlier not in routes:
                routes[earlier] = f"{routes[file]}{name}/"
                queue.append(earlier)
    for file, route in routes.items():
        if file.has_functions and route.count("/") < file.prefix.count("/"):
            file.prefix = route
