"""One result set against others: differences, their uncertainty and the normalised error En."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.selection import select
from rfunc.budget.settings import Settings
from rfunc.errors import RfuncError, nearest
from rfunc.laboratory.counted_twice import counted_twice
from rfunc.laboratory.differences import difference, row_name
from rfunc.laboratory.si_units import si_unit
from rfunc.loading.data.formulas.angles import DEGREES
from rfunc.names import spelled
from rfunc.notices import NOTE, Findings, Notice
from rfunc.propagation.evaluation import evaluate
from rfunc.propagation.regions import Scatter
from rfunc.propagation.results import Evaluation, Progress
from rfunc.units import grid_text, nearest_points

ELLIPSE = 2.448  # the coverage factor of a 95 % region in the complex plane (JCGM 102 table 1)
_SECOND_ORDER = Settings(methods=("lpu2",))


@dataclass(frozen=True)
class Operand:
    name: str
    outputs: Mapping[str, Budget | RfuncError]  # each as a budget of its own, or why it cannot be one

    def find(self, name: str) -> Budget | RfuncError | None:
        return next((each for key, each in self.outputs.items() if spelled(key) == spelled(name)), None)

    @property
    def usable(self) -> dict[str, Budget]:
        found = (each for each in self.outputs.values() if isinstance(each, Budget))
        return {budget.outputs[0].name: budget for budget in found}


@dataclass(frozen=True)
class Difference:
    """Of one output in two files, at their common frequencies."""

    a: Evaluation
    b: Evaluation
    value: np.ndarray  # a less b; complex for a complex output
    U: np.ndarray  # NaN for a complex output
    En: np.ndarray

    @property
    def verdict(self) -> np.ndarray:
        words = np.where(np.abs(self.En) <= 1, "consistent", "inconsistent")
        return np.where(np.isnan(self.En), "", words)


@dataclass(frozen=True)
class Comparison:
    names: list[str]
    k: float
    same: list[str]
    differences: list[Difference]
    findings: Findings


def compare(
    operands: Sequence[Operand],
    pairs: Mapping[str, str],
    same: Sequence[str],
    k: float,
    frequency: Sequence[str],
    jobs: int | None,
    progress: Progress | None,
) -> Comparison:
    first, *others = operands
    _check_pairs(first, others, pairs)
    matched = [pair for other in others for pair in _matched(first, other, pairs)]
    _check_same(matched, same)
    shared = set(map(spelled, same))
    differences, findings = [], Findings()
    for done, (a, b) in enumerate(matched, 1):
        a, b = _at_common_frequencies(select(a, frequency), b)
        sides = [evaluate(budget, _SECOND_ORDER, jobs=jobs) for budget in (a, b)]
        joint = evaluate(difference(a, b, shared), _SECOND_ORDER, jobs=jobs)
        differences.append(_difference(sides[0], sides[1], joint, k))
        for side, more in zip(sides, ([*counted_twice(a, b, shared), *_no_rows(b, same)], ()), strict=True):
            found = side.budget.findings([*side.notices, *more])
            for kind, texts in vars(found).items():
                known = getattr(findings, kind)
                known += [text for x in texts if (text := f"{side.budget.name}: {x}") not in known]
        if progress:
            progress("compare", done / len(matched))
    return Comparison([operand.name for operand in operands], k, list(same), differences, findings)


def _check_pairs(first: Operand, others: Sequence[Operand], pairs: Mapping[str, str]) -> None:
    for names in pairs.items():
        for name, where in zip(names, ([first], others), strict=True):
            if all(operand.find(name) is None for operand in where):
                remedy = nearest(name, (key for operand in where for key in operand.usable), "There are")
                raise RfuncError(f"--pair: there is no output '{name}'", remedy, where[0].name)


def _matched(first: Operand, other: Operand, pairs: Mapping[str, str]) -> list[tuple[Budget, Budget]]:
    paired = {name: theirs for name, theirs in pairs.items() if other.find(theirs) is not None}
    chosen = set(map(spelled, paired))
    alike = {x: x for x in first.usable if spelled(x) not in chosen and isinstance(other.find(x), Budget)}
    matched = []
    for ours, theirs in (paired | alike).items():
        a, b = (_usable(operand.find(name)) for operand, name in ((first, ours), (other, theirs)))
        _check_alike(a, b)
        matched.append((a, b))
    for name in () if matched else first.outputs:
        if other.find(name) is not None:  # one of them states no uncertainty: say so
            _usable(first.find(name)), _usable(other.find(name))
    if not matched:
        offered = (
            f"{x.name} has {', '.join(list(x.usable)[:20]) or 'none with a u'}" for x in (first, other)
        )
        raise RfuncError(
            f"no output has the same name in both: {', and '.join(offered)}",
            "Say which belong together, as in --pair 'K_D=Calibration factor'.",
        )
    return matched


def _usable(found: Budget | RfuncError | None) -> Budget:
    if isinstance(found, RfuncError):
        raise found
    assert found is not None
    return found


def _check_alike(a: Budget, b: Budget) -> None:
    (ours,), (theirs,) = a.outputs, b.outputs
    if ours.is_complex != theirs.is_complex:
        cause = f"of {ours.name} in {a.name} and {theirs.name} in {b.name}, only one is complex"
        raise RfuncError(cause, "Make its magnitude an output, and name that with --pair.")
    units = [output.unit.strip() for output in (ours, theirs)]
    if ours.period and theirs.period:
        units = ["degrees" if output.period == DEGREES else "radians" for output in (ours, theirs)]
    # A digital certificate's unit is still in D-SI where it has no simple symbol.
    if all(units) and len({unit if unit.startswith("\\") else si_unit(unit) for unit in units}) > 1:
        raise RfuncError(
            f"{ours.name} is in {units[0]} in {a.name}, and {theirs.name} is in {units[1]} in {b.name}",
            "rfunc converts no units. Take one of them into a budget with `from:`, and convert it there.",
        )


def _check_same(matched: list[tuple[Budget, Budget]], same: Sequence[str]) -> None:
    for side in (0, 1):
        budgets = [pair[side] for pair in matched]
        rows = [row for budget in budgets for row in _rows(budget)]
        for name in (name for name in same if spelled(name) not in rows):
            remedy = nearest(name, dict.fromkeys(rows), "Its rows are") or "Only a budget has rows to share."
            raise RfuncError(f"--same: there is no row '{name}'", remedy, budgets[0].name)


def _rows(budget: Budget) -> list[str]:
    return [row_name(error) for item in budget.inputs for error in item.errors]


def _no_rows(other: Budget, same: Sequence[str]) -> Iterator[Notice]:
    """Of several others, such as a check standard's history, only some may be budgets."""
    for name in (name for name in same if spelled(name) not in _rows(other)):
        yield Notice(NOTE, f"{other.name} has no row {name}, so against it that error does not cancel")


