"""The commands that show how input is understood: `check` and `inspect`."""

from __future__ import annotations

import sys

import click

import rfunc
from rfunc.cli import console, options
from rfunc.errors import RfuncError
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
    from rfunc.report.sections import notice_list
    from rfunc.report.sections.examining import checkup

    whole = rfunc.load(path, files=files, overrides=overrides)
    budget = select(whole, frequency) if frequency else whole
    console.write(terminal.render(checkup.report(budget), **console.layout(sys.stdout)))
    findings = budget.findings(budget.notices)
    console.conclude(findings, notice_list.objections(findings) if strict else (), on_record=True)


def _condition(ctx: click.Context, param: click.Parameter, items: tuple[str, ...]) -> dict[str, list[str]]:
    """A column that is given twice may have either value."""
    wanted: dict[str, list[str]] = {}
    for item in items:
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key and equals):
            raise click.BadParameter(f"'{item}' is not of the form {param.metavar}, such as Device=STD.")
        wanted.setdefault(key, []).append(value)
    return wanted


def _choice(flag: str, words: list[str], help: str) -> options.Decorator:
    return click.option(flag, type=click.Choice(words, case_sensitive=False), help=help)


def _rows(flag: str, help: str) -> options.Decorator:
    return click.option(flag, metavar="COLUMN=VALUE", multiple=True, callback=_condition, help=help)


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
@_rows("--where", "Only these rows.")
@_rows("--exclude", "All but these rows.")
@click.option("--group-by", metavar="COLUMN", multiple=True, help="Average the rows that share this value.")
@_choice("--empty", ["skip"], "An empty cell is no reading.")
@click.option("--repeats", metavar="N", help="Demand this many repeats at every frequency.")
@_choice("--interpolate", ["linear", "polar"], "How to get the values at --frequency.")
@click.option("--frequency", "points", metavar="F", multiple=True, help="Only these points, such as 1.5GHz.")
@click.option(
    "--format",
    type=click.Choice(["table", "csv"], case_sensitive=False),
    default="table",
    help="table describes the file; csv gives all its rows.",
)
def inspect(path: str, format: str, points: tuple[str, ...], **entry: object) -> None:
    """Show how a data file is read: its format, its columns, its frequencies and its repeats.

    FILE may be - for standard input. The options are those of an entry under files: in a budget.
    """
    from rfunc.loading.file_on_its_own import read_alone
    from rfunc.notices import findings
    from rfunc.report.formats import export, terminal
    from rfunc.report.sections.examining import inspection

    if kind_of(path) == "budget":
        raise RfuncError("this is a budget, not a data file", "`rfunc check` shows how it is read.", path)
    seen = read_alone(path, entry, points)
    found = findings(seen.notices, seen.sweep, {})
    if format != "csv":
        console.write(terminal.render(inspection.report(seen, found), **console.layout(sys.stdout)))
    # The description shows what to choose rows by, but rows without their units would mislead.
    for column in seen.source.tables[0].data.columns:
        if mixed := column.mixed_units:
            raise mixed.at(seen.rows.name, mixed.line)
    if format == "csv":
        console.write(export.to_csv(inspection.table(seen.rows)).encode())
    console.conclude(found, on_record=format != "csv")
