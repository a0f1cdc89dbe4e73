"""What the names in a formula stand for: in an equation, or in one use of a function."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from rfunc.errors import RfuncError
from rfunc.loading.data.formulas.angle_formulas import ANGLE_ARGUMENTS
from rfunc.loading.quantities.definitions import Definition
from rfunc.loading.quantities.inputs import Quantity, Use
from rfunc.loading.text.problems import AlreadyReported
from rfunc.model.formula import Call, Chain, Column, Formula, Name, walk
from rfunc.model.lowering import REDUCTIONS, RESERVED, check_count, lower
from rfunc.model.values import Value
from rfunc.names import spelled

if TYPE_CHECKING:
    from rfunc.loading.quantities.equations import Equations

TOO_DEEP = "the functions are nested too deeply", "Use fewer of them."


@dataclass(frozen=True)
class _Argument:
    quantity: Quantity
    identity: str  # equal for the same formula of the same named quantities, however it is passed on
    names: tuple[str, ...]  # those quantities


def lowered_equation(owner: Equations, equation: Definition) -> Quantity:
    arguments = {
        key: _Argument(
            owner.as_read[key], _digest("as read", owner.identity, key), (owner.prefix + equation.name,)
        )
        for key in equation.parameters
    }
    try:
        return _Scope(owner, owner, arguments).body(equation)
    except RecursionError:
        raise equation.item.error(*TOO_DEEP) from None


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass
class _Scope:
    owner: Equations  # the budget in which the formula stands
    caller: Equations  # the one whose equation began the calls, and whose sweep at() sees
    arguments: Mapping[str, _Argument]
    use: Use | None = None
    inputs: set[str] = field(default_factory=set)  # all that the formula has come to depend on
    angles: dict[Formula, str] = field(default_factory=dict)  # parts that are known to be, with their unit
    definition: Definition = field(init=False)

    def body(self, definition: Definition) -> Quantity:
        self.definition = definition
        self.owner.check_names(definition)
        with definition.item.blame():
            return self._quantity(definition.formula)

    def _quantity(self, formula: Formula) -> Quantity:
        outer, self.inputs = self.inputs, set()
        quantity = Quantity(lower(formula, self.owner.shared.graph, self._resolve), frozenset(self.inputs))
        self.inputs = outer
        return quantity

    def _taken(self, quantity: Quantity) -> Value:
        self.inputs |= quantity.inputs
        return quantity.value

    def _resolve(self, part: Formula) -> Value | None:
        shared, numbers = self.owner.shared, self.owner.numbers
        if isinstance(part, Name):
            if part.text != "freq":
                return self._taken(self._named(spelled(part.text)))
            self.caller.numbers.frequency()
            return shared.frequency()
        if (
            isinstance(part, Call)
            and (called := self.owner.function(part))
            and not self._is_interpolated(part)
        ):
            return self._taken(self._call(*called, part))
        if isinstance(part, Call) and part.function == "at":
            operands = [lower(operand, shared.graph, self._resolve) for operand in part.operands]
            return shared.at(operands, self.caller.numbers.frequency())
        if self._is_data(part):
            numbers = replace(numbers, unit=self.angles.get(part, ""))
            formula = self.owner.written_out(part)
            values = numbers.evaluate(formula, self.definition.item, repeats=False).values[0]
            return shared.exact(values, numbers.sweep)
        if isinstance(part, Call) and part.function in ANGLE_ARGUMENTS and part.operands:
            self.angles[part.operands[-1]] = ANGLE_ARGUMENTS[part.function]
        return None

    def _named(self, name: str) -> Quantity:
        if name in self.arguments:
            return self.arguments[name].quantity
        if name not in self.owner.spelling:
            raise AlreadyReported
        quantity = self.owner.quantity(name)
        return self.owner.shared.in_use(quantity, self.use) if self.use else quantity

    def _is_data(self, formula: Formula) -> bool:
        """Whether it is worked out as an input's number is: on its files' grid, and over their repeats."""
        sources = self.owner.numbers.sources
        if isinstance(formula, Column):
            if spelled(formula.file) in self.owner.spelling and spelled(formula.file) not in sources:
                raise RfuncError(
                    f"{formula} cannot be used: '{formula.file}' is a quantity, not a file",
                    f"The parts of a complex quantity are re({formula.file}) and im({formula.file}).",
                )
            return True
        return (isinstance(formula, Call) and formula.function in REDUCTIONS) or self._is_interpolated(
            formula
        )

    def _is_interpolated(self, formula: Formula) -> bool:
        """Whether it holds an interpolated column, and no quantity."""
        sources, interpolated = self.owner.numbers.sources, False
        for part in walk(formula) if any(x and x.interpolate for x in sources.values()) else ():
            if isinstance(part, Column):
                if not (source := sources.get(spelled(part.file))):
                    return False
                interpolated |= bool(source.interpolate)
            elif (isinstance(part, Name) and spelled(part.text) not in RESERVED) or (
                isinstance(part, Call) and not self.owner.is_plain(part)
            ):
                return False
        return interpolated

    def _call(self, owner: Equations, function: Definition, call: Call) -> Quantity:
        check_count(function.name, function.parameters, len(call.operands))
        owner.shared.count_expansion(function.formula)
        arguments = dict(zip(function.parameters, map(self._argument, call.operands), strict=True))
        for key, argument in arguments.items():
            if function.model and (wanted := function.model.arguments.get(key)):
                owner.check_type(
                    argument.names[0] if argument.names else key, argument.quantity, wanted, function.name
                )
        names = dict.fromkeys(name for argument in arguments.values() for name in argument.names)
        passed = [argument.identity for argument in arguments.values()] or [self.owner.identity]
        use = Use(_digest(owner.identity, function.name, *passed), tuple(names) or (function.name,))
        owner.record(function)
        owner.serves |= self.caller is not owner or not owner.prefix
        return _Scope(owner, self.caller, arguments, use).body(function)

    def _argument(self, formula: Formula) -> _Argument:
        if isinstance(formula, Name) and spelled(formula.text) in self.arguments:
            return self.arguments[spelled(formula.text)]
        names: list[str] = []
        outline = [self._outline(part, names) for part in walk(formula)]
        return _Argument(self._quantity(formula), _digest(self.owner.identity, *outline), tuple(names))

    def _outline(self, part: Formula, names: list[str]) -> object:
        """One part of an argument, without its operands. The quantities that it names join `names`."""
        if isinstance(part, Call):
            return spelled(part.file), spelled(part.function), len(part.operands)
        if isinstance(part, Chain):
            return part.operators
        if isinstance(part, Column):
            names.append(f"{self.owner.prefix}{part}")
        if not isinstance(part, Name) or (key := spelled(part.text)) in RESERVED:
            return part
        if key in self.arguments:
            names += self.arguments[key].names
            return self.arguments[key].identity
        names.append(self.owner.prefix + self.owner.spelling.get(key, key))
        # What is new in each use is another quantity in each.
        return key, sorted(self._named(key).inputs - self.owner.quantity(key).inputs) and self.use
