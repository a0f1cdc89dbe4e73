"""A report for people, before it is drawn. All text in it is plain: only the renderers know markup."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Tone = Literal["", "muted", "strong", "good", "doubt", "bad"]

# A column that is at least this `optional` is left out sooner than text is folded.
SPARE = 3


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2  # 1 is the report's title


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Tone = ""


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    # `point` lines up decimal points. Only `text` may be folded: a number is never cut.
    align: Literal["text", "right", "point"] = "right"
    group: str = ""  # a header over neighbouring columns, which stay together
    optional: int = 0  # where room is short, the columns with the highest number are left out
    tones: Sequence[Tone] | None = None
    bars: Sequence[float] | None = None  # from 0 to 1, drawn after the cells


@dataclass(frozen=True)
class Grid:
    """A table. One that is too wide is split into several, each of which repeats the first column."""

    columns: Sequence[Column]
    caption: str = ""  # names a long table where HTML moves it to the end


@dataclass(frozen=True)
class Figure:
    """The place of a plot, in formats that have them."""

    plot: str  # `module:function` in `report/plots`, which yields figures with their captions
    arguments: tuple[Any, ...]
    instead: str = ""  # why there is no plot


Part = Heading | Paragraph | Grid | Figure


def facts(pairs: Iterable[tuple[str, str]]) -> Grid:
    """Labels and their values, leaving out those that have none."""
    rows = [(label, value) for label, value in pairs if value]
    labels = Column("", [label for label, _ in rows], "text", tones=["muted"] * len(rows))
    return Grid([labels, Column("", [value for _, value in rows], "text")])


def equations(formulas: dict[str, str]) -> Grid:
    names, signs = Column("", list(formulas), "text"), Column("", ["="] * len(formulas))
    return Grid([names, signs, Column("", list(formulas.values()), "text")])


def filled(columns: Iterable[Column]) -> Grid:
    """A grid of those columns that have something in them."""
    return Grid([column for column in columns if any(column.cells)])
