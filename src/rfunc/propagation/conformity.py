"""Conformity with tolerance limits (JCGM 106)."""

from __future__ import annotations

import numpy as np

from rfunc.budget.resolved import Budget, Output
from rfunc.propagation.factors import t_cdf
from rfunc.propagation.results import Conformity, MethodResult, Summary


def judge(budget: Budget, result: MethodResult) -> dict[str, Conformity]:
    """The conformity of each output that has limits."""
    found, summary = {}, result.summary
    for output in (output for output in budget.outputs if output.limits is not None):
        row = budget.rows(output).start
        counted = result.conforming
        p_conform = t_conformance(output, summary, row) if counted is None else counted[row]
        found[output.name] = decide(output, summary, row, p_conform)
        if result.unstable is not None:
            # A mean that a few trials have thrown out of its own interval decides nothing.
            outside = (summary.estimate[row] < summary.low[row]) | (summary.estimate[row] > summary.high[row])
            found[output.name].verdict[outside & result.unstable[row]] = ""
    return found


def t_conformance(output: Output, summary: Summary, row: int) -> np.ndarray:
    """JCGM 106 7.3 and 7.4, with the t distribution at the effective degrees of freedom."""
    assert output.limits is not None
    lower, upper = output.limits
    y, u, dof = summary.estimate[row], summary.u[row], summary.dof[row]
    # From the nearer tail, so that a small probability keeps its digits.
    side = np.where(y < lower, -1, 1)
    inside = np.abs(t_cdf(side * (upper - y) / u, dof) - t_cdf(side * (lower - y) / u, dof))
    return np.where(u == 0, (lower <= y) & (y <= upper), inside)


def decide(output: Output, summary: Summary, row: int, p_conform: np.ndarray) -> Conformity:
    """Guarded acceptance, JCGM 106 8.3.2."""
    assert output.limits is not None
    y = summary.estimate[row]
    return Conformity(p_conform, verdicts(output, y, summary.U[row], summary.U[row]))


def verdicts(output: Output, y: np.ndarray, below: np.ndarray, above: np.ndarray) -> np.ndarray:
    """By the output's decision rule, for an interval from y - below to y + above; empty without one."""
    assert output.limits is not None
    lower, upper = output.limits
    verdict = np.where(
        (lower + output.guard * below <= y) & (y <= upper - output.guard * above), "pass", "fail"
    )
    return np.where(np.isnan(y + below + above), "", verdict)
