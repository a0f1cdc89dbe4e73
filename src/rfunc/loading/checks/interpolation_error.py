"""`interpolation`: a value whose estimated error of interpolation exceeds a third of its u."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rfunc.loading.chain import BudgetFile
from rfunc.loading.data.series import Series
from rfunc.loading.quantities.inputs import Declared
from rfunc.names import spelled
from rfunc.notices import Notice, notice_where

_ASSUMED = 0.003  # the u of a number that states none: relative, or absolute below 1


def interpolation_notices(file: BudgetFile) -> Iterator[Notice]:
    for item, series in file.numbers.interpolated:
        declared = file.inputs.get(spelled(item.owner)) if item.path.startswith("inputs") else None
        for bend in series.bends:
            # Noise in the file can feign a bend on one side, so that must be well beyond it.
            beyond = np.abs(bend.nearest) > 3.5 * bend.gain * _u_along(bend.nearest, declared, series)
            error = np.where(beyond & (np.abs(bend.nearest) > np.abs(bend.agreed)), bend.nearest, bend.agreed)
            ratio = np.abs(error) / _u_along(error, declared, series)
            worst = int(ratio.argmax())
            text = f"interpolating {item.owner} may be wrong by {np.abs(error[worst]):.2g}"
            remedy = "Use a finer grid, or add a component for the interpolation."
            if declared and declared.input.errors and not declared.through:
                text += f", which is {ratio[worst]:.2g} times its u"
            if bend.chord:
                remedy = "Where its phase turns, a straight line is too short: use `interpolate: polar`."
                remedy += " Otherwise use a finer grid."
            yield from notice_where("interpolation", ratio > 1 / 3, file.sweep, text, remedy, item.owner)


def _u_along(direction: np.ndarray, declared: Declared | None, series: Series) -> np.ndarray:
    """The input's u with all its components; of a complex one, in that direction."""
    cos, sin = np.cos(np.angle(direction)), np.sin(np.angle(direction))
    variance = np.zeros(len(direction))
    for error in declared.input.errors if declared else ():
        re, im = (error.u[0] * cos, error.u[1] * sin) if error.size == 2 else (error.u[0], 0)
        variance += re**2 + im**2 + 2 * error.r * re * im
    assumed = _ASSUMED * np.maximum(np.abs(series.mean), 1)
    u = np.sqrt(np.maximum(variance, 0))
    # An instrument that it goes through has most of its uncertainty.
    return np.maximum(u, assumed) if declared and declared.through else np.where(u > 0, u, assumed)
