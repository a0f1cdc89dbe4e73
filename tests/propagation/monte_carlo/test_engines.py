"""The compiled engine against NumPy, on this processor and as if on plainer ones."""

import itertools
import platform
import re
import sys

import numpy as np
import pytest
from harness import one_input
from llvmlite import binding

import rfunc
from rfunc.model.graph import Graph
from rfunc.model.operations import OPERATIONS
from rfunc.model.program import Program
from rfunc.propagation.monte_carlo.engines import llvm
from rfunc.propagation.monte_carlo.engines.compiled import Compiled
from rfunc.propagation.monte_carlo.engines.interpreted import Interpreted
from rfunc.propagation.monte_carlo.engines.loops import loops_source
from rfunc.propagation.monte_carlo.engines.records import LANES, WINDOW, Sifted
from rfunc.propagation.monte_carlo.engines.segments import Segments
from rfunc.propagation.monte_carlo.engines.trials import choose_engine
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK

PROCESSORS = {"this": llvm.host(), "unknown": llvm.Processor("", "")}
if platform.machine().lower() in ("x86_64", "amd64") and "+avx2" in llvm.host().features.split(","):
    PROCESSORS["AVX2"] = llvm.Processor("x86-64-v3", "+avx,+avx2,+fma")

AWKWARD = [
    0.0,
    -0.0,
    0.5,
    -0.5,
    1.0,
    -1.0,
    2.0,
    2.5,
    -3.0,
    1e-310,
    710.0,
    1e22,
    1e308,
    np.inf,
    -np.inf,
    np.nan,
]


@pytest.fixture(params=PROCESSORS)
def processor(request, monkeypatch):
    monkeypatch.setattr(llvm, "host", lambda: PROCESSORS[request.param])


def every_operation():
    """Each of two draws, and of a draw and a parameter either way round."""
    graph = Graph()
    a, b, c = (graph.variable(n) for n in range(3))
    pairs = [(a, b), (a, c), (c, b)]
    cases = [(name, x) for name in OPERATIONS for x in (pairs if OPERATIONS[name].ufunc.nin == 2 else [(a,)])]
    return Program([graph.apply(name, *operands) for name, operands in cases], [a, b, c]), cases


@pytest.mark.parametrize("engine", [Compiled, Interpreted])
def test_every_operation_is_numpys_own_on_awkward_numbers(processor, engine):
    (program, cases), z = every_operation(), np.zeros((2, BLOCK))
    count = len(AWKWARD) ** 2
    z[:, :count] = np.array(list(itertools.product(AWKWARD, repeat=2))).T
    with np.errstate(all="ignore"):
        found = engine(program, 2).fill(z, np.array(AWKWARD)[:, None], count)
        for parameter, sample in zip(AWKWARD, found, strict=True):
            values = [*z[:, :count], np.full(count, parameter)]
            for (name, operands), trials in zip(cases, sample, strict=True):
                expected = OPERATIONS[name].ufunc(*(values[x.value] for x in operands))
                assert np.array_equal(trials, expected, equal_nan=True), name
                assert (np.signbit(trials) == np.signbit(expected))[expected == 0].all(), name


@pytest.mark.parametrize("seed", range(4))
def test_random_programs_give_the_same_bits_by_both_engines(seed):
    rng, graph = np.random.default_rng(seed), Graph()
    nodes = [graph.variable(n) for n in range(7)]
    for name in rng.choice(["add", "sub", "mul", "div"] * 4 + ["sin", "atan2", "abs", "neg", "tanh"], 90):
        nodes.append(graph.apply(name, *rng.choice(nodes[-12:], OPERATIONS[name].ufunc.nin)))
    program = Program([nodes[0], nodes[6], *nodes[-3:], nodes[50], nodes[50]], nodes[:7])
    z, parameters = rng.normal(size=(4, BLOCK)), rng.normal(size=(11, 3 + len(program.constants)))
    parameters[:, 3:] = program.constants
    with np.errstate(all="ignore"):
        compiled, plain = (engine(program, 4).fill(z, parameters, 9001) for engine in (Compiled, Interpreted))
    assert np.array_equal(compiled, plain, equal_nan=True)


