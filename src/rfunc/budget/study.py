"""Reading one budget of a chain: its files, sweep, inputs, equations and outputs."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from rfunc import limits
from rfunc.budget import schema
from rfunc.budget.document import Item
from rfunc.budget.equations import Equations, named_entries
from rfunc.budget.grid import FileGrid, resolve_sweep, same_grid
from rfunc.budget.inputs import Declared, Quantity, read_input
from rfunc.budget.numbers import Numbers
from rfunc.budget.outputs import read_outputs
from rfunc.budget.plausibility import model_notices, percent_notices
from rfunc.budget.problems import AlreadyReported, ProblemList
from rfunc.budget.registry import Registry
from rfunc.budget.relations import Relations, read_relations
from rfunc.budget.resolved import Output
from rfunc.budget.settings import Settings
from rfunc.budget.sources import Source, file_notices, find_files, read_options
from rfunc.budget.tables import Table
from rfunc.budget.yaml_text import read_yaml
from rfunc.errors import STDIN, RfuncError, nearest
from rfunc.model.formula import Column
from rfunc.model.names import spelled
from rfunc.notices import Notice
from rfunc.readers import decode, read, read_bytes

_DATA_FILE = re.compile(r"\.(s\d+p|ts|csv|xlsx|cti|cit|sdatcv)$", re.IGNORECASE)


@dataclass
class Chain:
    """What the budgets of one chain share."""

    registry: Registry = field(default_factory=Registry)
    relations: Relations = field(default_factory=Relations)
    problems: ProblemList = field(default_factory=ProblemList)
    digests: dict[str, str] = field(default_factory=dict)  # of every file read, by its path
    studies: dict[str, Study] = field(default_factory=dict)  # by real path, so that each counts once
    open: list[str] = field(default_factory=list)  # those still being read

    def read(self, path: str, limit: int = limits.DATA_FILE_BYTES) -> tuple[bytes, str]:
        name = STDIN if path == "-" else path
        if name == STDIN and name in self.digests:
            raise RfuncError("standard input can be read only once", "Use - for the budget or for one file.")
        raw = read_bytes(path, limit)
        self.digests[name] = hashlib.sha256(raw).hexdigest()
        return raw, name

    def document(self, path: str) -> Item:
        if _DATA_FILE.search(path):
            remedy = (
                "A budget is a YAML file that names its data files. `rfunc inspect` shows how one is read."
            )
            raise RfuncError("this is a data file, not a budget", remedy, path)
        raw, name = self.read(path, limits.BUDGET_BYTES)
        root = read_yaml(decode(raw, name), name)
        if not root.is_mapping:
            cause = "the budget is empty" if root.value is None else "this is not a budget"
            remedy = (
                "A budget is YAML with keys such as `model:` and `inputs:`. `rfunc new MODEL` prints one."
            )
            raise RfuncError(cause, remedy, name)
        return root

    def earlier(self, path: str, prefix: str) -> Study:
        key = os.path.realpath(path)
        if key in self.open:
            names = [os.path.basename(name) for name in [*self.open[self.open.index(key) :], key]]
            raise RfuncError("the budgets form a cycle: " + " -> ".join(names), "A chain runs one way.")
        if len(self.open) > limits.CHAIN_DEPTH:
            raise RfuncError(
                f"the chain is deeper than the limit of {limits.CHAIN_DEPTH} budgets", "Shorten it."
            )
        if key not in self.studies:
            self.studies[key] = Study(self, path, self.document(path), prefix, {})
        return self.studies[key]


class Study:
    """The names of its inputs start with `prefix`, the route by which the chain first reached it."""

    def __init__(self, chain: Chain, path: str, root: Item, prefix: str, paths: Mapping[str, str]):
        self.chain, self.problems, self.root, self.prefix = chain, chain.problems, root, prefix
        self.folder = "" if path == "-" else os.path.dirname(path)
        self.notices: list[Notice] = []
        self.sources: dict[str, Source | None] = {}
        self.budgets: dict[str, Study | None] = {}
        self.grids: list[FileGrid] = []
        self.inputs: dict[str, Declared | None] = {}
        self.outputs: list[Output] = []

        unknown: list[RfuncError] = []
        self.fields = root.fields(schema.BUDGET, unknown)
        self._check_version()
        for error in unknown:
            self.problems.add(error)
        if unknown:
            # A misspelt section would make everything in it look missing.
            self.problems.raise_any()
        self.settings = self._settings()
        chain.open.append(os.path.realpath(path))
        try:
            self._read_files(paths)
        finally:
            chain.open.pop()
        self.numbers = self._numbers()
        self.equations = Equations(self.numbers, chain.registry, self.problems)
        self.equations.read(self.fields.get("model"), self.fields.get("equations"))
        self._read_inputs()
        relations = read_relations(self.fields, self.inputs, self.numbers, self.problems)
        chain.relations.groups += relations.groups
        chain.relations.links += relations.links
        with self.problems.attempt():
            self.outputs = read_outputs(root, self.fields.get("outputs"), self.equations, self.problems)

    @property
    def sweep(self) -> np.ndarray | None:
        return self.numbers.sweep

    def all_notices(self) -> list[Notice]:
        sources = [source for source in self.sources.values() if source]
        doubts = model_notices(self.equations, self.inputs) + percent_notices(self.inputs, self.numbers)
        return [*file_notices(sources), *self.notices, *doubts]

    def _check_version(self) -> None:
        item = self.fields.get("rfunc")
        if item and item.text().strip() not in (str(schema.FORMAT_VERSION), f"{schema.FORMAT_VERSION}.0"):
            raise item.error(
                f"this rfunc reads format version {schema.FORMAT_VERSION}, not '{item.text()[:20]}'",
                "Upgrade rfunc to read a newer budget.",
            )

    def _settings(self) -> Settings:
        settings = Settings()
        with self.problems.attempt():
            fields = self.fields["settings"].fields(schema.SETTINGS) if "settings" in self.fields else {}
            # `p` first, because it would end a fixed `k`.
            for key, item in sorted(fields.items(), key=lambda pair: pair[0] != "p"):
                with self.problems.attempt(), item.blame():
                    texts = [entry.text() for entry in (item.one_or_more() if key == "methods" else [item])]
                    settings = settings.override(**{key: ",".join(texts)})
        return settings

    def _read_files(self, paths: Mapping[str, str]) -> None:
        entries = dict(named_entries(self.fields.get("files"), self.problems))
        replaced = {spelled(name): os.fspath(path) for name, path in paths.items()}
        for name in paths:
            if spelled(name) not in map(spelled, entries):
                remedy = nearest(name, entries, "Its files are") or "It has no `files:`."
                raise RfuncError(f"--file: the budget has no file '{name}'", remedy, self.root.file)
        for name, item in entries.items():
            self.sources[spelled(name)] = None
            with self.problems.attempt(), item.blame():
                self._read_entry(name, item, replaced.get(spelled(name)))

    def _read_entry(self, name: str, item: Item, replacement: str | None) -> None:
        fields = item.fields(schema.FILE) if item.is_mapping else {"path": item}
        if replacement is not None:
            with Item(None, "--file", None, name).blame():
                paths = ["-"] if replacement == "-" else find_files(replacement, "")
        elif "path" in fields:
            paths = find_files(fields["path"].text("a path or a glob"), self.folder)
        else:
            raise RfuncError("the entry has no `path`", "Name its file.")
        named = str(fields["path"].value) if paths == ["-"] and "path" in fields else paths[0]
        if named.lower().endswith((".yaml", ".yml")):
            self._read_budget(name, item, paths, fields)
            return
        interpolate = "interpolate" in fields and bool(fields["interpolate"].choice(["linear"]))
        options, tables = read_options(fields), []
        for path in paths:
            raw, shown = self.chain.read(path)
            tables.append(Table(read(raw, shown, options), self.chain.digests[shown]))
        grids = [FileGrid(name, t.data.name, item, t.grid, interpolate) for t in tables if t.grid is not None]
        if interpolate and not all(same_grid(grids[0].frequencies, grid.frequencies) for grid in grids):
            raise RfuncError(
                "these repeats have different frequencies", "Interpolated repeats need one grid."
            )
        self.grids += grids
        self.sources[spelled(name)] = Source(name, item, tables, options, interpolate)

    def _read_budget(self, name: str, item: Item, paths: list[str], fields: dict[str, Item]) -> None:
        if len(paths) > 1 or fields.keys() - {"path"}:
            raise RfuncError(
                "an earlier budget is one file, and takes no options",
                "To interpolate, do so in that budget's own files, and give it the frequencies wanted here.",
            )
        study = self.chain.earlier(paths[0], f"{self.prefix}{name}/")
        del self.sources[spelled(name)]
        self.budgets[spelled(name)] = study
        if study.sweep is not None:
            self.grids.append(FileGrid(name, paths[0], item, study.sweep))

    def _numbers(self) -> Numbers:
        numbers = Numbers(None, self.sources, frozenset(self.budgets), self.notices, sweep_known=False)
        if all(self.sources.values()) and all(x and x.numbers.sweep_known for x in self.budgets.values()):
            with self.problems.attempt():
                numbers.sweep = resolve_sweep(self.fields.get("frequencies"), self.grids, self.notices)
                self._check_frequency_columns(numbers.sweep)
                numbers.sweep_known = True
        return numbers

    def _check_frequency_columns(self, sweep: np.ndarray | None) -> None:
        """Rows would silently become repeats if their frequency column went unrecognised."""
        remedy = "Name the column with `frequency:` and `unit:`, or write `frequency: none` if there is none."
        for source in filter(None, self.sources.values()):
            for table in source.tables:
                if table.grid is None and str(source.options.frequency or "").lower() != "none":
                    cause = f"{table.data.name} has no column whose header says frequency"
                    if sweep is not None:
                        raise source.item.error(cause, remedy)
                    self.notices.append(Notice(f"{cause}, so its rows count as repeats at one point", remedy))

    def _read_inputs(self) -> None:
        equations = self.equations
        for name, item in named_entries(self.fields.get("inputs"), self.problems):
            key = spelled(name)
            self.inputs[key] = None
            if key in equations.spelling:
                remedy = f"Rename the input, say to {name}_in. The equation `{name}: {name}_in` then uses it."
                self.problems.add(item.error(f"{name} is both an input and an equation", remedy))
                continue
            equations.spelling[key], equations.known[key] = name, None
            with self.problems.attempt(), item.blame(), np.errstate(all="ignore"):
                declared = read_input(self.prefix + name, item, self.numbers, self._borrow)
                equations.known[key] = self.chain.registry.add(declared)
                self.inputs[key] = declared

    def _borrow(self, column: Column) -> tuple[Quantity, np.ndarray] | None:
        if (study := self.budgets.get(spelled(column.file))) is None:
            return None
        if not self.numbers.sweep_known:
            raise AlreadyReported
        quantity = study.equations.quantity(str(column.key))
        return quantity, self.chain.registry.evaluate(quantity.value, self.sweep)
