"""When an item is evaluated again, when it waits, and what is kept."""

import os
import shutil
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

import rfunc
from rfunc.cli import main
from rfunc.inbox.storage import state
from rfunc.loading.data import file_cache

OUT = ("-o", "out/{}.csv", "--results", "all.csv")
FILES = {"runs": "inbox/{}.csv", "dut": "inbox/{}_*.s1p"}
BOTH, NEITHER = {"A": "ok yes", "B": "ok yes"}, {"A": "ok no", "B": "ok no"}
ONLY_A = {"A": "ok yes", "B": "ok no"}


def test_the_numbers_are_those_of_evaluate(inbox):
    options = {"methods": "lpu2,mcm", "seed": 3, "k": 2.5, "frequency": "2GHz"}
    for name, power in {"C": 0.7, "D": 0.6}.items():  # enough for two at once
        inbox.add(name, power)
    result = rfunc.batch("procedure.yaml", files=FILES, outputs="out/{}.json", results="all.csv", **options)
    assert result.table() == [{"item": x, "status": "ok", "evaluated": "yes", "message": ""} for x in "ABCD"]
    assert result.objections == []
    lines = []
    for name in "ABCD":
        own = {entry: path.replace("{}", name) for entry, path in FILES.items()}
        alone = rfunc.evaluate(rfunc.load("procedure.yaml", files=own), **options)
        assert Path(f"out/{name}.json").read_text(encoding="utf-8") == alone.to_json()
        header, *rows = alone.to_csv().splitlines()
        lines += [f"{name},{row}" for row in rows]
    assert Path("all.csv").read_text(encoding="utf-8").splitlines() == [f"item,{header}", *lines]


@pytest.mark.parametrize("engine", ["numpy", "compiled"])
def test_items_that_run_at_once_with_other_models_and_draws_get_their_own_numbers(inbox, monkeypatch, engine):
    monkeypatch.setenv("RFUNC_ENGINE", engine)
    inbox.edit("procedure.yaml", "u: 0.01", "u: 0.01, dof: 5")
    keys = ["equations.K", "inputs.K_S.dof", "settings.seed"]
    model, other = "K_S * P_D * (1 - re(Gamma_D))", "K_S^2 * P_D * (2 - re(Gamma_D))"
    cells = [[model, "5", "1"]] * 3 + [[other, "5", "1"], [other, "6", "1"], [other, "6", "2"]]
    rows = dict(zip("ABCDEF", cells, strict=True))
    inbox.write("items.csv", "".join(f"{','.join([x, *row])}\n" for x, row in {"item": keys, **rows}.items()))
    for n, name in enumerate("CDEF"):
        inbox.add(name, 0.5 + 0.1 * n)
    options = ["--method", "lpu2,mcm", "--trials", "310000"]
    inbox.run("-o", "out/{}.csv", "--items", "items.csv", "--jobs", "2", *options)
    for name, row in rows.items():
        words = [x.replace("{}", name) for x in inbox.files]
        words += [f"--set={key}={value}" for key, value in zip(keys, row, strict=True)]
        CliRunner().invoke(main, ["evaluate", "procedure.yaml", *words, *options, "-o", "alone.csv"])
        assert inbox.rows(f"out/{name}.csv") == inbox.rows("alone.csv")


@pytest.mark.skipif(os.name == "nt", reason="it has no such permissions")
def test_a_report_has_the_permissions_of_the_one_that_it_supersedes(inbox):
    inbox.run(*OUT)
    os.chmod("out/A.csv", 0o640)
    inbox.add("A", 0.4)
    assert inbox.run(*OUT) == ONLY_A
    assert [path.stat().st_mode & 0o777 for path in (Path("out/A.csv"), *inbox.superseded())] == [0o640] * 2


