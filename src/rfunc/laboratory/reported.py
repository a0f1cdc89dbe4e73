"""The numbers that a certificate states. They are decimal, so that every format has the same digits."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

_EXACT = Context(prec=700)  # any float, to any place
_MOST_LOWERED = Decimal("0.95")


class Entry(NamedTuple):
    """One real quantity at one frequency. None and "" are "does not apply"."""

    estimate: Decimal | None = None
    U: Decimal | None = None
    k: Decimal | None = None
    p: Decimal | None = None
    basis: str = ""  # `budget`, `cmc` or `reference`; empty without a result
    verdict: str = ""
    low: Decimal | None = None
    high: Decimal | None = None


def decimal(value: float, digits: int = 15) -> Decimal:
    """Without the binary noise that would round 2*0.28 up to 0.57."""
    return Decimal(f"{value:z.{digits}g}")


def to_place(value: Decimal, place: int, rule: str = ROUND_HALF_UP) -> Decimal:
    """`place` is the power of ten of the last digit."""
    rounded = value.quantize(Decimal(1).scaleb(place), rule, _EXACT)
    return rounded if rounded else rounded.copy_abs()


def uncertainty(value: float, decimals: int | None, up: bool) -> Decimal:
    """To two significant digits (ILAC-P14), or to so many decimals."""
    exact = decimal(value, 10)  # a difference of readings has lost some digits
    place = exact.adjusted() - 1 if decimals is None else -decimals
    rounded = to_place(exact, place)
    if up or rounded < _MOST_LOWERED * exact:
        rounded = to_place(exact, place, ROUND_CEILING)
    carried = decimals is None and rounded.adjusted() > exact.adjusted()  # 0.996 is 1.0, not 1.00
    return to_place(rounded, place + 1) if carried else rounded


def exact_entry(y: float, decimals: int | None, basis: str) -> Entry:
    """A value that has no uncertainty to round it by."""
    estimate = decimal(y, 12) if decimals is None else to_place(decimal(y), -decimals)
    if basis == "reference":
        return Entry(estimate, basis=basis)
    return Entry(estimate, to_place(Decimal(0), -(decimals or 0)), basis=basis, low=estimate, high=estimate)


def entry(
    y: float, expanded: float, cmc: float, ends: tuple[float, float] | None, decimals: int | None, up: bool
) -> Entry:
    """`ends` are those of a Monte Carlo interval; otherwise the interval is y ± U."""
    own = uncertainty(expanded, decimals, up) if expanded > 0 else Decimal(0)
    floored = cmc > 0 and decimal(cmc, 10) > min(own, decimal(expanded, 10))
    U = max(own, uncertainty(cmc, decimals, up=True)) if floored else own
    place = int(U.as_tuple().exponent)
    estimate = to_place(decimal(y), place)
    low, high = _EXACT.subtract(estimate, U), _EXACT.add(estimate, U)
    if ends is not None:
        below, above = (
            to_place(decimal(ends[0]), place, ROUND_FLOOR),
            to_place(decimal(ends[1]), place, ROUND_CEILING),
        )
        low, high = (min(low, below), max(high, above)) if floored else (below, above)
    return Entry(estimate, U, basis="cmc" if floored else "budget", low=low, high=high)


def factor(k: float) -> Decimal | None:
    return to_place(decimal(k), -2) if math.isfinite(k) else None


def probability(p: float) -> Decimal | None:
    """To four decimals, or as many as keep it from reading as 1."""
    if math.isnan(p):
        return None
    rounded = (to_place(decimal(p), -decimals) for decimals in range(4, 16))
    return next((each for each in rounded if each < 1), Decimal(1)).normalize()
