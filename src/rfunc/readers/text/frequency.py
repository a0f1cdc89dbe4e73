"""Frequency columns: recognising their names and units, and turning them into hertz."""

from __future__ import annotations

import re

import numpy as np

from rfunc.errors import RfuncError
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import quote, setting
from rfunc.units import FREQUENCY_UNITS, frequency_text

UNITS = {unit.lower(): unit for unit in FREQUENCY_UNITS}

_WORD = r"(?:fr[eé][qck][a-zêé]*|frq|stimulus|частота|频率|周波数)"
_UNIT = re.compile(r"(?:(?<![a-z])|(?<=^f)|(?<=freq)|(?<=frequency))([kmg]?hz)(?![a-z])")
_MULTIPLE = re.compile(r"\d[\s)]*[kmg]?hz|10\^|\de\+?\d|/\s*[kmg]?hz\s*[*x×]")
_ONLY_WORD = re.compile(rf"{_WORD}(?: in)?")
_HAS_WORD = re.compile(rf"(?<![a-z]){_WORD}")
_WITH_UNIT = re.compile(r"(.{0,40}?[\d.]) ?([kmg]?hz)", re.IGNORECASE)


def unit_in(heading: str) -> str | None:
    """The one frequency unit that a heading states."""
    heading = heading.casefold()
    found = set(_UNIT.findall(heading))
    return UNITS[found.pop()] if len(found) == 1 and not _MULTIPLE.search(heading) else None


def says_frequency(heading: str) -> int:
    """How plainly a heading names the frequency: 0 not at all, up to 3 for `Frequency (GHz)`."""
    words = " ".join(re.findall(r"[^\W_]+", _UNIT.sub(" ", heading.casefold())))
    has_unit = unit_in(heading) is not None
    if _ONLY_WORD.fullmatch(words) or (has_unit and words in ("", "f", "f in")):
        return 3
    if _HAS_WORD.search(words):
        return 2 if has_unit else 1
    return int(words == "f")


def split_unit(cell: str) -> tuple[str, str | None]:
    """`50 MHz` as its number and unit; any other cell as it is."""
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], UNITS[match[2].lower()]) if match else (cell, None)


def settle_unit(stated: str | None, given: str | None, line: int | None, key: str = "unit") -> str:
    """The unit from what the file states and what the user gives, which must agree."""
    if given is not None:
        unit = UNITS.get(given.strip().lower())
        if unit is None:
            raise RfuncError(f"{quote(given)} is not a frequency unit", "Use Hz, kHz, MHz or GHz.")
        if stated not in (None, unit):
            raise RfuncError(
                f"the unit is given as {unit}, but the file's frequencies are in {stated}",
                f"Remove {setting('unit')}"
                + (
                    ", or correct the file."
                    if key == "unit"
                    else f"; to overrule the file use {setting(key)}."
                ),
                line=line,
            )
        return unit
    if stated is None:
        raise RfuncError(
            "the file does not state the unit of its frequencies",
            f"Give Hz, kHz, MHz or GHz, such as {setting('unit', 'GHz')}.",
            line=line,
        )
    return stated


def in_hertz(values: np.ndarray, unit: str | list[str], lines: np.ndarray, remedy: str) -> np.ndarray:
    """Frequencies in Hz, from one unit or one for each row. `remedy` is for a unit that cannot be right."""
    units = np.broadcast_to(unit, len(values))
    hertz = values * (FREQUENCY_UNITS[unit] if isinstance(unit, str) else [FREQUENCY_UNITS[x] for x in unit])
    for row in np.flatnonzero(~((hertz >= 0) & (hertz <= bounds.HIGHEST_FREQUENCY)))[:1]:
        written, line = f"{values[row]:.10g} {units[row]}", int(lines[row])
        if not np.isfinite(values[row]):
            raise RfuncError("this row has no frequency", "Write the frequency on every row.", line=line)
        if hertz[row] < 0:
            raise RfuncError(f"the frequency {written} is negative", "Check the column.", line=line)
        highest = frequency_text(bounds.HIGHEST_FREQUENCY)
        cause = f"a frequency of {written} is above {highest}, so the unit {units[row]} cannot be right"
        raise RfuncError(cause, remedy, line=line)
    # Rounding undoes the binary error of scaling, so that 0.8 GHz and 800 MHz are the same float.
    inexact = hertz != np.rint(hertz)
    hertz[inexact] = [float(f"{value:.15g}") for value in hertz[inexact].tolist()]
    return hertz + 0.0
