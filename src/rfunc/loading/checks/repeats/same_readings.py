"""`same_readings`: one set of readings that counts as two independent ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from rfunc.loading.checks.repeats.observed import Observed, Together
from rfunc.loading.data.formulas.series import Origin
from rfunc.notices import Notice

_MOST_TERMS = 50


def rivals(terms: Sequence[Together], least: float) -> Iterator[tuple[Together, Together]]:
    """Pairs that count as independent, and whose correlation could change a variance by this fraction."""
    shares = sorted(((term, term.share.max(axis=1)) for term in terms), key=lambda pair: -pair[1].max())
    heavy = dict(shares[:_MOST_TERMS])
    for a, b in combinations([term for term in terms if term in heavy], 2):
        if a.first.block is not b.first.block and (2 * heavy[a] * heavy[b] > least).any():
            yield a, b


def twice_notices(terms: Sequence[Together]) -> Iterator[Notice]:
    for first, second in rivals(terms, 0.02):
        for a, b in product(first.members, second.members):
            if where := shared_readings(a, b):
                text = (
                    f"{a.name} and {b.name} are the same readings{where}, and count twice, as if independent"
                )
                yield Notice("same_readings", text, remedy(a, b), about=(a.name, b.name))


def remedy(a: Observed, b: Observed) -> str:
    if a.file is b.file:
        return "Use one input for both, or list the two in one group under `simultaneous:`."
    return (
        "State them in one budget only. Name that budget under `files:` wherever they are needed, and take "
        "them with `from:`."
    )


def shared_readings(a: Observed, b: Observed) -> str:
    """Where they stand, if they are the same. A file is known by its content, not by its path."""
    x, y = a.series, b.series
    alike = x.values.shape == y.values.shape and (x.counts == y.counts).all()
    for ours, theirs in product((x.samples or x).origins, (y.samples or y).origins):
        if ours.column.name == theirs.column.name and _cells(ours, a) & _cells(theirs, b):
            # A magnitude and a phase, or two ratios to one monitor, share cells and yet differ.
            least = 0.999 if np.iscomplexobj(ours.column.numbers) else 0.9
            if not alike or len(x.deviations) + len(y.deviations) > 2 or _likeness(a, b) > least:
                return f" ({ours.column.name} in {ours.source.files})"
    is_copy = a.file is not b.file or (x.origins and y.origins)
    if is_copy and alike and (x.values == y.values).all() and len(set(x.deviations[0].ravel().tolist())) > 3:
        return ", value for value"
    return ""


def _likeness(a: Observed, b: Observed) -> float:
    r = (a.series.standardised[0] * b.series.standardised[0]).sum(axis=0) / a.series.counts
    return float(np.abs(r[r != 0]).mean()) if r.any() else 0.0


def _cells(origin: Origin, observed: Observed) -> set[tuple[str, object, int]]:
    source = origin.source
    rows = origin.rows[:, observed.needed].ravel()
    tables = np.searchsorted(source.offsets, rows, "right") - 1
    lines = np.concatenate([table.data.lines for table in source.tables])[rows]
    return {
        (source.tables[table].sha256, source.options.sheet, line)
        for table, line in zip(tables.tolist(), lines.tolist(), strict=True)
    }
