"""`mcm`."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import reduce

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.errors import RfuncError
from rfunc.methods import Method
from rfunc.notices import NOTE, Notice, notice_where
from rfunc.propagation.monte_carlo.adaptive import batch_size, settle
from rfunc.propagation.monte_carlo.engines.trials import Group, Trials
from rfunc.propagation.monte_carlo.sampling.student import students
from rfunc.propagation.monte_carlo.schedule import run_points
from rfunc.propagation.monte_carlo.statistics.summariser import Summariser
from rfunc.propagation.results import MethodResult
from rfunc.propagation.run import Run


def monte_carlo(run: Run, method: Method, progress: Callable[[float], None]) -> MethodResult:
    budget, settings, workers = run.budget, run.settings, run.workers
    notices = check_trials(settings) + convention_notices(budget, settings) + _resolution_notices(budget)
    has_variance, missing = variance_exists(budget, settings)
    summariser = Summariser(budget, settings, has_variance)
    fixed = settings.trials if isinstance(settings.trials, int) else None
    # By the whole sweep, so that a point gets the same engine, and so the same digits, when it is selected.
    trials = Trials(budget, settings, workers, budget.sweep_points * (fixed or 1e6))
    unsettled = np.zeros_like(has_variance)
    done = 0.0

    def advance(points: float) -> None:
        nonlocal done
        done += points / (1 if fixed else 2)
        progress(min(done / budget.points, 1))

    for group in trials.groups():
        notices += _copula_notices(budget, group)
        counts = np.full(len(group.points), fixed or 0)
        for index, point in enumerate(() if fixed else group.points):
            counts[index], settled = settle(trials, group, point, has_variance[:, point], lambda: advance(0))
            unsettled[:, point] = ~settled
            advance(1)
        for count in np.unique(counts):
            run_points(trials, group, group.points[counts == count], int(count), summariser, advance)

    result = summariser.result
    result.densities = dict(sorted(result.densities.items()))
    result.notices = notices + missing + _outcome_notices(budget, settings, summariser, unsettled)
    return result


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


def _resolution_notices(budget: Budget) -> list[Notice]:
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


def variance_exists(budget: Budget, settings: Settings) -> tuple[np.ndarray, list[Notice]]:
    """(quantities, points). Student's t has no variance at 2 degrees of freedom or fewer."""
    exists = np.ones((len(budget.nodes), budget.points), bool)
    heavy = [(b, x) for b in budget.blocks for x in students(b, settings.type_a) if (x.dof <= 2).any()]
    notices = []
    for output in budget.outputs if heavy else ():
        where = {
            student.name: (student.dof <= 2) & block.moves(student.rows, output.variables)
            for block, student in heavy
        }
        names = [name for name, holds in where.items() if holds.any()]
        for name in names:
            exists[budget.rows(output)] &= ~where[name]
        text = (
            f"{output.name} has no variance in mcm, because {', '.join(names)} has 2 degrees of "
            "freedom or fewer: the interval stands, the estimate is the median, and u and k are empty"
        )
        remedy = "More readings give it a variance."
        notices += notice_where(NOTE, ~exists[budget.rows(output).start], budget.frequencies, text, remedy)
    return exists, notices


def _copula_notices(budget: Budget, group: Group) -> list[Notice]:
    return [
        Notice(
            "correlation_not_reached",
            f"the distributions of {sampler.block.name.replace('+', ', ')} cannot have the stated "
            "correlations, so mcm only comes near them",
            "Model what they share as an input of its own.",
            None if budget.frequencies is None else budget.frequencies[group.points],
            about=(*(error.name for error in sampler.block.errors),),
        )
        for sampler in group.samplers
        if sampler.copula and sampler.copula.shortfall > 0.005
    ]


def _outcome_notices(
    budget: Budget, settings: Settings, summariser: Summariser, unsettled: np.ndarray
) -> list[Notice]:
    notices, summary, sweep = [], summariser.result.summary, budget.frequencies
    for output in budget.outputs:
        rows, name = budget.rows(output), output.name
        lost = summary.not_finite[rows].max(axis=0)
        worst = np.argmax(lost / summary.trials[rows.start])
        text = (
            f"{name} is not finite in {'up to ' * (budget.points > 1)}{lost[worst]:.0f} of "
            f"{summary.trials[rows.start, worst]:.0f} trials, which mcm leaves out of its results"
        )
        notices += notice_where(
            "not_finite",
            lost > 0,
            sweep,
            text,
            "An input's distribution reaches outside the model's domain.",
            name,
        )
        text = f"u of {name} is unstable in mcm: a few trials dominate it, and its variance may not exist"
        notices += notice_where(
            "unstable",
            summariser.unstable[rows].any(axis=0),
            sweep,
            text,
            "Use the interval, not u or the mean.",
            name,
        )
        text = (
            f"mcm did not settle to {settings.digits} digits for {name} within {settings.max_trials} trials"
        )
        notices += notice_where(
            "not_settled",
            unsettled[rows].any(axis=0),
            sweep,
            text,
            "Lower `digits`, or raise `max_trials`.",
            name,
        )
    return notices
