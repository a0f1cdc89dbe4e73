"""`mixed_repeats`: rows that count as repeats, although a label shows that they are not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from rfunc.budget.scatter import f_chance, independent_points
from rfunc.loading.checks.repeats.observed import Observed, Together
from rfunc.loading.data.formulas.series import Origin, Series
from rfunc.loading.data.labels import flow, quoted
from rfunc.notices import Notice
from rfunc.words import listed

_ALPHA = 0.002  # for a whole budget


def label_notices(terms: Sequence[Together]) -> Iterator[Notice]:
    tests = [test for term in terms for test in _tests(term)]
    for term in terms:
        found = [
            (*analysis, origin, key)
            for owner, series, points, origin, key in tests
            if owner is term
            and (analysis := _explained(series, origin.source.labels[key][origin.rows[:, points]]))
        ]
        if not found or (best := min(found, key=lambda each: each[0]))[0] > _ALPHA / len(tests):
            continue
        _, share, origin, key = best
        source = origin.source
        value = source.label(key, origin.rows[0, 0])
        text = (
            f"the rows of {source.files} count as repeats of {listed(term.names)}, but several share their "
            f"{key}, which explains {min(share, 0.99) * 100:.0f} % of the scatter"
        )
        remedy = (
            f"If {key} tells different things apart, choose one with `where: {flow({key: value})}`. If its "
            f"rows are samples of one connection, give '{source.name}' `group_by: {quoted(key)}`."
        )
        about = (*term.names, term.first.file.prefix + source.name)
        yield Notice("mixed_repeats", text, remedy, about=about)


def _tests(term: Together) -> Iterator[tuple[Together, Series, np.ndarray, Origin, str]]:
    """Each label that several repeats share, against each input, and against their ratio or the like."""
    everywhere = np.arange(len(term.first.needed))
    for member in term.members:
        for origin in {origin.source: origin for origin in member.series.origins}.values():
            for key, codes in origin.source.labels.items():
                if _groups(member.series, codes[origin.rows])[1].any():
                    if not _cancels(term, member):
                        yield term, member.series, everywhere, origin, key
                    if member is term.first and term.combined:
                        yield term, *term.combined, origin, key


def _cancels(term: Together, member: Observed) -> bool:
    """As the source's level does between a sensor and its monitor, on whichever day."""
    own, together = ((x**2).sum(axis=(1, 2)) for x in (member.effects(member.series), term.effects))
    return bool(own.any() and (together <= own / 4)[own > 0].all())


def _groups(series: Series, codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The group of each reading, and the number of groups at the points that have fewer than readings."""
    size = len(series.counts)
    codes = np.broadcast_to(codes, series.present.shape)
    cells, index = np.unique((codes * size + np.arange(size))[series.present], return_inverse=True)
    counts = np.bincount(cells % size, minlength=size)
    return index, np.where((counts > 1) & (counts < series.counts), counts, 0)


def _explained(series: Series, codes: np.ndarray) -> tuple[float, float] | None:
    """An analysis of variance at each point: its chance, and the share explained, if that is most."""
    index, groups = _groups(series, codes)
    total = (series.deviations**2).sum(axis=(0, 1))
    if not (used := (groups > 0) & (total > 0)).any():
        return None
    residuals = series.deviations.copy()
    for part in residuals:
        part[series.present] -= (np.bincount(index, part[series.present]) / np.bincount(index))[index]
    dofs, dofs_within = (groups - 1)[used], (series.counts - groups)[used]
    rounding = np.broadcast_to(series.resolution, used.shape)[used] ** 2 / 12 * dofs_within
    within = np.clip(np.maximum((residuals**2).sum(axis=(0, 1))[used], rounding) / total[used], 1e-12, 1)
    unexplained = within.sum() / dofs_within.sum()
    share = 1 - unexplained * (series.counts - 1)[used].mean()
    if share <= 0.5:
        return None
    worth = independent_points(residuals[..., used] / np.sqrt(total[used]), dofs_within.mean())
    ratio = (1 - within).sum() / dofs.sum() / unexplained
    return float(f_chance(ratio, worth * dofs.mean(), worth * dofs_within.mean())), share
