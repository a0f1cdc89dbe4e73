"""The plots of the HTML report. Only this package imports matplotlib."""

from __future__ import annotations

from pkgutil import resolve_name

from rfunc.report.document import Figure
from rfunc.report.plots import canvas


def draw(figure: Figure) -> list[tuple[str, str]]:
    """SVG documents, each with its caption; none where the results hold nothing to draw."""
    with canvas.house_style():
        plots = resolve_name(f"{__name__}.{figure.plot}")(*figure.arguments)
        return [(canvas.svg(plot), caption) for plot, caption in plots]
