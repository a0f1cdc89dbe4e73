"""`rfunc compare`."""

from __future__ import annotations

from typing import Any

import click

import rfunc
from rfunc.cli import options
from rfunc.cli.delivery import deliver
from rfunc.cli.progress import progress_bar
from rfunc.report import destinations


@click.command(short_help="Set a result against earlier ones, with the normalised error En.")
@click.argument("first", metavar="A", type=options.PATH)
@click.argument("others", metavar="B [C ...]", nargs=-1, required=True, type=options.PATH)
@click.option(
    "--pair",
    "pairs",
    metavar="NAME=NAME",
    multiple=True,
    callback=options.assignments,
    help="An output of A, and its name in the others.",
)
@click.option("--same", metavar="ROW", multiple=True, help="A row that is one error in both budgets.")
@click.option("--k", metavar="K", help="The coverage factor of a difference; by default 2.")
@click.option("--frequency", metavar="F[:F]", multiple=True, help="Only these points: 18GHz, or 1GHz:18GHz.")
@options.reports("compare", ["comparison"], "a verdict but consistent")
def compare(
    first: str,
    others: tuple[str, ...],
    outputs: tuple[str, ...],
    format: str | None,
    table: str | None,
    strict: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Set A against each of the others, output by output, at the frequencies that they have in common.

    Each is a budget, which is evaluated by lpu2, a result saved as JSON, or a digital certificate.
    """
    from rfunc.api.result import report_of

    formats = destinations.formats(outputs, format, "compare")
    with progress_bar(quiet) as progress:
        result = rfunc.compare(first, *others, progress=progress, **settings)
    destinations.check_reports(formats, report_of(result).inputs)
    deliver(result, formats, table, strict)
