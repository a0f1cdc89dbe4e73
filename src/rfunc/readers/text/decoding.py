"""From a path to bytes, and from bytes to clean text."""

from __future__ import annotations

import codecs
import difflib
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from rfunc import limits
from rfunc.errors import STDIN, RfuncError
from rfunc.readers.text import bounds

EXPORT_AGAIN = "The file may be half-written or damaged: export or copy it again."

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Without a mark, mostly ASCII text shows its encoding by which of every four bytes are zero.
_ZERO_BYTES = {(1, 2, 3): "utf-32-le", (0, 1, 2): "utf-32-be", (1, 3): "utf-16-le", (0, 2): "utf-16-be"}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook",
    b"PK\x03\x04": "a zip archive",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF document",
}
_REPLACEMENTS = {
    **dict.fromkeys(["\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"], "\n"),
    **dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", ""),
    "\u2212": "-",
}
# A dash before a number is a minus sign, also in an exponent, but not in a range such as 1–18.
_DASH = "[\u2010-\u2015\ufe63\uff0d]"
_MINUS = re.compile(rf"{_DASH}(?:(?<![^\W_].)|(?<=[\d.][eE].))(?=[.,]?\d|(?i:inf))")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def read_bytes(path: str | Path, limit: int = limits.DATA_FILE_BYTES) -> bytes:
    """The content of a file, or of standard input for `-`."""
    name = STDIN if path == "-" else str(path)
    try:
        if path == "-":
            if sys.stdin is None:
                raise RfuncError("standard input is closed", "Pipe a file in, or give its path.", name)
            raw = sys.stdin.buffer.read(limit + 1)
        elif Path(path).is_dir():
            raise RfuncError("this is a folder, not a file", "Name a file in it.", name)
        else:
            with open(path, "rb") as stream:
                # Python sets aside as much memory as is asked for. A pipe's size says nothing.
                expected = min(os.fstat(stream.fileno()).st_size, limit)
                if len(raw := stream.read(expected + 1)) > expected:
                    raw += stream.read(limit - expected)
    except FileNotFoundError:
        raise RfuncError("no such file", _where_to_look(Path(path)), name) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise RfuncError(f"cannot be read: {reason}", "Check the path and its permissions.", name) from None
    if len(raw) > limit:
        size = f"{limit / 2**20:g} MiB" if limit >= 2**20 else f"{limit} bytes"
        raise RfuncError(f"larger than the limit of {size}", "Check that this is the right file.", name)
    return raw


def _where_to_look(path: Path) -> str:
    if "*" in path.name or "?" in path.name:
        return "Name one file here. A pattern belongs under `files:` or after --file."
    with suppress(OSError):
        others = [name for name in sorted(os.listdir(path.parent))[:10_000] if name != path.name]
        # Windows hides extensions, so budget.yaml is often budget.yaml.txt.
        longer = [name for name in others if name.startswith(f"{path.name}.")]
        if close := longer or difflib.get_close_matches(path.name, others, n=1, cutoff=0.8):
            return f"Did you mean '{path.with_name(close[0])}'?"
        if not path.is_absolute():
            return f"Check its spelling, and the working directory, which is {Path.cwd()}."
    return "Check the path and its spelling."


def decode(raw: bytes, name: str) -> str:
    """Text with `\\n` line ends, plain spaces and plain minus signs, whatever wrote the file."""
    for signature, kind in _NOT_TEXT.items():
        if raw.startswith(signature):
            raise RfuncError(f"this is {kind}, not text", "Unpack it, or save it as text or .xlsx.", name)
    text = normalise(_characters(raw, name).rstrip("\x1a"))  # DOS ends a file with Ctrl-Z
    zero = text.find("\0")
    if 0 <= zero < 16 or len(_CONTROL.findall(text[:4096])) > 4:
        raise RfuncError("this is a binary file, not text", "Export the data as text.", name)
    if zero >= 0:
        line = text.count("\n", 0, zero) + 1
        raise RfuncError("binary data (zero bytes) where text should be", EXPORT_AGAIN, name, line)
    return text


def normalise(text: str) -> str:
    """Plain line ends, spaces and minus signs."""
    for old, new in _REPLACEMENTS.items():
        if old[0] in text:  # one character is found much faster than several
            text = text.replace(old, new)
    if text.isascii():
        return text
    # In pieces: one substitution over a large file would hold every piece in memory at once.
    return "".join(_MINUS.sub("-", piece) for piece in _pieces(text))


def _pieces(text: str, size: int = 2**20) -> list[str]:
    pieces, start = [], 0
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        pieces.append(text[start:end])
        start = end
    return pieces


def _characters(raw: bytes, name: str) -> str:
    wide = next((encoding for mark, encoding in _MARKS.items() if raw.startswith(mark)), None)
    if wide is None:
        lanes = [raw[lane:4096:4] for lane in range(4)]
        wide = _ZERO_BYTES.get(tuple(i for i, lane in enumerate(lanes) if 2 * lane.count(0) > len(lane)))
    if wide:
        try:
            return raw.decode(wide)
        except UnicodeDecodeError as error:
            line = raw[: error.start].decode(wide, "replace").count("\n") + 1
            cause = f"the {wide[:6].upper()} text breaks off inside a character"
            raise RfuncError(cause, EXPORT_AGAIN, name, line) from None
    raw = raw.removeprefix(codecs.BOM_UTF8)
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        # Nothing tells code pages apart, but digits, signs and dashes are the same in all of Windows'.
        return raw.decode("cp1252", "replace")


def split_lines(text: str) -> list[str]:
    """Lines without their ends. The last is empty if the text ends with a line end."""
    bounds.check(text.count("\n"), bounds.LINES, "lines")
    lines = text.split("\n")
    longest = max(lines, key=len)
    if len(longest) > bounds.LINE_LENGTH:
        bounds.check(len(longest), bounds.LINE_LENGTH, "characters in one line", lines.index(longest) + 1)
    return lines


def line_after(lines: list[str], marker: str) -> int:
    """The index of the line after the first that contains `marker`, ignoring case and spacing if need be."""
    wanted = " ".join(marker.casefold().split())
    # "TABLE 1" means that table rather than "TABLE 10", wherever the two stand.
    whole = re.compile(re.escape(marker) + r"(?!\d)")
    for matches in (whole.search, lambda line: wanted in " ".join(line.casefold().split())):
        for index, line in enumerate(lines):
            if line and matches(line):
                return index + 1
    raise RfuncError(f"no line contains {quote(marker)}", f"Correct {setting('after')}.")


def quote(text: str) -> str:
    """A piece of a file, short and printable, for a message."""
    text = " ".join(text[:200].split())
    return repr(text if len(text) <= 60 else text[:57] + "...")


def setting(key: str, example: str = "") -> str:
    """How a remedy names a setting: as the key under `files:` and as the flag of `rfunc inspect`."""
    flag = "--frequency-column" if key == "frequency" else f"--{key}"
    if not example:
        return f"`{key}` in the budget's `files:` entry (rfunc inspect: {flag})"
    argument = f'"{example}"' if " " in example else example
    return f"`{key}: {example}` in the budget's `files:` entry (rfunc inspect: {flag} {argument})"
