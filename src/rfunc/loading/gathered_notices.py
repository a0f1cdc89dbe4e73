"""The warnings and notes of all budgets of a chain, in the names that the last one uses."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from rfunc.budget.resolved import Budget, Output
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.checks import CHAIN_CHECKS, FILE_CHECKS
from rfunc.names import spelled
from rfunc.notices import Notice


def gathered_notices(
    chain: Chain, top: BudgetFile, budget: Budget, true_outputs: list[Output]
) -> Iterator[Notice]:
    used = (
        frozenset[str]().union(*(x.inputs for x in (*top.outputs, *true_outputs)))
        if top.outputs
        else frozenset(chain.shared.inputs)
    )
    for file in dict.fromkeys([top, *chain.files.values()]):
        # An input that no output needs makes nothing wrong.
        idle = {declared.input.name for declared in filter(None, file.inputs.values())} - used
        found = [*file.notices, *(notice for check in FILE_CHECKS for notice in check(file))]
        for notice in [*found, *_unused_instruments(file)]:
            about = tuple(file.prefix + name.removeprefix(file.prefix) for name in notice.about or [""])
            if not idle.issuperset(about):
                place = f"in {file.root.file}: " if file.prefix else ""
                yield replace(notice, text=place + notice.text, about=about)
    yield from _unused_inputs(top, used)
    yield from (notice for check in CHAIN_CHECKS for notice in check(chain, budget))


def _unused_inputs(file: BudgetFile, used: frozenset[str]) -> Iterator[Notice]:
    equations = file.equations
    # A model or an instrument may be described more fully than the chosen outputs need.
    spare = equations.behind(name for model in equations.models for name in model.outputs)
    if equations.serves:
        spare |= equations.behind(name for each in equations.functions.values() for name in each.uses)
    unused = [
        x.input.name for key, x in file.inputs.items() if x and x.input.name not in used and key not in spare
    ]
    # Those that are accepted by name stand alone, so that the reason covers no other.
    alone = [[name] for name in unused if spelled(name) in file.accepted.get("unused_input", ())]
    for names in filter(None, [*alone, [name for name in unused if [name] not in alone]]):
        text = f"the input {names[0]} is unused: no output depends on it"
        if names[1:]:
            text = f"the inputs {', '.join(names)} are unused: no output depends on them"
        yield Notice("unused_input", text, "Check the equations.", about=tuple(names))


def _unused_instruments(file: BudgetFile) -> Iterator[Notice]:
    for name, earlier in file.budgets.items() if file.outputs else ():
        if earlier.equations.functions and not earlier.equations.serves:
            example = f"{name}.{list(earlier.equations.functions)[-1]}"
            text = f"no function or output of '{name}' is used, so its errors are not in the result"
            yield Notice(
                "unused_file", text, f"Give an input `through: {example}`, or remove it.", about=(name,)
            )
