"""Curves: results and contributions against frequency, and observed against stated coverage."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rfunc.budget.resolved import Output
from rfunc.propagation.results import Coverage, Evaluation
from rfunc.report import rounding
from rfunc.report.plots import canvas
from rfunc.report.plots.canvas import COLORS, DASHES, LIMIT_COLOR, METHOD_STYLES, Plot
from rfunc.report.sections import budget_table
from rfunc.report.tables import ranking

_MARKED = 60  # up to this many points, each has its dot


def results(evaluation: Evaluation, output: Output) -> Iterator[Plot]:
    budget = evaluation.budget
    for row, name in enumerate(output.quantities, budget.rows(output).start):
        summaries = {method: result.summary for method, result in evaluation.methods.items()}
        # The band is that of the method with the fewest approximations; `mcm` sorts last.
        method = max(summaries, key=lambda m: (np.isfinite(summaries[m].U[row]).sum(), m))
        best = summaries[method]
        if not np.isfinite(best.estimate[row]).any():
            continue
        figure, (above, below) = canvas.new(4.3, rows=2, sharex=True, height_ratios=[2, 1])
        x = canvas.frequency_axis(below, budget.frequencies)
        low, high = best.low[row], best.high[row]
        kept = canvas.thinned(low, high)
        band = f"{rounding.span(best.p[row], rounding.probability)} interval by {method}"
        above.fill_between(x[kept], low[kept], high[kept], color=COLORS[0], alpha=0.2, lw=0, label=band)
        _curve(above, x, best.estimate[row], color="#16365c", marker=_dot(x), label="estimate")
        for limit in () if output.limits is None else output.limits:
            if np.isfinite(limit).any():
                shown = np.broadcast_to(np.where(np.isfinite(limit), limit, np.nan), x.shape)
                _curve(above, x, shown, color=LIMIT_COLOR, label="limit")
        for each in sorted(summaries, reverse=True):  # dashed lines over the solid one
            _curve(below, x, summaries[each].U[row], label=f"U by {each}", **METHOD_STYLES[each])
        above.set_ylabel(canvas.label(name, output.unit))
        below.set_ylabel(canvas.label("U", output.unit))
        _from_zero(below)
        figure.align_ylabels()
        canvas.legend(figure, [above, below])
        yield figure, f"{name} with its coverage interval, and the expanded uncertainty U by each method."


def contributions(evaluation: Evaluation, output: Output) -> Iterator[Plot]:
    budget, method = evaluation.budget, budget_table.method_for(evaluation, output)
    if method is None:
        return
    subtotals = budget_table.subtotals(evaluation, method, output)
    rows = [*evaluation.methods[method].contributions[output.name], *subtotals]
    shares = np.abs(ranking.shares(rows, budget.points))
    weight = shares.max(axis=1) + shares.mean(axis=1)  # a term may matter at a few frequencies only
    largest = [index for index in np.argsort(-weight, kind="stable")[: len(COLORS)] if weight[index] > 0]

    figure, (axes,) = canvas.new(3.2)
    x = canvas.frequency_axis(axes, budget.frequencies)
    combined = budget_table.combined_u(evaluation, method, output)
    _curve(axes, x, combined, color="black", linewidth=2, label="combined u")
    for index, color, dashes in zip(largest, COLORS, DASHES, strict=False):
        size = np.broadcast_to(np.abs(rows[index].contribution), x.shape)
        name = canvas.label(rows[index].name) + " (subtotal)" * (rows[index].kind == "subtotal")
        _curve(axes, x, size, color=color, linestyle=dashes, label=name)
    axes.set_ylabel(canvas.label("Contribution", output.unit))
    _from_zero(axes)
    canvas.legend(figure, [axes])
    yield figure, f"The largest contributions to the standard uncertainty of {output.name}, by {method}."


def coverage(simulation: Coverage, output: Output) -> Iterator[Plot]:
    budget, stated = simulation.budget, 100 * simulation.settings.probability
    row, levels = [each.name for each in budget.outputs].index(output.name), 100 * simulation.levels
    figure, (left, right) = canvas.new(3.4, columns=2)
    left.plot(levels, levels, color="gray", linewidth=0.8, label="as stated")
    left.set(xlabel="Stated coverage / %", ylabel="Observed coverage / %")
    right.axhline(stated, color="gray", linewidth=0.8)
    right.set_ylabel(f"Observed at a stated {stated:.4g} %")
    x = canvas.frequency_axis(right, budget.frequencies) if budget.points > 1 else None
    for place, (method, result) in enumerate(simulation.methods.items()):
        style = METHOD_STYLES[method]
        left.plot(levels, 100 * result.curve[row].mean(axis=-1), marker="o", label=method, **style)
        observed, spread = 100 * result.coverage[row], 200 * result.u_coverage[row]
        if x is None:
            right.errorbar([place], observed, spread, marker="o", capsize=4, color=style["color"])
        elif len(x) <= _MARKED:
            right.errorbar(x, observed, spread, marker="o", capsize=2, elinewidth=0.8, **style)
        else:
            _curve(right, x, observed, **style)
    if x is None:
        right.set_xticks(range(len(simulation.methods)), list(simulation.methods))
        right.set_xlim(-0.6, len(simulation.methods) - 0.4)
    canvas.legend(figure, [left])
    averaged = "" if x is None else " (left: the mean over the sweep)"
    bars = " Bars are two standard uncertainties." if budget.points <= _MARKED else ""
    yield figure, f"Observed against stated coverage{averaged}. Below the grey line is too narrow.{bars}"


def _curve(axes: Axes, x: np.ndarray, y: np.ndarray, **style: Any) -> None:
    kept = canvas.thinned(y)
    style.setdefault("linewidth", 1 if len(x) > 200 else None)
    axes.plot(x[kept], y[kept], **style)


def _from_zero(axes: Axes) -> None:
    top = axes.dataLim.ymax
    axes.set_ylim(0, 1.1 * top if 0 < top < np.inf else 1)


def _dot(x: np.ndarray) -> str:
    return "o" if len(x) <= _MARKED else ""
