"""`outlier`: a reading, or a whole repeat, far from the others. Nothing is dropped."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rfunc.budget.scatter import Gross, gross_errors
from rfunc.budget.shapes import Pooled
from rfunc.loading.chain import BudgetFile
from rfunc.loading.checks.repeats.observed import Observed, Together
from rfunc.loading.data.formulas.series import Origin, Series
from rfunc.loading.data.labels import flow
from rfunc.notices import NOTE, Notice, notice_where
from rfunc.words import listed

# The chance of a false alarm in a whole budget. Only sweeps with few readings in all come near it.
_ALPHA, _ALPHA_UNDER_FIVE_POINTS = 0.02, 0.005
_PLAIN = 8  # standard deviations, beyond which it is hardly a tail of real scatter
# The shift of an output, over its u, below which an outlier is only a note.
_NEGLIGIBLE, _NEGLIGIBLE_IF_PLAIN, _NEGLIGIBLE_IF_UNSURE = 0.01, 1e-5, 0.1
_MOST_LINES = 5


def outlier_notices(terms: Sequence[Together]) -> Iterator[Notice]:
    tests = sum(len(term.members) + bool(term.combined) for term in terms)
    for term in terms:
        found = [notice for member in term.members for notice in _gravest(_alone(term, member, tests))]
        if term.combined and all(notice.kind == NOTE for notice in found):
            found = _gravest(_taken_together(term, *term.combined, tests)) or found
        yield from found


def _gravest(notices: Iterable[Notice]) -> list[Notice]:
    return sorted(notices, key=lambda notice: notice.kind == NOTE)[:1]


def _alone(term: Together, member: Observed, tests: int) -> Iterator[Notice]:
    # A sample may be at fault, or a whole group.
    for series in filter(None, [member.series.samples, member.series]):
        for gross in _test(series, member.file.sweep, tests):
            kind = "outlier" if _matters(term, member.effects(series), series, gross) else NOTE
            told = _told([member.name], [series], gross, kind)
            yield from member.notice(kind, *told, member.name, *member.entries)


def _taken_together(term: Together, series: Series, points: np.ndarray, tests: int) -> Iterator[Notice]:
    first, sweep = term.first, term.first.file.sweep
    for found in _test(series, None if sweep is None else sweep[points], tests):
        if not (found.is_sure or term.members[1:]):  # seen from one side, two repeats often coincide
            continue
        gross = found._replace(cells=np.zeros(first.series.present.shape, bool))
        gross.cells[:, points] = found.cells
        kind = "outlier" if _matters(term, term.effects, first.series, gross) else NOTE
        told = _told(term.names, [member.series for member in term.members], gross, kind)
        yield from first.notice(kind, *told, *term.names, *first.entries)


def reduced_notices(file: BudgetFile) -> Iterator[Notice]:
    """The repeats under mean(), whose scatter shows nowhere."""
    for item, series in file.numbers.reduced:
        found = _test(series, file.sweep, 2 * len(file.numbers.reduced)) if (series.counts > 1).all() else []
        for gross in [gross for gross in found if gross.is_sure][:1]:
            holds, text, remedy = _told([item.owner], [series], gross, "outlier")
            yield from notice_where("outlier", holds, file.sweep, text, remedy, item.owner)


def _test(series: Series, sweep: np.ndarray | None, tests: int) -> list[Gross]:
    size = len(series.counts)
    alpha = (_ALPHA if size >= 5 else _ALPHA_UNDER_FIVE_POINTS) / tests
    return gross_errors(series, series.resolution, np.zeros(1) if sweep is None else sweep[:size], alpha)


def _matters(term: Together, effects: np.ndarray, series: Series, gross: Gross) -> bool:
    """Not where it hardly moves an output, or cancels in its group as a step of the source does."""
    if isinstance(term.first.error.shape, Pooled) and gross.ratio < _PLAIN:  # the budget expects long tails
        return False
    if not effects.any():  # first order cannot tell
        return True
    least = _NEGLIGIBLE_IF_PLAIN if gross.ratio > _PLAIN else _NEGLIGIBLE
    least = least if gross.is_sure else _NEGLIGIBLE_IF_UNSURE
    moves = np.abs(effects) > least * (series.counts - 1) * term.first.u[:, None]
    if effects.shape == term.effects.shape:
        moves &= np.abs(term.effects) > 0.2 * np.abs(effects)
    return bool((moves & gross.cells).any())


def _told(names: list[str], each: list[Series], gross: Gross, kind: str) -> tuple[np.ndarray, str, str]:
    """Where it holds, what is wrong, and the remedy."""
    origins = list({origin.source: origin for series in each for origin in series.origins}.values())
    rows, points = np.nonzero(gross.cells)
    places = listed([_place(origin, gross) for origin in origins] or [_entry(each[0], gross)])
    subject = f"{listed(names)}{', taken together,' if names[1:] else ''} {'have' if names[1:] else 'has'}"
    what = "a whole repeat" if gross.is_run else "readings" if len(rows) > 1 else "a reading"
    size = f"{'up to ' if len(rows) > 1 else ''}{float(f'{gross.ratio:.2g}'):g} standard deviations"
    text = f"{subject} {what} {size} from the others: {places}"
    if len(each) == len(rows) == 1 and np.isrealobj(values := each[0].values[:, points[0]]):
        others = np.delete(values[: each[0].counts[points[0]]], rows[0])
        text += f" gives {values[rows[0]]:.6g} against their {others.mean():.6g}"
    holds = np.asarray(gross.cells.any(axis=0))
    if kind == NOTE:
        return holds, text, "It is taken as part of the scatter."
    if not origins:
        return holds, text, "It was kept. If it is a fault, correct it or take it out."
    ways = listed([_exclusion(origin, each[0], gross) for origin in origins])
    return holds, text, f"Nothing was dropped. If it is a fault, give {ways}."


def _entry(series: Series, gross: Gross) -> str:
    """The first at fault in a list."""
    (row, *_), (point, *_) = np.nonzero(gross.cells)
    index = row if series.slots is None else series.slots[row, point]
    origins = series.entries[index].origins[:1] if series.entries else ()
    places = (f" ({x.column.name} in {x.source.place(x.rows[0, point])})" for x in origins)
    return f"reading {index + 1}{''.join(places)}"


def _faulty_rows(origin: Origin, gross: Gross) -> np.ndarray:
    return np.unique(np.broadcast_to(origin.rows, gross.cells.shape)[gross.cells])


def _place(origin: Origin, gross: Gross) -> str:
    lines: dict[str, list[int]] = {}
    rows = _faulty_rows(origin, gross)
    for table, line in map(origin.source.locate, rows[:_MOST_LINES]):
        lines.setdefault(table.data.name, []).append(line)
    text = "; ".join(
        f"{name}, line {', line '.join(map(str, sorted(found)))}" for name, found in lines.items()
    )
    return text + (f" and {len(rows) - _MOST_LINES} more" if len(rows) > _MOST_LINES else "")


def _exclusion(origin: Origin, series: Series, gross: Gross) -> str:
    """An `exclude` that leaves it out."""
    source, rows = origin.source, _faulty_rows(origin, gross)
    names = [key for key in source.labels if _is_one_repeat(origin, key, rows)]
    whole = {key: source.label(key, rows[0]) for key in source.group_by or names[:1]}
    if gross.is_run or (series.samples and source.group_by):
        (row, *_), (point, *_) = np.nonzero(gross.cells)
        repeat = row if series.slots is None or whole else series.slots[row, point]
        ways = [flow(whole or {"repeat": str(repeat + 1)})]
    else:
        lines: dict[str, list[str]] = {}
        for row in rows[:_MOST_LINES]:
            lines.setdefault(source.label("file", row), []).append(source.label("line", row))
        files = len(source.tables) > 1
        ways = [flow({"file": file, "line": x} if files else {"line": x}) for file, x in lines.items()]
    ways = [flow(condition.wanted) for condition in source.excluded] + ways
    text = f"'{source.name}' `exclude: {ways[0] if len(ways) == 1 else '[' + ', '.join(ways) + ']'}`"
    if whole and flow(whole) not in ways:
        text += f", or {flow(whole)} for the whole repeat"
    return text + ", and revise its `repeats`" * bool(source.repeats)


def _is_one_repeat(origin: Origin, key: str, rows: np.ndarray) -> bool:
    """Whether these rows share a label that marks one repeat throughout the sweep."""
    codes = origin.source.labels[key]
    marked = codes[origin.rows] == codes[rows[0]]
    marked[1:] &= origin.rows[1:] != origin.rows[0]
    counts = marked.sum(axis=0)
    return bool((codes[rows] == codes[rows[0]]).all() and counts.max() == 1 and counts.mean() > 0.75)
