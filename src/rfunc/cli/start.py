"""The commands that help to write a budget: `models`, `new`, `schema` and `completion`."""

from __future__ import annotations

import json
import os
import sys

import click

from rfunc.cli import console, options
from rfunc.errors import RfuncError
from rfunc.report import destinations

_output = click.option(
    "-o",
    "--output",
    metavar="PATH",
    type=options.PATH,
    default=destinations.STANDARD_OUTPUT,
    help="Write there instead of to standard output.",
)


def _offer_models(ctx: click.Context, param: click.Parameter, typed: str) -> list[str]:
    from rfunc.model import shipped

    offered = shipped.names("templates" if ctx.info_name == "new" else "models")
    return [name for name in offered if name.startswith(typed)]


@click.command(short_help="List the shipped models, or show one.")
@click.argument("name", required=False, shell_complete=_offer_models)
def models(name: str | None) -> None:
    """List the shipped models, or show the equations and inputs of the model NAME."""
    from rfunc.report.formats import terminal
    from rfunc.report.sections.examining import shipped_models

    parts = shipped_models.all_models() if name is None else shipped_models.one_model(name)
    console.write(terminal.render(parts, **console.layout(sys.stdout)))


@click.command(short_help="Print a commented budget to start from.")
@click.argument("model", shell_complete=_offer_models)
@_output
def new(model: str, output: str) -> None:
    """Print a commented budget that runs as it is. `rfunc models` lists the choices of MODEL."""
    from rfunc.model import shipped

    if output != destinations.STANDARD_OUTPUT and os.path.isfile(output):
        raise RfuncError(
            "this file exists already", "Give -o another name, or delete the file first.", output
        )
    _emit(shipped.template(model), output)


@click.command()
@_output
def schema(output: str) -> None:
    """Print the budget's JSON Schema, for editors."""
    from rfunc.loading.text.schema import json_schema

    _emit(json.dumps(json_schema(), indent=2) + "\n", output)


@click.command(short_help="Print the script that gives a shell tab completion.")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish", "powershell"], case_sensitive=False))
def completion(shell: str) -> None:
    """Print the script that gives a shell tab completion. Put one line in the shell's start-up file:

    \b
      ~/.bashrc                   eval "$(rfunc completion bash)"
      ~/.zshrc                    eval "$(rfunc completion zsh)"
      ~/.config/fish/config.fish  rfunc completion fish | source
      $PROFILE                    rfunc completion powershell | Out-String | Invoke-Expression
    """
    from click.shell_completion import get_completion_class

    completer = get_completion_class(shell)
    if completer is None:
        raise RfuncError(
            f"the installed click cannot complete in {shell}", "Run: pip install --upgrade click"
        )
    root = click.get_current_context().find_root().command
    console.write(completer(root, {}, "rfunc", "_RFUNC_COMPLETE").source().encode())


def _emit(text: str, output: str) -> None:
    if output == destinations.STANDARD_OUTPUT:
        console.write(text.encode())
    else:
        destinations.check([output], [])
        destinations.save({output: [text.encode()]})
