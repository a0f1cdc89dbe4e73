"""Paths in which `{}` stands for an item's name. A name is always text, never a glob."""

from __future__ import annotations

import fnmatch
import glob
import os
import re
from collections.abc import Iterable, Iterator

from rfunc.errors import RfuncError
from rfunc.loading.data.paths import in_order, is_data

NAME = "{}"

_TOKENS = re.compile(r"\{\}|\[!?+.[^\]/]*\]|.", re.DOTALL)
_WILD = re.compile(r"[*?\[]")
_FLAGS = re.DOTALL | (re.IGNORECASE if os.name == "nt" else re.NOFLAG)  # as glob has it


def fixed_folder(path: str, end: int | None = None) -> str:
    """The folders before the first `{}`, or before `end`, with their closing separator."""
    head = path[: path.index(NAME) if end is None else end]
    return head[: len(head) - len(os.path.basename(head))]


class Pattern:
    """A `--file` with `{}`. Its folder is listed once, however many items there are."""

    def __init__(self, text: str):
        self.text = os.path.expanduser(text).replace("\\", "/")
        self.folder = fixed_folder(self.text)
        if (wild := _WILD.search(self.folder)) and not os.path.isdir(self.folder):
            self.folder = fixed_folder(self.text, wild.start())
        self.rest = re.sub("/+", "/", self.text[len(self.folder) :])
        same = "".join(map(_expression, _TOKENS.findall(self.rest)))
        self._any_name = re.compile(same.replace("(?P=name)", "(?P<name>[^/]+)", 1), _FLAGS)
        self._given_name = re.compile(r"(?P<name>[^\0]+)\0" + same, _FLAGS)
        self._real_folder = os.path.normcase(os.path.join(os.path.realpath(self.folder), ""))

    def for_item(self, name: str) -> str:
        """The glob that gives `rfunc evaluate` this item's files."""
        text = glob.escape(self.folder) + self.rest.replace(NAME, glob.escape(name))
        return f"./{text}" if text.startswith(("-", "~")) else text

    def files(self) -> list[str]:
        """All that could belong to an item, in the order of repeats."""
        try:
            os.scandir(self.folder or ".").close()  # glob takes a folder that it cannot read for empty
        except OSError as error:
            cause = f"--file: the folder '{self.folder or '.'}' cannot be read: {error.strerror}"
            raise RfuncError(cause, "Paths are relative to the working directory.") from None
        found = glob.iglob(self.rest.replace(NAME, "*"), root_dir=self.folder or None)
        paths = (self.folder + path.replace(os.sep, "/") for path in found)
        return in_order(path for path in paths if self.name_in(path) and is_data(path))

    def name_in(self, path: str) -> str:
        """Of one of its files. Beside a `*` it is the longest: a shorter one could merge two devices."""
        found = self._any_name.fullmatch(path, len(self.folder))
        return found["name"] if found else ""

    def would_find(self, real_path: str) -> bool:
        rest = real_path.removeprefix(self._real_folder)
        return rest != real_path and bool(self._any_name.fullmatch(rest.replace(os.sep, "/")))

    def owners(self, paths: Iterable[str], names: Iterable[str]) -> Iterator[tuple[str, list[str]]]:
        """Each of its files, with all the names for which it matches."""
        known = {os.path.normcase(name): name for name in names}
        lengths = sorted(set(map(len, known)))
        *folders, before = self.rest[: self.rest.index(NAME)].split("/")
        for path in paths:
            rest = path[len(self.folder) :]
            part = os.path.normcase(rest.split("/")[len(folders)])
            starts = range(len(part)) if _WILD.search(before) else [len(before)]
            pieces = {part[start : start + length] for start in starts for length in lengths}
            likely = sorted(known[piece] for piece in pieces if piece in known)
            yield path, [name for name in likely if self._given_name.fullmatch(f"{name}\0{rest}")]


def _expression(token: str) -> str:
    fixed = {NAME: "(?P=name)", "*": "[^/]*?", "?": "[^/]"}
    # fnmatch ends its expression with a two-character anchor.
    return fixed.get(token) or (fnmatch.translate(token)[:-2] if len(token) > 1 else re.escape(token))
