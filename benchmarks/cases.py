"""The simulated work that rfunc and its peers are given."""

import importlib.util
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np

BUDGETS = Path(__file__).parents[1] / "budgets"
LOSS = """model: comparison_loss
files: {g: loss.csv}
inputs:
  Gamma_D: {value: "complex(g.D_re, g.D_im)", u: g.D_u}
  Gamma_S: {value: "complex(g.S_re, g.S_im)", u: g.S_u}
  Gamma_G: {value: "complex(g.G_re, g.G_im)", u: g.G_u}
"""
CASE_1A = "model: comparison_loss\ninputs: {Gamma_D: {value: 0j, u: 0.005}, Gamma_S: 0j, Gamma_G: 0j}\n"

POWERS = ("P_S", "P_MS", "P_D", "P_MD")
REFLECTIONS = {"Gamma_S": 0.02, "Gamma_D": 0.05, "S22": 0.27, "S32": 0.25, "S21": 0.5, "S31": 0.5}
U_REFLECTION, U_EFFICIENCY = 0.003, 0.002


def _table(path: Path, columns: dict[str, np.ndarray]) -> None:
    header = "Simulated data\n" + ",".join(columns)
    np.savetxt(path, np.column_stack(list(columns.values())), "%.17g", ",", header=header, comments="")


def _budget(folder: Path, text: str) -> Path:
    folder.mkdir(exist_ok=True)
    (folder / "budget.yaml").write_text(text)
    return folder / "budget.yaml"


def case_1a(folder: Path) -> Path:
    return _budget(folder, CASE_1A)


def comparison_loss(folder: Path, points: int) -> tuple[Path, np.ndarray]:
    """The budget, and (points, [device, standard, source], [re, im, u]): all differ at every point."""
    rng = np.random.default_rng(0)
    values = np.dstack([rng.uniform(-0.05, 0.05, (points, 3, 2)), rng.uniform(0.002, 0.006, (points, 3))])
    names = [f"{name}_{part}" for name in "DSG" for part in ("re", "im", "u")]
    budget = _budget(folder, LOSS)
    columns = dict(zip(names, values.reshape(points, 9).T, strict=True))
    _table(folder / "loss.csv", {"Frequency (MHz)": 10.0 * np.arange(1, points + 1), **columns})
    return budget, values


