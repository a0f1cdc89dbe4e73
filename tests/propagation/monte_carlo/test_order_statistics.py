"""The shortcuts against a plain sort of the same trials."""

import numpy as np
import pytest
from harness import exactly

from rfunc.propagation.monte_carlo.engines.compiled_loops import COMPILED
from rfunc.propagation.monte_carlo.engines.numpy_loops import NUMPY
from rfunc.propagation.monte_carlo.statistics.marginals import marginal
from rfunc.propagation.monte_carlo.statistics.streaming import Tally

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
    ordered, found = np.sort(sample), marginal(sample, COMPILED if compiled else NUMPY)
    # JCGM 101 7.7: q = 95 000 and r = 2500, counted from 1.
    assert found.interval(0.95, shortest=False) == (ordered[2499], ordered[97499])
    assert found.median == np.median(sample)
    start = np.argmin(ordered[95000:] - ordered[:5000])
    assert found.interval(0.95, shortest=True) == (ordered[start], ordered[start + 95000])
    assert (found.left, found.right) == exactly(sides(sample), 1e-8)


@pytest.mark.parametrize("name", SAMPLES)
def test_streaming_errs_by_far_less_than_the_sampling_error(name):
    count = 2_000_000
    sample = SAMPLES[name](np.random.default_rng(0), count)
    pilot, *parts = np.split(sample.copy(), 8)
    tally = Tally(pilot, NUMPY)
    for part in parts:
        tally.add(tally.part(part))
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
    counted = np.histogram(sample, 50, (ordered[low], ordered[high]))[0]
    assert (
        np.abs(found.order.counts(ordered[low], ordered[high], 50) - counted) < 0.2 * np.sqrt(counted) + 2
    ).all()
    assert found.mean == pytest.approx(sample.mean(), abs=1e-7 * sample.std())
    assert (found.left, found.right) == pytest.approx(sides(sample), abs=1e-6 * count * sample.var())


@pytest.mark.parametrize("name", SAMPLES | AWKWARD)
def test_both_engines_select_and_bin_alike(name):
    rng = np.random.default_rng(1)
    for count in (7, 2501, 30_011):
        sample = (SAMPLES | AWKWARD)[name](rng, count)
        ordered = np.sort(sample)
        for first, last in [
            (0, 0),
            (count - 1, count - 1),
            (0, count - 1),
            *np.sort(rng.integers(count, size=(9, 2))),
        ]:
            for passes in (NUMPY, COMPILED):
                assert np.array_equal(passes.select(sample, first, last), ordered[first : last + 1])
        ends = ordered[count // 2], *np.diff(ordered[[1, count // 2, -2]]) + 1e-9
        assert np.array_equal(NUMPY.bins(sample, *ends), COMPILED.bins(sample, *ends))


def test_an_exact_quantity_streams_in_constant_memory():
    tally = Tally(np.full(1000, 0.1), NUMPY)
    tally.add(tally.part(np.full(5000, 0.1)))
    found = tally.marginal()
    assert (found.mean, found.u, found.interval(0.95, shortest=False), tally.beyond) == (
        0.1,
        0,
        (0.1, 0.1),
        [],
    )


@pytest.mark.parametrize("size", [2, 3, 9])
def test_sums_of_products(size):
    sample = 1e6 + np.random.default_rng(0).normal(size=(size, 1001))
    deviations = sample - sample[:, :1]
    for passes in (NUMPY, COMPILED):
        plain, products = passes.products(sample, sample[:, 0].copy())
        assert (plain, products) == (
            pytest.approx(deviations.sum(axis=1)),
            pytest.approx(deviations @ deviations.T),
        )
