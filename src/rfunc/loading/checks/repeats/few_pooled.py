"""`few_pooled`: too few readings to give `dist: pooled` its shape."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rfunc.budget.shapes import Pooled
from rfunc.loading.checks.repeats.observed import Together
from rfunc.notices import Notice

_FEWEST = 300


def pooled_notices(terms: Sequence[Together]) -> Iterator[Notice]:
    for member in (member for term in terms for member in term.members):
        if isinstance(member.error.shape, Pooled) and (count := member.series.counts.sum()) < _FEWEST:
            text = f"the shape of {member.name} comes from only {count} pooled readings"
            remedy = f"Under {_FEWEST} it is unreliable: remove `dist: pooled`."
            yield Notice("few_pooled", text, remedy, about=(member.name,))
