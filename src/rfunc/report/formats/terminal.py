"""A document as plain text, with colour for a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from rfunc.report.base import Report
from rfunc.report.characters import display_width, encodable, printable
from rfunc.report.document import Figure, Grid, Heading, Paragraph, Part
from rfunc.report.formats import fitting
from rfunc.report.formats.fitting import Fitted

_ANSI = {"muted": "2", "strong": "1", "good": "32", "doubt": "33", "bad": "1;31", "bar": "36"}
# Where text may be folded, best first: after a word, after a part of a long name or path, anywhere.
# A number stays whole, also with its groups of digits and its unit.
_PIECES = (
    re.compile(r"(?:[^ ]|(?<=\d) (?=\d{3}\b|%|[kMG]?Hz))* *"),
    re.compile(r"[^+*/\\]*[+*/\\]* *"),
    re.compile("."),
)


def write(report: Report, table: str) -> Iterator[bytes]:
    yield render(report.parts(warnings=True)).encode()


def render(parts: Iterable[Part], *, width: int = 100, encoding: str = "utf-8", color: bool = False) -> str:
    pen = _Pen(width, encoding, color)
    lines: list[str] = []
    previous: Part | None = None
    for part in parts:
        if isinstance(part, Figure):
            continue
        follows_heading = isinstance(previous, Heading) and not isinstance(part, Heading)
        if previous and not follows_heading and not (type(part) is type(previous) is Paragraph):
            lines.append("")
        if isinstance(part, Heading):
            lines += pen.heading(part)
        elif isinstance(part, Paragraph):
            lines += pen.paragraph(part.text, part.tone)
        else:
            lines += pen.grid(part)
        previous = part
    return "\n".join([*lines, ""])


@dataclass(frozen=True)
class _Pen:
    width: int
    encoding: str
    color: bool

    def paint(self, text: str, tone: str) -> str:
        return f"\x1b[{_ANSI[tone]}m{text}\x1b[0m" if self.color and tone and text.strip() else text

    def rule(self, length: int) -> str:
        return self.paint(encodable("─", self.encoding) * length, "muted")

    def paragraph(self, text: str, tone: str) -> list[str]:
        first, *rest = _fold(encodable(printable(text), self.encoding), self.width, indent=2)
        return [self.paint(line, tone) for line in (first, *rest)]

    def heading(self, heading: Heading) -> list[str]:
        lines = self.paragraph(heading.text, "strong")
        return [*lines, self.paint("=" * self.width, "muted")] if heading.level == 2 else lines

    def grid(self, grid: Grid) -> Iterator[str]:
        for number, panel in enumerate(fitting.panels(grid, self.width, self.encoding)):
            if number:
                yield ""
            if any(each.column.header or each.column.group for each in panel):
                yield from self.headers(panel)
            for row in zip(*map(self.cells, panel), strict=True):
                for line in zip_longest(*row):
                    texts = (text or " " * _room(each) for text, each in zip(line, panel, strict=True))
                    yield "".join(texts).rstrip()

    def headers(self, panel: list[Fitted]) -> Iterator[str]:
        runs = [(run[0], sum(map(_room, run)) - run[0].gap) for run in fitting.groups(panel)]
        if any(each.column.group for each in panel):
            names = (" " * first.gap + first.column.group.center(room) for first, room in runs)
            yield self.paint("".join(names).rstrip(), "strong")
        headers = (_place(each.column.header, each) + " " * each.bar for each in panel)
        yield self.paint("".join(headers).rstrip(), "strong")
        yield "".join(" " * first.gap + self.rule(room) for first, room in runs)

    def cells(self, fitted: Fitted) -> Iterator[list[str]]:
        """The lines of each cell."""
        column = fitted.column
        for row, cell in enumerate(column.cells):
            tone = column.tones[row] if column.tones else ""
            lines = _fold(cell, fitted.width) if fitted.wanted > fitted.width else [cell]
            bar = self.bar(column.bars[row], fitted.bar - 1) if column.bars and fitted.bar else ""
            yield [self.paint(_place(line, fitted), tone) + bar for line in lines]

    def bar(self, fraction: float, room: int) -> str:
        # Only whole and half blocks: the fonts of Windows consoles lack the finer ones.
        whole, half = divmod(round(2 * room * fraction), 2)
        blocks = encodable("█" * whole + "▌" * half, self.encoding)
        return " " + self.paint(blocks, "bar") + " " * (room - len(blocks))


def _room(fitted: Fitted) -> int:
    return fitted.gap + fitted.width + fitted.bar


def _place(text: str, fitted: Fitted) -> str:
    padding = " " * (fitted.width - display_width(text))
    return " " * fitted.gap + (text + padding if fitted.column.align == "text" else padding + text)


def _fold(text: str, width: int, indent: int = 0) -> list[str]:
    """Lines of at most this width. Nothing is dropped: a word that is too long goes on in the next line."""
    if display_width(text) <= width:
        return [text]
    lines = [""]
    for piece in _pieces(text, width - indent):
        if piece.strip() and display_width(lines[-1] + piece.rstrip()) > width:
            lines.append(" " * indent)
        lines[-1] += piece
    return [line.rstrip() for line in lines]


def _pieces(text: str, width: int, level: int = 0) -> Iterator[str]:
    if level == len(_PIECES) or display_width(text.rstrip()) <= width:
        yield text
    else:
        for piece in _PIECES[level].findall(text):
            yield from _pieces(piece, width, level + 1)
