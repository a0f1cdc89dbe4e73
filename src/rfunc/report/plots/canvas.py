"""What all plots share: their style, safe labels, and a small SVG."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rfunc.methods import METHODS
from rfunc.report.characters import printable
from rfunc.report.sections.overview import frequency_unit
from rfunc.units import FREQUENCY_UNITS, frequency_text

Plot = tuple[Figure, str]

# Told apart by the colour-blind, and by their dashes in black and white.
COLORS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)))
METHOD_STYLES: dict[str, dict[str, Any]] = {
    name: {"color": COLORS[method.order], "linestyle": DASHES[method.order]}
    for name, method in METHODS.items()
}
LIMIT_COLOR = "#b3261e"

_WIDTH = 9.0  # inches
_LEGEND_WIDTH = 125  # characters
_DECADES = 100  # the ratio of frequencies from which their axis is logarithmic
_MOST_POINTS = 800  # about one to a pixel
_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # a `$` in a name or a unit is a dollar sign
    "svg.fonttype": "none",
    "svg.hashsalt": "rfunc",  # the same result gives the same bytes
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,  # `+9.99e-1` in a corner is easily overlooked
    "axes.formatter.limits": (-7, 9),
    "grid.color": "#e3e7ec",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 3.5,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Whatever the user's matplotlibrc says, and without changing it."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(), np.errstate(all="ignore"):
        # Such as a glyph that matplotlib's font lacks: the browser draws the text, with its own fonts.
        warnings.simplefilter("ignore", UserWarning)
        yield


def new(height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def label(name: str, unit: str = "") -> str:
    """Users' text, short enough to leave room for the plot."""
    name, unit = (text if len(text) <= 36 else f"{text[:17]}…{text[-18:]}" for text in (name, unit))
    # The space keeps a legend from hiding a name that starts with an underscore.
    return re.sub("^_", " _", printable(f"{name} / {unit}" if unit else name))


def frequency_axis(axes: Axes, frequencies: np.ndarray | None) -> np.ndarray:
    """Label the x axis, and give the frequencies in its unit."""
    assert frequencies is not None
    unit = frequency_unit(frequencies)
    x = frequencies / FREQUENCY_UNITS[unit]
    # An evenly spaced sweep fills a linear axis, however low it starts.
    steps = np.diff(x)
    even = len(steps) > 2 and steps.min() > steps.max() / 3
    if x[0] > 0 and x[-1] >= _DECADES * x[0] and not even:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(lambda value, _: frequency_text(value * FREQUENCY_UNITS[unit]))
        axes.xaxis.set_minor_formatter("")
        axes.set_xlabel("Frequency")
    else:
        axes.set_xlabel(f"Frequency / {unit}")
    return x


def legend(figure: Figure, axes: Sequence[Axes]) -> None:
    """One legend above the figure, where it hides nothing."""
    entries: dict[str, Any] = {}
    for each in axes:
        handles, labels = each.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        widths = [len(name) + 9 for name in entries]  # in characters, with the line's sample
        columns = len(entries) if sum(widths) <= _LEGEND_WIDTH else max(1, _LEGEND_WIDTH // max(widths))
        figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)


def thinned(*curves: np.ndarray) -> np.ndarray:
    """The points to draw of a long sweep: in each stretch, every curve's highest and lowest, and a gap."""
    points = len(curves[0])
    if points <= _MOST_POINTS:
        return np.arange(points)
    kept = {0, points - 1}
    for stretch in np.array_split(np.arange(points), _MOST_POINTS // 2):
        for curve in curves:
            values = curve[stretch]
            gaps = np.isnan(values)
            extremes = np.where(gaps, np.inf, values).argmin(), np.where(gaps, -np.inf, values).argmax()
            kept.update(stretch[[*extremes, *np.flatnonzero(gaps)[:1]]].tolist())
    return np.array(sorted(kept))


def svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    drawing = text.getvalue()
    drawing = drawing[drawing.index("<svg") :]
    drawing = re.sub(r' d="[^"]*"', lambda path: _shortened(path[0]), drawing)
    drawing = re.sub(
        r"'DejaVu Sans'[^;\"]*?sans-serif|'DejaVu Sans'", "'Segoe UI', Arial, sans-serif", drawing
    )
    return re.sub(r">\n\s*<", "><", drawing)


def _shortened(path: str) -> str:
    """A tenth of a point is finer than any screen or printer shows."""
    return " ".join(re.sub(r"-?\d+\.\d+", lambda number: f"{float(number[0]):.1f}", path).split(" \n"))
