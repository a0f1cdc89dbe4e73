"""The compiled loops that serve every model: they run it tile by tile, and reduce each tile in the cache."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import numpy as np

from rfunc.propagation.monte_carlo.engines.llvm import (
    INTEGER,
    POINTER,
    REAL,
    Code,
    Processor,
    Register,
    module,
    vector,
)
from rfunc.propagation.monte_carlo.engines.quickselect import partition
from rfunc.propagation.monte_carlo.engines.records import COUNTS, LANES, SUMS, WINDOW

TILE = 1024  # trials whose draws stay in the cache while the points take their turns
ROW = TILE + LANES  # so that the rows of a tile do not all compete for the same lines of the cache
_PARTNERS = 4  # quantities whose products with another are summed in one loop
_WIDE = vector(LANES)
_NAN = "0x7FF8000000000000"

_RUNNING = {
    "segment": POINTER,
    "draws": POINTER,  # the address of each block's
    "blocks": INTEGER,
    "start": INTEGER,  # the first trial of each
    "parameters": POINTER,  # (points, width)
    "width": INTEGER,
    "work": POINTER,  # each row is (points, count)
    "points": INTEGER,
    "count": INTEGER,
    "quantities": INTEGER,
}
FILL = _RUNNING | {"out": POINTER, "length": INTEGER}  # (points, quantities, length)
SIFT = _RUNNING | {
    "tile": POINTER,  # room for (quantities, ROW)
    "outer": POINTER,  # room for ROW
    # The fields of `Sifted`:
    "centre": POINTER,
    "sums": POINTER,
    "windows": POINTER,
    "each": INTEGER,  # windows of a point
    "kept": POINTER,
    "room": INTEGER,
}


class _Tile(NamedTuple):
    """Some trials of a block, at one point."""

    z: Register
    first: Register
    length: Register
    point: Register
    row: Register  # among (blocks, points)


@cache
def loops_source(processor: Processor) -> str:
    return module(_fill(), _sift(processor), partition(processor))


@contextmanager
def _tiles(code: Code) -> Iterator[_Tile]:
    given = code.given
    with code.loop(given["blocks"]) as block, code.loop(given["count"], TILE) as first:
        z = (given["draws"] + block).load(POINTER) + given["start"] + first
        length = (given["count"] - first).at_most(code.whole(TILE))
        with code.loop(given["points"]) as point:
            yield _Tile(z, first, length, point, block * given["points"] + point)


def _run(code: Code, tile: _Tile, *out: Register) -> None:
    given = code.given
    parameters = given["parameters"] + tile.point * given["width"]
    work = given["work"] + tile.point * given["count"] + tile.first
    code.call(given["segment"], tile.z, parameters, work, tile.length, *out)


def _fill() -> Code:
    code = Code("fill", FILL)
    given = code.given
    with _tiles(code) as tile:
        out = given["out"] + tile.row * given["quantities"] * given["length"] + tile.first
        _run(code, tile, out, given["length"])
    return code


def _sift(processor: Processor) -> Code:
    code = Code("sift", SIFT)
    given = code.given
    quantities = given["quantities"]
    with _tiles(code) as tile:
        _run(code, tile, given["tile"], code.whole(ROW))
        with code.loop(quantities) as a:
            centre = (given["centre"] + tile.point * quantities + a).load()
            nearest = code.variable(code.infinity())
            with _windows(code, tile, a) as (window, _):
                low, high = (window.field(WINDOW, name).load() - centre for name in ("low", "high"))
                distance = low.at_least(code.zero(REAL) - high).at_least(code.zero(REAL))
                nearest.store(distance.at_most(nearest.load()))
            sums = _record(given["sums"], SUMS, (tile.row * quantities + a) * quantities + a)
            outer = _powers(processor, given["tile"] + a * ROW, tile.length, centre, nearest.load(), sums)
            with _windows(code, tile, a) as (window, kept):
                # The other trials are nearer to the centre than any window is.
                is_above = window.field(WINDOW, "low").load().compare("ogt", centre)
                window.field(WINDOW, "below").increase(is_above.choose(tile.length - outer, code.zero()))
                _window(processor, window, kept, outer)
        with code.loop(quantities) as a, code.loop(quantities, _PARTNERS, start=a + 1) as b:
            sums = _record(given["sums"], SUMS, (tile.row * quantities + a) * quantities)
            _products(code, a, b, sums, tile.length)
    return code


@contextmanager
def _windows(code: Code, tile: _Tile, quantity: Register) -> Iterator[tuple[Register, Register]]:
    """Each of a quantity's windows, and where its trials are kept."""
    given = code.given
    with code.loop((tile.row + 1) * given["each"], start=tile.row * given["each"]) as index:
        window = _record(given["windows"], WINDOW, index)
        with code.when(window.field(WINDOW, "quantity").load(INTEGER).compare("eq", quantity)):
            yield window, given["kept"] + index * given["room"]


