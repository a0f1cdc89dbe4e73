"""Filing reports. One that is no longer current is renamed, never removed."""

from __future__ import annotations

import glob
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count, takewhile

from rfunc.errors import RfuncError
from rfunc.report import destinations


def superseded_names(path: str, written_ns: int) -> Iterator[str]:
    """Such as `A.superseded-20260301T021500Z.html`, with the time at which the report was written."""
    stem, extension = os.path.splitext(path)
    stamp = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime(max(written_ns, 0) // 10**9))
    return (f"{stem}.superseded-{stamp}{f'-{n}' if n > 1 else ''}{extension}" for n in count(1))


def written_at(path: str) -> int:
    return os.stat(path).st_mtime_ns


def is_in_place(path: str, written_ns: int | None) -> bool:
    """Whether a report is still there. It may have been signed since, but not replaced by another batch."""
    if written_ns is None or not os.path.isfile(path):
        return False
    kept = takewhile(os.path.exists, superseded_names(path, written_ns))
    return written_at(path) == written_ns or written_ns not in map(written_at, kept)


def supersede(path: str) -> str:
    """Its new name, or the same if there is no such report."""
    try:
        if not os.path.isfile(path):
            return path
        free = next(name for name in superseded_names(path, written_at(path)) if not os.path.lexists(name))
        os.rename(path, free)
        return free
    except OSError as error:
        cause = f"it is out of date, and cannot be renamed as superseded: {error.strerror}"
        raise RfuncError(cause, "Close it if another program has it open.", path) from None


def file_reports(contents: Mapping[str, bytes]) -> None:
    """The old ones go first, so that at no moment do an item's reports disagree."""
    changed = {path: [content] for path, content in contents.items() if not _holds(path, content)}
    predecessors = {}
    for path in changed:
        predecessors[path] = supersede(path)
        make_folder(os.path.dirname(path))
    destinations.save(changed, predecessors)


def make_folder(folder: str) -> None:
    try:
        os.makedirs(folder or os.curdir, exist_ok=True)
    except OSError as error:
        raise RfuncError(f"the folder cannot be made: {error.strerror}", file=folder) from None


def _holds(path: str, content: bytes) -> bool:
    with suppress(OSError):
        if os.path.getsize(path) == len(content):
            with open(path, "rb") as file:
                return file.read() == content
    return False


def sweep(folders: Iterable[str]) -> None:
    """Remove the half-written files that `destinations.save` leaves when it is killed."""
    staged = f"{destinations.STAGED_PREFIX}*{destinations.STAGED_SUFFIX}"
    for folder in folders:
        for path in glob.glob(os.path.join(glob.escape(folder), staged)):
            with suppress(OSError):
                os.remove(path)
