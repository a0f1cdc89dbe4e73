"""What a budget and its shipped models define by formulas: equations and functions."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from rfunc.errors import RfuncError
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import ProblemList
from rfunc.model import shipped
from rfunc.model.formula import Call, Column, Formula, Name, parse, walk
from rfunc.model.functions import FUNCTIONS
from rfunc.model.lowering import RESERVED
from rfunc.names import NAME, spelled

_HEADING = re.compile(rf"\s*({NAME.pattern})\s*\(([^()]*)\)\s*")


@dataclass(frozen=True)
class Definition:
    """An equation, or a function with its parameters."""

    name: str
    text: str
    formula: Formula
    item: Item  # the `model:` line, for a shipped one
    model: shipped.Model | None = None
    parameters: tuple[str, ...] = ()  # spelled

    @property
    def heading(self) -> str:
        return f"{self.name}({', '.join(self.parameters)})"

    @cached_property
    def uses(self) -> dict[str, str]:
        """The inputs and equations that the formula names: spelled, and as written."""
        names = (part.text for part in walk(self.formula) if isinstance(part, Name))
        return {spelled(name): name for name in names if spelled(name) not in (*RESERVED, *self.parameters)}

    @cached_property
    def calls(self) -> list[str]:
        """The spelled names of what it calls, apart from the functions of other budgets."""
        return [spelled(x.function) for x in walk(self.formula) if isinstance(x, Call) and not x.file]


def equation(name: str, text: str, item: Item, model: shipped.Model | None = None) -> Definition:
    return Definition(name, " ".join(text.split()), parse(text), item, model)


def function(heading: str, text: str, item: Item, model: shipped.Model | None = None) -> Definition:
    match = _HEADING.fullmatch(heading)
    words = [word.strip() for word in match[2].split(",")] if match and match[2].strip() else []
    if not match or not all(map(NAME.fullmatch, words)):
        raise RfuncError(
            f"'{heading[:60]}' is not a function's name with its arguments", "Write `shown(x): gain*x`."
        )
    parameters = tuple(map(spelled, words))
    if match[1] in (*FUNCTIONS, "at"):
        raise RfuncError(f"rfunc has a function {match[1]} already", "Choose another name.")
    for index, name in enumerate(parameters):
        if name in (*RESERVED, *parameters[:index]):
            cause = "has a fixed meaning in formulas" if name in RESERVED else "is an argument twice"
            raise RfuncError(f"'{name}' {cause}", "Choose another name.")
    return Definition(match[1], " ".join(text.split()), parse(text), item, model, parameters)


def passed_through(name: str, item: Item) -> Definition:
    """`through:`, as the equation of an input whose parameter is what was read."""
    target = parse(item.text("a function's name"))
    if not isinstance(target, Name | Column) or not isinstance(getattr(target, "key", ""), str):
        raise RfuncError(
            "`through` takes the name of a function", "Write it as in `through: vna.reflection`."
        )
    file, called = ("", target.text) if isinstance(target, Name) else (target.file, str(target.key))
    text = f"{file}.{called}({name} as read)".removeprefix(".")
    return Definition(name, text, Call(called, (Name(name),), file), item, None, (spelled(name),))


def callees_first(functions: Mapping[str, Definition]) -> list[str]:
    """The functions, each after those that it calls."""
    calls = {key: [name for name in each.calls if name in functions] for key, each in functions.items()}
    try:
        return list(TopologicalSorter(calls).static_order())
    except CycleError as error:
        cycle = [functions[key] for key in reversed(error.args[1])]
        item = next((each.item for each in cycle if not each.model), cycle[0].item)
        cause = "the functions form a cycle: " + " -> ".join(each.name for each in cycle)
        raise item.error(cause, "A function cannot call itself, directly or through others.") from None


def named_entries(item: Item | None, problems: ProblemList) -> Iterator[tuple[str, Item]]:
    """The entries of a mapping whose keys are names in formulas."""
    seen: dict[str, str] = {}
    for name, entry in item.mapping().items() if item else ():
        if not NAME.fullmatch(name):
            remedy = "A name has letters, digits and _, and does not start with a digit."
            problems.add(entry.error(f"'{name[:60]}' cannot be a name", remedy))
        elif spelled(name) in RESERVED:
            problems.add(entry.error(f"'{name}' has a fixed meaning in formulas", "Choose another name."))
        elif seen.setdefault(spelled(name), name) != name:
            cause = f"'{name}' is given twice: '{seen[spelled(name)]}' is the same name"
            problems.add(entry.error(cause, "Remove or rename one of them."))
        else:
            yield name, entry
