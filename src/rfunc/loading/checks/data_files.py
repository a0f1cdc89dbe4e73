"""What is doubtful about a budget's data files as such: `unused_file`, `copied_file`, `placeholder`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rfunc.loading.chain import BudgetFile
from rfunc.loading.data.points import Table
from rfunc.loading.data.sources import Source
from rfunc.names import spelled
from rfunc.notices import Notice


def file_notices(file: BudgetFile) -> Iterator[Notice]:
    grid = file.fields.get("frequencies")
    named = grid.mapping().get("file") if grid and grid.is_mapping else None
    for key, source in file.sources.items():
        if source and (source.used or (named and spelled(named.text()) == key)):
            yield from source_notices(source)
        elif source:
            text, remedy = f"the file '{source.name}' is not used", "Remove it, or check the inputs."
            yield Notice("unused_file", text, remedy, about=(source.name,))


def source_notices(source: Source) -> Iterator[Notice]:
    yield from source.notices
    first_with: dict[str, Table] = {}
    for table in source.tables:
        name, about = table.data.name, (source.name,)
        yield from (replace(x, text=f"{name}: {x.text}", about=about) for x in table.data.notices)
        if (twin := first_with.setdefault(table.sha256, table)) is not table:
            text = f"{name} is a copy of {twin.data.name}, and counts as a further repeat"
            yield Notice(
                "copied_file", text, "Remove the copy: it makes the uncertainty too small.", None, about
            )
        for column in table.data.columns:
            if column.name in source.used and column.placeholder and not _is_ideal(table):
                text = f"{name}: {column.name} is a placeholder (all zero, or -200 dB), not a measurement"
                remedy = "Check that the instrument measured this parameter."
                yield Notice("placeholder", text, remedy, None, about)


def _is_ideal(table: Table) -> bool:
    """The definition of a perfect load or a matched line, whose zeros are meant."""
    parameters = {x.name: x for x in table.data.columns if np.iscomplexobj(x.numbers)}
    if len(parameters) == 1:
        return not any(column.numbers.any() for column in parameters.values())
    if set(parameters) != {"S11", "S21", "S12", "S22"} or parameters["S21"].placeholder:
        return False
    return bool((parameters["S21"].numbers == parameters["S12"].numbers).all())
