"""An entry of `files:` that names data files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from rfunc import limits
from rfunc.budget.settings import whole_number
from rfunc.errors import RfuncError
from rfunc.loading.data.file_cache import Content, FileCache
from rfunc.loading.data.labels import Condition, Label, labels, ranks
from rfunc.loading.data.points import Table
from rfunc.loading.data.sources import Source, placed
from rfunc.loading.data.sweep import FileGrid
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.notices import Notice
from rfunc.readers import ReadOptions
from rfunc.units import nearest_points, same_sweep


def read_source(
    name: str,
    item: Item,
    fields: dict[str, Item],
    contents: Iterable[Content],
    cache: FileCache,
    groups: dict[Label, None],
) -> tuple[Source, list[FileGrid]]:
    """The entry's columns, and the frequencies that it offers to the sweep. `groups` gathers labels."""
    options = _read_options(fields)
    tables = [Table(cache.data(content, options), content.sha256, content.raw) for content in contents]
    source = Source(name, item, tables, options, _choice(fields, "interpolate"))
    if "where" in fields:
        with placed(fields["where"]):
            _keep(source, Condition.read(fields["where"]))
    if "group_by" in fields:
        source.group_by = [entry.text("a column").strip() for entry in fields["group_by"].one_or_more()]
    source.recorded = _numbered(source.tables)
    offered = [(table.data.name, table.grid) for table in source.tables]
    if "exclude" in fields and fields["exclude"].value != []:
        with placed(fields["exclude"]):
            source.excluded = list(map(Condition.read, fields["exclude"].one_or_more()))
            offered = _exclude(source)
    if source.group_by:
        with placed(fields["group_by"]):
            _group(source, groups)
    if "repeats" in fields:
        with fields["repeats"].blame():
            source.repeats = whole_number("the number of repeats", fields["repeats"].text(), 1, limits.VALUES)
        source.state(f"each frequency has {source.repeats} repeats, as `repeats` demands")
    if options.skip_empty:
        source.state("an empty cell counts as no reading (`empty: skip`)")

    grids = [FileGrid(name, path, item, x, bool(source.interpolate)) for path, x in offered if x is not None]
    if source.interpolate and not all(same_sweep(grids[0].frequencies, x.frequencies) for x in grids):
        raise RfuncError("these repeats have different frequencies", "Interpolated repeats need one grid.")
    source.grid = grids[0].frequencies if grids else None
    return source, grids


def _choice(fields: dict[str, Item], key: str) -> str:
    return fields[key].choice(schema.FILE[key]["enum"]) if key in fields else ""


def _read_options(fields: dict[str, Item]) -> ReadOptions:
    frequency, unit, after, sheet, options = (
        fields[key].text() if key in fields else None
        for key in ("frequency", "unit", "after", "sheet", "options")
    )
    selective = not fields.keys().isdisjoint(["where", "exclude", "group_by"])
    skip_empty = bool(_choice(fields, "empty"))
    return ReadOptions(frequency, unit, after, sheet, options, selective=selective, skip_empty=skip_empty)


def _rows(tables: Iterable[Table]) -> int:
    return sum(len(table.data.lines) for table in tables)


def _keep(source: Source, where: Condition) -> None:
    whole, files = source.tables, source.files
    kept = [where.matches(table) for table in whole]
    if not any(rows.any() for rows in kept):
        raise where.item.error(
            f"{files} has no row where {where}", f"The values present: {where.present(whole)}."
        )
    for table, rows in zip(whole, kept, strict=True):
        for key, label, lines in where.strays(table, int(rows.sum())):
            text = (
                f"{table.data.name}, line {lines.min()}: {key} is {f'{label[:40]!r}' if label else 'empty'}"
            )
            text += f", so `where` leaves the row out{f', and {len(lines) - 1} more' * (len(lines) > 1)}"
            remedy = "If it is meant, fill in the label, or add this one to a list under `where`."
            source.notices.append(Notice("unread_rows", text, remedy, about=(source.name,)))
    source.tables = [
        Table(table.data.select(rows), table.sha256, table.raw)
        for table, rows in zip(whole, kept, strict=True)
        if rows.any()
    ]
    source.state(f"only the {_rows(source.tables)} of {_rows(whole)} rows of {files} where {where} are used")


def _exclude(source: Source) -> list[tuple[str, np.ndarray | None]]:
    """Each file's frequencies. One that lacks an excluded row still has those that another file keeps."""
    whole, files, conditions = source.tables, source.files, source.excluded
    kept = [(table, ~np.any([each.matches(table) for each in conditions], axis=0)) for table in whole]
    source.tables = [table.select(rows) for table, rows in kept if rows.any()]
    if not source.tables:
        raise RfuncError(f"this leaves no row of {files}", "Exclude fewer.")
    count = _rows(whole) - _rows(source.tables)
    text = (
        f"{count} of {_rows(whole)} readings are left out: those where {', or '.join(map(str, conditions))}"
    )
    present = "; ".join(each.present(whole) for each in conditions) if not count else ""
    source.state(f"{text} (`exclude`)" + (present and f". The values present: {present}"))
    grids = [table.grid for table in source.tables if table.grid is not None]
    left = np.unique(np.concatenate(grids)) if grids else np.zeros(1)
    return [
        (table.data.name, None if table.grid is None else table.grid[nearest_points(left, table.grid)[1]])
        for table, rows in kept
        if rows.any()
    ]


def _numbered(tables: list[Table]) -> list[Table]:
    """The repeats of a glob are numbered on from file to file."""
    grid = tables[0].grid
    before = np.zeros(len(tables[0].counts), int)
    for table in tables:
        points = [0] if grid is None or table.grid is None else nearest_points(grid, table.grid)[0]
        table.repeats += before[points][table.points if grid is not None else 0]
        before += table.rows(grid)[1]
    return tables


def _group(source: Source, seen: dict[Label, None]) -> None:
    for key in source.group_by:
        values = [label for table in source.tables for label in labels(table, key)]
        if "" in values:
            raise RfuncError(
                f"{source.place(values.index(''))}: {key} is empty",
                "Every row needs the label of its repeat: fill it in, or `exclude` the row.",
            )
    # Ranked among all that was recorded, so that an excluded group leaves its gap.
    codes = [
        ranks([label for table in [*source.recorded, *source.tables] for label in labels(table, key)], seen)
        for key in source.group_by
    ]
    source.groups = np.unique(codes, axis=1, return_inverse=True)[1].ravel()[_rows(source.recorded) :]
    keys = " and ".join(source.group_by)
    source.state(f"rows with the same frequency and {keys} are averaged into one repeat (`group_by`)")


def check_frequency_columns(sources: Iterable[Source], sweep: np.ndarray | None) -> Iterator[Notice]:
    """Rows would silently become repeats if their frequency column went unrecognised."""
    remedy = "Name the column with `frequency:` and `unit:`, or write `frequency: none` if there is none."
    for source in sources:
        for table in source.tables:
            is_result = table.data.stated_covariance and len(table.data.lines) == 1
            if table.grid is None and not is_result and str(source.options.frequency or "").lower() != "none":
                cause = f"{table.data.name} has no column whose header says frequency"
                if sweep is not None:
                    raise source.item.error(cause, remedy)
                if len(table.data.lines) > 1 and sum(not x.is_text for x in table.data.columns) > 1:
                    text = f"{cause}, so its rows count as repeats at one point"
                    yield Notice("no_frequency", text, remedy, about=(source.name,))
