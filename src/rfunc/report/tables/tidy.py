"""The tidy result tables, at full precision.

A table is one array for each column, so that a long sweep needs no loop over its points. Numbers are
floats, with NaN for "does not apply"; text and counts are objects, with None. Rows run by frequency.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

import numpy as np

from rfunc.propagation.results import Contribution, Coverage, Evaluation
from rfunc.report.base import Table
from rfunc.report.tables.columns import COVERAGE, EVALUATION
from rfunc.report.tables.ranking import ranked

# One row at every frequency: each cell is a constant, or an array over the points.
Series = dict[str, Any]

_COUNTS = {"trials", "seed", "not_finite", "digits", "experiments"}
_TEXTS = {"dist", "description", "unit", "type"}  # also in a table without rows


def build(outcome: Evaluation | Coverage, name: str, matrices: bool = False) -> Table:
    """One table. `matrices` adds the contributions' 2x2 `matrix`, for formats that can hold it."""
    return next(in_parts(outcome, name, matrices, sys.maxsize))


def in_parts(outcome: Evaluation | Coverage, name: str, matrices: bool, rows: int) -> Iterator[Table]:
    """The table in parts of whole frequencies, each with about so many rows."""
    budget = outcome.budget
    series = list(_SERIES[name](outcome))
    if name == "contributions" and isinstance(outcome, Evaluation):
        order = _contribution_order(outcome)
    else:
        order = np.broadcast_to(np.arange(len(series))[:, None], (len(series), budget.points))
    frequencies = np.full(budget.points, np.nan) if budget.frequencies is None else budget.frequencies
    columns = {
        column: _Column([cells.get(column) for cells in series], column)
        for column in (EVALUATION | COVERAGE)[name].split()
        if matrices or column != "matrix"
    }
    step = max(rows // max(len(series), 1), 1)
    for start in range(0, budget.points, step):
        part = slice(start, min(start + step, budget.points))
        point, place = np.nonzero(order[:, part].T >= 0)
        row = order[:, part][place, point]
        picked = {header: column.pick(part, row, point) for header, column in columns.items()}
        yield {"frequency_hz": frequencies[part][point], **picked}


def why_empty(outcome: Evaluation | Coverage, name: str) -> str:
    if isinstance(outcome, Coverage) or name == "summary":
        return ""
    if name == "contributions":
        if (_contribution_order(outcome) >= 0).any():
            return ""
        if set(outcome.methods) == {"mcm"}:
            return "Monte Carlo has no sensitivities; add an LPU method, as in --method lpu1,mcm"
        return "no input contributes by these methods"
    if next(_SERIES[name](outcome), None) is not None:
        return ""
    return {
        "validation": "it compares an LPU method with Monte Carlo; run both, as in --method lpu1,mcm",
        "regions": "only complex outputs have coverage regions, and this budget has none",
        "correlations": "it holds the correlations between outputs, and this budget has only one",
        "conformity": "no output has limits; give some under outputs, as in limits: [0.9, 1.0]",
    }[name]


class _Column:
    """The series' cells of one column."""

    def __init__(self, cells: list[Any], name: str):
        self.is_count, self.is_matrix = name in _COUNTS, name == "matrix"
        given = {index: cell for index, cell in enumerate(cells) if cell is not None}
        numeric = name not in _COUNTS | _TEXTS and all(
            np.asarray(x).dtype.kind in "fiu" for x in given.values()
        )
        self.constants = np.full((len(cells), 1, *(2, 2) * self.is_matrix), np.nan if numeric else None)
        self.varying = {index: cell for index, cell in given.items() if np.ndim(cell) and cell.shape[-1] > 1}
        for index in given.keys() - self.varying.keys():
            self._put(self.constants[index], given[index])

    def pick(self, part: slice, row: np.ndarray, point: np.ndarray) -> np.ndarray:
        """At each row of the table; `point` counts from the start of the part."""
        if not self.varying:
            return self.constants[row, 0]
        grid = self.constants.repeat(part.stop - part.start, axis=1)
        for index, cell in self.varying.items():
            self._put(grid[index], cell[..., part])
        return grid[row, point]

    def _put(self, line: np.ndarray, cell: Any) -> None:
        if self.is_matrix:  # padded with zeros
            line[:] = 0
            line[:, : cell.shape[0], : cell.shape[1]] = cell.transpose(2, 0, 1)
        elif line.dtype == object:
            line[:] = _count(cell) if self.is_count else cell
            line[line == ""] = None
        else:
            line[:] = cell


def _count(cell: Any) -> Any:
    """As Python integers: a seed may have more digits than a float holds."""
    if not isinstance(cell, np.ndarray):
        return cell
    return np.where(np.isnan(cell), np.array(None), np.nan_to_num(cell).astype(np.int64).astype(object))


def _summary(evaluation: Evaluation) -> Iterator[Series]:
    for index, quantity in enumerate(evaluation.budget.quantities):
        for method, result in evaluation.methods.items():
            cells = {name: array[index] for name, array in vars(result.summary).items()}
            seed = evaluation.settings.seed if method == "mcm" else None
            yield {"output": quantity, "method": method, "seed": seed, **cells}


def _budgets(evaluation: Evaluation) -> Iterator[tuple[str, str, list[Contribution]]]:
    for output in evaluation.budget.outputs:
        for method, result in evaluation.methods.items():
            yield output.name, method, result.contributions.get(output.name, [])


def _contributions(evaluation: Evaluation) -> Iterator[Series]:
    for output, method, rows in _budgets(evaluation):
        for row in rows:
            cells = {**vars(row), "output": output, "method": method, "input": row.name}
            if row.u is not None and row.divisor is not None:
                cells["stated_value"] = row.u * row.divisor
            if row.estimate is not None and np.iscomplexobj(row.estimate):
                cells |= {
                    "estimate": None,
                    "estimate_re": row.estimate.real,
                    "estimate_im": row.estimate.imag,
                }
            yield cells


def _contribution_order(evaluation: Evaluation) -> np.ndarray:
    """`ranked`, for the budgets of all outputs and methods one after another."""
    parts, start = [], 0
    for _, _, rows in _budgets(evaluation):
        order = ranked(rows, evaluation.budget.points)
        parts.append(np.where(order < 0, -1, order + start).astype(np.int32))
        start += len(rows)
    return np.concatenate(parts)


def _validation(evaluation: Evaluation) -> Iterator[Series]:
    for index, quantity in enumerate(evaluation.budget.quantities):
        for method, validation in evaluation.validation.items():
            cells = {name: array[index] for name, array in vars(validation).items() if name != "reach"}
            yield {"output": quantity, "method": method, "digits": evaluation.settings.digits, **cells}


def _regions(evaluation: Evaluation) -> Iterator[Series]:
    budget = evaluation.budget
    for output in budget.outputs:
        rows = budget.rows(output)
        for method, result in evaluation.methods.items():
            for shape, region in result.regions.get(output.name, {}).items():
                (re, im), (u_re, u_im) = result.summary.estimate[rows], result.summary.u[rows]
                r = result.correlation[rows.start, rows.start + 1]
                centre = {"re": re, "im": im, "u_re": u_re, "u_im": u_im, "r": r}
                yield {"output": output.name, "method": method, "shape": shape, **centre, **vars(region)}


def _correlations(evaluation: Evaluation) -> Iterator[Series]:
    for method, result in evaluation.methods.items():
        for (i, a), (j, b) in combinations(enumerate(evaluation.budget.quantities), 2):
            yield {"method": method, "a": a, "b": b, "r": result.correlation[i, j]}


def _conformity(evaluation: Evaluation) -> Iterator[Series]:
    for output in evaluation.budget.outputs:
        for method, result in evaluation.methods.items():
            if output.limits is not None and output.name in result.conformity:
                lower, upper = np.where(np.isinf(output.limits), np.nan, output.limits)
                cells = vars(result.conformity[output.name])
                yield {"output": output.name, "method": method, "lower": lower, "upper": upper, **cells}


def _coverage(coverage: Coverage) -> Iterator[Series]:
    for index, output in enumerate(coverage.budget.outputs):
        for method, result in coverage.methods.items():
            observed = ("coverage", "u_coverage", "mean_u", "verdict")
            yield {
                "output": output.name,
                "method": method,
                "experiments": result.experiments,
                "p": coverage.settings.probability,
                **{name: getattr(result, name)[index] for name in observed},
            }


_SERIES: dict[str, Callable[[Any], Iterator[Series]]] = {
    "summary": _summary,
    "contributions": _contributions,
    "validation": _validation,
    "regions": _regions,
    "correlations": _correlations,
    "conformity": _conformity,
    "coverage": _coverage,
}
