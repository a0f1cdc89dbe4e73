"""`lpu1`, `lpu2` and `lpu3`."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rfunc.budget.matrices import total
from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.propagation.conformity import decide, t_conformance
from rfunc.propagation.factors import t_factor, t_probability
from rfunc.propagation.lpu.contributions import Rows, correlated_points, separate_terms
from rfunc.propagation.lpu.expansion import Expansion
from rfunc.propagation.lpu.failures import blank_failures, dof_notices, missed_variance
from rfunc.propagation.lpu.moments import Moments, Series
from rfunc.propagation.regions import Scatter, lpu_regions
from rfunc.propagation.results import MethodResult, Summary, correlation_matrix
from rfunc.propagation.workers import Workers


def law_of_propagation(
    budget: Budget, settings: Settings, workers: Workers, progress: Callable[[float], None], order: int
) -> MethodResult:
    expansion = Expansion(budget, max(order, 2))
    series = Series(budget, expansion)
    separate = separate_terms(budget)
    rows = Rows(series if separate is budget else Series(separate, expansion, (series.values, series.slopes)))
    moments = series.moments(order > 1, progress, rows.add_pairs if separate is budget else None)
    if separate is not budget and order > 1:
        rows.series.moments(True, sink=rows.add_pairs)

    notices = blank_failures(budget, series, moments, order) + dof_notices(budget, moments)
    if order == 1:
        notices += missed_variance(series, moments, progress)
    result = MethodResult(
        summarise(moments, settings), correlation_matrix(moments.covariance), notices=notices
    )
    for output in budget.outputs:
        own = budget.rows(output)
        correlated = correlated_points(budget, output)
        result.contributions[output.name] = rows.of(output, total(moments.variance[own]), correlated)
        if output.is_complex:
            scatter = Scatter.of(moments.estimate[own], moments.covariance[own, own])
            result.regions[output.name] = lpu_regions(
                scatter, moments.region_dof[output.name], settings.probability
            )
        if output.limits is not None:
            p_conform = t_conformance(output, result.summary, own.start)
            result.conformity[output.name] = decide(output, result.summary, own.start, p_conform)
    return result


def summarise(moments: Moments, settings: Settings) -> Summary:
    summary = Summary.empty(*moments.estimate.shape)
    summary.estimate, summary.u, summary.dof = moments.estimate, np.sqrt(moments.variance), moments.dof
    known = np.where(np.isnan(summary.u), np.nan, 1)
    if settings.k is None:
        summary.k, summary.p = t_factor(settings.p, summary.dof), settings.p * known
    else:
        summary.k = settings.k * known
        summary.p = t_probability(summary.k, summary.dof)
    summary.U = summary.k * summary.u
    summary.low, summary.high = summary.estimate - summary.U, summary.estimate + summary.U
    return summary
