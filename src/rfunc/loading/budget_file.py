"""Opening the budgets of a chain: their files, and then their sweeps."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace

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
            absent = (
                f"It has no `files:`. Add `files: {{{name}: PATH}}`, and use a column: `readings: {name}.P`."
            )
            remedy = nearest(name, entries, "Its files are") or absent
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
        file.sources[spelled(name)], grids = read_source(
            name, item, fields, contents, chain.cache, file.groups
        )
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
    elif earlier.follows:
        file.grids += (replace(grid, entry=name) for grid in earlier.grids)


def _earlier(chain: Chain, path: str, prefix: str) -> BudgetFile:
    key = os.path.realpath(path)
    if key in chain.open:
        names = [os.path.basename(name) for name in [*chain.open[chain.open.index(key) :], key]]
        raise RfuncError("the budgets form a cycle: " + " -> ".join(names), "A chain runs one way.")
    if len(chain.open) > limits.CHAIN_DEPTH:
        raise RfuncError(f"the chain is deeper than the limit of {limits.CHAIN_DEPTH} budgets", "Shorten it.")
    if known := chain.files.get(key):
        _check_link(chain, known, path)
    return known or open_budget(chain, chain.document(path), prefix, {})


def _check_link(chain: Chain, known: BudgetFile, path: str) -> None:
    """A budget's files lie beside the link that names it, so two links may stand for two calibrations."""
    folder = os.path.dirname(path)
    if os.path.realpath(folder) == os.path.realpath(known.folder) or "files" not in known.fields:
        return
    for item in known.fields["files"].mapping().values():
        try:
            pattern = (item.mapping().get("path", item) if item.is_mapping else item).text()
            found = {
                tuple(map(os.path.realpath, chain.cache.find(pattern, x))) for x in (folder, known.folder)
            }
        except RfuncError:
            continue
        if len(found) > 1:
            raise RfuncError(
                f"{path} and {known.root.file} are one file by a link, and each has its own {pattern}",
                "If they are two calibrations, copy the budget. If they are one, name it by one path.",
            )


def _find_sweep(chain: Chain, file: BudgetFile) -> None:
    numbers = Numbers(None, file.sources, frozenset(file.budgets), file.notices, sweep_known=False)
    if all(file.sources.values()) and all(x.numbers.sweep_known for x in file.budgets.values()):
        file.follows = _follows(file)
        with chain.problems.attempt():
            if not file.follows:
                numbers.sweep = resolve_sweep(file.fields.get("frequencies"), file.grids, file.notices)
                file.notices += check_frequency_columns(filter(None, file.sources.values()), numbers.sweep)
            numbers.sweep_known = True
    file.numbers = numbers


def _follows(file: BudgetFile) -> bool:
    """An instrument whose files may all be interpolated, or a budget that has no others with a grid."""
    if not file.prefix or "frequencies" in file.fields or not file.grids:
        return False
    has_own = any(spelled(grid.entry) in file.sources for grid in file.grids)
    return all(grid.interpolate for grid in file.grids) and (file.has_functions or not has_own)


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
