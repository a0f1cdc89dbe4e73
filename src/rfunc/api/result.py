"""`rfunc.Result`."""

from __future__ import annotations

import os
from functools import cached_property
from typing import Any

import numpy as np

from rfunc.errors import RfuncError
from rfunc.report import destinations, formats
from rfunc.report.base import Report
from rfunc.report.formats import export, terminal


class Result:
    """What the API's functions return: tidy tables, and the reports made from them."""

    def __init__(self, report: Report):
        self._report = report
        self.warnings: list[str] = list(report.findings.warnings)
        self.notes: list[str] = report.findings.all_notes
        self.provenance: dict[str, Any] = report.provenance

    def __repr__(self) -> str:
        return f"<rfunc.Result of {self._report.subject}>"

    def __str__(self) -> str:
        return self.to_text()

    @property
    def objections(self) -> list[str]:
        """Why `--strict` would exit with 1; empty when it would not."""
        return self._report.objections()

    @cached_property
    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """Every table, by name."""
        return {name: self.table(name) for name in self._report.table_names}

    def table(self, name: str | None = None) -> list[dict[str, Any]]:
        """One dictionary for each row; None is "does not apply". The default is the main table."""
        return export.rows(self._report.table(self._report.known(name), matrices=True))

    def columns(self, name: str | None = None) -> dict[str, np.ndarray]:
        """A table as one array for each column, which is far quicker for a long sweep."""
        return self._report.table(self._report.known(name))

    def why_empty(self, name: str | None = None) -> str:
        """Why this table has no rows, or "" when it has some."""
        return self._report.why_empty(self._report.known(name))

    def to_csv(self, table: str | None = None) -> str:
        return self._text("csv", table)

    def to_json(self) -> str:
        return self._text("json")

    def to_text(
        self, *, width: int = 100, encoding: str = "utf-8", color: bool = False, warnings: bool = True
    ) -> str:
        """The terminal report, in only those characters that `encoding` has."""
        parts = self._report.parts(warnings)
        return terminal.render(parts, width=width, encoding=encoding, color=color)

    def to_html(self) -> str:
        """One self-contained page. It needs the `report` extra."""
        return self._text("html")

    def to_xlsx(self) -> bytes:
        """A workbook. It needs the `xlsx` extra."""
        return b"".join(formats.written(self._report, "xlsx"))

    def save(
        self, *paths: str | os.PathLike[str], format: str | None = None, table: str | None = None
    ) -> None:
        """As `-o` does: each file in the format of its extension, all or none, and never over an input."""
        if not paths:
            raise RfuncError("there is no file to save to", "Give save() a path.")
        # A file named `-` is a file here.
        names = [
            os.path.join(os.curdir, path) if os.fspath(path) == "-" else os.fspath(path) for path in paths
        ]
        chosen = destinations.formats(names, format, self._report.command)
        destinations.check_reports(chosen, self._report.inputs)
        destinations.save({path: formats.written(self._report, name, table) for path, name in chosen.items()})

    def _text(self, format: str, table: str | None = None) -> str:
        return b"".join(formats.written(self._report, format, table)).decode()


def report_of(result: Result) -> Report:
    """For rfunc's own commands, which write formats that the public API does not offer."""
    return result._report
