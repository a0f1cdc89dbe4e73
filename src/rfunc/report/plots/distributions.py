"""Shapes at one frequency: the density of a real output, and the regions of a complex one."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from rfunc.budget.resolved import Output
from rfunc.propagation.results import Evaluation, Region
from rfunc.report.plots import canvas
from rfunc.report.plots.canvas import COLORS, LIMIT_COLOR, METHOD_STYLES, Plot
from rfunc.units import frequency_text

_DOTS = 800  # trials drawn in the complex plane
_OTHER_SHAPES = {"circle": "-", "rectangle": "--", "sector": ":"}


def density(evaluation: Evaluation, output: Output) -> Iterator[Plot]:
    row, points = evaluation.budget.rows(output).start, evaluation.budget.plotted_points
    spreads = np.array([result.summary.U[row, points] for result in evaluation.methods.values()])
    estimates = np.array([result.summary.estimate[row, points] for result in evaluation.methods.values()])
    points = [
        p for p, wide in zip(points, (spreads > 1e-13 * np.abs(estimates)).any(axis=0), strict=True) if wide
    ]
    if not points:
        return
    figure, axes = canvas.new(3.0, rows=2, columns=len(points), sharex="col", height_ratios=[3.2, 1])
    for point, above, below in zip(points, axes, axes[len(points) :], strict=False):
        _densities(above, evaluation, row, point)
        _intervals(below, evaluation, row, point)
        left, right = above.get_xlim()
        for limit in (
            () if output.limits is None else output.limits[:, min(point, output.limits.shape[1] - 1)]
        ):
            if left < limit < right:
                above.axvline(limit, color=LIMIT_COLOR, label="limit")
        _title(above, evaluation, point)
        below.set_xlabel(canvas.label(output.name, output.unit))
        below.locator_params(axis="x", nbins=8 if len(points) == 1 else 3)
    axes[0].set_ylabel("Probability density")
    canvas.legend(figure, axes)
    yield figure, f"The distribution of {output.name} by each method, with the coverage intervals beneath."


def _densities(axes: Axes, evaluation: Evaluation, row: int, point: int) -> None:
    for method, result in evaluation.methods.items():
        summary, style = result.summary, METHOD_STYLES[method]
        y, u, dof = (array[row, point] for array in (summary.estimate, summary.u, summary.dof))
        if histogram := result.densities.get(point):
            edges, heights = histogram.edges[row], histogram.density[row]
            if np.isfinite(edges).all() and np.isfinite(heights).all():
                axes.stairs(heights, edges, fill=True, color=COLORS[0], alpha=0.3, lw=0, label="mcm")
        elif method != "mcm" and u > 0:
            reach = min(max(4, 1.3 * summary.k[row, point]), 20)
            t = np.linspace(-reach, reach, 161)
            axes.plot(y + u * t, _student(t, dof) / u, label=method, **style)
        elif method != "mcm" and u == 0:
            axes.axvline(y, label=f"{method} (u = 0)", **style)
    axes.set_yticks([])
    axes.set_ylim(bottom=0)
    axes.tick_params(bottom=False)


def _student(t: np.ndarray, dof: float) -> np.ndarray:
    """The density of Student's t, which is what an LPU interval assumes."""
    if not dof < 1e6:
        return np.exp(-t * t / 2) / math.sqrt(2 * math.pi)
    peak = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(dof * math.pi)
    return peak * (1 + t * t / dof) ** (-(dof + 1) / 2)


def _intervals(axes: Axes, evaluation: Evaluation, row: int, point: int) -> None:
    for place, (method, result) in enumerate(evaluation.methods.items()):
        summary, color = result.summary, METHOD_STYLES[method]["color"]
        ends = [summary.low[row, point], summary.high[row, point]]
        axes.plot(ends, [place, place], color=color, marker="|", markersize=7)
        axes.plot(summary.estimate[row, point], place, color=color, marker="o")
    axes.set_yticks(range(len(evaluation.methods)), list(evaluation.methods))
    axes.set_ylim(len(evaluation.methods) - 0.4, -0.6)
    axes.grid(axis="y", visible=False)


def regions(evaluation: Evaluation, output: Output) -> Iterator[Plot]:
    rows, points = evaluation.budget.rows(output), evaluation.budget.plotted_points
    drawn = {
        method: shapes
        for method, result in evaluation.methods.items()
        if (shapes := result.regions.get(output.name)) and np.nansum(shapes["ellipse"].a[points]) > 0
    }
    if not drawn:
        return
    best = max(drawn)  # `mcm` sorts last
    figure, axes = canvas.new(4.2 if len(points) == 1 else 3.5, columns=len(points))
    for point, panel in zip(points, axes, strict=True):
        for method in sorted(drawn, reverse=True):  # dashed lines over the solid one
            result = evaluation.methods[method]
            centre = complex(*result.summary.estimate[rows, point])
            if histogram := result.densities.get(point):
                re, im = histogram.sample[rows, :_DOTS]
                # One trial from a heavy tail would shrink the regions to a dot.
                near = np.hypot(re - centre.real, im - centre.imag) <= 2 * drawn[method]["ellipse"].a[point]
                panel.plot(
                    re[near], im[near], ".", markersize=3, alpha=0.4, mew=0, color=COLORS[0], label="trials"
                )
            for shape, region in drawn[method].items():
                z = _outline(shape, region, point, centre)
                if shape == "ellipse":
                    panel.plot(z.real, z.imag, label=f"ellipse, {method}", zorder=3, **METHOD_STYLES[method])
                elif method == best:
                    style = _OTHER_SHAPES[shape]
                    panel.plot(z.real, z.imag, style, color="#586374", lw=0.8, label=f"{shape}, {method}")
            panel.plot(centre.real, centre.imag, "+", markersize=7, color="black")
        panel.set_aspect("equal", adjustable="datalim")
        panel.locator_params(nbins=8 if len(points) == 1 else 4)
        panel.set_xlabel(canvas.label(f"{output.name}.re", output.unit))
        _title(panel, evaluation, point)
    axes[0].set_ylabel(canvas.label(f"{output.name}.im", output.unit))
    canvas.legend(figure, axes)
    yield figure, f"The coverage regions of {output.name} in the complex plane."


def _outline(shape: str, region: Region, point: int, centre: complex) -> np.ndarray:
    a, b, angle = region.a[point], region.b[point], np.radians(region.angle_deg[point])
    turn = np.linspace(0, 2 * np.pi, 91)
    if shape == "ellipse":
        return centre + (a * np.cos(turn) + 1j * b * np.sin(turn)) * np.exp(1j * np.nan_to_num(angle))
    if shape == "circle":
        return centre + a * np.exp(1j * turn)
    if shape == "rectangle":
        return centre + a * np.array([1, -1, -1, 1, 1]) + 1j * b * np.array([1, 1, -1, -1, 1])
    arc = np.exp(1j * (angle + np.radians(np.minimum(b, 180)) * np.linspace(-1, 1, 61)))
    inner, outer = np.maximum(abs(centre) - a, 0), abs(centre) + a
    return np.concatenate([outer * arc, inner * arc[::-1], outer * arc[:1]])


def _title(axes: Axes, evaluation: Evaluation, point: int) -> None:
    if evaluation.budget.frequencies is not None:
        axes.set_title(frequency_text(evaluation.budget.frequencies[point]))
