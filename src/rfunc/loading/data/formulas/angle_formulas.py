"""Which parts of a formula are angles."""

from __future__ import annotations

from collections.abc import Iterator

from rfunc.loading.data.formulas import angles
from rfunc.loading.data.formulas.references import Scope
from rfunc.model.formula import Call, Chain, Column, Formula, Number, walk
from rfunc.model.lowering import REDUCTIONS
from rfunc.readers.text.column_names import UNIT

ANGLE_FUNCTIONS = {"phase": angles.RADIANS, "atan2": angles.RADIANS, "phase_deg": angles.DEGREES}
ANGLE_ARGUMENTS = {"polar": "deg", "sin": "rad", "cos": "rad", "tan": "rad"}  # the unit of the last one


def columns_in(formula: Formula) -> list[Column]:
    return [part for part in walk(formula) if isinstance(part, Column)]


def terms(formula: Formula) -> Iterator[Formula]:
    """What it adds up, signs aside."""
    if isinstance(formula, Chain) and formula.operators[0] in "+-":
        for operand in formula.operands:
            yield from terms(operand)
    elif isinstance(formula, Chain) and formula.operators == ("*",) and formula.operands[0] == Number(-1.0):
        yield from terms(formula.operands[1])
    else:
        yield formula


def _is_known(unit: str) -> bool:
    """Any other, such as `Grad`, may be an angle's."""
    return bool(UNIT.fullmatch(unit.strip()))


class Periods:
    """A whole turn in the unit of each part, where its header, its function or its use shows an angle."""

    def __init__(self, scope: Scope, formula: Formula):
        self.scope = scope
        self.declared: dict[Formula, float] = {}
        self._declare(formula, angles.period_of_unit(scope.unit))
        for part in walk(formula):
            if isinstance(part, Call):
                unit = ANGLE_ARGUMENTS.get(part.function, "")
                self._declare(part.operands[-1], angles.period_of_unit(unit))

    def _declare(self, formula: Formula, period: float | None) -> None:
        for term in terms(formula) if period else ():
            assert period
            self.declared[term] = period
            if isinstance(term, Call) and term.function in REDUCTIONS:
                self._declare(term.operands[0], period)

    def of(self, formula: Formula) -> float | None:
        """A sum of angles in one unit is an angle."""
        periods = {self.declared.get(term) or self._own(term) for term in terms(formula)} - {None}
        return periods.pop() if len(periods) == 1 else None

    def may_wrap(self, term: Formula) -> bool:
        """Not a multiple of an angle, such as 2*phase(z): that is unwrapped before it is multiplied."""
        return bool(self.of(term) and columns_in(term) and (self._own(term) or not self._holds_angle(term)))

    def is_unlabelled(self, formula: Formula) -> bool:
        """Whether it might be an angle although nothing says so, or says in which unit."""
        if _is_known(self.scope.unit) or any(term in self.declared for term in terms(formula)):
            return False
        headers = [self.scope.source(x.file).tables[0].find(x.key) for x in columns_in(formula)]
        real = [column for column in headers if column.numbers.dtype.kind != "c"]
        return not headers or any(not (_is_known(x.unit) or angles.stated_period(x)) for x in real)

    def _holds_angle(self, formula: Formula) -> bool:
        return any(map(self._own, walk(formula)))

    def _own(self, term: Formula) -> float | None:
        if isinstance(term, Column):
            return angles.period_of_column(self.scope.source(term.file).tables[0].find(term.key))
        if isinstance(term, Call):
            return (
                self.of(term.operands[0])
                if term.function in REDUCTIONS
                else ANGLE_FUNCTIONS.get(term.function)
            )
        return None
