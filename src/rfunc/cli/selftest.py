"""The command that validates an installation: `selftest`."""

from __future__ import annotations

import sys

import click

from rfunc.cli import console
from rfunc.cli.progress import progress_bar

CHECK_FAILED = 1


@click.command(short_help="Check this installation against reference cases.")
@click.option(
    "--format",
    type=click.Choice(["table", "csv", "json"], case_sensitive=False),
    default="table",
    help="csv and json give the results at full precision.",
)
def selftest(format: str) -> None:
    """Run the reference cases, and compare each result with its expected value.

    Exits with 1 unless all agree. Keep the output as the record of validating this installation.
    """
    from rfunc.notices import Findings
    from rfunc.report.formats import export, terminal
    from rfunc.selftest import catalogue, record, running

    with progress_bar(quiet=False) as progress:
        findings = running.run_cases(catalogue.load(), progress)
    errors = record.errors(findings)
    if format == "csv":
        console.write(export.to_csv(record.table(findings)).encode())
    elif format == "json":
        console.write(
            export.to_json(
                [("selftest", record.table(findings))], Findings(errors), record.versions()
            ).encode()
        )
    else:
        console.write(terminal.render(record.report(findings), **console.layout(sys.stdout)))
    for error in errors:
        console.say(error, "error")
    if not all(finding.passed for finding in findings):
        console.say(record.conclusion(findings), "error")
        click.get_current_context().exit(CHECK_FAILED)
