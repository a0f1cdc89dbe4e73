"""MDIF: blocks of network data between BEGIN and END, each after the VAR lines that label it."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.notices import NOTE, Notice
from rfunc.readers.column import Column, numeric_column
from rfunc.readers.datafile import DataFile, ReadOptions, finish
from rfunc.readers.tables.pairs import find_pairs
from rfunc.readers.text import bounds, column_names
from rfunc.readers.text.decoding import EXPORT_AGAIN, line_after, quote, setting
from rfunc.readers.text.frequency import in_hertz, says_frequency, settle_unit, unit_in
from rfunc.readers.text.numerals import Numerals, complex_values, starts_with_number
from rfunc.readers.touchstone.option_line import DEFAULTS, EXAMPLE, OptionLine, parse_option_line

_VARIABLE = re.compile(r"VAR\s+([^\s=(]+)(?:\(\w+\))?\s*=\s*(.*)", re.IGNORECASE)
_TYPED = re.compile(r"(.+)\((real|complex|int|integer|[013])\)", re.IGNORECASE)
_HALF = re.compile(r"[NS](\d\d|\d\d?_\d\d?)([XYRI])", re.IGNORECASE)
# The older dialect wraps its option line, and gives the frequency conversion of a mixer, here none.
_WRAPPER = re.compile(r"\bAC\s*\(|\)|\bFC\s+1(?:\.0*)?\s+0(?:\.0*)?(?![\d.])", re.IGNORECASE)
_REPEATS = re.compile(r"run|rep|conn|trial|sweep|sample|meas|index|^[ink]$", re.IGNORECASE)


@dataclass
class _Block:
    line: int
    name: str
    variables: dict[str, str]
    option_line: tuple[int, str] | None
    headings: list[str] = field(default_factory=list)
    rows: list[tuple[int, str]] = field(default_factory=list)


def read_mdif(lines: list[str], name: str, options: ReadOptions) -> DataFile:
    blocks = [block for block in _blocks(lines) if block.name.upper() != "NDATA"]  # noise data
    if options.after:
        marker = line_after(lines, options.after)
        blocks = [block for block in blocks if block.line >= marker][:1]
    if not blocks:
        cause = f"there is no block of network data{' after that line' if options.after else ''}"
        raise RfuncError(cause, EXPORT_AGAIN, line=len(lines) - (not lines[-1]))
    parts = [_read_block(block, name, options) for block in blocks]
    data = parts[0]
    for block, part in zip(blocks, parts, strict=True):
        same_names = [c.name for c in part.columns] == [c.name for c in data.columns]
        if not same_names or part.reference_impedance != data.reference_impedance:
            cause = "this block has other columns or another reference impedance than the first"
            raise RfuncError(
                cause, f"Choose one block by a line above it, with {setting('after')}.", line=block.line
            )
    rows = np.concatenate([part.lines for part in parts])
    bounds.check(len(rows), limits.POINTS, "points")
    bounds.check(len(rows) * len(data.columns), bounds.NUMBERS, "numbers")
    columns = [
        numeric_column(own[0].name, np.concatenate([column.numbers for column in own]), rows)
        for own in zip(*(part.columns for part in parts), strict=True)
    ]
    real = [column for column in columns if not np.iscomplexobj(column.numbers)]
    columns += [pair.column for pair in find_pairs(real, [column.name for column in real], rows)]
    columns += _variables(blocks, [len(part.lines) for part in parts], rows)
    frequency = np.concatenate([part.frequency for part in parts if part.frequency is not None])
    format = f"MDIF, {len(blocks)} block{'s' * (len(blocks) > 1)}"
    whole = DataFile(name, format, frequency, rows, columns, data.reference_impedance)
    if len(blocks) > 1 and not options.selective:
        whole.notices.append(_pooled(blocks))
    return finish(whole, network=len(blocks) == 1)


def _blocks(lines: list[str]) -> Iterator[_Block]:
    variables: dict[str, str] = {}
    option_line: tuple[int, str] | None = None
    block: _Block | None = None
    count = last = pending = 0
    for line, raw in enumerate(lines, 1):
        text = raw.partition("!")[0].strip()
        keyword, *rest = text.split(None, 1) or ["REM"]
        if keyword.upper() == "REM":
            continue
        last = line
        if match := _VARIABLE.fullmatch(text):
            (block.variables if block else variables)[match[1][:200]] = match[2][:200].strip('"')
            bounds.check(len(block.variables if block else variables), bounds.BLOCKS, "variables", line)
            pending = 0 if block else line
        elif text[0] == "#" and not (block and block.rows):
            if block:
                block.option_line = line, text
            else:
                option_line = line, text
        elif keyword.upper() == "BEGIN" and block is None:
            block, pending = _Block(line, "".join(rest), dict(variables), option_line), 0
            bounds.check(count := count + 1, bounds.BLOCKS, "blocks", line)
        elif block is None or keyword.upper() == "BEGIN":
            raise RfuncError(f"{quote(text)} is incomplete or out of place", EXPORT_AGAIN, line=line)
        elif keyword.upper() == "END":
            yield block
            block = None
        elif starts_with_number(text) or block.rows:
            block.rows.append((line, text))
        else:  # the names of the columns, which may go on without a further %
            block.headings += text.removeprefix("%").removesuffix("\\").split()
            bounds.check(len(block.headings), bounds.COLUMNS, "columns", line)
    if block:
        raise RfuncError(f"the block that begins at line {block.line} has no END", EXPORT_AGAIN, line=last)
    if pending:
        raise RfuncError("no block follows this VAR line", EXPORT_AGAIN, line=pending)


def _read_block(block: _Block, name: str, options: ReadOptions) -> DataFile:
    if not block.rows or not block.headings:
        cause = f"this block has no {'data' if block.headings else 'line of % that names its columns'}"
        raise RfuncError(cause, EXPORT_AGAIN, line=block.line)
    first, *headings = block.headings
    if not says_frequency(first):
        cause = f"this block is swept over {quote(first)}, not over frequency"
        raise RfuncError(
            cause, f"Export a frequency sweep, or choose a block with {setting('after')}.", line=block.line
        )
    line, text = block.option_line or (block.line, "")
    stated = parse_option_line(_WRAPPER.sub(" ", text), line) if text else OptionLine()
    stated = parse_option_line(options.options or "", None).completed(stated)
    if text or options.options:
        settings = stated.completed(DEFAULTS)
    elif _TYPED.fullmatch(first):  # generalised MDIF: base units, and re and im
        settings = OptionLine("Hz", "S", "RI")
    else:
        raise RfuncError("this block has no option line", f"Give one, such as {EXAMPLE}.", line=block.line)
    names = list(_names(headings, str(settings.parameter), block.line))
    values, lines = _rows(block, 1 + sum(width for _, width in names))
    columns, start = [], 1
    for heading, width in names:
        numbers = values[:, start]
        if width == 2:
            numbers = complex_values(numbers, values[:, start + 1], str(settings.format), lines)
        columns.append(Column(heading, numbers, lines))
        start += width
    unit = settle_unit(
        stated.unit or unit_in(first) or (None if options.unit else settings.unit),
        options.unit,
        line,
        "options",
    )
    hertz = in_hertz(values[:, 0], unit, lines, f"Give the right option line, such as {EXAMPLE}.")
    ports = [c.numbers for c in columns if c.name.upper().startswith("PORTZ[")]
    is_plain = ports and all(np.all(z == z[0].real) for z in ports)
    impedance = tuple(float(z[0].real) for z in ports) if is_plain else settings.resistance
    return DataFile(name, "", hertz, lines, columns, impedance)


def _names(headings: list[str], parameter: str, line: int) -> Iterator[tuple[str, int]]:
    """Each column's name, and how many numbers it takes."""
    remaining = iter(headings)
    for heading in remaining:
        if half := _HALF.fullmatch(heading):
            other = _HALF.fullmatch(next(remaining, ""))
            if not other or other[1] != half[1] or (half[2] + other[2]).upper() not in ("XY", "RI"):
                raise RfuncError(
                    f"{quote(heading)} is not followed by its other half", EXPORT_AGAIN, line=line
                )
            if parameter != "S":
                cause = f"this block holds {parameter}-parameters, whose normalisation MDIF leaves open"
                raise RfuncError(cause, "Export S-parameters.", line=line)
            yield column_names.canonical(f"S{half[1]}"), 2
        elif typed := _TYPED.fullmatch(heading):
            name, is_complex = column_names.canonical(typed[1][:200]), typed[2].lower() in ("complex", "3")
            # A magnitude alone must not pass for the parameter.
            yield (heading if column_names.is_s_parameter(name) and not is_complex else name), 1 + is_complex
        else:
            yield column_names.canonical(heading[:200]), 2 if column_names.indices(heading) else 1


