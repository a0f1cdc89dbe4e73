"""`correlated_readings`: readings that move together without being declared simultaneous."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from rfunc.budget.reading_statistics import p_value
from rfunc.budget.scatter import independent_points
from rfunc.loading.checks.repeats.observed import Together
from rfunc.loading.checks.repeats.same_readings import remedy, rivals, shared_readings
from rfunc.notices import Notice

_ALPHA = 0.004  # for a whole budget
_MATTERS = 0.04  # of an output's variance, which is 2 % of its u
_WEAKEST = 0.3


def correlation_notices(terms: Sequence[Together]) -> Iterator[Notice]:
    pairs = [(a, b) for a, b in rivals(terms, _MATTERS) if _can_pair(a, b)]
    for a, b in pairs:
        if r := _correlation(a, b, _ALPHA / len(pairs)):
            names = " and ".join("+".join(term.names) for term in (a, b))
            text = f"readings are correlated, and not declared simultaneous: {names} (|r| = {r:.2f})"
            advice = "If they were read together, list them in one group under `simultaneous:`"
            advice += "; u may be wrong several times over."
            if a.first.file is not b.first.file:
                advice = (
                    f"To declare them simultaneous, one budget must hold both. {remedy(a.first, b.first)}"
                )
            yield Notice("correlated_readings", text, advice, about=(*a.names, *b.names))


def _can_pair(a: Together, b: Together) -> bool:
    """Those of two budgets were taken apart, unless they stand in one file."""
    x, y = a.first.series, b.first.series
    if x.values.shape != y.values.shape or (x.counts != y.counts).any() or x.counts.max() < 3:
        return False
    if a.first.file is not b.first.file and _files(a).isdisjoint(_files(b)):
        return False
    return not any(shared_readings(*pair) for pair in product(a.members, b.members))


def _files(term: Together) -> set[str]:
    sources = (origin.source for member in term.members for origin in member.series.origins)
    return {table.sha256 for source in sources for table in source.tables}


def _correlation(a: Together, b: Together, alpha: float) -> float | None:
    """Of what they do to an output, since a drift that cancels within each group does no harm."""
    weights = 2 * a.share * b.share
    output = int(weights.max(axis=1).argmax())
    counts = a.first.series.counts
    if not (used := (weights[output] > 0) & (counts > 2)).any():
        return None
    x, y = (_standardised(term, output, used) for term in (a, b))
    r, dofs = (x * y).sum(axis=0), counts[used] - 1.0
    # Less what chance alone gives, where the sign turns along the sweep.
    turning = np.sqrt(max(0, np.mean((r**2 * dofs - 1) / (dofs - 1))))
    strength = max(abs(r.mean()), turning)
    if strength < _WEAKEST or strength * weights[output].max() < _MATTERS:
        return None
    worth = np.sqrt(independent_points(x, dofs.mean()) * independent_points(y, dofs.mean()))
    if (1 - min(strength, 1) ** 2) ** (worth * dofs.mean()) > 0.005:  # far from significant: spare SciPy
        return None
    chance = p_value(r.mean(), worth * dofs.mean() - 1)
    if len(r) > 1:
        from scipy.special import gammaincc

        each = np.maximum(p_value(r, dofs - 1), 1e-12)
        chance = 2 * min(chance, gammaincc(worth, -worth * np.log(each).mean()))  # Fisher's combination
    return float(strength) if chance < alpha else None


def _standardised(term: Together, output: int, used: np.ndarray) -> np.ndarray:
    """To a length of 1, with room for rounding: a few coarse readings line up by chance."""
    effects, counts = term.effects[output][:, used], term.first.series.counts[used]
    return effects / np.sqrt((effects**2).sum(axis=0) + (counts - 1) * term.step[output, used] ** 2 / 12)
