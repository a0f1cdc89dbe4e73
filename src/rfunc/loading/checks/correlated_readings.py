"""Readings that move together without being declared simultaneous, and too few for a pooled shape."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from rfunc.budget.reading_statistics import ALPHA, correlations, errors_of, p_value, with_readings
from rfunc.budget.resolved import Budget
from rfunc.budget.shapes import Pooled
from rfunc.loading.chain import Chain
from rfunc.notices import Notice

_STRONG = 0.7
_FEWEST_POOLED = 300


def reading_notices(chain: Chain, budget: Budget) -> list[Notice]:
    notices = []
    block_of = {error.name: block for block in budget.blocks for error in block.errors}
    undeclared = []
    for a, b in combinations([pair for pair in with_readings(errors_of(budget)) if pair[1].files], 2):
        if a[1].files & b[1].files and block_of[a[0].name] is not block_of[b[0].name]:
            strong = [r for _, _, r, n in correlations(a, b) if _is_strong(r, n)]
            if strong:
                undeclared.append(
                    f"{a[0].name} and {b[0].name} (|r| = {max(np.abs(r).mean() for r in strong):.2f})"
                )
    if undeclared:
        listed = ", ".join(undeclared[:6]) + (
            f" and {len(undeclared) - 6} more pairs" if undeclared[6:] else ""
        )
        text = f"readings from one file are strongly correlated, and not declared simultaneous: {listed}"
        remedy = (
            "If they were read together, list them under `simultaneous:`; u may be wrong several times over."
        )
        notices.append(Notice("correlated_readings", text, remedy))
    for error, readings in with_readings(errors_of(budget)):
        if isinstance(error.shape, Pooled) and (count := readings.counts.sum()) < _FEWEST_POOLED:
            text = f"the shape of {error.name} comes from only {count} pooled readings"
            notices.append(
                Notice(
                    "few_pooled",
                    text,
                    f"Under {_FEWEST_POOLED} it is unreliable: remove `dist: pooled`.",
                    about=(error.name,),
                )
            )
    return notices


def _is_strong(r: np.ndarray, n: np.ndarray) -> bool:
    """Over the sweep as a whole, or at half its points, where the sign turns with a phase."""
    if np.abs(r).mean() < _STRONG:
        return False
    overall = abs(r.mean()) >= _STRONG and p_value(r.mean(), (n - 1).sum() - 1) < ALPHA
    return bool(overall or (p_value(r, n - 2) < ALPHA).mean() >= 0.5)
