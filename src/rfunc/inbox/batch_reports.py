"""The reports of a batch itself: the status of each item, and the results of all."""

from __future__ import annotations

import json
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from rfunc.inbox.statuses import Line, Outcome
from rfunc.notices import Findings
from rfunc.report.base import Report, Table
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, Tone, filled
from rfunc.report.sections import notice_list
from rfunc.report.tables import columns
from rfunc.report.tables.plain_values import plain
from rfunc.version import VERSION
from rfunc.words import counted

_TONES: dict[str, Tone] = {"ok": "good", "attention": "doubt", "error": "bad", "waiting": "muted"}
_WORDS = ("item", "output", "method")


def packed(table: Table) -> bytes:
    """A table for the state, with every digit of its numbers."""
    lists = {name: (column.dtype == object, column.tolist()) for name, column in table.items()}
    return zlib.compress(json.dumps(lists, default=plain).encode(), 1)


def _unpacked(rows: bytes) -> Table:
    lists = json.loads(zlib.decompress(rows))
    return {name: np.array(values, object if boxed else float) for name, (boxed, values) in lists.items()}


class _BatchReport(Report):
    command = "batch"

    def __init__(self, procedure: str, findings: Findings, provenance: dict[str, Any], table: Table):
        self.title, self.subject = f"Batch of {procedure}", f"a batch of {procedure!r}"
        self.findings, self._table = findings, table
        self.provenance = plain({"rfunc": VERSION, "procedure": procedure, **provenance})

    def table(self, name: str, matrices: bool = False) -> Table:
        return self._table

    def objections(self) -> list[str]:
        return []


class StatusReport(_BatchReport):
    table_names = ("batch",)

    def __init__(self, outcome: Outcome, only_news: bool = False):
        self.outcome, self.only_news = outcome, only_news
        self.lines: Sequence[Line] = outcome.news if only_news else outcome.lines
        cells = {
            "item": [line.item for line in self.lines],
            "status": [line.status for line in self.lines],
            "evaluated": ["yes" if line.evaluated else "no" for line in self.lines],
            "message": [line.message for line in self.lines],
        }
        shared = [{"path": path, "sha256": digest} for path, digest in outcome.shared.items()]
        notes = [f"All items share: {', '.join(outcome.shared)}.", *outcome.notes]
        super().__init__(
            outcome.procedure,
            Findings(notes=[] if only_news else notes),
            {"files": shared},
            {name: np.array(texts, object) for name, texts in cells.items()},
        )

    def parts(self, warnings: bool) -> Iterator[Part]:
        tones = {"status": [_TONES[line.status] for line in self.lines]}
        if self.lines:
            yield Grid(
                [Column(name, list(x), "text", tones=tones.get(name)) for name, x in self._table.items()]
            )
        if not self.only_news:
            counts = Counter(line.status for line in self.lines)
            statuses = ", ".join(f"{counts[status]} {status}" for status in _TONES if counts[status])
            done = sum(line.evaluated for line in self.lines)
            total = counted(len(self.lines), "item")
            yield Paragraph(
                f"{total}: {statuses}; {done} evaluated in this run." if statuses else f"{total}."
            )
        yield from map(Paragraph, self.findings.notes)

    def objections(self) -> list[str]:
        return [f"{line.item}: {line.message}" for line in self.outcome.lines if line.is_trouble]


class ResultsReport(_BatchReport):
    """`--results`."""

    table_names = ("summary",)

    def __init__(self, procedure: str, lines: Sequence[Line], rows: Iterable[bytes]):
        tables = list(map(_unpacked, rows))
        counts = [len(table["output"]) for table in tables]
        table = {"item": np.repeat(np.array([line.item for line in lines], object), counts)}
        for name in ("frequency_hz", *columns.EVALUATION["summary"].split()):
            table[name] = np.concatenate([each[name] for each in tables] or [np.empty(0)])
        warnings = [f"{line.item}: {line.message}" for line in lines if line.is_trouble]
        super().__init__(procedure, Findings(warnings), {}, table)

    def parts(self, warnings: bool) -> Iterator[Part]:
        yield Heading(self.title, 1)
        cells = {name: [_text(value) for value in plain(column)] for name, column in self._table.items()}
        yield filled(Column(name, x, "text" if name in _WORDS else "right") for name, x in cells.items())
        yield from notice_list.warnings_and_notes(self.findings)


def _text(value: object) -> str:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
