"""The head of a report, and what concerns all of its outputs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from rfunc.budget.resolved import Budget, Output
from rfunc.methods import METHODS
from rfunc.propagation.results import Coverage, Evaluation
from rfunc.report import rounding
from rfunc.report.document import Column, Figure, Grid, Heading, Paragraph, Part, facts
from rfunc.units import FREQUENCY_UNITS, SAME_FREQUENCY, frequency_text

_MOST_PLOTTED = 12  # outputs
_MOST_PAIRS = 28  # those of eight quantities


def overview(
    outcome: Evaluation | Coverage, provenance: dict[str, Any], warnings: str = ""
) -> Iterator[Part]:
    budget, settings = outcome.budget, outcome.settings
    monte_carlo = ""
    if "mcm" in outcome.methods:
        rules = f"{settings.interval} interval, type A convention {settings.type_a}"
        monte_carlo = f"{_trials(outcome)}, seed {settings.seed}, {rules}"
    yield Heading(budget.title or budget.name, 1)
    yield facts(
        [
            ("Budget", budget.name if budget.title else ""),
            ("Changed by", changes(provenance)),
            frequency_fact(budget),
            ("Methods", ", ".join(f"{method} ({METHODS[method].title})" for method in outcome.methods)),
            ("Monte Carlo", monte_carlo),
            ("Warnings", warnings),
        ]
    )


def changes(provenance: dict[str, Any]) -> str:
    options = provenance["options"]
    return "  ".join(
        f"--{kind} {name}={value}" for kind in ("file", "set") for name, value in options[kind].items()
    )


def _trials(outcome: Evaluation | Coverage) -> str:
    if isinstance(outcome, Coverage):
        return f"{rounding.count(outcome.methods['mcm'].trials or 0)} trials in each experiment"
    trials = rounding.span(outcome.methods["mcm"].summary.trials, rounding.count)
    return f"{trials} trials" + (" (adaptive)" if outcome.settings.trials == "adaptive" else "")


def frequency_fact(budget: Budget) -> tuple[str, str]:
    if budget.frequencies is None:
        return "Frequency", ""
    extent = rounding.span(budget.frequencies, frequency_text)
    if budget.points == 1:
        return "Frequency", extent
    selected = f" of {budget.sweep_points}" if budget.points < budget.sweep_points else ""
    return "Frequencies", f"{extent}, {budget.points}{selected} points"


def output_heading(output: Output) -> Heading:
    description = f": {output.description}" if output.description else ""
    return Heading(f"Output {output.name}{description}" + (f", in {output.unit}" if output.unit else ""))


def figure(plot: str, outcome: Evaluation | Coverage, output: Output) -> Iterator[Part]:
    if any(output is each for each in outcome.budget.outputs[:_MOST_PLOTTED]):
        yield Figure(plot, (outcome, output))
    else:
        yield Figure("", (), f"Only the first {_MOST_PLOTTED} outputs are plotted.")


def frequency_unit(frequencies: np.ndarray) -> str:
    return frequency_text(frequencies[-1]).split()[1]


def frequency_column(budget: Budget) -> Column:
    """With one unit, and the fewest decimals with which --frequency finds each point again."""
    assert budget.frequencies is not None
    unit = frequency_unit(budget.frequencies)
    values = budget.frequencies / FREQUENCY_UNITS[unit]
    decimals = next((n for n in range(15) if np.allclose(values.round(n), values, SAME_FREQUENCY / 4, 0)), 15)
    return Column(f"f/{unit}", [f"{value:.{decimals}f}" for value in values.tolist()])


def correlations(evaluation: Evaluation) -> Iterator[Part]:
    budget = evaluation.budget
    owners = [output.name for output in budget.outputs for _ in output.nodes]
    pairs = [(i, j) for i, j in combinations(range(len(owners)), 2) if owners[i] != owners[j]]
    if not pairs:
        return
    yield Heading("Correlation between the outputs")
    if len(pairs) > _MOST_PAIRS:
        yield Paragraph(
            f"There are {len(pairs)} pairs; --format csv --table correlations lists them.", "muted"
        )
        return
    names = budget.quantities
    columns = [Column("", [f"r({names[i]}, {names[j]})" for i, j in pairs], "text")]
    for method, result in evaluation.methods.items():
        spans = [rounding.span(result.correlation[pair], lambda r: rounding.fixed(r, -3)) for pair in pairs]
        columns.append(Column(method, [span or "-" for span in spans]))
    yield Grid(columns)
