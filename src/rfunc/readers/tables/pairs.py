"""Complex columns from pairs of real ones: real and imaginary, or magnitude and phase."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from rfunc.errors import RfuncError
from rfunc.readers.column import Column
from rfunc.readers.text import column_names
from rfunc.readers.text.decoding import quote
from rfunc.readers.text.numerals import polar

_PARTS = {
    **dict.fromkeys(["re", "real"], "re"),
    **dict.fromkeys(["im", "imag", "imaginary"], "im"),
    **dict.fromkeys(["mag", "magnitude", "linmag", "lin", "linear", "abs"], "mag"),
    **dict.fromkeys(["db", "logmag"], "db"),
    **dict.fromkeys(["phase", "ang", "angle", "arg"], "phase"),
    **dict.fromkeys(["deg", "degree", "degrees", "°"], "deg"),
    "rad": "rad",
}
_WORD = "|".join(["lin mag", "log mag", *sorted(_PARTS, key=len, reverse=True)])
_S = r"S(?:\d\d|\[\d+,\d+\]|\(\d+,\d+\))"
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<base>.+?) ?[(\[](?P<part>{_WORD})[)\]]",
        rf"(?P<base>.+?)[ _.:-](?P<part>{_WORD})",
        rf"(?P<part>{_WORD}) ?[(\[{{](?P<base>.+)[)\]}}]",
        rf"(?P<part>{_WORD})[ _.:] ?(?P<base>.+)",
        rf"(?P<base>{_S})(?P<part>{_WORD})",
        rf"(?P<part>{_WORD})(?P<base>{_S})",
    )
]
# The part that a stated unit makes of a word; a unit that is not here (dBm, mU, %) makes none.
_WITH_UNIT = {
    ("mag", "db"): "db",
    ("db", "db"): "db",
    ("mag", "mag"): "mag",
    ("phase", "deg"): "deg",
    ("deg", "deg"): "deg",
    ("phase", "rad"): "rad",
}
# Only a small u: a capital U is an expanded uncertainty, whose coverage factor the header does not give.
_UNCERTAINTY = re.compile(r"(.+?) ?\bu\(([^()]+)\)")
_CORRELATION = re.compile(r"(.+?) ?\br(?:\(([^()]+)[,;/][^()]+\))?")
CORRELATIONS = {"r", "r rectangular", "r polar"}  # the first where the header does not name the parts
# The same, with the whole heading of a part in the brackets: u(S11 re), r(S11 re, S11 im).
U_OF = re.compile(r"u ?\((.+)\)")
_R_OF = re.compile(r"r ?\((.+?[^\d\s]|.+?\d(?=\s*[,;/]\s*\D))\s*[,;/]\s*(.+)\)")
_LINEAR = re.compile(r"(?<=mag|ude|abs) ?[(\[]lin(?:ear)?\.?[)\]]", re.IGNORECASE)
_NO_COLON = re.compile(r"^(re|im|db|mag|ang)(?=(?:Trc|Mem)\d|[A-Z]\S*_S\d\d$)")
_TRACE = re.compile(r".+_(S\d\d)", re.IGNORECASE)
# A loss in dB has the opposite sign, and a pair of uncertainties is no complex number.
_NOT_COMPLEX = re.compile(r"loss|atten|^[ri]l$|(?:^|[ _])(?:u|unc\w*)(?:$|[ _(\d])", re.IGNORECASE)


@dataclass
class Pair:
    """A complex column with the columns it came from, and those that state their uncertainty."""

    column: Column
    kinds: tuple[str, str]  # ("re", "im"), or "mag" or "db" with "deg" or "rad"
    parts: tuple[Column, Column]
    uncertainties: dict[str, Column]  # by kind, and by one of CORRELATIONS


def with_colon(label: str) -> str:
    """Rohde & Schwarz writes `re:Trc1_S21`, and in some versions `reTrc1_S21`."""
    return _NO_COLON.sub(r"\1:", label)


def is_part_word(heading: str) -> bool:
    """Whether a heading says which part it is, but not of what."""
    return column_names.split_off_unit(_LINEAR.sub("", heading))[0].lower().replace(" ", "") in _PARTS


def find_pairs(columns: list[Column], labels: list[str], lines: np.ndarray) -> list[Pair]:
    """`labels` are the columns' headings with their units."""
    parts: dict[str, list[tuple[str, str, Column]]] = defaultdict(list)
    stated: dict[str, dict[str, Column]] = defaultdict(dict)
    for column, label in zip(columns, labels, strict=True):
        label = _LINEAR.sub("", with_colon(label))
        bare, unit = column_names.split_off_unit(label)
        unit = written_unit(column) or unit
        if column.is_text:
            continue
        if found := _uncertainty(bare, unit) or _correlation(label):
            stated[column_names.loose(found[0])][found[1]] = column
        elif U_OF.fullmatch(bare) or _UNCERTAINTY.fullmatch(bare):
            continue
        elif (found := _named_part(label, unit)) and not _NOT_COMPLEX.search(found[0]):
            parts[column_names.loose(found[0])].append((*found, column))
    pairs = [pair for key, found in parts.items() for pair in _combine(found, stated[key], lines)]
    _name_traces(pairs)
    taken = {column.name for column in columns}
    return [pair for pair in pairs if pair.column.name not in taken]


def written_unit(column: Column) -> str:
    """The unit in its cells, where a percent sign counts as one."""
    return "" if column.cell_units is None else next(filter(None, column.cell_units), "")


def _named_part(label: str, unit: str = "") -> tuple[str, str] | None:
    bare, own = column_names.split_off_unit(label)
    # In `S11 (Re)` the brackets hold no unit.
    return _part(bare, unit or own) or (_part(label, "") if own else None)


