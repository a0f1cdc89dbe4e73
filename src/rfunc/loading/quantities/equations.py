"""A budget's equations, with those of its shipped models, lowered to the graph as they are needed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfunc.errors import RfuncError, nearest
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.quantities.inputs import Quantity
from rfunc.loading.quantities.shared_graph import SharedGraph
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import AlreadyReported, ProblemList
from rfunc.model import shipped
from rfunc.model.formula import Call, Column, Formula, Name, parse, walk
from rfunc.model.lowering import RESERVED, lower
from rfunc.model.values import Value
from rfunc.names import NAME, spelled


@dataclass(frozen=True)
class Equation:
    name: str
    text: str
    formula: Formula
    item: Item  # the `model:` line, for a shipped equation
    model: shipped.Model | None = None

    @cached_property
    def uses(self) -> dict[str, str]:
        """The names in the formula: spelled, and as written."""
        names = (part.text for part in walk(self.formula) if isinstance(part, Name))
        return {spelled(name): name for name in names if spelled(name) not in RESERVED}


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


class Equations:
    """All mappings are keyed by spelled names."""

    def __init__(self, numbers: Numbers, shared: SharedGraph, problems: ProblemList):
        self.numbers, self.shared, self.problems = numbers, shared, problems
        self.models: list[shipped.Model] = []
        self.defined: dict[str, Equation] = {}
        self.known: dict[str, Quantity | None] = {}  # inputs, then equations once lowered; None if faulty
        self.spelling: dict[str, str] = {}

    def read(self, model: Item | None, equations: Item | None) -> None:
        for name, item in named_entries(equations, self.problems):
            self.known[spelled(name)] = None
            self.spelling[spelled(name)] = name
            with self.problems.attempt(), item.blame():
                text = item.text("a formula")
                self.defined[spelled(name)] = Equation(name, " ".join(text.split()), parse(text), item)
                del self.known[spelled(name)]
        own = set(self.spelling)
        for item in model.one_or_more() if model else ():
            with item.blame():
                self.models.append(found := shipped.model(item.text().strip()))
            for name, text in found.equations.items():
                if name in own:
                    continue
                earlier = self.defined.setdefault(name, Equation(name, text, parse(text), item, found))
                self.spelling[name] = name
                if earlier.model and earlier.text != text:
                    cause = f"the models {earlier.model.name} and {found.name} both define {name}"
                    raise item.error(cause, f"Use one of them, or define {name} under `equations:`.")

    def default_outputs(self) -> list[str]:
        if self.models:
            supplied = {name for model in self.models for name in model.inputs}
            names = [name for model in self.models for name in model.outputs if name not in supplied]
        else:
            used = {name for equation in self.defined.values() for name in equation.uses}
            # Where every equation is used they form a cycle, which lowering any of them reports.
            names = [name for name in self.defined if name not in used] or list(self.defined)
        return [self.spelling[name] for name in dict.fromkeys(names)]

    def quantity(self, name: str) -> Quantity:
        """An input, or the result of an equation."""
        if spelled(name) not in self.spelling:
            raise RfuncError(f"there is no equation or input '{name}'", nearest(name, self.spelling.values()))
        for equation in self._in_order(spelled(name)):
            self.known[spelled(equation.name)] = None
            with self.problems.attempt():
                self._check_names(equation)
                with equation.item.blame():
                    self.known[spelled(equation.name)] = self._lower(equation)
        return self._known(name)

    def lowered(self) -> dict[str, str]:
        """The equations that were needed, each after those it uses."""
        return {
            self.defined[name].name: self.defined[name].text for name in self.known if name in self.defined
        }

    def _known(self, name: str) -> Quantity:
        if (quantity := self.known.get(spelled(name))) is None:
            raise AlreadyReported
        return quantity

    def _in_order(self, name: str) -> Iterator[Equation]:
        """Without recursion, so that a long chain of equations is no limit."""
        if name in self.known:
            return
        path = {name: iter(self.defined[name].uses)}
        while path:
            current = next(reversed(path))
            used = next((x for x in path[current] if x in self.defined and x not in self.known), None)
            if used is None:
                del path[current]
                yield self.defined[current]
            elif used in path:
                cycle = [self.defined[x] for x in [*list(path)[list(path).index(used) :], used]]
                self.known |= dict.fromkeys(path)
                item = next((equation.item for equation in cycle if not equation.model), cycle[0].item)
                cause = "the equations form a cycle: " + " -> ".join(equation.name for equation in cycle)
                raise item.error(cause, "Solve for one of them, or make it an input.")
            else:
                path[used] = iter(self.defined[used].uses)

    def _check_names(self, equation: Equation) -> None:
        for name, written in equation.uses.items():
            wanted = equation.model.inputs.get(name) if equation.model else None
            if name not in self.spelling:
                self.known[name] = None
                self.problems.add(self._missing(equation, written, wanted))
            elif equation.model and wanted and (quantity := self.known.get(name)):
                self._check_type(name, quantity, wanted, equation.model)

    def _missing(self, equation: Equation, name: str, wanted: shipped.ModelInput | None) -> RfuncError:
        used = {name for other in self.defined.values() for name in other.uses}
        close = nearest(name, (text for key, text in self.spelling.items() if key not in used))
        if equation.model and wanted:
            cause = f"{equation.model.name} needs the input {name} ({wanted.description})"
            hint = close.replace("Did you mean", " Is it misspelt as") if close.startswith("Did") else ""
            return equation.item.error(cause, f"Add it under `inputs:`, or give it an equation.{hint}")
        if not close.startswith("Did"):
            close = nearest(name, [*self.spelling.values(), *sorted(RESERVED)])
        remedy = close if close.startswith("Did") else "Add it under `inputs:`, or give it an equation."
        return equation.item.error(f"'{name}' is missing: it is neither an input nor an equation", remedy)

    def _check_type(
        self, name: str, quantity: Quantity, wanted: shipped.ModelInput, model: shipped.Model
    ) -> None:
        item = self.defined[name].item if name in self.defined else self.shared.item_of(quantity)
        if quantity.value.is_complex and not wanted.is_complex:
            cause = f"{self.spelling[name]} is complex, and {model.name} needs it real"
            self.problems.add(item.error(cause, "Take abs(), abs2() or re() of it."))
        elif wanted.is_complex and not quantity.value.is_complex and self.shared.is_uncertain(quantity):
            self.problems.add(
                item.error(
                    f"{self.spelling[name]} is real, and {model.name} needs it complex: "
                    "half its error would be lost",
                    "Add 0j to the value, write polar(mag, deg), or use `dist: ring` for an unknown phase.",
                )
            )

    def _lower(self, equation: Equation) -> Quantity:
        shared = self.shared

        def resolve(part: Formula) -> Value | None:
            if isinstance(part, Name):
                if part.text != "freq":
                    return self._known(part.text).value
                self.numbers.frequency()
                return shared.frequency()
            if isinstance(part, Column):
                return self._column(part, equation.item)
            if isinstance(part, Call) and part.function == "at":
                operands = [lower(operand, shared.graph, resolve) for operand in part.operands]
                return shared.at(operands, self.numbers.frequency())
            return None

        value = lower(equation.formula, shared.graph, resolve)
        return Quantity(value, frozenset[str]().union(*(self._known(name).inputs for name in equation.uses)))

    def _column(self, column: Column, item: Item) -> Value:
        if spelled(column.file) in self.spelling and spelled(column.file) not in self.numbers.sources:
            raise RfuncError(
                f"{column} cannot be used: '{column.file}' is a quantity, not a file",
                f"The parts of a complex quantity are re({column.file}) and im({column.file}).",
            )
        values: np.ndarray = self.numbers.evaluate(column, item, repeats=False).values[0]
        return self.shared.exact(values, self.numbers.sweep)
