"""`incomplete_pass`: a log whose last pass through the sweep stops midway."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from rfunc.loading.checks.repeats.observed import Together
from rfunc.loading.data.labels import flow
from rfunc.loading.data.points import Table
from rfunc.loading.data.sources import Source
from rfunc.notices import Notice
from rfunc.units import frequency_text

_REFERENCE = 100e6  # a log may well close with one more reading at a reference frequency up to this


def pass_notices(terms: Sequence[Together]) -> Iterator[Notice]:
    users: dict[tuple[Source, str], list[str]] = {}
    for member in (member for term in terms for member in term.members):
        counts = (member.series.samples or member.series).counts[member.needed]
        for origin in member.series.origins if len(set(counts.tolist())) > 1 else ():
            key = origin.source, origin.column.name
            users.setdefault(key, [member.file.prefix + origin.source.name]).append(member.name)
    for (source, column), about in users.items():
        # Rows that were excluded on purpose leave no pass incomplete.
        was_cut = {table.data.name for table in source.recorded if len(_last_pass(table, column))}
        for offset, table in zip(source.offsets, source.tables, strict=False):
            if table.data.name in was_cut and len(rows := _last_pass(table, column)):
                yield _notice(source, table, offset, rows, about)


def _last_pass(whole: Table, column: str) -> np.ndarray:
    """Its rows in the order of reading, if it is incomplete in this column."""
    filled = np.flatnonzero(~whole.find(column).empty)
    if not len(filled):
        return filled
    table = whole.select(filled)
    order = np.argsort(table.data.lines, kind="stable")
    points, none = table.points[order], order[:0]
    starts = np.flatnonzero((points == points[0]) & (np.diff(points, prepend=-1) != 0))
    if table.grid is None or len(starts) < 2 or table.counts.min() == table.counts.max():
        return none
    # Without its last rows all points have as many readings, whichever way the passes run.
    surplus = table.counts - table.counts.min()
    start = len(points) - surplus.sum()
    if not (np.bincount(points[start:], minlength=len(surplus)) == surplus).all():
        # Or it begins as the pass before it, and is shorter.
        start, before = starts[-1], points[starts[-2] : starts[-1]]
        last = points[start:]
        if not (len(set(last)) > 1 and len(last) < len(before) and (last == before[: len(last)]).all()):
            return none
    if (points[start:] == points[start]).all() and table.grid[points[start]] <= _REFERENCE:
        return none
    return filled[order[start:]]


def _notice(source: Source, table: Table, offset: int, rows: np.ndarray, about: list[str]) -> Notice:
    assert table.grid is not None
    first, last = table.data.lines[rows[[0, -1]]]
    text = (
        f"{table.data.name}, line {last}: the last pass through the sweep is incomplete. It begins in line "
        f"{first} and stops at {frequency_text(table.grid[table.points[rows[-1]]])}, so other frequencies "
        "have fewer readings"
    )
    own = offset + rows
    marks = (
        key
        for key, codes in source.labels.items()
        if set(np.flatnonzero(codes == codes[own[0]]).tolist()) == set(own.tolist())
    )
    key = next(marks, "repeat")
    repeats = list(dict.fromkeys(source.label(key, row) for row in own))
    remedy = (
        "If the file was still being written, evaluate it again. If the run was broken off, give "
        f"'{source.name}' `exclude: {flow({key: repeats})}`, or accept the unequal numbers."
    )
    return Notice("incomplete_pass", text, remedy, about=tuple(dict.fromkeys(about)))
