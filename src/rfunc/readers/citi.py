"""CITIfile: packages of keywords, a frequency list and one BEGIN ... END block for each DATA line."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.notices import NOTE, Notice
from rfunc.readers.column import Column, numeric_column
from rfunc.readers.datafile import DataFile, ReadOptions, finish
from rfunc.readers.text import bounds, column_names
from rfunc.readers.text.decoding import EXPORT_AGAIN, line_after, quote, setting
from rfunc.readers.text.frequency import in_hertz, says_frequency, settle_unit, unit_in
from rfunc.readers.text.numerals import Numerals, complex_values, starts_with_number
from rfunc.units import same_sweep

# Numbers on each line of a block.
_FORMATS = {"RI": 2, "MAGANGLE": 2, "MA": 2, "DBANGLE": 2, "MAG": 1, "DB": 1, "REAL": 1}
_TERMS = {"directivity": "E_D", "sourcematch": "E_S", "reflectiontracking": "E_R"}

Lines = Iterator[tuple[int, str]]


@dataclass
class _Block:
    values: np.ndarray  # (points, numbers on a line)
    lines: np.ndarray
    end: int


@dataclass
class _Package:
    line: int
    name: str = ""
    variables: list[tuple[str, int, int]] = field(default_factory=list)  # name, points, line
    lists: list[_Block] = field(default_factory=list)
    declared: list[tuple[str, str, int]] = field(default_factory=list)  # name, format, line
    blocks: list[_Block] = field(default_factory=list)


def read_citi(lines: list[str], name: str, options: ReadOptions) -> DataFile:
    packages = [package for package in _parse(lines) if package.declared or package.blocks]
    if options.after:
        marker = line_after(lines, options.after)
        packages = [p for p in packages if not p.blocks or p.blocks[-1].end > marker][:1]
    last = next(number for number in range(len(lines), 0, -1) if lines[number - 1].strip())
    if not packages:
        raise RfuncError("the file ends without any DATA", EXPORT_AGAIN, line=last)
    sweeps = [_sweep(package, options, last) for package in packages]
    data = DataFile(name, "CITI", sweeps[0], packages[0].blocks[0].lines, [])
    owners = []
    for package, sweep in zip(packages, sweeps, strict=True):
        if not same_sweep(sweeps[0], sweep):
            raise RfuncError(
                "this package's frequencies are not those of the first",
                f"Choose one package, such as {setting('after', f'NAME {package.name}')}.",
                line=package.line,
            )
        columns = [_column(*both) for both in zip(package.declared, package.blocks, strict=True)]
        if _name_error_terms(columns, data.notices):
            data.format = "CITI calibration set"
        data.columns += columns
        owners += [package.name] * len(columns)
    counts = Counter(column.name for column in data.columns)
    for column, owner in zip(data.columns, owners, strict=True):
        if counts[column.name] > 1 and len(set(owners)) > 1:
            column.aliases += (column.name,)
            column.name = f"{owner}_{column.name}"
    ports = [column.values for column in data.columns if column.name.upper().startswith("PORTZ[")]
    if ports and all(np.all(z == z[0].real) for z in ports):
        data.reference_impedance = tuple(float(z[0].real) for z in ports)
    return finish(data, network=True)


def _parse(lines: list[str]) -> list[_Package]:
    stripped = (line.partition("!")[0].strip() for line in lines)
    content = ((n, text) for n, text in enumerate(stripped, 1) if text and not text.startswith("#"))
    packages: list[_Package] = []
    blocks = points = 0
    for line, text in content:
        keyword, *words = text.split()
        keyword = keyword.upper()
        if keyword == "CITIFILE":
            packages.append(_Package(line))
            bounds.check(len(packages), bounds.BLOCKS, "packages", line)
        if not packages or keyword in ("CITIFILE", "COMMENT", "CONSTANT"):
            continue
        package = packages[-1]
        if keyword == "NAME":
            package.name = "_".join(words)[:200]
        elif keyword == "VAR" and len(words) >= 2 and words[-1].isdecimal():
            package.variables.append((words[0][:200], _points(words[-1], line), line))
        elif keyword == "DATA" and len(words) >= 2:
            package.declared.append((" ".join(words[:-1])[:200], words[-1].upper(), line))
        elif keyword in ("VAR_LIST_BEGIN", "SEG_LIST_BEGIN", "BEGIN"):
            body = _until(content, keyword.replace("BEGIN", "END"), line)
            block = _segments(body, line) if keyword == "SEG_LIST_BEGIN" else _numbers(body, line)
            (package.blocks if keyword == "BEGIN" else package.lists).append(block)
            points += len(block.lines)
            bounds.check(points, bounds.LINES, "points in all its blocks", line)
        elif keyword in ("VAR", "DATA") or keyword.endswith("END") or starts_with_number(text):
            raise RfuncError(f"{quote(text)} is incomplete or out of place", EXPORT_AGAIN, line=line)
        blocks += 1
        bounds.check(blocks, bounds.COLUMNS, "keywords", line)
    return packages


def _points(word: str, line: int) -> int:
    count = int(word) if len(word) < 12 else limits.POINTS + 1
    bounds.check(count, limits.POINTS, "points", line)
    return count


def _until(content: Lines, end: str, begin: int) -> Lines:
    line = begin
    for line, text in content:
        if text.upper() == end:
            return
        yield line, text
    raise RfuncError(f"the block that begins at line {begin} has no {end}", EXPORT_AGAIN, line=line)


def _numbers(body: Lines, begin: int) -> _Block:
    numerals, values, lines = Numerals(), array("d"), array("q")
    width = 0
    for line, text in body:
        row = numerals.row(text.replace(",", " ").split(), line)
        width = width or len(row)
        if len(row) != width or width not in (1, 2):
            raise RfuncError(f"{quote(text)} has the wrong number of values", EXPORT_AGAIN, line=line)
        values.extend(row)
        lines.append(line)
        bounds.check(len(lines), limits.POINTS, "points", line)
    return _Block(
        np.array(values).reshape(-1, width or 1), np.array(lines), lines[-1] + 1 if lines else begin
    )


def _segments(body: Lines, begin: int) -> _Block:
    values: list[float] = []
    lines: list[int] = []
    for number, (line, text) in enumerate(body):
        words = text.split()
        if len(words) != 4 or words[0].upper() != "SEG" or not words[3].isdecimal():
            raise RfuncError(f"{quote(text)} is not `SEG start stop points`", EXPORT_AGAIN, line=line)
        count = _points(words[3], line)
        bounds.check(len(lines) + count, limits.POINTS, "points", line)
        bounds.check(number, bounds.COLUMNS, "segments", line)
        numerals = Numerals()
        start, stop = numerals.row(words[1:3], line)
        numerals.check()
        values += np.linspace(start, stop, count).tolist()
        lines += [line] * count
    return _Block(np.array(values).reshape(-1, 1), np.array(lines), lines[-1] + 1 if lines else begin)


def _sweep(package: _Package, options: ReadOptions, last: int) -> np.ndarray:
    """The package's frequencies in Hz, once its blocks are known to be whole."""
    found = [i for i, (name, _, _) in enumerate(package.variables) if says_frequency(name)]
    if not found:
        raise RfuncError("no VAR line names the frequency", "Export a frequency sweep.", line=package.line)
    for index, (name, count, line) in enumerate(package.variables):
        if index != found[0] and count != 1:
            cause = f"the data are also swept over {quote(name)}"
            raise RfuncError(cause, "Export one frequency sweep to each file.", line=line)
    name, count, line = package.variables[found[0]]
    if len(package.blocks) != len(package.declared):
        cause = f"{len(package.declared)} DATA lines need as many blocks, but there are {len(package.blocks)}"
        raise RfuncError(cause, EXPORT_AGAIN, line=package.blocks[-1].end if package.blocks else last)
    if len(package.lists) != len(package.variables):
        cause = "the file does not list its frequencies in one VAR_LIST or SEG_LIST"
        raise RfuncError(cause, "Export the data with their frequencies.", line=line)
    sweep = package.lists[found[0]]
    for block in (sweep, *package.blocks):
        if len(block.lines) != count or not count:
            cause = f"this block has {len(block.lines)} points, but line {line} announces {count}"
            raise RfuncError(cause, EXPORT_AGAIN, line=block.end)
    if sweep.values.shape[1] != 1:
        raise RfuncError("a frequency must be one number", EXPORT_AGAIN, line=int(sweep.lines[0]))
    unit = settle_unit(unit_in(name) or "Hz", options.unit, line)
    return in_hertz(sweep.values[:, 0], unit, sweep.lines, "CITI frequencies are in Hz; correct the file.")


