"""`-o`: all or nothing, and never over an input."""

import errno
import json
import os
from pathlib import Path

import openpyxl
import pytest

import rfunc
from rfunc.api import evaluating
from rfunc.report import destinations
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
        ("out.sdatcv --format csv", "name of a budget or a data file"),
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


@posix
@pytest.mark.parametrize("linked", [False, True])
def test_an_open_log_is_added_to(run, write, linked):
    with open(write("log", "before\n"), "ab", buffering=0) as log:
        name = f"/dev/fd/{log.fileno()}"
        if linked:  # as /dev/stdout is
            os.symlink(name, name := "stdout")
        run(f"evaluate budget.yaml --format csv -o {name}")
        log.write(b"after\n")
    lines = Path("log").read_text().splitlines()
    assert (lines[0], lines[1][:12], lines[-1], len(lines)) == ("before", "frequency_hz", "after", 6)


@posix
def test_a_stream_gets_nothing_when_a_file_fails(write):
    def failing():
        yield b"half"
        raise OSError(errno.ENOSPC, "No space left on device")

    with open("log", "ab") as log, pytest.raises(rfunc.RfuncError, match="No space"):
        destinations.save({f"/dev/fd/{log.fileno()}": [b"report"], "a.csv": failing()})
    assert Path("log").read_bytes() == b""


@posix
def test_a_replaced_report_keeps_its_group(run, write):
    others = {1} if os.geteuid() == 0 else set(os.getgroups()) - {os.getegid()}
    if not others:
        pytest.skip("needs a second group")
    os.chown(write("a.csv", "old"), -1, min(others))
    run("evaluate budget.yaml -o a.csv")
    assert os.stat("a.csv").st_gid == min(others)


def test_files_are_told_apart_on_a_drive_that_numbers_none(run, write, monkeypatch):
    def stat(*arguments, real=os.stat, **options):
        found = real(*arguments, **options)
        return os.stat_result((found[0], 0, *found[2:]), {"st_mtime_ns": 0})

    write("old.csv", Path("runs.csv").read_text())
    monkeypatch.setattr(os, "stat", stat)
    assert "overwrite" in run("evaluate budget.yaml -o ./runs.csv", exit=2).stderr
    run("evaluate budget.yaml -o old.csv")
    assert Path("old.csv").read_text().startswith("frequency_hz")


def test_only_a_covariance_file_of_our_own_is_replaced(write):
    write("ours.sdatcv", f"SDATCV\n{destinations.OWN_MARK.decode()}\n")
    destinations.check_reports({"ours.sdatcv": "sdatcv", "new.sdatcv": "sdatcv"}, [])
    for name, format in [("vna.sdatcv", "sdatcv"), ("vna.sdatcv", "csv"), ("vna.txt", "sdatcv")]:
        with pytest.raises(rfunc.RfuncError, match=r"a measurement|a data file"):
            destinations.check_reports({write(name, "SDATCV\n"): format}, [])


def test_a_workbook_that_the_budget_reads_is_never_replaced(run):
    book = openpyxl.Workbook()
    for cells in (["Frequency (GHz)", "P"], [1, 0.99], [2, 0.98]):
        book.active.append(cells)
    book.save("runs.xlsx")
    before = folder()
    assert "overwrite" in run("evaluate budget.yaml --file runs=runs.xlsx -o runs.xlsx", exit=2).stderr
    result = rfunc.evaluate(rfunc.load("budget.yaml", files={"runs": "runs.xlsx"}))
    with pytest.raises(rfunc.RfuncError, match="overwrite"):
        result.save("a.csv", Path("runs.xlsx"))
    assert folder() == before
    result.save("a.csv", Path("a.xlsx"))
    assert (Path("a.csv").read_text(), Path("a.xlsx").read_bytes()) == (result.to_csv(), result.to_xlsx())


def test_xml_from_evaluate_stays_plain_text_and_says_so(run):
    assert "rfunc certificate" in run("evaluate budget.yaml -o out.xml").stderr
    assert Path("out.xml").read_text(encoding="utf-8").startswith("Sensor 1234")
