"""Warnings about numbers that a shipped model can take, but that are probably mistakes."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from rfunc.budget.equations import Equations
from rfunc.budget.inputs import Declared
from rfunc.budget.shapes import Annulus
from rfunc.model.formula import Column, parse
from rfunc.notices import Notice, notice_where


def model_notices(equations: Equations, inputs: Mapping[str, Declared | None]) -> list[Notice]:
    kinds = {name: "reflection" for model in equations.models for name in model.reflections}
    kinds |= {name: wanted.kind for model in equations.models for name, wanted in model.inputs.items()}
    needed = {
        name for key in equations.known if key in equations.defined for name in equations.defined[key].uses
    }
    sweep, notices = equations.numbers.sweep, []
    for name, kind in kinds.items():
        if name not in needed or kind in ("real", "complex") or not (quantity := equations.known.get(name)):
            continue
        value, declared = equations.registry.evaluate(quantity.value, sweep), inputs.get(name)
        name = equations.spelling[name]
        if kind == "reflection":
            text = f"the reflection coefficient {name} has a magnitude above 1"
            remedy = "Check for dB, a VSWR, a percentage or swapped columns."
            notices += notice_where(np.abs(value) + _radius(declared) > 1, sweep, text, remedy)
        elif kind == "efficiency":
            text = f"{name} is far above 1, and looks like a percentage"
            notices += notice_where(value > 2, sweep, text, "Divide it, and its uncertainty, by 100.")
            notices += notice_where(value <= 0, sweep, f"{name} is not positive", "Give a ratio, not dB.")
        else:
            remedy = "The model needs a linear power: convert dBm with dbm_to_w()."
            if declared and _in_decibels(declared, equations):
                notices.append(Notice(f"the power {name} is labelled dBm or dB", remedy))
            else:
                notices += notice_where(value <= 0, sweep, f"the power {name} is not positive", remedy)
    return notices


def _radius(declared: Declared | None) -> np.ndarray | float:
    main = declared.main if declared else None
    return (
        main.u[0] / np.sqrt(main.shape.variance) * (1 - 1e-12)
        if main and isinstance(main.shape, Annulus)
        else 0
    )


def _in_decibels(declared: Declared, equations: Equations) -> bool:
    """By its own unit, or by the header of the column that it takes as it is."""
    fields = declared.item.mapping() if declared.item.is_mapping else {"value": declared.item}
    item = fields.get("readings") or fields.get("value")
    label = declared.input.unit
    if item and isinstance(item.value, str):
        if "dbm_to_w" in item.value or "from_db" in item.value:
            return False
        if isinstance(column := parse(item.value), Column):
            label += " " + equations.numbers.source(column.file).tables[0].column(column.key).name
    return bool(re.search(r"(?<![a-z])db[mw]?(?![a-z])", label, re.IGNORECASE))
