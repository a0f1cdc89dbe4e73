"""METAS VNA Tools .sdatcv: ports and their impedances, then S-parameters with their covariance."""

from __future__ import annotations

import re

import numpy as np

from rfunc.errors import RfuncError
from rfunc.notices import TREATMENT, Notice
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.tables.cells import is_blank
from rfunc.readers.tables.rows import read_table
from rfunc.readers.tables.text_table import to_data_file
from rfunc.readers.text.column_names import is_s_parameter
from rfunc.readers.text.decoding import EXPORT_AGAIN
from rfunc.readers.text.numerals import Numerals

_OWN = re.compile(r"Written by rfunc \S+ by (\w{1,9})")
_OUTPUT = re.compile(r"(S\[\d+,\d+\]) is (\S{1,200})")


def read_sdatcv(lines: list[str], name: str, options: ReadOptions) -> DataFile:
    comments = [line.partition("%")[2].strip() for line in lines]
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
    if own := next(filter(None, map(_OWN.match, comments[: head[1]])), None):
        _take_own_comments(data, comments, own[1])
    return data


def _take_own_comments(data: DataFile, comments: list[str], method: str) -> None:
    """What rfunc writes for which the format has no place: names, degrees of freedom and warnings."""
    head = comments[: data.lines.min() - 1]
    outputs = [(data.find(found[1]), found[2]) for found in map(_OUTPUT.fullmatch, head) if found]
    dof = np.full((len(data.lines), len(outputs)), np.inf)
    for row, line in enumerate(data.lines.tolist()):
        if comments[line - 1].startswith("dof "):
            stated = Numerals().row(comments[line - 1].split()[1:], line)
            if len(stated) != len(outputs) or not all(each > 0 for each in stated):
                cause = "the comment does not give positive degrees of freedom for each output"
                raise RfuncError(cause, EXPORT_AGAIN, line=line)
            dof[row] = stated
    for (column, output), own in zip(outputs, dof.T, strict=True):
        column.aliases += (output,)
        column.dof = own
    data.notices.append(Notice(TREATMENT, f"The results of {method} are taken, the only method in the file."))
    if any(comment.startswith("Warning:") for comment in head):
        text = "This result was saved with warnings that were not accepted."
        data.notices.append(Notice("doubtful_result", text, "They are at the top of the file."))
