"""Units in D-SI, the one spelling that a digital certificate and a comparison need."""

import re

_PREFIXES = {
    "": "",
    "f": "femto",
    "p": "pico",
    "n": "nano",
    "m": "milli",
    "k": "kilo",
    "M": "mega",
    "G": "giga",
}
_PREFIXES |= dict.fromkeys("uµμ", "micro")
_PREFIXED = {
    "W": "watt",
    "V": "volt",
    "A": "ampere",
    "Hz": "hertz",
    "s": "second",
    "m": "metre",
    "K": "kelvin",
}
_PREFIXED |= {"F": "farad", "H": "henry", "S": "siemens", "rad": "radian"}
_PREFIXED |= dict.fromkeys(("ohm", "Ohm", "\u03a9", "\u2126"), "ohm")
_UNITS = {
    symbol + unit: (prefix and f"\\{prefix}") + f"\\{name}"
    for symbol, prefix in _PREFIXES.items()
    for unit, name in _PREFIXED.items()
} | {"": r"\one", "1": r"\one", "%": r"\percent", "dB": r"\decibel", "°C": r"\degreecelsius"}
_UNITS |= {
    "°": r"\degree",
    "deg": r"\degree",
    "Pa": r"\pascal",
    "hPa": r"\hecto\pascal",
    "kPa": r"\kilo\pascal",
}


def si_unit(label: str) -> str:
    """D-SI's name for a unit. One that it lacks, such as dBm, stays as it is, behind D-SI's mark `|`."""
    top, slash, bottom = (part.strip() for part in label.partition("/"))
    if top in _UNITS and not slash:
        return _UNITS[top]
    if top and top in _UNITS and bottom in _UNITS.keys() - {"", "1"}:
        return _UNITS[top] + _UNITS[bottom] + r"\tothe{-1}"
    return "|" + "_".join(label.split())


def squared(unit: str) -> str:
    if unit == r"\one":
        return unit
    if unit.startswith("|"):
        return f"|({unit[1:]})^2"
    prefixes = "|".join({*_PREFIXES.values(), "hecto"} - {""})
    factor = rf"(\\(?!(?:{prefixes})\b)[a-z]+)(\\tothe{{-1}})?"
    return re.sub(factor, lambda found: found[1] + (r"\tothe{-2}" if found[2] else r"\tothe{2}"), unit)
