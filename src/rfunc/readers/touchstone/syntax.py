"""The lines of a Touchstone file, sorted into option lines, keywords and data."""

from __future__ import annotations

import re
from array import array
from dataclasses import dataclass, field

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN, quote
from rfunc.readers.text.numerals import BLOCK, Numerals, starts_with_number
from rfunc.readers.touchstone.option_line import is_option_line

# An IEEE 488.2 block, as a VNA sends a file: "#", a digit n, then the length in n digits.
_BLOCK = re.compile(r"\s*#(?:0|" + "|".join(rf"{n}\d{{{n}}}" for n in range(1, 10)) + r")(?=[!#\[\s]|$)")
_KEYWORD = re.compile(r"\[([^\]]*)\](.*)")
_END_INFORMATION = re.compile(r"\[\s*end[\s_-]*(?:information\s*)?\]", re.IGNORECASE)
_KNOWN = {
    "version",
    "number of ports",
    "two port data order",
    "number of frequencies",
    "number of noise frequencies",
    "reference",
    "matrix format",
    "network data",
    "noise data",
    "begin information",
    "end information",
    "end",
}


@dataclass
class Syntax:
    option_lines: list[tuple[int, str]] = field(default_factory=list)
    keywords: dict[str, tuple[int, str]] = field(default_factory=dict)  # with line and argument
    # The data lines above [Noise Data]: their numbers in the file, how many values each has, and the values.
    lines: array[int] = field(default_factory=lambda: array("q"))
    counts: array[int] = field(default_factory=lambda: array("q"))
    values: array[float] = field(default_factory=lambda: array("d"))
    noise: list[tuple[int, int]] = field(default_factory=list)  # line and count below [Noise Data]
    wrapper: int | None = None  # the line of a BEGIN that no END has closed
    last: int = 0  # the last line that is no comment


def without_block_prefix(line: str) -> str:
    match = _BLOCK.match(line)
    return line[match.end() :] if match else line


def data_cells(text: str) -> list[str]:
    """Split at spaces, or at commas or semicolons where the line uses those throughout."""
    cells = text.split()
    if ";" in text or ("," in text and ("." in text or len(cells) == 1 or cells[0].endswith(","))):
        parts = [part.strip() for part in text.split(";" if ";" in text else ",")]
        parts = [part for part in parts if part] if not all(parts) and _only_at_ends(parts) else parts
        if not any(" " in part or "\t" in part for part in parts):
            return parts
    return cells


def _only_at_ends(parts: list[str]) -> bool:
    return " " not in "".join("x" if part else " " for part in parts).strip()


def parse(lines: list[str]) -> Syntax:
    syntax, numerals = Syntax(), Numerals()
    keywords = syntax.keywords
    latest = ""  # the keyword above this line
    marked = points = taken = tried = 0
    end = len(lines) - (not lines[-1])
    for line, raw in enumerate(lines, 1):
        if tried < line <= end and syntax.lines and latest in ("", "network data"):
            tried = min(line - 1 + BLOCK, end)
            block = numerals.plain_block(lines[line - 1 : tried], " ")
            if block:
                points = _add_data(syntax, line, *block, points)
                taken = syntax.last = syntax.lines[-1]
        if line <= taken:
            continue
        text = raw.partition("!")[0].strip()
        if text.startswith("#") and not syntax.lines:
            text = without_block_prefix(text).strip()
        if not text:
            continue
        syntax.last = line
        if latest == "begin information" and not _END_INFORMATION.match(text):
            continue
        if text[0] == "#":
            marked += len(text)
            bounds.check(marked, bounds.PREAMBLE_CHARACTERS, "characters in lines that start with #", line)
            if is_option_line(text):
                syntax.option_lines.append((line, text))
        elif text[0] == "[":
            latest = _keyword(text, line, syntax)
        elif text.upper() == "BEGIN" and not syntax.lines:
            syntax.wrapper = line
        elif text.upper() == "END":
            syntax.wrapper, latest = None, "end"
        elif latest == "end":
            raise RfuncError(
                f"{quote(text)} follows the end of the data", "Keep one network in a file.", line=line
            )
        elif latest == "reference" and _needs_more(keywords):
            keywords[latest] = (keywords[latest][0], f"{keywords[latest][1]} {text}")
        elif not syntax.lines and not starts_with_number(text):
            raise RfuncError(
                f"{quote(text)} is not Touchstone: neither a comment, an option line nor data",
                "Start comments with `!`. If this is a table, give it another extension, such as .csv.",
                line=line,
            )
        else:
            row = numerals.row(data_cells(text), line)
            if "noise data" in keywords:
                syntax.noise.append((line, len(row)))
            elif row:
                points = _add_data(syntax, line, [len(row)], row, points)
    numerals.check()
    return syntax


def _add_data(
    syntax: Syntax, line: int, counts: list[int], values: list[float] | np.ndarray, points: int
) -> int:
    """Take data lines from `line` on; returns the number of points so far."""
    points += sum(count % 2 for count in counts)  # a frequency and pairs
    bounds.check(points, limits.POINTS, "points", line)
    syntax.lines.extend(range(line, line + len(counts)))
    syntax.counts.fromlist(counts)
    syntax.values.frombytes(np.asarray(values, float).tobytes())
    bounds.check(len(syntax.values), bounds.NUMBERS, "numbers", line)
    return points


def _needs_more(keywords: dict[str, tuple[int, str]]) -> bool:
    """Whether [Reference] goes on over the next line."""
    ports = keywords.get("number of ports", (0, ""))[1]
    wanted = int(ports) if ports.isdecimal() and len(ports) < 3 else bounds.PORTS
    return len(keywords["reference"][1].split()) < wanted


def _keyword(text: str, line: int, syntax: Syntax) -> str:
    match = _KEYWORD.fullmatch(text)
    if not match:
        raise RfuncError(f"the keyword {quote(text)} has no closing bracket", EXPORT_AGAIN, line=line)
    keyword = " ".join(re.findall(r"[^\s_-]+", match[1].lower()))
    if keyword == "mixed mode order":
        raise RfuncError("mixed-mode data are not supported", "Export single-ended S-parameters.", line=line)
    if keyword not in _KNOWN:
        # An unknown keyword may change what the data mean, as the sparse-matrix ones do.
        cause = f"{quote(f'[{match[1]}]')} is not a keyword of Touchstone 2.0 or 2.1"
        raise RfuncError(cause, "Correct it, or export Touchstone 1.x.", line=line)
    if keyword in syntax.keywords:
        raise RfuncError(f"{quote(f'[{match[1]}]')} occurs twice", "Keep one network in a file.", line=line)
    if match[2].strip() and keyword in ("network data", "noise data"):
        raise RfuncError("data must start on the line below the keyword", "Add a line end.", line=line)
    if keyword == "network data" and syntax.lines:
        remedy = "Remove them, or move them below it. [Reference] takes one number for each port."
        raise RfuncError("these numbers stand above [Network Data]", remedy, line=syntax.lines[0])
    syntax.keywords[keyword] = (line, match[2].strip())
    return keyword
