"""Validating an LPU result by Monte Carlo (JCGM 101 clause 8)."""

from __future__ import annotations

import numpy as np

from rfunc.budget.settings import Settings
from rfunc.propagation.factors import t_factor
from rfunc.propagation.results import MethodResult, Summary, Validation
from rfunc.propagation.round_off import RoundOff

NOTICEABLE = 0.05  # of U: the smallest difference between two intervals that matters in practice


def numerical_tolerance(u: np.ndarray, digits: int) -> np.ndarray:
    """JCGM 101 7.9.2: half a unit in the last of so many digits of u."""
    place = np.floor(np.log10(u)) - digits + 1
    place += np.round(u / 10**place) >= 10**digits  # 0.996 is written 1.0
    return np.where(u == 0, 0.0, np.where(place < 0, 0.5 / 10**-place, 0.5 * 10**place))


def compared_half_length(lpu: Summary, settings: Settings) -> np.ndarray:
    """With a fixed k, too, both intervals are those for one probability."""
    return lpu.U if settings.k is None else t_factor(settings.probability, lpu.dof) * lpu.u


def validate(lpu: Summary, monte_carlo: MethodResult, settings: Settings, round_off: RoundOff) -> Validation:
    trials, noise = monte_carlo.summary, monte_carlo.endpoint_noise
    assert noise is not None and monte_carlo.unstable is not None
    # A u that a few trials have inflated would make the test lenient.
    u = np.where(np.isnan(trials.u) | (monte_carlo.unstable & (lpu.u > 0)), lpu.u, trials.u)
    delta = numerical_tolerance(u, settings.digits)
    half_length = compared_half_length(lpu, settings)
    distances = np.abs([lpu.estimate - half_length - trials.low, lpu.estimate + half_length - trials.high])
    allowed = delta + round_off.resolution
    verdict = np.where(
        (distances + noise <= allowed).all(axis=0),
        "validated",
        np.where((distances - noise <= allowed).all(axis=0), "undecided", "not validated"),
    )
    shift = np.where(u > 0, (lpu.estimate - trials.estimate) / u, np.nan)
    larger = distances.max(axis=0)
    difference = np.where(larger <= round_off.resolution, 0, larger / trials.U)
    return Validation(delta, distances[0], distances[1], shift, verdict, difference)