def test_content_counts_and_the_date_does_not(inbox):
    assert inbox.run(*OUT) == BOTH
    before = inbox.contents()
    for name in ("inbox/B.csv", "cert.csv", "procedure.yaml"):
        os.utime(name, (1.1e9, 1.1e9))
    assert inbox.run(*OUT, "--jobs", "1", "--settle", "5") == NEITHER
    assert inbox.contents() == before
    inbox.add("A", 0.4)  # with the same size and date
    assert inbox.run(*OUT) == ONLY_A
    assert inbox.estimates() == {"A": 0.3, "B": 0.45}
    assert [path.read_bytes() for path in inbox.superseded()] == [before["out/A.csv"]]


def test_a_file_that_joins_or_leaves_a_glob(inbox):
    inbox.edit("procedure.yaml", "cert.csv", "cert*.csv")
    inbox.edit("procedure.yaml", "cert.K", "mean(cert.K)")
    inbox.run(*OUT)
    inbox.sweep("inbox/A_2.s1p", 0.75)
    assert (inbox.run(*OUT), inbox.estimates()) == (ONLY_A, {"A": 0.4, "B": 0.45})
    inbox.table("cert2.csv", "K", 3)
    assert (inbox.run(*OUT), inbox.estimates()) == (BOTH, {"A": 0.8, "B": 0.9})
    os.remove("inbox/A_1.s1p")
    assert (inbox.run(*OUT), inbox.estimates()) == (ONLY_A, {"A": 0.4, "B": 0.9})
    assert len(inbox.superseded()) == 4  # none has replaced another, though some share a second


def test_whatever_the_procedure_reads_counts(inbox):
    inbox.write("std/s.yaml", "files: {c: c.csv}\ninputs: {x: {value: c.K, u: 0.01}}\nequations: {K: x}")
    inbox.table("std/c.csv", "K", 1)
    inbox.write("logo.svg", "<svg>1</svg>")
    inbox.edit("procedure.yaml", "cert.csv", "std/s.yaml")
    inbox.edit("procedure.yaml", "{value: cert.K, u: 0.01}", "{from: cert.K}")
    inbox.edit("procedure.yaml", "settings:", "certificate: {logo: logo.svg}\nsettings:")
    assert "All items share: procedure.yaml, std/s.yaml, std/c.csv, logo.svg." in inbox.command().stdout
    for name in ("std/c.csv", "std/s.yaml", "logo.svg", "procedure.yaml"):
        inbox.edit(name, *{"csv": (",1", ",2"), "svg": ("1", "2")}.get(name[-3:], ("inputs", "\ninputs")))
        assert (inbox.run(), inbox.run()) == (BOTH, NEITHER)
    inbox.table("first.csv", "P", 7)  # which --file replaces
    assert inbox.run() == NEITHER


@pytest.mark.parametrize(
    "option",
    ["--k=2", "--method=lpu2", "--seed=1", "--frequency=1GHz", "--set=title=x", "--file=cert=other.csv"],
)
def test_an_option_that_affects_results_counts(inbox, option):
    inbox.table("other.csv", "K", 1)
    assert [inbox.run(*x) for x in ([], [option], [option], [])] == [BOTH, BOTH, NEITHER, BOTH]


def test_a_version_a_missing_report_and_force(inbox, monkeypatch):
    inbox.run(*OUT)
    os.remove("out/A.csv")
    assert inbox.run(*OUT) == ONLY_A
    assert inbox.run(*OUT, "--force") == BOTH
    assert inbox.run(*OUT, "-o", "out/{}.txt") == BOTH
    assert inbox.run(*OUT) == NEITHER
    monkeypatch.setattr(state, "VERSION", "99")
    assert inbox.run(*OUT) == BOTH
    assert inbox.superseded() == []  # the same bytes replace nothing


def test_a_signed_report_stays(inbox):
    inbox.run(*OUT)
    inbox.write("out/A.csv", "signed")
    assert inbox.run(*OUT) == NEITHER
    inbox.add("A", 0.7)
    inbox.run(*OUT)
    assert [path.read_text() for path in inbox.superseded()] == ["signed"]


