"""`rfunc batch`."""

from __future__ import annotations

import sys
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from rfunc.cli import console, options
from rfunc.cli.progress import progress_bar
from rfunc.report import destinations
from rfunc.report.formats import formats_of, written
from rfunc.report.tables import columns

if TYPE_CHECKING:
    from rfunc.inbox.statuses import Outcome


def _path_option(*names: str, **more: Any) -> options.Decorator:
    return click.option(*names, metavar="PATH", type=options.PATH, **more)


@click.command(short_help="Evaluate what is new in an inbox, for cron or the Task Scheduler.")
@options.budget
@_path_option("--items", help="A table of the items, whose other headers are --set keys.")
@_path_option("-o", "--output", "outputs", multiple=True, help="Each item's report, as in reports/{}.html.")
@_path_option("--certificate", "certificates", multiple=True, help="Each item's certificate, with {} too.")
@_path_option("--results", help="One file with the summary rows of all items.")
@click.option(
    "--table",
    metavar="NAME",
    type=click.Choice(list(columns.EVALUATION), case_sensitive=False),
    help="The table of a CSV given to -o; by default summary.",
)
@click.option(
    "--format",
    type=click.Choice([name for name in formats_of("batch") if name != "xlsx"], case_sensitive=False),
    default="table",
    help="Of the items' status on standard output. Files follow their extensions.",
)
@click.option("--settle", metavar="SECONDS", help="An item waits while a file is younger; by default 60.")
@click.option("--force", is_flag=True, help="Evaluate the unchanged items too.")
@_path_option("--state", help="The folder for what is remembered; by default .rfunc-batch beside BUDGET.")
@options.settings
@options.trials
@options.jobs
@click.option("--quiet", is_flag=True, help="Print only what newly needs attention.")
def batch(
    path: str,
    format: str,
    settle: str | None,
    force: bool,
    state: str | None,
    jobs: int | None,
    quiet: bool,
    **asked: Any,
) -> None:
    """Evaluate one budget for each item of an inbox that is new or has changed.

    {} is an item's name, and the first --file with {} finds the items:

    \b
      rfunc batch procedure.yaml --file "runs=inbox/{}.csv" --file "dut=inbox/{}_*.s1p"
          --set "title=Sensor {}" -o "reports/{}.html" --results all.csv

    The exit code is 1 while any item needs attention or has an error, and 2 if the budget or the command
    is wrong.
    """
    from rfunc.inbox import nightly
    from rfunc.inbox.arguments.request import read_manner, read_request

    destinations.formats([], format, "batch")
    request = read_request(path, **asked)
    with ExitStack() as bar:
        progress = bar.enter_context(progress_bar(quiet))
        announce = None if quiet else partial(console.say, label="note")

        def show(outcome: Outcome) -> None:
            bar.close()
            if outcome.news or not quiet:
                _show(outcome, format, quiet)

        outcome = nightly.run(request, read_manner(settle, force, state, jobs, progress, announce), show)
    if any(line.is_trouble for line in outcome.lines):
        click.get_current_context().exit(console.STRICT_OBJECTED)


def _show(outcome: Outcome, format: str, quiet: bool) -> None:
    from rfunc.api.result import Result
    from rfunc.inbox.batch_reports import StatusReport

    report = StatusReport(outcome, only_news=quiet)
    if format == "table":
        console.write(Result(report).to_text(**console.layout(sys.stdout)))
        return
    for piece in written(report, format):
        console.write(piece)
    console.conclude(report.findings)
