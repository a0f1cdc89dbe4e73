"""Imports run one way, and heavy libraries are imported late."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import rfunc

ROOT = Path(rfunc.__file__).parent
# A part imports only from earlier layers.
LAYERS = [
    {"errors", "limits", "units", "version"},
    {"notices"},
    {"model", "readers"},
    {"budget"},
    {"propagation"},
    {"report"},
    {"api"},
    {"selftest"},
    {"cli"},
    {"__init__", "__main__"},
]
LAYER = {part: index for index, parts in enumerate(LAYERS) for part in parts}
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


def test_each_part_imports_only_from_those_before_it():
    wrong = [
        f"{module} imports {name}"
        for module, tree in MODULES.items()
        for name in own(ast.walk(tree))
        for part, other in [(module.split(".")[0], name.split(".")[0])]
        if other != part and LAYER[other] >= LAYER[part]
    ]
    assert wrong == []


def test_modules_form_no_cycle():
    needs = {
        module: {name if name in MODULES else name.rpartition(".")[0] for name in own(tree.body)}
        for module, tree in MODULES.items()
    }
    assert set(TopologicalSorter(needs).static_order()) >= set(MODULES)


def test_no_code_is_run_but_the_kernel_that_we_generate():
    running = {
        module
        for module, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Name) and node.id in ("eval", "exec", "compile", "__import__")
    }
    assert running == {"propagation.monte_carlo.compiled"}
    everything = {name.split(".")[0] for tree in MODULES.values() for name in imported(ast.walk(tree))}
    assert not everything & {"pickle", "subprocess", "socket", "urllib"}
