"""Differences between results, and the history of a check standard."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import cycle

import numpy as np

from rfunc.laboratory.comparison import Difference
from rfunc.report.plots import canvas
from rfunc.report.plots.canvas import COLORS, DASHES, LIMIT_COLOR, Plot
from rfunc.units import frequency_text, nearest_points

_WITH_BARS = 60  # points; more get a band


def differences(compared: Sequence[Difference]) -> Iterator[Plot]:
    output = compared[0].a.budget.outputs[0]
    figure, (axes,) = canvas.new(3.4)
    swept = [each.a.budget.frequencies for each in compared if each.a.budget.frequencies is not None]
    if swept:
        every = reduce(np.union1d, swept)
        positions = canvas.frequency_axis(axes, every)
    else:
        axes.set_xticks([])
    for place, (each, color, dashes) in enumerate(zip(compared, cycle(COLORS), cycle(DASHES), strict=False)):
        x = positions[np.searchsorted(every, swept[place])] if swept else np.array([place])
        y, name = each.En if output.is_complex else each.value, canvas.label(each.b.budget.name)
        if len(x) <= _WITH_BARS:
            axes.errorbar(
                x, y, np.nan_to_num(each.U), color=color, ls=dashes, marker="o", capsize=3, label=name
            )
        else:
            kept = canvas.thinned(y)
            axes.plot(x[kept], y[kept], color=color, ls=dashes, label=name)
            axes.fill_between(x[kept], (y - each.U)[kept], (y + each.U)[kept], color=color, alpha=0.15, lw=0)
    axes.axhline(float(output.is_complex), color=LIMIT_COLOR, linewidth=0.8)
    axes.set_ylabel("En" if output.is_complex else canvas.label("Difference", output.unit))
    canvas.legend(figure, [axes])
    if output.is_complex:
        yield figure, f"En of {output.name} against each of the others. Above the line is inconsistent."
    else:
        yield (
            figure,
            f"{output.name} less each of the others, with U. Where that misses zero, it is inconsistent.",
        )


def history(compared: Sequence[Difference]) -> Iterator[Plot]:
    """The others in the order given, and then the first: each less the first, at a few frequencies."""
    first = compared[0].a.budget
    (output,) = first.outputs
    figure, (axes,) = canvas.new(3.4)
    shown = np.unique(
        np.linspace(0, first.points - 1, min(first.points, len(COLORS) - 1)).round().astype(int)
    )
    for offset, (point, color, dashes) in enumerate(zip(shown, COLORS, DASHES, strict=False)):
        y, spread = np.full((2, len(compared) + 1), np.nan)
        y[-1] = spread[-1] = 0
        for place, each in enumerate(compared):
            index, found = 0, True
            if first.frequencies is not None and each.a.budget.frequencies is not None:
                (index,), (found,) = nearest_points(each.a.budget.frequencies, first.frequencies[[point]])
            if found:
                y[place] = abs(each.value[index]) if output.is_complex else -each.value[index]
                spread[place] = np.nan_to_num(each.U[index])
        label = "" if first.frequencies is None else frequency_text(first.frequencies[point])
        x = np.arange(len(y)) + 0.04 * (
            offset - (len(shown) - 1) / 2
        )  # so that the bars do not hide each other
        axes.errorbar(
            x, y, spread, color=color, ls=dashes, marker="o", capsize=2, elinewidth=0.8, label=label
        )
    paths = [*(each.b.budget.name for each in compared), first.name]
    names = list(map(os.path.basename, paths))
    labels = [canvas.label(name) for name in (names if len(set(names)) == len(names) else paths)]
    axes.set_xticks(range(len(labels)), labels, rotation=30 * (len(labels) > 5))
    axes.axhline(0, color="gray", linewidth=0.8)
    axes.set_ylabel(canvas.label("Distance" if output.is_complex else "Deviation", output.unit))
    canvas.legend(figure, [axes])
    bars = "" if output.is_complex else ", with the U of each difference"
    yield figure, f"The history of {output.name}: how far each result lies from that of {first.name}{bars}."
