"""Results depend on the budget and the seed, and on nothing else."""

import sys

import numpy as np
import pytest
from harness import one_input

import rfunc
from rfunc.model.functions import FUNCTIONS
from rfunc.propagation.monte_carlo import schedule
from rfunc.propagation.monte_carlo.engines import trials
from rfunc.propagation.monte_carlo.engines.compiled import kernel_source
from rfunc.propagation.monte_carlo.engines.kernel import Kernel
from rfunc.propagation.monte_carlo.statistics import point_statistics

METHODS = "lpu1,lpu2,lpu3,mcm"
BUDGET = """
    files: {runs: runs.csv}
    equations:
      G: (a + b)*exp(1j*c)/(1 - a*d)
      y: mismatch_db(G, d) + P/M + t + phase(G)
    inputs:
      a: {readings: "complex(runs.re, runs.im)", components: {vna: {u: 0.001*freq/GHz}}}
      b: {value: "polar(0.2, 30*freq/GHz)", u: {mag: 0.004, deg: 2}}
      c: {dist: uniform, half_width: 0.1}
      d: {dist: disk, radius: 0.1}
      t: {dist: trapezoid, half_width: 0.01, beta: {bands: {2 GHz: 0.2, 9 GHz: 0.7}}}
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


@pytest.mark.parametrize("engine", ["numpy", "numba"])
def test_neither_threads_nor_selection_change_a_digit(budget, monkeypatch, engine):
    monkeypatch.setenv("RFUNC_ENGINE", engine)
    whole = rfunc.evaluate(budget, methods=METHODS, trials=60_000, jobs=1).tables
    assert rfunc.evaluate(budget, methods=METHODS, trials=60_000, jobs=3).tables == whole
    for ghz in (1, 4):
        alone = rfunc.evaluate(budget, methods=METHODS, trials=60_000, frequency=f"{ghz}GHz").tables
        assert alone == {
            name: [x for x in rows if x["frequency_hz"] == ghz * 1e9] for name, rows in whole.items()
        }


def test_streaming_and_redrawing_do_not_depend_on_threads(budget, monkeypatch):
    def run(jobs):
        return rfunc.evaluate(budget, methods="mcm", trials=170_000, jobs=jobs, frequency="1GHz:2GHz")

    kept = run(2)
    monkeypatch.setattr(trials, "_KEPT_DRAWS", 0)
    assert run(2).tables == kept.tables
    monkeypatch.setattr(point_statistics, "STORED", 1)
    streamed = run(1)
    assert run(3).tables == streamed.tables
    for table, column in (
        ("summary", "u"),
        ("regions", "u_re"),
        ("correlations", "r"),
        ("conformity", "p_conform"),
    ):
        assert streamed.columns(table)[column] == pytest.approx(kept.columns(table)[column], rel=1e-9)
    # A tenth of the sampling error, of 0.2 %; the pilot's trials alone would be off by more than that.
    assert streamed.columns("regions")["k"] == pytest.approx(kept.columns("regions")["k"], rel=2e-4)


def test_the_seed_changes_the_draws(lab):
    assert (
        len({lab.summary(one_input("{u: 1}"), "mcm", trials=1e3, seed=seed)["u"] for seed in (0, 1, 2)}) == 3
    )


def test_both_engines_agree_to_rounding_on_every_function(lab, monkeypatch):
    calls = (f"{name}({', '.join(['x'] * (f.parameters.count(',') + 1))})" for name, f in FUNCTIONS.items())
    text = one_input("{value: 0.4, u: 0.01}", f"abs({' + '.join(calls)} + phase(polar(1, 450*x)) - x^x)")
    found = []
    for engine in ("numpy", "numba"):
        monkeypatch.setenv("RFUNC_ENGINE", engine)
        summary = lab.summary(text, "mcm", trials=70_000)
        found.append([summary[name] for name in ("estimate", "u", "low", "high", "s_left", "s_right")])
    assert found[1] == pytest.approx(found[0], rel=1e-11)


def test_compiled_code_holds_nothing_that_the_user_wrote(lab):
    source = kernel_source(
        Kernel(lab.load("equations: {my_output: 1234.5*sin(my_input)}\ninputs: {my_input: {u: 1}}"))
    )
    assert "np.sin" in source
    assert not any(text in source for text in ("my_", "1234"))


def test_compiling_is_chosen_only_where_it_repays_and_numba_is_there(lab, monkeypatch):
    monkeypatch.delenv("RFUNC_ENGINE", raising=False)
    budget = lab.load(one_input("{value: 0j, u: 1}", "abs2(x)"))
    assert (trials.wants_compiling(budget, 1e6), trials.wants_compiling(budget, 1.6e9)) == (False, True)
    monkeypatch.setitem(sys.modules, "numba", None)
    assert not trials.wants_compiling(budget, 1.6e9)


SWEEP = """
    frequencies: {start: 1 GHz, stop: 20 GHz, points: 20}
    equations: {y: abs2(x), w: sqrt(re(x) + 0.3*freq/GHz), exact: 2*freq}
    inputs: {x: {value: 0.05j*freq/GHz, u: 1}}
"""


@pytest.mark.parametrize("engine", ["numpy", "numba"])
@pytest.mark.parametrize("outputs", ["{y: {limits: [0, 3]}, w: null}", "[exact]"])
def test_a_long_sweep_is_sifted_to_the_same_results(lab, monkeypatch, engine, outputs):
    """w is not finite in some trials at the lower frequencies, which therefore fall back to storing."""
    monkeypatch.setenv("RFUNC_ENGINE", engine)
    budget = lab.load(SWEEP, overrides={"outputs": outputs})
    sifted = rfunc.evaluate(budget, methods="mcm", trials=210_000, jobs=3)
    for ghz in (2, 19):
        alone = rfunc.evaluate(budget, methods="mcm", trials=210_000, jobs=1, frequency=f"{ghz}GHz")
        assert alone.table() == [x for x in sifted.table() if x["frequency_hz"] == ghz * 1e9]

    monkeypatch.setattr(schedule, "_LONG_SWEEP", 21)
    stored = rfunc.evaluate(budget, methods="mcm", trials=210_000)
    for column, tolerance in {"low": 0, "high": 0, "estimate": 1e-13, "u": 1e-13, "s_left": 1e-6}.items():
        assert sifted.columns()[column] == pytest.approx(stored.columns()[column], rel=tolerance, abs=0)
    assert sifted.table("conformity") == stored.table("conformity")
    assert sifted.columns("correlations")["r"] == pytest.approx(
        stored.columns("correlations")["r"], abs=1e-13
    )
    assert (sifted.table() == stored.table()) == (outputs == "[exact]")
