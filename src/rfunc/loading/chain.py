"""The budgets of a chain while they are read: what each holds, and what all share."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rfunc import limits
from rfunc.budget.resolved import Output
from rfunc.budget.settings import Settings
from rfunc.errors import STDIN, RfuncError
from rfunc.extensions import kind_of
from rfunc.loading.data.file_cache import Content, FileCache
from rfunc.loading.data.labels import Label
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.data.sources import Source
from rfunc.loading.data.sweep import FileGrid
from rfunc.loading.quantities.correlations import Relations
from rfunc.loading.quantities.equations import Equations
from rfunc.loading.quantities.inputs import Declared
from rfunc.loading.quantities.shared_graph import SharedGraph
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import ProblemList
from rfunc.loading.text.yaml_text import read_yaml
from rfunc.model import shipped
from rfunc.notices import Notice
from rfunc.readers import decode


@dataclass(eq=False)
class BudgetFile:
    """One budget. Mappings are keyed by spelled names, and hold None for an entry that is faulty."""

    root: Item
    prefix: str  # of its inputs' names: the route by which the chain first reached it
    fields: dict[str, Item]
    settings: Settings = field(default_factory=Settings)
    sources: dict[str, Source | None] = field(default_factory=dict)
    budgets: dict[str, BudgetFile] = field(default_factory=dict)  # the earlier ones that it names
    grids: list[FileGrid] = field(default_factory=list)
    groups: dict[Label, None] = field(default_factory=dict)  # the labels of `group_by`, as they first appear
    follows: bool = False  # all its files are interpolated to the sweep of the budget that names it
    inputs: dict[str, Declared | None] = field(default_factory=dict)
    outputs: list[Output] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    accepted: dict[str, dict[str, str]] = field(default_factory=dict)
    numbers: Numbers = field(init=False)
    equations: Equations = field(init=False)

    @property
    def folder(self) -> str:
        return "" if self.root.file == STDIN else os.path.dirname(self.root.file)

    @cached_property
    def place(self) -> str:
        """The same by every route."""
        return os.path.realpath(self.root.file)

    @cached_property
    def identity(self) -> str:
        """Equal in two chains for one file with the same text and data: not for two runs of a procedure."""
        data = [table.sha256 for source in self.sources.values() if source for table in source.tables]
        earlier = [file.identity for file in self.budgets.values()]
        return hashlib.sha256(repr((self.place, self.root.plain(), data, earlier)).encode()).hexdigest()

    @property
    def models(self) -> list[shipped.Model]:
        """Those that exist among the models that it names."""
        named = self.fields["model"].one_or_more() if "model" in self.fields else []
        return [shipped.model(name) for item in named if (name := str(item.value).strip()) in shipped.names()]

    @property
    def has_functions(self) -> bool:
        return "functions" in self.fields or any(model.functions for model in self.models)

    @property
    def sweep(self) -> np.ndarray | None:
        return self.numbers.sweep


@dataclass
class Chain:
    cache: FileCache = field(default_factory=FileCache)
    shared: SharedGraph = field(default_factory=SharedGraph)
    relations: Relations = field(default_factory=Relations)
    problems: ProblemList = field(default_factory=ProblemList)
    digests: dict[str, str] = field(default_factory=dict)  # of every file read, by its path
    files: dict[str, BudgetFile] = field(default_factory=dict)  # by place, each after those that it names
    open: list[str] = field(default_factory=list)  # those still being read
    changed: dict[str, Item] = field(default_factory=dict)  # earlier budgets that `--set` reaches, by place

    def content(self, path: str, limit: int = limits.DATA_FILE_BYTES) -> Content:
        content = self.cache.content(path, limit)
        self.digests[content.name] = content.sha256
        return content

    def document_to_change(self, pattern: str, folder: str) -> Item:
        """What is changed in it holds by whichever route the chain reaches it."""
        path = self.cache.find(pattern, folder)[0]
        return self.changed.setdefault(os.path.realpath(path), self.document(path))

    def document(self, path: str) -> Item:
        if os.path.realpath(path) in self.changed:
            return self.changed[os.path.realpath(path)]
        if kind_of(path) not in ("budget", ""):
            remedy = (
                "A budget is a YAML file that names its data files. `rfunc inspect` shows how one is read."
            )
            raise RfuncError("this is a data file, not a budget", remedy, path)
        content = self.content(path, limits.BUDGET_BYTES)
        root = read_yaml(decode(content.raw, content.name), content.name)
        if not root.is_mapping:
            cause = "the budget is empty" if root.value is None else "this is not a budget"
            remedy = (
                "A budget is YAML with keys such as `model:` and `inputs:`. `rfunc new MODEL` prints one."
            )
            raise RfuncError(cause, remedy, content.name)
        return root
