"""Working out a formula of file columns, reading by reading."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from rfunc.errors import RfuncError, nearest
from rfunc.loading.data.formulas import angles
from rfunc.loading.data.formulas.angle_formulas import Periods, columns_in, terms
from rfunc.loading.data.formulas.calculation import Calculation
from rfunc.loading.data.formulas.references import Scope
from rfunc.loading.data.formulas.series import ONCE, Origin, Series, last_digit, paired
from rfunc.loading.data.interpolation import Interpolation, covers
from rfunc.loading.data.sources import Key, Source
from rfunc.loading.text.item import Item
from rfunc.model.formula import Call, Chain, Column, Formula, Name, walk
from rfunc.model.lowering import REDUCTIONS, RESERVED
from rfunc.names import spelled
from rfunc.notices import TREATMENT
from rfunc.units import grid_text, point_text, same_sweep

JUMP_REMEDY = "If it is one, give its input `unit: deg` or `unit: rad`, or it is averaged as a plain number."


@dataclass(frozen=True)
class Worksheet:
    scope: Scope
    item: Item
    formula: Formula
    periods: Periods
    repeats: bool  # whether a column's repeats may differ
    between: Interpolation | None = None  # on the way to which it is worked out, on its files' own grid
    raw: frozenset[Formula] = field(default_factory=frozenset)  # angles that are unwrapped as one sum

    @property
    def grid(self) -> np.ndarray | None:
        return self.scope.sweep if self.between is None else self.between.frequencies

    def result(self) -> Series:
        return self._work(self.formula).averaged()

    def _work(self, formula: Formula) -> Series:
        calculation = Calculation(formula, self._leaf)
        leaves = calculation.leaves
        if formula in leaves:
            return leaves[formula]
        if repeated := [part for part, leaf in leaves.items() if len(leaf.values) > 1]:
            leaves.update(zip(repeated, paired([leaves[part] for part in repeated], self.grid), strict=True))
        return calculation.result(self.between)

    def _leaf(self, part: Formula) -> Series | None:
        if isinstance(part, Call) and part.function == "at":
            raise RfuncError("at() belongs in an equation", "Define the quantity under `equations:`.")
        if self.between is None and self.scope.sweep is not None and (sources := self._interpolating(part)):
            return self._interpolated(part, sources, self.scope.sweep)
        if (self.repeats or self.between) and part not in self.raw and (period := self.periods.of(part)):
            return self._angle(part, period)
        if isinstance(part, Column):
            return self._column(part)
        if isinstance(part, Call) and part.function in REDUCTIONS:
            return self._reduced(part)
        if not isinstance(part, Name):
            return None
        if part.text == "freq":
            return Series((self.between.frequencies if self.between else self.scope.frequency())[None], ONCE)
        remedy = "A number here is made of constants, freq and file columns; inputs combine in `equations:`."
        if spelled(part.text) in self.scope.sources:
            remedy = f"Name one of its columns, as in {part.text}.S11."
        elif part.text in ("i", "j", "J"):
            remedy = "The imaginary unit is 1j, as in 0.01 + 0.02j or 1j*x."
        elif (close := nearest(part.text, RESERVED)).startswith("Did"):
            remedy = close
        raise RfuncError(f"'{part.text}' is not a number", remedy)

    def _keys(self, source: Source, formula: Formula) -> set[Key]:
        """Its columns that are read row by row with each other."""
        return {x.key for x in _row_by_row(formula) if self.scope.source(x.file) is source}

    def _column(self, column: Column) -> Series:
        source = self.scope.source(column.file)
        columns = source.columns(column.key)
        keys = self._keys(source, self.formula) if self.repeats else {column.key}
        layout = source.layout(keys, self.grid, self.repeats)
        filled = layout.counts > 0
        if (
            lacking := ~filled if self.between or self.scope.band is None else ~filled & self.scope.band
        ).any():
            raise RfuncError(
                f"{column} has no reading{point_text(self.grid, lacking)}",
                "Its cells there are empty. Leave the frequency out with `frequencies:` or `exclude`.",
            )
        values = np.where(filled, np.concatenate([each.numbers for each in columns])[layout.rows], 1)
        digit = last_digit(source.tables[0], columns[0], values[0]) if self.scope.is_value else np.zeros(1)
        if self.repeats and len(values) > 1:
            origin = Origin(source, columns[0], layout.rows)
            return Series(values, layout.counts, False, layout.slots, (origin,), digit, groups=layout.groups)
        if (differ := (values != values[0]).any(axis=0)).any():
            raise RfuncError(
                f"{column} has repeats that differ{point_text(self.grid, differ)}",
                "Use it under `readings:`, which takes their mean and its uncertainty; "
                "or take mean(), min() or max() of it.",
            )
        return Series(
            values[:1], ONCE, origins=(Origin(source, columns[0], layout.rows[:1]),), resolution=digit
        )

    def _reduced(self, call: Call) -> Series:
        name, operand = call.function, call.operands[0]
        if len(call.operands) > 1 or not columns_in(operand):
            cause = f"{name} reduces the repeats of a file's column to one number, and takes nothing else"
            raise RfuncError(cause, f"Write {name}(runs.P), or {name}() of one formula of columns.")
        sheet = replace(self, formula=operand, repeats=True, raw=frozenset())
        series = sheet.result()
        if name == "mean":
            if self.between is None and self.scope.is_value and len(series.values) > 1:
                self.scope.reduced.append((self.item, series))
                sheet.check_jumps(series)
            return Series(series.mean[None], ONCE, bends=series.bends)
        if np.iscomplexobj(series.values):
            raise RfuncError(f"complex numbers have no {name}", f"Write {name}(abs(...)).")
        extreme = series.values.min(axis=0) if name == "min" else series.values.max(axis=0)
        return Series(extreme[None], ONCE, bends=series.bends)

    def check_jumps(self, series: Series) -> None:
        values = (series.samples or series).values
        if np.isrealobj(values) and self.periods.is_unlabelled(self.formula):
            text = f"the readings of {self.item.owner} jump like an angle that crosses its cut"
            self.scope.notice(self.item, "angle_jump", angles.repeats_jump(values), text, JUMP_REMEDY)

    def _angle(self, part: Formula, period: float) -> Series:
        sheet = replace(self, raw=frozenset([*self.raw, *_sums(part)]))
        # A column that the instrument has unwrapped may take steps of any size.
        wrapping = filter(self.periods.may_wrap, terms(part)) if self.between else ()
        wraps = any(angles.is_wrapped(sheet._work(term).values.real, period) for term in wrapping)
        return self.unwrapped(sheet._work(part), period, wraps)

    def unwrapped(self, series: Series, period: float, wraps: bool) -> Series:
        """Over the repeats, and along the grid if it `wraps`. What needed it comes out in (-180°, 180°]."""
        if np.iscomplexobj(series.values):
            return series
        values = angles.gathered(series.values, period)
        between = self.between if series.values.shape[1] > 1 else None
        if between and wraps:
            values = between.unwrapped(values, period)
        moved, mean = (values != series.values).any(axis=0), replace(series, values=values).averaged().mean
        if between:
            moved, mean = np.any(between.ends(moved), axis=0), between.line(mean)
        turns = np.where(moved, angles.turns_beyond(mean, period), 0)
        return replace(series, values=values - period * np.resize(turns, values.shape[1]))

    def _interpolating(self, formula: Formula) -> list[Source]:
        """The formula's files, if it can be interpolated as a whole."""
        sources = list(dict.fromkeys(self.scope.source(part.file) for part in columns_in(formula)))
        if not sources or not (method := sources[0].interpolate) or (grid := sources[0].grid) is None:
            return []
        # The real and imaginary parts of an arc are not straight lines.
        calls = {part.function for part in walk(formula) if isinstance(part, Call)}
        if method == "polar" and calls & {"re", "im"}:
            return []
        alike = (x.interpolate == method and x.grid is not None and same_sweep(grid, x.grid) for x in sources)
        return sources if all(alike) else []

    def _interpolated(self, part: Formula, sources: list[Source], sweep: np.ndarray) -> Series:
        between = Interpolation(self._filled(part, sources, sweep), sweep, sources[0].interpolate == "polar")
        own = replace(self, formula=part, between=between, raw=frozenset()).result()
        cause = "the points on either side have different numbers of repeats, so nothing can be interpolated"
        remedy = "Give each point as many repeats."
        self.scope.require(self.item, np.equal(*between.ends(own.counts)), cause, remedy)
        how = "in magnitude and phase" if between.polar and np.iscomplexobj(own.values) else "linearly"
        text = f"{self.item.owner} is interpolated {how} from {' and '.join(x.files for x in sources)}"
        self.scope.notice(self.item, TREATMENT, ~between.on_grid, text)
        if self.scope.is_value and np.isrealobj(own.values) and self.periods.is_unlabelled(part):
            jumps = angles.steps_jump(own.values, *between.ends(own.values))
            text = f"{self.item.owner} is interpolated across a jump like that of an angle at its cut"
            self.scope.notice(self.item, "angle_jump", jumps, text, JUMP_REMEDY)
        with np.errstate(all="ignore"):
            return own.interpolated(between)

    def _filled(self, part: Formula, sources: list[Source], sweep: np.ndarray) -> np.ndarray:
        """The files' frequencies at which no column of the formula is empty."""
        grid = sources[0].grid
        assert grid is not None
        for column in columns_in(part):
            if (source := self.scope.source(column.file)).options.skip_empty and len(grid):
                grid = grid[source.layout([column.key], grid, repeats=False).counts > 0]
                if not len(grid) or not covers(grid, sweep).all():
                    where = f"readings at {grid_text(grid)}" if len(grid) else "no readings"
                    raise RfuncError(f"{column} has {where}", "Nothing is extrapolated: narrow the sweep.")
        return grid


def _row_by_row(formula: Formula) -> Iterator[Column]:
    if isinstance(formula, Column):
        yield formula
    elif isinstance(formula, Chain) or (isinstance(formula, Call) and formula.function not in REDUCTIONS):
        for operand in formula.operands:
            yield from _row_by_row(operand)


def _sums(formula: Formula) -> Iterator[Formula]:
    """The formula, its terms, and the partial sums between."""
    ends = set(terms(formula))
    return (part for part in walk(formula) if ends.issuperset(terms(part)))
