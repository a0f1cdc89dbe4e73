"""`rfunc selftest` passes as installed, and fails when the computation behind it is broken."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from rfunc.cli import main
from rfunc.propagation import factors
from rfunc.propagation.coverage import experiments
from rfunc.propagation.lpu import higher_order
from rfunc.propagation.monte_carlo.sampling.draws import Sampler
from rfunc.selftest import catalogue
from rfunc.selftest.running import Finding

CASES = {case.name: case for case in catalogue.load()}
PAGE = Path(__file__).parents[2] / "docs" / "validation.md"


def selftest(*options, exit):
    done = CliRunner().invoke(main, ["selftest", *options], catch_exceptions=False)
    assert done.exit_code == exit, done.output
    return done


def checks(case):
    return [check for run in case.runs for check in run.checks]


@pytest.fixture
def only(monkeypatch):
    return lambda *cases: monkeypatch.setattr(catalogue, "load", lambda: list(cases))


def test_every_case_passes_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = selftest(exit=0)
    count = sum(len(checks(case)) for case in CASES.values())
    assert done.stdout.endswith(f"All {count} checks of {len(CASES)} cases pass.\n")
    assert len(re.findall(r" pass$", done.stdout, re.MULTILINE)) == count
    assert re.search(r"l lpu1 u +recomputed +31\.66 +31\.664 +0\.01 +pass", done.stdout)
    assert re.search(f"numpy +{re.escape(np.__version__)}", done.stdout)
    assert "Source: JCGM 100:2008, H.1" in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 100
    assert (done.stderr, list(tmp_path.iterdir())) == ("", [])


def ignore_kurtosis(patch):
    patch.setattr(higher_order, "_excess_kurtosis", lambda block: iter(()))


def take_t_for_normal(patch):
    patch.setattr(factors, "_NORMAL_BEYOND", 0)


def draw_one_percent_wide(patch):
    draw = Sampler.draw

    def wide(self, rng, out, *passes):
        draw(self, rng, out, *passes)
        out *= 1.01

    patch.setattr(Sampler, "draw", wide)


def report_the_true_u(patch):
    patch.setattr(experiments, "wishart_root", lambda rng, size, dof, count: np.ones((size, size, count)))


@pytest.mark.parametrize(
    ("damage", "case", "quantity"),
    [
        (ignore_kurtosis, "higher-orders", "power lpu2 u"),
        (take_t_for_normal, "small-samples", "dof 3 and 5: Y lpu1 coverage"),
        (draw_one_percent_wide, "certificate", "ratio mcm u"),
        (report_the_true_u, "small-samples", "dof 3 and inf: Y lpu1 coverage"),
    ],
)
def test_a_wrong_computation_fails(damage, case, quantity, only, monkeypatch):
    only(CASES[case], CASES["direct-comparison"])
    damage(monkeypatch)
    done = selftest("--format", "csv", exit=1)
    rows = {row["quantity"]: row for row in csv.DictReader(done.stdout.splitlines())}
    assert rows[quantity]["verdict"] == "fail"
    assert rows[quantity]["obtained"], "it must fail on a wrong number, not on an exception"
    assert rows["K_D lpu1 u"]["verdict"] == "pass"
    assert f"checks, in {case}. Do not use" in done.stderr


def test_a_case_that_cannot_run_fails_and_the_rest_go_on(only):
    only(replace(CASES["power-sensor"], files={}), CASES["direct-comparison"])
    done = selftest(exit=1)
    assert re.search(r"K_X lpu1 u +recomputed +0\.016176 +no result +0\.000001 +fail", done.stdout)
    assert re.search(r"K_D lpu1 u .* pass", done.stdout)
    assert "FAILED: 4 of 10 checks" in done.stdout
    assert done.stderr.count("power-sensor did not run") == 1


@pytest.mark.parametrize("obtained", [None, np.nan, np.inf, "text", 1.11, 0.89])
def test_only_a_number_within_the_tolerance_passes(obtained):
    check = catalogue.Check("printed", "summary", "y", "u", "1", "0.1")
    assert Finding(None, None, check, 1.09).passed
    assert not Finding(None, None, check, obtained).passed


def test_json_holds_the_checks_and_the_versions(only):
    only(CASES["power-sensor"])
    record = json.loads(selftest("--format", "json", exit=0).stdout)
    assert record["provenance"]["numpy"] == np.__version__
    assert record["tables"]["selftest"][1] == {
        "case": "power-sensor",
        "source": "EA-4/02, S6",
        "quantity": "K_X lpu1 u",
        "basis": "recomputed",
        "expected": 0.016176,
        "obtained": pytest.approx(0.016176, abs=1e-6),
        "tolerance": 1e-6,
        "verdict": "pass",
    }


def test_the_manual_lists_every_case():
    rows = []
    for case in CASES.values():
        bases = [check.basis for check in checks(case)]
        assert set(bases) <= set(catalogue.BASES)
        counts = ", ".join(f"{bases.count(basis)} {basis}" for basis in catalogue.BASES if basis in bases)
        rows.append(f"| `{case.name}` | {case.title} | {case.source} | {counts} |")
    listed = PAGE.read_text(encoding="utf-8").partition("## The cases")[2].partition("\n## ")[0]
    assert re.findall(r"^\| `.*", listed, re.MULTILINE) == rows
