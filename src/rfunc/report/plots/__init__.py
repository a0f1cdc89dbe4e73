"""The plots of the HTML report. Only this package imports matplotlib."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from rfunc.budget.resolved import Output
from rfunc.propagation.results import Coverage, Evaluation
from rfunc.report.plots import canvas, distributions, sweeps

# Each yields figures with their captions, or nothing where the results hold nothing to draw.
_PLOTS: dict[str, Callable[[Any, Output], Iterator[canvas.Plot]]] = {
    "sweep": sweeps.results,
    "contributions": sweeps.contributions,
    "density": distributions.density,
    "regions": distributions.regions,
    "coverage": sweeps.coverage,
}


def draw(kind: str, outcome: Evaluation | Coverage, output: Output) -> list[tuple[str, str]]:
    """SVG documents, each with its caption."""
    with canvas.house_style():
        return [(canvas.svg(figure), caption) for figure, caption in _PLOTS[kind](outcome, output)]
