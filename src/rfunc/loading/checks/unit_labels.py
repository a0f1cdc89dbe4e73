"""`power_unit` and `percent`: columns taken as they are, although their headers name another unit."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from rfunc.loading.chain import BudgetFile
from rfunc.loading.quantities.inputs import Declared
from rfunc.model import formula
from rfunc.model.lowering import REDUCTIONS
from rfunc.notices import Notice
from rfunc.readers import Column
from rfunc.words import listed

_DECIBELS = re.compile(r"(?<![a-z])db[mw]?(?![a-z])", re.IGNORECASE)
_WATTS = re.compile(r"(?<![A-Za-z])([pnumk]?)(?:[Ww]|[Ww]atts?)$")
LINEAR = "The model needs a linear power: convert dBm with dbm_to_w()."


def power_notices(file: BudgetFile) -> Iterator[Notice]:
    equations, powers = file.equations, {}
    for model in equations.models:
        for key, wanted in model.inputs.items():
            if wanted.kind == "power" and (declared := file.inputs.get(key)) and not declared.through:
                powers[key] = declared
    for key, declared in powers.items():
        text, column = _written(declared, "readings", "value"), _as_it_is(file, declared, "readings", "value")
        converted = "dbm_to_w" in text or "from_db" in text
        if not converted and _DECIBELS.search(f"{declared.input.unit} {_header(column)}"):
            name = equations.spelling[key]
            yield Notice("power_unit", f"the power {name} is labelled dBm or dB", LINEAR, about=(name,))
    for key, definition in equations.defined.items():
        if definition.model and key in equations.known:
            yield from _mixed_units(file, powers, definition.formula)


def _mixed_units(file: BudgetFile, powers: dict[str, Declared], ratio: formula.Formula) -> Iterator[Notice]:
    """Each unit above the line must cancel one below it. A power that was converted can cancel any."""
    sides: dict[bool, dict[str, str | None]] = {True: {}, False: {}}
    for name, above in _sides(ratio, True):
        if name in powers:
            column = _as_it_is(file, powers[name], "readings", "value")
            sides[above][name] = _watts(column) if column else None
    upper, lower = (Counter(filter(None, side.values())) for side in sides.values())
    converted = [list(side.values()).count(None) for side in sides.values()]
    left = upper - lower, lower - upper
    if all(left) and (left[0].total() > converted[1] or left[1].total() > converted[0]):
        units = {
            x: unit
            for side, odd in zip(sides.values(), left, strict=True)
            for x, unit in side.items()
            if unit in odd
        }
        each = listed([f"{name} in {unit}" for name, unit in units.items()])
        text = f"the model divides powers whose columns have different units: {each}"
        remedy = "Nothing is converted: bring them to one unit in their formulas, as in 1000*runs.P."
        yield Notice("power_unit", text, remedy, about=tuple(units))


def _sides(part: formula.Formula, above: bool) -> Iterator[tuple[str, bool]]:
    """The names that a product multiplies or divides by."""
    if isinstance(part, formula.Name):
        yield part.text, above
    elif isinstance(part, formula.Chain) and part.operators[0] in "*/":
        for operator, operand in zip(("*", *part.operators), part.operands, strict=True):
            yield from _sides(operand, above == (operator == "*"))


def _watts(column: Column) -> str:
    found = _WATTS.search(re.sub("[µμ]", "u", column.unit or column.name))
    return f"{found[1]}W" if found and (column.unit or found.start()) else ""


def percent_notices(file: BudgetFile) -> Iterator[Notice]:
    """A certificate's uncertainty in percent, taken as it is for a value that is a ratio."""
    for declared in filter(None, file.inputs.values()):
        column = _as_it_is(file, declared, "u", "U", "half_width")
        value = _as_it_is(file, declared, "value")
        labels = declared.input.unit + (value.unit if value else "")
        if (
            column
            and column.unit == "%"
            and "%" not in labels
            and (np.abs(declared.input.estimate) < 2).all()
        ):
            size, name = _written(declared, "u", "U", "half_width"), declared.input.name
            text = f"{size} is labelled %, and the value of {name} is not"
            remedy = f"Write {size}/100, or {size}% if it is relative to the value."
            yield Notice("percent", text, remedy, about=(name,))


def _written(declared: Declared, *keys: str) -> str:
    fields = declared.item.mapping() if declared.item.is_mapping else {"value": declared.item}
    return next(
        (text.strip() for key in keys if key in fields and isinstance(text := fields[key].value, str)), ""
    )


def _as_it_is(file: BudgetFile, declared: Declared, *keys: str) -> Column | None:
    """The column that a number takes without converting it."""
    if not (text := _written(declared, *keys)) or text.endswith("%"):
        return None
    part = file.numbers.formula(text)
    if isinstance(part, formula.Call) and part.function in REDUCTIONS:
        part = part.operands[0]
    return (
        file.numbers.source(part.file).tables[0].find(part.key) if isinstance(part, formula.Column) else None
    )


def _header(column: Column | None) -> str:
    return f"{column.name} {column.unit}" if column else ""
