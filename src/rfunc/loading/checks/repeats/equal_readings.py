"""`equal_readings`: readings without scatter, behind which their resolution hides (GUM F.2.2.1)."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from rfunc.budget.blocks import Error
from rfunc.loading.checks.repeats.observed import Observed, Together
from rfunc.loading.quantities.shared_graph import points_of
from rfunc.notices import Notice

_NAMES_IT = re.compile(r"resol|quanti[sz]|digit|rounding|(?<![a-z])res(?![a-z])", re.IGNORECASE)


def resolution_notices(terms: Sequence[Together]) -> Iterator[Notice]:
    for member in (member for term in terms for member in term.members):
        series = member.series
        equal = ~series.deviations.any(axis=(0, 1))
        # More than a third of u adds over 5 % to it. An output without any u always misses something.
        is_exact = (member.u == 0) & member.slopes.any(axis=1)
        holds = equal & ((member.step / np.sqrt(12) > member.u / 3) | is_exact).any(axis=0)
        if holds.any() and not _is_stated(member, holds):
            half = np.broadcast_to(series.resolution, holds.shape)[holds].max() / 2
            text = f"the readings of {member.name} are all equal, so their scatter gives no uncertainty"
            remedy = (
                "State the instrument's resolution, as in `components: {resolution: {dist: uniform, "
                f"half_width: {f'{half:.2g}' if half else 'HALF A DIGIT'}}}}}`."
            )
            yield from member.notice("equal_readings", holds, text, remedy)


def _is_stated(member: Observed, holds: np.ndarray) -> bool:
    """By a component of its own that is so named or large enough, or another error of that name or size."""
    wanted = np.broadcast_to(member.series.resolution, holds.shape)[holds] / np.sqrt(12)
    for error, is_own in _candidates(member):
        u = np.broadcast_to(error.u.max(axis=0), holds.shape)[holds] if len(holds) > 1 else error.u.max()
        named = _NAMES_IT.search(f"{error.name.rpartition('/')[2]} {error.description}")
        if np.all(u > 0) and (named or np.all(u >= wanted / 2 if is_own else np.isclose(u, wanted, 0.1, 0))):
            return True
    return False


def _candidates(member: Observed) -> Iterator[tuple[Error, bool]]:
    """Its own components, then the errors about zero that are inputs by themselves or an instrument's."""
    file = member.file
    for holder in [file, *(x for x in file.budgets.values() if x.has_functions and x.equations.serves)]:
        for declared in filter(None, holder.inputs.values()):
            is_own, errors = declared.input.name == member.error.input, declared.input.errors
            for error in (x for x in errors if not x.readings):
                if is_own or ((len(errors) == 1 or holder is not file) and not error.estimate.any()):
                    yield error.take(points_of(holder.sweep, file.sweep)), is_own
