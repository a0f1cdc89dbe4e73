"""Angles, which jump by a whole turn where they cross their cut."""

from __future__ import annotations

import math
import re

import numpy as np

from rfunc.readers import Column

DEGREES, RADIANS = 360.0, math.tau

_UNITS = {DEGREES: re.compile(r"°|º|deg(rees?)?\.?", re.I), RADIANS: re.compile(r"rad(ians?)?\.?", re.I)}
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|°")
_NAMES = {"phase", "angle", "ang", "arg"}


def period_of_unit(unit: str) -> float | None:
    return next((period for period, pattern in _UNITS.items() if pattern.fullmatch(unit.strip())), None)


def stated_period(column: Column) -> float | None:
    """From its unit, or from a name such as `S11_deg`. `P_rad` is no angle."""
    if column.unit:
        return period_of_unit(column.unit)
    words = _words(column)
    periods = set(map(period_of_unit, words))
    if RADIANS in periods and (len(words) == 1 or words & _NAMES):
        return RADIANS
    return DEGREES if DEGREES in periods else None


def period_of_column(column: Column) -> float | None:
    """A `Phase` without a unit may be taken for degrees: radians never jump that far, so they stay."""
    if np.iscomplexobj(column.numbers):
        return None
    return stated_period(column) or (DEGREES if not column.unit and _words(column) & _NAMES else None)


def _words(column: Column) -> set[str]:
    return {word.lower() for word in _WORD.findall(column.name)}


def is_wrapped(values: np.ndarray, period: float) -> bool:
    """Whether they keep within one of the conventions: -180 to 180, 0 to 360, or -360 to 0."""
    low, high = values.min() / period, values.max() / period
    return any(start - 1e-3 <= low and high <= start + 1.001 for start in (-0.5, 0, -1))


def gathered(values: np.ndarray, period: float) -> np.ndarray:
    """The repeats at each point, brought to the same side of the cut. Those that are stay as they are."""
    centre = np.angle(np.exp(1j * math.tau / period * values).sum(axis=0)) / math.tau
    turns = np.rint(values / period - centre)
    return values - period * (turns - turns[0])


def turns_beyond(angle: np.ndarray, period: float) -> np.ndarray:
    """The whole turns that keep an angle from being in (-180°, 180°]."""
    return np.ceil(np.round(angle / period, 13) - 0.5)


def repeats_jump(values: np.ndarray) -> np.ndarray:
    """The points whose repeats are far apart as numbers, and close together as angles."""
    jumps = np.zeros(values.shape[1], bool)
    for period in (DEGREES, RADIANS):
        wide = np.ptp(values, axis=0) > period / 2
        if wide.any() and is_wrapped(values, period):
            jumps |= wide & (np.ptp(gathered(values, period), axis=0) < period / 8)
    return jumps


def steps_jump(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The points at which the step from `low` to `high` spans most of the range of an angle."""
    share = 2 / 3 if values.min() < 0 < values.max() else 5 / 6
    periods = [period for period in (DEGREES, RADIANS) if is_wrapped(values, period)]
    return (np.abs(high - low) > share * min(periods, default=np.inf)).any(axis=0)
