"""The items of an inbox, each with its files, its values and whatever forbids evaluating it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.inbox.arguments.item_table import comparable
from rfunc.inbox.arguments.patterns import NAME
from rfunc.inbox.arguments.request import Destination, Request
from rfunc.loading.data.paths import in_order
from rfunc.loading.text.overrides import Verbatim
from rfunc.words import listed


@dataclass
class InboxItem:
    name: str
    files: dict[str, list[str]]  # by entry
    has_arrived: bool  # otherwise it is only a row of `--items`
    values: dict[str, Verbatim] = field(default_factory=dict)
    own_entries: list[str] = field(default_factory=list)
    reports: list[Destination] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def paths(self) -> list[str]:
        return [path for paths in self.files.values() for path in paths]


def find_items(request: Request, real: Callable[[str], str]) -> tuple[list[InboxItem], list[str]]:
    """The items, in the order of their names, and the files that match a pattern but belong to none."""
    ours = {real(path) for path in (request.procedure, request.items and request.items.path) if path}
    files = {
        entry: [path for path in pattern.files() if real(path) not in ours]
        for entry, pattern in request.patterns.items()
    }
    first, finder = next(iter(request.patterns.items()))
    found = {os.path.normcase(name): name for name in map(finder.name_in, files[first])}.values()
    arrived = set(map(comparable, found))
    rows = request.items.rows if request.items else {}
    names = in_order([*found, *(each[0].name for key, each in rows.items() if key not in arrived)])
    items = {name: InboxItem(name, {x: [] for x in files}, comparable(name) in arrived) for name in names}

    claims: dict[str, dict[str, str]] = {}  # by file: the items that it matches, and its path for each
    for entry, pattern in request.patterns.items():
        for path, owners in pattern.owners(files[entry], names):
            claims.setdefault(real(path), {}).update(dict.fromkeys(owners or [""], path))
            for name in owners:
                items[name].files[entry].append(path)
    _refuse_double_claims(claims.values(), items)
    for item in items.values():
        if item.has_arrived:
            _complete(item, request)
    return list(items.values()), [claim[""] for claim in claims.values() if list(claim) == [""]]


def _refuse_double_claims(claims: Iterable[dict[str, str]], items: dict[str, InboxItem]) -> None:
    for claim in claims:
        names = list(filter(None, claim))
        for name in names if len(names) > 1 else ():
            items[name].faults = items[name].faults or [
                f"{claim[name]} matches the items {listed(map(repr, names))}. "
                "Rename one of them, narrow the pattern, or give each item a folder."
            ]


def _complete(item: InboxItem, request: Request) -> None:
    if not item.name.strip(". "):
        item.faults.append("a name of only points and spaces could lead out of a folder. Rename its files.")
        return
    item.reports = request.reports(item.name)
    for entry, paths in item.files.items():
        pattern = request.patterns[entry].text.replace(NAME, item.name)
        if not paths:
            item.faults.append(f"no file matches '{pattern}', for {entry}.")
        elif len(paths) > limits.FILES_PER_ENTRY:
            item.faults.append(f"'{pattern}' matches more files than the limit of {limits.FILES_PER_ENTRY}.")
    try:
        item.values, item.own_entries = request.values(item.name), request.own_entries(item.name)
    except RfuncError as error:
        item.faults.append(one_line(error))


def one_line(error: BaseException) -> str:
    """A message as it fits into a table's cell."""
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use fewer trials, or --jobs 1."
    if not isinstance(error, RfuncError | OSError):
        return f"rfunc failed unexpectedly: {error!r}."
    lines = (line.strip() for line in str(error).split("\n"))
    return " ".join(line if line.endswith((".", "?")) else f"{line}." for line in lines)
