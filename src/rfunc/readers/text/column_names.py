"""Column names: one spelling for network parameters, and the loose forms that look-up accepts."""

from __future__ import annotations

import re

_INDEXED = re.compile(r"([A-Za-z]) ?[\[(]? ?(\d{1,2}) ?[,_] ?(\d{1,2}) ?[\])]?|([A-Za-z])(\d)(\d)", re.ASCII)
_UNIT_WORD = r"(?:[kMG]?Hz|[pnuµμmk]?[WVAs]|dB[mc]?|deg|degrees?|rad|°C?|%|ppm|K|U|[Oo]hms?|Ω)"
UNIT = re.compile(rf"{_UNIT_WORD}|(?i:[kmg]?hz|db[mc]?|deg|degrees?|rad|mw|w)")
_ENDING = re.compile(r"[ _](dBm|dB|[pnuµμm]W|deg|rad|°)$")
_TRAILING = re.compile(r"(.*?\S)( ?)(?:\(([^()]*)\)|\[([^\[\]]*)\]|(?:/|(?<= )in ) ?(\S+))")


def plain_unit(unit: str) -> str:
    """One spelling for each unit, to compare by."""
    if re.fullmatch(r"(?i:db[mc]?|rad|[kmg]?hz|w|ohms?)|mw", unit):
        unit = unit.lower().replace("ohms", "ohm").replace("w", "W")
    return re.sub("^[µμ]", "u", re.sub(r"(?i)^deg(?:rees?)?$", "°", unit.replace("Ω", "ohm")))


def parameter(letter: str, row: int, column: int) -> str:
    """`S21`, or `S2_10` where the digits alone would be ambiguous."""
    return f"{letter}{row}{column}" if max(row, column) < 10 else f"{letter}{row}_{column}"


def indices(name: str) -> tuple[str, int, int] | None:
    """The letter and ports of `S21`, `S[2,1]`, `S(2,1)` or `S2,1`."""
    match = _INDEXED.fullmatch(name)
    if not match:
        return None
    letter, row, column = (group for group in match.groups() if group)
    return letter.upper(), int(row), int(column)


def canonical(name: str) -> str:
    found = indices(name)
    return parameter(*found) if found else name


def is_s_parameter(name: str) -> bool:
    found = indices(name)
    return found is not None and found[0] == "S"


def loose(name: str) -> str:
    """A name with case and spacing ignored."""
    if indices(name):
        # Dropping the underscore would make S1_11 and S11_1 one name.
        return canonical(name).replace("_", ",").casefold()
    return re.sub(r"[\s_]+", "", name.casefold())


def unit_of(heading: str) -> str:
    """Also where it is part of the name, as in `P_mW` and `U %`."""
    if "%" in heading:
        return "%"
    ending = _ENDING.search(heading)
    return split_off_unit(heading)[1] or (ending[1] if ending else "")


def split_off_unit(heading: str) -> tuple[str, str]:
    """`P_S (W)`, `P_S [W]`, `P_S / W` and `P_S in W` as name and unit. `u(P)` and `A/R` have no unit."""
    match = _TRAILING.fullmatch(heading)
    if match:
        name, space, round_, square, bare = match.groups()
        unit = (round_ or square or bare or "").strip()
        is_function = not space and name.rpartition(" ")[2] in ("u", "U")
        if not is_function and (UNIT.fullmatch(unit) or (space and not bare)):
            return name, unit
    return heading, ""
