"""One run of a batch. It may be killed at any moment: an item is done only once its record is kept."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress

from rfunc.errors import RfuncError
from rfunc.inbox.arguments.patterns import fixed_folder
from rfunc.inbox.arguments.request import Manner, Request
from rfunc.inbox.intake import InboxItem, find_items
from rfunc.inbox.statuses import Line, Outcome
from rfunc.inbox.storage import superseding
from rfunc.inbox.storage.disk import Disk
from rfunc.inbox.storage.state import FOLDER, State, digest_of, locked
from rfunc.inbox.upkeep import Upkeep
from rfunc.report import destinations
from rfunc.report.formats import written
from rfunc.words import counted


def run(request: Request, manner: Manner, show: Callable[[Outcome], None] | None = None) -> Outcome:
    """A trouble counts as told once `show` has returned, so a kill can repeat a mail but not lose it."""
    if not os.path.isfile(request.procedure):
        from rfunc.readers import read_bytes

        read_bytes(request.procedure)  # which says what is wrong with the path
    folder = manner.state or os.path.join(os.path.dirname(request.procedure), FOLDER)
    with locked(folder, manner.announce):
        disk = Disk(request.procedure, manner.settle)
        state = State(os.path.join(folder, _job_name(request, manner, disk)))
        disk.seen_ahead = state.memory.ahead
        items, strays = find_items(request, disk.real)
        if state.begin():
            _sweep(request, items, state)
        upkeep = Upkeep(request, manner, disk, state)
        upkeep.prepare(items)
        lines = upkeep.update(items)
        failure = _write_results(request, upkeep, lines)
        told = _troubles(items, lines, upkeep)
        news = [line for line in lines if told.get(line.item) not in (None, state.memory.told.get(line.item))]
        notes = [*_notes(request, items, strays), *upkeep.notes]
        outcome = Outcome(request.procedure, lines, news, upkeep.shared(items), notes)
        if show:
            show(outcome)
        state.memory.told, state.memory.ahead = told, disk.ahead
        state.end()
    if failure:
        raise failure
    return outcome


def _job_name(request: Request, manner: Manner, disk: Disk) -> str:
    """Each pair of a procedure and an inbox has a state of its own."""
    procedure = os.path.abspath(request.procedure) if manner.state else disk.key(request.procedure)
    return digest_of(procedure, disk.key(request.finder.folder), request.finder.rest)[:16]


def _sweep(request: Request, items: list[InboxItem], state: State) -> None:
    files = [*(each for item in items for each in item.reports), *filter(None, [request.results])]
    folders = {os.path.dirname(each.path) for each in files}
    superseding.sweep({state.folder, *folders, *(fixed_folder(each.path) for each in request.destinations)})


def _troubles(items: list[InboxItem], lines: list[Line], upkeep: Upkeep) -> dict[str, str]:
    """The same message is news again when it is about a new measurement."""
    told, found = upkeep.state.memory.told, {}
    for item, line in zip(items, lines, strict=True):
        if line.is_trouble:
            contents = [upkeep.disk.digest(upkeep.disk.key(path)) for path in item.paths]
            found[item.name] = digest_of(line.status, line.message, contents)[:32]
        elif line.status == "waiting" and item.name in told:
            found[item.name] = told[item.name]
    return found


def _write_results(request: Request, upkeep: Upkeep, lines: list[Line]) -> RfuncError | None:
    """Unless the file holds them already. An error is handed back, so that the items' table comes first."""
    if not request.results:
        return None
    (path, format, _), state = request.results, upkeep.state
    records = {name: record for name, record in upkeep.records.items() if record.results}
    kept = [Line(x.item, records[x.item].status, records[x.item].message) for x in lines if x.item in records]
    content = digest_of(upkeep.disk.key(path), [(line, records[line.item].results) for line in kept])
    with suppress(OSError):
        if state.memory.results == digest_of(content, superseding.written_at(path)):
            return None
    from rfunc.inbox.batch_reports import ResultsReport

    try:
        destinations.check_reports({path: format}, [])
        report = ResultsReport(request.procedure, kept, (state.rows(line.item) for line in kept))
        destinations.save({path: written(report, format)})
    except RfuncError as error:
        return error
    state.memory.results = digest_of(content, superseding.written_at(path))
    return None


def _notes(request: Request, items: list[InboxItem], strays: list[str]) -> list[str]:
    notes, finder = [], request.finder.text
    arrived = sum(item.has_arrived for item in items)
    if not arrived:
        notes.append(f"No file matches '{finder}'.")
    if strays:
        examples = ", ".join(strays[:5]) + (", ..." if len(strays) > 5 else "")
        notes.append(f"'{finder}' gives no item for {counted(len(strays), 'file')}: {examples}.")
    if request.items and request.items.is_guessed:
        notes.append(
            f"{request.items.path} is read as Windows-1252. If names look wrong, save it as CSV UTF-8."
        )
    varies = any(key.startswith("certificate") for key in request.own_keys)
    if request.has_certificates and arrived > 1 and not varies:
        notes.append("All certificates have the same number and serial. Give each its own with --items.")
    return notes
