"""What the report of an evaluation or a coverage simulation holds, and in which order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.notices import Findings
from rfunc.propagation.results import Coverage, Evaluation
from rfunc.report.document import Heading, Paragraph, Part, facts
from rfunc.report.sections import (
    agreement,
    budget_table,
    complex_results,
    inputs_as_read,
    notice_list,
    observed_coverage,
    real_results,
    verdicts,
)
from rfunc.report.sections.overview import correlations, figure, output_heading, overview
from rfunc.units import frequency_text


def contents(
    outcome: Evaluation | Coverage, provenance: dict[str, Any], findings: Findings, warnings: bool
) -> Iterator[Part]:
    """The terminal report. Where the warnings are given elsewhere, it still says that there are some."""
    yield from overview(outcome, provenance, "" if warnings else notice_list.count(findings))
    yield from notice_list.on_record(findings)
    yield from _results(outcome, full=False)
    if warnings:
        yield from notice_list.warnings_and_notes(findings)


def full_contents(
    outcome: Evaluation | Coverage, provenance: dict[str, Any], findings: Findings
) -> Iterator[Part]:
    """With all that an assessor needs to retrace the result."""
    yield from overview(outcome, provenance)
    yield from notice_list.warnings_and_notes(findings)
    yield from notice_list.on_record(findings)
    yield from _results(outcome, full=True)
    yield from inputs_as_read.model(outcome.budget)
    yield from inputs_as_read.inputs(outcome.budget, outcome.settings.digits)
    yield Heading("Provenance")
    yield facts(software_and_settings(provenance))
    yield inputs_as_read.files(outcome.budget)


def software_and_settings(provenance: dict[str, Any]) -> list[tuple[str, str]]:
    given = provenance["settings"].items()
    settings = "; ".join(f"{name} {_setting(value)}" for name, value in given if value is not None)
    return [("Software", f"rfunc {provenance['rfunc']}, NumPy {provenance['numpy']}"), ("Settings", settings)]


def _setting(value: Any) -> str:
    return ", ".join(value) if isinstance(value, list) else str(value)


def _results(outcome: Evaluation | Coverage, full: bool) -> Iterator[Part]:
    if isinstance(outcome, Coverage):
        yield from observed_coverage.report(outcome)
        return
    # In a terminal, what stays in view after a long sweep is its end.
    first = not full and outcome.budget.points > 1
    if first:
        yield from correlations(outcome)
    for output in outcome.budget.outputs:
        yield output_heading(output)
        if outcome.budget.points == 1:
            yield from _one_point(outcome, output)
        else:
            yield from _sweep(outcome, output, full)
    if not first:
        yield from correlations(outcome)


def _one_point(evaluation: Evaluation, output: Output) -> Iterator[Part]:
    yield from budget_table.at_point(evaluation, output, 0)
    yield from (complex_results if output.is_complex else real_results).one_point(evaluation, output)
    yield from agreement.validation(evaluation, output)
    yield from figure(f"distributions:{'regions' if output.is_complex else 'density'}", evaluation, output)
    yield from verdicts.conformity(evaluation, output)


def _sweep(evaluation: Evaluation, output: Output, full: bool) -> Iterator[Part]:
    yield from figure("sweeps:results", evaluation, output)
    yield from (complex_results if output.is_complex else real_results).sweep(evaluation, output)
    yield from agreement.validation(evaluation, output)
    yield from figure(f"distributions:{'regions' if output.is_complex else 'density'}", evaluation, output)
    yield from verdicts.conformity(evaluation, output)

    method, frequencies = budget_table.method_for(evaluation, output), evaluation.budget.frequencies
    if method is None or frequencies is None:
        return
    u = evaluation.methods[method].summary.u[evaluation.budget.rows(output)]
    worst = int(np.argmax(np.nan_to_num(u).max(axis=0)))
    where = frequency_text(frequencies[worst])
    if full:
        yield Heading("Contributions", 3)
        yield from figure("sweeps:contributions", evaluation, output)
        yield from budget_table.at_point(evaluation, output, worst, f" at {where}, where u is largest")
    elif u[:, worst].max() > 0:
        option = f"--frequency {where.replace(' ', '')}"
        yield Paragraph(f"u is largest at {where}; {option} shows the budget there.", "muted")
