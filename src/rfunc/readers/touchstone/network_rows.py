"""Gathering the data lines of a Touchstone file into one row for each frequency."""

from __future__ import annotations

import math

import numpy as np

from rfunc.errors import RfuncError
from rfunc.extensions import EXTENSIONS
from rfunc.notices import NOTE, Notice
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN, quote
from rfunc.readers.touchstone.syntax import Syntax

_NOISE_VALUES = 5


def choice(syntax: Syntax, keyword: str, choices: tuple[str, ...], default: str) -> str:
    if keyword not in syntax.keywords:
        return default
    line, text = syntax.keywords[keyword]
    if text.lower() not in choices:
        raise RfuncError(f"{quote(text)} is not a known {keyword}", f"Use {' or '.join(choices)}.", line=line)
    return text.lower()


def _count(syntax: Syntax, keyword: str) -> int | None:
    if keyword not in syntax.keywords:
        return None
    line, text = syntax.keywords[keyword]
    if not text.isdecimal() or len(text) > 18:
        raise RfuncError(f"{quote(text)} is not a {keyword}", "Give a whole number.", line=line)
    return int(text)


def count_ports(syntax: Syntax, name: str, version_2: bool) -> int:
    """From the keyword, else from the extension, else from the length of the first row."""
    if syntax.keywords and "version" not in syntax.keywords:
        line = min(line for line, _ in syntax.keywords.values())
        # The version decides whether Y and Z are normalised.
        raise RfuncError("keywords need a [Version] line above them", "Add `[Version] 2.0`.", line=line)
    ports = _count(syntax, "number of ports")
    line = syntax.keywords.get("number of ports", (syntax.lines[0], ""))[0]
    if ports is None and version_2:
        raise RfuncError("[Number of Ports] is missing", "Add it above the data.", line=line)
    if ports is None:
        extension = EXTENSIONS["touchstone"].search(name)
        ports = int(extension[1]) if extension and extension[1] else _ports_of_first_row(syntax)
    if not ports:
        cause = "the first row fits no number of ports: n ports need a frequency and 2 n² numbers"
        raise RfuncError(cause, EXPORT_AGAIN, line=line)
    bounds.check(ports, bounds.PORTS, "ports", line)
    return ports


def _ports_of_first_row(syntax: Syntax) -> int | None:
    # Values come in pairs, so only a line that starts with a frequency has an odd count.
    total = syntax.counts[0]
    for count in syntax.counts[1:]:
        if count % 2:
            break
        total += count
    ports = math.isqrt(total // 2)
    return ports if total == 1 + 2 * ports**2 else None


def network_rows(
    syntax: Syntax, text: list[str], ports: int, shape: str, warnings: list[Notice]
) -> tuple[np.ndarray, np.ndarray]:
    """The rows, each a frequency and its pairs, and the line on which each begins."""
    width = 1 + (2 * ports**2 if shape == "full" else ports * (ports + 1))
    announced = _count(syntax, "number of frequencies")
    starts: list[int] = []
    noise = syntax.noise
    filled = 0
    for index, (line, count) in enumerate(zip(syntax.lines, syntax.counts, strict=True)):
        if not filled:
            if count == _NOISE_VALUES and width == 9 and _noise_begins(syntax, index, len(starts), text):
                noise = list(zip(syntax.lines[index:], syntax.counts[index:], strict=True))
                break
            starts.append(line)
        # Without a count of rows to check, short rows could add up to a whole one unnoticed.
        splits_a_pair = announced is None and (filled + count) % 2 == 0
        if filled + count > width or splits_a_pair:
            if filled and count % 2:  # the next row has begun
                raise _wrong_length(syntax, filled, width, ports, starts[-1], syntax.lines[index - 1])
            raise _wrong_length(syntax, filled + count, width, ports, starts[-1], line)
        filled = (filled + count) % width
    if filled:
        raise _wrong_length(syntax, filled, width, ports, starts[-1], syntax.lines[-1])
    for line, count in noise:
        if count != _NOISE_VALUES:
            raise RfuncError(f"this row of noise data has {count} numbers, not 5", EXPORT_AGAIN, line=line)

    for keyword, found in (
        ("number of frequencies", len(starts)),
        ("number of noise frequencies", len(noise)),
    ):
        if (wanted := _count(syntax, keyword)) not in (None, found):
            cause = (
                f"line {syntax.keywords[keyword][0]} gives the {keyword} as {wanted}, but there are {found}"
            )
            raise RfuncError(cause, EXPORT_AGAIN, line=syntax.last)
    if "number of ports" in syntax.keywords and "end" not in syntax.keywords:
        if announced is None:
            raise RfuncError("the file ends without [End]", EXPORT_AGAIN, line=syntax.last)
        warnings.append(
            Notice(NOTE, "The file lacks [End], but holds all the frequencies that it announces.")
        )
    rows = np.frombuffer(syntax.values)[: len(starts) * width].reshape(-1, width)
    return rows, np.array(starts)


def _noise_begins(syntax: Syntax, index: int, rows: int, text: list[str]) -> bool:
    """Whether a line of five numbers starts a two-port's noise data, and is no wrapped or cut row."""
    following = syntax.counts[index + 1] if index + 1 < len(syntax.counts) else None
    if not rows or following not in (None, _NOISE_VALUES) or "noise data" in syntax.keywords:
        return False
    between = text[syntax.lines[index - 1] : syntax.lines[index] - 1]
    if any("noise" in line.lower() for line in between):
        return True
    *network, frequency = syntax.values[: 9 * rows + 1 : 9]
    if following is None:
        # One line alone is noise only where it cannot be the next row of the sweep.
        return network == sorted(set(network)) and frequency <= network[-1] and text[-1] == ""
    return frequency <= max(network)


def _wrong_length(syntax: Syntax, found: int, width: int, ports: int, start: int, end: int) -> RfuncError:
    actual = _ports_of_first_row(syntax)
    remedy = EXPORT_AGAIN
    if actual not in (None, ports) and not syntax.keywords and len(syntax.lines) > 1:
        remedy = (
            f"The first row fits {actual} port{'s' * (actual != 1)}: should the extension be .s{actual}p?"
        )
    row = "this row" if end == start else f"the row in lines {start} to {end}"
    cause = f"{row} has {found} number{'s' * (found != 1)}, but a {ports}-port row has {width}"
    return RfuncError(cause, remedy, line=end)
