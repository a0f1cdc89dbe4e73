"""The examples in README.md and docs/ run, and print what the pages show.

A page runs from top to bottom in a scratch folder that holds a copy of budgets/. Its fenced blocks mean:

```console          Each `$ ` line is run: `rfunc ...` (also with a path), `cd DIR`, `cp [-r] FROM TO` or
                    `cat FILE`; no pipes. It must exit with 0, or as a closing `# exits with 2` says. The
                    lines after it are its whole output, standard error last. `...` alone stands for any
                    lines, and within a line for any text. Blank lines, the amount of space and the length of
                    a rule do not count. Where no output is shown, none is compared.
```yaml file=NAME   Saved under that name for the commands that follow. Any language will do, such as csv.
```yaml append=NAME Added to the end of that file.
```yaml from=PATH   An excerpt: its lines stand in that file of the checkout, with `...` as above.
```yaml             A whole budget (`inputs`, with `model` or `equations`) must load; a fragment must parse.

Other blocks, such as ```sh and ```text, are not run. tests/cli runs pipelines.md and python.md.
"""

import re
import shlex
import shutil
import textwrap
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

import rfunc
from rfunc.cli import main

ROOT = Path(__file__).parents[2]
ELSEWHERE = ("pipelines.md", "python.md")
BLOCK = re.compile(r"^ *```(\w*)(?: (file|append|from)=(\S+))?\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!http)([^)#]*)#?([^)]*)\)")


def blocks(text):
    found = [(*head, textwrap.dedent(body)) for *head, body in BLOCK.findall(text)]
    return [block for block in found if block[0] in ("console", "yaml") or block[1]]


PAGES = [
    path.relative_to(ROOT).as_posix()
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if path.name not in ELSEWHERE and blocks(path.read_text(encoding="utf-8"))
]


def lines(text):
    return [
        re.sub(r"([─=])\1{2,}", r"\1", " ".join(line.split())) for line in text.splitlines() if line.strip()
    ]


def compare(shown, actual):
    pattern, text = "", "".join(line + "\n" for line in lines(actual))
    for line in lines(shown):
        pattern += r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        assert re.match(pattern, text), f"the page shows\n{line}\nwhich is not at that place in\n{actual}"
    assert re.fullmatch(pattern, text), f"the page leaves out the end of\n{actual}"


def execute(line, monkeypatch):
    program, *words = shlex.split(line.replace("\\\n", " "), comments=True)
    if program == "cd":
        monkeypatch.chdir(*words)
    elif program == "cp":
        (shutil.copytree if words[0] == "-r" else shutil.copy)(*words[-2:])
    elif program == "cat":
        return Path(*words).read_text(encoding="utf-8")
    else:
        assert Path(program).name == "rfunc", f"this test cannot run `{line}`: put it in a ```sh block"
        done = CliRunner().invoke(main, words, prog_name="rfunc", catch_exceptions=False)
        stated = re.search(r"# exits with (\d+)", line)
        assert done.exit_code == (int(stated[1]) if stated else 0), f"{line}\n{done.output}"
        return done.stdout + done.stderr
    return ""


def run_page(text, monkeypatch):
    for language, use, name, body in blocks(text):
        if use == "file":
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(body, encoding="utf-8")
        elif use == "append":
            Path(name).write_text(Path(name).read_text(encoding="utf-8") + body, encoding="utf-8")
        elif use == "from":
            compare(f"...\n{body}...", (ROOT / name).read_text(encoding="utf-8"))
        elif language == "console":
            assert body.startswith("$ "), f"a console block starts with a command:\n{body}"
            for example in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                line, shown = re.split(r"(?<!\\)\n", example, maxsplit=1)
                compare(shown.strip() or "...", execute(line, monkeypatch))
        else:
            keys = yaml.load(body, yaml.BaseLoader) or {}
            if "inputs" in keys and ("model" in keys or "equations" in keys):
                Path("unnamed.yaml").write_text(body, encoding="utf-8")
                rfunc.load("unnamed.yaml")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "budgets", tmp_path / "budgets")
    monkeypatch.chdir(tmp_path)
    return lambda text: run_page(text, monkeypatch)


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_of_a_page(page, scratch):
    scratch((ROOT / page).read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page",
    [
        "```console\n$ rfunc --version\nrfunc 0.0.0.0\n```",
        "```console\n$ rfunc --help\nUsage: ...\n```",
        "```console\n$ rfunc check absent.yaml\n```",
        "```console\n$ rfunc --version  # exits with 1\n```",
        "```yaml from=budgets/direct-comparison/budget.yaml\nrfunc: 2\n```",
        "```yaml\nequations: {y: x}\ninputs: {x: {u: -1}}\n```",
    ],
    ids=["wrong output", "end left out", "fails", "does not fail", "wrong excerpt", "bad budget"],
)
def test_a_wrong_page_is_noticed(page, scratch):
    with pytest.raises((AssertionError, rfunc.RfuncError)):
        scratch(page)


def test_every_link_leads_to_a_file_and_a_heading():
    def anchors(page):
        text = BLOCK.sub("", page.read_text(encoding="utf-8"))
        return {
            re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in re.findall("^#+ (.+)", text, re.M)
        }

    dead = [
        f"{page.name}: {path}#{anchor}"
        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("budgets/*.md")]
        for path, anchor in LINK.findall(re.sub("`[^`]*`", "", page.read_text(encoding="utf-8")))
        for target in [page.parent / path if path else page]
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert dead == []