def _uncertainty(heading: str, unit: str) -> tuple[str, str] | None:
    """The quantity and the part of which a heading names the standard uncertainty."""
    if match := U_OF.fullmatch(heading):
        found = _named_part(match[1])
    else:
        match = _UNCERTAINTY.fullmatch(heading)
        found = (match[1], match[2]) if match else None
    # Read as a part of S11, which takes no unit but dB or an angle: "%" or "k=2" is refused.
    part = found and _part(f"S11 {found[1]}", unit)
    return (found[0], part[1]) if found and part else None


def _correlation(heading: str) -> tuple[str, str] | None:
    """The quantity between whose parts a heading names the correlation, and one of CORRELATIONS."""
    if match := _CORRELATION.fullmatch(heading):
        name, part = match[1], _PARTS.get((match[2] or "").lower().replace(" ", ""))
    elif (match := _R_OF.fullmatch(heading)) and (one := _named_part(match[1])):
        other = _named_part(match[2])
        if not other or other[0] != one[0]:
            return None
        name, part = one
    else:
        return None
    return name, "r" if part is None else "r rectangular" if part in ("re", "im") else "r polar"


def _part(heading: str, unit: str) -> tuple[str, str] | None:
    """The quantity that a heading names, and which part of it."""
    match = next(filter(None, (pattern.fullmatch(heading) for pattern in _PATTERNS)), None)
    if not match:
        return None
    kind = _PARTS.get(match["part"].lower().replace(" ", ""))
    if kind == "phase" and heading.lower().startswith("ang:"):
        kind = "deg"  # Rohde & Schwarz always writes degrees
    if kind and unit not in ("", "U", "-", "1") and kind not in ("re", "im"):
        kind = _WITH_UNIT.get((kind, _PARTS.get(unit.lower(), "")))
    elif unit not in ("", "U", "-", "1") and column_names.is_s_parameter(match["base"]):
        kind = None  # such as the ohms of a Smith chart
    return (column_names.canonical(match["base"].strip(' "')), kind) if kind else None


def _combine(
    found: list[tuple[str, str, Column]], stated: dict[str, Column], lines: np.ndarray
) -> list[Pair]:
    """The pair among one quantity's columns; several where the file repeats the quantity."""
    by_kind: dict[str, list[Column]] = defaultdict(list)
    for _, kind, column in found:
        by_kind[kind].append(column)
    choices = [("re", "im")] + [(size, angle) for size in ("mag", "db") for angle in ("deg", "rad", "phase")]
    for kinds in choices:
        first, second = by_kind[kinds[0]], by_kind[kinds[1]]
        if first and len(first) == len(second):
            return [
                _pair(found[0][0], kinds, both, stated, lines) for both in zip(first, second, strict=True)
            ]
    return []


def _pair(
    name: str,
    kinds: tuple[str, str],
    parts: tuple[Column, Column],
    stated: dict[str, Column],
    lines: np.ndarray,
) -> Pair:
    first, second = (part.values for part in parts)
    if kinds[0] == "re":
        values = first + 1j * second
    else:
        magnitude = 10 ** (first / 20) if kinds[0] == "db" else first
        values = polar(magnitude, np.degrees(second) if kinds[1] == "rad" else second)
    column = _joined(name, values, parts, np.isneginf(first) & (kinds[0] == "db"))
    column.polar = bool(stated.keys() & {"mag", "db"}) and not {"re", "im"} <= stated.keys()
    remedy = "State the unit in the header, or build the value from the two columns with polar()."
    if kinds[0] == "mag" and np.any(first < 0):
        cause = f"the magnitude {quote(parts[0].name)} is negative, so it may be in dB"
        column.refusal = RfuncError(cause, remedy, line=int(lines[np.argmax(first < 0)]))
    elif (
        kinds[0] == "re" and len({part.unit for part in parts if column_names.UNIT.fullmatch(part.unit)}) > 1
    ):
        column.refusal = RfuncError(f"the parts of {quote(name)} have different units", "Use complex().")
    elif kinds[1] == "phase" and np.any(np.abs(second) > 0) and not np.any(np.abs(second) >= 6.3):
        column.refusal = RfuncError(f"{quote(parts[1].name)} may be in degrees or in radians", remedy)
    else:
        return Pair(column, kinds, parts, stated)
    column.numbers = np.full_like(values, complex(np.nan, np.nan))  # never show a guess
    return Pair(column, kinds, parts, stated)


def _joined(name: str, values: np.ndarray, parts: tuple[Column, Column], zero: np.ndarray) -> Column:
    """The complex column with the faults of its parts. `zero` marks minus infinity dB, which is none."""
    first, second = parts
    column = Column(name, values, first.lines, refusal=first.refusal or second.refusal)
    empty = first.empty & second.empty
    for part, excused in ((first, empty | zero), (second, empty)):
        for fault in part.faults:
            remedy = "Fill it in: the other part of the value is there." if fault.is_gap else fault.remedy
            column.add_fault(fault.rows & ~excused, fault.cause.replace(", such as {cell}", ""), remedy)
    return column.check_numbers(empty)


def _name_traces(pairs: list[Pair]) -> None:
    """Call Rohde & Schwarz's `Trc1_S11` plain `S11`, unless another trace holds S11 too."""
    short = [_trace_parameter(pair) for pair in pairs]
    counts = Counter(short)
    for pair, name in zip(pairs, short, strict=True):
        column = pair.column
        if name != column.name and counts[name] == 1:
            column.name, column.aliases = name, (column.name,)
        elif name != column.name:
            column.aliases = (name,)


def _trace_parameter(pair: Pair) -> str:
    match = _TRACE.fullmatch(pair.column.name)
    return match[1].upper() if match and ":" in with_colon(pair.parts[0].name) else pair.column.name
