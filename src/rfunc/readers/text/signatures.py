"""What gives each format away. Apart from its reader, so that only the one that is needed is imported."""

import re
from itertools import takewhile

from rfunc.readers.text.numerals import starts_with_number

WORKBOOK = b"PK\x03\x04"
# A log may begin with a line of settings in braces, or with a tag such as <header>, and is still a table.
JSON = re.compile(r'\s*+\[?\s*+\{(?:\s*+"rfunc"| *+\n\s*+"|\s*+".*[]}]\s*+$)', re.DOTALL)
XML = re.compile(r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?digitalCalibrationCertificate)")

CITI = re.compile(r"\s*CITIFILE\b.*", re.IGNORECASE)
TOUCHSTONE_VERSION = re.compile(r"\s*\[version\]\s*[12]", re.IGNORECASE)
# A spreadsheet that saves the file again adds quotes and empty cells.
SDATCV = re.compile(r'\s*"?SDATCV[\s",;]*', re.IGNORECASE)
BEGIN = re.compile(r'\s*"?BEGIN(?: +\w*DATA\w*| +CH\w+)?[\s",;]*', re.IGNORECASE)
TRACE = re.compile(r'\s*"?# *(Trace \d+)[\s",;]*', re.IGNORECASE)


def is_mdif(head: list[str]) -> bool:
    """A named BEGIN with VAR or % lines near it, above the first numbers. A Keysight CSV has neither."""
    words = [line.upper().split() for line in takewhile(lambda line: not starts_with_number(line), head)]
    names = [line[1] for line in words if line[:1] == ["BEGIN"] and len(line) == 2]
    is_marked = any(line[0].startswith("%") or line[0] == "VAR" for line in words if line)
    return "ACDATA" in names or (bool(names) and is_marked and ["CITIFILE"] not in (x[:1] for x in words))
