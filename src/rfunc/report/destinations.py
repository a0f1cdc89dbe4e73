"""Where reports go. A file is replaced whole or not at all, and an input never is."""

from __future__ import annotations

import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from rfunc.errors import STDIN, RfuncError
from rfunc.extensions import kind_of
from rfunc.report.formats import formats_of, require_extra

STANDARD_OUTPUT = "-"

# Plain text under such a name would only give a file that nothing can open.
_NOT_WRITTEN = (".pdf", ".xlsx", ".xls", ".ods", ".docx", ".doc", ".png", ".svg")


def formats(paths: Sequence[str], chosen: str | None, command: str) -> dict[str, str]:
    """The format of each destination."""
    found = {}
    known = {extension: name for name, each in formats_of(command).items() for extension in each.extensions}
    for path in paths or [STANDARD_OUTPUT]:
        extension = os.path.splitext(path)[1].lower()
        if chosen is None and extension in _NOT_WRITTEN and extension not in known:
            remedy = "Use .csv for a spreadsheet, .html for a page to print or save as PDF, .json or .txt."
            raise RfuncError(f"rfunc does not write {extension} files", remedy, path)
        found[path] = chosen or known.get(extension, "table")
        require_extra(found[path])
    return found


def check(paths: Iterable[str], inputs: Sequence[str]) -> None:
    """Refuse now what could not be written after a long run."""
    seen = set()
    for path in paths:
        if path == STANDARD_OUTPUT or _is_device(path):
            continue
        target = os.path.realpath(path)
        if os.path.isdir(target) or not os.path.basename(path):
            raise RfuncError("this is a folder", "Give -o the name of a file.", path or ".")
        if any(_is_same(path, name) for name in inputs):
            raise RfuncError("the report would overwrite this input file", "Give -o another name.", path)
        if os.path.normcase(target) in seen:
            raise RfuncError("this file is given to -o twice", "Give each report its own name.", path)
        seen.add(os.path.normcase(target))
        with _writing(path):
            if os.path.exists(target):
                os.close(os.open(target, os.O_WRONLY))  # fails if read-only, or open in Excel
            os.remove(_stage(target, ()))


def check_reports(paths: Collection[str], inputs: Sequence[str]) -> None:
    check(paths, inputs)
    for path in paths:
        # No report has such a name, so the arguments were swapped, and a measurement would be lost.
        if kind_of(path) in ("budget", "touchstone", "network"):
            remedy = "-o names the report: end it in .txt, .csv, .json or .html."
            raise RfuncError("this is the name of a budget or a data file", remedy, path)


def save(contents: Mapping[str, Iterable[bytes]]) -> None:
    """Write all files beside their places, and only then move them in."""
    staged: dict[str, str] = {}
    try:
        for path, content in contents.items():
            with _writing(path):
                if _is_device(path):
                    with open(path, "wb") as device:
                        device.writelines(content)
                else:
                    staged[path] = _stage(os.path.realpath(path), content)
        for path, temporary in staged.items():
            with _writing(path):
                os.replace(temporary, os.path.realpath(path))
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                os.remove(temporary)


def _stage(target: str, content: Iterable[bytes]) -> str:
    """A new file in the target's folder, with the target's permissions, safely on the disk."""
    temporary = os.path.join(os.path.dirname(target), f".rfunc-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            with suppress(OSError):  # a new target has no permissions yet, and some drives have none
                shutil.copymode(target, temporary)
            file.writelines(content)
            if file.tell():
                file.flush()
                os.fsync(file.fileno())
    except BaseException:
        with suppress(OSError):
            os.remove(temporary)
        raise
    return temporary


def _is_device(path: str) -> bool:
    """Such as /dev/null or a named pipe, which must be written to and not replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _is_same(path: str, source: str) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(0) if source == STDIN else os.stat(source))
    except OSError:
        return False


@contextmanager
def _writing(path: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise RfuncError("its folder does not exist", "Create the folder first.", path) from None
    except OSError as error:
        locked = isinstance(error, PermissionError)
        remedy = "Close it if another program has it open, or write somewhere else." if locked else ""
        raise RfuncError(f"it cannot be written: {error.strerror or error}", remedy, path) from None
