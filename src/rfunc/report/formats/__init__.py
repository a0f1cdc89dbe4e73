"""The formats that a report can be written in. A new one is one file here and one entry of FORMATS."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, NamedTuple

from rfunc.errors import RfuncError

if TYPE_CHECKING:
    from rfunc.report.base import Report


class Format(NamedTuple):
    extensions: tuple[str, ...]
    writer: (
        str  # `module:function`, relative to this folder: from a report and a table's name to pieces of bytes
    )
    commands: tuple[str, ...] = ()  # those that can write it; by default all
    extra: str = ""  # the optional part of rfunc that it needs
    needs: tuple[str, ...] = ()  # the modules which that installs


OWN_MARK = b"% Written by rfunc"  # near the start of a .sdatcv file, which is otherwise a measurement

FORMATS = {
    "table": Format((".txt",), "terminal:write"),
    "csv": Format((".csv",), "export:write_csv"),
    "json": Format((".json",), "export:write_json"),
    "html": Format((".html", ".htm"), "html:write", extra="report", needs=("jinja2", "matplotlib")),
    "xlsx": Format((".xlsx",), "spreadsheet:write", extra="xlsx", needs=("xlsxwriter",)),
    "xml": Format((".xml",), ".certificate.digital:write", ("certificate",)),
    "sdatcv": Format((".sdatcv",), "covariance_file:write", ("evaluate",)),
}


def formats_of(command: str) -> dict[str, Format]:
    return {name: each for name, each in FORMATS.items() if command in each.commands or not each.commands}


def require_extra(name: str) -> None:
    format = FORMATS[name]
    if not all(map(find_spec, format.needs)):
        raise RfuncError(
            f'{name.upper()} needs the {format.extra} extra: run pip install ".[{format.extra}]" '
            "in the rfunc checkout"
        )


def written(report: Report, name: str, table: str | None = None) -> Iterator[bytes]:
    """`table` is for the formats that hold only one."""
    require_extra(name)
    module, function = FORMATS[name].writer.split(":")
    yield from getattr(import_module(f".{module}", __name__), function)(report, report.known(table))
