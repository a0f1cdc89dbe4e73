"""The models of a VNA, against scikit-rf, GTC, whole networks and real sweeps."""

import runpy
import shutil
from pathlib import Path

import GTC
import numpy as np
import pytest
import skrf
from harness import exactly, near, row

import rfunc

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "budgets" / "raw-vna"
REAL = ROOT.parent / "shared" / "instrument-files"
simulate = runpy.run_path(EXAMPLE / "simulate.py")["write"]

STANDARDS = ("short", "open", "load")
DEFINED = (-0.97 + 0.21j, 0.93 - 0.33j, 0.02 + 0.01j)
RAW = (-0.55 - 0.52j, 0.81 + 0.40j, 0.05 + 0.03j)
DEVICES = {"A": 0.21 + 0.14j, "B": 0.18 + 0.17j}
U = {
    "short": 0.003,
    "open": 0.004,
    "load": 0.002,
    "linearity": 3e-4,
    "noise": 5e-4,
    "connector": 2e-4,
    "drift": 6e-4,
}


def vna(raw=RAW):
    inputs = [f"raw_{name}: {m}" for name, m in zip(STANDARDS, raw, strict=True)]
    inputs += [
        f"def_{name}: {{value: {g}, u: {U[name]}}}" for name, g in zip(STANDARDS, DEFINED, strict=True)
    ]
    inputs += [f"{name}: {{value: 0j, u: {U[name]}}}" for name in list(U)[3:]]
    return f"model: vna_one_port\ninputs: {{{', '.join(inputs)}}}"


def values(result, name):
    parts = [row(result, output=f"{name}.{part}") for part in ("re", "im")]
    return complex(*(x["estimate"] for x in parts)), [x["u"] for x in parts]


@pytest.fixture
def measured(lab):
    lab.write("vna.yaml", vna())
    inputs = ", ".join(f"{name}: {{value: {m}, through: vna.reflection}}" for name, m in DEVICES.items())
    terms = ", ".join(f"{name}: {{from: vna.{name}}}" for name in ("E_D", "E_S", "E_R"))
    text = f"files: {{vna: vna.yaml}}\ninputs: {{{inputs}, {terms}}}\nequations: {{D: A - B}}\n"
    return lab.evaluate(text + "outputs: [A, D, E_D, E_S, E_R]")


@pytest.mark.filterwarnings("ignore")
def test_the_calibration_is_that_of_scikit_rf(measured):
    def networks(numbers):
        return [skrf.Network(frequency=skrf.Frequency(1, 1, 1, "GHz"), s=[x]) for x in numbers]

    calibration = skrf.calibration.OnePort(measured=networks(RAW), ideals=networks(DEFINED))
    expected = {"A": calibration.apply_cal(networks([DEVICES["A"]])[0]).s.item()}
    for name, term in {"E_D": "directivity", "E_S": "source match", "E_R": "reflection tracking"}.items():
        expected[name] = calibration.coefs[term].item()
    assert {name: values(measured, name)[0] for name in expected} == near(expected, 1e-13)


def test_its_uncertainty_is_that_of_gtc(measured):
    def error(name):
        return GTC.ucomplex(0, U[name])

    def received(m):
        return m * (1 + error("linearity")) + error("noise")

    m = list(map(received, RAW))
    g = [x + error(name) + error("connector") for name, x in zip(STANDARDS, DEFINED, strict=True)]
    # A calibration keeps the cross-ratio of four reflections, so this needs no error terms.
    drift, found = error("drift"), {}
    for name, raw in DEVICES.items():
        x = received(raw)
        ratio = (x - m[0]) * (m[1] - m[2]) / ((x - m[2]) * (m[1] - m[0])) * (g[1] - g[0]) / (g[1] - g[2])
        found[name] = (g[0] - ratio * g[2]) / (1 - ratio) + drift + error("connector")
    for name, expected in {"A": found["A"], "D": found["A"] - found["B"]}.items():
        value, u = values(measured, name)
        assert (value, *u) == exactly((expected.x, *expected.u), 1e-9)


def test_the_kits_share_of_corrected_data_is_the_interpolation_of_its_errors(lab):
    lab.write("vna.yaml", vna(DEFINED))
    result = lab.evaluate(
        "files: {vna: vna.yaml}\ninputs: {G: {value: 0.3+0.1j, through: vna.reflection}}\noutputs: [G]"
    )
    assert values(result, "G")[0] == near(0.3 + 0.1j, 1e-14)
    for name, own in zip(STANDARDS, DEFINED, strict=True):
        weight = np.prod(
            [(0.3 + 0.1j - other) / (own - other) for other in DEFINED if other != own]
        )  # Lagrange
        assert row(result, "contributions", input=f"vna/def_{name}")["contribution"] == exactly(
            abs(weight) * U[name]
        )


