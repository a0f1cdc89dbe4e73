"""Real processes that overlap, are killed, run out of disk, or find their state damaged."""

import csv
import io
import itertools
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

OUT = ("-o", "out/{}.csv", "-o", "out/{}.txt", "--results", "all.csv")

HOLDER = (
    "import filelock; (x := filelock.FileLock('.rfunc-batch/lock')).acquire(); print(flush=True); input()"
)
# Runs the command in a fork for each number that it is sent, and kills it before that change to the disk.
KILLER = """
import os, signal, sys
import filelock, scipy.special, rfunc.cli, rfunc.inbox.procedure_faults, rfunc.inbox.item_reports
import rfunc.propagation.evaluation, rfunc.propagation.lpu.law

def count(event, arguments):
    global left
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if writes or event in ("os.rename", "os.remove", "os.mkdir"):
        left -= 1
        if left < 0:
            os.kill(os.getpid(), signal.SIGKILL)

home = os.getcwd()
for line in sys.stdin:
    if not (child := os.fork()):
        os.chdir(home)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        left = int(line)
        sys.addaudithook(count)
        rfunc.cli.main(sys.argv[1:])
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
"""


def start(inbox, *more, program=("-m", "rfunc"), **options):
    words = [sys.executable, "-B", *program, "batch", "procedure.yaml", *inbox.files, *OUT, "--format", "csv"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*words, *more], **(pipes | options))


def finish(process):
    text, errors = process.communicate(timeout=120)
    assert "Traceback" not in errors
    return list(csv.DictReader(io.StringIO(text)))


def current(inbox):
    return {name: content for name, content in inbox.contents().items() if "superseded" not in name}


def test_runs_take_turns_by_a_lock_that_dies_with_its_holder(inbox):
    for number in range(8):
        inbox.add(f"C{number}")
    os.mkdir(".rfunc-batch")
    with subprocess.Popen(
        [sys.executable, "-c", HOLDER], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        processes = [start(inbox), start(inbox)]
        assert all("waiting" in process.stderr.readline() for process in processes)
        assert not Path("out").exists()
        holder.kill()
    rows = [row for process in processes for row in finish(process)]
    assert [process.returncode for process in processes] == [0, 0]
    done = sorted(row["item"] for row in rows if row["evaluated"] == "yes")
    assert (len(rows), done) == (20, sorted(inbox.estimates()))
    assert (len(os.listdir("out")), inbox.superseded()) == (20, [])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_after_a_kill_at_each_step_the_next_run_completes_the_work(inbox, tmp_path):
    inbox.run(*OUT)
    old = inbox.contents("out")
    inbox.add("A", 0.4)
    inbox.write("inbox/B.csv", "damaged")
    shutil.copytree(".", tmp_path / "before")
    inbox.run(*OUT, exit=1)
    complete = current(inbox)
    with start(inbox, program=("-c", KILLER), stdin=subprocess.PIPE, stderr=None) as killer:
        for steps in itertools.count():
            for name in ("out", ".rfunc-batch"):
                shutil.rmtree(name)
            shutil.copytree(tmp_path / "before", ".", dirs_exist_ok=True)
            print(steps, file=killer.stdin, flush=True)
            if (code := int(killer.stdout.readline())) != -signal.SIGKILL:
                break
            assert set(old.values()) <= set(inbox.contents("out").values())
            inbox.run(*OUT, exit=1)
            assert current(inbox) == complete, steps
            assert sorted(path.read_bytes() for path in inbox.superseded()) == sorted(old.values())
    assert (code, steps > 20) == (1, True)


def test_after_a_full_disk_the_next_run_completes_the_work(inbox):
    resource = pytest.importorskip("resource")
    inbox.run(*OUT)
    old = inbox.contents("out")
    inbox.add("A", 0.4)
    room = 700  # bytes: enough for the item's CSV, but not for its text
    process = start(inbox, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert [(row["status"], "cannot be written" in row["message"]) for row in finish(process)] == [
        ("error", True),
        ("ok", False),
    ]
    assert process.returncode == 1
    assert sorted(inbox.contents("out").values()) == sorted(old.values())
    assert inbox.run(*OUT) == {"A": "ok yes", "B": "ok no"}
    assert inbox.estimates() == {"A": 0.3, "B": 0.45}


def test_a_damaged_state_only_costs_time(inbox):
    inbox.add("C", 0.1)
    inbox.run(*OUT, exit=1)
    complete = inbox.contents()
    kept = sorted(filter(Path.is_file, Path(".rfunc-batch").rglob("*")))
    damages = itertools.cycle(
        [lambda x: x[: len(x) // 2], lambda x: x.replace(b'"', b"'", 1), lambda x: b"[]"]
    )
    for path, damage in zip(kept, damages, strict=False):
        path.write_bytes(damage(path.read_bytes()))
    assert [row["evaluated"] for row in finish(start(inbox))] == ["yes"] * 3
    assert inbox.contents() == complete
    for path in kept:  # damage that still reads as a record
        path.write_bytes(path.read_bytes().replace(b'"attention"', b'"ok"'))
    assert inbox.run(*OUT, exit=1) == {"A": "ok no", "B": "ok no", "C": "attention yes"}


def test_a_quiet_run_with_nothing_new_imports_no_numpy(inbox):
    inbox.run(*OUT)
    text, imports = start(inbox, "--quiet", program=("-X", "importtime", "-m", "rfunc")).communicate()
    assert (text, "rfunc.inbox.nightly" in imports, "numpy" in imports) == ("", True, False)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_terminal_shows_a_progress_bar(inbox):
    screen, terminal = os.openpty()
    impatient = "import rfunc.cli; rfunc.cli.progress.PATIENCE = 0; rfunc.cli.main()"
    process = start(inbox, program=("-c", impatient), stderr=terminal, env=os.environ | {"TERM": "xterm"})
    process.communicate(timeout=120)
    shown = os.read(screen, 2**16)
    os.close(screen), os.close(terminal)
    assert b"2 items" in shown and b"100%" in shown
