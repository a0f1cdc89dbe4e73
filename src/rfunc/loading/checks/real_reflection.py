"""`real_reflection`: the magnitude of a reflection coefficient, taken as if its phase were zero."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

import numpy as np

from rfunc.loading.chain import BudgetFile
from rfunc.loading.data.formulas.angle_formulas import terms
from rfunc.model.formula import Call, Chain, Formula, Name, Number
from rfunc.names import spelled
from rfunc.notices import Notice

_A_PART = re.compile(r"mag|abs|mod|rho|phase|angle|deg|dB|_(re|im|real|imag|max|rad|phi)(_|$)", re.IGNORECASE)
_BLIND = ("abs", "abs2", "vswr", "return_loss", "db20")  # to the phase of their argument
_TURNING = ("exp", "polar", "sin", "cos")


def reflection_notices(file: BudgetFile) -> Iterator[Notice]:
    equations, shared = file.equations, file.equations.shared

    def estimate(name: str) -> np.ndarray | None:
        quantity = equations.known.get(name)
        return shared.evaluate(quantity.value, file.sweep) if quantity else None

    def brings_phase(name: str) -> bool:
        """A ring about zero, or a phasor."""
        value = estimate(name)
        return value is not None and (
            not value.any() or (np.iscomplexobj(value) and np.allclose(abs(value), 1))
        )

    own = [each for key, each in equations.defined.items() if key in equations.known and not each.model]
    own = [each for each in own if not each.parameters and any(x.startswith("Gamma") for x in each.uses)]
    # One that is only passed on or added up stays what it is.
    parts = [term for each in own for term in terms(each.formula) if not isinstance(term, Name)]
    for key in dict.fromkeys(name for part in parts for name in _exposed(part, brings_phase)):
        quantity, value = equations.known.get(key), estimate(key)
        if not key.startswith("Gamma") or _A_PART.search(key) or quantity is None or value is None:
            continue
        if np.isrealobj(value) and value.any() and shared.is_uncertain(quantity):
            name = equations.spelling[key]
            text = f"the reflection coefficient {name} is real, so its phase counts as exactly zero"
            remedy = (
                f"For an unknown phase write {{dist: ring, radius: {np.abs(value).max():.3g}}}, and for a "
                f"known one polar(mag, deg). If only its magnitude enters, write abs({name})."
            )
            yield Notice("real_reflection", text, remedy, about=(name,))


def _factors(formula: Formula) -> list[Formula]:
    if isinstance(formula, Chain) and formula.operators[0] in "*/":
        return [factor for operand in formula.operands for factor in _factors(operand)]
    return [formula]


def _exposed(formula: Formula, brings_phase: Callable[[str], bool], blind: bool = False) -> Iterator[str]:
    """The names whose phase would matter. A product with an unknown or a stated phase hides its factors'."""
    factors = _factors(formula)
    names = [spelled(factor.text) for factor in factors if isinstance(factor, Name)]
    turns = any(isinstance(factor, Call) and factor.function in _TURNING for factor in factors)
    if not (blind or turns or any(map(brings_phase, names))):
        yield from (name for name in names if names.count(name) % 2)
    for factor in factors:
        if isinstance(factor, Call | Chain):
            hides = isinstance(factor, Call) and factor.function in (*_BLIND, "polar", "complex")
            squares = isinstance(factor, Chain) and (factor.operators, factor.operands[1]) == (
                ("^",),
                Number(2),
            )
            for operand in factor.operands:
                yield from _exposed(operand, brings_phase, hides or squares)
