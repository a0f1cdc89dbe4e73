"""The files as one run finds them: what each is called in the state, what it holds, and its age."""

from __future__ import annotations

import hashlib
import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache

from rfunc.errors import RfuncError
from rfunc.loading.data.paths import find_files


@dataclass
class Reads:
    """All that a load asked of the disk, by `Disk.key`. The same answers give the same result."""

    files: dict[str, str | None] = field(default_factory=dict)  # SHA-256; None if it could not be read
    globs: list[tuple[str, str, list[str]]] = field(default_factory=list)  # pattern, folder, files


class Disk:
    def __init__(self, procedure: str, settle: float):
        self.base, self.settle = os.path.dirname(os.path.join(os.getcwd(), procedure)), settle
        # Files dated in the future, by an instrument's clock: that date, and when it was first seen.
        self.ahead: dict[str, list[float]] = {}
        self.seen_ahead: dict[str, list[float]] = {}  # by the last run
        self.digest, self._matches = cache(self._digest), cache(self._find)
        self._real_folder, self._folder_key = cache(os.path.realpath), cache(self._relative)

    def key(self, path: str) -> str:
        """Relative to the procedure, so that the state holds from any working directory, and after a move."""
        folder, name = os.path.split(path)
        return os.path.join(self._folder_key(folder), name)

    def path(self, key: str) -> str:
        return os.path.join(self.base, key)

    def real(self, path: str) -> str:
        """One name for a place, however its folder is reached."""
        folder, name = os.path.split(path)
        return os.path.normcase(os.path.join(self._real_folder(folder), name))

    def _relative(self, folder: str) -> str:
        # Links stay in it: one that is pointed elsewhere changes what is read.
        try:
            key = os.path.relpath(folder or os.curdir, self.base)
            if self._real_folder(self.path(key)) == self._real_folder(folder):
                return "" if key == os.curdir else key
        except ValueError:  # on another drive
            pass
        return os.path.join(os.getcwd(), folder)

    def unchanged(self, reads: Reads) -> bool:
        return all(self._matches(pattern, folder) == found for pattern, folder, found in reads.globs) and all(
            self.digest(key) == digest for key, digest in reads.files.items()
        )

    def _digest(self, key: str) -> str | None:
        try:
            with open(self.path(key), "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except (OSError, ValueError):
            return None

    def _find(self, pattern: str, folder: str) -> list[str]:
        try:
            return list(map(self.key, find_files(pattern, self.path(folder))))
        except RfuncError:
            return []

    def young(self, keys: Iterable[str]) -> list[str]:
        """Those that may still be being written."""
        return [key for key in keys if self._age(key) < self.settle] if self.settle else []

    def _age(self, key: str) -> float:
        try:
            written, now = os.stat(self.path(key)).st_mtime, time.time()
        except (OSError, ValueError):
            return float("inf")
        dated, seen = self.ahead.get(key) or self.seen_ahead.get(key) or (None, now)
        if dated != written and written <= now:
            return now - written
        self.ahead[key] = [written, seen if dated == written else now]
        return now - self.ahead[key][1]
