"""The reference cases, each a YAML file in cases/.

A case has a `title`, a `source`, the text of its `files` (budget.yaml among them) and `runs`. A run has an
optional `label`, `command` (evaluate, coverage or certificate), `set` and `options`, and its `checks`:
[basis, table, the words that pick one row, column, expected, tolerance].
"""

from __future__ import annotations

from dataclasses import dataclass
from importlib import resources
from typing import Any

import yaml

from rfunc.errors import RfuncError

BASES = {
    "printed": "as printed in the source",
    "recomputed": "worked out from the case's inputs independently of rfunc",
    "closed form": "from an exact formula",
}


@dataclass(frozen=True)
class Check:
    """The numbers are kept as text, so that the report shows the digits of the reference."""

    basis: str
    table: str
    row: str
    column: str
    expected: str
    tolerance: str = ""  # a word has none


@dataclass(frozen=True)
class Run:
    label: str
    command: str
    overrides: dict[str, str]
    options: dict[str, str]
    checks: list[Check]


@dataclass(frozen=True)
class Case:
    name: str
    title: str
    source: str
    files: dict[str, str]
    runs: list[Run]


def load() -> list[Case]:
    folder = resources.files(__package__) / "cases"
    paths = [path for path in folder.iterdir() if path.name.endswith(".yaml")] if folder.is_dir() else []
    if not paths:
        raise RfuncError("this installation has no reference cases", "Install rfunc again.")
    texts = {path.name.removesuffix(".yaml"): path.read_text(encoding="utf-8") for path in paths}
    return [_case(name, yaml.load(texts[name], yaml.BaseLoader)) for name in sorted(texts)]


def _case(name: str, entry: dict[str, Any]) -> Case:
    runs = [
        Run(
            run.get("label", ""),
            run.get("command", "evaluate"),
            run.get("set", {}),
            run.get("options", {}),
            [Check(*check) for check in run["checks"]],
        )
        for run in entry["runs"]
    ]
    return Case(name, entry["title"], entry["source"], entry["files"], runs)
