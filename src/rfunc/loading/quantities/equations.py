"""A budget's equations and functions, with those of its shipped models, lowered as they are needed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from rfunc.errors import RfuncError, nearest
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.quantities import definitions
from rfunc.loading.quantities.definitions import Definition, named_entries
from rfunc.loading.quantities.inputs import Quantity
from rfunc.loading.quantities.scopes import TOO_DEEP, lowered_equation
from rfunc.loading.quantities.shared_graph import SharedGraph
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import AlreadyReported, ProblemList
from rfunc.model import shipped
from rfunc.model.formula import Call, Chain, Column, Formula, Name, walk
from rfunc.model.functions import FUNCTIONS
from rfunc.model.lowering import REDUCTIONS, RESERVED, check_count, no_function
from rfunc.names import spelled


class Equations:
    """All mappings are keyed by spelled names."""

    def __init__(
        self, numbers: Numbers, shared: SharedGraph, problems: ProblemList, prefix: str, identity: str
    ):
        self.numbers, self.shared, self.problems = numbers, shared, problems
        self.prefix = prefix  # of its inputs' names in the chain
        self.identity = identity  # its file's
        self.earlier: dict[str, Equations] = {}  # of the budgets that it names
        self.models: list[shipped.Model] = []
        self.defined: dict[str, Definition] = {}
        self.functions: dict[str, Definition] = {}
        self.faulty_functions = False
        self.serves = False  # whether one of its functions was used, or a later budget took a quantity
        self.known: dict[str, Quantity | None] = {}  # inputs, then equations once lowered; None if faulty
        self.as_read: dict[str, Quantity] = {}  # the inputs that go `through` a function, before they do
        self.spelling: dict[str, str] = {}
        self._reached: dict[str, dict[str, None]] = {}  # the names that each function needs
        self._plain: dict[str, bool] = {}

    def read(self, model: Item | None, equations: Item | None, functions: Item | None) -> None:
        for name, item in named_entries(equations, self.problems):
            self.known[spelled(name)] = None
            self.spelling[spelled(name)] = name
            with self.problems.attempt(), item.blame():
                self.defined[spelled(name)] = definitions.equation(name, item.text("a formula"), item)
                del self.known[spelled(name)]
        headings = functions.mapping() if functions else {}
        for heading, item in headings.items():
            with self.problems.attempt(), item.blame():
                own = definitions.function(heading, item.text("a formula"), item)
                if self.functions.setdefault(spelled(own.name), own) is not own:
                    raise RfuncError(
                        f"the function {own.name} is given twice", "Remove or rename one of them."
                    )
        self.faulty_functions = len(self.functions) < len(headings)
        for item in model.one_or_more() if model else ():
            with item.blame():
                self._add_model(shipped.model(item.text().strip()), item)
        for key in definitions.callees_first(self.functions):
            self._reached[key] = self.needs(self.functions[key])

    def _add_model(self, model: shipped.Model, item: Item) -> None:
        """What the budget defines itself takes the place of the model's."""
        self.models.append(model)
        for section, known, texts, read in (
            ("equations", self.defined, model.equations, definitions.equation),
            ("functions", self.functions, model.functions, definitions.function),
        ):
            for new in (read(heading, text, item, model) for heading, text in texts.items()):
                if known is self.defined and new.name in self.known:
                    continue  # the budget's own is faulty
                earlier = known.setdefault(new.name, new)
                if earlier.model and earlier.text != new.text:
                    cause = f"the models {earlier.model.name} and {model.name} both define {new.name}"
                    raise item.error(cause, f"Use one of them, or define {new.name} under `{section}:`.")
        self.spelling = {name: name for name in model.equations} | self.spelling

    def pass_through(self, name: str, item: Item, as_read: Quantity) -> None:
        with item.blame():
            self.defined[spelled(name)] = definitions.passed_through(name, item)
        self.as_read[spelled(name)] = as_read
        del self.known[spelled(name)]

    def needs(self, definition: Definition) -> dict[str, None]:
        """The names that a formula uses, itself or in the budget's own functions."""
        reached = (name for called in definition.calls for name in self._reached.get(called, ()))
        return dict.fromkeys([*definition.uses, *reached])

    def behind(self, names: Iterable[str]) -> set[str]:
        """These names, and all that their equations need."""
        found, pending = set[str](), list(names)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += self.needs(self.defined[name]) if name in self.defined else ()
        return found

    def default_outputs(self) -> list[str]:
        supplied = {name for model in self.models for name in model.inputs}
        names = [name for model in self.models for name in model.outputs if name not in supplied]
        if not names:
            equations = [name for name in self.defined if name not in self.as_read]
            used = {name for each in (*self.defined.values(), *self.functions.values()) for name in each.uses}
            names = [name for name in equations if name not in used]
            if not (names or self.functions):
                names = equations  # they form a cycle, which lowering any of them reports
        return [self.spelling[name] for name in dict.fromkeys(names)]

    def quantity(self, name: str) -> Quantity:
        """An input, or the result of an equation."""
        if spelled(name) not in self.spelling:
            raise RfuncError(f"there is no equation or input '{name}'", nearest(name, self.spelling.values()))
        for equation in self._in_order(key := spelled(name)):
            self.known[spelled(equation.name)] = None
            with self.problems.attempt():
                self.known[spelled(equation.name)] = lowered_equation(self, equation)
        if (quantity := self.known.get(key)) is None:
            raise AlreadyReported
        return quantity

    def function(self, call: Call) -> tuple[Equations, Definition] | None:
        """The function of a budget or a shipped model that is called, or None for one of rfunc's own."""
        owner = self.earlier.get(spelled(call.file)) if call.file else self
        if owner is None:
            if self.numbers.sources.get(spelled(call.file), True) is None:
                raise AlreadyReported
            remedy = nearest(call.file, self.earlier, "The budgets are") or "Name it under `files:`."
            raise RfuncError(f"there is no budget '{call.file}' with functions", remedy)
        if function := owner.functions.get(spelled(call.function)):
            return owner, function
        if not call.file and call.function in (*FUNCTIONS, "at", *REDUCTIONS):
            return None
        if owner.faulty_functions:
            raise AlreadyReported
        if call.file:
            remedy = nearest(call.function, owner.functions, "It has") or "It has no `functions:`."
            raise RfuncError(f"the budget '{call.file}' has no function '{call.function}'", remedy)
        offered = (f"{name}.{key}" for name, each in owner.earlier.items() for key in each.functions)
        raise no_function(call.function, [*owner.functions, *offered])

    def record(self, function: Definition) -> None:
        """That it was used, so that reports show it."""
        self.shared.functions[self.prefix.replace("/", ".") + function.heading] = function.text

    def is_plain(self, call: Call) -> bool:
        """Whether it needs nothing but its arguments and `freq`."""
        if not (called := self.function(call)):
            return call.function != "at"
        owner, function = called
        if (key := spelled(function.name)) not in owner._plain:
            parts = list(walk(function.formula))
            owner._plain[key] = not (function.uses or any(isinstance(x, Column) for x in parts)) and all(
                owner.is_plain(x) for x in parts if isinstance(x, Call)
            )
        return owner._plain[key]

    def written_out(self, formula: Formula, arguments: Mapping[str, Formula] | None = None) -> Formula:
        """For an input's number: a function that needs only its arguments gives way to its formula."""
        if isinstance(formula, Name):
            return (arguments or {}).get(spelled(formula.text), formula)
        if not isinstance(formula, Call | Chain):
            return formula
        operands = tuple(self.written_out(operand, arguments) for operand in formula.operands)
        if isinstance(formula, Chain) or not (called := self.function(formula)):
            return replace(formula, operands=operands)
        owner, function = called
        check_count(function.name, function.parameters, len(operands))
        if not self.is_plain(formula):
            raise RfuncError(
                f"{function.name} depends on inputs or files, and a number here cannot",
                "Pass the input `through:` the function, or call it under `equations:`.",
            )
        owner.serves = True
        owner.record(function)
        try:
            result = owner.written_out(
                function.formula, dict(zip(function.parameters, operands, strict=True))
            )
        except RecursionError:
            raise RfuncError(*TOO_DEEP) from None
        self.shared.count_expansion(result)
        return result

    def lowered(self) -> dict[str, str]:
        """The equations that were needed, each after those it uses."""
        return {
            self.defined[name].name: self.defined[name].text for name in self.known if name in self.defined
        }

    def _in_order(self, name: str) -> Iterator[Definition]:
        """Without recursion, so that a long chain of equations is no limit."""
        if name in self.known:
            return
        path = {name: iter(self.needs(self.defined[name]))}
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
                path[used] = iter(self.needs(self.defined[used]))

    def check_names(self, definition: Definition) -> None:
        """Reports each name that is missing, or that is real where a model needs it complex."""
        for name, written in definition.uses.items():
            wanted = definition.model.inputs.get(name) if definition.model else None
            if name not in self.spelling:
                self.known[name] = None
                self.problems.add(self._missing(definition, written, wanted))
            elif definition.model and wanted:
                with self.problems.attempt():
                    quantity = self.quantity(name)
                    item = self.defined[name].item if name in self.defined else self.shared.item_of(quantity)
                    with item.blame():
                        self.check_type(self.spelling[name], quantity, wanted, definition.model.name)

    def _missing(self, equation: Definition, name: str, wanted: shipped.ModelInput | None) -> RfuncError:
        used = {name for other in self.defined.values() for name in self.needs(other)}
        close = nearest(name, (text for key, text in self.spelling.items() if key not in used))
        if equation.model and wanted:
            cause = f"{equation.model.name} needs the input {name} ({wanted.description})"
            hint = close.replace("Did you mean", " Is it misspelt as") if close.startswith("Did") else ""
            return equation.item.error(cause, f"Add it under `inputs:`, or give it an equation.{hint}")
        if name in ("i", "j", "J"):
            return equation.item.error(f"'{name}' is missing", "Write the imaginary unit as 1j.")
        if not close.startswith("Did"):
            close = nearest(name, [*self.spelling.values(), *sorted(RESERVED)])
        remedy = close if close.startswith("Did") else "Add it under `inputs:`, or give it an equation."
        return equation.item.error(f"'{name}' is missing: it is neither an input nor an equation", remedy)

    def check_type(self, name: str, quantity: Quantity, wanted: shipped.ModelInput, user: str) -> None:
        if quantity.value.is_complex and not wanted.is_complex:
            raise RfuncError(
                f"{name} is complex, and {user} needs it real", "Take abs(), abs2() or re() of it."
            )
        if wanted.is_complex and not quantity.value.is_complex and self.shared.is_uncertain(quantity):
            raise RfuncError(
                f"{name} is real, and {user} needs it complex: half its error would be lost",
                "Add 0j to the value, write polar(mag, deg), or use `dist: ring` for an unknown phase.",
            )
