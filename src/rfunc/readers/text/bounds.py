"""Limits that concern only data files. File size and points are in rfunc.limits."""

from rfunc.errors import RfuncError

LINES = 4_000_000
LINE_LENGTH = 1_000_000
NUMBERS = 20_000_000
TEXT_CELLS = 4_000_000
COLUMNS = 20_000
PORTS = 99
BLOCKS = 1_000
# How much text is searched for the start of a table.
PREAMBLE_CHARACTERS = 500_000

WORKBOOK_BYTES = 64 * 2**20  # unpacked
WORKBOOK_CELLS = 1_000_000
WORKBOOK_SHEETS = 200

XML_ELEMENTS = 1_000_000
XML_DEPTH = 100

# Radio ends at 3 THz; anything above is a number in the wrong unit.
HIGHEST_FREQUENCY = 3e12


def check(count: int, limit: int, what: str, line: int | None = None) -> None:
    if count > limit:
        raise RfuncError(
            f"the file has more than {limit:,} {what}, which is the limit",
            "Check that this is the right file, or export only what the budget needs.",
            line=line,
        )
