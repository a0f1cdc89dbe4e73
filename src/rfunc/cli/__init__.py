"""The command line. Commands import what they need when they run, so that `--help` is instant."""

from __future__ import annotations

import atexit
import gc
import os
from typing import Any

import click

from rfunc.cli import console, evaluate, examine, hints, selftest, start
from rfunc.cli.batch_command import batch
from rfunc.cli.certificate_command import certificate
from rfunc.cli.compare_command import compare
from rfunc.errors import Problems, RfuncError
from rfunc.report.characters import printable
from rfunc.version import VERSION

BAD_INPUT = 2
INTERRUPTED = 130


class _Commands(click.Group):
    """Turns every expected failure into a message and an exit code."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        # Otherwise Python searches its many objects for garbage on the way out.
        atexit.register(gc.freeze)
        # Importing makes many objects and no garbage: collecting would add a tenth to a short run.
        gc.set_threshold(100_000, 10, 10)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our own threads use the cores
        # On Windows click would expand `*`, `~` and `%NAME%` in globs, formulas and percentages.
        return super().main(*args, **kwargs, windows_expand_args=False)

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
            return
        except click.UsageError as error:
            # It may quote a file's name.
            message = f"{error.format_message()}\n{hints.for_usage(error)}".strip()
            raise click.UsageError("\n".join(map(printable, message.split("\n"))), error.ctx) from None
        except KeyboardInterrupt:
            console.say("\nInterrupted.")
            ctx.exit(INTERRUPTED)
        except Problems as problems:
            errors = problems.errors
        except RfuncError as error:
            errors = [error]
        except MemoryError:
            remedy = "Evaluate part of the sweep with --frequency, or use fewer trials or --jobs."
            errors = [RfuncError("there is not enough memory", remedy)]
        except BrokenPipeError:
            raise  # from --help; click ends quietly
        except OSError as error:
            errors = [RfuncError(error.strerror or str(error), file=error.filename)]
        for each in errors:
            console.say(str(each), "error")
        ctx.exit(BAD_INPUT)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(VERSION, prog_name="rfunc", message="%(prog)s %(version)s")
def main() -> None:
    """Measurement uncertainty of RF power-sensor calibrations.

    \b
    To begin:
      rfunc new direct_comparison -o budget.yaml
      rfunc evaluate budget.yaml
    """


for _command in (
    evaluate.evaluate,
    certificate,
    compare,
    batch,
    evaluate.coverage,
    examine.check,
    examine.inspect,
    start.models,
    start.new,
    start.schema,
    selftest.selftest,
    start.completion,
):
    main.add_command(_command)
