"""Loading the procedure for an item, with a record of all that was asked of the disk."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace

from rfunc import limits
from rfunc.api.budgets import Budget, load_cached
from rfunc.budget import selection
from rfunc.errors import RfuncError
from rfunc.inbox.arguments.request import Request
from rfunc.inbox.device_files import shared_device_files
from rfunc.inbox.intake import InboxItem
from rfunc.inbox.storage.disk import Disk, Reads
from rfunc.loading.chain import Chain
from rfunc.loading.data.file_cache import Content, FileCache
from rfunc.loading.text.overrides import Verbatim, apply_overrides

ABSENT = "<an item's file>"  # begins a path that fails to be read, with this as the error's file


class _Recorder(FileCache):
    def __init__(self, disk: Disk):
        super().__init__()
        self.disk, self.reads = disk, Reads()
        self.listed: Mapping[str, list[str]] = {}  # the files of the item's patterns, which are known

    def find(self, pattern: str, folder: str) -> list[str]:
        if not folder and pattern in self.listed:
            return self.listed[pattern]
        keys: list[str] = []
        self.reads.globs.append((pattern, self.disk.key(os.path.join(folder, "")), keys))
        paths = super().find(pattern, folder)
        keys += map(self.disk.key, paths)
        return paths

    def content(self, path: str, limit: int = limits.DATA_FILE_BYTES) -> Content:
        if path.startswith(ABSENT):
            raise RfuncError("", file=ABSENT)
        self.reads.files[self.disk.key(path)] = None
        content = super().content(path, limit)
        self.reads.files[self.disk.key(path)] = content.sha256
        return content


class Loader:
    def __init__(self, request: Request, disk: Disk):
        self.request, self.disk, self._cache = request, disk, _Recorder(disk)
        self._shared: set[str] = set()  # the files that the next item will probably read too

    @property
    def reads(self) -> Reads:
        """Of the last load, also where it failed."""
        return self._cache.reads

    def load(self, item: InboxItem) -> Budget:
        globs = {entry: pattern.for_item(item.name) for entry, pattern in self.request.patterns.items()}
        try:
            budget = self.load_with(globs, {globs[x]: paths for x, paths in item.files.items()}, item.values)
            self._shared.clear()
        finally:
            self._shared |= self.reads.files.keys() - set(map(self.disk.key, item.paths))
            self._cache.keep_only(map(self.disk.path, self._shared))
        return replace(budget, notices=(*shared_device_files(budget, item.own_entries), *budget.notices))

    def load_with(
        self, files: Mapping[str, str], listed: Mapping[str, list[str]], values: Mapping[str, Verbatim]
    ) -> Budget:
        """`files` and `values` join those that all items share. `listed` has the files of some globs."""
        self._cache.reads, self._cache.listed = Reads(), listed
        paths = {**files, **{x: path for x, path in self.request.shared_files.items() if x not in files}}
        budget = load_cached(self.request.procedure, paths, self._overrides(values), self._cache)
        selection.select(budget, self.request.frequency)  # only to fail now, if the sweep lacks one
        return budget

    def check_keys(self, values: Mapping[str, Verbatim]) -> None:
        """That the procedure is YAML, and has a place for each value."""
        chain = Chain(self._cache)
        # An earlier budget's rows wait for the load, since an item may bring that budget.
        own = {key: value for key, value in self._overrides(values).items() if "/" not in key}
        apply_overrides(chain.document(self.request.procedure), own, {}, chain.document_to_change)

    def _overrides(self, values: Mapping[str, Verbatim]) -> dict[str, object]:
        return {**{key: x for key, x in self.request.shared_values.items() if key not in values}, **values}
