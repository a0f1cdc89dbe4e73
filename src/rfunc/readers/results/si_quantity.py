"""One D-SI quantity of a certificate: its values, its unit and its uncertainty.

A single value and a list have the same elements but for the ending XMLList, which the caller has removed.
"""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.readers.results.stated import Stated
from rfunc.readers.results.xml_tree import Element
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import quote

ASK_ISSUER = "Ask the issuer for a corrected certificate."
FORMS = ("real", "realList", "constant", "complex", "complexList")

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|NaN|[+-]?INF", re.ASCII)
_UNIT = re.compile(r"(?:\\[A-Za-z]+(?:\{[-+\d._]{1,9}\})?)+")
_PREFIXES = dict(zip(["pico", "nano", "micro", "milli", "kilo", "mega", "giga"], "pnµmkMG", strict=True))
_SYMBOLS = {"one": "", "percent": "%", "ppm": "ppm", "decibel": "dB", "degree": "deg", "radian": "rad"}
_SYMBOLS |= {"hertz": "Hz", "watt": "W", "volt": "V", "ampere": "A", "ohm": "ohm", "second": "s"}
_SYMBOLS |= {"metre": "m", "kelvin": "K", "degreecelsius": "°C", "farad": "F", "henry": "H"}
_FACTOR = re.compile(
    rf"(\\per)?(?:\\({'|'.join(_PREFIXES)})(?=\\))?\\([a-z]+)(?:\\tothe\{{([-+]?\d{{1,3}})\}})?", re.ASCII
)
_STANDARD = ("standardMU", "coverageIntervalMU", "coverageInterval")
_EXPANDED = ("expandedMU", "expandedUnc")
_REGIONS = ("ellipsoidalRegion", "rectangularRegion", "ellipsoidalRegionMU", "rectangularRegionMU")


def read_quantity(element: Element) -> Stated:
    """Without its name and its frequencies. `element` is one of FORMS."""
    is_polar = element.first("valueMagnitude") is not None
    tags = ["valueMagnitude", "valuePhase"] if is_polar else ["valueReal", "valueImag"]
    tags = tags if element.tag.startswith("complex") else ["value"]
    count = max(len(_words(element, tag)) for tag in tags)
    parts = [_numbers(element, count, tag) for tag in tags]
    lines = np.full(count, _child(element, tags[0]).line)
    stated = Stated("", None, parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0], lines)
    try:
        unit = _unit(element, count)
        units = [unit, _unit(element, count, "unitPhase") if is_polar else unit]
        if is_polar and symbol(units[1]) not in ("deg", "rad"):
            raise RfuncError(f"its phase is in {quote(units[1])}", ASK_ISSUER, line=element.line)
    except RfuncError as error:
        stated.refusal = error
        return stated
    stated.unit = symbol(unit)
    if len(parts) == 1:
        stated.covariance = _variance(element, count)
    elif region := _within(element, "measurementUncertaintyBivariate").first(*_REGIONS):
        stated.covariance, stated.why_not = _covariance(region, count, units)
    if is_polar:
        _to_rectangular(stated, np.pi / 180 if symbol(units[1]) == "deg" else 1.0)
    return stated


def symbol(unit: str) -> str:
    r"""`\milli\watt` as `mW`. A unit that has no simple symbol stays as it is."""
    match = _FACTOR.fullmatch(unit.lower())
    if match and match[3] in _SYMBOLS and not (match[1] or match[4]):
        return _PREFIXES.get(match[2], "") + _SYMBOLS[match[3]]
    return unit.removeprefix("|")


def _within(element: Element, wrapper: str) -> Element:
    """Older versions of D-SI have no wrapper around an uncertainty."""
    return element.first(wrapper) or element


def _child(element: Element, *tags: str) -> Element:
    child = element.first(*tags)
    if child is None or not child.text:
        raise RfuncError(f"si:{element.tag} lacks its si:{tags[0]}", ASK_ISSUER, line=element.line)
    return child


def _words(element: Element, *tags: str) -> list[str]:
    child = _child(element, *tags)
    words = child.text.split(maxsplit=limits.POINTS)
    bounds.check(len(words), limits.POINTS, "points", child.line)
    return words


