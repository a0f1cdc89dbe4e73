"""The compiled loops that serve every model: they run it tile by tile, and reduce each tile in the cache."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

from rfunc.propagation.monte_carlo.engines.llvm import INTEGER, POINTER, REAL, Code, Register, module, vector
from rfunc.propagation.monte_carlo.engines.records import COUNTS, SUMS, WINDOW

TILE = 1024  # trials whose draws stay in the cache while the points take their turns
LANES = 8  # on every processor, so that sums are taken in the same order; a count must be a multiple
ROW = TILE + LANES  # so that the rows of a tile do not all compete for the same lines of the cache
WORDS = TILE // 64
_PARTNERS = 4  # quantities whose products with another are summed in one loop
_WIDE = vector(LANES)
_INFINITY = "0x7FF0000000000000"

_RUNNING = {
    "segment": POINTER,
    "z": POINTER,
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
    "bits": POINTER,  # room for (3, WORDS) integers
    # The fields of `Sifted`:
    "centre": POINTER,
    "sums": POINTER,
    "windows": POINTER,
    "each": INTEGER,  # windows of a point
    "kept": POINTER,
    "room": INTEGER,
}
PARTITION = {"rows": POINTER, "points": INTEGER, "length": INTEGER, "ranks": POINTER, "each": INTEGER}


@cache
def loops_source() -> str:
    return module(_fill(), _sift(), _partition())


@contextmanager
def _tiles(code: Code) -> Iterator[tuple[Register, Register, Register]]:
    """A point, the first trial of a tile, and its length."""
    with code.loop(code.given["count"], TILE) as first:
        length = (code.given["count"] - first).at_most(code.whole(TILE))
        with code.loop(code.given["points"]) as point:
            yield point, first, length


def _run(code: Code, point: Register, first: Register, length: Register, *out: Register) -> None:
    given = code.given
    parameters = given["parameters"] + point * given["width"]
    work = given["work"] + point * given["count"] + first
    code.call(given["segment"], given["z"] + first, parameters, work, length, *out)


def _fill() -> Code:
    code = Code("fill", FILL)
    given = code.given
    with _tiles(code) as (point, first, length):
        out = given["out"] + point * given["quantities"] * given["length"] + first
        _run(code, point, first, length, out, given["length"])
    return code


def _sift() -> Code:
    code = Code("sift", SIFT)
    given = code.given
    quantities = given["quantities"]
    with _tiles(code) as (point, first, length):
        _run(code, point, first, length, given["tile"], code.whole(ROW))
        with code.loop((point + 1) * given["each"], start=point * given["each"]) as index:
            window = _record(given["windows"], WINDOW, index)
            _window(code, window, given["kept"] + index * given["room"], length)
        with code.loop(quantities) as a:
            row = point * quantities + a
            sums = _record(given["sums"], SUMS, row * quantities + a)
            _powers(code, given["tile"] + a * ROW, (given["centre"] + row).load(), sums, length)
        with code.loop(quantities) as a, code.loop(quantities, _PARTNERS, start=a + 1) as b:
            _products(code, a, b, _record(given["sums"], SUMS, (point * quantities + a) * quantities), length)
    return code


def _record(array: Register, record: np.dtype, index: Register) -> Register:
    return array + index * (record.itemsize // 8)


def _total(code: Code, lanes: Register) -> Register:
    name = f"vector.reduce.fadd.v{LANES}f64"
    return code.intrinsic(REAL, name, f"{REAL} -0.0", lanes.load(_WIDE), flags="reassoc")


def _add_product(total: Register, a: Register, b: Register) -> None:
    total.store(a.intrinsic("fmuladd", b, total.load(_WIDE)))


def _powers(code: Code, trials: Register, centre: Register, sums: Register, length: Register) -> None:
    """It leaves the deviations in place of the trials."""
    names = "plain", "products", "left_plain", "left_squares", "fourth"
    totals = {name: code.variable(code.zero(_WIDE)) for name in names}
    centre, left_count = centre.spread(LANES), code.variable(code.zero())
    with code.loop(length, LANES) as i:
        d = (trials + i).load(_WIDE) - centre
        (trials + i).store(d)
        is_left = d.compare("olt", code.zero(_WIDE))
        square = d * d
        left_count.increase(is_left.as_integer().intrinsic("ctpop"))
        totals["plain"].increase(d)
        totals["products"].increase(square)
        for name, term in (("left_plain", d), ("left_squares", square)):
            total = totals[name].load(_WIDE)
            totals[name].store(is_left.choose(total + term, total))
        _add_product(totals["fourth"], square, square)
    for name, total in totals.items():
        sums.field(SUMS, name).increase(_total(code, total))
    sums.field(SUMS, "left_count").increase(code.emit(REAL, f"sitofp {left_count.load(INTEGER)} to {REAL}"))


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


def _window(code: Code, window: Register, kept: Register, length: Register) -> None:
    """Few trials are within the bounds, so all are first reduced to bits, and these read by the word."""
    trials = code.given["tile"] + window.field(WINDOW, "quantity").load(INTEGER) * ROW
    reached, inside, listed = (code.given["bits"] + row * WORDS for row in range(3))
    low, high = (window.field(WINDOW, name).load() for name in ("low", "high"))
    lows, highs = low.spread(LANES), high.spread(LANES)
    words = (length + 63).apply("lshr", 6)
    for bits in (reached, inside):
        (bits + (words - 1)).store(code.zero())
    with code.loop(length.apply("udiv", LANES)) as byte:
        y = (trials + byte * LANES).load(_WIDE)
        from_low = y.compare("oge", lows)
        reached.store_bits(byte, from_low)
        inside.store_bits(byte, from_low & y.compare("ole", highs))

    below, hits = code.variable(length), code.variable(code.zero())
    with code.loop(words) as word:
        below.store(below.load(INTEGER) - (reached + word).load(INTEGER).intrinsic("ctpop"))
        (listed + hits.load(INTEGER)).store(word)
        hits.increase((inside + word).load(INTEGER).compare("ne", 0).as_integer())
    window.field(WINDOW, "below").increase(below.load(INTEGER))

    counts = {name: code.variable(window.field(WINDOW, name).load(INTEGER)) for name in COUNTS[1:]}
    with code.loop(hits.load(INTEGER)) as hit:
        word = (listed + hit).load(INTEGER)
        start, remaining = trials + word * 64, code.variable((inside + word).load(INTEGER))
        with code.repeat(lambda: remaining.load(INTEGER).compare("ne", 0)):
            bits = remaining.load(INTEGER)
            remaining.store(bits & (bits - 1))
            y = (start + bits.intrinsic("cttz", "i1 true")).load()
            above_low = y.compare("ogt", low)
            between = above_low & y.compare("olt", high)
            place = kept + counts["between"].load(INTEGER).at_most(code.given["room"] - 1)
            place.store(between.choose(y, Register(code, REAL, _INFINITY)))
            counts["at_low"].increase(code.whole(1) - above_low.as_integer())
            counts["between"].increase(between.as_integer())
            counts["at_high"].increase(above_low.as_integer() - between.as_integer())
    for name, count in counts.items():
        window.field(WINDOW, name).store(count.load(INTEGER))


def _partition() -> Code:
    """Quickselect, for one rank after another. NumPy's own is several times slower on some processors."""
    code = Code("partition", PARTITION)
    given = code.given
    with code.loop(given["points"]) as point:
        row, start = given["rows"] + point * given["length"], code.variable(code.zero())
        with code.loop((point + 1) * given["each"], start=point * given["each"]) as index:
            rank, stop = (given["ranks"] + index).load(INTEGER), code.variable(given["length"])
            with code.repeat(lambda: start.load(INTEGER).compare("sle", rank)):
                first, end = start.load(INTEGER), stop.load(INTEGER)
                pivot = (row + (first + end).apply("lshr", 1)).load()
                split = _move_forward(code, row, first, end, "olt", pivot)
                # Where the pivot is the smallest, setting its equals apart ensures progress.
                is_smallest = split.compare("eq", first)
                equals = _move_forward(code, row, first, is_smallest.choose(end, first), "ole", pivot)
                middle = is_smallest.choose(equals, split)
                goes_on = is_smallest.apply("or", middle.compare("sle", rank))
                start.store(goes_on.choose(middle, first))
                stop.store(goes_on.choose(end, middle))
    return code


def _move_forward(
    code: Code, row: Register, start: Register, stop: Register, relation: str, pivot: Register
) -> Register:
    """Those so related to the pivot, without a branch. It gives the place where they end."""
    end = code.variable(start)
    with code.loop(stop, start=start) as i:
        value, place = (row + i).load(), row + end.load(INTEGER)
        (row + i).store(place.load())
        place.store(value)
        end.increase(value.compare(relation, pivot).as_integer())
    return end.load(INTEGER)
