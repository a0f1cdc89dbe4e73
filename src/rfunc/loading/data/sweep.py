"""The sweep: the frequencies that a budget and its files agree on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfunc import limits
from rfunc.budget.settings import whole_number
from rfunc.errors import nearest
from rfunc.loading.data.interpolation import covers
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.names import spelled
from rfunc.notices import NOTE, Notice
from rfunc.units import frequency_text, grid_text, nearest_points, parse_frequency, same_sweep


@dataclass(frozen=True)
class FileGrid:
    entry: str
    path: str
    item: Item
    frequencies: np.ndarray
    interpolate: bool = False

    def __str__(self) -> str:
        return f"'{self.entry}' ({self.path})"

    def covers(self, sweep: np.ndarray) -> np.ndarray:
        grid = self.frequencies
        return covers(grid, sweep) if self.interpolate else nearest_points(grid, sweep)[1]


def frequency_of(item: Item) -> float:
    with item.blame():
        return parse_frequency(item.text("a frequency"))


def _some(frequencies: np.ndarray) -> str:
    more = f" and {len(frequencies) - 4} more" if len(frequencies) > 4 else ""
    return ", ".join(map(frequency_text, frequencies[:4])) + more


def resolve_sweep(item: Item | None, grids: Sequence[FileGrid], notices: list[Notice]) -> np.ndarray | None:
    if item is None:
        if not grids:
            return None
        sweep = _shared(grids)
    elif isinstance(item.value, str) and item.value.strip().lower() == "common":
        sweep = _common(item, grids, notices)
    else:
        sweep = _stated(item, grids)
    if len(sweep) > limits.POINTS:
        raise (item or grids[0].item).error(
            f"the sweep has {len(sweep)} points, and the limit is {limits.POINTS}", "Use fewer frequencies."
        )
    for grid in grids:
        _check_covers(grid, sweep)
    return sweep


def _check_covers(grid: FileGrid, sweep: np.ndarray) -> None:
    missing = sweep[~grid.covers(sweep)]
    if not len(missing):
        return
    remedy = "Nothing is extrapolated: leave these frequencies out, or use `frequencies: common`."
    if grid.frequencies[0] < missing[0] and missing[-1] < grid.frequencies[-1]:
        remedy = "Leave them out, use `frequencies: common`, or allow `interpolate: linear` for this file."
    raise grid.item.error(f"{grid.path} lacks {_some(missing)}; it has {grid_text(grid.frequencies)}", remedy)


def _shared(grids: Sequence[FileGrid]) -> np.ndarray:
    first, *others = [grid for grid in grids if not grid.interpolate] or grids
    for other in others:
        if not same_sweep(first.frequencies, other.frequencies):
            lines = [f"the frequencies of {other} differ from those of {first}"]
            for a, b in ((first, other), (other, first)):
                extra = a.frequencies[~nearest_points(b.frequencies, a.frequencies)[1]]
                only = f"; only it has {_some(extra)}" if len(extra) else ""
                lines.append(f"  {a.path} has {grid_text(a.frequencies)}{only}")
            raise other.item.error(
                "\n".join(lines),
                f"Choose the points with `frequencies: common`, `frequencies: {{file: {first.entry}}}` or a "
                "list, or allow `interpolate: linear` for a file.",
            )
    return first.frequencies


def _common(item: Item, grids: Sequence[FileGrid], notices: list[Notice]) -> np.ndarray:
    if not grids:
        raise item.error("no file has frequencies", "List the frequencies, or remove the key.")
    fixed = [grid for grid in grids if not grid.interpolate] or grids
    sweep = min((grid.frequencies for grid in fixed), key=len)
    for grid in grids:
        sweep = sweep[grid.covers(sweep)]
    if not len(sweep):
        listed = "; ".join(f"{grid.path} has {grid_text(grid.frequencies)}" for grid in grids[:10])
        remedy = "Check the files' units, or allow `interpolate: linear` for a file."
        raise item.error(f"the files have no frequency in common: {listed}", remedy)
    losses = dict.fromkeys(
        f"'{grid.entry}' loses {len(grid.frequencies) - len(sweep)} of {len(grid.frequencies)}"
        for grid in fixed
        if len(grid.frequencies) > len(sweep)
    )
    if losses:
        notices.append(
            Notice(NOTE, f"the common frequencies are {grid_text(sweep)}: {', '.join(losses)} points")
        )
    return sweep


def _stated(item: Item, grids: Sequence[FileGrid]) -> np.ndarray:
    if not item.is_mapping:
        sweep = np.sort([frequency_of(entry) for entry in item.one_or_more()])
        if not len(sweep):
            raise item.error(
                "the list is empty", "List frequencies such as [50 MHz, 1 GHz], or remove the key."
            )
        if len(twice := sweep[1:][np.diff(sweep) == 0]):
            raise item.error(f"{frequency_text(twice[0])} is listed twice", "List each frequency once.")
        return sweep
    fields = item.fields(schema.GRID)
    if set(fields) == {"file"}:
        name = fields["file"].text()
        for grid in grids:
            if spelled(grid.entry) == spelled(name):
                return grid.frequencies
        remedy = nearest(name, dict.fromkeys(grid.entry for grid in grids), "Files with frequencies")
        raise fields["file"].error(f"there is no file '{name}' with frequencies", remedy)
    if set(fields) != {"start", "stop", "points"}:
        raise item.error("the keys do not make a grid", "Give {start, stop, points}, or {file: NAME}.")
    start, stop = frequency_of(fields["start"]), frequency_of(fields["stop"])
    with fields["points"].blame():
        points = whole_number("the number of points", fields["points"].text(), 1, limits.POINTS)
    if stop < start or (points == 1) != (stop == start):
        raise item.error("start, stop and points do not fit", "Put stop above start, with 2 points or more.")
    return np.linspace(start, stop, points)
