"""Numbers for people: an uncertainty to a few digits, and its estimate to the same place (GUM 7.2.6).

A place is the power of ten of the last digit shown. NaN, "does not apply", gives an empty text.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal

import numpy as np

# An interval is asymmetric when its two sides differ by more than this fraction of their mean.
ASYMMETRY = 0.05

_FLOAT_DIGITS = 15  # more would show only binary noise


def place(u: float, digits: int) -> int | None:
    """Of an uncertainty's last digit, after rounding: 0.0996 becomes 0.10. None for zero or missing."""
    if not 0 < u < math.inf:
        return None
    return int(f"{u:.{digits - 1}e}".partition("e")[2]) - digits + 1


def fixed(value: float, last: int | None, compact: bool = False) -> str:
    """Rounded to a place. `compact` turns to an exponent sooner, for columns that mix many scales."""
    if last is None or not math.isfinite(value):
        return exact(value)
    size = abs(value)
    if size > 0:
        last = max(last, math.floor(math.log10(size)) - _FLOAT_DIGITS + 1)
    if last <= 0 and (last >= (-5 if compact else -9) or size >= 1e-4):
        return f"{value:z.{-last}f}"
    rounded = Decimal(value).quantize(Decimal(1).scaleb(last))
    if not rounded:
        return "0"
    return f"{rounded:f}" if 0 < last <= 4 and size < 1e12 else f"{rounded:e}".replace("e+", "e")


def significant(value: float, digits: int, compact: bool = False) -> str:
    return fixed(value, place(abs(value), digits), compact)


def exact(value: float, digits: int = 10) -> str:
    """A number that has no uncertainty to round it by, without trailing zeros."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else "∞" if value > 0 else "-∞"
    mantissa, _, exponent = f"{value:z.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def estimate(value: complex, last: int | None) -> str:
    """An input's real or complex value, written as in a budget."""
    if value == 0:
        return "0"
    if not isinstance(value, complex):
        return fixed(value, last, compact=True)
    re, im = (fixed(part, last, compact=abs(value) < 1e-4) for part in (value.real, value.imag))
    return f"{re}{_signed(im)}j"


def result(
    y: float, low: float, high: float, expanded: float, digits: int, fallback: int | None = None
) -> str:
    """`y ± U`, or `y +a -b` with the distances to the ends of an asymmetric interval.

    `fallback` is the estimate's place where U is zero.
    """
    if math.isnan(y) or math.isnan(expanded):
        return exact(y)
    last = place(expanded, digits)
    centre = fixed(y, fallback if last is None else last)
    # An interval a few bits wide has sides that differ by round-off alone.
    if abs((high - y) - (y - low)) > max(ASYMMETRY * expanded, 8 * math.ulp(y)):
        above, below = fixed(high - y, last), fixed(y - low, last)
        if above != below:
            return f"{centre} {_signed(above)} {'+' + below[1:] if below[:1] == '-' else '-' + below}"
    return f"{centre} ± {fixed(expanded, last)}"


def _signed(text: str) -> str:
    return text if text.startswith("-") else "+" + text


def dof(value: float) -> str:
    if not math.isfinite(value) or value >= 1e5:
        return exact(value, 2)
    return f"{value:.0f}" if value >= 100 else f"{value:.1f}".removesuffix(".0")


def factor(k: float) -> str:
    """A coverage factor."""
    return fixed(k, -2)


def correlation(r: float) -> str:
    """With three digits near 1 (GUM 7.2.6)."""
    return fixed(r, -3 if abs(r) >= 0.9 else -2)


def probability(p: float) -> str:
    """A coverage probability, with as many digits as keep it from reading as 100 %."""
    if math.isnan(p):
        return ""
    texts = (exact(100 * p, digits) for digits in range(4, 13))
    return next((text for text in texts if text != "100"), "100") + " %"


def chance(p: float) -> str:
    """A calculated probability, which is never quite certain."""
    if math.isnan(p):
        return ""
    return "> 99.99 %" if p > 0.9999 else "< 0.01 %" if p < 0.0001 else f"{100 * p:.2f} %"


def share(fraction: float) -> str:
    return fixed(100 * fraction, -1) + " %" if math.isfinite(fraction) else ""


def count(number: float) -> str:
    """Such as `1 000 000`: a comma would be a decimal sign to many readers."""
    return (
        "" if math.isnan(number) else f"{number:.0f}" if number < 1e4 else f"{number:,.0f}".replace(",", " ")
    )


def span(values: np.ndarray, text: Callable[[float], str]) -> str:
    """Such as `0.003 to 0.005`, or one number where all read the same."""
    known = values[~np.isnan(values)]
    return (
        " to ".join(dict.fromkeys([text(float(known.min())), text(float(known.max()))])) if known.size else ""
    )
