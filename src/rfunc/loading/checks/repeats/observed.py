"""The readings that reach a budget's outputs, and what they do there to first order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from rfunc.budget.blocks import Block, Error
from rfunc.budget.resolved import Budget
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.data.formulas.series import Series
from rfunc.loading.quantities.shared_graph import points_of
from rfunc.model.derivatives import gradient
from rfunc.model.graph import Graph, Structure, variables
from rfunc.model.program import Program
from rfunc.notices import Notice, notice_where
from rfunc.units import SAME_FREQUENCY


@dataclass(frozen=True, eq=False)
class Observed:
    """One input's readings, on the sweep of the budget that states them."""

    error: Error
    series: Series
    file: BudgetFile
    block: Block
    slopes: np.ndarray  # (real outputs, re and im, points)
    u: np.ndarray  # (real outputs, points)
    needed: np.ndarray  # the points that the last budget uses

    @property
    def name(self) -> str:
        return self.error.name

    @property
    def entries(self) -> list[str]:
        """Of `files:`, that it reads."""
        return [self.file.prefix + origin.source.name for origin in self.series.origins]

    def effects(self, series: Series) -> np.ndarray:
        """What each reading's deviation is worth in each output: (real outputs, readings, points)."""
        return np.einsum("okp,krp->orp", self.slopes, series.deviations)

    @cached_property
    def step(self) -> np.ndarray:
        """What the last digit of a reading is worth in each output."""
        return np.linalg.norm(self.slopes, axis=1) * self.series.resolution

    def notice(self, kind: str, holds: np.ndarray, text: str, remedy: str, *about: str) -> list[Notice]:
        sweep = self.file.sweep if len(self.needed) > 1 else None
        return notice_where(kind, holds & self.needed, sweep, text, remedy, *(about or [self.name]))


@dataclass(frozen=True, eq=False)
class Together:
    """Readings that count once in the budget: one input's, or a simultaneous group's."""

    members: list[Observed]

    @property
    def first(self) -> Observed:
        return self.members[0]

    @property
    def names(self) -> list[str]:
        return [member.name for member in self.members]

    @cached_property
    def effects(self) -> np.ndarray:
        return np.sum([member.effects(member.series) for member in self.members], axis=0)

    @cached_property
    def step(self) -> np.ndarray:
        return np.linalg.norm([member.step for member in self.members], axis=0)

    @cached_property
    def share(self) -> np.ndarray:
        """Its u in each output, over that output's: (real outputs, points)."""
        series = self.first.series
        variance = (
            (self.effects**2).sum(axis=1) / (series.counts - 1) / (1 if series.single else series.counts)
        )
        return np.sqrt(variance) / np.maximum(self.first.u, 1e-300)

    @cached_property
    def combined(self) -> tuple[Series, np.ndarray] | None:
        """As the output that they weigh most in sees them, such as a ratio, with the points that it uses."""
        if len(self.members) == 1 and self.first.error.size == 1:
            return None
        output = int(self.share.mean(axis=1).argmax())
        # On a scale that does not swell and shrink with the sensitivities.
        sizes = [x.slopes[output] * np.sqrt(np.mean(x.series.deviations**2)) for x in self.members]
        scale = np.linalg.norm(np.concatenate(sizes), axis=0)
        if not len(points := np.flatnonzero(scale > 0)):
            return None
        series = self.first.series
        rounding = sum(np.linalg.norm(x.slopes[output], axis=0) * np.abs(x.series.mean) for x in self.members)
        values = np.where(series.present, self.effects[output], self.effects[output, 0])
        resolution = (self.step[output] + 1e-9 * rounding)[points] / scale[points]
        return Series(values[:, points] / scale[points], series.counts[points], resolution=resolution), points