def _at_common_frequencies(a: Budget, b: Budget) -> tuple[Budget, Budget]:
    if a.frequencies is None and b.frequencies is None:
        return a, b
    if a.frequencies is not None and b.frequencies is not None:
        index, same = nearest_points(b.frequencies, a.frequencies)
        if same.any():
            return a.take(np.flatnonzero(same)), b.take(index[same])
    sweeps = (f"{x.name} has {'none' if x.frequencies is None else grid_text(x.frequencies)}" for x in (a, b))
    raise RfuncError(
        f"there is no frequency in common: {', and '.join(sweeps)}",
        "Nothing is interpolated here. Give both the same `frequencies:`.",
    )


def estimate(evaluation: Evaluation) -> np.ndarray:
    """Of its one output, real or complex."""
    parts = evaluation.methods["lpu2"].summary.estimate
    return parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0]


def _difference(a: Evaluation, b: Evaluation, joint: Evaluation, k: float) -> Difference:
    result, value = joint.methods["lpu2"], estimate(a) - estimate(b)
    u = result.summary.u
    if len(u) == 1 and (turn := a.budget.outputs[0].period or b.budget.outputs[0].period):
        value = value - turn * np.rint(value / turn)
    # Exact points, such as the reference frequency, agree to round-off or not at all.
    equal = (u == 0).all(axis=0) & (np.abs(value) <= 1e-12 * np.abs(estimate(a)))
    value = np.where(equal, 0, value)
    with np.errstate(all="ignore"):
        if len(u) == 1:
            return Difference(a, b, value, k * u[0], np.where(equal, 0, value / (k * u[0])))
        covariance = np.nan_to_num(result.correlation) * u * u[:, None]
        distance = Scatter.of(np.zeros_like(u), covariance).ellipse_distance(value.real, value.imag)
    return Difference(a, b, value, np.full(len(value), np.nan), np.where(equal, 0, distance / ELLIPSE))
