"""The rows of an output's budget."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rfunc.budget.blocks import Block, Error, Term
from rfunc.budget.matrices import total
from rfunc.budget.resolved import Budget, Output
from rfunc.propagation.lpu.expansion import Slopes, project
from rfunc.propagation.lpu.moments import Series
from rfunc.propagation.results import UNLISTED, Contribution

# n inputs have n^2/2 higher-order terms, nearly all negligible. Those not listed share one row.
_SMALLEST_SHARE = 1e-9
_MOST_LISTED = 50


def separate_terms(budget: Budget) -> Budget:
    """The budget as its rows show it: every term independent of the others."""
    blocks = tuple(block.restrict(term) for block in budget.blocks for term in block.terms)
    return budget if len(blocks) == len(budget.blocks) else replace(budget, blocks=blocks)


def correlated_points(budget: Budget, output: Output) -> np.ndarray:
    """Where `separate_terms` takes something from the output: between terms, or between at()'s copies."""
    found, used = np.zeros(budget.points, bool), output.variables
    for block in (block for block in budget.blocks if len(block.terms) > 1):
        moved = np.sum([np.broadcast_to(x, budget.points) for x in block.terms_moving(used)], 0)
        found |= moved > (0 if len(block.loadings) > 1 and block.errors[0].same else 1)
    return found


class Rows:
    """Collects the rows from a series whose blocks have one term each."""

    def __init__(self, series: Series):
        self.series, self.budget = series, series.budget
        self.position = {
            e.name: i for i, e in enumerate(e for item in self.budget.inputs for e in item.errors)
        }
        self.higher: dict[str, dict[int, np.ndarray]] = {output.name: {} for output in self.budget.outputs}
        self.first = {
            output.name: total(np.array(series.first_variances[self.budget.rows(output)]))
            for output in self.budget.outputs
        }

    def add_pairs(self, output: Output, points: np.ndarray, terms: np.ndarray) -> None:
        size = np.abs(terms)
        whole = total(self.first[output.name][:, points]) + total(size)
        listed = size > _SMALLEST_SHARE * whole
        if len(terms) > _MOST_LISTED and (listed.sum(axis=0) > _MOST_LISTED).any():
            listed &= size > np.partition(size, -_MOST_LISTED - 1, axis=0)[-_MOST_LISTED - 1]
        rows = {
            int(pair): np.where(listed[pair], terms[pair], np.nan)
            for pair in np.flatnonzero(listed.any(axis=1))
        }
        rest = total(np.where(listed, 0, terms))
        rows[-1] = np.where(np.abs(rest) > 1e-14 * whole, rest, np.nan)
        for pair, values in rows.items():
            if pair not in self.higher[output.name]:
                self.higher[output.name][pair] = np.full(self.budget.points, np.nan)
            self.higher[output.name][pair][points] = values

    def of(self, output: Output, variance: np.ndarray, correlated: np.ndarray) -> list[Contribution]:
        """`variance` is the output's: for a complex one, the sum of re's and im's."""
        slopes, used = self.series.slopes[self.budget.rows(output)], output.variables

        def row(name: str, kind: str, part: np.ndarray, **more: Any) -> Contribution:
            part = np.where(np.isnan(variance), np.nan, part)
            share = None if kind == "member" else np.where(variance > 0, part / variance, np.nan)
            return Contribution(
                name, kind, np.sign(part) * np.sqrt(np.abs(part) / len(slopes)), share, **more
            )

        def error_row(block: Block, index: int, kind: str) -> Contribution:
            own = block.restrict(Term("", (index,)))
            matrix = np.array([project(s, own, (self.budget.points,)) for s in slopes])
            error = block.errors[index]
            return row(
                error.name,
                kind,
                total(total(matrix**2)),
                estimate=error.estimate,
                u=error.u[0] if error.size == 1 else np.sqrt(total(error.u**2) / 2),
                dist=error.dist,
                dof=error.dof,
                sensitivity=_sensitivity(slopes, own),
                matrix=matrix if matrix.shape[:2] != (1, 1) else None,
                input=error.input,
            )

        rows = []
        blocks = sorted(
            zip(self.budget.blocks, self.first[output.name], strict=True), key=lambda x: self._place(x[0])
        )
        for block, part in blocks:
            (term,) = block.terms
            shown = [index for index in term.errors if _is_shown(block, index, output, used)]
            if len(shown) > 1:
                name = "+".join(block.errors[index].name for index in shown)
                dist = block.errors[shown[0]].dist if len({block.errors[i].dist for i in shown}) == 1 else ""
                rows.append(row(name, "group", part, dof=block.dof(term), dist=dist))
            rows += [error_row(block, index, "member" if len(shown) > 1 else "input") for index in shown]
        listed = total(self.first[output.name])
        for name, part, dof in self._higher(output):
            rows.append(row(name, "higher", part, dof=dof))
            listed = listed + np.nan_to_num(part)
        if correlated.any():
            rest = np.where(np.abs(variance - listed) > 1e-13 * listed, variance - listed, 0)
            rows.append(row("correlation", "correlation", np.where(correlated, rest, np.nan)))
        return rows

    def _place(self, block: Block) -> tuple[int, float]:
        error: Error = block.errors[block.terms[0].errors[0]]
        name = error.name if error.reference is None else error.name.rpartition("@")[0]
        return self.position.get(name, len(self.position)), error.reference or -1.0

    def _higher(self, output: Output) -> Iterator[tuple[str, np.ndarray, np.ndarray | None]]:
        found = self.higher[output.name]
        first, second = np.triu_indices(len(self.series.curved) if found else 0)
        for pair in sorted(found.keys() - {-1}):
            a, b = sorted(
                (self.budget.blocks[self.series.curved[x[pair]]] for x in (first, second)), key=self._place
            )
            names = (x.terms[0].name if len(x.errors) == 1 else f"({x.terms[0].name})" for x in (a, b))
            yield "*".join(names), found[pair], np.minimum(a.dof(a.terms[0]), b.dof(b.terms[0]))
        if found and not np.isnan(found[-1]).all():
            yield UNLISTED, found[-1], None


def _is_shown(block: Block, index: int, output: Output, used: set[int]) -> bool:
    """An input that the equations name has its row even where it cancels; a copy by at() has not."""
    error = block.errors[index]
    if error.reference is None:
        return error.input in output.inputs
    return any(block.loadings[0].variables[row] in used for row in block.spans[index])


def _sensitivity(slopes: list[Slopes], block: Block) -> np.ndarray:
    """By the error's own value; where at() shares the error, with its effect at the reference added."""
    own, *copies = block.loadings
    entries = []
    for quantity in slopes:
        for row, variable in enumerate(own.variables):
            entry = quantity.get(variable, np.zeros(1))
            for copy in copies:
                ratio = np.where(own.u[row] > 0, copy.u[row] / own.u[row], 0)
                entry = entry + quantity.get(copy.variables[row], 0) * ratio
            entries.append(np.where(np.isfinite(entry), entry, np.nan))
    if len(entries) == 1:
        return entries[0]
    return np.sqrt(total(np.array(np.broadcast_arrays(*entries)) ** 2) / len(slopes))
