"""Whether the interval that a certificate takes from the law of propagation covers what it says."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.notices import Notice, notice_where
from rfunc.propagation.factors import t_probability
from rfunc.propagation.results import Evaluation, Summary
from rfunc.propagation.validation import NOTICEABLE

_LEAST_COVERAGE = 0.93
_FEWEST_TRIALS = 100_000
# The other warnings of Monte Carlo concern its own results, which the certificate does not state.
_DOUBTS = ("few_trials", "not_finite")


def check_settings(settings: Settings) -> Settings:
    """Always the same seed, and enough trials, so that chance does not decide between draft and final."""
    trials = max(settings.trials, _FEWEST_TRIALS) if isinstance(settings.trials, int) else Settings.trials
    return replace(settings, methods=(*settings.methods, "mcm"), seed=Settings.seed, trials=trials)


def cmc_of(budget: Budget) -> np.ndarray:
    """(quantities, points), and zero where there is none."""
    cmc = np.zeros((len(budget.nodes), budget.points))
    for output in budget.outputs:
        cmc[budget.rows(output)] = 0 if output.cmc is None else output.cmc
    return cmc


def coverage(lpu: Summary, cmc: np.ndarray, settings: Settings) -> np.ndarray:
    """The probability to state. A CMC can make up for a fixed k that few readings make too small."""
    if settings.k is None:
        return lpu.p
    return np.fmin(t_probability(np.maximum(lpu.U, cmc) / lpu.u, lpu.dof), settings.probability + 0 * lpu.U)


def doubts(evaluation: Evaluation, method: str) -> list[Notice]:
    budget, settings, trials = evaluation.budget, evaluation.settings, evaluation.methods["mcm"]
    validation = evaluation.validation[method]
    lpu, cmc = evaluation.methods[method].summary, cmc_of(budget)
    assert trials.endpoint_noise is not None and validation.reach is not None
    # How far Monte Carlo's ends are from the estimate, less what few readings and chance account for.
    ends = np.array([lpu.estimate - trials.summary.low, trials.summary.high - lpu.estimate])
    reach = (np.fmin(ends, validation.reach) - trials.endpoint_noise).max(axis=0)
    short = (reach > (1 + NOTICEABLE) * np.maximum(lpu.U, cmc)) & (validation.difference > 0)
    covered = coverage(lpu, cmc, settings)
    low = (covered < _LEAST_COVERAGE) & (lpu.u > 0) & (settings.k is not None)

    notices = [notice for notice in trials.notices if notice.kind in _DOUBTS]
    for output in budget.outputs:
        rows, name, sweep = budget.rows(output), output.name, budget.frequencies
        text = f"Monte Carlo finds the {method} interval of {name} more than 5 % of U too short at an end"
        remedy = "Certify the Monte Carlo interval, with `method: mcm` under `certificate:`."
        notices += notice_where("short_interval", short[rows].any(axis=0), sweep, text, remedy, name)
        if low[rows].any():
            least = 100 * covered[rows][low[rows]].min()
            text = f"k = {settings.k:g} covers less than 93 % of {name}, and as little as {least:.1f} %"
            remedy = "Give `p: 0.95` in place of k, so that k follows the degrees of freedom."
            notices += notice_where("low_coverage", low[rows].any(axis=0), sweep, text, remedy, name)
    return notices
