"""`interpolation`: a value whose estimated error of interpolation exceeds a third of its u."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rfunc.budget.blocks import take
from rfunc.loading.chain import BudgetFile
from rfunc.loading.data.formulas.series import Series
from rfunc.loading.quantities.inputs import Declared
from rfunc.loading.quantities.shared_graph import points_of
from rfunc.model.derivatives import gradient
from rfunc.model.graph import Graph, variables
from rfunc.model.program import evaluate
from rfunc.names import spelled
from rfunc.notices import Notice, notice_where

_ASSUMED = 0.003  # the u of a number that states none: relative, or absolute below 1


def interpolation_notices(file: BudgetFile) -> Iterator[Notice]:
    for item, series in file.numbers.interpolated:
        declared = file.inputs.get(spelled(item.owner)) if item.path.startswith("inputs") else None
        added = _instrument_variance(file, declared) if declared and declared.through else 0.0
        for bend in series.bends:
            # Noise in the file can feign a bend on one side, so that must be well beyond it.
            beyond = np.abs(bend.nearest) > 3.5 * bend.gain * _u_along(bend.nearest, declared, added, series)
            error = np.where(beyond & (np.abs(bend.nearest) > np.abs(bend.agreed)), bend.nearest, bend.agreed)
            ratio = np.abs(error) / _u_along(error, declared, added, series)
            worst = int(ratio.argmax())
            text = f"interpolating {item.owner} may be wrong by {np.abs(error[worst]):.2g}"
            remedy = "Use a finer grid, or add a component for the interpolation."
            if declared and (declared.input.errors or np.any(added)):
                text += f", which is {ratio[worst]:.2g} times its u"
            if bend.chord:
                remedy = "Where its phase turns, a straight line is too short: use `interpolate: polar`."
                remedy += " Otherwise use a finer grid."
            yield from notice_where("interpolation", ratio > 1 / 3, file.sweep, text, remedy, item.owner)


def _u_along(
    direction: np.ndarray, declared: Declared | None, added: np.ndarray | float, series: Series
) -> np.ndarray:
    """The input's u with all its components; of a complex one, in that direction."""
    cos, sin = np.cos(np.angle(direction)), np.sin(np.angle(direction))
    variance = np.zeros(len(direction)) + added
    for error in declared.input.errors if declared else ():
        re, im = (error.u[0] * cos, error.u[1] * sin) if error.size == 2 else (error.u[0], 0)
        variance += re**2 + im**2 + 2 * error.r * re * im
    assumed = _ASSUMED * np.maximum(np.abs(series.mean), 1)
    u = np.sqrt(np.maximum(variance, 0))
    return np.where(u > 0, u, assumed)


def _instrument_variance(file: BudgetFile, declared: Declared) -> np.ndarray:
    """What the function that it goes through adds, as an error of what was read. Correlations are ignored."""
    shared, name = file.equations.shared, declared.input.name
    if not (quantity := file.equations.known.get(spelled(name.removeprefix(file.prefix)))):
        return np.zeros(1)  # no output needs it
    nodes = Graph().copy(quantity.value.parts, {})
    leaves = variables(nodes)
    estimates = {leaf: shared.estimate(leaf.value, file.sweep) for leaf in leaves}
    gain, variance = np.zeros(1), np.zeros(1)
    for node in nodes:
        for key, slope in zip(
            (x.value for x in leaves), evaluate(gradient(node, leaves), estimates), strict=True
        ):
            if key.name == name:
                gain = gain + slope**2 * (not key.per_use)
            elif other := shared.inputs.get(key.name):
                points = points_of(
                    other.sweep, file.sweep if key.reference is None else np.array([key.reference])
                )
                errors = (x for x in other.input.errors if x.per_use == key.per_use)
                variance = variance + slope**2 * sum(take(x.u[key.part], points) ** 2 for x in errors)
    with np.errstate(all="ignore"):
        return np.nan_to_num(variance / gain, posinf=0)
