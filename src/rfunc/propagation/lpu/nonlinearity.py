"""Warnings that a series stops too soon, or does not follow the real model at all."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rfunc.notices import Notice, notice_where
from rfunc.propagation.lpu.moments import Series
from rfunc.propagation.lpu.real_model import RealModel, Spread

_NOTICEABLE = 1.05  # lpu2's u over lpu1's
# (probes, where the answer is clear without more of them), in units of how far is too far.
_ROUNDS = ((256, (0.3, 5.0)), (1024, (0.6, 1.5)), (4096, (1.0, 1.0)))
_TOO_SMALL, _TOO_LARGE = 1.1, 1.25  # how many times
_OFF_CENTRE = 1.2  # in u. At the peak of 1 - |Gamma|^2, which lpu2 serves, it is 1
_UNDEFINED = 0.01


def nonlinearity_notices(
    model: RealModel, u: np.ndarray, order: int, progress: Callable[[float], None]
) -> list[Notice]:
    """`u` is (quantities, points), and NaN where the method has no result."""
    budget, notices = model.budget, []
    far, spread = _departs(model, u)
    missed = np.zeros_like(far)
    if order == 1:
        # First order fails silently in ordinary RF work, so it is always compared with second order.
        doubtful = model.bend.curved & ~np.isnan(u)
        second = np.sqrt(u**2 + _second_order(model.series, doubtful, progress))
        missed = doubtful & ~(second <= np.maximum(_NOTICEABLE * u, model.resolution))
        mended = ~np.isnan(second) & ~_departs(model, np.where(missed, second, np.nan))[0]
        missed &= mended
        far &= ~missed
    for output in budget.outputs:
        rows, name = budget.rows(output), output.name
        text = f"lpu1 misses second-order variance of {name}: lpu2 raises u by more than 5 %"
        notices += notice_where(
            "second_order", missed[rows].any(axis=0), budget.frequencies, text, "Use lpu2 or mcm.", name
        )
        if far[rows].any():
            evidence = _evidence(far[rows], u[rows], Spread(*(array[rows] for array in spread)))
            text = f"{name} is too nonlinear for lpu{order}: {evidence}"
            notices += notice_where(
                "nonlinear", far[rows].any(axis=0), budget.frequencies, text, "Use mcm.", name
            )
    return notices


def _second_order(series: Series, wanted: np.ndarray, progress: Callable[[float], None]) -> np.ndarray:
    """The variance that lpu2 adds. The Hessian costs as much as the slopes for each input, so only there."""
    variance, points = np.zeros(wanted.shape), np.flatnonzero(wanted.any(axis=0))
    if len(points):
        for part, terms in Series(series.budget.take(points), series.expansion).higher_terms(2, progress):
            variance[:, points[part]] = [terms.covariance(q, q) for q in range(len(wanted))]
    return variance


def _departs(model: RealModel, u: np.ndarray) -> tuple[np.ndarray, Spread]:
    """Where the model's value with this u is far from the real model's values, and what those are."""
    bend, first = model.bend, model.first_variance
    # Beside a kink, a series can diverge although the kink itself is too small to matter.
    unseen = np.abs(u**2 - first) > 0.1 * first + 8 * bend.quadratic**2 + model.resolution**2
    left = (bend.irregular | unseen) & ~np.isnan(u)
    far, found = np.zeros_like(left), np.full((3, *u.shape), np.nan)
    for count, (near, beyond) in _ROUNDS:
        spread = model.spread(left, count)
        found[:, left] = np.array(spread)[:, left]
        distance = _distances(u + model.resolution, spread._replace(u=spread.u + model.resolution)).max(
            axis=0
        )
        far |= left & ~(distance <= beyond)
        left &= ~far & (distance > near)
    return far, Spread(*found)


def _distances(u: np.ndarray, spread: Spread) -> np.ndarray:
    """In each of three respects, 1 is too far."""
    ratio = np.where(spread.u == u, 0, np.log(spread.u / u))
    size = ratio / np.log(np.where(ratio > 0, _TOO_SMALL, 1 / _TOO_LARGE))
    # A shift of up to 1 u, which is no fault, must not keep a point in doubt.
    centre = np.nan_to_num(np.abs(spread.shift) / (_OFF_CENTRE * np.maximum(u, spread.u))) ** 4
    return np.array([size, centre, spread.undefined / _UNDEFINED])


def _evidence(far: np.ndarray, u: np.ndarray, spread: Spread) -> str:
    """Of the worst point."""
    u, spread = u[far], Spread(*(array[far] for array in spread))
    size, centre, undefined = _distances(u, spread)
    worst = "at worst " * (far.shape[1] > 1 and len(u) > 1)
    if undefined.max() > 1:
        return f"{worst}it has no value over {100 * spread.undefined.max():.0f} % of its inputs' distribution"
    if centre.max() > 1:
        shift, own = abs(spread.shift[centre.argmax()]), u[centre.argmax()]
        return f"{worst}the real model's mean is about {shift:.2g} from the estimate, whose u is {own:.2g}"
    return (
        f"{worst}u is {u[size.argmax()]:.2g}, where the real model gives about {spread.u[size.argmax()]:.2g}"
    )
