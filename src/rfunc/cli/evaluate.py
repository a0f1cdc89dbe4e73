"""`rfunc evaluate` and `rfunc coverage`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

import rfunc
from rfunc.cli import console, options
from rfunc.cli.delivery import deliver
from rfunc.cli.progress import progress_bar
from rfunc.report import destinations
from rfunc.report.tables import columns

if TYPE_CHECKING:
    from rfunc.api.result import Result


@click.command()
@options.budget
@options.settings
@options.trials
@options.reports("evaluate", list(columns.EVALUATION), "any conformity verdict but pass")
def evaluate(**arguments: Any) -> None:
    """Evaluate a budget and report its uncertainty.

    BUDGET is a YAML file, or - for standard input. Options override the budget's settings.
    """
    run(rfunc.evaluate, **arguments)


@click.command(short_help="Test by simulation whether a budget's intervals cover.")
@options.budget
@options.settings
@click.option("--experiments", metavar="N", help="How many to simulate; by default 1e5, or 1e3 for mcm.")
@click.option("--trials", metavar="N", help="Monte Carlo trials in each experiment; by default 1e4.")
@click.option(
    "--dof",
    metavar="effective|inf|N",
    default="effective",
    shell_complete=options.offer("effective", "inf"),
    help="The degrees of freedom that give the coverage factor.",
)
@click.option("--ignore-correlation", is_flag=True, help="Evaluate as if the inputs were independent.")
@options.reports("coverage", list(columns.COVERAGE), "intervals that are too narrow")
def coverage(**arguments: Any) -> None:
    """Simulate experiments, and report how often each method's interval holds the true value.

    BUDGET is a YAML file, or - for standard input. The method is lpu1 unless --method is given.
    """
    run(partial(rfunc.coverage, announce=partial(console.say, label="note")), **arguments)


def run(
    compute: Callable[..., Result],
    *,
    path: str,
    files: dict[str, str],
    overrides: dict[str, str],
    outputs: tuple[str, ...],
    format: str | None,
    table: str | None,
    strict: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    formats = destinations.formats(outputs, format, str(click.get_current_context().command.name))
    budget = rfunc.load(path, files=files, overrides=overrides)
    destinations.check_reports(formats, [file.path for file in budget.files])
    with progress_bar(quiet) as progress:
        result = compute(budget, progress=progress, **settings)
    deliver(result, formats, table, strict)
