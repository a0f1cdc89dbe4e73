"""Effective degrees of freedom. `terms` and `dof` have a row for each independent term."""

from __future__ import annotations

from functools import reduce

import numpy as np

from rfunc.budget.blocks import Block
from rfunc.budget.matrices import total


def welch_satterthwaite(terms: np.ndarray, dof: np.ndarray) -> np.ndarray:
    """GUM G.4.1, not truncated. A complex input or a simultaneous group is one term (Willink 2007)."""
    variance = total(terms)
    return _reciprocal(total((terms / variance) ** 2 / dof), variance)


def willink_hall(v11: np.ndarray, v12: np.ndarray, v22: np.ndarray, dof: np.ndarray) -> np.ndarray:
    """For a complex output (Willink and Hall 2002)."""
    trace = total(v11) + total(v22)

    def q(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> np.ndarray:
        a, b, c = a / trace, b / trace, c / trace
        return 2 * a**2 + a * c + b**2 + 2 * c**2

    return _reciprocal(total(q(v11, v12, v22) / dof) / q(total(v11), total(v12), total(v22)), trace)


def _reciprocal(value: np.ndarray, variance: np.ndarray) -> np.ndarray:
    dof = np.where(variance == 0, np.inf, 1 / value)
    # One term with 49 degrees of freedom gives 49, not 49.00000000000001.
    return np.where(np.abs(dof - np.rint(dof)) < 1e-14 * dof, np.rint(dof), dof)


def block_dof(block: Block, variables: set[int]) -> np.ndarray:
    """Correlated terms that are no group have no accepted formula: the smallest that matters is taken."""
    if len(block.terms) == 1:
        return block.dof(block.terms[0])
    terms = zip(block.terms, block.terms_moving(variables), strict=True)
    return reduce(np.minimum, (np.where(moved, block.dof(term), np.inf) for term, moved in terms))
