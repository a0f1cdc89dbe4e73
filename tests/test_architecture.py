"""Imports run one way, and heavy libraries are imported late."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import rfunc

ROOT = Path(rfunc.__file__).parent
# Within each folder, a part imports only from earlier layers. "*" is whatever is not named.
LAYERS = {
    "": "errors limits version methods extensions names words | units | notices | model readers"
    " | budget | loading | propagation | laboratory | report | api | selftest inbox | cli | *",
    "readers": "text | column | datafile | tables touchstone | *",
    "loading": "text | data | quantities | chain | checks | *",
    "propagation": "* | lpu monte_carlo | causes | evaluation coverage",
    "propagation.monte_carlo": "sampling | engines | statistics | *",
    "report": "characters rounding document | base | tables | sections | plots assessor | of_budget"
    " | formats | *",
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in ROOT.rglob("*.py")
}


def imported(statements):
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own(statements):
    return [name.removeprefix("rfunc.") for name in imported(statements) if name.startswith("rfunc.")]


@pytest.mark.parametrize("folder", LAYERS)
def test_each_part_imports_only_from_those_before_it(folder):
    layer = {part: index for index, parts in enumerate(LAYERS[folder].split("|")) for part in parts.split()}
    prefix = folder and f"{folder}."

    def part_of(name):
        part = name.removeprefix(prefix).split(".")[0]
        return part if part in layer else "*"

    wrong = [
        f"{module} imports {name}"
        for module, tree in MODULES.items()
        for name in own(ast.walk(tree))
        if module.startswith(prefix) and name.startswith(prefix) and part_of(name) != part_of(module)
        if layer[part_of(name)] >= layer[part_of(module)]
    ]
    assert wrong == []


def test_a_folder_states_its_job_and_holds_about_a_dozen_files():
    for folder, files in Counter(path.parent for path in ROOT.rglob("*.py")).items():
        assert files <= 13, folder
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8"))), folder


def test_no_file_name_is_used_twice():
    names = Counter(path.stem for path in ROOT.rglob("[!_]*.py"))
    assert [name for name, count in names.items() if count > 1] == []


def test_modules_form_no_cycle():
    needs = {
        module: {name if name in MODULES else name.rpartition(".")[0] for name in own(tree.body)}
        for module, tree in MODULES.items()
    }
    assert set(TopologicalSorter(needs).static_order()) >= set(MODULES)


def test_no_text_is_run_as_python():
    running = {
        module
        for module, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Name) and node.id in ("eval", "exec", "compile", "__import__")
    }
    assert running == set()
    everything = {name.split(".")[0] for tree in MODULES.values() for name in imported(ast.walk(tree))}
    assert not everything & {"pickle", "subprocess", "socket", "urllib"}
