"""Which items an inbox holds, and that a name is only ever text."""

import json
import os
import unicodedata
from pathlib import Path

import pytest

from rfunc.inbox import collisions

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows forbids some of these names")

NAMES = [
    *("two words", " padded ", "Größe µ", unicodedata.normalize("NFD", "é"), "[AB]", "[[]AB]", "*", "?"),
    *("a: b", "x #1", "[", "{}", "{a: 1}", "null", "~", "007", "1e3", "!tag", "'", '"', "a, b", "-", "%s\\1"),
    *("v1.2", "b", "x\\..\\up", "=1+1"),
]


def test_every_name_is_text_and_gets_its_own_files(inbox):
    powers = {name: 0.5 + n / 100 for n, name in enumerate(NAMES)}
    for name, power in powers.items():
        inbox.add(name, power, 0)
    inbox.command("--set", "title={}", "-o", "out/{}/r.json", "--results", "all.json")
    rows = json.loads(Path("all.json").read_bytes())["tables"]["summary"]
    assert {row["item"]: pytest.approx(row["estimate"]) for row in rows} == powers | {"A": 0.6, "B": 0.45}
    assert sorted(os.listdir("out")) == sorted([*NAMES, "A", "B"])
    for name in NAMES:
        assert json.loads(Path("out", name, "r.json").read_bytes())["provenance"]["title"] == name.strip()


def test_a_name_in_a_mapping_adds_no_key(inbox):
    inbox.add("x, unit: W")
    inbox.command("--set", "outputs.K={description: of {}}", "-o", "out/{}.txt")
    assert "Output K: of x, unit: W\n" in Path("out/x, unit: W.txt").read_text(encoding="utf-8")


def test_a_name_at_the_start_of_a_path_is_no_home_folder_or_standard_input(inbox):
    inbox.files = ["--file", "runs={}/p.csv", "--file", "dut={}/*.s1p"]
    for name, power in {"~": 0.7, "-": 0.8}.items():
        inbox.table(f"{name}/p.csv", "P", power)
        inbox.sweep(f"{name}/g.s1p", 0)
    assert inbox.run("-o", "{}/report.txt", "--results", "all.csv") == {"'-": "ok yes", "~": "ok yes"}
    assert inbox.estimates() == {"'-": 0.8, "~": 0.7}
    assert Path("./~/report.txt").exists()


def test_points_lead_nowhere(inbox):
    inbox.files = ["--file", "runs=inbox/run {}.csv", "--file", "dut=inbox/run {}_*.s1p"]
    for name in ("..", ".", "C"):
        inbox.add(f"run {name}")
    before = inbox.contents("..")
    assert inbox.run("-o", "out/{}/r.csv", exit=1) == {".": "error no", "..": "error no", "C": "ok yes"}
    assert inbox.contents("..").keys() - before.keys() == {"../lab/out/C/r.csv"}


def test_hidden_files_and_those_of_excel_are_no_items(inbox):
    for name in ("._A.csv", "~$A.csv", "...csv"):
        inbox.write(f"inbox/{name}", "x")
    Path("inbox/folder.csv").mkdir()
    assert list(inbox.run()) == ["A", "B"]


def test_a_folder_may_have_brackets_and_backslashes_part_folders(inbox):
    os.rename("inbox", "in [1]")
    inbox.files = ["--file", "runs=in [1]/{}.csv", "--file", "dut=in [1]\\{}_[0-9].s1p"]
    assert inbox.run() == {"A": "ok yes", "B": "ok yes"}


def test_a_glob_finds_the_longest_name_and_its_repeats_in_order(inbox):
    inbox.files = ["--file", "dut=vna/*/{}_*.s1p", "--file", "runs=inbox/{}.csv"]
    inbox.table("inbox/SN_7.csv", "P", 1)
    for number, gamma in {2: 0.1, 10: 0.3}.items():
        inbox.sweep(f"vna/2026/SN_7_{number}.s1p", gamma)
    done = inbox.command("--results", "all.csv", "-o", "out/{}.json")
    assert inbox.estimates() == {"SN_7": 0.8}
    files = json.loads(Path("out/SN_7.json").read_bytes())["provenance"]["files"]
    assert [file["path"] for file in files[-2:]] == ["vna/2026/SN_7_2.s1p", "vna/2026/SN_7_10.s1p"]
    assert "gives no item for 2 files: inbox/A.csv, inbox/B.csv" in done.stdout


def test_a_name_may_stand_twice_and_in_a_set_path(inbox):
    inbox.files = ["--file", "runs=in/{}/{} power.csv", "--set", "files.dut.path=in/{}/*.s1p"]
    inbox.table("in/[C]/[C] power.csv", "P", 0.5)
    inbox.table("in/[C]/D power.csv", "P", 0.9)
    inbox.sweep("in/[C]/g.s1p", 0.2)
    assert inbox.run("--results", "all.csv") == {"[C]": "ok yes"}
    assert inbox.estimates() == {"[C]": 0.4}


def test_a_file_of_two_items_is_an_error_for_both(inbox):
    inbox.run("-o", "out/{}.csv")
    inbox.add("A_1")
    assert inbox.run("-o", "out/{}.csv", exit=1) == {"A": "error no", "A_1": "error no", "B": "ok no"}
    assert "inbox/A_1_1.s1p matches the items 'A' and 'A_1'" in inbox.messages["A"]
    assert [path.name[:12] for path in inbox.superseded()] == ["A.superseded"]


def test_an_item_that_lacks_a_file_fails_until_it_comes(inbox):
    os.remove("inbox/A_1.s1p")
    assert inbox.run(exit=1) == {"A": "error no", "B": "ok yes"}
    assert "inbox/A_*.s1p" in inbox.messages["A"]
    inbox.add("A")
    assert inbox.run() == {"A": "ok yes", "B": "ok no"}


def test_names_that_differ_in_case_share_no_report_on_a_drive_that_ignores_it(inbox, monkeypatch):
    inbox.add("a")
    monkeypatch.setattr(collisions, "_ignores_case", lambda path: True)
    assert inbox.run("-o", "out/{}.csv", exit=1) == {"A": "error no", "B": "ok yes", "a": "error no"}


def test_an_empty_inbox_is_no_error(inbox):
    for path in Path("inbox").iterdir():
        path.unlink()
    assert "No file matches 'inbox/{}.csv'" in inbox.command("--results", "all.csv").stdout
    assert Path("all.csv").read_text(encoding="utf-8").startswith("item,frequency_hz,output,method,estimate,")
    assert inbox.command("--quiet").output == ""
