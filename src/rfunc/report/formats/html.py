"""A document as one self-contained HTML page that prints well."""

from __future__ import annotations

import os
import re
import sys
import threading
from base64 import b64encode
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from rfunc.report.base import Report, Stationery
from rfunc.report.characters import printable
from rfunc.report.document import Figure, Grid, Heading, Paragraph, Part
from rfunc.report.formats import fitting

_WIDTH = 126  # the characters of a table that fit across a printed page
_LONG = 60  # a sweep with more lines goes to the end, so that it does not bury the plots and verdicts
_UNFOLDED = 24  # text up to this length stays on one line
_MATPLOTLIB = threading.Lock()  # its styles and its text layout are shared by all threads


def write(report: Report, table: str) -> Iterator[bytes]:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "page"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )
    blocks = [block for part in _long_tables_last(report.full_parts()) for block in _blocks(part)]
    values: dict[str, Any] = {"title": printable(report.title), "blocks": blocks}
    if stationery := report.stationery():
        values |= {"draft": report.draft, **_stationery(stationery, printable(report.title))}
    yield environment.get_template("signed.html" if stationery else "report.html").render(values).encode()


def _stationery(stationery: Stationery, title: str) -> dict[str, Any]:
    logo = stationery.logo
    return {
        "letterhead": list(map(printable, stationery.letterhead)),
        "logo": logo and f"data:{logo.media_type};base64,{b64encode(logo.content).decode()}",
        "signature": [(caption, printable(text)) for caption, text in stationery.signature],
        # It stands in a style sheet, where HTML's escapes mean nothing and a quote would end it.
        "running_head": re.sub(r"[^\w .,:/-]", lambda sign: f"\\{ord(sign[0]):06x} ", title),
    }


def _is_long(grid: Grid) -> bool:
    return len(grid.columns[0].cells) > _LONG


def _long_tables_last(parts: Iterable[Part]) -> Iterator[Part]:
    appendix: list[Part] = []
    for part in parts:
        if isinstance(part, Grid) and part.caption and _is_long(part):
            appendix += [Heading(part.caption, 3), part]
            yield Paragraph(f"{part.caption}: the table of every frequency is at the end of this report.")
        else:
            yield part
    if appendix:
        yield from (Heading("Tables of every frequency"), *appendix)


def _blocks(part: Part) -> Iterator[dict[str, Any]]:
    """What the template draws for a part."""
    if isinstance(part, Heading):
        yield {"tag": f"h{part.level}", "text": printable(part.text), "tone": ""}
    elif isinstance(part, Paragraph):
        yield {"tag": "p", "text": printable(part.text), "tone": part.tone}
    elif isinstance(part, Grid):
        for panel in fitting.panels(part, _WIDTH):
            yield {"tag": "table", "long": _is_long(part), **_table(panel)}
    else:
        yield from _figures(part)


def _figures(figure: Figure) -> Iterator[dict[str, Any]]:
    if figure.instead:
        yield {"tag": "p", "text": figure.instead, "tone": "muted"}
        return
    with _MATPLOTLIB:
        _import_matplotlib()
        from rfunc.report import plots

        drawn = plots.draw(figure)
    for svg, caption in drawn:
        # As an image, a plot shares no identifiers or styles with the page, and can run no script.
        yield {"tag": "figure", "svg": b64encode(svg.encode()).decode(), "text": printable(caption)}


def _import_matplotlib() -> None:
    """Jupyter hands MPLBACKEND to programs that lack its backend, and the import fails. SVG needs none."""
    if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend  # for the caller's own plots


def _table(panel: list[fitting.Fitted]) -> dict[str, Any]:
    columns = [each.column for each in panel]
    groups = [(run[0].column.group, len(run)) for run in fitting.groups(panel)]
    return {
        "groups": groups if any(column.group for column in columns) else [],
        "headers": columns if any(column.header for column in columns) else [],
        "rows": zip(*map(_cells, panel), strict=True),
    }


def _cells(fitted: fitting.Fitted) -> Iterator[tuple[str, str, int | None]]:
    """The text of each cell, its CSS classes, and the length of its bar in percent."""
    column = fitted.column
    kind = "" if column.align != "text" else "text fold" if fitted.wanted > _UNFOLDED else "text"
    points = max((text.count(".") for text in column.cells), default=0)
    for row, text in enumerate(column.cells):
        if column.align == "point":  # spaces as wide as a digit keep the decimal points in line
            text = re.sub(r" (?=[ *?]*$| +[±+])", "\u2007", text.lstrip())
            text = text.replace("\u2007", "\u2008", points - text.count("."))  # as wide as a point
        style = f"{kind} {column.tones[row] if column.tones else ''}".strip()
        yield text, style, None if column.bars is None else round(100 * column.bars[row])
