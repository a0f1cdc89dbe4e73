"""The sheets of `rfunc evaluate -o record.xlsx`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice
from typing import Any

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.notices import Findings
from rfunc.propagation.results import Evaluation
from rfunc.propagation.round_off import RoundOff
from rfunc.report.assessor.gum_budget import COLUMNS, GumBudget
from rfunc.report.assessor.ledger import Entry, Ledger, beside, number
from rfunc.report.base import Cell, Sheet
from rfunc.report.sections import budget_table, contents, overview
from rfunc.report.tables import tidy

ROWS = 1_000_000  # on one sheet, under Excel's limit of 2^20; more go on in the next

_RESULTS = {"frequency": COLUMNS["frequency"], "output": "Output", "method": "Method", "estimate": "Estimate"}
_RESULTS |= {"unit": "Unit"} | {name: name for name in ("u", "dof", "k", "U", "p", "low", "high")}
_TABLES = ("conformity", "validation", "regions", "correlations")
_HOW_TO_READ = (
    "In the budget, u is the stated value over the divisor, and a contribution is |sensitivity| times u. The "
    "variances add up to the square of the combined u, and U is k times that. These cells are formulas.",
    "A complex input, and inputs that were observed together, count with the net variance of the indented "
    "lines below them. A correlation adds 2 r times the two signed contributions.",
    "Sensitivities, degrees of freedom, k, `other terms` and Monte Carlo's results are values: they do not "
    "follow a change that is made here.",
)


def sheets(evaluation: Evaluation, findings: Findings, provenance: dict[str, Any]) -> Iterator[Sheet]:
    budget = evaluation.budget
    title = budget.title or budget.name
    with np.errstate(all="ignore"):
        pages = _BudgetPages(evaluation)
    results = _results(evaluation, pages)
    yield from _continued("Results", _RESULTS.values(), results, ROWS, title)
    if pages.budgets:
        yield from _continued("Budget", COLUMNS.values(), pages.rows(), pages.points * pages.height, title, 3)
    yield Sheet("Warnings", _findings(findings), widths=(18, 120), banner=title)
    yield Sheet("Provenance", _provenance(budget, provenance, pages), widths=(30, 110), banner=title)
    for name in _TABLES:
        parts = tidy.in_parts(evaluation, name, False, ROWS // 100)
        first = next(parts)
        rows = (row for part in chain([first], parts) for row in zip(*part.values(), strict=True))
        yield from _continued(name.capitalize(), first, rows, ROWS, title)


class _BudgetPages:
    """Where each quantity's budget stands at each frequency."""

    def __init__(self, evaluation: Evaluation):
        self.budget, floor = evaluation.budget, RoundOff.of(evaluation.budget).floor()
        self.budgets = {
            row: GumBudget(evaluation, method, output, row, floor[row])
            for output in self.budget.outputs
            if (method := budget_table.method_for(evaluation, output))
            for row, _ in enumerate(output.nodes, self.budget.rows(output).start)
        }
        self.offsets, self.height = {}, 0  # in the rows of one frequency
        for row, each in self.budgets.items():
            self.offsets[row] = self.height
            self.height += len(each.lines) + 1
        self.points = max(ROWS // max(self.height, 1), 1)  # on one sheet

    def _first(self, row: int, point: int) -> int:
        return 2 + point % self.points * self.height + self.offsets[row]

    def rows(self) -> Iterator[Sequence[Cell]]:
        for point, frequency in enumerate(_frequencies(self.budget)):
            for row, each in self.budgets.items():
                yield from each.rows(
                    point, self._first(row, point), frequency=frequency, output=Cell(each.quantity)
                )
                yield ()

    def combined(self, row: int, method: str, point: int) -> str:
        """The formula that fetches u, where a budget gives it."""
        each = self.budgets.get(row)
        if each is None or method not in each.combined:
            return ""
        cell = each.cell("contribution", each.combined[method]).format(each.numbers(self._first(row, point)))
        return f"='{_sheet_name('Budget', point // self.points)}'!{cell}"


def _results(evaluation: Evaluation, pages: _BudgetPages) -> Iterator[Sequence[Cell]]:
    budget = evaluation.budget
    owners = [output for output in budget.outputs for _ in output.nodes]
    lines = [
        (row, method, _result(evaluation, method, row, owners[row].unit))
        for row in range(len(owners))
        for method in evaluation.methods
    ]
    done, place = count(), list(_RESULTS).index("u")
    for point, frequency in enumerate(_frequencies(budget)):
        for row, method, line in lines:
            (cells,) = line.rows(point, 2 + next(done) % ROWS, frequency=frequency)
            if cells[place].value == cells[place].value:
                cells[place] = cells[place]._replace(formula=pages.combined(row, method, point))
            yield cells


def _result(evaluation: Evaluation, method: str, row: int, unit: str) -> Ledger:
    summary, line = evaluation.methods[method].summary, Ledger(_RESULTS)
    y, u, k, expanded = (line.cell(name, 0) for name in ("estimate", "u", "k", "U"))
    spread, live = np.fmin(summary.u[row], summary.U[row]), method != "mcm"
    line.add(
        output=evaluation.budget.quantities[row],
        method=method,
        estimate=beside(summary.estimate[row], spread),
        unit=unit,
        u=number(summary.u[row]),
        dof=Entry(summary.dof[row], "", "0.0"),
        k=Entry(summary.k[row], "", "0.000"),
        U=number(summary.U[row], f"{k}*{u}" * live),
        p=Entry(summary.p[row], "", "0.00%"),
        low=beside(summary.low[row], spread, f"{y}-{expanded}" * live),
        high=beside(summary.high[row], spread, f"{y}+{expanded}" * live),
    )
    return line


def _frequencies(budget: Budget) -> list[Cell]:
    if budget.frequencies is None:
        return [Cell(None)]
    return [Cell(hz, "#,##0" if hz >= 1000 else "") for hz in budget.frequencies.tolist()]


def _continued(
    name: str, headers: Iterable[str], rows: Iterator[Sequence[Any]], most: int, title: str, frozen: int = 0
) -> Iterator[Sheet]:
    """As many sheets as the rows need. Each must be read to its end before the next is asked for."""
    header = [Cell(text, style="header") for text in headers]
    for page, first in enumerate(rows):
        own = chain([header, first], islice(rows, most - 1))
        yield Sheet(_sheet_name(name, page), own, frozen=(1, frozen), widths=(16,), banner=title)


def _sheet_name(name: str, page: int) -> str:
    return f"{name} {page + 1}" if page else name


def _findings(findings: Findings) -> Iterator[list[Cell]]:
    if not findings.warnings:
        yield [Cell("There are no warnings.")]
    yield from ([Cell("Warning", style="bad"), Cell(text, style="wrap")] for text in findings.warnings)
    kinds = {"Accepted warning": findings.accepted, "Treatment": findings.treatment, "Note": findings.notes}
    yield from _labelled((kind, text) for kind, texts in kinds.items() for text in texts)


def _provenance(budget: Budget, provenance: dict[str, Any], pages: _BudgetPages) -> Iterator[list[Cell]]:
    yield [Cell(budget.title or budget.name, style="title")]
    facts = [("Budget", budget.name), ("Changed by", overview.changes(provenance))]
    facts += [overview.frequency_fact(budget), *contents.software_and_settings(provenance)]
    yield from _labelled([*facts, ("Shipped models", ", ".join(budget.models))])
    missing = "Only an LPU method with a result gives a budget, as in --method lpu2,mcm."
    sections = {
        "Equations": budget.equations.items(),
        "Outputs": [(output.name, output.description) for output in budget.outputs if output.description],
        "Files": [pair for file in budget.files for pair in (("File", file.path), ("SHA-256", file.sha256))],
        "How to read it": [("", text) for text in (_HOW_TO_READ if pages.budgets else [missing])],
    }
    for heading, pairs in sections.items():
        if pairs:
            yield from ([], [Cell(heading, style="strong")], *_labelled(pairs))


def _labelled(pairs: Iterable[tuple[str, str]]) -> Iterator[list[Cell]]:
    return ([Cell(label, style="muted"), Cell(text, style="wrap")] for label, text in pairs if text)
