"""A certificate's results, as it states them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from rfunc.budget.resolved import Output
from rfunc.laboratory.certification import Certified, numbers
from rfunc.report.plots import canvas
from rfunc.report.plots.canvas import COLORS, LIMIT_COLOR, Plot

_MOST_BARS = 60
_INK = "#16365c"


def results(certified: Certified, output: Output) -> Iterator[Plot]:
    budget = certified.budget
    parts = [
        [numbers(certified.entries[name], field) for field in ("estimate", "low", "high")]
        for name in output.quantities
    ]
    if np.isnan(parts).all():
        return
    limits = [] if output.limits is None else [np.where(np.isinf(x), np.nan, x) for x in output.limits]
    figure, panels = canvas.new(1.0 if budget.points == 1 else 2.9, columns=len(parts))
    for axes, name, (y, low, high) in zip(panels, output.quantities, parts, strict=True):
        if budget.points == 1:
            _one_point(axes, y, low, high, limits)
            axes.set_xlabel(canvas.label(name, output.unit))
        else:
            _sweep(axes, canvas.frequency_axis(axes, budget.frequencies), y, low, high, limits)
            axes.set_ylabel(canvas.label(name, output.unit))
    dashed = "" if output.limits is None else " The limits are dashed."
    yield figure, f"{output.name} with its coverage interval.{dashed}"


def _one_point(
    axes: Axes, y: np.ndarray, low: np.ndarray, high: np.ndarray, limits: list[np.ndarray]
) -> None:
    axes.plot([low, high], [0, 0], "|-", color=COLORS[0], markersize=10)
    axes.plot(y, [0], "o", color=_INK, markersize=5)
    for limit in limits:
        axes.plot([limit, limit], [-1, 1], "--", color=LIMIT_COLOR)
    axes.set(yticks=[], ylim=(-1, 1))
    axes.spines["left"].set_visible(False)


def _sweep(
    axes: Axes, x: np.ndarray, y: np.ndarray, low: np.ndarray, high: np.ndarray, limits: list[np.ndarray]
) -> None:
    if len(x) <= _MOST_BARS:  # no line: nothing is certified between the points
        axes.vlines(x, low, high, color=COLORS[0], linewidth=1)
        axes.plot(x, low, "_", x, high, "_", color=COLORS[0], markersize=5)
        axes.plot(x, y, "o", color=_INK)
    else:
        kept = canvas.thinned(low, high, y)
        axes.fill_between(x[kept], low[kept], high[kept], color=COLORS[0], alpha=0.2, lw=0)
        axes.plot(x[kept], y[kept], color=_INK, linewidth=1)
    for limit in (np.broadcast_to(limit, x.shape) for limit in limits):
        kept = canvas.thinned(limit)
        axes.plot(x[kept], limit[kept], "--", color=LIMIT_COLOR, linewidth=1)
