"""The files that a path or a glob names."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterable

from rfunc import limits
from rfunc.errors import RfuncError, nearest


def find_files(pattern: str, folder: str) -> list[str]:
    """The files that a path or glob names, numbered ones in the order of their numbers."""
    if "\0" in pattern or not pattern.strip():
        raise RfuncError("this is not a path", "Name a file.")
    # A budget written on Windows runs elsewhere too.
    for spelling in dict.fromkeys([os.path.expanduser(pattern), pattern.replace("\\", "/")]):
        if os.path.exists(path := os.path.join(folder, spelling)):
            return [path]
        found = glob.glob(os.path.join(glob.escape(folder), spelling))
        if found := list(filter(is_data, found)):
            if len(found) > limits.FILES_PER_ENTRY:
                cause = f"'{pattern}' matches more files than the limit of {limits.FILES_PER_ENTRY}"
                raise RfuncError(cause, "Use a narrower pattern.")
            return in_order(found)
    raise _not_found(path, relative=bool(folder) and not os.path.isabs(pattern))


def is_data(path: str) -> bool:
    # Excel keeps a lock file beside an open workbook.
    return os.path.isfile(path) and not os.path.basename(path).startswith("~$")


def in_order(paths: Iterable[str]) -> list[str]:
    return sorted(paths, key=lambda x: (re.sub("[0-9]+", lambda n: n.group().zfill(20), x), x))


def _not_found(path: str, relative: bool) -> RfuncError:
    folder, name = os.path.split(path)
    try:
        remedy = nearest(name, sorted(os.listdir(folder or ".")), "That folder holds")
    except OSError:
        remedy = f"There is no folder '{folder}'."
    cause = f"no file matches '{path}'" if re.search(r"[*?\[]", path) else f"there is no file '{path}'"
    return RfuncError(cause, f"{remedy} Paths are relative to the budget." if relative else remedy)