def calibration(folder: Path, points: int) -> Path:
    """budgets/direct-comparison, simulated at so many points. The certificate also gets a column `dof`."""
    spec = importlib.util.spec_from_file_location("simulate", BUDGETS / "simulate.py")
    simulate = sys.modules["simulate"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(simulate)
    simulate.COARSE = tuple(np.linspace(0.05, 18, points).round(4).tolist())
    lab = simulate.Laboratory(folder / f"calibration-{points}", 1.0)
    lab.certificate("standard-certificate.csv", "eta", simulate.COARSE)
    lab.measure_splitter()
    lab.measure_reflection([f"vna/dut_{n}.s1p" for n in range(1, 7)], simulate.DEVICE)
    lab.compare("power-readings.csv", simulate.STANDARD, simulate.DEVICE)
    certificate = lab.folder / "standard-certificate.csv"
    comment, header, *rows = certificate.read_text().splitlines()
    rows = [f"{row},{dof:.2f}" for row, dof in zip(rows, np.linspace(12, 90, points), strict=True)]
    certificate.write_text("\n".join([comment, f"{header},dof", *rows, ""]))
    return Path(shutil.copy(BUDGETS / "direct-comparison" / "budget.yaml", lab.folder))


def varied(budget: Path, name: str, old: str, new: str) -> Path:
    """A copy of the budget beside it, with one change."""
    text = budget.read_text(encoding="utf-8")
    assert old in text
    budget.with_stem(name).write_text(text.replace(old, new, 1), encoding="utf-8")
    return budget.with_stem(name)


def with_dof(budget: Path) -> Path:
    return varied(budget, "dof", "U: cert.U_eta, k: 2", "U: cert.U_eta, k: 2, dof: cert.dof")


def with_correlation(budget: Path) -> Path:
    return varied(budget, "correlated", "outputs:", "correlations: [[Gamma_D.re, Gamma_S.re, 0.3]]\noutputs:")


def with_complex_output(budget: Path) -> Path:
    return varied(budget, "complex", "eta_D: {description: effective efficiency}", "Gamma_G:")


def with_outputs(budget: Path, name: str, formulas: list[str]) -> Path:
    """These beside its own two."""
    equations = "".join(f"  y{index}: {formula}\n" for index, formula in enumerate(formulas))
    outputs = "".join(f"  y{index}:\n" for index in range(len(formulas)))
    return varied(budget, name, "outputs:\n", f"equations:\n{equations}outputs:\n{outputs}")


def raw_vna(folder: Path, points: int) -> Path:
    folder = folder / f"raw-vna-{points}"
    runpy.run_path(str(BUDGETS / "raw-vna" / "simulate.py"))["write"](folder, points=points)
    shutil.copy(BUDGETS / "raw-vna" / "vna.yaml", folder)
    return Path(shutil.copy(BUDGETS / "raw-vna" / "budget.yaml", folder))


def direct_comparison(folder: Path, points: int) -> tuple[Path, dict[str, np.ndarray]]:
    """The budget, and its numbers by input; each power has six readings at a point."""
    rng = np.random.default_rng(0)
    values = {"eta_S": rng.uniform(0.95, 0.99, points)}
    turn = np.exp(2j * np.pi * rng.random((3, points)))
    for (name, size), phase in zip(REFLECTIONS.items(), turn[[0, 1, 2, 2, 0, 0]], strict=True):
        values[name] = size * phase * rng.uniform(0.97, 1.03, points)
    level = 1 + 0.005 * rng.normal(size=(2, points, 6))
    for name, source in zip(POWERS, level[[0, 0, 1, 1]], strict=True):
        values[name] = 1e-3 * source * (1 + 5e-4 * rng.normal(size=(points, 6)))

    inputs = [f"eta_S: {{value: s.eta_S, u: {U_EFFICIENCY}}}"]
    inputs += [f'{x}: {{value: "complex(s.{x}_re, s.{x}_im)", u: {U_REFLECTION}}}' for x in REFLECTIONS]
    inputs += [f"{x}: {{readings: runs.{x}}}" for x in POWERS]
    budget = _budget(
        folder,
        "model: [direct_comparison, splitter]\nfiles: {s: sweep.csv, runs: runs.csv}\noutputs: [K_D, eta_D]\n"
        "simultaneous: [[P_S, P_MS], [P_D, P_MD]]\ninputs:\n" + "".join(f"  {line}\n" for line in inputs),
    )
    frequency = np.arange(1.0, points + 1)
    parts = {f"{x}_re": values[x].real for x in REFLECTIONS} | {
        f"{x}_im": values[x].imag for x in REFLECTIONS
    }
    _table(folder / "sweep.csv", {"Frequency (MHz)": frequency, "eta_S": values["eta_S"], **parts})
    readings = {name: values[name].ravel() for name in POWERS}
    _table(folder / "runs.csv", {"Frequency (MHz)": np.repeat(frequency, 6), **readings})
    return budget, values


VNA = {"p_S": 0.97, "p_D": 0.95, "Gamma_S_raw": 0.04 + 0.01j, "Gamma_D_raw": 0.06j}
VNA |= {"E_D": 0.02 + 0.02j, "E_S": 0.05 - 0.03j, "E_R": 0.9 + 0.2j}


def vna_power(folder: Path) -> tuple[Path, np.ndarray]:
    """33 points with 17 simultaneous readings of 12 real quantities: (points, readings, quantities)."""
    rng = np.random.default_rng(0)
    names, centre, inputs = [], [], ""
    for name, value in VNA.items():
        is_complex = isinstance(value, complex)
        names += [f"{name}_re", f"{name}_im"] if is_complex else [name]
        centre += [value.real, value.imag] if is_complex else [value]
        formula = f"complex(runs.{name}_re, runs.{name}_im)" if is_complex else f"runs.{name}"
        inputs += f'  {name}: {{readings: "{formula}"}}\n'
    readings = np.array(centre) + 0.01 * rng.normal(size=(33, 1, 12)) + 3e-4 * rng.normal(size=(33, 17, 12))
    budget = _budget(
        folder,
        f"model: vna_power\nfiles: {{runs: runs.csv}}\nsimultaneous: [[{', '.join(VNA)}]]\n"
        f"inputs:\n  K_S: 1\n{inputs}",
    )
    columns = dict(zip(names, readings.reshape(-1, 12).T, strict=True))
    _table(folder / "runs.csv", {"Frequency (GHz)": np.repeat(np.arange(1.0, 34), 17), **columns})
    return budget, readings


def product(folder: Path, inputs: int, points: int, repeats: int) -> Path:
    """A product of type A inputs, in which every pair has a second-order term."""
    names = [f"x{index}" for index in range(inputs)]
    lines = "".join(f"  {name}: {{readings: runs.{name}}}\n" for name in names)
    budget = _budget(
        folder, f"files: {{runs: runs.csv}}\nequations: {{y: {'*'.join(names)}}}\ninputs:\n{lines}"
    )
    readings = 1 + 1e-3 * np.random.default_rng(0).normal(size=(inputs, points * repeats))
    frequency = np.repeat(np.arange(1.0, points + 1), repeats)
    _table(folder / "runs.csv", {"Frequency (MHz)": frequency, **dict(zip(names, readings, strict=True))})
    return budget
