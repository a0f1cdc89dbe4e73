"""A document as one self-contained HTML page that prints well."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from rfunc.report.base import Report
from rfunc.report.characters import printable
from rfunc.report.document import Figure, Grid, Heading, Paragraph, Part
from rfunc.report.formats import fitting

_WIDTH = 126  # the characters of a table that fit across a printed page
_LONG = 60  # a sweep with more lines goes to the end, so that it does not bury the plots and verdicts
_UNFOLDED = 24  # text up to this length stays on one line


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
    yield (
        environment.get_template("report.html").render(title=printable(report.title), blocks=blocks).encode()
    )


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
    from rfunc.report import plots

    if figure.instead:
        yield {"tag": "p", "text": figure.instead, "tone": "muted"}
        return
    for svg, caption in plots.draw(figure):
        # As an image, a plot shares no identifiers or styles with the page, and can run no script.
        yield {"tag": "figure", "svg": b64encode(svg.encode()).decode(), "text": printable(caption)}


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
    for row, text in enumerate(column.cells):
        if column.align == "point":  # spaces as wide as a digit keep the decimal points in line
            text = re.sub(r" (?=[ *?]*$)", "\u2007", text.lstrip())
        style = f"{kind} {column.tones[row] if column.tones else ''}".strip()
        yield text, style, None if column.bars is None else round(100 * column.bars[row])
