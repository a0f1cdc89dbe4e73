"""The commands that show how input is understood: `check` and `inspect`."""

from __future__ import annotations

import sys
from dataclasses import replace

import click

import rfunc
from rfunc.cli import console, options
from rfunc.errors import STDIN, RfuncError
from rfunc.extensions import kind_of


@click.command(short_help="Find every problem in a budget, and show its inputs.")
@options.budget
@click.option("--strict", is_flag=True, help="Exit with 1 on any warning.")
def check(
    path: str, files: dict[str, str], overrides: dict[str, str], frequency: tuple[str, ...], strict: bool
) -> None:
    """Read a budget and its files, report every problem, and show the inputs as they were resolved.

    BUDGET is a YAML file, or - for standard input.
    """
    from rfunc.budget.selection import select
    from rfunc.report.formats import terminal
    from rfunc.report.sections import checkup, notice_list

    whole = rfunc.load(path, files=files, overrides=overrides)
    budget = select(whole, frequency) if frequency else whole
    console.write(terminal.render(checkup.report(budget), **console.layout(sys.stdout)))
    findings = budget.findings(budget.notices)
    console.conclude(findings, notice_list.objections(findings) if strict else (), on_record=True)


@click.command(short_help="Show how a data file is read.")
@click.argument("path", metavar="FILE", type=options.PATH)
@click.option(
    "--unit",
    metavar="UNIT",
    shell_complete=options.offer("Hz", "kHz", "MHz", "GHz"),
    help="Hz, kHz, MHz or GHz, where the header does not say.",
)
@click.option("--frequency-column", "frequency", metavar="COLUMN", help="Its name, its position, or none.")
@click.option("--after", metavar="TEXT", help="Read the first table after the line that contains this.")
@click.option("--sheet", metavar="NAME", help="A workbook's sheet.")
@click.option("--options", metavar="LINE", help='A Touchstone option line, such as "GHz S RI R 50".')
@click.option(
    "--format",
    type=click.Choice(["table", "csv"], case_sensitive=False),
    default="table",
    help="table describes the file; csv gives all its rows.",
)
def inspect(path: str, format: str, frequency: str | None, **entry: str | None) -> None:
    """Show how a data file is read: its format, its columns, its frequencies and its repeats.

    FILE may be - for standard input. The options are those of an entry under files: in a budget.
    """
    from rfunc import readers
    from rfunc.notices import findings
    from rfunc.report.formats import export, terminal
    from rfunc.report.sections import inspection

    if kind_of(path) == "budget":
        raise RfuncError("this is a budget, not a data file", "`rfunc check` shows how it is read.", path)
    name = STDIN if path == "-" else path
    data = readers.read(readers.read_bytes(path), name, readers.ReadOptions(frequency=frequency, **entry))
    if format == "csv":
        console.write(export.to_csv(inspection.table(data)).encode())
    else:
        console.write(terminal.render(inspection.report(data), **console.layout(sys.stdout)))
    console.conclude(findings((replace(x, text=f"{name}: {x.text}") for x in data.notices), None, {}))
