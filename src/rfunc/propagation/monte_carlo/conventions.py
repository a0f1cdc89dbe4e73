"""What can be said of a Monte Carlo run before its first trial."""

from __future__ import annotations

import math
from functools import reduce

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.errors import RfuncError
from rfunc.notices import NOTE, Notice, notice_where
from rfunc.propagation.monte_carlo.adaptive import batch_size
from rfunc.propagation.monte_carlo.sampling.student import students
from rfunc.propagation.monte_carlo.sampling.supply import Supply


def check_trials(settings: Settings) -> list[Notice]:
    p = settings.probability
    if not isinstance(settings.trials, int):
        if 2 * batch_size(p) > settings.max_trials:
            raise RfuncError(
                f"max_trials is too small for an adaptive run at p = {p:.12g}", "Raise it, or lower p."
            )
        return []
    outside = settings.trials * (1 - p)
    remedy = (
        f"Use {math.ceil(round(50 / (1 - p), 3))} trials at the least; JCGM 101 advises 200 times as many."
    )
    if outside < 2 - 1e-6:
        raise RfuncError(f"{settings.trials} trials cannot give an interval at p = {p:.12g}", remedy)
    return (
        [Notice("few_trials", f"{settings.trials} trials are too few for a reliable interval", remedy)]
        if outside < 50 - 1e-6
        else []
    )


def convention_notices(budget: Budget, settings: Settings) -> list[Notice]:
    """A convention that was asked for, and leaves some t distributions as they are."""
    names = (
        [x.name for block in budget.blocks for x in students(block, "normal")]
        if settings.type_a == "normal"
        else []
    )
    text = (
        f"type_a normal applies to readings, groups and complex inputs; {', '.join(names)} stays Student's t"
    )
    return [Notice(NOTE, text, "Remove `dof` from an input to draw it as normal.")] if names else []


def resolution_notices(budget: Budget) -> list[Notice]:
    notices = []
    for item in (item for item in budget.inputs if item.errors):
        u = reduce(np.maximum, (error.u.max(axis=0) for error in item.errors))
        text = f"the uncertainty of {item.name} is too small beside its value for mcm to resolve"
        lost = (u > 0) & (u < 50 * np.spacing(np.abs(item.estimate)))
        notices += notice_where(
            "unresolved",
            lost,
            budget.frequencies,
            text,
            "State it as a deviation from a nominal value.",
            item.name,
        )
    return notices


def heavy_tails(budget: Budget, settings: Settings, dof: float) -> list[dict[str, np.ndarray]]:
    """For each output: where each t with so many degrees of freedom or fewer moves it, by name."""
    heavy = [(b, x) for b in budget.blocks for x in students(b, settings.type_a) if (x.dof <= dof).any()]
    found = (
        {x.name: (x.dof <= dof) & block.moves(x.rows, output.variables) for block, x in heavy}
        for output in budget.outputs
    )
    return [{name: holds for name, holds in where.items() if holds.any()} for where in found]


def moment_exists(budget: Budget, settings: Settings, order: int) -> np.ndarray:
    """(quantities, points). Student's t has only the moments below its degrees of freedom."""
    exists = np.ones((len(budget.nodes), budget.points), bool)
    for output, where in zip(budget.outputs, heavy_tails(budget, settings, order), strict=True):
        for holds in where.values():
            exists[budget.rows(output)] &= ~holds
    return exists


def variance_notices(budget: Budget, settings: Settings) -> list[Notice]:
    notices = []
    for output, where in zip(budget.outputs, heavy_tails(budget, settings, 2), strict=True):
        text = (
            f"{output.name} has no variance in mcm, because {' and '.join(where)} "
            f"{'have' if len(where) > 1 else 'has'} 2 degrees of freedom or fewer: "
            "the interval stands, the estimate is the median, and u and k are empty"
        )
        holds = reduce(np.logical_or, where.values(), np.zeros(1, bool))
        notices += notice_where(NOTE, holds, budget.frequencies, text, "More readings give it a variance.")
    return notices


def copula_notices(budget: Budget, supply: Supply) -> list[Notice]:
    notices = []
    for source in supply.sources:
        short = np.array([bool(x.copula and x.copula.shortfall > 0.005) for x in source.samplers])
        notices += notice_where(
            "correlation_not_reached",
            short[source.variants],
            budget.frequencies,
            f"the distributions of {source.name.replace('+', ', ')} cannot have the stated "
            "correlations, so mcm only comes near them",
            "Model what they share as an input of its own.",
            *(error.name for error in source.samplers[0].block.errors),
        )
    return notices
