"""The results of a real output, with the methods side by side."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.propagation.results import Evaluation, MethodResult, Summary
from rfunc.report import rounding
from rfunc.report.document import SPARE, Column, Grid, Heading, Paragraph, Part, Tone
from rfunc.report.sections import agreement, budget_table
from rfunc.report.sections.overview import frequency_column
from rfunc.words import listed

NO_RESULT = "no result"


def side_by_side(methods: dict[str, dict[str, str]], strong: tuple[str, ...]) -> Grid:
    """A column for each method, and a row for each label that any of them fills."""
    every = dict.fromkeys(label for cells in methods.values() for label in cells)
    labels = [label for label in every if any(cells.get(label) for cells in methods.values())]
    tones: list[Tone] = ["strong" if label in strong else "" for label in labels]
    columns = [
        Column(method, [cells.get(label) or "-" for label in labels], tones=tones)
        for method, cells in methods.items()
    ]
    return Grid([Column("", labels, "text", tones=tones), *columns])


def one_point(evaluation: Evaluation, output: Output) -> Iterator[Part]:
    row, digits = evaluation.budget.rows(output).start, evaluation.settings.digits
    results = _results(evaluation, row)
    (fallback,) = shared_places(evaluation, row)
    methods = {}
    for method, summary in _summaries(evaluation, row).items():
        result = evaluation.methods[method]
        value = {name: float(array[0]) for name, array in vars(summary).items()}
        last = rounding.place(spread(result)[row, 0].item(), digits)
        last = fallback if last is None else last
        unstable = result.unstable is not None and result.unstable[row, 0] and value["u"] > 0
        asymmetric = _is_asymmetric(results[method][0])
        ends = [rounding.fixed(value[end], last) for end in ("low", "high")]
        methods[method] = {
            "Estimate": rounding.fixed(value["estimate"], last),
            "Standard uncertainty u": "unstable: " * bool(unstable)
            + rounding.significant(value["u"], digits),
            "  its part below, s_left": rounding.fixed(value["s_left"], last) if asymmetric else "",
            "  its part above, s_right": rounding.fixed(value["s_right"], last) if asymmetric else "",
            "Degrees of freedom": rounding.dof(value["dof"]),
            "Coverage factor k": rounding.factor(value["k"]),
            "Expanded uncertainty U": rounding.significant(value["U"], digits),
            "Coverage probability p": rounding.probability(value["p"]),
            "Interval, lower end": ends[0],
            "Interval, upper end": ends[1],
            "Trials not finite": rounding.count(value["not_finite"]) if value["not_finite"] > 0 else "",
            "Result": results[method][0],
        }
    yield Heading("Results", 3)
    yield side_by_side(methods, strong=("Result",))
    yield Paragraph(" ".join(_statement(evaluation, row, results)), "muted")


def sweep(evaluation: Evaluation, output: Output) -> Iterator[Part]:
    row, digits = evaluation.budget.rows(output).start, evaluation.settings.digits
    results = _results(evaluation, row)
    columns = [frequency_column(evaluation.budget)]
    leading = budget_table.method_for(evaluation, output) or list(evaluation.methods)[-1]
    for method, summary in _summaries(evaluation, row).items():
        # Where room is short, one method keeps its u and k.
        spare = 0 if method == leading else SPARE - 1
        marks, tones = agreement.marks(evaluation, method, output)
        marked = [text + mark for text, mark in zip(results[method], marks, strict=True)]
        columns.append(Column("estimate ± U", marked, "point", method, tones=tones))
        details: list[tuple[str, np.ndarray, Callable[[float], str], int]] = [
            ("u", summary.u, lambda u: rounding.significant(u, digits), 2 + spare),
            ("dof", summary.dof, rounding.dof, SPARE + 2),
            ("k", summary.k, rounding.factor, 1 + spare),
        ]
        for header, values, text, optional in details:
            if not np.isnan(values).all():
                cells = list(map(text, values.tolist()))
                columns.append(Column(header, cells, "point" if header == "u" else "right", method, optional))
    yield Grid([*columns, *budget_table.largest(evaluation, output)], f"Results for {output.name}")
    notes = [*_statement(evaluation, row, results), *agreement.legend(evaluation, output)]
    yield Paragraph(" ".join(notes), "muted")


def spread(result: MethodResult) -> np.ndarray:
    """What to round by: u, or half of U where u is absent or a few trials have inflated it."""
    u = result.summary.u
    usable = ~np.isnan(u) if result.unstable is None else ~np.isnan(u) & ~result.unstable
    return np.where(usable, u, result.summary.U / 2)


def shared_places(evaluation: Evaluation, row: int) -> list[int | None]:
    """At each point, where to round an estimate that has no uncertainty by its own method."""
    spreads = [each[row] for x in evaluation.methods.values() for each in (spread(x), x.summary.U / 2)]
    return [rounding.place(u, evaluation.settings.digits) for u in np.fmax.reduce(spreads).tolist()]


def _results(evaluation: Evaluation, row: int) -> dict[str, list[str]]:
    digits, fallbacks = evaluation.settings.digits, shared_places(evaluation, row)

    def text(y: float, low: float, high: float, expanded: float, fallback: int | None) -> str:
        if expanded > 0 and not low <= y <= high:
            return " to ".join(rounding.fixed(end, rounding.place(expanded, digits)) for end in (low, high))
        return (
            NO_RESULT if expanded != expanded else rounding.result(y, low, high, expanded, digits, fallback)
        )

    def texts(summary: Summary) -> list[str]:
        arrays = (array.tolist() for array in (summary.estimate, summary.low, summary.high, summary.U))
        return list(map(text, *arrays, fallbacks))

    return {method: texts(summary) for method, summary in _summaries(evaluation, row).items()}


def _summaries(evaluation: Evaluation, row: int) -> dict[str, Summary]:
    """One quantity's, by method."""
    return {
        method: Summary(*(array[row] for array in vars(result.summary).values()))
        for method, result in evaluation.methods.items()
    }


