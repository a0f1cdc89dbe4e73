"""The shortcuts against a plain sort of the same trials."""

import numpy as np
import pytest
from harness import exactly

from rfunc.propagation.monte_carlo.compiled import compiled_scan
from rfunc.propagation.monte_carlo.marginals import marginal, scan
from rfunc.propagation.monte_carlo.streaming import Tally

SAMPLES = {
    "normal": lambda rng, n: rng.normal(5e7, 30, n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "lognormal": lambda rng, n: rng.lognormal(0, 3, n),
    "arcsine": lambda rng, n: np.cos(rng.uniform(0, np.pi, n)),
}
AWKWARD = {
    "ties": lambda rng, n: rng.integers(3, size=n) * 1.0,
    "misleading pilot": lambda rng, n: np.arange(n) ** 2.0,
}


def sides(sample):
    deviations = sample - sample.mean()
    return (deviations[deviations < 0] ** 2).sum(), (deviations[deviations > 0] ** 2).sum()


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("name", SAMPLES | AWKWARD)
def test_stored_intervals_are_exact(name, compiled):
    sample = (SAMPLES | AWKWARD)[name](np.random.default_rng(0), 100_000)
    ordered, found = np.sort(sample), marginal(sample, 0.05, compiled_scan() if compiled else scan)
    # JCGM 101 7.7: q = 95 000 and r = 2500, counted from 1.
    assert found.interval(0.95, shortest=False).tolist() == [ordered[2499], ordered[97499]]
    start = np.argmin(ordered[95000:] - ordered[:5000])
    assert found.interval(0.95, shortest=True).tolist() == [ordered[start], ordered[start + 95000]]
    assert (found.left, found.right) == exactly(sides(sample), 1e-8)


@pytest.mark.parametrize("name", SAMPLES)
def test_streaming_errs_by_under_a_tenth_of_the_sampling_error(name):
    count = 2_000_000
    sample = SAMPLES[name](np.random.default_rng(0), count)
    pilot, *parts = np.split(sample.copy(), 8)
    tally = Tally(pilot)
    for part in parts:
        tally.counts.add(tally.count(part))
    found, ordered = tally.marginal(), np.sort(sample)

    for p in (0.5, 0.95, 0.99, 0.9999):
        ranks = np.searchsorted(ordered, found.interval(p, shortest=False))
        assert (
            np.abs(ranks - found.ranks(p, shortest=False)).max() <= 0.1 * np.sqrt(count * (1 - p**2) / 4) + 2
        )
    span = int(0.95 * count)
    low, high = np.searchsorted(ordered, found.interval(0.95, shortest=True))
    assert abs(high - low - span) < 0.1 * np.sqrt(count * 0.95 * 0.05)
    assert ordered[low + span] - ordered[low] == exactly((ordered[span:] - ordered[:-span]).min(), 5e-4)
    edges = np.quantile(sample, np.linspace(0.01, 0.99, 50))
    assert np.abs(np.diff(found.order.below(edges)) - np.histogram(sample, edges)[0]).max() < 0.2 * np.sqrt(
        count / 50
    )
    assert found.mean == pytest.approx(sample.mean(), abs=1e-7 * sample.std())
    assert (found.left, found.right) == pytest.approx(sides(sample), abs=1e-6 * count * sample.var())