def _column(declared: tuple[str, str, int], block: _Block) -> Column:
    name, format, line = declared
    if format not in _FORMATS:
        raise RfuncError(f"{quote(format)} is not a known data format", "Export the data as RI.", line=line)
    if block.values.shape[1] != _FORMATS[format]:
        cause = f"{format} data need {_FORMATS[format]} numbers on each line"
        raise RfuncError(cause, EXPORT_AGAIN, line=int(block.lines[0]))
    first, second = block.values[:, 0], block.values[:, -1]
    name = column_names.canonical(name)
    if _FORMATS[format] == 2:
        values = complex_values(first, second, format[:2], block.lines)  # RI, MAGANGLE or DBANGLE
    else:
        values = first
        if column_names.is_s_parameter(name):
            name += f" ({format})"  # a magnitude alone must not pass for the parameter
    return numeric_column(name, values, block.lines)


def _name_error_terms(columns: list[Column], notices: list[Notice]) -> bool:
    """Call directivity, source match and reflection tracking E_D, E_S and E_R."""
    by_name = {column.name.upper(): column for column in columns}
    numbered = [by_name.get(f"E[{term}]") for term in range(1, 13)]
    count = sum(name.startswith("E[") for name in by_name)
    # With one or two terms the set is a response calibration, whose terms mean something else.
    if count in (3, 12) and all(numbered[:count]):
        terms = [column for column in numbered[:3] if column]
        if count == 12:
            text = "This is a two-port calibration set; E_D, E_S and E_R are those of port 1."
            notices.append(Notice(NOTE, text))
    else:
        terms = [c for term in _TERMS for c in columns if column_names.loose(c.name).startswith(term)]
        if len(terms) != 3 or not all(
            column_names.loose(c.name).startswith(t) for c, t in zip(terms, _TERMS, strict=True)
        ):
            return False
    for column, name in zip(terms, _TERMS.values(), strict=True):
        column.name, column.aliases = name, (column.name,)
    return True
