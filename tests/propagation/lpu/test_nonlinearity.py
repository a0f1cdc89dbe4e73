"""LPU is tried against the real model."""

import re

import numpy as np
import pytest
from harness import kinds, near, one_input
from scipy import stats

import rfunc

TRIPLE = """
    equations: {P: P0*abs2(1 - G*T*L)}
    inputs:
      P0: {value: 1, u: 0.002}
      G: {dist: ring, radius: 0.2}
      L: {dist: ring, radius: 0.1}
      T: {dist: ring, radius: RADIUS}
"""
KINK = "equations: {y: a + abs(G)}\ninputs: {a: {u: 1}, G: {value: 1e-12+0j, u: 0.001}}"


@pytest.mark.parametrize("method", ["lpu1", "lpu2", "lpu3"])
def test_a_triple_product_of_unknown_phases_warns_at_every_order(lab, method):
    (warning,) = lab.evaluate(TRIPLE.replace("RADIUS", "0.9"), method).warnings
    assert warning.endswith("Use mcm. [nonlinear]")
    assert float(re.search(r"about (\S+)\.", warning)[1]) == near((2 * 0.018**2 + 0.002**2) ** 0.5, 0.002)


@pytest.mark.parametrize(
    ("budget", "first", "second"),
    [
        (TRIPLE.replace("RADIUS", "0.01"), [], []),
        (one_input("{value: 1e-4+0j, u: 0.005}", "db20(x)"), ["nonlinear"], ["nonlinear"]),
        (one_input("{value: 0.1+0j, u: 0.005}", "db20(x)"), [], []),
        (one_input("{value: 0j, u: 0.005}", "1 - abs2(x)"), ["second_order"], []),
        (one_input("{u: 1}", "x^3"), ["nonlinear"], ["nonlinear"]),
        (one_input("{dist: ring, radius: 0.1}", "1 - abs2(x)"), ["nonlinear"], ["nonlinear"]),
        (one_input("{value: 1, u: 0.6}", "sqrt(x)"), ["nonlinear"], ["nonlinear"]),
        (one_input("{value: 1, dist: uniform, half_width: 0.5}", "sqrt(x)"), [], []),
        (one_input("{value: -1+0j, u: 0.01}", "phase_deg(x)"), [], []),
        (one_input("{readings: [0.9, 1.0]}", "1/x"), [], []),
        (KINK, [], ["nonlinear"]),
    ],
)
def test_each_order_warns_only_where_it_is_wrong(lab, budget, first, second):
    assert [kinds(lab.evaluate(budget, method)) for method in ("lpu1", "lpu2")] == [first, second]


def test_a_magnitude_warns_where_rice_says_that_u_is_wrong(lab):
    sizes = np.arange(1, 41) / 5
    sweep = f"frequencies: [{', '.join(f'{size} GHz' for size in sizes)}]"
    budget = lab.load(one_input('{value: "complex(freq/GHz, 0)", u: 1}', "abs(x)", sweep))
    for size in sizes:
        result = rfunc.evaluate(budget, methods="lpu2", frequency=f"{size}GHz")
        too_large = result.table()[0]["u"] / stats.rice.std(size)
        if not 1.21 < too_large < 1.29:
            assert bool(result.warnings) == (too_large > 1.25), size


def test_the_warning_is_the_same_whatever_is_selected(lab):
    text = TRIPLE.replace("{dist: ring, radius: RADIUS}", "{dist: annulus, radius: [0.005, 0.01*freq/GHz]}")
    text += "    frequencies: [1 GHz, 2 GHz, 50 GHz, 90 GHz]"
    (warning,) = lab.evaluate(text, "lpu2").warnings
    assert "2 of 4 frequencies: 50 GHz to 90 GHz" in warning
    alone = [lab.evaluate(text, "lpu2", frequency=f"{f}GHz", seed=f).warnings for f in (1, 2, 50, 90)]
    assert list(map(len, alone)) == [0, 0, 1, 1]


def test_a_bench_that_knows_only_vswr_raises_no_alarm_by_lpu2(lab):
    budget = """
        frequencies: [1 GHz, 2 GHz, 3 GHz, 4 GHz, 5 GHz]
        equations: {K: K_S*abs2(1 - G*D)/abs2(1 - G*S)}
        inputs:
          K_S: {value: 0.97, u: 0.004}
          G: {dist: ring, vswr: 1 + 0.2*freq/GHz}
          D: {dist: disk, vswr: 1 + 0.1*freq/GHz}
          S: {dist: ring, vswr: 1 + 0.1*freq/GHz}
    """
    assert lab.evaluate(budget, "lpu2,lpu3").warnings == []