@pytest.mark.parametrize("scale", [1, 1e-170, 1e160])  # at which squares underflow and overflow
@pytest.mark.parametrize("engine", [Compiled, Interpreted])
def test_windows_count_and_keep_the_right_trials_wherever_they_lie(processor, engine, scale):
    graph, count = Graph(), 3000
    a, b, factor = (graph.variable(n) for n in range(3))
    running = engine(Program([a * factor, b * factor], [a, b, factor]), 2)
    draws = np.random.default_rng(0).normal(size=(3, 2, BLOCK))
    draws[:, 1] = np.round(2 * draws[:, 1]) / 2  # many are on the bounds
    draws[1, 0, 7] = np.nan
    by_point = [
        [(-2.5, -1.5), (1.5, 2.5), (-2, -1), (1, 2)],
        [(-0.1, 0.1), (2, np.inf), (0, 0), (-np.inf, np.inf)],
        [(-np.inf, -np.inf), (np.inf, np.inf), (-1, -1), (1, 1)],
        [(1, 2), (1.5, 9), (0.5, 1.5), (0.5, 0.5)],
    ]
    bounds = np.zeros((4, 4), WINDOW)
    bounds["quantity"] = 0, 0, 1, 1
    bounds["low"], bounds["high"] = np.moveaxis(by_point, -1, 0) * scale
    sifted = Sifted.blank(np.zeros((4, 2)), bounds, 3, count)
    with np.errstate(all="ignore"):
        running.sift(list(draws), np.full((4, 1), float(scale)), count, sifted)
    for where in np.ndindex(sifted.windows.shape):
        quantity, low, high, *counts = sifted.windows[where].tolist()
        y = draws[where[0], quantity, :count] * scale
        classes = y < low, y == low, (y > low) & (y < high), (y > low) & (y == high)
        assert counts == [x.sum() for x in classes]
        assert sifted.kept[where].tolist() == [*y[classes[2]], *[np.inf] * (count + LANES - counts[2])]


def test_a_window_without_enough_room_counts_on_and_spoils_no_other(processor):
    graph, z = Graph(), np.random.default_rng(0).normal(size=(1, BLOCK))
    bounds = np.zeros((1, 2), WINDOW)
    bounds["low"], bounds["high"] = (-1, 3.5), (1, 9)
    few = z[z > 3.5].tolist()
    sifted = Sifted.blank(np.zeros((1, 1)), bounds, 2, len(few))
    Compiled(Program([graph.variable(0)], [graph.variable(0)]), 1).sift(
        [z, z], np.zeros((1, 0)), BLOCK, sifted
    )
    assert sifted.windows["between"].tolist() == [[[(abs(z) < 1).sum(), len(few)]]] * 2
    assert sifted.kept[:, 0, 1].tolist() == [few + [np.inf] * LANES] * 2


@pytest.mark.parametrize("length", [1, 7, 8, 9, 999])
@pytest.mark.parametrize("engine", [Compiled, Interpreted])
def test_partitions_put_ranks_in_their_places(processor, engine, length):
    rng, patterns = np.random.default_rng(0), ([1], np.arange(length), [np.inf, 1, 2], [2, np.inf, 1])
    random = rng.normal(size=length), rng.integers(3, size=length)
    rows = np.array([*random, *(np.resize(pattern, length) for pattern in patterns)])
    ordered, ranks = np.sort(rows), np.sort(rng.integers(length, size=(6, 5)))
    ranks[0] = 0, 0, min(1, length - 1), length - 1, length - 1
    engine(every_operation()[0], 2).partition(rows, ranks)
    for found, expected, places in zip(rows, ordered, ranks, strict=True):
        parts = [np.sort(part) for part in np.split(found, places)]
        assert np.concatenate(parts).tolist() == expected.tolist()
        assert found[places].tolist() == expected[places].tolist()


