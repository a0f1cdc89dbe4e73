"""No report may take the place of an input or of another report, or come back as an input."""

from __future__ import annotations

import os
import tempfile
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fnmatch import fnmatch
from glob import escape

from rfunc.errors import RfuncError
from rfunc.inbox.arguments.patterns import NAME, fixed_folder
from rfunc.inbox.arguments.request import Destination, Request
from rfunc.inbox.intake import InboxItem, one_line
from rfunc.inbox.storage.disk import Disk, Reads
from rfunc.inbox.storage.superseding import make_folder, superseded_names
from rfunc.report import destinations

_ANY_NAME = "anyitem"
_ELSEWHERE = "Write the reports to a folder of their own."


class Inputs:
    """The files that a batch reads, and the patterns by which it would find more."""

    def __init__(self, request: Request, disk: Disk, shared: Reads):
        self.disk, self.patterns = disk, request.patterns.values()
        self.files: set[str] = set()
        self.globs = [
            (pattern, os.path.join(escape(os.path.realpath(disk.path(folder))), pattern))
            for pattern, folder, found in shared.globs
            if escape(pattern) != pattern
        ]
        self.add(map(disk.path, shared.files))
        self.add([request.items.path] if request.items else [])

    def add(self, paths: Iterable[str]) -> None:
        for path in paths:
            self.files.add(self.disk.real(path))
            if os.path.islink(path):
                self.files.add(self.disk.real(os.path.realpath(path)))

    def __contains__(self, path: str) -> bool:
        return self.disk.real(path) in self.files

    def refuse(self, path: str, shown: str = "") -> None:
        if path in self:
            raise RfuncError("the report would take the place of this input file", _ELSEWHERE, path)
        for real in map(self.disk.real, (path, next(superseded_names(path, 0)))):
            found = [each.text for each in self.patterns if each.would_find(real)]
            found += [text for text, glob in self.globs if _matches(real, os.path.normpath(glob))]
            if found:
                raise RfuncError(f"the next run would read this as '{found[0]}'", _ELSEWHERE, shown or path)


def _matches(path: str, glob: str) -> bool:
    return path.count(os.sep) == glob.count(os.sep) and fnmatch(path, glob)


def check_command(request: Request, inputs: Inputs) -> None:
    """What would be wrong for any item. The folders are made on the way."""
    places: set[str] = set()
    for each in filter(None, [*request.destinations, request.results]):
        path = each.path.replace(NAME, _ANY_NAME)
        inputs.refuse(path, each.path)
        if inputs.disk.real(path) in places:
            raise RfuncError("this name is given twice", "Give each report its own name.", each.path)
        places.add(inputs.disk.real(path))
    for each in request.destinations:
        make_folder(folder := fixed_folder(each.path))
        try:
            probe = folder + os.path.basename(each.path.replace(NAME, _ANY_NAME))
            destinations.check_reports({probe: each.format}, [])
        except RfuncError as error:
            raise RfuncError(error.cause, error.remedy, each.path) from None
    if request.results:
        make_folder(os.path.dirname(request.results.path))


def check_items(items: Sequence[InboxItem], request: Request, inputs: Inputs) -> None:
    """A path that is not the item's to write is taken off its reports, so that it is not superseded."""
    results = inputs.disk.real(request.results.path).casefold() if request.results else ""
    claims: dict[str, list[tuple[InboxItem, str]]] = defaultdict(list)
    for item in items:
        for report in list(item.reports):
            place = inputs.disk.real(report.path)
            try:
                _check_report(report, inputs, place.casefold() == results)
                claims[unicodedata.normalize("NFC", place).casefold()].append((item, report.path))
            except RfuncError as error:
                item.faults.append(one_line(error))
                item.reports.remove(report)
    for claim in (claim for claim in claims.values() if len(claim) > 1):
        alike = len({inputs.disk.real(path) for _, path in claim}) < len(claim)
        if alike or _ignores_case(claim[0][1]):
            names = " and ".join(repr(item.name) for item, _ in claim)
            for item, path in claim:
                item.faults.append(f"{path} would be the report of both {names}. Rename one of them.")


def _check_report(report: Destination, inputs: Inputs, is_results: bool) -> None:
    inputs.refuse(report.path)
    if is_results:
        raise RfuncError("this is also the file of --results", _ELSEWHERE, report.path)
    if report.format == "sdatcv" and os.path.exists(report.path):  # which may be a measurement
        destinations.check_reports({report.path: report.format}, [])


def _ignores_case(path: str) -> bool:
    """Whether the drive does, as those of Windows and macOS do, and their shares on Linux."""
    folder = os.path.dirname(os.path.abspath(path))
    while not os.path.isdir(folder):
        folder = os.path.dirname(folder)
    prefix, suffix = destinations.STAGED_PREFIX, destinations.STAGED_SUFFIX  # swept up after a kill
    try:
        with tempfile.NamedTemporaryFile(prefix=prefix, suffix=suffix, dir=folder) as probe:
            return os.path.exists(probe.name.removesuffix(suffix) + suffix.upper())
    except OSError:
        return True
