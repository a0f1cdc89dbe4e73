"""Quantities of a shipped model that can be evaluated, but are probably mistakes."""

from __future__ import annotations

import numpy as np

from rfunc.budget.shapes import Annulus
from rfunc.loading.chain import BudgetFile
from rfunc.loading.checks.unit_labels import LINEAR
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.quantities.inputs import Declared
from rfunc.notices import Notice, notice_where

_SLACK = 0.01  # by which a measured short or open may exceed 1, if its own u does not allow more


def model_notices(file: BudgetFile) -> list[Notice]:
    equations, inputs = file.equations, file.inputs
    kinds = {name: kind for model in equations.models for name, kind in model.results.items()}
    kinds |= {name: wanted.kind for model in equations.models for name, wanted in model.inputs.items()}
    needed = equations.behind(key for key in equations.known if key in equations.defined)
    notices = []
    for key, kind in kinds.items():
        if key in needed and kind in _CHECKS and (quantity := equations.known.get(key)):
            value = equations.shared.evaluate(quantity.value, equations.numbers.sweep)
            notices += _CHECKS[kind](equations.spelling[key], value, inputs.get(key), equations.numbers)
    return notices


def _reflection(name: str, value: np.ndarray, declared: Declared | None, numbers: Numbers) -> list[Notice]:
    size, text = np.abs(value), f"the reflection coefficient {name} has a magnitude above 1"
    errors = declared.input.errors if declared and not declared.through else ()
    main = declared.main if declared and errors else None
    if main and isinstance(main.shape, Annulus):
        is_above = size + main.u[0] / np.sqrt(main.shape.variance) * (1 - 1e-12) > 1
    else:
        u = np.sqrt(sum((error.u.max(axis=0) ** 2 for error in errors if not error.readings), np.zeros(1)))
        limit = 1 + np.maximum(4 * u, _SLACK)
        is_above = size > limit
        if main and main.readings and not is_above.any():
            # One file in the wrong format hides in a mean.
            each = np.abs(main.readings.values)
            is_above = each.max(axis=0) > np.where(size > 0.9, limit + 4 * _SLACK, 1)
            text += f" in its reading {np.argmax(each.max(axis=1)) + 1}"
    return notice_where(
        "reflection_above_one",
        is_above,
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
    text = f"the power {name} is not positive"
    return notice_where("power_unit", value <= 0, numbers.sweep, text, LINEAR, name)


_CHECKS = {"reflection": _reflection, "efficiency": _efficiency, "calibrated": _calibrated, "power": _power}