def _is_asymmetric(result: str) -> bool:
    return result != NO_RESULT and "±" not in result


def _statement(evaluation: Evaluation, row: int, results: dict[str, list[str]]) -> Iterator[str]:
    """The coverage statement: what the numbers after the estimate mean."""
    settings = evaluation.settings
    summaries = {method: result.summary for method, result in evaluation.methods.items()}
    if lpu := [m for m, summary in summaries.items() if m != "mcm" and np.isfinite(summary.U[row]).any()]:
        k = rounding.span(np.array([summaries[method].k[row] for method in lpu]), rounding.factor)
        p = rounding.span(np.array([summaries[method].p[row] for method in lpu]), rounding.probability)
        if settings.k is None:
            basis = f"k = {k} from the effective degrees of freedom, for a coverage probability of {p}"
        else:
            basis = f"the fixed k = {settings.k:g}, which gives a coverage probability of {p}"
        yield f"By {listed(lpu)}, U = k u with {basis}."
    if (mcm := summaries.get("mcm")) is None:
        return
    p = rounding.probability(settings.probability)
    kind = "shortest" if settings.interval == "shortest" else "probabilistically symmetric"
    yield f"By mcm, U is half the length of the {kind} {p} interval."
    if any(" +" in text for text in results["mcm"]):
        yield "An asymmetric result y +a -b means the interval from y - b to y + a."
    if (mcm.estimate[row] < mcm.low[row]).any() or (mcm.estimate[row] > mcm.high[row]).any():
        yield "Where its mean lies outside the interval, the result is the interval alone."
    if (np.isnan(mcm.u[row]) & np.isfinite(mcm.estimate[row])).any():
        yield "Its estimate is the median where no variance exists."
