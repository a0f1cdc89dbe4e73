"""Touchstone 1.x and 2.x: checking that the data are whole and mean what the file says."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.notices import Notice
from rfunc.readers.column import OVERLOAD, numeric_column
from rfunc.readers.datafile import DataFile, ReadOptions, finish
from rfunc.readers.text import bounds, column_names
from rfunc.readers.text.decoding import EXPORT_AGAIN, quote, setting
from rfunc.readers.text.frequency import in_hertz, settle_unit
from rfunc.readers.text.numerals import Numerals, check_last_number, complex_values, is_number
from rfunc.readers.touchstone.network_rows import choice, count_ports, network_rows
from rfunc.readers.touchstone.option_line import DEFAULTS, EXAMPLE, OptionLine, parse_option_line
from rfunc.readers.touchstone.parameters import matrices, to_scattering
from rfunc.readers.touchstone.syntax import Syntax, data_cells, parse

_PORT_IMPEDANCE = re.compile(r"\s*! *Port ?(?:Impedance|Z\b)(.*)", re.IGNORECASE)
_PORT_Z = re.compile(r"Port ?\d+ ?: ?([-+]?[\d.,]+(?:e[-+]?\d+)?) ?(?:[-+] ?j ?([-+\d.,e]+))?", re.IGNORECASE)
_MIXED_MODE = re.compile(r"\bS(?:dd|dc|cd|cc|ds|sd|cs|sc)\d\d", re.IGNORECASE)
_TRANSMISSION = re.compile(r"\bS(\d)(?!\1)\d(?!\d)", re.IGNORECASE)


def read_touchstone(lines: list[str], name: str, options: ReadOptions) -> DataFile:
    syntax = parse(lines)
    if syntax.wrapper:
        cause = f"the transfer that begins at line {syntax.wrapper} has no END"
        raise RfuncError(cause, EXPORT_AGAIN, line=syntax.last)
    if not syntax.lines:
        raise RfuncError("the file ends without any network data", EXPORT_AGAIN, line=syntax.last or None)
    warnings: list[Notice] = []
    version = choice(syntax, "version", ("2.0", "2.1", "2", "1.0", "1.1"), "1.x")
    version_2 = version.startswith("2")
    stated, option_line = _option_line(syntax, options, warnings)
    settings = (stated or OptionLine()).completed(DEFAULTS)
    format, parameter = str(settings.format), str(settings.parameter)
    shape = choice(syntax, "matrix format", ("full", "lower", "upper"), "full")
    ports = count_ports(syntax, name, version_2)
    rows, row_lines = network_rows(syntax, lines, ports, shape, warnings)
    bounds.check(len(rows), limits.POINTS, "points")
    _check_values(rows[:, 1:], format, row_lines, has_options=stated is not None)
    warnings += _check_ending(syntax, lines, len(syntax.lines) // len(rows))

    given_unit = stated.unit if stated else None
    unit = settle_unit(given_unit or (None if options.unit else "GHz"), options.unit, option_line, "options")
    remedy = f"Give the right option line, such as {setting('options', f'Hz {parameter} {format}')}."
    hertz = in_hertz(rows[:, 0], unit, row_lines, remedy)
    if stated is None:
        text = f"There is no option line, so the data are read as {unit} S MA R 50."
        warnings.append(Notice("file_format", text, f"If that is wrong, use {EXAMPLE}."))

    resistance = _reference(syntax, settings, ports, option_line)
    s = matrices(complex_values(rows[:, 1::2], rows[:, 2::2], format, row_lines), ports, shape)
    if ports == 2 and shape == "full" and _column_major(syntax, version_2, s):
        s = s.swapaxes(1, 2)
    if parameter in "HG" and ports != 2:
        raise RfuncError(f"{parameter}-parameters need two ports", f"Use {EXAMPLE}.", line=option_line)
    if parameter != "S":
        s = to_scattering(s, parameter, resistance if version_2 else None, row_lines)
    warnings += _check_comments(lines, syntax.lines[0], s, version_2)

    columns = [
        numeric_column(column_names.parameter("S", row + 1, column + 1), s[:, row, column], row_lines)
        for column in range(ports)
        for row in range(ports)
    ]
    converted = "" if parameter == "S" else f", converted from {parameter}"
    description = f"Touchstone {version}, {ports} port{'s' * (ports > 1)}, {format}{converted}"
    data = DataFile(name, description, hertz, row_lines, columns, notices=warnings)
    if stated is not None or "reference" in syntax.keywords:
        data.reference_impedance = resistance
    _check_port_impedances(lines, data, resistance)
    return finish(data, network=True)


def _option_line(
    syntax: Syntax, options: ReadOptions, warnings: list[Notice]
) -> tuple[OptionLine | None, int | None]:
    """What the user and the file say, the user first, and the line where the file says it."""
    given = parse_option_line(options.options, None) if options.options else None
    found = []
    for line, text in syntax.option_lines:
        try:
            found.append((line, parse_option_line(text, line)))
        except RfuncError:
            # A broken line can be overruled, but not by words that leave its meaning to the defaults.
            if given is None or not (given.unit and given.format):
                raise
    # A bare "#" is an option line only where there is no other.
    found = [each for each in found if each[1] != OptionLine()] or found[:1]
    if not found:
        return given, None
    line, first = found[0]
    if line > syntax.lines[0] and given is None:
        raise RfuncError("the option line comes after the first data", "Move it above them.", line=line)
    for other_line, other in found[1:]:
        if other.completed(DEFAULTS) == first.completed(DEFAULTS):
            continue
        if other_line > syntax.lines[0]:
            cause = f"this option line contradicts that in line {line}"
            raise RfuncError(cause, "Keep one network in a file.", line=other_line)
        if given is None:
            text = f"The option lines in lines {line} and {other_line} differ; the first is used."
            warnings.append(Notice("file_format", text))
    return given.completed(first) if given else first, line


def _check_values(pairs: np.ndarray, format: str, lines: np.ndarray, *, has_options: bool) -> None:
    bad = ~(np.abs(pairs) < OVERLOAD)
    if format == "DB":
        bad[:, ::2] = ~(pairs[:, ::2] < 700)  # minus infinity is a magnitude of zero
    if bad.any():
        line = int(lines[np.argmax(bad.any(axis=1))])
        raise RfuncError(
            "this row holds a value that is not finite", "Measure again, or remove it.", line=line
        )
    negative = (pairs[:, ::2] < 0).any(axis=1)
    if format == "MA" and negative.any():
        reason = (
            "the option line stands for" if has_options else "there is no option line, and the default is"
        )
        raise RfuncError(
            f"{reason} magnitude and angle (MA), but this row has a negative magnitude",
            f"Give the true format (RI or DB), such as {EXAMPLE}.",
            line=int(lines[np.argmax(negative)]),
        )


def _check_ending(syntax: Syntax, lines: list[str], lines_per_row: int) -> list[Notice]:
    """Look for a last number that was cut short."""
    if syntax.lines[-1] != len(lines) or "!" in lines[-1] or lines[-1][-1].isspace():
        return []
    same_place = syntax.lines[::-lines_per_row][:20]
    last, *above = (data_cells(lines[line - 1].partition("!")[0].strip())[-1] for line in same_place)
    return check_last_number(last, above, len(lines))


def _reference(syntax: Syntax, settings: OptionLine, ports: int, line: int | None) -> tuple[float, ...]:
    resistance = settings.resistance or ()
    if "reference" in syntax.keywords:
        line, text = syntax.keywords["reference"]
        resistance = tuple(Numerals().row(text.split(), line))
    elif len(resistance) == 1:
        resistance *= ports
    if len(resistance) != ports or not all(0 < value < 1e12 for value in resistance):
        cause = f"a {ports}-port needs one positive reference resistance for each port"
        raise RfuncError(cause, "Correct the line.", line=line)
    return resistance


def _column_major(syntax: Syntax, version_2: bool, s: np.ndarray) -> bool:
    """Whether a two-port's second pair is S21, as it always is in version 1."""
    order = choice(syntax, "two port data order", ("12_21", "21_12"), "")
    if not order and version_2 and np.any(s[:, 0, 1] != s[:, 1, 0]):
        raise RfuncError(
            "a two-port file of version 2 needs [Two-Port Data Order] to tell S21 from S12",
            "Add `[Two-Port Data Order] 21_12` if S21 comes first, or 12_21 if S12 does.",
            line=syntax.keywords["version"][0],
        )
    return order != "12_21"


