"""The rows of an output's budget."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from rfunc.budget.blocks import Block, Error, Term
from rfunc.budget.matrices import identity, product, total
from rfunc.budget.resolved import Budget, Input, Output
from rfunc.model import shipped
from rfunc.propagation.lpu.expansion import Slopes, project, times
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
    """Collects the rows from a series whose blocks have one term each. `whole` has the budget's own."""

    def __init__(self, series: Series, whole: Series):
        self.series, self.budget, self.whole = series, series.budget, whole
        self.inputs = described_inputs(self.budget)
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
        slopes = self.series.slopes[self.budget.rows(output)]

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
                divisor=error.divisor,
                **particulars(error, self.inputs),
            )

        rows = []
        blocks = sorted(
            zip(self.budget.blocks, self.first[output.name], strict=True), key=lambda x: self._place(x[0])
        )
        for block, part in blocks:
            (term,) = block.terms
            shown = [index for index in term.errors if is_shown(block, index, output)]
            if len(shown) > 1:
                errors = [block.errors[index] for index in shown]
                name = "+".join(error.name for error in errors)
                dist = errors[0].dist if len({error.dist for error in errors}) == 1 else ""
                more = {"dist": dist, "type": evaluation_type(errors), "origin": common_origin(errors)}
                rows.append(row(name, "group", part, dof=block.dof(term), **more))
            rows += [error_row(block, index, "member" if len(shown) > 1 else "input") for index in shown]
        listed = total(self.first[output.name])
        for name, part, more in self._higher(output):
            rows.append(row(name, "higher", part, **more))
            listed = listed + np.nan_to_num(part)
        if correlated.any():
            rest = np.where(np.abs(variance - listed) > 1e-13 * listed, variance - listed, 0)
            within = {origin: part / variance for origin, part in self._cross_terms(output).items()}
            rows.append(row("correlation", "correlation", np.where(correlated, rest, np.nan), within=within))
        return rows

    def _cross_terms(self, output: Output) -> dict[str, np.ndarray]:
        """The first-order variance between terms, by the origin that states the correlated errors."""
        found: dict[str, np.ndarray] = {}
        apart = iter(self.first[output.name])
        together = total(np.array(self.whole.first_variances[self.budget.rows(output)]))
        for block, variance in zip(self.whole.budget.blocks, together, strict=True):
            cross = variance - sum(islice(apart, len(block.terms)))
            if len(block.terms) > 1 and (origin := common_origin(block.errors)):
                found[origin] = found.get(origin, 0) + cross
        return found

    def _place(self, block: Block) -> tuple[int, float]:
        error: Error = block.errors[block.terms[0].errors[0]]
        name = error.name if error.reference is None else error.name.rpartition("@")[0]
        return self.position.get(name, len(self.position)), error.reference or -1.0

    def _higher(self, output: Output) -> Iterator[tuple[str, np.ndarray, dict[str, Any]]]:
        found = self.higher[output.name]
        first, second = np.triu_indices(len(self.series.curved) if found else 0)
        for pair in sorted(found.keys() - {-1}):
            a, b = sorted(
                (self.budget.blocks[self.series.curved[x[pair]]] for x in (first, second)), key=self._place
            )
            names = (x.terms[0].name if len(x.errors) == 1 else f"({x.terms[0].name})" for x in (a, b))
            more = {
                "dof": np.minimum(a.dof(a.terms[0]), b.dof(b.terms[0])),
                "origin": common_origin([*a.errors, *b.errors]),
                "factors": (a.terms[0].name, b.terms[0].name),
            }
            yield "*".join(names), found[pair], more
        if found and not np.isnan(found[-1]).all():
            yield UNLISTED, found[-1], {}


def described_inputs(budget: Budget) -> dict[str, Input]:
    """By name. One that the budget does not describe has the words of its shipped model."""
    words = {
        name: x.description for model in budget.models for name, x in shipped.model(model).inputs.items()
    }
    return {x.name: replace(x, description=x.description or words.get(x.name, "")) for x in budget.inputs}


def particulars(error: Error, inputs: Mapping[str, Input]) -> dict[str, str]:
    """The words of an error's row."""
    item = inputs.get(error.input) or Input(error.input, error.estimate, ())  # a comparison lists none
    return {
        "unit": item.unit,
        "description": error.description or item.description,
        "type": evaluation_type([error]),
        "origin": error.origin,
    }


def evaluation_type(errors: Iterable[Error]) -> str:
    """GUM 4.2 and 4.3. An uncertainty that was stated is type B, whatever its degrees of freedom."""
    types = {"B" if error.readings is None else "A" for error in errors}
    return types.pop() if len(types) == 1 else ""


def common_origin(errors: Iterable[Error]) -> str:
    return posixpath.commonpath([error.origin for error in errors])


def is_shown(block: Block, index: int, output: Output) -> bool:
    """An input that the equations name has its row even where it cancels; a copy by at() has not."""
    error = block.errors[index]
    if error.reference is None:
        return error.input in output.inputs
    return any(block.loadings[0].variables[row] in output.variables for row in block.spans[index])


def sensitivities(slopes: Slopes, block: Block) -> list[np.ndarray]:
    """By each of the block's own variables. Where at() shares an error, its effect there is added."""
    own, *copies = block.loadings
    found = [slopes.get(variable, np.zeros(1)) for variable in own.variables]
    for copy in copies:
        moved = [times(slopes.get(v, np.zeros(1)), u) for v, u in zip(copy.variables, copy.u, strict=True)]
        if block.size > 1 and copy.root is not own.root:
            # The copy's parts mix otherwise, as those of an error in magnitude and phase do.
            inverse = np.moveaxis(np.linalg.pinv(np.moveaxis(own.root, -1, 0)), 0, -1)
            mixing = identity(block.size) + product(*np.broadcast_arrays(copy.root - own.root, inverse))
            moved = list(total(np.array(np.broadcast_arrays(*moved))[:, None] * mixing))
        found = [c + np.where(u > 0, x / u, 0) for c, x, u in zip(found, moved, own.u, strict=True)]
    return [np.where(np.isfinite(c), c, np.nan) for c in found]


def _sensitivity(slopes: list[Slopes], block: Block) -> np.ndarray:
    entries = [entry for quantity in slopes for entry in sensitivities(quantity, block)]
    if len(entries) == 1:
        return entries[0]
    return np.sqrt(total(np.array(np.broadcast_arrays(*entries)) ** 2) / len(slopes))
