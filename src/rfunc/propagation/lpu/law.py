"""`lpu1`, `lpu2` and `lpu3`."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rfunc.budget.matrices import total
from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.methods import Method
from rfunc.propagation.factors import t_factor, t_probability
from rfunc.propagation.lpu.contributions import Rows, correlated_points, separate_terms
from rfunc.propagation.lpu.expansion import Expansion
from rfunc.propagation.lpu.failures import blank_failures, dof_notices
from rfunc.propagation.lpu.moments import Moments, Series
from rfunc.propagation.lpu.nonlinearity import nonlinearity_notices
from rfunc.propagation.lpu.real_model import RealModel
from rfunc.propagation.regions import Scatter, lpu_regions
from rfunc.propagation.results import MethodResult, Summary, correlation_matrix
from rfunc.propagation.round_off import RoundOff
from rfunc.propagation.run import Run


def _expand(budget: Budget) -> tuple[Series, Series]:
    """The budget's series, and the one that its rows show, in which all terms are independent."""
    series, separate = Series(budget, Expansion.of(budget)), separate_terms(budget)
    if separate is budget:
        return series, series
    return series, Series(separate, series.expansion, (series.values, series.slopes))


def real_model(run: Run) -> RealModel:
    return run.once(RealModel, run.once(_expand)[0], run.once(RoundOff.of).resolution)


def law_of_propagation(run: Run, method: Method, progress: Callable[[float], None]) -> MethodResult:
    budget, settings, order = run.budget, run.settings, method.order
    series, shown = run.once(_expand)
    rows = Rows(shown, series)
    moments = series.moments(order, progress, rows.add_pairs if shown is series else None)
    if shown is not series and order > 1:
        shown.moments(order, sink=rows.add_pairs)

    floor = run.once(RoundOff.of).floor()
    moments.make_exact(budget, np.abs(moments.variance) <= floor**2)
    notices = blank_failures(budget, series, moments, order) + dof_notices(budget, moments)
    summary = summarise(moments, settings)
    notices += nonlinearity_notices(real_model(run), summary.u, order, progress)
    result = MethodResult(
        summary, correlation_matrix(moments.covariance), slopes=series.slopes, notices=notices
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
