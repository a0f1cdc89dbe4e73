"""METAS VNA Tools .sdatcv: ports and their impedances, then S-parameters with their covariance."""

from __future__ import annotations

import re

from rfunc.errors import RfuncError
from rfunc.notices import Notice
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.tables.cells import is_blank
from rfunc.readers.tables.rows import read_table
from rfunc.readers.tables.text_table import to_data_file
from rfunc.readers.text.column_names import is_s_parameter
from rfunc.readers.text.decoding import EXPORT_AGAIN
from rfunc.readers.text.numerals import Numerals

SIGNATURE = re.compile(r'\s*"?SDATCV[\s",;]*', re.IGNORECASE)


def read_sdatcv(lines: list[str], name: str, options: ReadOptions) -> DataFile:
    lines = [line.partition("%")[0] for line in lines]
    head = [index for index, line in enumerate(lines[:1000]) if not is_blank(line)][:6]
    # Tabs are the rule; commas separate only where the line of Zr names shows that they do.
    cell = r'[^\s;",]+' if len(head) > 3 and "," in lines[head[3]] else r'[^\s;"]+'
    cells = [re.findall(cell, lines[index]) or [""] for index in head]
    if len(head) < 6 or cells[1][0].lower() != "ports" or not cells[3][0].lower().startswith("zr"):
        raise RfuncError(
            "an .sdatcv file must begin with SDATCV, Ports, their numbers, Zr, its values and the header",
            EXPORT_AGAIN,
            line=head[-1] + 1 if head else None,
        )
    ports = cells[2]
    if not all(port.lower().removesuffix("s").isdecimal() for port in ports):
        cause = "the ports are not plain numbers: mixed-mode data are not supported"
        raise RfuncError(cause, "Export single-ended S-parameters.", line=head[2] + 1)
    numerals = Numerals()
    impedance = numerals.row(cells[4], head[4] + 1)
    if len(impedance) != 2 * len(ports) or not all(0 < real < 1e12 for real in impedance[::2]):
        cause = "this line must give a positive reference impedance, as re and im, for each port"
        raise RfuncError(cause, EXPORT_AGAIN, line=head[4] + 1)

    table = read_table(lines, head[4] + 1, len(lines), options)
    format = f"METAS sdatcv, {len(ports)} port{'s' * (len(ports) > 1)}"
    if table.header is None:
        raise RfuncError("this row does not fit the header", EXPORT_AGAIN, line=int(table.lines[0]))
    data = to_data_file([table], name, format, options, "Hz", network=True)
    if sum(is_s_parameter(column.name) for column in data.columns) != len(ports) ** 2:
        cause = f"the header does not name the S-parameters of {len(ports)} ports"
        raise RfuncError(cause, EXPORT_AGAIN, line=head[5] + 1)
    data.reference_impedance = tuple(impedance[::2])
    if any(impedance[1::2]):
        text = "The reference impedance is complex; the S-parameters are used as they are."
        data.notices.append(Notice("impedance", text))
    return data