def observed_terms(chain: Chain, budget: Budget) -> list[Together]:
    """Readings that several uses of a function share count once."""
    if not any(error.readings for block in budget.blocks for error in block.errors):
        return []
    slopes, u = _first_order(budget)
    copies: dict[int, list[tuple[Block, int]]] = {}
    for block in budget.blocks:
        for index, error in enumerate(block.errors):
            if error.readings:
                copies.setdefault(id(error.readings), []).append((block, index))
    groups: dict[object, dict[int, Observed]] = {}
    for found in copies.values():
        block, index = found[0]
        observed = _observed(chain, budget, found, slopes, u)
        term = next(term for term in block.terms if index in term.errors)
        groups.setdefault((term.name, observed.series.values.shape), {})[term.errors.index(index)] = observed
    return [Together([members[place] for place in sorted(members)]) for members in groups.values()]


def _first_order(budget: Budget) -> tuple[dict[int, np.ndarray], np.ndarray]:
    """The sensitivities to the variables that have readings, and the outputs' u: (real outputs, points)."""
    leaves, gradients = _gradients(Structure(budget.nodes))
    estimates = [budget.estimates[leaf] for leaf in leaves]
    variance = np.zeros((len(gradients), budget.points))
    read = (block for block in budget.blocks if any(error.readings for error in block.errors))
    kept = {variable: np.zeros(variance.shape) for block in read for variable in block.loadings[0].variables}
    for row, program in enumerate(gradients):
        slopes = np.zeros(budget.estimates.shape)
        for leaf, slope in zip(leaves, program.run(estimates), strict=True):
            slopes[leaf] = slope
        slopes[~np.isfinite(slopes)] = 0
        for block in budget.blocks:
            moved = sum((slopes[list(x.variables), None] * x.factor).sum(axis=0) for x in block.loadings)
            variance[row] += np.sum(np.square(moved), axis=0)
        for variable, each in kept.items():
            each[row] = slopes[variable]
    return kept, np.sqrt(variance)


@lru_cache(maxsize=1)  # the items of a batch share theirs
def _gradients(model: Structure) -> tuple[list[int], list[Program]]:
    """The model's variables, and a program for each real output's derivatives by them."""
    nodes = Graph().copy(model.nodes, {})
    leaves = variables(nodes)
    return [leaf.value for leaf in leaves], [Program(gradient(node, leaves), leaves) for node in nodes]


def _observed(
    chain: Chain,
    budget: Budget,
    copies: Sequence[tuple[Block, int]],
    slopes: Mapping[int, np.ndarray],
    u: np.ndarray,
) -> Observed:
    """`copies` are the error along the sweep, then those that at() takes."""
    block, index = copies[0]
    error = block.errors[index]
    file, series = chain.files[error.identity[0]], error.readings
    assert isinstance(series, Series)
    size = len(series.counts)
    own = Observed(
        error,
        series,
        file,
        block,
        np.zeros((len(u), error.size, size)),
        np.full((len(u), size), np.inf),
        np.zeros(size, bool),
    )
    outputs = np.arange(len(u))
    for block, index in copies:
        reference = block.errors[index].reference
        rates = np.stack([slopes[block.loadings[0].variables[row]] for row in block.spans[index]], axis=1)
        if size > 1 and reference is None:
            points = points_of(file.sweep, budget.frequencies)
            if not own.needed.any():
                own.slopes[..., points], own.u[:, points], own.needed[points] = rates, u, True
            continue
        # One point of the readings serves the whole sweep: take it where it weighs most.
        at = None if reference is None else np.array([reference])
        (point,) = points_of(file.sweep, at) if size > 1 else [0]
        weights = np.linalg.norm(rates, axis=1) / np.maximum(u, 1e-150)
        if at is not None and budget.frequencies is not None and budget.points > 1:
            weights[:, np.isclose(budget.frequencies, at, SAME_FREQUENCY, 0)] = 0
        worst, used = weights.argmax(axis=1), weights.any(axis=1)
        own.slopes[used, :, point], own.u[used, point] = (
            rates[outputs, :, worst][used],
            u[outputs, worst][used],
        )
        own.needed[point] = True
    return own
