"""Whether the interval that a certificate takes from the law of propagation covers what it says."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.notices import Notice, notice_where
from rfunc.propagation.evaluation import evaluate
from rfunc.propagation.factors import t_factor, t_probability
from rfunc.propagation.results import MethodResult, Progress, Summary

_SHORT = 0.05  # of U
_LEAST_COVERAGE = 0.93
_FEWEST_TRIALS = 100_000
# The other warnings of Monte Carlo concern its own results, which the certificate does not state.
_DOUBTS = ("few_trials", "not_finite")


def check_settings(settings: Settings) -> Settings:
    """Always the same seed, and enough trials, so that chance does not decide between draft and final."""
    trials = max(settings.trials, _FEWEST_TRIALS) if isinstance(settings.trials, int) else Settings.trials
    return replace(settings, methods=("mcm",), seed=Settings.seed, trials=trials)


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


def doubts(
    budget: Budget,
    settings: Settings,
    lpu: Summary,
    trials: MethodResult,
    jobs: int | None,
    progress: Progress | None,
) -> list[Notice]:
    (method,), cmc = settings.methods, cmc_of(budget)
    expanded = np.maximum(lpu.U, cmc)
    short = _shortfall(lpu.estimate, expanded, trials) > _SHORT * expanded
    points = np.flatnonzero(short.any(axis=0))
    if points.size and any(np.isfinite(error.dof).any() for block in budget.blocks for error in block.errors):
        # What few readings explain is gone when both sides have infinite degrees of freedom.
        many = _many_readings(budget.take(points))
        normal = evaluate(many, check_settings(settings), jobs=jobs, progress=progress).methods["mcm"]
        half = np.maximum(t_factor(settings.probability, np.full(1, np.inf)) * lpu.u, cmc)[:, points]
        short[:, points] &= _shortfall(lpu.estimate[:, points], half, normal) > _SHORT * expanded[:, points]
    low = (coverage(lpu, cmc, settings) < _LEAST_COVERAGE) & (lpu.u > 0) & (settings.k is not None)

    notices = [notice for notice in trials.notices if notice.kind in _DOUBTS]
    for output in budget.outputs:
        rows, name, sweep = budget.rows(output), output.name, budget.frequencies
        text = f"Monte Carlo finds the {method} interval of {name} more than 5 % of U too short at an end"
        remedy = "Certify the Monte Carlo interval, with `method: mcm` under `certificate:`."
        notices += notice_where("short_interval", short[rows].any(axis=0), sweep, text, remedy, name)
        if low[rows].any():
            least = 100 * coverage(lpu, cmc, settings)[rows][low[rows]].min()
            text = f"k = {settings.k:g} covers less than 93 % of {name}, and as little as {least:.1f} %"
            remedy = "Give `p: 0.95` in place of k, so that k follows the degrees of freedom."
            notices += notice_where("low_coverage", low[rows].any(axis=0), sweep, text, remedy, name)
    return notices


def _shortfall(y: np.ndarray, half: np.ndarray, trials: MethodResult) -> np.ndarray:
    """How far Monte Carlo's interval reaches beyond y ± half, less its own sampling error."""
    assert trials.endpoint_noise is not None
    beyond = np.array([y - half - trials.summary.low, trials.summary.high - y - half])
    return (beyond - trials.endpoint_noise).max(axis=0) - 16 * np.spacing(np.abs(y))


def _many_readings(budget: Budget) -> Budget:
    blocks = (
        replace(block, errors=tuple(replace(error, dof=np.full(1, np.inf)) for error in block.errors))
        for block in budget.blocks
    )
    return replace(budget, blocks=tuple(blocks))
