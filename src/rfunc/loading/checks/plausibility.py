"""Warnings about numbers that can be evaluated, but that are probably mistakes."""

from __future__ import annotations

import re

import numpy as np

from rfunc.budget.shapes import Annulus
from rfunc.loading.chain import BudgetFile
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.quantities.inputs import Declared
from rfunc.model.formula import Column, parse
from rfunc.notices import Notice, notice_where

_DECIBELS = re.compile(r"(?<![a-z])db[mw]?(?![a-z])", re.IGNORECASE)


def model_notices(file: BudgetFile) -> list[Notice]:
    equations, inputs = file.equations, file.inputs
    kinds = {name: kind for model in equations.models for name, kind in model.results.items()}
    kinds |= {name: wanted.kind for model in equations.models for name, wanted in model.inputs.items()}
    lowered = [key for key in equations.known if key in equations.defined]
    needed = {*lowered, *(name for key in lowered for name in equations.defined[key].uses)}
    notices = []
    for key, kind in kinds.items():
        if key in needed and kind in _CHECKS and (quantity := equations.known.get(key)):
            value = equations.shared.evaluate(quantity.value, equations.numbers.sweep)
            notices += _CHECKS[kind](equations.spelling[key], value, inputs.get(key), equations.numbers)
    return notices


def _reflection(name: str, value: np.ndarray, declared: Declared | None, numbers: Numbers) -> list[Notice]:
    size, text = np.abs(value), f"the reflection coefficient {name} has a magnitude above 1"
    main = declared.main if declared else None
    if main and isinstance(main.shape, Annulus):
        size = size + main.u[0] / np.sqrt(main.shape.variance) * (1 - 1e-12)
    elif main and main.readings and not (size > 1).any():
        # One file in the wrong format hides in a mean.
        each = np.abs(main.readings.values)
        size, text = each.max(axis=0), f"{text} in its reading {np.argmax(each.max(axis=1)) + 1}"
    return notice_where(
        "reflection_above_one",
        size > 1,
        numbers.sweep,
        text,
        "Check for dB, a VSWR, a percentage or swapped columns.",
        name,
    )


def _efficiency(name: str, value: np.ndarray, declared: Declared | None, numbers: Numbers) -> list[Notice]:
    text = f"{name} is far above 1, and looks like a percentage"
    notices = notice_where(
        "implausible_ratio", value > 2, numbers.sweep, text, "Divide it, and its uncertainty, by 100.", name
    )
    remedy = "Give a ratio, not dB, and check the columns."
    return notices + notice_where(
        "implausible_ratio", value < 0.05, numbers.sweep, f"{name} is far below 1", remedy, name
    )


def _calibrated(name: str, value: np.ndarray, declared: Declared | None, numbers: Numbers) -> list[Notice]:
    remedy = (
        "Check that the powers share one unit, since none is converted, and that ratios are not in percent."
    )
    return notice_where(
        "implausible_ratio",
        (value > 10) | (value < 0.01),
        numbers.sweep,
        f"{name} comes out far from 1",
        remedy,
        name,
    )


def _power(name: str, value: np.ndarray, declared: Declared | None, numbers: Numbers) -> list[Notice]:
    remedy = "The model needs a linear power: convert dBm with dbm_to_w()."
    if declared:
        text = _written(declared, "readings", "value")
        converted = "dbm_to_w" in text or "from_db" in text
        if not converted and _DECIBELS.search(f"{declared.input.unit} {_header(text, numbers)}"):
            return [Notice("power_unit", f"the power {name} is labelled dBm or dB", remedy, about=(name,))]
    return notice_where(
        "power_unit", value <= 0, numbers.sweep, f"the power {name} is not positive", remedy, name
    )


_CHECKS = {"reflection": _reflection, "efficiency": _efficiency, "calibrated": _calibrated, "power": _power}


def percent_notices(file: BudgetFile) -> list[Notice]:
    """A certificate's uncertainty in percent, taken as it is for a value that is a ratio."""
    notices, numbers = [], file.numbers
    for declared in filter(None, file.inputs.values()):
        size = _written(declared, "u", "U", "half_width")
        labels = declared.input.unit + _header(_written(declared, "value"), numbers)
        if (
            "%" in _header(size, numbers)
            and "%" not in labels
            and (np.abs(declared.input.estimate) < 2).all()
        ):
            text = f"{size} is labelled %, and the value of {declared.input.name} is not"
            remedy = f"Write {size}/100, or {size}% if it is relative to the value."
            notices.append(Notice("percent", text, remedy, about=(declared.input.name,)))
    return notices


def _written(declared: Declared, *keys: str) -> str:
    fields = declared.item.mapping() if declared.item.is_mapping else {"value": declared.item}
    return next(
        (text.strip() for key in keys if key in fields and isinstance(text := fields[key].value, str)), ""
    )


def _header(text: str, numbers: Numbers) -> str:
    """The name and unit of the column that a number takes as it is, or nothing."""
    if not text or text.endswith("%") or not isinstance(formula := parse(text), Column):
        return ""
    column = numbers.source(formula.file).tables[0].column(formula.key)
    return f"{column.name} {column.unit}"
