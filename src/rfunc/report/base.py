"""What a command hands to the formats."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal, NamedTuple

import numpy as np

from rfunc.budget.particulars import Logo
from rfunc.errors import RfuncError, nearest
from rfunc.notices import Findings
from rfunc.report.document import Part

Table = dict[str, np.ndarray]


@dataclass(frozen=True)
class Numeral:
    """A number that keeps its trailing zeros in CSV."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Stationery:
    """What makes an HTML page a document to sign. Each printed page also carries the report's title."""

    letterhead: Sequence[str]
    logo: Logo | None
    signature: Sequence[tuple[str, str]]  # captions, and what stands on the line above each


class Cell(NamedTuple):
    """Of a workbook. Text is never a formula; None and NaN are empty, and infinity is the text ∞."""

    value: str | float | None
    format: str = ""  # of a number, such as 0.000
    formula: str = ""  # such as `=B2*C2`, never from a user; `value` is stored as its result
    style: Literal["", "title", "header", "strong", "muted", "bad", "wrap"] = ""


@dataclass(frozen=True)
class Sheet:
    name: str  # never from a user
    rows: Iterable[Iterable[Cell | str | float | None]]  # read once, so it may be a generator
    frozen: tuple[int, int] = (0, 0)  # the rows and columns that stay in view, and on every printed page
    widths: Sequence[float] = ()  # of the first columns, in characters; the others fit their cells
    banner: str = ""  # at the top of every printed page


def table_sheet(name: str, table: Table) -> Sheet:
    header = [Cell(column, style="header") for column in table]
    return Sheet(name, chain([header], zip(*table.values(), strict=True)), frozen=(1, 0))


class Report(ABC):
    command = "evaluate"  # whose formats it can be written in
    draft = False  # it may not be issued, with or without --strict
    title: str
    subject: str  # what it is of, in a few words
    table_names: Sequence[str]  # the main one first
    findings: Findings
    provenance: dict[str, Any]

    @property
    def inputs(self) -> list[str]:
        """The files that it was made from, which it must never replace."""
        return [file["path"] for file in self.provenance.get("files", ())]

    @abstractmethod
    def table(self, name: str, matrices: bool = False) -> Table:
        """`matrices` adds the columns of 2x2 matrices, for formats that can hold them."""

    @abstractmethod
    def parts(self, warnings: bool) -> Iterator[Part]:
        """What a terminal shows. Without `warnings`, those are given elsewhere."""

    @abstractmethod
    def objections(self) -> list[str]:
        """Why `--strict` would exit with 1."""

    def full_parts(self) -> Iterator[Part]:
        """With all that an assessor needs to retrace the result."""
        return self.parts(warnings=True)

    def table_parts(self, name: str, matrices: bool = False) -> Iterator[Table]:
        """The table, some rows at a time."""
        yield self.table(name, matrices)

    def printed(self, name: str) -> Table:
        """A table for CSV, where a number may be a `Numeral`."""
        return self.table(name)

    def stationery(self) -> Stationery | None:
        return None

    def sheets(self) -> Iterator[Sheet]:
        """What a workbook holds."""
        return (table_sheet(name, self.table(name)) for name in self.table_names)

    def notes_on(self, formats: Collection[str]) -> list[str]:
        """What whoever wrote it in these formats should know."""
        return []

    def why_empty(self, name: str) -> str:
        return ""

    def known(self, name: str | None) -> str:
        """The name of one of its tables; by default the main one."""
        if name is not None and name not in self.table_names:
            raise RfuncError(f"there is no table '{name}'", nearest(name, self.table_names, "The tables are"))
        return name or self.table_names[0]
