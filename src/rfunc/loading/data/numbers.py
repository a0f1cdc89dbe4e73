"""What a budget takes for a number: a formula of `freq` and file columns, bands or a percentage."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.loading.data.formulas.angle_formulas import Periods, columns_in
from rfunc.loading.data.formulas.by_reading import Worksheet
from rfunc.loading.data.formulas.references import Scope
from rfunc.loading.data.formulas.series import ONCE, Series, stacked
from rfunc.loading.data.sources import placed
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.model.formula import Chain, Formula, Number, parse
from rfunc.units import frequency_text, nearest_points, parse_frequency

_PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_INFINITY = re.compile(r"([-+]?)(?:\.?inf|infinite|infinity|∞)", re.IGNORECASE)
_LARGEST = 1e150  # its square is still a number


class Numbers(Scope):
    """Results have one value for each point of the sweep, or a single one where it does not vary."""

    def number(self, item: Item) -> np.ndarray:
        """Real or complex."""
        return self._banded(item, lambda own, part: own._formula(part, repeats=False).values[0])

    def unbounded(self, item: Item) -> np.ndarray:
        """Real, and it may be written `inf`."""
        return self._secondary()._banded(item, Numbers._or_infinity)

    def real(self, item: Item) -> np.ndarray:
        return self._real(item, self._secondary().number(item))

    def width(self, item: Item, of: np.ndarray | None) -> np.ndarray:
        """An uncertainty or a width. A percentage is one of the magnitude `of`."""
        width = self._secondary()._banded(item, lambda own, part: own._percentage(part, of))
        width = self._real(item, width)
        self.require(item, width >= 0, "an uncertainty or a width cannot be negative", "Give its magnitude.")
        return width

    def _secondary(self) -> Numbers:
        return replace(self, unit="", is_value=False)

    def readings(self, item: Item) -> Series:
        if not item.is_list:
            readings = self._formula(item, repeats=True)
        elif entries := item.entries():
            readings = self._list(item, entries)
        else:
            readings = Series(np.zeros((1, 1)), np.zeros(1, int))
        self.require(
            item,
            readings.counts >= 2,
            "a type A evaluation needs two readings or more, and there are fewer",
            "Give a list, a glob of files or several rows for each frequency; or use `value:` with `u:`.",
        )
        return readings

    def _list(self, item: Item, entries: list[Item]) -> Series:
        found, filled = [], []
        for entry in entries:
            series, points = self._entry(entry)
            found.append(series)
            filled.append(points)
            if series.values.size * len(entries) > limits.VALUES:
                cause = f"the readings times the points exceed the limit of {limits.VALUES}"
                raise item.error(cause, "Use fewer readings or fewer frequencies.")
        series = stacked(found, filled)
        # Its first entry shows whether it is a list of angles.
        first = Number(0) if entries[0].is_mapping else self.formula(entries[0].text())
        sheet = Worksheet(self, item, first, Periods(self, first), repeats=True)
        if period := sheet.periods.of(first):
            series = sheet.unwrapped(series, period, wraps=False)
        sheet.check_jumps(series)
        return series

    def _entry(self, entry: Item) -> tuple[Series, np.ndarray]:
        """One reading of a list, and the points at which its cells are not empty."""
        filled = np.ones(1, bool)
        if entry.is_mapping:
            return Series(self.number(entry)[None], ONCE), filled
        if _is_plain(text := entry.text("a number or a formula").strip()):
            digit = np.full(1, 10.0 ** int(Decimal(text).as_tuple().exponent))
            return Series(np.array([[float(text)]]), ONCE, resolution=digit), filled
        with placed(entry):
            formula = self.formula(text)
            for column in columns_in(formula):
                if (source := self.source(column.file)).options.skip_empty and not source.interpolate:
                    filled = filled & (source.layout([column.key], self.sweep, repeats=False).counts > 0)
        return replace(self, band=None if filled.all() else filled).evaluate(formula, entry, False), filled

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

    def _formula(self, item: Item, repeats: bool) -> Series:
        text = item.text("a number or a formula").strip()
        if _is_plain(text):
            return Series(np.array([[float(text)]]), ONCE)
        with item.blame():
            return self.evaluate(self.formula(text), item, repeats)

    def evaluate(self, formula: Formula, item: Item, repeats: bool) -> Series:
        with placed(item), np.errstate(all="ignore"):
            sheet = Worksheet(self, item, formula, Periods(self, formula), repeats)
            result = sheet.result()
        self.require(
            item,
            (np.abs(result.values) < _LARGEST).all(axis=0),
            "the result is not a finite number of a usable size",
            "Look for a division by zero, a huge power, or the root or logarithm of a negative number.",
        )
        if repeats:
            sheet.check_jumps(result)
        if result.bends and self.is_value:
            used = 1 if self.band is None else self.band
            bends = (replace(x, agreed=x.agreed * used, nearest=x.nearest * used) for x in result.bends)
            self.interpolated.append((item, replace(result, bends=tuple(bends))))
        return result


def _is_plain(text: str) -> bool:
    return len(text) < 40 and bool(_PLAIN_NUMBER.fullmatch(text))
