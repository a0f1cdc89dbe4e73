"""`mcm`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from rfunc.methods import Method
from rfunc.propagation.monte_carlo import conventions, doubts
from rfunc.propagation.monte_carlo.adaptive import Adaptive
from rfunc.propagation.monte_carlo.densities import Densities
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sample_regions import Outline, region_factors, sample_scatter
from rfunc.propagation.monte_carlo.schedule import Plan, run_trials, stages
from rfunc.propagation.monte_carlo.statistics.summariser import Summariser
from rfunc.propagation.monte_carlo.statistics.tally import Tally
from rfunc.propagation.regions import SHAPES
from rfunc.propagation.results import MethodResult
from rfunc.propagation.round_off import RoundOff
from rfunc.propagation.run import Run

Advance = Callable[[float], None]  # by a fraction of one pass through the trials


def monte_carlo(run: Run, method: Method, progress: Callable[[float], None]) -> MethodResult:
    budget, settings, round_off = run.budget, run.settings, run.once(RoundOff.of)
    notices = conventions.check_trials(settings) + conventions.convention_notices(budget, settings)
    fixed = settings.trials if isinstance(settings.trials, int) else None
    # By the whole sweep, so that a point gets the same engine, and so the same digits, when it is selected.
    trials = Trials.of(budget, settings, budget.sweep_points * (fixed or 1e7))
    trials.supply.share_between_runs()
    passes, done = 1 + any(output.is_complex for output in budget.outputs), 0.0
    if passes > 1 and fixed and trials.supply.fits(fixed):
        trials.supply.keep()

    def advance(fraction: float) -> None:
        nonlocal done
        done += fraction / passes
        progress(min(done, 1))

    limits = {
        budget.rows(output).start: np.broadcast_to(output.limits, (2, budget.points))
        for output in budget.outputs
        if output.limits is not None
    }
    has_variance = conventions.moment_exists(budget, settings, 2)
    summariser = Summariser(settings.probability, settings.interval == "shortest", has_variance, limits)
    probe = doubts.Probe(trials, run.workers, fixed or settings.max_trials, has_variance)
    result, found = summariser.result, []
    if fixed:
        stops = stages(fixed)
        run_trials(trials, Plan(stops, summariser.add, summariser.spans, limits), run.workers, advance)
    else:
        adaptive = Adaptive(settings, conventions.moment_exists(budget, settings, 4), round_off.resolution)
        stops = adaptive.stops
        unsettled = _run_adaptive(run, trials, adaptive, summariser, advance)
        expected = probe.unsettled(adaptive, summariser.spans)
        found.append(doubts.not_settled(expected, unsettled, settings.digits, settings.max_trials))
    if passes > 1:
        _add_regions(run, trials, summariser, stops, advance)
    result.densities = Densities(budget, settings, result.summary)

    uncertain = has_variance & ~round_off.is_exact(result.summary, trials=True)
    expected = probe.unstable(uncertain)
    found.append(doubts.not_finite(probe.lost(), result.summary, settings.probability))
    found.append(doubts.unstable(expected, summariser.unstable & uncertain))
    summariser.unstable |= expected
    result.notices = [
        *notices,
        *conventions.resolution_notices(budget),
        *conventions.copula_notices(budget, trials.supply),
        *conventions.variance_notices(budget, settings),
        *(notice for doubt in found for notice in doubt.notices(budget)),
    ]
    return result


def _run_adaptive(
    run: Run, trials: Trials, adaptive: Adaptive, summariser: Summariser, advance: Advance
) -> np.ndarray:
    """(quantities, points): where it stopped short of its aim."""
    unsettled = np.zeros_like(summariser.has_variance)

    def collect(tally: Tally) -> None:
        summariser.add(tally)
        unsettled[:, tally.points] = adaptive.unsettled(tally)

    def finished(tally: Tally) -> np.ndarray:
        return adaptive.unsettled(tally).sum(axis=0) == 0

    plan = Plan(adaptive.stops, collect, summariser.spans, summariser.limits, finished)
    run_trials(trials, plan, run.workers, advance)
    return unsettled


def _add_regions(
    run: Run, trials: Trials, summariser: Summariser, stops: Sequence[int], advance: Advance
) -> None:
    budget, result, p = run.budget, summariser.result, run.settings.probability
    regions = []
    for output in (output for output in budget.outputs if output.is_complex):
        rows = budget.rows(output)
        heavy = ~summariser.has_variance[rows.start]
        scatter = sample_scatter(
            trials, rows, result.summary.estimate, summariser.covariance, heavy, stops[0]
        )
        regions += [Outline(output.name, rows, scatter, shape) for shape in SHAPES]
    counts = result.summary.trials[0]
    factors = region_factors(trials, regions, np.array([p]), stops, counts, run.workers, advance)
    for (name, rows, scatter, shape), (k,) in zip(regions, factors, strict=True):
        region = result.regions.setdefault(name, {})[shape] = scatter.region(shape, p, k, np.array(np.nan))
        region.k[~summariser.has_variance[rows.start] | (region.a == 0)] = np.nan
