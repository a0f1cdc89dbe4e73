"""Results depend on the budget and the seed, and on nothing else."""

import numpy as np
import pytest
from harness import one_input

import rfunc
from rfunc.propagation.monte_carlo import schedule
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sampling import supply
from rfunc.propagation.monte_carlo.sampling.draws import Sampler

METHODS = "lpu1,lpu2,lpu3,mcm"
BUDGET = """
    files: {runs: runs.csv}
    equations:
      G: (a + b)*exp(1j*c)/(1 - a*d)
      y: mismatch_db(G, d) + (P/M)^0.5 + t + s + phase(G)
    inputs:
      a: {readings: "complex(runs.re, runs.im)", components: {vna: {u: 0.001*freq/GHz}}}
      b: {value: "polar(0.2, 30*freq/GHz)", u: {mag: 0.004, deg: 2}}
      c: {dist: uniform, half_width: 0.1}
      d: {dist: disk, radius: 0.1}
      t: {dist: trapezoid, half_width: 0.01, beta: {bands: {2 GHz: 0.2, 9 GHz: 0.7}}}
      s: {u: 0.01, dof: 4 + freq/GHz}
      P: {readings: runs.P}
      M: {readings: runs.M}
    simultaneous: [[P, M, a]]
    correlations: [[c, t, 0.4]]
    outputs: {G: null, y: {limits: [0, 3]}}
"""


@pytest.fixture
def budget(lab):
    rng = np.random.default_rng(0)
    rows = [
        (f, *(1 + 0.01 * rng.normal(size=2)), *(0.01 * rng.normal(size=2)))
        for f in range(1, 6)
        for _ in range(9 + f // 4)
    ]
    lab.write("runs.csv", "Frequency (GHz),P,M,re,im\n" + "".join(",".join(map(str, x)) + "\n" for x in rows))
    return lab.load(BUDGET)


@pytest.mark.parametrize("engine", ["numpy", "compiled"])
def test_neither_threads_nor_selection_change_a_digit(budget, monkeypatch, engine):
    monkeypatch.setenv("RFUNC_ENGINE", engine)
    whole = rfunc.evaluate(budget, methods=METHODS, trials=60_000, jobs=1).tables
    assert rfunc.evaluate(budget, methods=METHODS, trials=60_000, jobs=3).tables == whole
    for ghz in (1, 4):
        alone = rfunc.evaluate(budget, methods=METHODS, trials=60_000, frequency=f"{ghz}GHz").tables
        assert alone == {
            name: [x for x in rows if x["frequency_hz"] == ghz * 1e9] for name, rows in whole.items()
        }


def test_the_seed_changes_the_draws(lab):
    assert (
        len({lab.summary(one_input("{u: 1}"), "mcm", trials=1e3, seed=seed)["u"] for seed in (0, 1, 2)}) == 3
    )


@pytest.mark.parametrize("interval", ["symmetric", "shortest"])
def test_it_does_not_matter_how_points_are_shared_out_or_draws_kept(budget, monkeypatch, interval):
    def run():
        return rfunc.evaluate(budget, methods="mcm", trials=104_000, interval=interval, jobs=2).tables

    together = run()
    monkeypatch.setattr(schedule, "_MEMORY", 1)
    assert run() == together
    monkeypatch.setattr(supply, "KEPT", 0)
    assert run() == together


def test_an_adaptive_point_has_the_same_trials_on_its_own(lab):
    text = one_input("{value: 1j, u: 2*freq/GHz}", more="frequencies: [1 GHz, 2 GHz, 3 GHz]")
    whole = lab.evaluate(text, "mcm", trials="adaptive")
    assert len({x["trials"] for x in whole.table()}) == 3
    for ghz in (1, 2):
        alone = lab.evaluate(text, "mcm", trials="adaptive", frequency=f"{ghz}GHz")
        for table in ("summary", "regions"):
            assert alone.table(table) == [x for x in whole.table(table) if x["frequency_hz"] == ghz * 1e9]


def test_runs_that_share_their_draws_give_what_each_gives_alone(lab, monkeypatch):
    forms = [
        "{u: 1, dof: 5}",
        "{value: 3, u: 2, dof: 5}",
        "{u: 2, dof: 6}",
        "{dist: uniform, u: 2}",
        "{u: 2}",
    ]
    runs = [(form, 0, 60_000) for form in forms] + [("{u: 2}", 1, 60_000), ("{u: 2}", 1, 70_000)]

    def results():
        return [lab.summary(one_input(form), "mcm", seed=seed, trials=n) for form, seed, n in runs]

    sizes, draw = [], Sampler.draw
    monkeypatch.setattr(Sampler, "draw", lambda *x: sizes.append(x[2].size) or draw(*x))
    alone = results()
    assert sizes.count(supply.BLOCK) == 7
    with supply.keeping_draws():
        assert results() == alone
    assert sizes.count(supply.BLOCK) == 7 + 5


@pytest.mark.parametrize(
    ("engine", "formula", "together"),
    [
        ("compiled", "sqrt(x + 4.2 + 0.1*freq/GHz)", {1, 2, 3, 4, 7}),
        # NumPy's functions are slow, and Ctrl+C would have to wait for all of the blocks.
        ("compiled", "sin(x*freq/GHz)", {1}),
        ("numpy", "x*freq/GHz", {1}),
    ],
)
def test_it_does_not_matter_how_many_blocks_are_sifted_together(lab, monkeypatch, engine, formula, together):
    monkeypatch.setenv("RFUNC_ENGINE", engine)
    text = one_input("{u: 1}", formula, more="frequencies: [1 GHz, 2 GHz, 3 GHz]")
    sizes, sift = set(), Trials.sift
    monkeypatch.setattr(Trials, "sift", lambda *x: sizes.add(len(x[2])) or sift(*x))
    alone = lab.evaluate(text, "mcm", trials=460_000).tables
    assert sizes == {1}
    with supply.keeping_draws():
        for jobs in (1, 1, 2):
            assert lab.evaluate(text, "mcm", trials=460_000, jobs=jobs).tables == alone
    assert sizes == together
