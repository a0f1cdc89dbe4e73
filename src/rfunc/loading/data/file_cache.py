"""Each file is read once, however many entries or budgets name it."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass

from rfunc import limits
from rfunc.errors import STDIN, RfuncError
from rfunc.loading.data.paths import find_files
from rfunc.readers import DataFile, ReadOptions, read, read_bytes


@dataclass(frozen=True)
class Content:
    name: str  # as messages show it
    raw: bytes
    sha256: str


class FileCache:
    """A budget's only way to the disk, so that a batch can tell what a result depends on.

    What it returns is shared between its callers, so they do not change it.
    """

    def __init__(self) -> None:
        self._bytes: dict[str, tuple[bytes, str]] = {}
        self._data: dict[tuple[str, ReadOptions], DataFile] = {}

    def find(self, pattern: str, folder: str) -> list[str]:
        return find_files(pattern, folder)

    def content(self, path: str, limit: int = limits.DATA_FILE_BYTES) -> Content:
        name, key = (STDIN, STDIN) if path == "-" else (path, os.path.realpath(path))
        if key == STDIN and key in self._bytes:
            raise RfuncError("standard input can be read only once", "Use - for the budget or for one file.")
        if key not in self._bytes:
            raw = read_bytes(path, limit)
            self._bytes[key] = raw, hashlib.sha256(raw).hexdigest()
        return Content(name, *self._bytes[key])

    def data(self, content: Content, options: ReadOptions) -> DataFile:
        if (content.name, options) not in self._data:
            self._data[content.name, options] = read(content.raw, content.name, options)
        return self._data[content.name, options]

    def keep_only(self, paths: Iterable[str]) -> None:
        kept = set(map(os.path.realpath, paths))
        self._bytes = {key: value for key, value in self._bytes.items() if key in kept}
        self._data = {key: value for key, value in self._data.items() if os.path.realpath(key[0]) in kept}
