"""Why an LPU interval differs from Monte Carlo's: the largest of four effects on its ends."""

from __future__ import annotations

import numpy as np

from rfunc.budget.shapes import Normal
from rfunc.propagation import student_sum
from rfunc.propagation.factors import normal_factor
from rfunc.propagation.lpu.law import real_model
from rfunc.propagation.lpu.moments import Series
from rfunc.propagation.monte_carlo.sampling.student import students
from rfunc.propagation.results import MethodResult, Summary, Validation
from rfunc.propagation.run import Run
from rfunc.propagation.validation import NOTICEABLE, compared_half_length

_PROBES = 1024
_REACH = 5  # a term of the model moves an end by no more than so many times its root mean square


def explain(run: Run, validation: Validation, lpu: Summary, monte_carlo: MethodResult) -> None:
    """Fill in `cause` and `reach`."""
    model, trials, noise = real_model(run), monte_carlo.summary, monte_carlo.endpoint_noise
    assert noise is not None
    # What Monte Carlo would give if the model were linear, and every error normal or t.
    drawn = _as_drawn(model.series, lpu.u, run.settings.type_a, run.settings.probability)
    few_readings = np.abs(drawn - compared_half_length(lpu, run.settings))
    down, up = np.array([lpu.estimate - trials.low, trials.high - lpu.estimate]) - drawn
    validation.reach = np.array([down, up]) + lpu.U

    # Curvature moves the interval aside or makes u wrong. Shapes change its length at the right u.
    rest, aside = np.maximum(np.abs(down), np.abs(up)), np.abs(up - down) / 2
    most = np.fmin(rest, _REACH * (model.bend.quadratic + model.bend.rest))
    shaped = _is_shaped(model.series)
    open_question = shaped & (validation.verdict != "validated") & (most > np.maximum(few_readings, rest / 2))
    wrong_u = (
        np.abs(model.spread(open_question, _PROBES).u - lpu.u) * drawn / np.where(lpu.u > 0, lpu.u, np.nan)
    )
    curvature = np.where(open_question, np.fmin(most, aside + wrong_u), most)
    effects = {
        "noise": np.maximum(noise.max(axis=0), np.where(shaped, 0, rest - curvature)),
        "few readings": few_readings,
        "shape": np.where(shaped, rest - curvature, 0),
        "curvature": curvature,
    }
    cause = np.array(list(effects))[np.argmax(list(effects.values()), axis=0)]
    cause[(validation.verdict == "undecided") & (validation.difference < NOTICEABLE)] = "noise"
    cause[np.isnan(validation.difference)] = "curvature"  # a value or a derivative is missing
    validation.cause = np.where(validation.verdict == "validated", "", cause)


def _as_drawn(series: Series, u: np.ndarray, type_a: str, p: float) -> np.ndarray:
    """The half-length of the interval."""
    normal, parts = u**2, []
    for block, gradient in zip(series.budget.blocks, series.gradients, strict=True):
        for student in students(block, type_a):
            variance = (gradient[:, student.rows] ** 2).sum(axis=1)
            normal = normal - variance
            scale = variance * np.where(np.isinf(student.dof), 1, student.numerator / student.dof)
            parts.append((scale, np.broadcast_to(student.dof, u.shape)))
    found = u * normal_factor(p)
    if parts:
        some = u > 0
        chosen = [(scale[some], dof[some]) for scale, dof in parts]
        found[some] = student_sum.half_length(np.maximum(normal[some], 0), chosen, p)
    return found


def _is_shaped(series: Series) -> np.ndarray:
    """Where a quantity has an error that is neither normal nor t."""
    budget, found = series.budget, np.zeros(series.values.shape, bool)
    for block in budget.blocks:
        rows = block.rows([i for i, error in enumerate(block.errors) if not isinstance(error.shape, Normal)])
        for output in budget.outputs if rows else ():
            found[budget.rows(output)] |= block.moves(rows, output.variables)
    return found
