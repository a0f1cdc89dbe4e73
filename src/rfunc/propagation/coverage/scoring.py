"""Evaluating a batch of experiments by one method, and counting those that hold the truth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.propagation.factors import ellipse_factor, ellipse_probability, t_probability
from rfunc.propagation.lpu.expansion import Expansion
from rfunc.propagation.lpu.law import summarise
from rfunc.propagation.lpu.moments import Series
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.method import variance_exists
from rfunc.propagation.monte_carlo.statistics.point_statistics import PointStatistics, stored
from rfunc.propagation.monte_carlo.statistics.sample_regions import region_factors, sample_scatter
from rfunc.propagation.regions import Scatter
from rfunc.propagation.workers import Workers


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


def _holds(low: np.ndarray, high: np.ndarray, truth: np.ndarray) -> np.ndarray:
    # An exact result holds the truth, although the two may round differently.
    margin = 4 * np.spacing(np.abs(truth))
    return (low - margin <= truth) & (truth <= high + margin)


def score_lpu(
    budget: Budget,
    truth: np.ndarray,
    settings: Settings,
    levels: np.ndarray,
    expansion: Expansion,
    order: int,
    dof: float | None,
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
            distance = Scatter.of(moments.estimate[rows], moments.covariance[rows, rows]).distance(
                "ellipse", *truth[rows]
            )
            k = ellipse_factor(settings.probability, region_dof)
            covered, answered = distance <= k, ~np.isnan(k + distance)
            needed = ellipse_probability(distance, region_dof)
        else:
            row = rows.start
            covered, answered = (
                _holds(summary.low[row], summary.high[row], truth[row]),
                np.isfinite(summary.U[row]),
            )
            needed = t_probability(
                np.abs(summary.estimate[row] - truth[row]) / summary.u[row], summary.dof[row]
            )
            needed[covered & (summary.u[row] == 0)] = 0
        scores.covered[index], scores.answered[index] = covered & answered, answered
        scores.at_level[index] = needed <= levels[:, None]
        scores.u[index] = np.sqrt(moments.variance[rows].mean(axis=0))
    return scores


def score_monte_carlo(
    budget: Budget, truth: np.ndarray, settings: Settings, levels: np.ndarray, shapes: Budget, batch: int
) -> Scores:
    """Each batch has its own draws, so that their sampling error averages out over the experiments."""
    scores = Scores.empty(len(budget.outputs), len(levels), budget.points)
    has_variance = variance_exists(shapes, settings)[0][:, 0]
    probabilities = np.append(levels, settings.probability)
    rows = [budget.rows(output) for output in budget.outputs]
    with Workers(1) as workers:
        trials = Trials(budget, settings, workers, 0, shapes, stream=batch + 1)
        (group,) = trials.groups()
        for tile, samples in trials.tiles(group, group.points, int(settings.trials)):
            for experiment, sample in zip(tile, samples, strict=True):
                outcome = stored(trials, sample, {}, whole=True)
                for index, own in enumerate(rows):
                    exists = bool(has_variance[own].all())
                    holds = _sample_holds(
                        outcome, own, truth[own, experiment], probabilities, settings, exists
                    )
                    if holds is not None:
                        scores.at_level[index, :, experiment], scores.covered[index, experiment] = (
                            holds[:-1],
                            holds[-1],
                        )
                        scores.answered[index, experiment] = True
                        variance = np.mean([found.u**2 for found in outcome.marginals[own] if found])
                        scores.u[index, experiment] = np.sqrt(variance) if exists else np.nan
    return scores


def _sample_holds(
    outcome: PointStatistics,
    rows: slice,
    truth: np.ndarray,
    p: np.ndarray,
    settings: Settings,
    has_variance: bool,
) -> np.ndarray | None:
    if len(truth) == 2:
        if (scatter := sample_scatter(outcome, rows, has_variance)) is None:
            return None
        return (
            scatter.distance("ellipse", *truth) <= region_factors(outcome, rows, scatter, ["ellipse"], p)[0]
        )
    if (marginal := outcome.marginals[rows.start]) is None:
        return None
    low, high = marginal.order.at(np.array([marginal.ranks(x, settings.interval == "shortest") for x in p]).T)
    return _holds(low, high, truth[0])