SWEEP = """
    frequencies: {start: 1 GHz, stop: 11 GHz, points: 11}
    equations: {y: db10(abs2(x) + 1), w: sqrt(re(x) + 0.5*freq/GHz), exact: 2*freq, z: x*x}
    inputs: {x: {value: 0.05j*freq/GHz, u: 1}}
    outputs: {y: {limits: [0, 3]}, w: null, exact: null, z: null}
"""


def test_whole_results_agree_on_every_processor(lab, monkeypatch, processor):
    results = []
    for engine in ("numpy", "numba"):
        monkeypatch.setenv("RFUNC_ENGINE", engine)
        results.append(lab.evaluate(SWEEP, "mcm", trials=20_000))
    plain, compiled = results
    for table, column in [*(("summary", x) for x in ("estimate", "u", "s_left")), ("regions", "k")]:
        assert compiled.columns(table)[column] == pytest.approx(
            plain.columns(table)[column], 1e-10, nan_ok=True
        )
    for column in ("low", "high", "not_finite"):
        assert compiled.columns()[column].tolist() == plain.columns()[column].tolist()
    assert (compiled.table("conformity"), compiled.warnings) == (plain.table("conformity"), plain.warnings)


@pytest.mark.parametrize(
    ("triple", "cpu"),
    [
        ("x86_64-unknown-linux-gnu", "x86-64"),
        ("x86_64-pc-windows-msvc", "x86-64-v3"),
        ("aarch64-unknown-linux-gnu", "generic"),
        ("arm64-apple-darwin", "apple-m1"),
    ],
)
def test_code_for_other_systems_calls_no_library_and_needs_no_avx512(triple, cpu):
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    try:
        machine = binding.Target.from_triple(triple).create_target_machine(cpu)
    except RuntimeError:
        pytest.skip("this llvmlite cannot write for it")
    for source in (
        loops_source(llvm.Processor(cpu, "")),
        Segments(every_operation()[0], 2).source(llvm.Processor(cpu, "").lanes),
    ):
        assembly = machine.emit_assembly(llvm.optimised(source, machine))
        assert "ret" in assembly
        assert not re.search(r"zmm|^\s+(callq?|bl)\s+[_a-zA-Z]", assembly, re.MULTILINE)


def test_code_holds_nothing_that_the_user_wrote_and_is_compiled_once_for_any_numbers(lab, monkeypatch):
    monkeypatch.setenv("RFUNC_ENGINE", "compiled")
    sources, parse = [], binding.parse_assembly
    monkeypatch.setattr(binding, "parse_assembly", lambda text: sources.append(text) or parse(text))
    for number in (12345.5, 6789):
        text = f"equations: {{my_y: {number}*sin(my_x)/(3 - my_x)}}\ninputs: {{my_x: {{u: 1/{number}}}}}"
        assert lab.summary(text, "mcm", trials=1e4)["u"] == pytest.approx(1 / 3, rel=0.03)
    (source,) = (text for text in sources if "@segment0" in text)
    assert "fdiv" in source
    assert not any(text in source for text in ("my_", "12345"))


def test_compiling_is_chosen_only_where_it_repays_and_can_be_done(lab, monkeypatch):
    monkeypatch.delenv("RFUNC_ENGINE", raising=False)
    budget = lab.load(one_input("{value: 0j, u: 1}", "abs2(x)"))
    assert (choose_engine(budget, 1e6), choose_engine(budget, 1e8)) == (Interpreted, Compiled)
    monkeypatch.setitem(sys.modules, Compiled.__module__, None)
    assert choose_engine(budget, 1e8) is Interpreted
    monkeypatch.setenv("RFUNC_ENGINE", "numba")
    with pytest.raises(rfunc.RfuncError, match="fast"):
        choose_engine(budget, 1e8)
