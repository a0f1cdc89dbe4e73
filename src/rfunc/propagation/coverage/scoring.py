"""Evaluating a batch of experiments by one method, and counting those that hold the truth."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.propagation.factors import ellipse_factor, ellipse_probability, t_probability
from rfunc.propagation.lpu.expansion import Expansion
from rfunc.propagation.lpu.law import summarise
from rfunc.propagation.lpu.moments import Series
from rfunc.propagation.monte_carlo.conventions import moment_exists
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sample_regions import Outline, region_factors, sample_scatter
from rfunc.propagation.monte_carlo.schedule import Plan, run_trials
from rfunc.propagation.monte_carlo.statistics.distances import squared_distance
from rfunc.propagation.monte_carlo.statistics.intervals import interval
from rfunc.propagation.monte_carlo.statistics.summariser import Summariser
from rfunc.propagation.monte_carlo.statistics.tally import Tally
from rfunc.propagation.monte_carlo.statistics.windows import Span
from rfunc.propagation.regions import Scatter
from rfunc.propagation.workers import Workers

_EXPERIMENTS = 1000  # by which the engine is chosen, so that it is the same for every batch


@dataclass
class Scores:
    """The last axis is the experiments."""

    covered: np.ndarray  # (outputs, experiments): by the interval or ellipse that would be reported
    at_level: np.ndarray  # (outputs, levels, experiments): by those for other probabilities
    u: np.ndarray  # NaN where there is none
    answered: np.ndarray  # whether there was an interval at all

    @classmethod
    def empty(cls, outputs: int, levels: int, count: int) -> Scores:
        flags = np.zeros((outputs, count), bool)
        return cls(
            flags, np.zeros((outputs, levels, count), bool), np.full(flags.shape, np.nan), flags.copy()
        )


def _holds(low: np.ndarray, high: np.ndarray, truth: np.ndarray, resolution: np.ndarray) -> np.ndarray:
    # An exact result holds the truth, although the two may round differently.
    margin = resolution + 4 * np.spacing(np.abs(truth))
    return (low - margin <= truth) & (truth <= high + margin)


def score_lpu(
    budget: Budget,
    truth: np.ndarray,
    settings: Settings,
    levels: np.ndarray,
    expansion: Expansion,
    order: int,
    dof: float | None,
    resolution: np.ndarray,
) -> Scores:
    moments = Series(budget, expansion).moments(order)
    if dof is not None:
        for array in (moments.dof, *moments.region_dof.values()):
            array[:] = dof
    summary = summarise(moments, settings)
    scores = Scores.empty(len(budget.outputs), len(levels), budget.points)
    for index, output in enumerate(budget.outputs):
        rows = budget.rows(output)
        if output.is_complex:
            region_dof = moments.region_dof[output.name]
            scatter = Scatter.of(moments.estimate[rows], moments.covariance[rows, rows])
            distance = np.sqrt(squared_distance(scatter, "ellipse", truth[rows]))
            k = ellipse_factor(settings.probability, region_dof)
            covered, answered = distance <= k, ~np.isnan(k + distance)
            needed = ellipse_probability(distance, region_dof)
        else:
            row = rows.start
            covered, answered = (
                _holds(summary.low[row], summary.high[row], truth[row], resolution[row]),
                np.isfinite(summary.U[row]),
            )
            needed = t_probability(
                np.abs(summary.estimate[row] - truth[row]) / summary.u[row], summary.dof[row]
            )
            needed[covered & (summary.u[row] <= resolution[row])] = 0
        scores.covered[index], scores.answered[index] = covered & answered, answered
        scores.at_level[index] = needed <= levels[:, None]
        scores.u[index] = np.sqrt(moments.variance[rows].mean(axis=0))
    return scores


def score_monte_carlo(
    budget: Budget,
    truth: np.ndarray,
    settings: Settings,
    levels: np.ndarray,
    shapes: Budget,
    batch: int,
    resolution: np.ndarray,
) -> Scores:
    """Each batch has its own draws, so that their sampling error averages out over the experiments."""
    count, quantities = int(settings.trials), len(budget.nodes)
    has_variance = moment_exists(shapes, settings, 2).repeat(budget.points, axis=1)
    probabilities, shortest = np.append(levels, settings.probability), settings.interval == "shortest"
    summariser = Summariser(settings.probability, shortest, has_variance, {})
    real = [budget.rows(output).start for output in budget.outputs if not output.is_complex]
    ends = np.full((quantities, len(probabilities), budget.points, 2), np.nan)

    def collect(tally: Tally) -> None:
        summariser.add(tally)
        for row, (level, p) in product(real, enumerate(probabilities)):
            ends[row, level, tally.points] = interval(tally, row, p, shortest).ends

    scores, summary = Scores.empty(len(budget.outputs), len(levels), budget.points), summariser.result.summary
    trials = Trials.of(budget, settings, _EXPERIMENTS * count, shapes).redrawn(stream=batch + 1)
    trials.supply.keep()
    with Workers(1) as workers:
        run_trials(trials, Plan([count], collect, [Span(row, 0, 1) for row in range(quantities)]), workers)
        for index, output in enumerate(budget.outputs):
            rows = budget.rows(output)
            row = rows.start
            if output.is_complex:
                heavy = ~has_variance[row]
                scatter = sample_scatter(trials, rows, summary.estimate, summariser.covariance, heavy, count)
                ellipse = [Outline(output.name, rows, scatter, "ellipse")]
                (k,) = region_factors(trials, ellipse, probabilities, [count], summary.trials[row], workers)
                holds = np.sqrt(squared_distance(scatter, "ellipse", truth[rows])) <= k
            else:
                holds = _holds(ends[row, ..., 0], ends[row, ..., 1], truth[row], resolution[row])
            scores.at_level[index], scores.covered[index] = holds[:-1], holds[-1]
            scores.answered[index] = ~np.isnan(summary.U[rows]).any(axis=0)
            scores.u[index] = np.sqrt((summary.u[rows] ** 2).mean(axis=0))
    return scores
