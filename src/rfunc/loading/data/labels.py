"""What tells a file's rows apart, for `where`, `exclude` and `group_by`."""

from __future__ import annotations

import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rfunc.errors import RfuncError
from rfunc.loading.data.points import Table
from rfunc.loading.text.item import Item
from rfunc.readers import Column
from rfunc.units import SAME_FREQUENCY, frequency_text, parse_frequency

Label = float | str  # "" for an empty cell

_MOST_LISTED = 20


def labels(table: Table, key: str) -> list[Label]:
    """A column by name or position; or else each row's `file`, `line`, `repeat` or `frequency`."""
    data = table.data
    try:
        return cells_of(_column(table, key))
    except RfuncError:
        word = key.strip().lower()
        if word == "file":
            return [os.path.basename(data.name)] * len(data.lines)
        numbers = {"line": data.lines, "repeat": table.repeats, "frequency": data.frequency}.get(word)
        if numbers is None:
            raise
        return list(numbers.astype(float).tolist())


def _column(table: Table, key: str) -> Column:
    return table.find(int(key) if key.isdecimal() and len(key) < 10 else key)


def cells_of(column: Column) -> list[Label]:
    if np.iscomplexobj(column.numbers):
        raise RfuncError(f"'{column.name}' is complex, so it cannot label rows", "Name another column.")
    words = [""] * len(column.numbers) if column.cells is None else column.cells
    return [x if x == x else word.strip() for x, word in zip(column.numbers.tolist(), words, strict=True)]


def folded(label: Label) -> Label:
    return _folded_text(label) if isinstance(label, str) else label


@lru_cache(maxsize=1000)
def _folded_text(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def shown(label: Label) -> str:
    return label if isinstance(label, str) else f"{label:.15g}"


def listed(values: Iterable[Label]) -> str:
    distinct = list({folded(value): shown(value)[:40] or "(empty)" for value in values}.values())
    more = f" and {len(distinct) - _MOST_LISTED} more" if distinct[_MOST_LISTED:] else ""
    return ", ".join(distinct[:_MOST_LISTED]) + more


def quoted(text: str) -> str:
    """As YAML needs it within braces."""
    is_plain = re.fullmatch(r"-?\w[\w./ ()-]*", text) and text.lower() != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=False)


def flow(wanted: Mapping[str, str | list[str]]) -> str:
    """A condition as a budget writes it."""
    lists = {key: [values] if isinstance(values, str) else values for key, values in wanted.items()}
    texts = {key: ", ".join(map(quoted, values)) for key, values in lists.items()}
    pairs = (f"{quoted(key)}: {f'[{text}]' if lists[key][1:] else text}" for key, text in texts.items())
    return f"{{{', '.join(pairs)}}}"


def may_label(column: Column) -> bool:
    """Words, or whole numbers."""
    numbers = column.numbers[~np.isnan(column.numbers)]
    return column.is_text or (np.isrealobj(numbers) and bool((numbers == np.rint(numbers)).all()))


def ranks(values: Sequence[Label], seen: dict[Label, None] | None = None) -> np.ndarray:
    """A number for each distinct label: numbers in their order, then words as they first appear.

    They join `seen`, which holds those of other files, so that equal words come in one order in all.
    """
    keys, seen = list(map(folded, values)), {} if seen is None else seen
    seen |= (own := dict.fromkeys(keys))
    order = sorted(filter(own.__contains__, seen), key=lambda key: np.inf if isinstance(key, str) else key)
    rank = {key: index for index, key in enumerate(order)}
    return np.array([rank[key] for key in keys], int)


@dataclass(frozen=True)
class Condition:
    """Rows that have, in each of some columns, one of its values."""

    item: Item
    wanted: dict[str, list[str]]

    @classmethod
    def read(cls, item: Item) -> Condition:
        if not item.is_mapping or not item.value:
            raise item.error("this takes a column and its value", "Write it as {Device: STD}.")
        wanted = {
            key: [entry.text("a value, or a list of values").strip() for entry in values.one_or_more()]
            for key, values in item.mapping().items()
        }
        return cls(item, wanted)

    def __str__(self) -> str:
        return " and ".join(f"{key} is {' or '.join(values)}" for key, values in self.wanted.items())

    def matches(self, table: Table) -> np.ndarray:
        return np.all([_any_of(table, key, values) for key, values in self.wanted.items()], axis=0)

    def strays(self, table: Table, matched: int) -> Iterator[tuple[str, str, np.ndarray]]:
        """Labels that fail only by a slip, such as none or `STD.`: each with its column and lines."""
        for key, values in self.wanted.items():
            found, wanted = labels(table, key), set(map(_folded_text, values))
            for label, count in Counter(found).items():
                if not isinstance(label, str) or folded(label) in wanted:
                    continue
                is_rare = count <= max(1, matched // 20)
                if not label or (is_rare and any(_resembles(_folded_text(label), x) for x in wanted)):
                    yield key, label, table.data.lines[[each == label for each in found]]

    def present(self, tables: Sequence[Table]) -> str:
        """The values that its columns hold."""
        columns = (
            listed(label for table in tables for label in _as_written(table, key)) + f" ({key})"
            for key in self.wanted
        )
        return "; ".join(columns)


def _resembles(label: str, wanted: str) -> bool:
    words = re.findall(r"[^\W_]+", re.sub(r"\x1b\[[0-9;]*m", "", label))
    return wanted in words or sorted("".join(words)) == sorted(filter(str.isalnum, wanted))


def _is_frequency(table: Table, key: str) -> bool:
    """Whether these labels are the rows' frequencies, in any unit."""
    frequency, values = table.data.frequency, labels(table, key)
    if frequency is None or any(isinstance(value, str) for value in values):
        return False
    return any(np.allclose(np.multiply(values, 1e3**power), frequency, 1e-9, 0) for power in range(4))


def _as_written(table: Table, key: str) -> Iterable[Label]:
    if table.grid is not None and _is_frequency(table, key):
        return map(frequency_text, table.grid)
    return labels(table, key)


def _any_of(table: Table, key: str, texts: Sequence[str]) -> np.ndarray:
    wanted = set(map(folded, texts))
    hertz = []
    for text in texts:
        with suppress(ValueError):
            wanted.add(float(text.replace(",", ".")))
        with suppress(RfuncError):
            hertz.append(parse_frequency(text))
    found = np.array([folded(label) in wanted for label in labels(table, key)])
    with suppress(RfuncError):
        if (cells := _column(table, key).cells) is not None:  # as written, such as `10 dB`
            found |= [cell != "" and folded(cell) in wanted for cell in cells]
    if hertz and table.data.frequency is not None and _is_frequency(table, key):
        found |= np.isclose(table.data.frequency[:, None], hertz, SAME_FREQUENCY, 0).any(axis=1)
    return found
