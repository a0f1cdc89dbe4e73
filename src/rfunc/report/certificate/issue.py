"""The report of `rfunc certificate`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import asdict
from decimal import Decimal
from typing import Any

import numpy as np

from rfunc.laboratory.certification import Certified
from rfunc.report.base import Numeral, Report, Sheet, Stationery, Table
from rfunc.report.certificate import pages, result_sheets, wording
from rfunc.report.document import Part
from rfunc.report.sections import notice_list
from rfunc.report.sections.verdicts import where
from rfunc.report.tables import tidy
from rfunc.report.tables.plain_values import plain
from rfunc.report.tables.provenance import provenance
from rfunc.words import listed

# A contract, as those of report/tables are. They follow `frequency_hz`.
COLUMNS = "output unit estimate U k p basis verdict low high status"
_TEXTS = ("output", "unit", "basis", "verdict", "status")


class CertificateReport(Report):
    command = "certificate"
    table_names = ("certificate", "summary", "correlations")

    def __init__(self, certified: Certified, request: Mapping[str, Any]):
        self.certified, budget = certified, certified.budget
        self.findings = budget.findings(certified.evaluation.notices)
        self.draft = bool(self.findings.warnings)
        self.status = "draft" if self.draft else "final"
        self.title = wording.title(budget.certificate, self.draft)
        self.subject = f"{budget.name!r} as a {self.status} certificate"
        check = certified.check
        record = asdict(budget.certificate) | {
            "method": certified.method,
            "status": self.status,
            "check": check and {"trials": check.trials, "seed": check.seed},
        }
        del record["logo"]  # among the files
        self.provenance = provenance(certified.evaluation, request) | {"certificate": plain(record)}

    def table(self, name: str, matrices: bool = False) -> Table:
        if name != "certificate":
            return tidy.build(self.certified.evaluation, name, matrices)
        return self._main(lambda cells: np.array(cells, float))

    def printed(self, name: str) -> Table:
        if name != "certificate":
            return self.table(name)
        return self._main(
            lambda cells: np.array([x if x is None else Numeral(f"{x:f}") for x in cells], object)
        )

    def _main(self, convert: Callable[[list[Decimal | None]], np.ndarray]) -> Table:
        budget = self.certified.budget
        rows = [
            {
                "output": name,
                "unit": output.unit,
                "status": self.status,
                **self.certified.entries[name][point]._asdict(),
            }
            for point in range(budget.points)
            for output in budget.outputs
            for name in output.quantities
        ]
        frequencies = np.full(1, np.nan) if budget.frequencies is None else budget.frequencies
        table = {"frequency_hz": np.repeat(frequencies, len(budget.quantities))}
        for column in COLUMNS.split():
            cells = [row[column] for row in rows]
            table[column] = (
                np.array([cell or None for cell in cells], object) if column in _TEXTS else convert(cells)
            )
        return table

    def notes_on(self, formats: Collection[str]) -> list[str]:
        missing = self.certified.budget.certificate.missing("procedure", "traceability")
        if "html" not in formats or not missing:
            return []
        return [f"the page lacks what ISO/IEC 17025 asks for: give {listed(missing)} under `certificate:`."]

    def why_empty(self, name: str) -> str:
        return "" if name == "certificate" else tidy.why_empty(self.certified.evaluation, name)

    def parts(self, warnings: bool) -> Iterator[Part]:
        return pages.brief(self.certified, self.findings, warnings)

    def full_parts(self) -> Iterator[Part]:
        return pages.full(self.certified, self.findings)

    def stationery(self) -> Stationery:
        particulars = self.certified.budget.certificate
        return Stationery(
            wording.contact_lines(particulars.laboratory),
            particulars.logo,
            [
                ("Authorised by", particulars.signatory),
                ("Date of issue", particulars.issued),
                ("Signature", ""),
            ],
        )

    def sheets(self) -> Iterator[Sheet]:
        return result_sheets.sheets(self.certified, self.findings)

    def objections(self) -> list[str]:
        found, budget = notice_list.objections(self.findings), self.certified.budget
        for output in (output for output in budget.outputs if output.limits is not None):
            words = np.array([entry.verdict for entry in self.certified.entries[output.name]])
            conditional = words == "conditional pass"
            if (failed := (words != "pass") & ~conditional).any():
                found.append(f"{output.name} does not pass its limits{where(failed, budget, negative=True)}")
            if conditional.any():
                found.append(f"{output.name} passes only conditionally{where(conditional, budget)}")
        return found