def test_results_hold_all_that_have_some_and_only_those(inbox):
    inbox.add("C", 0.2, 0.5)
    inbox.add("D")
    inbox.run(exit=1)
    inbox.write("inbox/D.csv", "nothing")
    os.utime("inbox/B.csv")
    assert inbox.run(*OUT[2:], exit=1) == {
        "A": "ok no",
        "B": "waiting no",
        "C": "attention no",
        "D": "error yes",
    }
    assert inbox.estimates() == {"A": 0.6, "B": 0.45, "C": 0.1}
    inbox.write("all.csv", "something else")
    os.rename("inbox/C.csv", "C.csv")
    assert "C" not in inbox.run(*OUT[2:], exit=1)
    assert inbox.estimates() == {"A": 0.6, "B": 0.45}
    os.rename("C.csv", "inbox/C.csv")
    assert inbox.run(*OUT[2:], exit=1)["C"] == "attention no"


@pytest.mark.parametrize(("name", "start"), [("a.xlsx", b"PK"), ("a.html", b"<!"), ("a.txt", b"Batch of")])
def test_results_follow_their_extension(inbox, name, start):
    inbox.run("--results", name)
    assert Path(name).read_bytes().startswith(start)


def test_the_reports_of_an_item_that_fails_are_superseded_and_of_one_that_leaves_stay(inbox):
    inbox.run(*OUT)
    before = inbox.contents("out")
    inbox.write("inbox/A.csv", "Frequency (GHz),P\n1,0.8\n2,")
    os.remove("inbox/B.csv")
    assert (inbox.run(*OUT, exit=1), inbox.run(*OUT, exit=1)) == ({"A": "error yes"}, {"A": "error no"})
    assert "inbox/A.csv, line 3" in inbox.messages["A"]
    (kept,) = inbox.superseded()
    assert inbox.contents("out") == {kept.as_posix(): before["out/A.csv"], "out/B.csv": before["out/B.csv"]}


def test_a_failure_supersedes_what_an_earlier_command_line_wrote_too(inbox):
    inbox.run(*OUT)
    os.remove("inbox/A_1.s1p")
    inbox.run(exit=1)
    assert sorted(name[:8] for name in os.listdir("out")) == ["A.supers", "B.csv"]


def test_a_file_that_is_begun_again_during_the_run_is_left_for_later(inbox):
    result = rfunc.batch(
        "procedure.yaml",
        files=FILES,
        outputs="out/{}.csv",
        jobs=1,
        progress=lambda *_: os.utime("inbox/B.csv"),
    )
    assert ([row["status"] for row in result.table()], os.listdir("out")) == (["ok", "waiting"], ["A.csv"])


def test_an_item_waits_for_its_own_files_and_for_shared_data(inbox):
    os.remove("inbox/A_1.s1p")
    os.utime("inbox/A.csv")
    assert inbox.run(*OUT) == {"A": "waiting no", "B": "ok yes"}
    inbox.add("A")
    Path("cert.csv").write_text("Frequency (GHz),K\n1,")
    assert inbox.run(*OUT) == {"A": "waiting no", "B": "waiting no"}
    assert "cert.csv is younger than 60 s" in inbox.messages["B"]
    inbox.command(*OUT, "--settle", "0", exit=2)
    inbox.table("cert.csv", "K", 1)
    os.utime("procedure.yaml")
    assert inbox.run(*OUT) == ONLY_A


def test_a_file_from_the_future_waits_only_until_it_has_been_seen_unchanged(inbox, monkeypatch):
    now = time.time()
    os.utime("inbox/A.csv", (now + 1e6, now + 1e6))
    assert [inbox.run()["A"], inbox.run()["A"]] == ["waiting no"] * 2
    monkeypatch.setattr(time, "time", lambda: now + 100)
    assert [inbox.run()["A"], inbox.run()["A"]] == ["ok yes", "ok no"]


