"""Readings that know the cells they came from."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np

from rfunc.budget.readings import Readings
from rfunc.errors import RfuncError
from rfunc.loading.data.interpolation import Bend, Interpolation
from rfunc.loading.data.points import Table
from rfunc.loading.data.sources import Source
from rfunc.readers import Column
from rfunc.units import point_text

ONCE = np.ones(1, int)
_SAMPLE = 60  # values that show a column's number of digits
_DECIMAL = r"\d*[{}]\d+(?:[eE][-+]?\d\d?\d?)?"


@dataclass(frozen=True)
class Origin:
    """A column that went into a series: one with repeats, if any has them."""

    source: Source
    column: Column  # in the first of its files
    rows: np.ndarray  # of the source, for each reading


@dataclass(frozen=True, eq=False)
class Series(Readings):
    origins: tuple[Origin, ...] = ()
    resolution: np.ndarray = field(default_factory=lambda: np.zeros(1))  # what a last digit amounts to
    bends: tuple[Bend, ...] = ()  # one for each part that was interpolated
    groups: np.ndarray | None = None  # which repeat each value is a sample of, until they are averaged
    samples: Series | None = None  # what they were before that
    entries: tuple[Series, ...] = ()  # of a list of readings

    @property
    def repeats(self) -> np.ndarray:
        """Their number once samples are averaged."""
        return self.counts if self.groups is None else self.groups.max(axis=0) + 1

    def take(self, index: np.ndarray, counts: np.ndarray) -> Series:
        """At each point, the readings of these numbers."""
        origins = tuple(replace(x, rows=np.take_along_axis(x.rows, index, 0)) for x in self.origins)
        values = np.take_along_axis(self.values, index, 0)
        return replace(self, values=values, counts=counts, origins=origins)

    def averaged(self) -> Series:
        """One value for each group, which keeps the row of its first sample."""
        if self.groups is None:
            return self
        counts = self.repeats
        depth = np.arange(counts.max())[:, None]
        sample, point = np.nonzero(self.present)
        cell = self.groups[sample, point], point
        first = np.full((len(depth), len(counts)), len(self.values))
        np.minimum.at(first, cell, sample)
        sums, sizes = np.zeros(first.shape, self.values.dtype), np.zeros(first.shape)
        # Summed as differences, so that equal samples give their very value.
        np.add.at(sums, cell, self.values[sample, point] - self.values[first[cell], point])
        np.add.at(sizes, cell, 1)
        exists = depth < counts
        firsts = self.take(np.where(exists, first, first[0]), counts)
        means = firsts.values + sums / np.maximum(sizes, 1)
        return replace(firsts, values=np.where(exists, means, means[0]), groups=None, samples=self)

    def interpolated(self, between: Interpolation) -> Series:
        """Each reading keeps the row of the side on which it deviates more."""
        counts = between.ends(self.counts)[0]
        most = counts.max()
        low, high = between.ends(np.abs(self.values - self.mean)[:most])
        origins = (replace(x, rows=np.where(low >= high, *between.ends(x.rows[:most]))) for x in self.origins)
        return Series(
            between.apply(self.values[:most]),
            counts,
            slots=None if self.slots is None else between.ends(self.slots[:most])[0],
            origins=tuple(origins),
            resolution=between.line(self.resolution),
            bends=(between.bend(self.mean),),
        )


def paired(leaves: Sequence[Series], grid: np.ndarray | None) -> list[Series]:
    """Repeated series, reading by reading. One with a value for each group serves all the group's samples."""
    lead = next((leaf for leaf in leaves if leaf.groups is not None), leaves[0])
    found = []
    for leaf in leaves:
        if lead.groups is not None and leaf.groups is None and (leaf.counts == lead.repeats).all():
            leaf = leaf.take(lead.groups, lead.counts)
        remedy = "A formula is evaluated reading by reading, so its files need as many repeats, or one."
        if (differ := leaf.counts != lead.counts).any():
            cause = " and ".join(f"{_files(x)} has {x.counts[differ][0]}" for x in (lead, leaf))
        elif leaf.groups is not None and (differ := (leaf.groups != lead.groups).any(axis=0)).any():
            cause = f"{_files(lead)} and {_files(leaf)} are grouped differently"
        elif (leaf.repeats == lead.repeats).all() and (differ := lead.misaligned(leaf)).any():
            cause = f"{_files(lead)} and {_files(leaf)} lack different rows"
            remedy = "Leave the same rows out of both."
        else:
            found.append(leaf)
            continue
        raise RfuncError(f"the repeats cannot be paired{point_text(grid, differ)}: {cause}", remedy)
    return [replace(leaf, groups=lead.groups) for leaf in found]


def _files(series: Series) -> str:
    return series.origins[0].source.files


def last_digit(table: Table, column: Column, values: np.ndarray) -> np.ndarray:
    """The step of these values, in a column that is written with fixed decimals or with fixed digits."""
    distinct = {*column.numbers.real.tolist(), *column.numbers.imag.tolist()}
    numbers = sorted(x for x in distinct if x and math.isfinite(x))
    numbers = numbers[:: max(1, len(numbers) // _SAMPLE)]
    written = [Decimal(f"{x:.13g}") for x in numbers]
    # Zeros at the end may be a logger's padding, so they count only where the values show nothing.
    if len(numbers) == 1 or all(len(x.normalize().as_tuple().digits) == 1 for x in written):
        written += _as_written(table, column)
    if not written:
        return np.zeros(1)
    place = min(int(x.as_tuple().exponent) for x in written)
    digits = max(len(x.as_tuple().digits) for x in written)
    return 10.0 ** np.maximum(place, np.floor(np.log10(np.abs(values))) - digits + 1)


def _as_written(table: Table, column: Column) -> list[Decimal]:
    """Its first value, as it stands in a text file."""
    lines = table.raw.replace(b"\0", b"").split(b"\n", line := int(column.lines[0]))
    text = b"".join(lines[line - 1 : line]).decode("latin-1")[:10_000]
    found = (x.replace(",", ".") for mark in ".," for x in re.findall(_DECIMAL.format(mark), text))
    return [Decimal(x) for x in found if float(x) == abs(column.numbers[0].real)]


def stacked(entries: Sequence[Series], filled: Sequence[np.ndarray]) -> Series:
    """A list's entries, each with one value for the points that it has `filled`."""
    rows = np.broadcast_arrays(*(entry.values[0] for entry in entries), *filled)
    values, present = np.array(rows[: len(entries)]), np.array(rows[len(entries) :])
    steps = np.array(np.broadcast_arrays(*(entry.resolution for entry in entries)))
    finest = np.where(steps > 0, steps, steps.max(axis=0)).min(axis=0)
    counts, slots = present.sum(axis=0), np.argsort(~present, axis=0, kind="stable")
    slots = np.where(np.arange(len(slots))[:, None] < counts, slots, slots[0])[: max(counts.max(), 1)]
    series = Series(np.take_along_axis(values, slots, 0), counts, resolution=finest, entries=tuple(entries))
    return series if present.all() else replace(series, slots=slots)
