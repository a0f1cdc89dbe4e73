"""Bringing each item's reports up to date: whether to wait, to leave it, or to evaluate it."""

from __future__ import annotations

import hashlib
import os
from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, wait
from contextlib import closing, suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from rfunc.errors import RfuncError
from rfunc.extensions import kind_of
from rfunc.inbox import collisions
from rfunc.inbox.arguments.patterns import NAME
from rfunc.inbox.arguments.request import Manner, Request, WrongProcedure
from rfunc.inbox.intake import InboxItem, one_line
from rfunc.inbox.statuses import Line
from rfunc.inbox.storage import superseding
from rfunc.inbox.storage.disk import Disk, Reads
from rfunc.inbox.storage.state import Record, State, digest_of
from rfunc.words import counted

if TYPE_CHECKING:
    from rfunc.api.budgets import Budget
    from rfunc.inbox.item_reports import Producer, Product
    from rfunc.inbox.loader import Loader


class _Started(NamedTuple):
    item: InboxItem
    work: Future[Product]
    reads: Reads
    young: list[str]  # when they were read


class Upkeep:
    def __init__(self, request: Request, manner: Manner, disk: Disk, state: State):
        self.request, self.manner, self.disk, self.state = request, manner, disk, state
        self.records: dict[str, Record] = {}  # of the items in the inbox
        self.notes: dict[str, None] = {}
        self._shared = Reads()
        self._witnesses: list[InboxItem] = []  # on whether the procedure is wrong
        self._unsettled: list[str] = []  # shared files, for which all items wait
        self._asked = digest_of(
            {entry: disk.key(path) for entry, path in sorted(request.shared_files.items())},
            request.shared_values,
            (sorted(request.frequency), sorted(request.settings.items())),
            (request.table, request.has_certificates),
        )

    @cached_property
    def _loader(self) -> Loader:
        from rfunc.inbox.loader import Loader

        return Loader(self.request, self.disk)

    def prepare(self, items: Sequence[InboxItem]) -> None:
        """Raise for a wrong procedure or command, before any report is touched."""
        memory = self.state.memory
        asked = digest_of(self._asked, list(self.request.patterns), self.request.own_keys)
        self._shared = memory.reads
        if memory.checked != asked or not self.disk.unchanged(memory.reads):
            from rfunc.inbox.procedure_faults import check_without_items

            try:
                if check_without_items(self._loader, items):
                    memory.checked, memory.reads = asked, self._loader.reads
            except RfuncError:
                if not self._young_data(self._loader.reads.files):
                    raise
            self._shared = self._loader.reads
        self._unsettled = self._young_data(self._shared.files)
        self._inputs = collisions.Inputs(self.request, self.disk, self._shared)
        self._inputs.add(path for item in items for path in item.paths)
        collisions.check_command(self.request, self._inputs)
        collisions.check_items(items, self.request, self._inputs)

    def _young_data(self, keys: Iterable[str]) -> list[str]:
        """No instrument writes a budget. And beside a new procedure, a person has just laid the files."""
        if self.disk.young([self.disk.key(self.request.procedure)]):
            return []
        return self.disk.young(key for key in keys if kind_of(key) != "budget")

    def update(self, items: Sequence[InboxItem]) -> list[Line]:
        lines = {item.name: self._without_work(item) for item in items}
        due = [item for item in items if lines[item.name] is None]
        waiting = {line.item for line in lines.values() if line and line.status == "waiting"}
        self._witnesses = [item for item in items if not item.faults and item.name not in waiting]
        if due:
            lines |= {line.item: line for line in self._evaluate_all(due)}
        return list(filter(None, lines.values()))

    def _without_work(self, item: InboxItem) -> Line | None:
        if not item.has_arrived:
            pattern = self.request.finder.text.replace(NAME, item.name)
            return Line(item.name, "waiting", f"It has a row in --items, and no file matches '{pattern}'.")
        if record := self.state.record(item.name):
            self.records[item.name] = record
        if young := self._unsettled or self.disk.young(map(self.disk.key, item.paths)):
            return self._waiting(item, young)
        if item.faults:
            return self._failed(item, " ".join(item.faults), evaluated=False)
        if self.manner.force or not record or not self._is_current(item, record):
            return None
        if record.status == "error":
            return self._failed(item, record.message, evaluated=False, record=record)
        places = ((each.path, record.reports.get(self.disk.key(each.path))) for each in item.reports)
        in_place = all(superseding.is_in_place(*place) for place in places)
        return Line(item.name, record.status, record.message) if in_place else None

    def _given(self, item: InboxItem) -> str:
        files = {entry: list(map(self.disk.key, paths)) for entry, paths in sorted(item.files.items())}
        return digest_of(files, sorted(item.own_entries), {key: x.value for key, x in item.values.items()})

    def _is_current(self, item: InboxItem, record: Record) -> bool:
        same = (record.asked, record.given) == (self._asked, self._given(item))
        return same and self.disk.unchanged(record.reads)

    def _evaluate_all(self, items: Sequence[InboxItem]) -> list[Line]:
        from rfunc.inbox.item_reports import Producer
        from rfunc.propagation.monte_carlo.sampling.supply import keeping_draws

        lines: list[Line] = []
        started: deque[_Started] = deque()

        def advance() -> None:
            if self.manner.progress:
                self.manner.progress(counted(len(items), "item"), len(lines) / len(items))

        with keeping_draws(), closing(Producer(self.request, self.manner.jobs)) as producer:
            for item in items:
                is_last = item is items[-1]
                with producer.turn:
                    started.append(self._start(item, producer, is_last))
                while len(started) >= (1 if is_last else producer.in_flight):
                    while not wait([started[0].work], timeout=0.2).done:
                        advance()
                    with producer.turn:
                        lines.append(self._finish(*started.popleft()))
                    advance()
        return lines

    def _start(self, item: InboxItem, producer: Producer, is_last: bool) -> _Started:
        try:
            work = producer.start(item, self._load(item), is_last)
        except WrongProcedure:
            raise
        except Exception as error:  # not even a fault of ours stops the other items
            work = Future()
            work.set_exception(error)
        # A long run gives an instrument time to start writing again.
        reads, own = self._loader.reads, map(self.disk.key, item.paths)
        return _Started(item, work, reads, self.disk.young(own) or self._young_data(reads.files))

    def _finish(self, item: InboxItem, work: Future[Product], reads: Reads, young: list[str]) -> Line:
        if young:
            return self._waiting(item, young)
        record = Record(self._asked, self._given(item), reads, "error")
        self._inputs.add(map(self.disk.path, reads.files))
        if fault := work.exception():
            record.message = one_line(fault)
            # Only a fault of the files themselves would come out the same again.
            lasts = isinstance(fault, RfuncError) and "pip install" not in record.message
            return self._failed(item, record.message, evaluated=True, record=record if lasts else None)
        try:
            self._file(item, work.result(), record)
        except (RfuncError, OSError) as error:
            return self._failed(item, one_line(error), evaluated=True)
        try:
            self.state.keep(item.name, record, work.result().rows)
        except RfuncError as error:  # its reports are right, and stay
            return Line(item.name, "error", one_line(error), evaluated=True)
        self.records[item.name] = record
        return Line(item.name, record.status, record.message, evaluated=True)

    def _load(self, item: InboxItem) -> Budget:
        from rfunc.inbox import procedure_faults

        witnesses, self._witnesses = self._witnesses, []  # the first item's load decides
        try:
            budget = self._loader.load(item)
        except RfuncError:
            if not witnesses:
                raise
            procedure_faults.check_by_items(
                self._loader, witnesses, {x.name for x in witnesses if self._was_sound(x)}
            )
            budget = self._loader.load(item)  # again, for its own error and what it reads
        procedure_faults.check_loaded(self.request, budget)
        return budget

    def _was_sound(self, item: InboxItem) -> bool:
        record = self.records.get(item.name)
        if not record or not record.results or record.given != self._given(item):
            return False
        return all(self.disk.digest(x) == record.reads.files.get(x) for x in map(self.disk.key, item.paths))

    def _file(self, item: InboxItem, product: Product, record: Record) -> None:
        for path in product.reports:
            self._inputs.refuse(path)
        self.state.forget(item.name)
        superseding.file_reports(product.reports)
        earlier = self.records.pop(item.name, None)
        # Reports that another command line wrote from the same files still hold.
        if earlier and self._is_current(item, earlier):
            record.reports = earlier.reports
        record.reports |= {self.disk.key(path): superseding.written_at(path) for path in product.reports}
        record.status, record.message = "attention" if product.objections else "ok", product.objections
        record.results = hashlib.sha256(product.rows).hexdigest()
        self.notes |= dict.fromkeys(product.notes)

    def _failed(self, item: InboxItem, message: str, evaluated: bool, record: Record | None = None) -> Line:
        """Without a record, the next run tries again."""
        earlier = self.records.pop(item.name, None)
        paths = [each.path for each in item.reports]
        for key, written in earlier.reports.items() if earlier else ():  # perhaps of another command line
            paths += [self.disk.path(key)] * superseding.is_in_place(self.disk.path(key), written)
        for path in (path for path in paths if path not in self._inputs):
            try:
                superseding.supersede(path)
            except RfuncError as error:
                message += "" if one_line(error) in message else f" {one_line(error)}"
        if record is not earlier:
            self.state.forget(item.name)
            if record:
                with suppress(RfuncError):
                    self.state.keep(item.name, record)
        return Line(item.name, "error", message, evaluated)

    def _waiting(self, item: InboxItem, young: list[str]) -> Line:
        message = f"{self._shown(young[0])} is younger than {self.disk.settle:g} s, and may not be complete."
        return Line(item.name, "waiting", message)

    def shared(self, items: Sequence[InboxItem]) -> dict[str, str | None]:
        """The files that every item with results has read, or else those of the procedure."""
        own = {self.disk.key(path) for item in items for path in item.paths}
        first, *others = [each.reads.files for each in self.records.values()] or [self._shared.files]
        common = (key for key in first if key not in own and all(key in files for files in others))
        return {self._shown(key): first[key] for key in common}

    def _shown(self, key: str) -> str:
        return os.path.normpath(os.path.join(os.path.dirname(self.request.procedure), key))