def _check_comments(lines: list[str], first_row: int, s: np.ndarray, version_2: bool) -> list[Notice]:
    """Comments carry no authority, but some show that the data are not what the format says."""
    for line, text in enumerate(lines[: min(first_row - 1, 1000)], 1):
        if not re.match(r"\s*! *(?:freq|S\d+P File|Correction|Measurements?:)", text, re.IGNORECASE):
            continue
        if mixed := _MIXED_MODE.search(text):
            cause = f"the file holds mixed-mode data ({quote(mixed[0])}), which are not supported"
            raise RfuncError(cause, "Export single-ended S-parameters.", line=line)
        # Analysers save any single trace as a one-port.
        if s.shape[1] == 1 and (trace := _TRANSMISSION.search(text)) and "S11" not in text.upper():
            text = f"The comment in line {line} names {trace[0]}, a transmission; it is offered as S11."
            return [Notice("file_format", text)]
        swapped = 0 <= text.upper().find("S12") < text.upper().find("S21")
        if swapped and not version_2 and s.shape[1] == 2 and not np.allclose(s[:, 0, 1], s[:, 1, 0], atol=0):
            text = (
                f"The comment in line {line} puts S12 before S21; the Touchstone order, S21 first, is used."
            )
            return [Notice("file_format", text)]
    return []


def _check_port_impedances(lines: list[str], data: DataFile, resistance: tuple[float, ...]) -> None:
    """Field solvers, and analysers that convert the port impedance, give the true one in a comment."""
    comments = {text: line for line, text in reversed([*_comments(lines)])}
    for text, line in sorted(comments.items(), key=lambda each: each[1]):
        words = [word or "0" for both in _PORT_Z.findall(text) for word in both] or text.split()
        numbers = [Numerals().number(word, line) or 0.0 for word in words if is_number(word)]
        real, imaginary = numbers[::2], numbers[1::2]
        if len(real) == len(resistance):
            agrees = np.allclose(real, resistance, rtol=1e-5) and not np.any(np.abs(imaginary) > 1e-4)
        else:  # a whole matrix, or also the ports that the file leaves out
            agrees = set(numbers) <= {0.0, *resistance}
        if not agrees:
            is_plain = len(comments) == 1 and len(real) == len(resistance) and not any(imaginary)
            data.reference_impedance = tuple(real) if is_plain and min(real) > 0 else None
            text = (
                f"The port impedance in line {line}, {quote(text)}, is not the option line's resistance; "
                "the S-parameters are used as they are, not renormalised."
            )
            data.notices.append(Notice("impedance", text, "Check that all files refer to one impedance."))
            return


def _comments(lines: list[str]) -> Iterator[tuple[int, str]]:
    for line, text in enumerate(lines, 1):
        if "!" in text and (match := _PORT_IMPEDANCE.match(text)):
            yield line, match[1].strip()
