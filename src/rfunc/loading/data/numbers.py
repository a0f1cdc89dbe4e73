"""What a budget takes for a number: a formula of `freq` and file columns, bands or a percentage."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from rfunc import limits
from rfunc.budget.readings import Readings
from rfunc.errors import RfuncError, nearest
from rfunc.loading.data.sources import Interpolation, Source
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import AlreadyReported
from rfunc.model.formula import Call, Chain, Column, Formula, Name, parse, walk
from rfunc.model.graph import Graph, Node
from rfunc.model.lowering import RESERVED, lower
from rfunc.model.program import evaluate
from rfunc.model.values import Value
from rfunc.names import spelled
from rfunc.notices import Notice, notice_where
from rfunc.units import frequency_text, nearest_points, parse_frequency, point_text, same_sweep

_PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_INFINITY = re.compile(r"([-+]?)(?:\.?inf|infinite|infinity|∞)", re.IGNORECASE)
_ONCE = np.ones(1, int)
_LARGEST = 1e150  # its square is still a number


@dataclass
class Numbers:
    """Results have one value for each point of the sweep, or a single one where it does not vary."""

    sweep: np.ndarray | None
    sources: Mapping[str, Source | None]  # by spelled name; None where the file could not be used
    budgets: frozenset[str]  # the spelled names of entries that are budgets
    notices: list[Notice]
    sweep_known: bool = True
    band: np.ndarray | None = None  # the points at which a number will be used, where not at all
    unit: str = ""  # of the input being read, which may show it to be an angle

    def number(self, item: Item) -> np.ndarray:
        """Real or complex."""
        return self._banded(item, lambda own, part: own._formula(part, repeats=False).values[0])

    def unbounded(self, item: Item) -> np.ndarray:
        """Real, and it may be written `inf`."""
        return self._banded(item, Numbers._or_infinity)

    def real(self, item: Item) -> np.ndarray:
        return self._real(item, self.number(item))

    def width(self, item: Item, of: np.ndarray | None) -> np.ndarray:
        """An uncertainty or a width. A percentage is one of the magnitude `of`."""
        width = self._real(item, self._banded(item, lambda own, part: own._percentage(part, of)))
        self.require(item, width >= 0, "an uncertainty or a width cannot be negative", "Give its magnitude.")
        return width

    def readings(self, item: Item) -> Readings:
        if not item.is_list:
            readings = self._formula(item, repeats=True)
        elif entries := item.entries():
            rows = np.broadcast_arrays(*self._listed(item, entries))
            readings = Readings(np.array(rows), np.full(len(rows[0]), len(rows)))
        else:
            readings = Readings(np.zeros((1, 1)), np.zeros(1, int))
        self.require(
            item,
            readings.counts >= 2,
            "a type A evaluation needs two readings or more, and there are fewer",
            "Give a list, a glob of files or several rows for each frequency; or use `value:` with `u:`.",
        )
        return readings

    def _listed(self, item: Item, entries: list[Item]) -> Iterator[np.ndarray]:
        for entry in entries:
            yield (row := self.number(entry))
            if len(row) * len(entries) > limits.VALUES:
                cause = f"the readings times the points exceed the limit of {limits.VALUES}"
                raise item.error(cause, "Use fewer readings or fewer frequencies.")

    def require(self, item: Item, holds: np.ndarray, cause: str, remedy: str) -> None:
        holds = holds if self.band is None else holds | ~self.band
        if not holds.all():
            raise item.error(cause + point_text(self.sweep, ~holds), remedy)

    def frequency(self) -> np.ndarray:
        if not self.sweep_known:
            raise AlreadyReported
        if self.sweep is None:
            raise RfuncError("this needs a frequency, and the budget has none", "Add `frequencies: [1 GHz]`.")
        return self.sweep

    def source(self, name: str) -> Source:
        if spelled(name) in self.budgets:
            raise RfuncError(f"'{name}' is a budget", f"Take its output with {{from: {name}.OUTPUT}}.")
        if spelled(name) not in self.sources:
            remedy = nearest(name, self.sources, "The files are") or "Name it under `files:`."
            raise RfuncError(f"there is no file '{name}'", remedy)
        source = self.sources[spelled(name)]
        if source is None or not self.sweep_known:
            raise AlreadyReported
        return source

    def _real(self, item: Item, values: np.ndarray) -> np.ndarray:
        if np.iscomplexobj(values):
            raise item.error("this must be real, and it is complex", "Take abs(), re() or im() of it.")
        return values

    def _banded(self, item: Item, number: Callable[[Numbers, Item], np.ndarray]) -> np.ndarray:
        if not item.is_mapping:
            return number(self, item)
        bands = item.fields(schema.BANDS).get("bands", item).mapping()
        if len(bands) > limits.BANDS:
            raise item.error(f"there are more bands than the limit of {limits.BANDS}", "Use a file's column.")
        with item.blame():
            edges = {parse_frequency(edge): entry for edge, entry in bands.items()}
            sweep = self.frequency()
        if not edges or len(edges) < len(bands):
            cause = "two bands have the same edge" if edges else "there are no bands"
            raise item.error(cause, "Write {bands: {8 GHz: 0.003, 18 GHz: 0.005}}.")
        upper = np.sort(list(edges))
        closest, same = nearest_points(sweep, upper)
        band = np.searchsorted(np.sort(np.where(same, np.maximum(upper, sweep[closest]), upper)), sweep)
        cause = f"the last band ends at {frequency_text(max(edges))}, so there is no number"
        self.require(item, band < len(edges), cause, "Add a band: each key is a band's upper edge.")
        result = np.zeros(len(sweep))
        for index, edge in enumerate(sorted(edges)):
            result = np.where(band == index, number(replace(self, band=band == index), edges[edge]), result)
        return result

    def _or_infinity(self, item: Item) -> np.ndarray:
        if found := _INFINITY.fullmatch(item.text("a number or a formula").strip()):
            return np.full(1, -np.inf if found[1] == "-" else np.inf)
        return self.real(item)

    def _percentage(self, item: Item, of: np.ndarray | None) -> np.ndarray:
        text = item.text("a number or a formula").strip()
        if not text.endswith("%"):
            return self.number(item)
        if of is None:
            raise item.error(
                "a percentage needs a value to be taken of, and here that is absent or zero",
                "Give the number itself (0.003 for 0.3 % of 1), or give the input a `value`.",
            )
        with item.blame():
            formula = parse(text[:-1])
            if isinstance(formula, Chain) and formula.operators[0] in "+-":
                # In brackets the sum is one factor of this product; without them it stays a sum.
                scaled = parse(f"1*{text[:-1]}")
                if isinstance(scaled, Chain) and scaled.operators[0] in "+-":
                    raise RfuncError(
                        "it is unclear how much of this sum is a percentage",
                        "Write (a + b)% for all of it, or make the absolute part a component.",
                    )
        return self.number(replace(item, value=text[:-1])) / 100 * np.abs(of)

    def _formula(self, item: Item, repeats: bool) -> Readings:
        text = item.text("a number or a formula").strip()
        if len(text) < 40 and _PLAIN_NUMBER.fullmatch(text):
            return Readings(np.array([[float(text)]]), _ONCE)
        with item.blame():
            return self.evaluate(parse(text), item, repeats)

    def evaluate(self, formula: Formula, item: Item, repeats: bool) -> Readings:
        result = self._on_grid(formula, item, repeats, None)
        self.require(
            item,
            (np.abs(result.values) < _LARGEST).all(axis=0),
            "the result is not a finite number of a usable size",
            "Look for a division by zero, a huge power, or the root or logarithm of a negative number.",
        )
        return result

    def _on_grid(self, formula: Formula, item: Item, repeats: bool, own: np.ndarray | None) -> Readings:
        """Reading by reading, on the sweep or on the `own` grid of the formula's interpolated files."""
        graph = Graph()
        bound: dict[Node, np.ndarray] = {}
        leaves: dict[Formula, Readings] = {}

        def resolve(part: Formula) -> Value | None:
            leaf = leaves[part] if part in leaves else self._leaf(part, item, repeats, own)
            if leaf is None:
                return None
            leaves[part] = leaf
            arrays = [leaf.values.real, leaf.values.imag] if np.iscomplexobj(leaf.values) else [leaf.values]
            nodes = [graph.variable((part, index)) for index in range(len(arrays))]
            bound.update(zip(nodes, map(np.ascontiguousarray, arrays), strict=True))
            return Value(tuple(nodes))

        value = lower(formula, graph, resolve)
        counts = self._counts(leaves, self.sweep if own is None else own)
        shape = np.broadcast_shapes((1, 1), *(array.shape for array in bound.values()))
        if len(graph) * shape[0] * shape[1] > 100 * limits.VALUES:
            raise RfuncError("the formula's length times its data exceeds the limit", "Simplify the formula.")
        values = np.zeros(shape, complex if value.is_complex else float)
        for target, part in zip([values.real, values.imag], evaluate(value.parts, bound), strict=False):
            target[:] = part
        files = reduce(frozenset.union, (leaf.files for leaf in leaves.values()), frozenset[str]())
        return Readings(values, np.broadcast_to(counts, shape[1]), files)

    def _counts(self, leaves: Mapping[Formula, Readings], grid: np.ndarray | None) -> np.ndarray:
        repeated = [leaf for leaf in leaves.values() if len(leaf.values) > 1]
        for leaf in repeated[1:]:
            if (differ := leaf.counts != repeated[0].counts).any():
                a, b = (f"{min(x.files)} has {x.counts[differ][0]}" for x in (repeated[0], leaf))
                raise RfuncError(
                    f"the repeats cannot be paired{point_text(grid, differ)}: {a} and {b}",
                    "A formula is evaluated reading by reading, so its files need as many repeats, or one.",
                )
        return repeated[0].counts if repeated else _ONCE

    def _leaf(self, part: Formula, item: Item, repeats: bool, own: np.ndarray | None) -> Readings | None:
        if own is None and self.sweep is not None and (grid := self._interpolated_grid(part)) is not None:
            return self._interpolate(self._on_grid(part, item, repeats, grid), grid, self.sweep, item)
        if isinstance(part, Column):
            return self._column(part, item, repeats, self.sweep if own is None else own)
        if isinstance(part, Call) and part.function == "at":
            raise RfuncError("at() belongs in an equation", "Define the quantity under `equations:`.")
        if not isinstance(part, Name):
            return None
        if part.text == "freq":
            return Readings((self.frequency() if own is None else own)[None], _ONCE)
        remedy = "A number here is made of constants, freq and file columns; inputs combine in `equations:`."
        if spelled(part.text) in self.sources:
            remedy = f"Name one of its columns, as in {part.text}.S11."
        elif (close := nearest(part.text, RESERVED)).startswith("Did"):
            remedy = close
        raise RfuncError(f"'{part.text}' is not a number", remedy)

    def _column(self, column: Column, item: Item, repeats: bool, grid: np.ndarray | None) -> Readings:
        try:
            readings = self.source(column.file).readings(column.key, grid)
        except RfuncError as error:
            if error.file is None:
                raise
            place = error.file + (f", line {error.line}" if error.line else "")
            raise item.error(f"{place}: {error.cause}", error.remedy) from None
        if repeats:
            return readings
        if (differ := (readings.values != readings.values[0]).any(axis=0)).any():
            raise RfuncError(
                f"{column} has repeats that differ{point_text(grid, differ)}",
                "Use it under `readings:`, which takes their mean and its uncertainty.",
            )
        return Readings(readings.values[:1], _ONCE, readings.files)

    def _interpolated_grid(self, formula: Formula) -> np.ndarray | None:
        """The grid of the formula's files, if they are all interpolated and share it."""
        names = dict.fromkeys(part.file for part in walk(formula) if isinstance(part, Column))
        grids = [source.grid if source.interpolate else None for source in map(self.source, names)]
        if (
            grids
            and (first := grids[0]) is not None
            and all(g is not None and same_sweep(first, g) for g in grids)
        ):
            return first
        return None

    def _interpolate(self, own: Readings, grid: np.ndarray, sweep: np.ndarray, item: Item) -> Readings:
        between = Interpolation(grid, sweep)
        counts = own.counts[between.below]
        cause = "the points on either side have different numbers of repeats, so nothing can be interpolated"
        self.require(item, counts == own.counts[between.above], cause, "Give each point as many repeats.")
        if np.iscomplexobj(own.values):
            with np.errstate(all="ignore"):
                turn = own.values[:, between.above] * own.values[:, between.below].conj()
            self.notices += notice_where(
                "interpolation",
                ((np.abs(np.angle(turn, deg=True)) > 30) & (turn != 0)).any(axis=0),
                sweep,
                f"{item.path} is interpolated across a phase step of more than 30 degrees",
                "Its magnitude comes out too small there; use a finer grid.",
                item.owner,
            )
        return Readings(between.apply(own.values[: counts.max()]), counts, own.files)