def test_quiet_tells_each_trouble_once(inbox):
    def told():
        return inbox.run("--quiet", *OUT, exit=1)

    assert inbox.command("--quiet", *OUT).output == ""
    inbox.add("A", 0.1)
    assert told() == {"A": "attention yes"}
    assert "does not pass its limits" in inbox.messages["A"]
    assert inbox.command("--quiet", *OUT, "--force", exit=1).output == ""
    os.remove("inbox/B_1.s1p")
    assert (told(), told()) == ({"B": "error no"}, {})
    os.utime("inbox/A.csv")
    assert told() == {}
    inbox.add("A", 0.1)
    assert told() == {}
    inbox.add("A", 0.15)  # measured again, and no better
    assert told() == {"A": "attention yes"}
    inbox.add("A")
    assert told() == {}
    inbox.add("A", 0.15)
    assert told() == {"A": "attention yes"}


def test_the_state_holds_from_another_folder_and_after_a_copy(inbox, monkeypatch):
    inbox.run(*OUT)
    shutil.copytree(".", "../copy", copy_function=shutil.copy)
    monkeypatch.chdir("..")
    inbox.add("../copy/inbox/A", 0.4)
    for folder, expected in ((os.path.abspath("lab"), NEITHER), ("copy", ONLY_A)):
        inbox.files = ["--file", f"runs={folder}/inbox/{{}}.csv", "--file", f"dut={folder}/inbox/{{}}_*.s1p"]
        options = ("-o", f"{folder}/out/{{}}.csv", "--settle", "0")
        assert inbox.run(*options, procedure=f"{folder}/procedure.yaml") == expected


@pytest.mark.skipif(os.name == "nt", reason="needs links")
def test_a_link_that_is_pointed_elsewhere_counts(inbox):
    for year in (1, 2):
        inbox.table(f"{year}/cert.csv", "K", year)
    for year in (1, 2):
        os.symlink(str(year), "next")
        os.replace("next", "current")
        assert inbox.run("--file", "cert=current/cert.csv", *OUT) == BOTH
    assert inbox.estimates() == {"A": 1.2, "B": 0.9}


def test_two_procedures_share_a_folder(inbox):
    shutil.copy("procedure.yaml", "twice.yaml")
    inbox.edit("twice.yaml", "K_S *", "2 * K_S *")
    for expected in (BOTH, NEITHER):
        assert inbox.run(*OUT) == inbox.run("-o", "twice/{}.csv", procedure="twice.yaml") == expected
    inbox.run(*OUT, procedure="twice.yaml")  # by mistake, over the other's reports
    assert inbox.run(*OUT) == BOTH
    assert (inbox.estimates("out/A.csv"), inbox.estimates()["A"]) == ({None: 0.6}, 0.6)


def test_the_state_can_be_kept_elsewhere(inbox):
    assert [inbox.run("--state", "../state") for _ in range(2)] == [BOTH, NEITHER]
    assert not Path(state.FOLDER).exists()
    assert "--state" in inbox.command("--state", "cert.csv", exit=2).stderr


def test_shared_files_are_read_once_and_no_item_is_held(inbox, monkeypatch):
    read, held = [], []
    original, keep_only = file_cache.read, file_cache.FileCache.keep_only
    monkeypatch.setattr(file_cache, "read", lambda *x: read.append(x[1]) or original(*x))
    monkeypatch.setattr(file_cache.FileCache, "keep_only", lambda x, y: keep_only(x, y) or held.append(x))
    inbox.write("inbox/A.csv", "damaged")
    inbox.add("C")
    inbox.run(exit=1)
    assert read.count("cert.csv") == 1
    assert [name for name, _ in held[-1]._data] == ["cert.csv"]
    assert len(held[-1]._bytes) == 2
