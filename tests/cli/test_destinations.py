"""`-o`: all or nothing, and never over an input."""

import errno
import json
import os
from pathlib import Path

import pytest

from rfunc.api import evaluating
from rfunc.report.formats import export

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes or named pipes")


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def test_each_file_gets_the_format_of_its_extension(run):
    done = run("evaluate budget.yaml -o a.CSV -o b.json -o c.txt --set inputs.spare=1")
    assert done.stdout == ""
    assert Path("a.CSV").read_bytes().startswith(b"frequency_hz,output,")
    assert "spare" in json.loads(Path("b.json").read_bytes())["warnings"][0]
    assert "1 warning" in Path("c.txt").read_text(encoding="utf-8")
    assert set(folder()) == {"budget.yaml", "runs.csv", "a.CSV", "b.json", "c.txt"}


def test_format_wins_and_a_dash_is_standard_output(run):
    done = run("evaluate budget.yaml --format csv -o a.dat -o -")
    assert done.stdout_bytes == Path("a.dat").read_bytes()


@pytest.mark.parametrize(
    ("destination", "message"),
    [
        ("budget.yaml", "overwrite"),
        ("./runs.csv", "overwrite"),
        ("absent/out.csv", "folder does not exist"),
        (".", "is a folder"),
        ("other.yaml", "name of a budget or a data file"),
        ("dut.S1P --format csv", "name of a budget or a data file"),
        ("out.pdf", "does not write .pdf"),
        ("out.csv -o ./out.csv", "twice"),
    ],
)
def test_a_bad_destination_is_refused_before_the_run(run, monkeypatch, destination, message):
    monkeypatch.setattr(evaluating, "evaluate", lambda *a, **k: pytest.fail("the run began"))
    before = folder()
    assert message in run(f"evaluate budget.yaml -o good.csv -o {destination}", exit=2).stderr
    assert folder() == before


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_safe_behind_a_link(run, link):
    link("runs.csv", "out.csv")
    before = folder()
    assert "overwrite" in run("evaluate budget.yaml -o out.csv", exit=2).stderr
    assert folder() == before


@pytest.mark.parametrize(
    ("failure", "exit"), [(OSError(errno.ENOSPC, "No space left on device"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failure_in_the_second_file_leaves_both_as_they_were(run, write, monkeypatch, failure, exit):
    write("a.csv", "old a")
    write("b.json", "old b")
    outcomes = [failure, None]

    def fsync(descriptor):
        if outcome := outcomes.pop():
            raise outcome

    monkeypatch.setattr(os, "fsync", fsync)
    before = folder()
    run("evaluate budget.yaml -o a.csv -o b.json", exit=exit)
    assert folder() == before


def test_a_report_that_cannot_be_rendered_leaves_the_others(run, write, monkeypatch):
    def fail(*arguments):
        raise MemoryError

    write("a.csv", "old a")
    monkeypatch.setattr(export, "write_json", fail)
    run("evaluate budget.yaml -o a.csv -o b.json", exit=2)
    assert Path("a.csv").read_text() == "old a"


@posix
def test_a_replaced_report_keeps_its_link_and_its_permissions(run, write):
    Path(write("real.csv", "old")).chmod(0o640)
    os.symlink("real.csv", "latest.csv")
    run("evaluate budget.yaml -o latest.csv")
    assert Path("latest.csv").is_symlink()
    assert Path("real.csv").read_text().startswith("frequency_hz")
    assert Path("real.csv").stat().st_mode & 0o777 == 0o640


@posix
def test_a_named_pipe_is_written_to_and_not_replaced(run):
    os.mkfifo("pipe.csv")
    with open(os.open("pipe.csv", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        run("evaluate budget.yaml -o pipe.csv")
        assert reader.read().startswith(b"frequency_hz")
    assert Path("pipe.csv").is_fifo()
