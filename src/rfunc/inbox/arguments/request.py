"""What a batch was asked to do. A fault that is found here is the command's, not an item's."""

from __future__ import annotations

import glob
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from rfunc.budget.settings import Settings, whole_number
from rfunc.errors import Problems, RfuncError, nearest
from rfunc.inbox.arguments.item_table import ItemTable, read_items
from rfunc.inbox.arguments.patterns import NAME, Pattern
from rfunc.loading.text.overrides import Verbatim, parsed
from rfunc.names import spelled
from rfunc.report import destinations
from rfunc.report.tables import columns

Path = str | os.PathLike[str]

SETTLE = 60  # seconds

_HELD = "\ue000"  # stands for {} while a value is read as YAML, in which {} is an empty mapping
_FILE_PATH = re.compile(r"files\.([^.]+)(?:\.path)?")


class WrongProcedure(Problems):
    """Faults that no item could mend, so they end the run and supersede nothing."""


class Destination(NamedTuple):
    path: str
    format: str
    is_certificate: bool


@dataclass(frozen=True)
class Request:
    procedure: str
    patterns: dict[str, Pattern]  # by entry of `files:`; the first finds the items
    shared_files: dict[str, str]
    shared_values: dict[str, object]
    own_values: dict[str, object]  # with _HELD for the name
    items: ItemTable | None
    destinations: list[Destination]  # with {}
    results: Destination | None
    table: str | None
    frequency: list[str]
    settings: dict[str, Any]  # only those given

    @property
    def finder(self) -> Pattern:
        return next(iter(self.patterns.values()))

    @property
    def own_keys(self) -> list[str]:
        return [*self.own_values, *(self.items.keys if self.items else ())]

    @property
    def has_certificates(self) -> bool:
        return any(each.is_certificate for each in self.destinations)

    def values(self, name: str) -> dict[str, Verbatim]:
        """One item's own: they are set after the shared ones, and its row last."""
        values = {key: Verbatim(_filled(value, name)) for key, value in self.own_values.items()}
        if self.items:
            row = self.items.row(name)
            for key, cell in row.cells.items():
                values.pop(key, None)
                values[key] = Verbatim(_filled(_cell(key, cell), name), self.items.path, row.line)
        return values

    def own_entries(self, name: str) -> list[str]:
        """The entries of `files:` that are this item's alone: by a pattern, or by a path in its row only."""
        cells = self.items.row(name).cells if self.items else {}
        paths = {key: found[1] for key in cells if (found := _FILE_PATH.fullmatch(key))}
        alone = (x for key, x in paths.items() if NAME in cells[key] or self._uses[key, cells[key]] == 1)
        return [*self.patterns, *(entry for entry in alone if entry not in self.shared_files)]

    @cached_property
    def _uses(self) -> Counter[tuple[str, str]]:
        rows = self.items.rows.values() if self.items else ()
        return Counter(cell for first, *_ in rows for cell in first.cells.items())

    def reports(self, name: str) -> list[Destination]:
        return [each._replace(path=each.path.replace(NAME, name)) for each in self.destinations]


class Manner(NamedTuple):
    """The options that change no result."""

    settle: float
    force: bool
    state: str | None
    jobs: int | None
    progress: Callable[[str, float], None] | None
    announce: Callable[[str], None] | None  # that the run waits for another


