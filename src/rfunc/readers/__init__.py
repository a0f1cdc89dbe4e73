"""Bytes in, named columns over frequency out. Knows nothing of uncertainty methods."""

from rfunc.readers.column import Column
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.excel.sheet_text import sheet_texts
from rfunc.readers.recognition import read
from rfunc.readers.text.decoding import decode, read_bytes

__all__ = ["Column", "DataFile", "ReadOptions", "decode", "read", "read_bytes", "sheet_texts"]