def check_length(found: int, count: int, line: int) -> None:
    if found not in (1, count):  # a list of one value applies to every row
        raise RfuncError(
            f"this list has {found} entries, but its table has {count} rows", ASK_ISSUER, line=line
        )


def _numbers(element: Element, count: int, *tags: str) -> np.ndarray:
    words, line = _words(element, *tags), _child(element, *tags).line
    check_length(len(words), count, line)
    for word in words:
        if not _NUMBER.fullmatch(word):
            raise RfuncError(f"{quote(word)} is not a number", ASK_ISSUER, line=line)
    return np.resize(np.array(list(map(float, words))), count)


def _unit(element: Element, count: int, tag: str = "unit") -> str:
    child = _child(element, tag)
    if child.text.startswith("|") and child.text.count("|") == 1:  # D-SI's mark for a unit outside the SI
        return child.text
    words = _words(element, tag)
    check_length(len(words), count, child.line)
    if len(set(words)) > 1:
        raise RfuncError("its unit changes from row to row", "Give the values in a table.", line=child.line)
    if not (_UNIT.fullmatch(words[0]) or words[0].startswith("|")):
        cause = rf"its unit {quote(words[0])} is not written in D-SI, as \giga\hertz and \percent are"
        raise RfuncError(cause, ASK_ISSUER, line=child.line)
    return words[0]


def _variance(element: Element, count: int) -> np.ndarray | None:
    form = _within(element, "measurementUncertaintyUnivariate").first(*_STANDARD, *_EXPANDED)
    if form is None and element.first("valueStandardMU", "uncertainty"):
        form = element  # a constant states its standard uncertainty directly
    if form is None:
        return None
    u = _numbers(form, count, "valueStandardMU", "valueExpandedMU", "standardUnc", "uncertainty")
    k = _numbers(form, count, "coverageFactor") if form.tag in _EXPANDED else np.ones(count)
    if np.any(u < 0) or np.any((k <= 0) | np.isinf(k)):
        cause = "an uncertainty is negative, or a coverage factor is not a positive number"
        raise RfuncError(cause, ASK_ISSUER, line=form.line)
    return ((u / k) ** 2)[:, None, None]


def _covariance(region: Element, count: int, units: list[str]) -> tuple[np.ndarray | None, str]:
    """The covariance of a complex quantity's two parts, and why there may be none."""
    entries = [list(column.all("covariance")) for column in region.all("covarianceMatrix", "column")]
    if [len(column) for column in entries] != [2, 2]:
        raise RfuncError("the covariance of a complex value must be 2 by 2", ASK_ISSUER, line=region.line)
    matrix = np.empty((count, 2, 2))
    for i, j in np.ndindex(2, 2):
        matrix[:, i, j] = _numbers(entries[j][i], count, "value")
        stated = set(_words(entries[j][i], "unit"))
        if not units[0].startswith("|") and any(_powers(x) != _powers(units[i] + units[j]) for x in stated):
            return None, "the unit of its covariance is not the product of its parts' units"
    return matrix, ""


def _powers(unit: str) -> dict[tuple[str, str], int]:
    powers: Counter[tuple[str, str]] = Counter()
    for per, prefix, name, power in _FACTOR.findall(unit.lower()):
        powers[prefix, name] += int(power or 1) * (-1 if per else 1)
    return {key: power for key, power in powers.items() if power and key != ("", "one")}


def _to_rectangular(stated: Stated, radians: float) -> None:
    """From magnitude + j phase; the covariance to first order. `radians` is the size of the phase's unit."""
    direction = np.exp(1j * radians * stated.values.imag)
    stated.values, stated.polar = stated.values.real * direction, True
    if stated.unit.startswith("dB"):
        cause = "it is a complex value with a magnitude in decibels"
        stated.refusal = RfuncError(cause, "Give its parts in a table.", line=int(stated.lines[0]))
    if stated.covariance is not None:
        slopes = np.stack([direction, 1j * radians * stated.values], axis=-1)
        jacobian = np.stack([slopes.real, slopes.imag], axis=1)
        stated.covariance = jacobian @ stated.covariance @ jacobian.swapaxes(1, 2)