def read_request(
    procedure: Path,
    *,
    files: Mapping[str, Path],
    overrides: Mapping[str, object] | None,
    items: Path | None,
    outputs: Path | Sequence[Path],
    certificates: Path | Sequence[Path],
    results: Path | None,
    table: str | None,
    frequency: str | Sequence[str] | None,
    **settings: Any,
) -> Request:
    procedure, paths = os.fspath(procedure), {entry: os.fspath(path) for entry, path in files.items()}
    if "-" in (procedure, items, *paths.values()):
        raise RfuncError("a batch cannot read standard input", "Save it as a file, and name that.")
    held = {key.strip(): _held(value) for key, value in (overrides or {}).items()}
    values = {key: parsed(value, key) for key, value in held.items()}
    own = {key: value for key, value in values.items() if _filled(value, "") != _filled(value, NAME)}
    for key in values:
        if NAME in key:
            raise RfuncError(f"--set: the key '{key}' holds {{}}", "An item's name can only be in a value.")
        entry = _FILE_PATH.fullmatch(key)  # such a value is a pattern too, relative to the procedure
        if entry and key in own and spelled(entry[1]) not in map(spelled, paths):
            path = os.path.expanduser(str(_filled(own[key], NAME)))
            paths[entry[1]] = os.path.join(glob.escape(os.path.dirname(procedure)), path)
    patterns = {entry: Pattern(path) for entry, path in paths.items() if NAME in path}
    if not patterns:
        remedy = 'Put {} where the name stands, as in --file "runs=inbox/{}.csv".'
        raise RfuncError("no --file has {} in its path, so there are no items", remedy)
    if table is not None and table not in columns.EVALUATION:
        raise RfuncError(f"there is no table '{table}'", nearest(table, columns.EVALUATION, "The tables are"))
    checked = Settings().override(**settings)
    return Request(
        procedure=procedure,
        patterns=patterns,
        shared_files={entry: path for entry, path in paths.items() if entry not in patterns},
        shared_values={key: _filled(value, NAME) for key, value in held.items() if key not in own},
        own_values=own,
        items=None if items is None else read_items(os.fspath(items)),
        destinations=[*_reports(outputs, "-o", False), *_reports(certificates, "--certificate", True)],
        results=None if results is None else _results(os.fspath(results)),
        table=table,
        frequency=[] if frequency is None else _texts(frequency),
        settings={name: getattr(checked, name) for name, value in settings.items() if value is not None},
    )


def read_manner(
    settle: float | str | None,
    force: bool,
    state: Path | None,
    jobs: int | None,
    progress: Callable[[str, float], None] | None,
    announce: Callable[[str], None] | None = None,
) -> Manner:
    try:
        seconds = float(SETTLE if settle is None else settle)
    except (TypeError, ValueError):
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise RfuncError(f"settle cannot be '{settle}'", "Give a number of seconds, such as 60, or 0.")
    folder = os.path.expanduser(state) if state else None
    jobs = None if jobs is None else whole_number("jobs", jobs, 1, 1024)
    return Manner(seconds, force, folder, jobs, progress, announce)


def _texts(value: Any) -> list[str]:
    return [str(x) for x in ([value] if isinstance(value, str | os.PathLike | float | int) else value)]


def _reports(paths: Path | Sequence[Path], flag: str, is_certificate: bool) -> list[Destination]:
    found = []
    for path in map(os.path.expanduser, _texts(paths)):
        if NAME not in path:
            remedy = f'Put {{}} where the name stands, as in {flag} "reports/{{}}.html".'
            raise RfuncError(f"{flag}: every item would be written to '{path}'", remedy)
        command = "certificate" if is_certificate else "evaluate"
        found.append(Destination(path, destinations.formats([path], None, command)[path], is_certificate))
    return found


def _results(path: str) -> Destination:
    if NAME in path or path == destinations.STANDARD_OUTPUT:
        remedy = "Name one file, such as all.csv. For a file of each item's results, use -o."
        raise RfuncError(f"--results cannot be '{path}'", remedy)
    path = os.path.expanduser(path)
    return Destination(path, destinations.formats([path], None, "batch")[path], False)


def _cell(key: str, cell: str) -> object:
    """Text as it stands, unless it is plainly a mapping, or a list where no words are wanted."""
    is_list = re.fullmatch(r"\[.*\]", cell) and key.partition(".")[0] not in ("title", "certificate")
    is_mapping = re.fullmatch(r"\{\w.*: .+\}", cell) and key != "title"
    return parsed(_held(cell), key) if is_list or is_mapping else _held(cell)


def _held(value: object) -> object:
    return _replaced(value, NAME, _HELD)


def _filled(value: object, name: str) -> object:
    return _replaced(value, _HELD, name)


def _replaced(value: object, old: str, new: str) -> object:
    """In texts only, so that a name never adds a key or an entry."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        if any(NAME in str(key) or _HELD in str(key) for key in value):
            raise RfuncError("--set: a key holds {}", "An item's name can only be in a value.")
        return {str(key): _replaced(x, old, new) for key, x in value.items()}
    if isinstance(value, list | tuple):
        return [_replaced(x, old, new) for x in value]
    return value.replace(old, new) if isinstance(value, str) else value
