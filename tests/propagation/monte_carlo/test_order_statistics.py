"""Windows and sums against a plain sort of the same trials."""

import numpy as np
import pytest
from harness import exactly, one_input, row

import rfunc
from rfunc.propagation.monte_carlo import schedule
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK
from rfunc.propagation.monte_carlo.statistics import windows

M = 230_000  # two stages, and a short last block
MODELS = {
    "normal": one_input("{value: 5e7, u: 30}"),
    "lognormal": one_input("{u: 1.2}", "exp(x)"),
    "arcsine": one_input("{dist: arcsine, half_width: 1}"),
    "three values": one_input("{u: 1}", "x/abs(x) + (x - 1.96)/abs(x - 1.96)"),
    "few values": one_input("{u: 9}", "(x + 2^53) - 2^53 + x/abs(x)*1000"),
    "partly not finite": one_input("{value: 1, u: 1}", "log(x)"),
}


@pytest.fixture(params=["numpy", "compiled"])
def engine(request, monkeypatch):
    monkeypatch.setenv("RFUNC_ENGINE", request.param)


def every_trial(budget, count=M):
    """(quantities, trials) at the first point."""
    trials = Trials.of(budget, budget.settings, 0)
    blocks = (trials.sample(np.array([0]), n // BLOCK, min(BLOCK, count - n)) for n in range(0, count, BLOCK))
    with np.errstate(all="ignore"):
        return np.hstack([block[0] for block in blocks])


def summary(budget, **settings):
    return row(rfunc.evaluate(budget, methods="mcm", **{"trials": M} | settings))


def ends(sample, shortest=False):
    """JCGM 101 7.7, which counts from 1."""
    ordered = np.sort(sample[np.isfinite(sample)])
    q = int(0.95 * len(ordered) + 0.5)
    r = np.argmin(ordered[q:] - ordered[:-q]) + 1 if shortest else (len(ordered) - q + 1) // 2
    return ordered[r - 1], ordered[r + q - 1]


@pytest.mark.parametrize("name", MODELS)
def test_intervals_are_exact_and_sums_right(lab, engine, name):
    budget = lab.load(MODELS[name])
    (sample,) = every_trial(budget)
    for interval in ("shortest", "symmetric"):
        found = summary(budget, interval=interval)
        assert (found["low"], found["high"]) == ends(sample, interval == "shortest")
    finite = sample[np.isfinite(sample)]
    deviations = finite - finite.mean()
    assert found["not_finite"] == M - len(finite)
    assert found["estimate"] == pytest.approx(finite.mean(), abs=1e-9 * finite.std())
    assert found["u"] == exactly(finite.std(ddof=1), 1e-9)
    # A fiftieth of its sampling error.
    assert found["s_left"] == exactly(np.sqrt((deviations.clip(max=0) ** 2).sum() / (len(finite) - 1)), 3e-5)


@pytest.mark.parametrize("count", [100, 1001, 50_008])
def test_any_number_of_trials(lab, engine, count):
    budget = lab.load(MODELS["lognormal"])
    found, (sample,) = summary(budget, trials=count), every_trial(budget, count)
    assert (found["low"], found["high"], found["u"]) == (*ends(sample), exactly(sample.std(ddof=1)))


@pytest.mark.parametrize("interval", ["symmetric", "shortest"])
def test_a_probability_that_holds_no_trial(lab, interval):
    result = lab.evaluate(one_input("{value: 1j, u: 1}"), "mcm", trials=200, p=1e-170, interval=interval)
    assert [found["U"] for found in result.table()] == [0, 0]


def test_trials_that_outgrow_their_room_are_found_all_the_same(lab, engine, monkeypatch):
    budget = lab.load(MODELS["lognormal"])
    monkeypatch.setattr(schedule.Plan, "room", lambda *x: 1)
    found = summary(budget)
    assert (found["low"], found["high"]) == ends(every_trial(budget)[0])


def test_trials_that_overflow_leave_the_median_and_the_interval(lab, engine):
    budget = lab.load(one_input("{readings: [1, 9]}", "from_db10(x)"))
    found, (sample,) = summary(budget), every_trial(budget)
    assert sample[np.isfinite(sample)].max() > 1e200
    assert (found["low"], found["high"]) == ends(sample)
    assert found["estimate"] == np.median(sample[np.isfinite(sample)])


def test_a_quantile_that_leaves_its_window_is_found_all_the_same(lab, engine, monkeypatch):
    budget = lab.load(MODELS["lognormal"])
    expected, margins, stages = summary(budget), [], schedule._Run._stages
    monkeypatch.setattr(schedule, "_MARGIN", 0.01)
    monkeypatch.setattr(schedule._Run, "_stages", lambda *x: margins.append(x[2]) or stages(*x))
    assert summary(budget) == expected
    assert max(margins) > 0.01


@pytest.mark.parametrize("name", ["normal", "lognormal", "arcsine"])
def test_a_shortest_interval_that_outgrows_memory_errs_by_far_less_than_its_sampling_error(
    lab, monkeypatch, name
):
    monkeypatch.setattr(windows, "_MOST_KEPT", 1000)
    budget, count = lab.load(MODELS[name]), 1_000_000
    found, ordered = (
        summary(budget, trials=count, interval="shortest"),
        np.sort(every_trial(budget, count)[0]),
    )
    low, high = np.searchsorted(ordered, [found["low"], found["high"]])
    assert abs(high - low - 0.95 * count) < 0.1 * np.sqrt(count * 0.95 * 0.05)
    best = ends(ordered, shortest=True)
    assert (found["low"], found["high"]) != best
    assert found["high"] - found["low"] == exactly(best[1] - best[0], 2e-4)


@pytest.mark.parametrize("size", [2, 6, 9])
def test_correlations_and_conformity_are_counted_over_the_finite_trials(lab, engine, size):
    formulas = ["sqrt(x + 3.9)", *(f"1e6 + x + {n}*w" for n in range(1, size))]
    equations = ", ".join(f"y{n}: {formula}" for n, formula in enumerate(formulas))
    outputs = ", ".join(["y0: {limits: [1.5, 2.2]}", *(f"y{n}: null" for n in range(1, size))])
    budget = lab.load(
        f"equations: {{{equations}}}\ninputs: {{x: {{u: 1}}, w: {{u: 1}}}}\noutputs: {{{outputs}}}"
    )
    result, sample = rfunc.evaluate(budget, methods="mcm", trials=M), every_trial(budget)
    assert 0 < np.isnan(sample).sum() < 30
    for found in result.table("correlations"):
        pair = sample[[int(found["a"][1:]), int(found["b"][1:])]]
        assert found["r"] == exactly(np.corrcoef(pair[:, np.isfinite(pair[0])])[0, 1], 1e-9)
    assert row(result, "conformity")["p_conform"] == ((sample[0] >= 1.5) & (sample[0] <= 2.2)).mean()


def test_each_region_holds_its_share_of_the_trials(lab, engine):
    budget = lab.load(one_input("{value: 0.3+0.4j, u: [0.1, 0.05], r: 0.6}", "x*x"))
    result, (re, im) = rfunc.evaluate(budget, methods="mcm", trials=M), every_trial(budget)
    z, centre = re + 1j * im, complex(re.mean(), im.mean())
    regions = {found["shape"]: found for found in result.table("regions")}
    ellipse, circle, rectangle, sector = (regions[x] for x in ("ellipse", "circle", "rectangle", "sector"))
    turned = (z - centre) * np.exp(-1j * np.radians(ellipse["angle_deg"]))
    held = [
        np.hypot(turned.real / ellipse["a"], turned.imag / ellipse["b"]) <= 1,
        abs(z - centre) <= circle["a"],
        (abs(re - centre.real) <= rectangle["a"]) & (abs(im - centre.imag) <= rectangle["b"]),
        (abs(abs(z) - abs(centre)) <= sector["a"]) & (abs(np.angle(z / centre, deg=True)) <= sector["b"]),
    ]
    assert np.sum(held, axis=1) == pytest.approx(0.95 * M, abs=1.5)
