"""One data file under the keys of a `files:` entry, without a budget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rfunc.errors import STDIN, RfuncError
from rfunc.loading.checks.data_files import source_notices
from rfunc.loading.data.entries import read_source
from rfunc.loading.data.file_cache import FileCache
from rfunc.loading.data.formulas.series import Series
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.data.points import within
from rfunc.loading.data.sources import Source
from rfunc.loading.data.sweep import resolve_sweep
from rfunc.loading.text.item import Item
from rfunc.model import formula
from rfunc.notices import TREATMENT, Notice
from rfunc.readers import Column, DataFile
from rfunc.units import nearest_points


@dataclass(frozen=True)
class Seen:
    source: Source
    sweep: np.ndarray | None
    rows: DataFile  # one for each repeat, as a budget would get them
    notices: list[Notice]


def read_alone(path: str, entry: Mapping[str, object], points: Sequence[str]) -> Seen:
    """`entry` holds texts, lists and mappings of them, and nothing for a key that is not given."""
    name, cache = STDIN if path == "-" else path, FileCache()
    fields = {key: _item(x, name, "--" + key.replace("_", "-")) for key, x in entry.items() if x}
    item = Item(None, name, None)
    with item.blame():
        source, grids = read_source("", item, fields, [cache.content(path)], cache, {})
        if points and not grids:
            raise RfuncError("--frequency: the file has no frequencies", "Name them with --frequency-column.")
        listed = [point for text in points for point in text.split(",")]
        sweep = resolve_sweep(_item(listed, name, "--frequency"), grids, []) if points else source.grid
    numbers = Numbers(sweep, {"file": source}, frozenset(), [])
    rows = source.tables[0].data
    if source.repeats or source.group_by or points:
        rows = _as_repeats(source, numbers)
    if source.interpolate and source.grid is not None and sweep is not None:
        text = f"Values between the file's frequencies are interpolated (`interpolate: {source.interpolate}`)"
        between = sweep[~nearest_points(source.grid, sweep)[1]]
        source.notices.append(Notice(TREATMENT, text, frequencies=between if len(between) else None))
    warnings = [notice for notice in numbers.notices if notice.kind != TREATMENT]
    return Seen(source, sweep, rows, [*source_notices(source), *warnings])


def _item(value: object, file: str, flag: str) -> Item:
    if isinstance(value, dict):
        return Item({key: _item(each, file, flag) for key, each in value.items()}, file, None, flag)
    if isinstance(value, list | tuple):
        return Item([_item(each, file, flag) for each in value], file, None, flag)
    return Item(str(value), file, None, flag)


def _as_repeats(source: Source, numbers: Numbers) -> DataFile:
    """Samples are averaged and values interpolated. A label is that of a repeat's first row."""
    data, sweep = source.tables[0].data, numbers.sweep
    found: dict[str, Series] = {}
    for column in data.columns:
        if not column.is_text and not (column.damage if source.options.skip_empty else column.problem):
            item = Item(None, data.name, None, f"columns.{column.name}")
            series = numbers.evaluate(formula.Column("file", column.name), item, repeats=True)
            found[column.name] = series
    source.used.clear()
    if not found:
        return data
    fullest = max(found.values(), key=lambda series: series.counts.sum())
    counts = np.max([series.counts for series in found.values()], axis=0)
    point, repeat = np.repeat(np.arange(len(counts)), counts), within(counts)
    origins = fullest.origins[0].rows if fullest.origins else source.layout([], sweep, False).rows
    rows = data.select(origins[np.minimum(repeat, len(origins) - 1), point])

    def column_of(column: Column) -> Column:
        if (series := found.get(column.name)) is None:
            return column
        values = series.values[np.minimum(repeat, len(series.values) - 1), point]
        return replace(column, numbers=np.where(repeat < series.counts[point], values, np.nan), faults=())

    frequency = None if sweep is None else sweep[point]
    return replace(rows, frequency=frequency, columns=list(map(column_of, rows.columns)))
