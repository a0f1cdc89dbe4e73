"""The reports of `rfunc evaluate` and `rfunc coverage`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from rfunc.propagation.results import Coverage, Evaluation
from rfunc.report.base import Report, Sheet, Table
from rfunc.report.document import Part
from rfunc.report.sections import contents, notice_list, verdicts
from rfunc.report.tables import columns, tidy
from rfunc.report.tables.provenance import provenance

_ROWS_AT_ONCE = 4000


class _BudgetReport(Report):
    def __init__(self, outcome: Evaluation | Coverage, request: Mapping[str, Any]):
        self.outcome, budget = outcome, outcome.budget
        self.title = budget.title or budget.name
        self.subject = f"{budget.name!r} by {', '.join(outcome.methods)}"
        self.findings = budget.findings(outcome.notices)
        self.provenance = provenance(outcome, request)

    def table(self, name: str, matrices: bool = False) -> Table:
        return tidy.build(self.outcome, name, matrices)

    def table_parts(self, name: str, matrices: bool = False) -> Iterator[Table]:
        return tidy.in_parts(self.outcome, name, matrices, _ROWS_AT_ONCE)

    def why_empty(self, name: str) -> str:
        return tidy.why_empty(self.outcome, name)

    def parts(self, warnings: bool) -> Iterator[Part]:
        return contents.contents(self.outcome, self.provenance, self.findings, warnings)

    def full_parts(self) -> Iterator[Part]:
        return contents.full_contents(self.outcome, self.provenance, self.findings)

    def objections(self) -> list[str]:
        return [*notice_list.objections(self.findings), *verdicts.objections(self.outcome)]


class EvaluationReport(_BudgetReport):
    outcome: Evaluation
    table_names = tuple(columns.EVALUATION)

    def sheets(self) -> Iterator[Sheet]:
        from rfunc.report.assessor import record_sheets

        return record_sheets.sheets(self.outcome, self.findings, self.provenance)


class CoverageReport(_BudgetReport):
    command = "coverage"
    outcome: Coverage
    table_names = tuple(columns.COVERAGE)
