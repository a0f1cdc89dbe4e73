"""The classic uncertainty budget of one output, and its largest contributor along a sweep."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.propagation.results import UNLISTED, Contribution, Evaluation
from rfunc.report import rounding
from rfunc.report.document import SPARE, Column, Grid, Heading, Paragraph, Part, Tone, filled
from rfunc.report.tables import ranking

NEGLIGIBLE = 0.0005  # a share that reads as 0.0 %
_INVISIBLE = 1e-6  # a share whose contribution is a thousandth of u
MOST_HIGHER = 20  # n inputs have up to n(n + 1)/2 second-order terms


def method_for(evaluation: Evaluation, output: Output) -> str | None:
    """The method whose budget is shown: the highest order among those with a result at most points."""
    rows = evaluation.budget.rows(output)
    answered = {
        method: int(np.isfinite(result.summary.u[rows]).sum())
        for method, result in evaluation.methods.items()
        if result.contributions.get(output.name)
    }
    return max((m for m in answered if answered[m]), key=lambda m: (answered[m], m), default=None)


def at_point(evaluation: Evaluation, output: Output, point: int, where: str = "") -> Iterator[Part]:
    method = method_for(evaluation, output)
    if method is None:
        if set(evaluation.methods) == {"mcm"}:
            yield Paragraph("Monte Carlo gives no contributions; --method lpu2,mcm shows them.", "muted")
        return
    result, digits = evaluation.methods[method], evaluation.settings.digits
    everything = _at_each(result.contributions[output.name], point)
    rows = _with_small_terms_together([everything[i] for i in ranking.ranked(everything, 1)[:, 0] if i >= 0])
    if not rows:
        return

    # Contributions share one place, a digit beyond the combined uncertainty's, so that they compare by eye.
    sizes = [abs(_one(row.contribution)) for row in rows]
    combined = float(np.max(result.summary.u[evaluation.budget.rows(output), point]))
    last = rounding.place(combined or max(sizes), digits + 1)
    shares = [_one(row.share) for row in rows]
    tones: list[Tone] = ["muted" if row.kind == "member" else "" for row in rows]

    def column(header: str, cells: list[str], align: Any = "right", optional: int = 0) -> Column:
        return Column(header, cells, align, optional=optional, tones=tones)

    yield Heading(f"Budget by {method}{where}", 3)
    yield from _subtotals(
        _at_each(subtotals(evaluation, method, output), point),
        combined_u(evaluation, method, output)[point],
        last,
    )
    yield filled(
        [
            column("Input", [("  " if row.kind == "member" else "") + row.name for row in rows], "text"),
            column("Estimate", [_estimate(row, digits) for row in rows], optional=1),
            column("u", [rounding.significant(_one(row.u), digits, compact=True) for row in rows]),
            column("Unit", [row.unit for row in rows], "text"),
            column("Dist.", [row.dist for row in rows], "text", optional=SPARE),
            column("dof", [rounding.dof(_one(row.dof)) for row in rows], optional=2),
            column(
                "Sensitivity", [rounding.significant(_one(row.sensitivity), 3, compact=True) for row in rows]
            ),
            column("Contribution", [rounding.fixed(_one(row.contribution), last) for row in rows]),
            _share_column(shares),
        ]
    )
    if notes := _notes(rows):
        yield Paragraph(" ".join(notes), "muted")


def combined_u(evaluation: Evaluation, method: str, output: Output) -> np.ndarray:
    """Of a complex output, the root mean square of re's and im's, as in its contributions."""
    return np.sqrt(np.mean(evaluation.methods[method].summary.u[evaluation.budget.rows(output)] ** 2, axis=0))


def subtotals(evaluation: Evaluation, method: str, output: Output) -> list[Contribution]:
    rows = evaluation.methods[method].contributions[output.name]
    return ranking.subtotals(rows, combined_u(evaluation, method, output))


def _subtotals(rows: list[Contribution], u: float, last: int | None) -> Iterator[Part]:
    if not rows or not u > 0:
        return
    share = {row.name: _one(row.share) for row in rows}
    # The largest first, each with those that it uses beneath it.
    names = sorted(share, key=lambda name: [(-share[route], route) for route in ranking.routes(name)])
    shares = [share[name] for name in names]
    labels = ["  " * name.count("/") + name for name in names]
    if abs(rest := 1 - sum(share[name] for name in names if "/" not in name)) > _INVISIBLE:
        labels, shares = [*labels, "all other rows"], [*shares, rest]
    sizes = [rounding.fixed(math.copysign(abs(each) ** 0.5, each) * u, last) for each in shares]
    yield Grid([Column("Subtotal", labels, "text"), Column("Contribution", sizes), _share_column(shares)])


def _share_column(shares: list[float]) -> Column:
    return Column(
        "Share", list(map(rounding.share, shares)), bars=np.clip(np.nan_to_num(shares), 0, 1).tolist()
    )


def largest(evaluation: Evaluation, output: Output) -> list[Column]:
    """The column that names the largest contributor at each frequency, where a method gives one."""
    method = method_for(evaluation, output)
    if method is None:
        return []
    rows = evaluation.methods[method].contributions[output.name]
    rows = [*rows, *(row for row in subtotals(evaluation, method, output) if "/" not in row.name)]
    shares = ranking.shares(rows, evaluation.budget.points)
    # An instrument's forty small rows count as one, unless one of them is most of the variance by itself.
    dominant = np.array([row.kind != "subtotal" for row in rows])[:, None] & (shares > 0.5)
    chosen = np.where(dominant.any(axis=0), shares * dominant, shares)
    best = zip(chosen.argmax(axis=0).tolist(), chosen.max(axis=0).tolist(), strict=True)
    cells = [f"{100 * share:3.0f} % {rows[index].name}" if share > 0 else "" for index, share in best]
    return [Column("Largest share", cells, "text")]


def _at_each(rows: list[Contribution], point: int) -> list[Contribution]:
    def varying(row: Contribution) -> dict[str, Any]:
        cells = vars(row).items()
        return {name: a[..., [point]] for name, a in cells if isinstance(a, np.ndarray) and a.shape[-1] > 1}

    return [replace(row, **varying(row)) for row in rows]


def _one(values: np.ndarray | None) -> Any:
    return math.nan if values is None else values.item()


def _estimate(row: Contribution, digits: int) -> str:
    return rounding.estimate(_one(row.estimate), rounding.place(_one(row.u), digits))


def _with_small_terms_together(rows: list[Contribution]) -> list[Contribution]:
    """Every input keeps its row. The higher-order terms that matter least share one, at the end."""
    higher = sorted((row for row in rows if row.kind == "higher"), key=lambda row: -abs(_one(row.share)))
    named = [row for row in higher if abs(_one(row.share)) >= NEGLIGIBLE and row.name != UNLISTED]
    kept = {row.name for row in named[:MOST_HIGHER]}
    small = [row for row in higher if row.name not in kept]
    shown = [row for row in rows if row.kind != "higher" or row.name in kept]
    share = sum(_one(row.share) for row in small)
    if abs(share) > _INVISIBLE:
        variance = sum(row.contribution * np.abs(row.contribution) for row in small)
        shown.append(
            Contribution(UNLISTED, "higher", np.sign(variance) * np.abs(variance) ** 0.5, np.array([share]))
        )
    return shown


def _notes(rows: list[Contribution]) -> list[str]:
    notes = []
    if any(np.iscomplexobj(row.estimate) for row in rows if row.estimate is not None):
        notes.append("A complex input has the rms u of re and im, and its sensitivity's magnitude.")
    if any(row.kind == "group" for row in rows):
        notes.append("Inputs observed together (a+b) count with their net contribution.")
    if any(row.kind == "higher" for row in rows):
        notes.append(
            "A product a*b is a higher-order term"
            + (f"; {UNLISTED} sums the smallest." if rows[-1].name == UNLISTED else ".")
        )
    return notes
