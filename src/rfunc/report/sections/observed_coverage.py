"""The report of a coverage simulation."""

from __future__ import annotations

from collections.abc import Iterator

from rfunc.propagation.results import Coverage, MethodCoverage
from rfunc.report import rounding
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, facts
from rfunc.report.sections.overview import figure, frequency_column, output_heading
from rfunc.report.sections.verdicts import TONES, merged, verdict_column, where

_MEANINGS = {
    "too narrow": "are too narrow{}: they hold the true value less often than stated",
    "conservative": "are conservative{}: they hold the true value more often than stated",
    "as stated": "cover as stated{}",
}


def report(coverage: Coverage) -> Iterator[Part]:
    budget, settings = coverage.budget, coverage.settings
    p = rounding.probability(settings.probability)
    dof = "the effective" if coverage.dof is None else rounding.dof(coverage.dof)
    experiments = (f"{rounding.count(each.experiments)} by {name}" for name, each in coverage.methods.items())
    yield Heading("Coverage simulation", 3)
    yield facts(
        [
            ("Stated coverage", p),
            (
                "Coverage factor",
                f"from {dof} degrees of freedom" if settings.k is None else f"{settings.k:g}",
            ),
            ("Correlation", "ignored in the evaluation" if coverage.ignore_correlation else ""),
            ("Experiments", f"{', '.join(experiments)}; seed {settings.seed}"),
        ]
    )
    for row, output in enumerate(budget.outputs):
        yield output_heading(output)
        yield _one_point(coverage, row) if budget.points == 1 else _sweep(coverage, row)
        regions = "ellipses" if output.is_complex else "intervals"
        yield from merged(
            (method, f": the {p} {regions} {meaning.format(where(holds, budget))}.", TONES[verdict])
            for method, result in coverage.methods.items()
            for verdict, meaning in _MEANINGS.items()
            if (holds := result.verdict[row] == verdict).any()
        )
        yield from figure("sweeps:coverage", coverage, output)
    yield Paragraph("Each observed coverage is given with its binomial standard uncertainty.", "muted")


def _one_point(coverage: Coverage, row: int) -> Grid:
    cells = [_cells(result, row, coverage.settings.digits) for result in coverage.methods.values()]
    observed, mean_u, verdicts = ([each[0] for each in column] for column in zip(*cells, strict=True))
    return Grid(
        [
            Column("Method", list(coverage.methods), "text"),
            Column("Observed coverage/%", observed, "point"),
            Column("Mean u", mean_u, "point"),
            verdict_column(verdicts),
        ]
    )


def _sweep(coverage: Coverage, row: int) -> Grid:
    columns = [frequency_column(coverage.budget)]
    for method, result in coverage.methods.items():
        observed, mean_u, verdicts = _cells(result, row, coverage.settings.digits)
        columns += [
            Column("coverage/%", observed, "point", method),
            Column("mean u", mean_u, "point", method, optional=1),
        ]
        columns.append(verdict_column(verdicts, method))
    return Grid(columns, f"Coverage of {coverage.budget.outputs[row].name}")


def _cells(result: MethodCoverage, row: int, digits: int) -> tuple[list[str], list[str], list[str]]:
    observed = []
    for percent, u in zip(100 * result.coverage[row], 100 * result.u_coverage[row], strict=True):
        last = min(rounding.place(u, 1) or -1, -1)
        observed.append(f"{rounding.fixed(percent, last)} ± {rounding.fixed(u, last)}" if u >= 0 else "-")
    # A mean of many is known better than one u, and the methods often differ only in its next digit.
    mean_u = [rounding.significant(u, digits + 1) or "-" for u in result.mean_u[row].tolist()]
    return observed, mean_u, [word or "none" for word in result.verdict[row].tolist()]
