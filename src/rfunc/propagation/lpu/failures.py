"""Where the law of propagation has no answer, or no degrees of freedom, and why."""

from __future__ import annotations

import numpy as np

from rfunc.budget.blocks import Block
from rfunc.budget.resolved import Budget, Output
from rfunc.model.derivatives import partials
from rfunc.model.graph import Graph, Node, ancestors, dependents, variables
from rfunc.model.program import evaluate
from rfunc.notices import Notice, notice_where
from rfunc.propagation.lpu.moments import Moments, Series

_AMPLE_DOF = 50  # from here on, no formula for them could change k by more than 2.5 %
_AS_WRITTEN = {"magnitude": "abs", "atan2": "phase", "pow": "a power", "div": "a division"}


def blank_failures(budget: Budget, series: Series, moments: Moments, order: int) -> list[Notice]:
    """Empties the results that do not exist."""
    notices = []
    for output in budget.outputs:
        rows, name = budget.rows(output), output.name
        no_value = ~np.isfinite(moments.estimate[rows]).all(axis=0)
        no_slope = ~no_value & ~np.isfinite(sum(terms.sum(axis=0) for terms in series.first_variances[rows]))
        no_series = ~no_value & ~no_slope & ~np.isfinite(moments.variance[rows]).all(axis=0)
        negative = ~(no_value | no_slope | no_series) & (moments.variance[rows] < 0).any(axis=0)
        text = f"{name} has no finite value at the estimates, so its LPU results are empty"
        remedy = "Look for a division by zero, or the root or logarithm of a negative number."
        notices += notice_where("no_result", no_value, budget.frequencies, text, remedy, name)
        if no_slope.any():
            cause = _singular_operation(budget, output, int(np.argmax(no_slope)))
            remedy = "Use mcm, or abs2 in place of abs." if "(abs " in cause else "Use mcm."
            text = f"{name} has no derivative at the estimates{cause}, so its LPU results are empty"
            notices += notice_where("no_result", no_slope, budget.frequencies, text, remedy, name)
        text = f"{name} lacks a derivative that lpu{order} needs, so that result is empty"
        notices += notice_where("no_result", no_series, budget.frequencies, text, "Use mcm.", name)
        text = f"lpu{order} gives {name} a negative variance, so that result is empty"
        notices += notice_where(
            "no_result", negative, budget.frequencies, text, "The series does not converge: use mcm.", name
        )

        failed = no_value | no_slope | no_series | negative
        for array in (
            moments.estimate[rows],
            moments.dof[rows],
            moments.covariance[rows],
            moments.covariance[:, rows],
        ):
            array[..., failed] = np.nan
        if output.is_complex:
            moments.region_dof[name][failed] = np.nan
    return notices


def _singular_operation(budget: Budget, output: Output, point: int) -> str:
    nodes = Graph().copy(output.nodes, {})
    leaves = variables(nodes)
    moving = dependents(nodes, leaves)
    steps = [
        (node, partial)
        for node in ancestors(nodes)
        if node.operands and node in moving
        for operand, partial in partials(node)
        if operand in moving and isinstance(partial, Node)
    ]
    slopes = evaluate(
        [partial for _, partial in steps], {leaf: budget.estimates[leaf.value, point] for leaf in leaves}
    )
    ops = (node.op for (node, _), slope in zip(steps, slopes, strict=True) if not np.isfinite(slope))
    return next((f" ({_AS_WRITTEN.get(op, op)} has none there)" for op in ops), "")


def dof_notices(budget: Budget, moments: Moments) -> list[Notice]:
    notices = []
    for output in budget.outputs:
        used = output.variables
        for block in budget.blocks:
            if len(block.terms) > 1:
                notices += _correlated_dof(budget, block, used)
        if output.is_complex:
            text = f"{output.name} has no LPU ellipse or circle with 1 degree of freedom or fewer"
            few = moments.region_dof[output.name] <= 1 + 1e-9
            notices += notice_where(
                "no_result", few, budget.frequencies, text, "Take three readings or more.", output.name
            )
    return notices


def _correlated_dof(budget: Budget, block: Block, used: set[int]) -> list[Notice]:
    moved = block.terms_moving(used)
    finite = [
        matters & (block.dof(term) < _AMPLE_DOF) for matters, term in zip(moved, block.terms, strict=True)
    ]
    names = [term.name for term in block.terms]
    text = (
        f"{', '.join(names[:8])}{', ...' if names[8:] else ''} are correlated, have finite dof "
        "and are not one simultaneous group: no formula is accepted for that, so the smallest dof is used"
    )
    holds = (sum(x.astype(int) for x in moved) > 1) & (sum(x.astype(int) for x in finite) > 0)
    remedy = "If they come from the same observations, list them under `simultaneous:`."
    return notice_where(
        "correlated_dof",
        np.asarray(holds),
        budget.frequencies,
        text,
        remedy,
        *(error.name for error in block.errors),
    )
