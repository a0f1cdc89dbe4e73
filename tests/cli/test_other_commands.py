"""`check`, `inspect`, `models`, `new`, `schema` and `completion`."""

import json
import re
from pathlib import Path

import pytest
from click.shell_completion import ShellComplete

import rfunc
from rfunc.cli import main
from rfunc.model import shipped

READINGS = """
    files: {runs: readings.csv}
    equations: {y: a/b}
    inputs: {a: {readings: runs.a}, b: {readings: runs.b}}
"""


def test_check_shows_the_resolved_inputs(run):
    done = run("check budget.yaml --strict")
    assert "1 GHz to 3 GHz, 3 points" in done.stdout
    assert re.search(r"Γ_a +0\.970* to 0\.990* +0\.0030 +normal +∞", done.stdout)
    assert "No problems found." in done.stdout
    assert re.search(r"Γ_a +0\.980* +0\.0030", run("check budget.yaml --frequency 2GHz").stdout)


def test_check_reports_every_problem(run, write):
    write("bad.yaml", "equations: {y: a + b}\ninputs:\n  a: {value: 1, u: -1}\n  b: {value: 1, uu: 1}\n")
    errors = re.findall(r"^error: bad\.yaml, line (\d)", run("check bad.yaml", exit=2).stderr, re.MULTILINE)
    assert errors == ["3", "4"]


def test_check_shows_the_shape_and_correlation_of_readings(run, write):
    # Symmetric, and b follows a exactly.
    lines = [f"{f},{10 + x},{20 + 2 * x}" for f in (1, 2) for x in (-2, -1, 0, 0, 1, 2)]
    write("readings.csv", "\n".join(["Frequency (GHz),a,b", *lines, ""]))
    done = run("check --strict", write("readings.yaml", READINGS), exit=1)
    assert re.search(r"^a +6 +12 +0\.00 +2\.04$", done.stdout, re.MULTILINE)  # (34/6)/(10/6)^2
    assert re.search(r"a, b +1\.000 +2 of 2 +no", done.stdout)
    assert "simultaneous" in done.stderr
    assert "Observed together: a and b" in run("check readings.yaml --set simultaneous=[[a,b]]").stdout


def test_inspect_describes_a_file(run, write):
    write("dut.s1p", "# MHz S RI R 75\n100 0.3 0.4\n200 0.6 -0.8\n300 0 0.1\n")
    text = run("inspect dut.s1p").stdout
    for part in ("Touchstone", "100 MHz to 300 MHz, 3 points in steps of 100 MHz", "75 ohm"):
        assert part in text
    assert re.search(r"S11 +complex +0\.3\+0\.4j +\|z\| 0\.1 to 1", text)
    assert run("inspect dut.s1p --format csv").stdout.splitlines()[:2] == [
        "frequency_hz,S11.re,S11.im",
        "100000000.0,0.3,0.4",
    ]


def test_inspect_takes_the_options_of_an_entry(run):
    table = "x,y\n7,7\n\nSecond table\nP,stim\n0.5,2\n0.6,2\n0.7,3\n"
    line = "inspect - --after Second --frequency-column 2 --unit MHz"
    assert "1 to 2 rows at each frequency" in run(line, input=table).stdout
    assert run(line + " --format csv", input=table).stdout.splitlines()[-1] == "3000000.0,0.7"


def test_inspect_refuses_mixed_units_among_the_chosen_rows(run, write):
    write("log.csv", "Frequency (GHz),Device,P\n1,A,0.9712 mW\n1,B,971.4 uW\n1,A,0.9713 mW\n")
    done = run("inspect log.csv --format csv", exit=2)
    assert "log.csv, line 3: the column 'P' mixes units" in done.stderr
    assert not done.stdout
    assert "A, B" in run("inspect log.csv", exit=2).stdout
    assert run("inspect log.csv --where Device=B --format csv").stdout.endswith(",B,971.4\n")


def test_inspect_keeps_a_files_text_harmless(run, write):
    write("odd.csv", "Frequency (GHz),=P\u202e,note\n1,2,=A1\n2,3,\x1b[2Jx\n")
    for format in ("table", "csv"):
        assert not set(run(f"inspect odd.csv --format {format}", color=True).output) & set("\x1b\u202e")
    assert ",=" not in run("inspect odd.csv --format csv").stdout


def test_models_lists_and_shows(run):
    listing = run("models").stdout
    assert all(name in listing for name in ("comparison_loss", "direct_comparison", "splitter", "vna_power"))
    assert re.search(r"Gamma_G += +S22 - S21\*S32/S31", run("models splitter").stdout)
    assert "Did you mean 'splitter'" in run("models spliter", exit=2).stderr


@pytest.mark.parametrize("model", shipped.names("templates"))
def test_a_new_budget_runs_as_it_is(run, model):
    done = run("evaluate - --method lpu1", input=run(f"new {model}").stdout_bytes)
    assert "Result" in done.stdout
    assert "no result" not in done.stdout


def test_new_never_overwrites(run):
    run("new splitter -o mine.yaml")
    assert "splitter" in rfunc.load("mine.yaml").models
    assert "exists" in run("new splitter -o budget.yaml", exit=2).stderr
    assert "Sensor 1234" in Path("budget.yaml").read_text(encoding="utf-8")


def test_schema_is_json(run):
    assert {"inputs", "equations", "files"} <= set(json.loads(run("schema").stdout)["properties"])


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_completion_prints_a_script(run, shell):
    assert f"_RFUNC_COMPLETE={shell}_complete" in run(f"completion {shell}").stdout


@pytest.mark.parametrize(
    ("words", "typed", "offered"),
    [
        ("", "ev", ["evaluate"]),
        ("evaluate --method", "m", ["mcm"]),
        ("evaluate --method", "lpu1,l", ["lpu1,lpu2", "lpu1,lpu3"]),
        ("evaluate --table", "con", ["contributions", "conformity"]),
        ("coverage --type-a", "j", ["jcgm102"]),
        ("coverage --dof", "i", ["inf"]),
        ("new", "sp", ["splitter", "splitter_direct"]),
    ],
)
def test_names_are_completed(words, typed, offered):
    items = ShellComplete(main, {}, "rfunc", "_RFUNC_COMPLETE").get_completions(words.split(), typed)
    assert [item.value for item in items] == offered