@pytest.mark.parametrize("f", [0.05, 3, 26.5])
@pytest.mark.parametrize(
    ("kind", "delay", "loss", "z0", "cubic"),
    [
        ("open", 29.243, 2.2, 50, (49.433, -310.13, 23.168, -0.15966)),
        ("short", 31.785, 2.36, 49.9, (2.0765, -108.54, 2.1705, -0.01)),
    ],
)
def test_a_kits_standard_is_a_line_with_its_termination(lab, f, kind, delay, loss, z0, cubic):
    w, t, a = 2e9 * np.pi * f, 1e-12 * delay, 1e9 * loss * np.sqrt(f)
    scales = (1e-15, 1e-27, 1e-36, 1e-45) if kind == "open" else (1e-12, 1e-24, 1e-33, 1e-42)
    reactive = 1j * w * np.polyval(np.multiply(cubic, scales)[::-1], 1e9 * f)
    z, line = 1 / reactive if kind == "open" else reactive, z0 + (1 - 1j) * a / (2 * w)
    tangent = np.tanh(a * t / (2 * z0) * (1 + 1j) + 1j * w * t)
    seen = line * (z + line * tangent) / (line + z * tangent)
    call = f"kit_{kind}{(delay, loss, z0, *cubic)}"
    text = f"model: cal_kit\nfrequencies: [{f} GHz]\noutputs: [G, H]\n"
    text += f"equations: {{G: '{call}'}}\ninputs: {{H: '{call}'}}"
    result = lab.evaluate(text)
    assert [values(result, name)[0] for name in "GH"] == near([(seen - 50) / (seen + 50)] * 2, 1e-12)


def test_an_ideal_open_with_an_uncertain_delay(lab):
    text = "model: cal_kit\nfrequencies: [1 GHz]\ninputs: {t: {u: 1}}\n"
    text += "equations: {G: 'kit_open(t, 0, 50, 0, 0, 0, 0)'}"
    value, u = values(lab.evaluate(text), "G")
    assert (value, *u) == near((1, 0, 4 * np.pi * 1e-3), 1e-15)


@pytest.mark.parametrize("seed", range(3))
def test_the_source_match_measured_directly_is_the_networks(lab, seed):
    random = np.random.default_rng(seed)
    s = 0.3 * (random.normal(size=(3, 3)) + 1j * random.normal(size=(3, 3)))
    inputs = []
    for name, standard in zip(STANDARDS, DEFINED, strict=True):
        waves = np.linalg.solve(np.eye(3) - s @ np.diag([0, standard, 0]), s[:, 0])
        inputs += [f"S11_{name}: {waves[0]}", f"S21_{name}: {waves[2]}", f"def_{name}: {standard}"]
    result = lab.evaluate(f"model: splitter_direct\ninputs: {{{', '.join(inputs)}}}")
    assert values(result, "Gamma_G")[0] == near(s[1, 1] - s[1, 0] * s[2, 1] / s[2, 0], 1e-12)


def deviations(folder):
    summary = rfunc.evaluate(folder / "budget.yaml", methods="lpu1").columns()
    rows, true = summary["output"] == "K_D", np.loadtxt(folder / "true-values.csv", delimiter=",", skiprows=2)
    return summary["estimate"][rows] - true[:, 1], summary["u"][rows]


def test_the_example_gives_the_true_value(tmp_path):
    error, u = deviations(EXAMPLE)
    assert (abs(error) < 3.5 * u).all()
    simulate(shutil.copytree(EXAMPLE, tmp_path / "flawless"), noise=0)
    assert abs(deviations(tmp_path / "flawless")[0]).max() < 1e-5  # the files have six decimals
    assert rfunc.evaluate(EXAMPLE / "budget.yaml", trials=1e4).objections == []


def test_the_examples_files_are_those_that_its_script_writes(tmp_path):
    simulate(tmp_path)
    for path in tmp_path.rglob("*.*"):
        assert path.read_text() == (EXAMPLE / path.relative_to(tmp_path)).read_text()


@pytest.mark.skipif(not REAL.is_dir(), reason="needs the real instrument files")
def test_a_real_verification_standard_agrees_with_its_reference_values(lab):
    text = "model: vna_one_port\nfiles:\n"
    for name, file in zip(STANDARDS, ("short", "open", "match"), strict=True):
        text += f"  {name}: {REAL}/sol292_raw_{file}.s2p\n"
        text += f"  kit_{name}: {{path: {REAL}/sol292_def_{file}.s1p, interpolate: polar}}\n"
    text += "inputs:\n" + "".join(
        f"  {name}: {{value: 0j, u: {u}}}\n"
        for name, u in {"linearity": 3e-4, "noise": 5e-5, "connector": 2e-4, "drift": 5e-4}.items()
    )
    for name, u in zip(STANDARDS, (0.004, 0.004, 0.002), strict=True):  # assumed: the kit states none
        text += f"  raw_{name}: {name}.S11\n  def_{name}: {{value: kit_{name}.S11, u: {u}}}\n"
    lab.write("vna.yaml", text)
    files = f"files: {{vna: vna.yaml, dut: '{REAL}/sol292_raw_mismatch_sweep*.s2p'}}\n"
    budget = lab.load(files + "inputs: {G: {readings: dut.S11, through: vna.reflection}}\noutputs: [G]")
    result = rfunc.compare(budget, REAL / "sol292_ref_mismatch_cov.csv", pairs={"G": "S11"})
    assert [x["verdict"] for x in result.table()] == ["consistent"] * 81
    assert not result.warnings
