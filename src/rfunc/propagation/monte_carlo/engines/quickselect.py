"""The compiled loop that puts ranks in their places. NumPy's own is far slower on some processors."""

from __future__ import annotations

from rfunc.propagation.monte_carlo.engines.llvm import INTEGER, POINTER, Code, Processor, Register, vector
from rfunc.propagation.monte_carlo.engines.records import LANES

PARTITION = {
    "rows": POINTER,
    "points": INTEGER,
    "length": INTEGER,
    "ranks": POINTER,
    "each": INTEGER,  # ranks of a row
    "spare": POINTER,  # room for a row
}
_WIDE = vector(LANES)


def partition(processor: Processor) -> Code:
    """Quickselect, for one rank after another."""
    code = Code("partition", PARTITION)
    given = code.given
    with code.loop(given["points"]) as point:
        row, start = given["rows"] + point * given["length"], code.variable(code.zero())
        with code.loop((point + 1) * given["each"], start=point * given["each"]) as index:
            rank, stop = (given["ranks"] + index).load(INTEGER), code.variable(given["length"])
            with code.repeat(lambda: start.load(INTEGER).compare("sle", rank)):
                first, end = start.load(INTEGER), stop.load(INTEGER)
                pivot = (row + (first + end).apply("lshr", 1)).load()
                split = _move_forward(processor, row, first, end, "olt", pivot)
                # Where the pivot is the smallest, setting its equals apart ensures progress.
                is_smallest = split.compare("eq", first)
                equals = _move_forward(processor, row, first, is_smallest.choose(end, first), "ole", pivot)
                middle = is_smallest.choose(equals, split)
                goes_on = is_smallest.apply("or", middle.compare("sle", rank))
                start.store(goes_on.choose(middle, first))
                stop.store(goes_on.choose(end, middle))
    return code


def _move_forward(
    processor: Processor, row: Register, start: Register, stop: Register, relation: str, pivot: Register
) -> Register:
    """Those so related to the pivot, without a branch. It gives the place where they end."""
    code, end = row.code, row.code.variable(start)
    if processor.has_avx512:
        start = _move_vectors(processor, row, end, stop, relation, pivot.spread(LANES))
    with code.loop(stop, start=start) as i:
        value, place = (row + i).load(), row + end.load(INTEGER)
        (row + i).store(place.load())
        place.store(value)
        end.increase(value.compare(relation, pivot).as_integer())
    return end.load(INTEGER)


def _move_vectors(
    processor: Processor, row: Register, end: Register, stop: Register, relation: str, pivots: Register
) -> Register:
    """The same for as many as fill whole vectors, from the variable `end`. It gives where the rest start."""
    code, start = row.code, end.load(INTEGER)
    spare, rest = code.given["spare"], start + ((stop - start) & -LANES)
    with code.loop(rest, LANES, start=start) as i:
        values, place = (row + i).load(_WIDE), end.load(INTEGER)
        chosen = values.compare(relation, pivots)
        (row + place).store_chosen(values, chosen, processor)
        (spare + (i - place)).store_chosen(values, ~chosen, processor)
        end.increase(chosen.count())
    back, others = row + end.load(INTEGER), rest - end.load(INTEGER)
    with code.loop(others & -LANES, LANES) as i:
        (back + i).store((spare + i).load(_WIDE))
    with code.loop(others, start=others & -LANES) as i:
        (back + i).store((spare + i).load())
    return rest
