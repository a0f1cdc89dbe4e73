"""Whose fault it is: the command's (2), the procedure's (2) or an item's (1)."""

import os
from pathlib import Path

import pytest

import rfunc
from rfunc.inbox import item_reports

OUT = ("-o", "out/{}.csv")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-o report.csv", "every item would be written to 'report.csv'"),
        ("--certificate -", "every item would be written"),
        ("-o out/{}.pdf", "does not write .pdf"),
        ("-o out/{}.yaml", "name of a budget"),
        ("-o inbox/{}.csv", "would read this as 'inbox/{}.csv'"),
        ("-o out/../inbox/{}-result.csv", "would read this as"),
        ("--certificate out/./{}.csv", "given twice"),
        ("--results inbox/all.csv", "would read this as"),
        ("--results cert.csv", "this input file"),
        ("--results {}.csv", "--results cannot be"),
        ("--file cert=c*.csv --results collected.csv", "would read this as 'c*.csv'"),
        ("-o cert.csv/{}.csv", "folder cannot be made"),
        ("--file sert=inbox/{}.txt", "no file 'sert'"),
        ("--file cert=absent/{}.csv", "'absent/' cannot be read"),
        ("--file cert=absent.csv", "no file 'absent.csv'"),
        ("--file cert=-", "standard input"),
        ("--set titel={}", "Did you mean 'title'"),
        ("--set inputs.K_s.u={}", "Did you mean 'K_S'"),
        ("--set inputs.{}.u=1", "only be in a value"),
        ("--set K_S.u=-1", "K_S"),
        ("--items absent.csv", "absent.csv"),
        ("--method lpu9", "lpu9"),
        ("--frequency 1", "unit"),
        ("--frequency 3GHz", "no frequency at 3GHz"),
        ("--settle soon", "settle cannot be"),
        ("--certificate out/{}.xml --set certificate.number={}", "certificate.laboratory.name"),
    ],
)
def test_a_wrong_command_changes_nothing(inbox, words, message):
    inbox.run(*OUT)
    before = inbox.contents()
    done = inbox.command(*OUT, *words.split(), exit=2)
    assert message in done.stderr
    assert (done.stdout, inbox.contents()) == ("", before)


def test_a_batch_needs_a_pattern_and_a_procedure(inbox):
    assert "Did you mean" in inbox.command(procedure="procedur.yaml", exit=2).stderr
    assert not Path(".rfunc-batch").exists()
    with pytest.raises(rfunc.RfuncError, match="no --file has"):
        rfunc.batch("procedure.yaml", files={"runs": "inbox/A.csv"})


@pytest.mark.parametrize("is_empty", [False, True])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("inputs:", "inputs"),
        ("outputs:", "output:"),
        ("K_S * P_D", "K_S * P_X"),
        ("K_S * P_D", "K_S * * P_D"),
        ("runs.P", "rums.P"),
        ("{K: {", "{L: {"),
        ("runs: first.csv", "runs: {path: first.csv, interpolat: linear}"),
        ("settings:", "certificate: {numbr: 1}\nsettings:"),
        ("settings:", "accept: {outliers: no matter}\nsettings:"),
    ],
)
def test_a_wrong_procedure_supersedes_nothing(inbox, old, new, is_empty):
    inbox.run(*OUT)
    for path in Path("inbox").iterdir() if is_empty else ():
        path.unlink()
    inbox.edit("procedure.yaml", old, new)
    assert "procedure.yaml, line" in inbox.command(*OUT, "--quiet", exit=2).stderr
    assert sorted(os.listdir("out")) == ["A.csv", "B.csv"]


@pytest.mark.parametrize("witness", ["another item", "its own files", "earlier results"])
@pytest.mark.parametrize(
    "new", ["P_D: dbm_to_watt(runs.P)", "P_D: cert.L", "P_D: {value: runs.P, components: {a: {uu: 1}}}"]
)
def test_a_wrong_procedure_that_shows_only_with_data(inbox, new, witness):
    if witness != "another item":
        os.remove("inbox/B.csv")
    if witness != "its own files":
        os.remove("first.csv")
    if witness == "earlier results":
        inbox.run(*OUT)
    inbox.edit("procedure.yaml", "P_D: runs.P", new)
    assert inbox.command(*OUT, exit=2).stderr.count("error: procedure.yaml, line 6") == 1
    assert inbox.superseded() == []


@pytest.mark.parametrize("is_named", [False, True])
@pytest.mark.parametrize("text", ["", "Frequency (GHz),Q\n1,1\n2,1\n", "Frequency (GHz),P\n1,1\n3,1\n"])
def test_wrong_items_are_never_blamed_on_the_procedure(inbox, text, is_named):
    if not is_named:
        os.remove("first.csv")
    inbox.write("inbox/A.csv", text)
    assert inbox.run(exit=1) == {"A": "error yes", "B": "ok yes"}
    inbox.write("inbox/B.csv", text)
    assert inbox.run("--force", exit=1) == {"A": "error yes", "B": "error yes"}


def test_a_fault_of_ours_stops_no_other_item_and_is_tried_again(inbox, monkeypatch):
    with monkeypatch.context() as patch:
        calls, packed = iter([0, 1]), item_reports.packed
        patch.setattr(item_reports, "packed", lambda table: 1 / next(calls) and packed(table))
        assert inbox.run(exit=1) == {"A": "error yes", "B": "ok yes"}
    assert inbox.run() == {"A": "ok yes", "B": "ok no"}


def test_no_report_takes_the_place_of_another_file(inbox):
    for name in ("cert", "all", "A-c", "m"):
        inbox.add(name)
    inbox.write("m.sdatcv", "a measurement")
    before = inbox.contents()
    found = inbox.run("-o", "{}.csv", "-o", "{}-c.csv", "--results", "all.csv", exit=1)
    assert [name for name in found if found[name] != "error no"] == ["B", "m"]
    assert "both 'A' and 'A-c'" in inbox.messages["A"]
    assert inbox.run("-o", "{}.sdatcv", "--set", "outputs=[K, Gamma_D]", exit=1)["m"] == "error no"
    assert before.items() <= inbox.contents().items()


def test_a_report_that_cannot_be_written_is_tried_again(inbox):
    Path("out/A.csv").mkdir(parents=True)
    assert inbox.run(*OUT, exit=1) == {"A": "error yes", "B": "ok yes"}
    Path("out/A.csv").rmdir()
    assert inbox.run(*OUT) == {"A": "ok yes", "B": "ok no"}


def test_results_that_cannot_be_written_lose_no_work(inbox):
    Path("all.csv").mkdir()
    assert inbox.run("--results", "all.csv", exit=2) == {"A": "ok yes", "B": "ok yes"}
    Path("all.csv").rmdir()
    assert inbox.run("--results", "all.csv") == {"A": "ok no", "B": "ok no"}
    assert inbox.estimates() == {"A": 0.6, "B": 0.45}
