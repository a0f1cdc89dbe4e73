"""One result for each output and frequency, as a certificate states it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from rfunc.budget.resolved import Budget, Output
from rfunc.budget.settings import Settings
from rfunc.laboratory import interval_check, reported
from rfunc.laboratory.reported import Entry
from rfunc.methods import METHODS
from rfunc.propagation.conformity import verdicts
from rfunc.propagation.evaluation import evaluate
from rfunc.propagation.factors import normal_factor
from rfunc.propagation.results import Evaluation, MethodResult, Progress, Summary


@dataclass(frozen=True)
class Certified:
    # By the certificate's method alone. Its summary is not rounded, but u and U are at least those stated.
    evaluation: Evaluation
    entries: dict[str, list[Entry]]  # of each real quantity, at each point
    check: Settings | None  # of the Monte Carlo run that checked an LPU method

    @property
    def budget(self) -> Budget:
        return self.evaluation.budget

    @property
    def method(self) -> str:
        return self.evaluation.settings.methods[0]

    @property
    def result(self) -> MethodResult:
        return self.evaluation.methods[self.method]


def numbers(entries: list[Entry], field: str) -> np.ndarray:
    """One field of each entry, with NaN where it is empty."""
    return np.array([getattr(entry, field) for entry in entries], float)


def certify(
    budget: Budget,
    settings: Settings,
    *,
    earlier: Evaluation | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Certified:
    """By the one method of `settings`. An `earlier` evaluation of this budget serves if it holds enough."""
    (method,) = settings.methods
    check = interval_check.check_settings(settings) if METHODS[method].order else None
    needed = check or settings
    if earlier is None or not _serves(earlier, needed):
        earlier = evaluate(budget, needed, jobs=jobs, progress=progress)
    result, trials = earlier.methods[method], earlier.methods["mcm"]
    summary, cmc = result.summary, interval_check.cmc_of(budget)
    notices = [*budget.notices, *result.notices]
    with np.errstate(all="ignore"):
        if check:
            notices += interval_check.doubts(earlier, method)
            summary = replace(summary, p=interval_check.coverage(summary, cmc, settings))
        entries = {}
        for output in budget.outputs:
            rows = budget.rows(output)
            # First order may find no uncertainty where there is one.
            exact = ((summary.U[rows] == 0) & ~(trials.summary.U[rows] > 0)).all(axis=0)
            exact &= _may_be_reference(budget, output, cmc[rows.start])
            for row, name in enumerate(output.quantities, rows.start):
                found = _entries(
                    output, summary, row, cmc[row], exact, budget.certificate.rounding, not check
                )
                entries[name] = found if output.limits is None else _decided(output, found)
        raised = _raised(replace(result, summary=summary), list(entries.values()), settings)
    return Certified(Evaluation(budget, settings, {method: raised}, {}, notices), entries, check)


def _serves(earlier: Evaluation, needed: Settings) -> bool:
    if needed.trials == "adaptive":  # it aims higher where it validates another method
        return earlier.settings == needed
    same = replace(earlier.settings, methods=needed.methods) == needed
    return same and earlier.methods.keys() >= set(needed.methods)


def _may_be_reference(budget: Budget, output: Output, cmc: np.ndarray) -> np.ndarray:
    """Where errors cancel, or are stated as zero. Not for equal readings, or a constant with a CMC."""
    errors = [error for item in budget.inputs if item.name in output.inputs for error in item.errors]
    cancelled = reduce(np.logical_or, ((error.u > 0).any(axis=0) for error in errors), np.zeros(1, bool))
    if any(error.readings is not None for error in errors):
        return cancelled
    return cancelled | (cmc == 0) | (bool(errors) and budget.frequencies is not None)


def _entries(
    output: Output,
    summary: Summary,
    row: int,
    cmc: np.ndarray,
    exact: np.ndarray,
    rounding: str,
    trials: bool,
) -> list[Entry]:
    found = []
    columns = (summary.estimate, summary.U, summary.k, summary.p, summary.low, summary.high)
    for point, (y, U, k, p, low, high) in enumerate(zip(*(x[row].tolist() for x in columns), strict=True)):
        if not np.isfinite(y + U):
            found.append(Entry())
        elif exact[point] or U == cmc[point] == 0:
            found.append(reported.exact_entry(y, output.decimals, "reference" if exact[point] else "budget"))
        else:
            ends = (low, high) if trials else None
            entry = reported.entry(y, U, cmc[point], ends, output.decimals, rounding == "up")
            found.append(entry._replace(k=reported.factor(k), p=reported.probability(p)))
    return found


def _decided(output: Output, entries: list[Entry]) -> list[Entry]:
    """From the numbers as they are printed, so that a reader comes to the same verdict."""
    sides = [
        (0, 0)
        if x.estimate is None or x.low is None or x.high is None
        else (x.estimate - x.low, x.high - x.estimate)
        for x in entries
    ]
    below, above = np.array(sides, float).T
    # A mean that a few trials have thrown out of its own interval decides nothing.
    y = np.where((below < 0) | (above < 0), np.nan, numbers(entries, "estimate"))
    words = verdicts(output, y, below, above).tolist()
    return [entry._replace(verdict=word) for entry, word in zip(entries, words, strict=True)]


def _raised(result: MethodResult, entries: list[list[Entry]], settings: Settings) -> MethodResult:
    """What a later budget may take over: never less than the budget gives, or than the certificate states."""
    own = result.summary
    U, k, low, high = (
        np.array([numbers(each, field) for each in entries]) for field in ("U", "k", "low", "high")
    )
    # Trials that have no variance have no k either, and are then taken as normal.
    k = np.where(k > 0, np.fmin(k, own.k), normal_factor(settings.probability))
    U = np.fmax(own.U, U)
    u = np.fmax(own.u, U / k)
    # What is added is not known to be shared, so it must not cancel in a difference of two outputs.
    share = np.where(own.u > 0, own.u / u, 1)
    scale = np.where(np.eye(len(u), dtype=bool)[..., None], 1, share[:, None] * share)
    summary = replace(own, u=u, U=U, low=np.fmin(own.low, low), high=np.fmax(own.high, high))
    new = (own.u == 0) & (u > 0)  # an exact quantity has no r, until a CMC gives it an uncertainty
    alone = (new[:, None] & (u > 0)) | (new & (u > 0)[:, None])
    correlation = np.where(alone, np.eye(len(u))[..., None], result.correlation * scale)
    return replace(result, summary=summary, correlation=correlation)