def _record(array: Register, record: np.dtype, index: Register) -> Register:
    return array + index * (record.itemsize // 8)


def _total(code: Code, lanes: Register) -> Register:
    name = f"vector.reduce.fadd.v{LANES}f64"
    return code.intrinsic(REAL, name, f"{REAL} -0.0", lanes.load(_WIDE), flags="reassoc")


def _add_product(total: Register, a: Register, b: Register) -> None:
    total.store(a.intrinsic("fmuladd", b, total.load(_WIDE)))


def _powers(
    processor: Processor, trials: Register, length: Register, centre: Register, near: Register, sums: Register
) -> Register:
    """It leaves the deviations in place of the trials.

    The few that are at least `near` from the centre go into `outer`, and it gives their number. Rounding
    keeps the order of squares, so it loses none.
    """
    code = trials.code
    names = "plain", "products", "left_count", "left_plain", "left_squares", "fourth"
    totals = {name: code.variable(code.zero(_WIDE)) for name in names}
    centre, limit, outer = centre.spread(LANES), (near * near).spread(LANES), code.variable(code.zero())
    one = code.real("1.0").spread(LANES)
    with code.loop(length, LANES) as i:
        y = (trials + i).load(_WIDE)
        d = y - centre
        (trials + i).store(d)
        is_left, square = d.compare("olt", code.zero(_WIDE)), d * d
        is_outer = square.compare("oge", limit)
        (code.given["outer"] + outer.load(INTEGER)).store_chosen(y, is_outer, processor)
        outer.increase(is_outer.count())
        totals["plain"].increase(d)
        totals["products"].increase(square)
        for name, term in (("left_count", one), ("left_plain", d), ("left_squares", square)):
            total = totals[name].load(_WIDE)
            totals[name].store(is_left.choose(total + term, total))
        _add_product(totals["fourth"], square, square)
    padding = code.real(_NAN).spread(LANES)  # fills the last vector
    (code.given["outer"] + outer.load(INTEGER)).store(padding)
    for name, total in totals.items():
        sums.field(SUMS, name).increase(_total(code, total))
    return outer.load(INTEGER)


def _products(code: Code, a: Register, first: Register, sums: Register, length: Register) -> None:
    tile, last = code.given["tile"], code.given["quantities"] - 1
    # Past the last quantity, that one is taken again, and its sum is written again.
    partners = [(first + k).at_most(last) for k in range(_PARTNERS)]
    row, rows = tile + a * ROW, [tile + b * ROW for b in partners]
    totals = [code.variable(code.zero(_WIDE)) for _ in partners]
    with code.loop(length, LANES) as i:
        d = (row + i).load(_WIDE)
        for other, total in zip(rows, totals, strict=True):
            _add_product(total, d, (other + i).load(_WIDE))
    targets = [_record(sums, SUMS, b).field(SUMS, "products") for b in partners]
    updated = [target.load() + _total(code, total) for target, total in zip(targets, totals, strict=True)]
    for target, value in zip(targets, updated, strict=True):
        target.store(value)


def _window(processor: Processor, window: Register, kept: Register, length: Register) -> None:
    """Of the trials in `outer`."""
    code = window.code
    low, high = (window.field(WINDOW, name).load().spread(LANES) for name in ("low", "high"))
    counts = {name: code.variable(window.field(WINDOW, name).load(INTEGER)) for name in COUNTS}

    def place() -> Register:
        return kept + counts["between"].load(INTEGER).at_most(code.given["room"] - LANES)

    with code.loop(length, LANES) as i:
        y = (code.given["outer"] + i).load(_WIDE)
        above_low = y.compare("ogt", low)
        between = above_low & y.compare("olt", high)
        place().store_chosen(y, between, processor)
        counts["below"].increase(y.compare("olt", low).count())
        counts["at_low"].increase(y.compare("oeq", low).count())
        counts["between"].increase(between.count())
        counts["at_high"].increase((above_low & y.compare("oeq", high)).count())
    # Over what storing whole vectors has left behind.
    place().store(code.infinity().spread(LANES))
    for name, count in counts.items():
        window.field(WINDOW, name).store(count.load(INTEGER))
