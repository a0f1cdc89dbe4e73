"""Recognising a file's format: by its content first, then by its extension."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from rfunc.errors import RfuncError
from rfunc.extensions import kind_of
from rfunc.notices import Notice
from rfunc.readers import citi, keysight, mdif, sdatcv
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.excel.sheet_table import read_workbook
from rfunc.readers.excel.unpacking import SIGNATURE
from rfunc.readers.tables.cells import join_quoted
from rfunc.readers.tables.text_table import read_text_table
from rfunc.readers.text.decoding import EXPORT_AGAIN, decode, split_lines
from rfunc.readers.text.numerals import starts_with_number
from rfunc.readers.touchstone.network import read_touchstone
from rfunc.readers.touchstone.option_line import announces_touchstone
from rfunc.readers.touchstone.syntax import without_block_prefix

Reader = Callable[[list[str], str, ReadOptions], DataFile]

_VERSION = re.compile(r"\s*\[version\]\s*[12]", re.IGNORECASE)
# A log may begin with a line of settings in braces, or with a tag such as <header>, and is still a table.
_JSON = re.compile(r'\s*+\[?\s*+\{(?:\s*+"rfunc"| *+\n\s*+"|\s*+".*[]}]\s*+$)', re.DOTALL)
_XML = re.compile(r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?digitalCalibrationCertificate)")
_HEAD_LINES = 5_000
_DEFAULTS = ReadOptions()
# The settings that mean nothing to a reader, beyond `sheet`.
_IGNORED: dict[Reader, tuple[str, ...]] = {
    read_touchstone: ("frequency", "after"),
    citi.read_citi: ("frequency", "options"),
    mdif.read_mdif: ("frequency",),
    sdatcv.read_sdatcv: ("after", "options"),
}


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
            data.notices.append(
                Notice("file_format", text, "Remove it, or check that this is the right file.")
            )
    return data


def _read(raw: bytes, name: str, options: ReadOptions) -> tuple[DataFile, Sequence[str]]:
    """The file, and the settings that mean nothing to its format."""
    if raw.startswith(SIGNATURE):
        return read_workbook(raw, name, options), ["options"]
    text = decode(raw, name)
    if _JSON.match(text) or (name.lower().endswith(".json") and '"rfunc"' in text):
        from rfunc.readers.results.saved_json import read_saved

        return read_saved(text, name), ["frequency", "unit", "after", "sheet", "options"]
    if _XML.match(text):
        from rfunc.readers.results.dcc_results import read_dcc

        return read_dcc(text, name, options), ["frequency", "unit", "after", "options"]
    lines = split_lines(text)
    del text
    reader = _recognise(lines, name, options)
    if reader not in _IGNORED:
        join_quoted(lines)
    return reader(lines, name, options), ["sheet", *_IGNORED.get(reader, ("options",))]


def _recognise(lines: list[str], name: str, options: ReadOptions) -> Reader:
    if not any(line.strip() for line in lines):
        raise RfuncError("the file is empty", EXPORT_AGAIN)
    if mdif.is_mdif(lines[:_HEAD_LINES]):
        return mdif.read_mdif
    blocks: Reader | None = None
    has_prose = False
    for line in lines[:_HEAD_LINES]:
        line = without_block_prefix(line[:1000]).strip()
        if citi.SIGNATURE.fullmatch(line):
            return citi.read_citi
        if sdatcv.SIGNATURE.fullmatch(line):
            return sdatcv.read_sdatcv
        if _VERSION.match(line) or (announces_touchstone(line) and not has_prose):
            return read_touchstone
        if keysight.BEGIN.fullmatch(line):
            blocks = keysight.read_blocks
        elif keysight.TRACE.fullmatch(line):
            blocks = blocks or keysight.read_traces
        elif starts_with_number(line):
            break
        elif line and line[0] not in "!#":
            has_prose = True
    # A header in plain text, which Touchstone cannot have, shows a table under a borrowed name.
    if (kind_of(name) == "touchstone" or (options.options and not has_prose)) and not (blocks and has_prose):
        return read_touchstone
    return blocks or read_text_table
