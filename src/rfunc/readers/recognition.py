"""Recognising a file's format: by its content first, then by its extension."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rfunc.errors import RfuncError
from rfunc.extensions import kind_of
from rfunc.notices import NOTE, Notice
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.tables.cells import join_quoted
from rfunc.readers.tables.text_table import read_text_table
from rfunc.readers.text import signatures
from rfunc.readers.text.decoding import EXPORT_AGAIN, decode, split_lines
from rfunc.readers.text.numerals import starts_with_number
from rfunc.readers.touchstone.network import read_touchstone
from rfunc.readers.touchstone.option_line import announces_touchstone
from rfunc.readers.touchstone.syntax import without_block_prefix

_HEAD_LINES = 5_000
_DEFAULTS = ReadOptions()


def read(raw: bytes, name: str, options: ReadOptions = _DEFAULTS) -> DataFile:
    """Read a data file of any format. `name` is shown in messages, and its extension is a hint."""
    try:
        # The readers look for infinities and NaNs themselves, and name the line.
        with np.errstate(all="ignore"):
            data, ignored = _read(raw, name, options)
    except RfuncError as error:
        raise error.at(name, error.line) from None
    for key in ignored:
        if getattr(options, key) is not None:
            text = f"`{key}` does not apply to this format and is ignored."
            # The others were meant to change which numbers are read, or what they mean.
            kind = NOTE if key in ("sheet", "frequency") else "file_format"
            data.notices.append(Notice(kind, text, "Remove it, or check that this is the right file."))
    return data


def _read(raw: bytes, name: str, options: ReadOptions) -> tuple[DataFile, Sequence[str]]:
    """The file, and the settings that mean nothing to its format."""
    if raw.startswith(signatures.WORKBOOK):
        from rfunc.readers.excel.sheet_table import read_workbook

        return read_workbook(raw, name, options), ["options"]
    text = decode(raw, name)
    if signatures.JSON.match(text) or (name.lower().endswith(".json") and '"rfunc"' in text):
        from rfunc.readers.results.saved_json import read_saved

        return read_saved(text, name), ["frequency", "unit", "after", "sheet", "options"]
    if signatures.XML.match(text):
        from rfunc.readers.results.dcc_results import read_dcc

        return read_dcc(text, name, options), ["frequency", "unit", "after", "options"]
    lines = split_lines(text)
    del text
    format = _recognise(lines, name, options)
    if format == "touchstone":
        return read_touchstone(lines, name, options), ["sheet", "frequency", "after"]
    if format == "citi":
        from rfunc.readers.citi import read_citi

        return read_citi(lines, name, options), ["sheet", "frequency", "options"]
    if format == "mdif":
        from rfunc.readers.mdif import read_mdif

        return read_mdif(lines, name, options), ["sheet", "frequency"]
    if format == "sdatcv":
        from rfunc.readers.sdatcv import read_sdatcv

        return read_sdatcv(lines, name, options), ["sheet", "after", "options"]
    join_quoted(lines)
    if format == "table":
        return read_text_table(lines, name, options), ["sheet", "options"]
    from rfunc.readers.keysight import read_blocks, read_traces

    return (read_blocks if format == "blocks" else read_traces)(lines, name, options), ["sheet", "options"]


def _recognise(lines: list[str], name: str, options: ReadOptions) -> str:
    if not any(line.strip() for line in lines):
        raise RfuncError("the file is empty", EXPORT_AGAIN)
    if signatures.is_mdif(lines[:_HEAD_LINES]):
        return "mdif"
    keysight = ""
    has_prose = False
    for line in lines[:_HEAD_LINES]:
        line = without_block_prefix(line[:1000]).strip()
        if signatures.CITI.fullmatch(line):
            return "citi"
        if signatures.SDATCV.fullmatch(line):
            return "sdatcv"
        if signatures.TOUCHSTONE_VERSION.match(line) or (announces_touchstone(line) and not has_prose):
            return "touchstone"
        if signatures.BEGIN.fullmatch(line):
            keysight = "blocks"
        elif signatures.TRACE.fullmatch(line):
            keysight = keysight or "traces"
        elif starts_with_number(line):
            break
        elif line and line[0] not in "!#":
            has_prose = True
    # A header in plain text, which Touchstone cannot have, shows a table under a borrowed name.
    if (kind_of(name) == "touchstone" or (options.options and not has_prose)) and not (
        keysight and has_prose
    ):
        return "touchstone"
    return keysight or "table"
