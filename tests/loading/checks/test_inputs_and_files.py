"""The warnings about inputs and files, each beside the sound case that it must leave alone."""

import re
from pathlib import Path

import pytest
from harness import kinds, one_input

from rfunc.notices import WARNINGS

REAL = "{value: 0.1, u: 0.004}"


def test_the_manual_lists_every_warning():
    page = (Path(__file__).parents[3] / "docs" / "warnings.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^\| `(\w+)` \|.+\|.+\|$", page, re.MULTILINE)) == sorted(WARNINGS)


@pytest.mark.parametrize(
    ("formula", "other", "warns"),
    [
        ("abs2(1 - Γ_D*x)", "0.1j", True),
        ("1 + 2*Γ_D*x", "0.1", True),
        ("mismatch_db(Γ_D, x)", "0.1", True),
        ("x*(1 - Γ_D^2)", "1", False),
        ("x*(1 - Γ_D*Γ_D) + vswr(Γ_D) + abs2(2*Γ_D)", "1", False),
        ("abs2(1 - Γ_D*x)", "{dist: ring, radius: 0.1}", False),
        ("1 + 2*Γ_D*0.1*x", "{dist: arcsine, half_width: 1}", False),
        ("abs2(1 - Γ_D*exp(1j*x)) + re(polar(Γ_D, x))", "{value: 1, u: 0.1}", False),
        ("Γ_D + x", "1", False),
    ],
)
def test_a_real_reflection_warns_where_its_phase_would_matter(lab, formula, other, warns):
    text = one_input(other, f"'{formula}'", f"  Γ_D: {REAL}")
    assert kinds(lab.load(text)) == ["real_reflection"] * warns
    assert not lab.load(text.replace(REAL, "0.1")).warnings
    assert not lab.load(text.replace("Γ_D", "Γ_mag")).warnings


@pytest.mark.parametrize(
    ("form", "warns"),
    [
        ("{value: -1.002+0j, u: 0.001}", False),
        ("{value: 1.03j, u: 0.01}", False),
        ("{readings: [0.998j, 1.004j, 1.001j]}", False),
        ("{value: 1.05+0j, u: 0.005}", True),
        ("{dist: ring, radius: 1.005}", True),
    ],
)
def test_a_short_or_an_open_may_exceed_one_within_its_noise(lab, form, warns):
    text = f"model: splitter\ninputs: {{S22: {form}, S21: 0.5, S31: 0.5, S32: 0.25}}"
    assert kinds(lab.load(text)) == ["reflection_above_one"] * warns


@pytest.mark.parametrize(
    ("units", "converted", "warns"),
    [
        ("mW mW mW mW", "", False),
        ("mW µW mW uW", "", False),
        ("W W mW mW", "", False),
        ("W mW mW mW", "", True),
        ("mW mW mW µW", "", True),
        ("W mW mW mW", "P_S", False),
    ],
)
def test_powers_in_different_units(lab, units, converted, warns):
    names = ["P_S", "P_MS", "P_D", "P_MD"]
    header = ",".join(f"{name} ({unit})" for name, unit in zip(names, units.split(), strict=True))
    lab.write("r.csv", f"Frequency (GHz),{header}\n1,1,1,1,1\n")
    inputs = ", ".join(f"{name}: {'1*' * (name == converted)}r.{name}" for name in names)
    text = (
        f"model: direct_comparison\nequations: {{M: 1}}\nfiles: {{r: r.csv}}\ninputs: {{eta_S: 1, {inputs}}}"
    )
    assert kinds(lab.load(text + "\noutputs: [eta_D]")) == ["power_unit"] * warns


def test_percent_cells_are_ratios_whatever_the_header_says(lab):
    text = one_input("{value: c.K, U: c.U, k: 2}", more="files: {c: c.csv}")
    for cells, found in (("99.4%,0.8%", []), ("99.4,0.8", []), ("99.4%,0.8", ["percent"])):
        lab.write("c.csv", f"Frequency (GHz),K (%),U (%)\n1,{cells}\n")
        assert kinds(lab.load(text)) == found


def test_only_the_ports_in_use_must_share_an_impedance_along_a_chain(lab):
    keys = "[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
    keys += "[Reference] 50 75\n[Number of Frequencies] 1\n"
    lab.write("pad.ts", keys + "[Network Data]\n1 0.1 0 0.5 0 0.5 0 0.2 0\n[End]\n")
    lab.write("g.s1p", "# GHz S RI R 50\n1 0.1 0\n")
    text = "files: {g: g.s1p, a: a.yaml}\ninputs: {D: {from: a.y}}\nequations: {y: abs(1 - g.S11*D)}\n"
    for column, found in (("S11", []), ("S22", ["impedance"])):
        lab.write("a.yaml", one_input(f"pad.{column}", more="files: {pad: pad.ts}"))
        assert kinds(lab.load(text)) == found
    assert not lab.load(text + "accept: {impedance: a matching pad lies between}").warnings


def test_a_file_that_only_gives_the_sweep_is_used_and_an_ideal_load_is_no_placeholder(lab):
    lab.write("load.s1p", "# GHz S RI R 50\n1 0 0\n2 0 0\n")
    assert kinds(lab.load(one_input("1", more="files: {g: load.s1p}"))) == ["unused_file"]
    assert not lab.load(one_input("1", more="files: {g: load.s1p}\nfrequencies: {file: g}")).warnings
    assert not lab.load(one_input("g.S11", more="files: {g: load.s1p}")).warnings
