"""`rfunc evaluate` and `rfunc coverage`: options, streams and exit codes."""

import csv
import io
import json
from pathlib import Path

import pytest
from pytest import approx

from rfunc.cli import console, progress
from rfunc.report import of_budget


def rows(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))


def numbers(done, column):
    return [float(row[column]) for row in rows(done)]


def test_the_default_is_a_plain_table(run):
    done = run("evaluate budget.yaml", color=True)
    assert "0.9900 ± 0.0098" in done.stdout
    assert "\x1b" not in done.stdout
    assert done.stderr == ""


def test_settings_are_overridden(run):
    options = "--trials 1e3 --max-trials 1e6 --seed 7 --interval shortest --digits 3 --p 0.99 --type-a normal"
    done = run(f"evaluate budget.yaml --format json --method lpu2 --method lpu1,mcm {options}")
    assert json.loads(done.stdout)["provenance"]["settings"] == {
        "methods": ["lpu2", "lpu1", "mcm"],
        "p": 0.99,
        "k": None,
        "trials": 1000,
        "max_trials": 1_000_000,
        "digits": 3,
        "seed": 7,
        "interval": "shortest",
        "type_a": "normal",
    }


def test_set_and_frequency_change_the_result_and_the_report_says_so(run):
    line = "evaluate budget.yaml --set inputs.b.u=0 --frequency 1GHz --frequency 2.5GHz:4GHz --k 2"
    done = run(line + " --format csv")
    assert numbers(done, "frequency_hz") == [1e9, 3e9]
    assert numbers(done, "U") == approx([0.006, 0.006])
    assert "--set inputs.b.u=0" in run(line).stdout


def test_the_budget_or_one_file_comes_from_standard_input(run):
    done = run("evaluate - --format csv", input=Path("budget.yaml").read_bytes())
    assert numbers(done, "estimate") == [0.99, 0.98, 0.97]
    done = run("evaluate budget.yaml --file runs=- --format csv", input="Frequency (GHz),P\n5,0.5\n")
    assert numbers(done, "estimate") == [0.5]


def test_csv_is_the_same_whatever_the_jobs(run):
    one, two = (run(f"evaluate budget.yaml --method mcm --format csv --jobs {jobs}") for jobs in (1, 2))
    assert one.stdout_bytes == two.stdout_bytes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--set inputs.b.u", "KEY=VALUE"),
        ("--file runs=a --file runs=b", "twice"),
        ("--method lpu9", "lpu9"),
        ("--table sumary", "summary"),
        ("--frequency 7GHz", "7"),
        ("--jobs 0", "--jobs"),
        ("--file runs=absent.csv", "absent.csv"),
    ],
)
def test_bad_usage_exits_with_2(run, options, message):
    done = run(f"evaluate budget.yaml {options}", exit=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_strict_objects_to_a_warning_and_still_writes(run):
    line = "evaluate budget.yaml --set inputs.spare=1 -o out.csv"
    assert "warning: " in run(line).stderr
    Path("out.csv").unlink()
    assert "strict: 1 warning" in run(line + " --strict", exit=1).stderr
    assert len(Path("out.csv").read_text().splitlines()) == 4


def test_strict_objects_to_a_failed_limit(run):
    run("evaluate budget.yaml --strict --set", "outputs={y: {limits: [0.9, 1]}}")
    run("evaluate budget.yaml --set", "outputs={y: {limits: [0.975, 1]}}")
    done = run("evaluate budget.yaml --strict --set", "outputs={y: {limits: [0.975, 1]}}", exit=1)
    assert "y does not pass its limits by lpu1 at 3 GHz" in done.stderr


def test_an_empty_table_is_explained_and_is_no_warning(run):
    done = run("evaluate budget.yaml --format csv --table validation --strict")
    assert rows(done) == []
    assert "--method lpu1,mcm" in done.stderr
    assert "--format csv" in run("evaluate budget.yaml --table contributions").stderr


@pytest.mark.parametrize("charset", ["ascii", "cp1252", "cp437", "cp932"])
def test_any_code_page_gets_a_readable_table_and_utf8_csv(run, charset):
    done = run("evaluate budget.yaml --frequency 1GHz", charset=charset)
    assert ("Γ_a" if charset in ("cp437", "cp932") else "Gamma_a") in done.stdout
    assert not set(done.stdout) & set("?\\")
    data = run("evaluate budget.yaml --format csv --table contributions", charset=charset).stdout_bytes
    assert "Γ_a".encode() in data
    assert b"\r" not in data


def test_users_text_cannot_drive_the_terminal(run, write):
    text = r'"[bold red]x[/] \e]0;title\a \e[2J \u202e"'
    write(
        "odd.yaml", f"{{title: {text}, equations: {{y: x}}, inputs: {{x: {{value: 1, u: 1, unit: {text}}}}}}}"
    )
    write("bad.yaml", f"{{{text}: 1}}")
    done = [
        run("evaluate odd.yaml --method lpu1", color=True),
        run("check odd.yaml", color=True),
        run("evaluate bad.yaml", exit=2, color=True),
        run("evaluate odd.yaml", "[bold red]x[/]\x1b[2J", exit=2, color=True),
    ]
    for each in done:
        assert "[bold red]x[/]" in each.output
        assert not set(each.output) & set("\x1b\a\u202e")


@pytest.mark.parametrize(
    ("failure", "exit", "message"),
    [
        (KeyboardInterrupt, 130, "Interrupted"),
        (MemoryError, 2, "memory"),
        (OSError(5, "I/O error"), 2, "I/O error"),
    ],
)
def test_a_failure_ends_cleanly(run, monkeypatch, failure, exit, message):
    def fail(*arguments):
        raise failure

    monkeypatch.setattr(of_budget, "provenance", fail)
    assert message in run("evaluate budget.yaml", exit=exit).stderr


def test_colour_and_progress_are_for_a_terminal_alone(run, monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    line = "evaluate budget.yaml --method mcm"
    terminal = {"env": {"FORCE_COLOR": "1", "TERM": "xterm", "NO_COLOR": None}, "color": True}
    assert run(line, **terminal).stderr == ""
    monkeypatch.setattr(console, "is_terminal", lambda stream: True)
    done = run(line, **terminal)
    assert "\x1b[1m" in done.stdout
    assert "%" in done.stderr
    assert run(line + " --quiet", **terminal).stderr == ""
    assert "\x1b" not in run(line, env={"NO_COLOR": "1"}, color=True).stdout


def test_coverage_is_by_lpu1_whatever_the_budget_says(run):
    done = run("coverage budget.yaml --set settings.methods=[mcm] --experiments 4e3 --format csv")
    assert [(row["method"], row["experiments"]) for row in rows(done)] == [("lpu1", "4000")] * 3
    assert numbers(done, "coverage") == approx([0.95] * 3, abs=0.015)


def test_coverage_trials_are_those_of_each_experiment(run):
    done = run("coverage budget.yaml --method mcm --experiments 100 --trials 500 --frequency 1GHz")
    assert "500 trials in each experiment" in done.stdout


def test_strict_objects_to_intervals_that_are_too_narrow(run):
    line = "coverage budget.yaml --set inputs.b.dof=1 --dof inf --experiments 4000"
    assert "too narrow at all 3 frequencies" in " ".join(run(line).stdout.split())
    assert "too narrow" in run(line + " --strict", exit=1).stderr
