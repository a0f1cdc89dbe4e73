"""What a command hands to the formats."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rfunc.errors import RfuncError, nearest
from rfunc.notices import Findings
from rfunc.report.document import Part

Table = dict[str, np.ndarray]


class Report(ABC):
    title: str
    subject: str  # what it is of, in a few words
    table_names: Sequence[str]  # the main one first
    findings: Findings
    provenance: dict[str, Any]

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

    def why_empty(self, name: str) -> str:
        return ""

    def known(self, name: str | None) -> str:
        """The name of one of its tables; by default the main one."""
        if name is not None and name not in self.table_names:
            raise RfuncError(f"there is no table '{name}'", nearest(name, self.table_names, "The tables are"))
        return name or self.table_names[0]
