"""The options that several commands share, and their shell completion."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from rfunc.methods import METHODS
from rfunc.report.formats import formats_of

Decorator = Callable[[Any], Any]

# rfunc reads its files itself and has better messages; this type only lets the shell complete names.
PATH = click.Path(allow_dash=True, readable=False)


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def offer(*words: str) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    return lambda ctx, param, typed: [word for word in words if word.startswith(typed)]


def _offer_setting(ctx: click.Context, param: click.Parameter, typed: str) -> list[str]:
    from rfunc.budget.settings import INTERVALS, TYPE_A

    words = {"methods": tuple(METHODS), "interval": INTERVALS, "type_a": TYPE_A}[str(param.name)]
    *earlier, last = typed.split(",")
    return [",".join([*earlier, word]) for word in words if word.startswith(last) and word not in earlier]


def assignments(ctx: click.Context, param: click.Parameter, items: tuple[str, ...]) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals and value):
            raise click.BadParameter(f"'{item}' is not of the form {param.metavar}.")
        if name in found:
            raise click.BadParameter(f"'{name}' is given twice.")
        found[name] = value
    return found


def _joined(ctx: click.Context, param: click.Parameter, items: tuple[str, ...]) -> str | None:
    return ",".join(items) if items else None


budget = together(
    click.argument("path", metavar="BUDGET", type=PATH),
    click.option(
        "--file",
        "files",
        metavar="NAME=PATH",
        multiple=True,
        callback=assignments,
        help="Replace the path of an entry under files: (a glob, or - for standard input).",
    ),
    click.option(
        "--set",
        "overrides",
        metavar="KEY=VALUE",
        multiple=True,
        callback=assignments,
        help="Replace a value in the budget, as in inputs.Gamma_D.u=0.004.",
    ),
    click.option(
        "--frequency", metavar="F[:F]", multiple=True, help="Only these points: 18GHz, or 1GHz:18GHz."
    ),
)

_coverage = together(
    click.option("--p", metavar="P", help="Coverage probability, such as 0.95."),
    click.option("--k", metavar="K", help="A fixed coverage factor, such as 2."),
)
_draws = together(
    click.option("--seed", metavar="N", help="Seed of the random numbers."),
    click.option(
        "--interval",
        metavar="KIND",
        shell_complete=_offer_setting,
        help="The Monte Carlo interval: symmetric or shortest.",
    ),
    click.option(
        "--type-a",
        metavar="RULE",
        shell_complete=_offer_setting,
        help="How Monte Carlo draws readings: t, jcgm102 or normal.",
    ),
)

settings = together(
    click.option(
        "--method",
        "methods",
        metavar="LIST",
        multiple=True,
        callback=_joined,
        shell_complete=_offer_setting,
        help=f"Any of {', '.join(METHODS)}, as in lpu1,mcm.",
    ),
    _coverage,
    click.option("--digits", metavar="N", help="Significant digits of an uncertainty."),
    _draws,
)

certificate_settings = together(
    click.option(
        "--method",
        metavar="NAME",
        shell_complete=offer(*METHODS),
        help=f"One of {', '.join(METHODS)}; by default that of certificate:, else lpu2.",
    ),
    _coverage,
    _draws,
)

trials = together(
    click.option(
        "--trials",
        metavar="N",
        shell_complete=offer("adaptive"),
        help="Monte Carlo trials, such as 1e6, or adaptive.",
    ),
    click.option("--max-trials", metavar="N", help="Where an adaptive run gives up."),
)

jobs = click.option(
    "--jobs", metavar="N", type=click.IntRange(1, 1024), help="Threads; by default all cores."
)


def reports(command: str, tables: list[str], objection: str) -> Decorator:
    """The options that say what is written where. The first table is the default."""
    formats = formats_of(command)
    extensions = ", ".join(each.extensions[0] for each in formats.values())
    return together(
        click.option(
            "-o",
            "--output",
            "outputs",
            metavar="PATH",
            type=PATH,
            multiple=True,
            help=f"Write there ({extensions}; - is standard output). May be repeated.",
        ),
        click.option(
            "--format",
            type=click.Choice(list(formats), case_sensitive=False),
            help="By default from the extension given to -o, else table.",
        ),
        click.option(
            "--table",
            metavar="NAME",
            type=click.Choice(tables, case_sensitive=False),
            help=f"The table for CSV: {', '.join([tables[0] + ' (the default)', *tables[1:]])}.",
        ),
        click.option("--strict", is_flag=True, help=f"Exit with 1 on any warning, or {objection}."),
        jobs,
        click.option("--quiet", is_flag=True, help="Show no progress bar."),
    )
