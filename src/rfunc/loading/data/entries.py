"""An entry of `files:` that names data files."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from rfunc.errors import RfuncError
from rfunc.loading.data.file_cache import Content, FileCache
from rfunc.loading.data.points import Table
from rfunc.loading.data.sources import Source
from rfunc.loading.data.sweep import FileGrid
from rfunc.loading.text.item import Item
from rfunc.notices import Notice
from rfunc.readers import ReadOptions
from rfunc.units import same_sweep


def read_source(
    name: str, item: Item, fields: dict[str, Item], contents: Iterable[Content], cache: FileCache
) -> tuple[Source, list[FileGrid]]:
    """The entry's columns, and the frequencies that it offers to the sweep."""
    interpolate = "interpolate" in fields and bool(fields["interpolate"].choice(["linear"]))
    options = _read_options(fields)
    tables = [Table(cache.data(content, options), content.sha256) for content in contents]
    grids = [FileGrid(name, t.data.name, item, t.grid, interpolate) for t in tables if t.grid is not None]
    if interpolate and not all(same_sweep(grids[0].frequencies, grid.frequencies) for grid in grids):
        raise RfuncError("these repeats have different frequencies", "Interpolated repeats need one grid.")
    return Source(name, item, tables, options, interpolate), grids


def _read_options(fields: dict[str, Item]) -> ReadOptions:
    texts = {
        key: fields[key].text() for key in ("frequency", "unit", "after", "sheet", "options") if key in fields
    }
    return ReadOptions(**texts)


def check_frequency_columns(sources: Iterable[Source], sweep: np.ndarray | None) -> list[Notice]:
    """Rows would silently become repeats if their frequency column went unrecognised."""
    remedy = "Name the column with `frequency:` and `unit:`, or write `frequency: none` if there is none."
    notices = []
    for source in sources:
        for table in source.tables:
            if table.grid is None and str(source.options.frequency or "").lower() != "none":
                cause = f"{table.data.name} has no column whose header says frequency"
                if sweep is not None:
                    raise source.item.error(cause, remedy)
                notices.append(
                    Notice(
                        "no_frequency",
                        f"{cause}, so its rows count as repeats at one point",
                        remedy,
                        about=(source.name,),
                    )
                )
    return notices