def _rows(block: _Block, width: int) -> tuple[np.ndarray, np.ndarray]:
    """A row may run over several lines, but each row must do so in the same way."""
    numerals, values, starts = Numerals(), array("d"), array("q")
    pattern: list[int] = []
    for index, (line, text) in enumerate(block.rows):
        row = numerals.row(text.split(), line)
        if sum(pattern) < width:
            pattern.append(len(row))
        if not len(values) % width:
            starts.append(line)
        if sum(pattern) > width or len(row) != pattern[index % len(pattern)]:
            break
        values.extend(row)
        bounds.check(len(values), bounds.NUMBERS, "numbers", line)
    else:
        # One-port rows of three numbers add up to one of nine, but only a row's first line has a frequency.
        if not len(values) % width and not (len(set(pattern)) == 1 and len(pattern) > 1 and pattern[0] % 2):
            numerals.check()
            return np.frombuffer(values).reshape(-1, width), np.array(starts)
    cause = f"this row does not have the {width} numbers that the line of % announces"
    raise RfuncError(cause, EXPORT_AGAIN, line=starts[-1])


def _variables(blocks: list[_Block], counts: list[int], lines: np.ndarray) -> Iterator[Column]:
    """Each VAR as a column, by which `where` can choose blocks."""
    names = dict.fromkeys(name for block in blocks for name in block.variables)
    bounds.check(len(names) * len(lines), bounds.TEXT_CELLS, "cells of text")
    for name in names:
        texts = [block.variables.get(name, "") for block in blocks]
        numbers = np.array([Numerals().number(text, 0) for text in texts], dtype=float)  # None is NaN
        column = Column(name, np.repeat(numbers, counts), lines)
        if np.isnan(numbers).any():
            column.cells = np.repeat(np.array(texts, dtype=object), counts)
            cause = f"the variable {quote(name)} holds text, such as {{cell}}"
            column.add_fault(np.isnan(column.numbers), cause, "Use it with `where`.")
        yield column.check_numbers()


def _pooled(blocks: list[_Block]) -> Notice:
    """Blocks at several temperatures, or of several devices, are no repeats."""
    varying = [name for name in blocks[-1].variables if len({b.variables.get(name) for b in blocks}) > 1]
    text = f"The {len(blocks)} blocks count as repeated readings"
    for name in (name for name in varying if not _REPEATS.search(name)):
        remedy = (
            f"Choose blocks with {setting('where')}, or keep them all as repeats with `group_by: {name}`."
        )
        return Notice("mixed_repeats", f"{text}, though they differ in {quote(name)}.", remedy)
    return Notice(NOTE, f"{text}.")
