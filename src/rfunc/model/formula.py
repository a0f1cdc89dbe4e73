"""Formulas are parsed into a tree here, and never executed as Python."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NoReturn

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.names import NAME
from rfunc.units import FREQUENCY_UNITS


@dataclass(frozen=True)
class Number:
    value: float | complex


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class Column:
    file: str
    key: str | int

    def __str__(self) -> str:
        if isinstance(self.key, int):
            return f"{self.file}[{self.key}]"
        return f"{self.file}.{self.key}" if NAME.fullmatch(self.key) else f'{self.file}["{self.key}"]'


@dataclass(frozen=True)
class Call:
    function: str
    operands: tuple[Formula, ...]
    file: str = ""  # the earlier budget whose function it is


@dataclass(frozen=True)
class Chain:
    """`a + b - c`, `a * b / c` or `a ^ b`. Flat, so that a long sum is not a deep tree."""

    operators: tuple[str, ...]
    operands: tuple[Formula, ...]


Formula = Number | Name | Column | Call | Chain

_TOKEN = re.compile(
    rf"""\s*(?:
    (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?:[jJ](?!\w))?)
    |(?P<name>{NAME.pattern})
    |(?P<text>"[^"]*"|'[^']*')
    |(?P<sign>\*\*|\S))""",
    re.VERBOSE,
)
_SIGNS = {"**": "^", "−": "-", "×": "*", "·": "*"}
_HINTS = {
    ",": "Write decimals with a point (0.5), and no thousands separators.",
    "%": "A percentage stands only at the end of an uncertainty or a width; elsewhere divide by 100.",
    "=": "Write an equation as `name: formula`.",
    "i": "The imaginary unit is written j, as in 0.01+0.02j.",
    "j": "Write j straight after its number, as in 0.01+0.02j.",
    "²": "Write a power as x^2.",
    "°": "Leave the degree sign out: polar(mag, deg) takes degrees, and sin and cos take radians.",
    "±": "Give the value and its uncertainty apart, as in {value: 1.0, u: 0.1}.",
    "“": 'Use straight quotes (").',
    "dB": "Leave the unit out, or convert with from_db10() or from_db20().",
    "dBm": "Convert to watts with dbm_to_w().",
}


def parse(text: str) -> Formula:
    if len(text) > limits.FORMULA_LENGTH:
        raise RfuncError(
            f"the formula is longer than the limit of {limits.FORMULA_LENGTH} characters",
            "Split it into several equations.",
        )
    return _Parser(text).whole()


def walk(formula: Formula) -> Iterator[Formula]:
    """The formula and all its parts, from left to right."""
    pending = [formula]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Call | Chain):
            pending += reversed(part.operands)


class _Parser:
    def __init__(self, text: str):
        self.text = text.strip()
        found = ((str(match.lastgroup), match.group().strip()) for match in _TOKEN.finditer(self.text))
        self.tokens = [(kind, _SIGNS.get(token, token)) for kind, token in found] + [("end", "")]
        self.position = self.depth = 0

    def whole(self) -> Formula:
        formula = self.sum()
        if self.peek():
            self.fail("an operator")
        return formula

    def peek(self) -> str:
        return self.tokens[self.position][1]

    def accept(self, *signs: str) -> str:
        token = self.peek()
        if token not in signs:
            return ""
        self.position += 1
        return token

    def take(self, kind: str) -> str:
        if self.tokens[self.position][0] != kind:
            return ""
        self.position += 1
        return self.tokens[self.position - 1][1]

    def expect(self, sign: str) -> None:
        if not self.accept(sign):
            self.fail(f"'{sign}'")

    def fail(self, wanted: str) -> NoReturn:
        kind, token = self.tokens[self.position]
        shown = self.text if len(self.text) <= 80 else self.text[:77] + "..."
        found = f"has '{token[:30]}'" if token else "ends"
        remedy = "A formula has numbers, names, + - * / ^, brackets and function calls."
        if kind in ("name", "number") or token == "(":
            remedy = "Write * between factors. Numbers carry no unit; `unit:` gives an input a label."
        raise RfuncError(f"the formula '{shown}' {found} where {wanted} belongs", _HINTS.get(token, remedy))

    def sum(self) -> Formula:
        operators, operands = [], [self.product()]
        while operator := self.accept("+", "-"):
            operators.append(operator)
            operands.append(self.product())
        return Chain(tuple(operators), tuple(operands)) if operators else operands[0]

    def product(self) -> Formula:
        operators, operands = [], [self.factor()]
        while operator := self.accept("*", "/"):
            operators.append(operator)
            operands.append(self.factor())
        return Chain(tuple(operators), tuple(operands)) if operators else operands[0]

    def factor(self) -> Formula:
        """A sign binds less tightly than a power, and powers group from the right: -x^2^3 is -(x^(2^3))."""
        self.depth += 1
        if self.depth > limits.FORMULA_DEPTH:
            raise RfuncError(
                f"the formula is nested more deeply than the limit of {limits.FORMULA_DEPTH}",
                "Split it into several equations.",
            )
        if sign := self.accept("+", "-"):
            formula = self.factor() if sign == "+" else Chain(("*",), (Number(-1.0), self.factor()))
        else:
            formula = self.atom()
            if self.accept("^"):
                formula = Chain(("^",), (formula, self.factor()))
        self.depth -= 1
        return formula

    def atom(self) -> Formula:
        if number := self.take("number"):
            if number[-1] in "jJ":
                return Number(complex(0, float(number[:-1])))
            return Number(float(number) * FREQUENCY_UNITS.get(self.accept(*FREQUENCY_UNITS), 1.0))
        if name := self.take("name"):
            return self.named(name)
        if not self.accept("("):
            self.fail("a number or a name")
        formula = self.sum()
        self.expect(")")
        return formula

    def arguments(self) -> tuple[Formula, ...]:
        operands = [] if self.peek() == ")" else [self.sum()]
        while self.accept(","):
            operands.append(self.sum())
        self.expect(")")
        return tuple(operands)

    def named(self, name: str) -> Formula:
        if self.accept("("):
            return Call(name, self.arguments())
        if self.accept("."):
            member = self.take("name") or self.fail("a column's name")
            return Call(member, self.arguments(), name) if self.accept("(") else Column(name, member)
        if not self.accept("["):
            return Name(name)
        key: str | int
        if text := self.take("text"):
            key = text[1:-1]
        elif re.fullmatch("[0-9]{1,9}", self.peek()):
            key = int(self.take("number"))
        else:
            self.fail("a column's position, or its name in quotes,")
        self.expect("]")
        return Column(name, key)
