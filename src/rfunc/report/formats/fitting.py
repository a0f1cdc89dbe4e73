"""Fitting a grid to a width without cutting a number."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from rfunc.report.characters import display_width, encodable, printable
from rfunc.report.document import SPARE, Column, Grid

GAP = 2
GROUP_GAP = 3

_NARROWEST_TEXT = 16
_BAR = range(5, 12)  # its room, with the space before it
_WHOLE_PART = re.compile(r"(?:[<>] )?[^. e]*")
_UNCERTAINTY = re.compile(r"(?<=\d) [±+]")


@dataclass
class Fitted:
    column: Column  # its text is safe, and `point` cells are padded to one length
    width: int
    wanted: int  # the width at which nothing is folded
    bar: int = 0
    gap: int = GAP  # before it


def panels(grid: Grid, width: int, encoding: str = "utf-8") -> list[list[Fitted]]:
    """Leave out spare columns, fold long text, leave out optional columns, and at last split the grid."""
    columns = [_measure(column, encoding) for column in grid.columns]
    while level := max(each.column.optional for each in columns):
        folded = sum(each.wanted - each.width for each in columns) if level >= SPARE else 0
        if _total(columns) + folded <= width:
            break
        columns = [each for each in columns if each.column.optional < level]

    key, *others = columns
    found = [[key]]
    for group in groups(others):
        for index, each in enumerate(group):
            # A group starts in a panel that holds all of it, if any can.
            if len(found[-1]) > 1 and _total(found[-1] + ([each] if index else group)) > width:
                found.append([replace(key)])
            found[-1].append(each)
    for panel in found:
        _space(panel)
        _widen(panel, width)
    return found


def groups(columns: Sequence[Fitted]) -> list[list[Fitted]]:
    """The runs of columns under one group header; any other column is a run of its own."""
    return [list(run) for _, run in groupby(columns, lambda each: each.column.group or id(each))]


def _measure(column: Column, encoding: str) -> Fitted:
    header, group, *cells = (
        encodable(printable(text), encoding) for text in (column.header, column.group, *column.cells)
    )
    if column.align == "point":
        cells = _on_the_point(cells)
    wanted = max(map(display_width, [header, *cells]))
    width = min(wanted, max(_NARROWEST_TEXT, len(header))) if column.align == "text" else wanted
    safe = replace(column, header=header, group=group, cells=cells)
    return Fitted(safe, width, wanted)


def _on_the_point(cells: list[str]) -> list[str]:
    """Lines up the decimal points, and then the uncertainties that follow the estimates."""
    wholes = [match.end() if (match := _WHOLE_PART.match(cell)) else 0 for cell in cells]
    before = max(wholes, default=0)
    cells = [" " * (before - whole) + cell for whole, cell in zip(wholes, cells, strict=True)]
    signs = [match.start() if (match := _UNCERTAINTY.search(cell)) else 0 for cell in cells]
    last = max(signs, default=0)
    cells = [cell[:at].ljust(last) + cell[at:] if at else cell for at, cell in zip(signs, cells, strict=True)]
    length = max(map(len, cells), default=0)
    return [cell.ljust(length) for cell in cells]


def _runs(columns: Sequence[Fitted]) -> Iterator[tuple[Fitted, int, int, int]]:
    """Each run's first column, the gap before it, its own width and its header's."""
    previous = None
    for run in groups(columns):
        name = run[0].column.group
        gap = 0 if previous is None else GROUP_GAP if name or previous else GAP
        yield run[0], gap, sum(GAP + each.width + each.bar for each in run) - GAP, display_width(name)
        previous = name


def _total(columns: Sequence[Fitted]) -> int:
    return sum(gap + max(own, header) for _, gap, own, header in _runs(columns))


def _space(panel: list[Fitted]) -> None:
    """Set groups apart, and make each as wide as its header."""
    for first, gap, own, header in _runs(panel):
        first.gap = gap
        first.width += max(0, header - own)


def _widen(panel: list[Fitted], width: int) -> None:
    """Give the room that is left to folded text, the shortest first, and then to bars."""
    folded = sorted((each for each in panel if each.width < each.wanted), key=lambda each: each.wanted)
    for index, each in enumerate(folded):
        room = max(0, width - _total(panel))
        each.width = min(each.wanted, each.width + room // (len(folded) - index))
    for each in panel:
        if each.column.bars is not None and (room := width - _total(panel)) >= _BAR.start:
            each.bar = min(_BAR[-1], room)
