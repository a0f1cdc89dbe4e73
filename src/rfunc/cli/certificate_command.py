"""`rfunc certificate`."""

from typing import Any

import click

import rfunc
from rfunc.cli import options
from rfunc.cli.evaluate import run


@click.command(short_help="State a budget's results as a calibration certificate.")
@options.budget
@options.certificate_settings
@options.trials
@options.reports("certificate", ["certificate", "summary", "correlations"], "any verdict but pass")
def certificate(**arguments: Any) -> None:
    """State one rounded result for each output and frequency, never below the CMC.

    BUDGET is a YAML file, or - for standard input. With a warning that the budget does not accept, the
    certificate is a DRAFT and the exit code is 1.
    """
    run(rfunc.certificate, **arguments)
