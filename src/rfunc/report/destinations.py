"""Where reports go. A file is replaced whole or not at all, and an input never is."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from rfunc.errors import STDIN, RfuncError, nearest
from rfunc.extensions import kind_of
from rfunc.report.formats import FORMATS, OWN_MARK, formats_of, require_extra

STANDARD_OUTPUT = "-"
STAGED_PREFIX, STAGED_SUFFIX = ".rfunc-", ".tmp"  # of a file that is not in its place yet


_MOST_LINKS = 40
_ACCESS_LIST = "system.posix_acl_access"

# Plain text under such a name would only give a file that nothing can open.
_NOT_WRITTEN = (".pdf", ".xls", ".ods", ".docx", ".doc", ".png", ".svg")


def formats(paths: Sequence[str], chosen: str | None, command: str) -> dict[str, str]:
    """The format of each destination."""
    if chosen is not None and chosen not in formats_of(command):
        raise RfuncError(
            f"there is no format '{chosen}' here", nearest(chosen, formats_of(command), "Choose from")
        )
    found = {}
    known = {extension: name for name, each in formats_of(command).items() for extension in each.extensions}
    for path in paths or [STANDARD_OUTPUT]:
        extension = os.path.splitext(path)[1].lower()
        if chosen is None and extension in _NOT_WRITTEN and extension not in known:
            remedy = "Use .xlsx or .csv for a spreadsheet, .html to print or save as PDF, .json or .txt."
            raise RfuncError(f"rfunc does not write {extension} files", remedy, path)
        found[path] = chosen or known.get(extension, "table")
        require_extra(found[path])
    return found


def check(paths: Iterable[str], inputs: Sequence[str]) -> None:
    """Refuse now what could not be written after a long run."""
    seen = set()
    for path in paths:
        if path == STANDARD_OUTPUT:
            continue
        if os.path.isfile(path) and any(_is_same(path, name) for name in inputs):
            raise RfuncError("the report would overwrite this input file", "Give -o another name.", path)
        if _is_stream(path):
            continue
        target = os.path.realpath(path)
        if os.path.isdir(target) or not os.path.basename(path):
            raise RfuncError("this is a folder", "Give -o the name of a file.", path or ".")
        if os.path.normcase(target) in seen:
            raise RfuncError("this file is given to -o twice", "Give each report its own name.", path)
        seen.add(os.path.normcase(target))
        with _writing(path):
            if os.path.exists(target):
                os.close(os.open(target, os.O_WRONLY))  # fails if read-only, or open in Excel
            os.remove(_stage(target, (), target))


def check_reports(paths: Mapping[str, str], inputs: Sequence[str]) -> None:
    """`paths` gives the format of each."""
    check(paths, inputs)
    for path, format in paths.items():
        if path == STANDARD_OUTPUT or _is_stream(path):
            continue
        for name in (path, os.path.realpath(path)):
            own = name.lower().endswith(FORMATS[format].extensions)
            # No report has such a name, so the arguments were swapped, and a measurement would be lost.
            if kind_of(name) in ("budget", "touchstone", "network") and not own:
                remedy = "-o names the report: end it in .txt, .csv, .json or .html."
                raise RfuncError("this is the name of a budget or a data file", remedy, path)
        if format == "sdatcv" and os.path.exists(path):
            with _writing(path), open(path, "rb") as file:
                if OWN_MARK not in file.read(2048):
                    cause = "rfunc did not write this file, so it may be a measurement, and is not replaced"
                    raise RfuncError(cause, "Give -o another name.", path)


def save(contents: Mapping[str, Iterable[bytes]], predecessors: Mapping[str, str] | None = None) -> None:
    """Write all files beside their places, and only then move them in.

    Each gets the permissions of the one that it replaces. `predecessors` has those that were renamed.
    """
    streams = [path for path in contents if _is_stream(path)]
    staged: dict[str, str] = {}
    try:
        for path in (path for path in contents if path not in streams):
            with _writing(path):
                like = (predecessors or {}).get(path, path)
                staged[path] = _stage(os.path.realpath(path), contents[path], like)
        for path in streams:  # last, because nothing can be taken back from them
            descriptor = _descriptor(path)
            with _writing(path), open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                stream.writelines(contents[path])
        for path, temporary in staged.items():
            with _writing(path):
                os.replace(temporary, os.path.realpath(path))
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                os.remove(temporary)


def _stage(target: str, content: Iterable[bytes], like: str) -> str:
    """A new file in the target's folder, with the permissions of `like`, safely on the disk."""
    temporary = os.path.join(os.path.dirname(target), STAGED_PREFIX + os.urandom(6).hex() + STAGED_SUFFIX)
    try:
        with open(temporary, "xb") as file:
            _copy_permissions(like, temporary)
            file.writelines(content)
            if file.tell():
                file.flush()
                os.fsync(file.fileno())
    except BaseException:
        with suppress(OSError):
            os.remove(temporary)
        raise
    return temporary


def _copy_permissions(target: str, temporary: str) -> None:
    """As far as allowed: a new target has none yet, some drives have none, and only root sets an owner."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            status = os.stat(target)
            os.chown(temporary, -1, status.st_gid)
            os.chown(temporary, status.st_uid, -1)
    if hasattr(os, "setxattr"):
        with suppress(OSError):
            os.setxattr(temporary, _ACCESS_LIST, os.getxattr(target, _ACCESS_LIST))
    with suppress(OSError):
        shutil.copymode(target, temporary)


def _is_stream(path: str) -> bool:
    """Such as /dev/null, /dev/stdout or a named pipe, which must be written to and not replaced."""
    special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return special or _descriptor(path) is not None


def _descriptor(path: str) -> int | None:
    """The open file that a name such as /dev/stdout stands for. Opened anew, a log would lose its lines."""
    own = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")}
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        if name.isdecimal() and os.path.exists(path) and os.path.realpath(folder) in own:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _is_same(path: str, source: str) -> bool:
    try:
        a, b = os.stat(path), os.fstat(0) if source == STDIN else os.stat(source)
    except OSError:
        return False
    if a.st_ino and b.st_ino:
        return os.path.samestat(a, b)
    # Some network and cloud drives give every file the number 0.
    named_alike = source == STDIN or os.path.realpath(path).casefold() == os.path.realpath(source).casefold()
    return named_alike and (a.st_size, a.st_mtime_ns) == (b.st_size, b.st_mtime_ns)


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
