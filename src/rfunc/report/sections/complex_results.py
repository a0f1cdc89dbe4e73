"""The results of a complex output: its parts, its magnitude and phase, and its coverage regions."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.propagation.regions import Scatter
from rfunc.propagation.results import Evaluation, Region
from rfunc.report import rounding
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, filled
from rfunc.report.sections import agreement, budget_table
from rfunc.report.sections.overview import frequency_column
from rfunc.report.sections.real_results import NO_RESULT, shared_places, side_by_side, spread

_LABELS = {
    "re": "Real part",
    "im": "Imaginary part",
    "u(re)": "Standard uncertainty u(re)",
    "u(im)": "Standard uncertainty u(im)",
    "r": "Correlation r(re, im)",
    "mag": "Magnitude",
    "deg": "Phase in degrees",
    "dof": "Degrees of freedom",
}


def one_point(evaluation: Evaluation, output: Output) -> Iterator[Part]:
    methods = {}
    for method in evaluation.methods:
        (cells,) = _cells(evaluation, output, method)
        methods[method] = {label: cells[name] for name, label in _LABELS.items()}
    yield Heading("Results", 3)
    yield side_by_side(methods, strong=(_LABELS["re"], _LABELS["im"]))

    digits = evaluation.settings.digits
    regions = [
        (method, shape, region)
        for method, result in evaluation.methods.items()
        for shape, region in result.regions.get(output.name, {}).items()
        if np.isfinite(region.a).all()
    ]
    if regions:
        yield Heading("Coverage regions, centred on the estimate", 3)
        yield Grid(
            [
                Column("Method", [method for method, _, _ in regions], "text"),
                Column("Shape", [shape for _, shape, _ in regions], "text"),
                Column("p", [rounding.probability(region.p.item()) for _, _, region in regions], "point"),
                Column("k", [rounding.factor(region.k.item()) or "-" for _, _, region in regions]),
                Column("Size", [_size(shape, region, digits) for _, shape, region in regions], "text"),
            ]
        )


def sweep(evaluation: Evaluation, output: Output) -> Iterator[Part]:
    columns = [frequency_column(evaluation.budget)]
    for method in evaluation.methods:
        rows = list(_cells(evaluation, output, method))
        marks, tones = agreement.marks(evaluation, method, output)
        factors = [cells["k"] + mark for cells, mark in zip(rows, marks, strict=True)]
        names = ("re", "im", "u(re)", "u(im)", "r", "mag", "deg", "semi-axes")
        parts = [Column(name, [cells[name] for cells in rows], "point", method) for name in names]
        columns += filled([*parts, Column("ellipse k", factors, "point", method, tones=tones)]).columns
        if method == budget_table.method_for(evaluation, output):
            columns += budget_table.largest(evaluation, output)
    yield Grid(columns, f"Results for {output.name}")

    ellipses = [result.regions.get(output.name, {}).get("ellipse") for result in evaluation.methods.values()]
    attained = np.concatenate([[np.nan], *(ellipse.p for ellipse in ellipses if ellipse)])
    notes = ["u(re) and u(im) are standard uncertainties, and r is their correlation."]
    if p := rounding.span(attained, rounding.probability):
        notes.append(f"The coverage region is an ellipse, for a probability of {p}.")
    yield Paragraph(" ".join([*notes, *agreement.legend(evaluation, output)]), "muted")


def _cells(evaluation: Evaluation, output: Output, method: str) -> Iterator[dict[str, str]]:
    """The rounded numbers at each point."""
    result, digits = evaluation.methods[method], evaluation.settings.digits
    rows, summary = evaluation.budget.rows(output), result.summary
    u = summary.u[rows]
    ellipse = result.regions.get(output.name, {}).get("ellipse")
    region = (ellipse.k, ellipse.dof, ellipse.a, ellipse.b) if ellipse else (np.nan,) * 4
    r = result.correlation[rows.start, rows.start + 1]
    (re, im), (s_re, s_im) = summary.estimate[rows], spread(result)[rows]
    with np.errstate(all="ignore"):
        polar = Scatter(re, im, s_re**2, np.nan_to_num(r) * s_re * s_im, s_im**2).scales("sector")
    numbers = np.column_stack(np.broadcast_arrays(re, im, *u, r, *region, *polar))
    fallbacks = zip(*(shared_places(evaluation, row) for row in range(rows.start, rows.stop)), strict=True)
    for values, spreads, shared in zip(
        numbers.tolist(), spread(result)[rows].T.tolist(), fallbacks, strict=True
    ):
        re, im, u_re, u_im, r, k, dof, a, b, radial, degrees = values
        own = [rounding.place(each, digits) for each in spreads]
        places = [fallback if last is None else last for last, fallback in zip(own, shared, strict=True)]
        magnitude, phase = _polar(complex(re, im), radial, degrees, digits, places)
        axes = [rounding.significant(axis, digits) for axis in (a, b)] if math.isnan(k) and a >= 0 else []
        yield {
            "re": rounding.fixed(re, places[0]) or NO_RESULT,
            "im": rounding.fixed(im, places[1]),
            "u(re)": rounding.significant(u_re, digits),
            "u(im)": rounding.significant(u_im, digits),
            "r": rounding.correlation(r),
            "mag": magnitude,
            "deg": phase,
            "semi-axes": ", ".join(axes),
            "k": rounding.factor(k),
            "dof": rounding.dof(dof),
        }


def _polar(
    z: complex, radial: float, degrees: float, digits: int, places: list[int | None]
) -> tuple[str, str]:
    """Magnitude and phase, rounded by the radial and the tangential uncertainty."""
    if not cmath.isfinite(z) or z == 0:
        return "0" if z == 0 else "", ""
    size, angle = cmath.polar(z)
    last = rounding.place(radial, digits)
    if last is None:
        last = min((place for place in places if place is not None), default=None)
    last_degree = rounding.place(degrees, digits)
    phase = rounding.fixed(math.degrees(angle), None if last_degree is None else min(last_degree, 0))
    return rounding.fixed(size, last), phase


def _size(shape: str, region: Region, digits: int) -> str:
    a, b = (rounding.significant(size.item(), digits) for size in (region.a, region.b))
    if shape == "ellipse":
        angle = rounding.fixed(region.angle_deg.item(), 0)
        return f"semi-axes {a} and {b}" + (f", the first at {angle}°" if angle and a != b else "")
    if shape == "circle":
        return f"radius {a}"
    if shape == "rectangle":
        return f"re ± {a}, im ± {b}"
    return f"magnitude ± {a}" + (f", phase ± {b}°" if b else "")
