"""How often each method's interval holds the true value (Hall 2011)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rfunc import limits
from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings, whole_number
from rfunc.errors import RfuncError
from rfunc.methods import METHODS
from rfunc.model.graph import ancestors
from rfunc.notices import NOTE, Notice, notice_where
from rfunc.propagation.coverage.experiments import Experiments
from rfunc.propagation.coverage.scoring import score_lpu, score_monte_carlo
from rfunc.propagation.lpu.expansion import Expansion
from rfunc.propagation.monte_carlo.conventions import check_trials, convention_notices
from rfunc.propagation.monte_carlo.engines.kernel import DrawnModel
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK
from rfunc.propagation.results import Coverage, MethodCoverage, Progress
from rfunc.propagation.round_off import RoundOff
from rfunc.propagation.workers import Workers

_LEVELS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
_SIGMAS = 3  # a verdict other than `as stated` is wrong by chance 3 times in 1000
_LONG = 30  # seconds
_STORED = 2**23  # numbers: an experiment keeps all its trials, for the intervals at every level


@dataclass(frozen=True)
class _Plan:
    method: str
    experiments: int
    batch: int  # experiments at once; it fixes their random numbers, so it depends on the budget alone
    seconds: float  # of one core, roughly, for one experiment
    expansion: Expansion | None


def simulate(
    budget: Budget,
    settings: Settings,
    *,
    experiments: int | str | None = None,
    trials: int | str | None = None,
    dof: str | float = "effective",
    ignore_correlation: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    announce: Callable[[str], None] | None = None,
) -> Coverage:
    settings = settings.override(trials=10_000 if trials is None else trials)
    count = None if experiments is None else whole_number("experiments", experiments, 10, limits.EXPERIMENTS)
    levels = np.unique([*_LEVELS, settings.probability])
    result = Coverage(budget, settings, _fixed_dof(dof), ignore_correlation, levels, {}, [])
    notices = [*budget.notices, *_request_notices(result)]
    with Workers(jobs) as workers, np.errstate(all="ignore"):
        plans = [_plan(budget, settings, method, count) for method in settings.methods]
        seconds = sum(plan.experiments * plan.seconds for plan in plans) * budget.points / workers.count
        if announce and seconds > _LONG:
            announce(
                f"This simulation will take roughly {_duration(seconds)}. "
                "Fewer --experiments, or one --frequency, would shorten it."
            )
        for plan in plans:
            result.methods[plan.method] = _run(result, plan, workers, progress, notices)
    result.notices = notices
    return result


def _fixed_dof(dof: str | float) -> float | None:
    if str(dof).strip().lower() == "effective":
        return None
    try:
        if float(dof) >= 0.1:
            return float(dof)
    except ValueError:
        pass
    raise RfuncError(f"dof cannot be '{dof}'", "Give effective, inf, or a number of degrees of freedom.")


def _request_notices(request: Coverage) -> list[Notice]:
    settings, quantities = request.settings, len(request.budget.nodes)
    if "mcm" not in settings.methods:
        return []
    most = max(_STORED // quantities, BLOCK)
    if not isinstance(settings.trials, int) or settings.trials > most:
        cause = f"each experiment takes a fixed number of trials, up to {most} here"
        raise RfuncError(cause, "Leave --trials out for 1e4.")
    notices = check_trials(settings) + convention_notices(request.budget, settings)
    if request.dof is not None:
        notices.append(
            Notice(NOTE, "--dof changes only the LPU methods", "For mcm, compare --type-a conventions.")
        )
    return notices


def _plan(budget: Budget, settings: Settings, method: str, experiments: int | None) -> _Plan:
    numbers = len(budget.estimates) + sum(block.size**2 for block in budget.blocks) + len(budget.nodes) ** 2
    batch = max(min(10_000, 2**21 // numbers), 1)
    seconds = 3e-8 * numbers + 1e-6 * len(budget.nodes)
    if not (order := METHODS[method].order):
        trials = int(settings.trials)
        steps = len(ancestors(DrawnModel(budget.take(np.zeros(1, int))).results))
        seconds += len(budget.nodes) * (2e-4 + 1e-8 * trials) + 5e-10 * steps * trials
        return _Plan(method, experiments or 1000, max(min(batch, 500_000 // trials), 1), seconds, None)
    expansion = Expansion.of(budget)
    first, higher = expansion.operations(order)
    directions = sum(budget.blocks[index].size for index in expansion.curved(budget.blocks)) * (order > 1)
    seconds += 1e-9 * (first + directions * (higher + 10 * directions * len(budget.nodes)))
    return _Plan(method, experiments or 100_000, batch, seconds, expansion)


def _duration(seconds: float) -> str:
    unit, size = next(x for x in (("hours", 3600), ("minutes", 60), ("seconds", 1)) if seconds >= 2 * x[1])
    return f"{float(f'{seconds / size:.1g}'):.0f} {unit}"


def _run(
    request: Coverage, plan: _Plan, workers: Workers, progress: Progress | None, notices: list[Notice]
) -> MethodCoverage:
    budget, settings, levels = request.budget, request.settings, request.levels
    batches, resolutions = math.ceil(plan.experiments / plan.batch), RoundOff.of(budget).resolution

    @lru_cache(maxsize=2 * workers.count)
    def experiments_at(point: int) -> Experiments:
        return Experiments(budget.take(np.array([point])), settings.seed, request.ignore_correlation)

    def score(task: int) -> np.ndarray:
        point, batch = divmod(task, batches)
        experiments, resolution = experiments_at(point), resolutions[:, point]
        reported, truth = experiments.run(batch, min(plan.batch, plan.experiments - batch * plan.batch))
        if plan.expansion:
            order = METHODS[plan.method].order
            scores = score_lpu(
                reported, truth, settings, levels, plan.expansion, order, request.dof, resolution
            )
        else:
            scores = score_monte_carlo(
                reported, truth, settings, levels, experiments.typical, batch, resolution
            )
        has_u = np.isfinite(scores.u)
        no_truth = np.array(
            [~np.isfinite(truth[budget.rows(output)]).all(axis=0) for output in budget.outputs]
        )
        counted = [scores.covered, ~scores.answered | no_truth, has_u, np.where(has_u, scores.u, 0)]
        return np.hstack([np.sum(counted, axis=2).T, scores.at_level.sum(axis=2)])

    sums = np.zeros((len(budget.outputs), 4 + len(levels), budget.points))
    for task, counts in enumerate(workers.map(score, range(budget.points * batches))):
        sums[..., task // batches] += counts
        if progress:
            progress(plan.method, (task + 1) / (budget.points * batches))

    count, p = plan.experiments, settings.probability
    coverage = sums[:, 0] / count
    for output, failed in zip(budget.outputs, sums[:, 1], strict=True):
        text = (
            f"{plan.method} gives {output.name} no interval, or the model no true value, in "
            f"{'up to ' * (budget.points > 1)}{failed.max():.0f} of {count} experiments, "
            "which count as not covered"
        )
        notices += notice_where(
            "no_result", failed > 0, budget.frequencies, text, "`rfunc evaluate` may say why.", output.name
        )
    margin = _SIGMAS * math.sqrt(p * (1 - p) / count)
    verdicts = {
        "": sums[:, 1] == count,
        "too narrow": coverage < p - margin,
        "conservative": coverage > p + margin,
    }
    return MethodCoverage(
        experiments=count,
        trials=None if plan.expansion else int(settings.trials),
        coverage=coverage,
        u_coverage=np.sqrt(coverage * (1 - coverage) / count),
        mean_u=sums[:, 3] / sums[:, 2],
        verdict=np.select(list(verdicts.values()), list(verdicts), "as stated"),
        curve=sums[:, 4:] / count,
    )
