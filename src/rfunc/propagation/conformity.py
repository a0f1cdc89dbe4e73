"""Conformity with tolerance limits (JCGM 106)."""

from __future__ import annotations

import numpy as np

from rfunc.budget.resolved import Budget, Output
from rfunc.propagation.factors import t_cdf
from rfunc.propagation.results import Conformity, MethodResult, Summary
from rfunc.propagation.round_off import RoundOff, at_most


def judge(budget: Budget, result: MethodResult, round_off: RoundOff) -> dict[str, Conformity]:
    """The conformity of each output that has limits."""
    found, summary = {}, result.summary
    for output in (output for output in budget.outputs if output.limits is not None):
        row = budget.rows(output).start
        y, resolution = summary.estimate[row], round_off.resolution[row]
        below, above = y - summary.low[row], summary.high[row] - y
        verdict = verdicts(output, y, below, above, resolution)
        if result.unstable is not None:
            # A mean that a few trials have thrown out of its own interval decides nothing.
            verdict[((below < 0) | (above < 0)) & result.unstable[row]] = ""
        counted = result.conforming
        p_conform = t_conformance(output, summary, row) if counted is None else counted[row]
        found[output.name] = Conformity(np.where(summary.u[row] == 0, verdict == "pass", p_conform), verdict)
    return found


def t_conformance(output: Output, summary: Summary, row: int) -> np.ndarray:
    """JCGM 106 7.3 and 7.4, with the t distribution at the effective degrees of freedom."""
    assert output.limits is not None
    lower, upper = output.limits
    y, u, dof = summary.estimate[row], summary.u[row], summary.dof[row]
    # From the nearer tail, so that a small probability keeps its digits.
    side = np.where(y < lower, -1, 1)
    return np.abs(t_cdf(side * (upper - y) / u, dof) - t_cdf(side * (lower - y) / u, dof))


def verdicts(
    output: Output, y: np.ndarray, below: np.ndarray, above: np.ndarray, resolution: np.ndarray | float = 0.0
) -> np.ndarray:
    """By the output's decision rule, for an interval from y - below to y + above; empty without one.

    Guarded acceptance is JCGM 106 8.3.2, and the non-binary rule ILAC-G8 4.2. A guard band is measured to the
    end of the interval that faces the limit. A value on a boundary has the better verdict.
    """
    assert output.limits is not None
    lower, upper = output.limits
    down, up = (output.guard * np.maximum(side, 0) for side in (below, above))

    def within(towards_lower: np.ndarray | float, towards_upper: np.ndarray | float) -> np.ndarray:
        return at_most(lower, y, -towards_lower, resolution) & at_most(-upper, -y, -towards_upper, resolution)

    zones = {"pass": within(down, up)}
    if output.decision == "non-binary":
        zones |= {"conditional pass": within(0, 0), "conditional fail": within(-up, -down)}
    return np.where(np.isnan(y + below + above), "", np.select(list(zones.values()), list(zones), "fail"))
