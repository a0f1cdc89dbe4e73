"""The one place that tells round-off from uncertainty.

Two bounds run through the model beside its value: how far round-off can move that value, and the
uncertainty that it would have if nothing cancelled. What is small beside both is round-off. So K/at(K) is
exact at its reference, while 10 MHz known to 1e-13 keeps its uncertainty.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.model.derivatives import partials
from rfunc.model.graph import Graph, Node, Structure, ancestors, variables
from rfunc.model.program import Program
from rfunc.propagation.chunking import run_in_chunks
from rfunc.propagation.results import Contribution, MethodResult, Summary

_EPSILON = float(np.finfo(float).eps)

# What a cancellation may leave of the gross uncertainty. Derivatives cancel to their own last digits, and
# trials only to those of the values.
_LEFT_OF_DERIVATIVES = 1e-14
_LEFT_OF_TRIALS = 0.01


@dataclass(frozen=True)
class RoundOff:
    """Each array is (quantities, points)."""

    value: np.ndarray  # the model's, at the estimates
    resolution: np.ndarray  # values that differ by no more are equal
    gross: np.ndarray  # u if nothing cancelled

    @classmethod
    def of(cls, budget: Budget) -> RoundOff:
        u = _variable_uncertainties(budget)
        leaves, model, program = _programs(Structure(budget.nodes), frozenset(u))
        estimates = [budget.estimates[leaf] for leaf in leaves]
        value = run_in_chunks(model, estimates, budget.points)

        arguments = [
            _aside(x, u[leaf], index) if leaf in u else x
            for index, (leaf, x) in enumerate(zip(leaves, estimates, strict=True))
        ]
        arguments += [np.broadcast_to(u[leaf], budget.points) for leaf in leaves if leaf in u]
        lost, gross = np.split(run_in_chunks(program, arguments, budget.points), 2)
        # Where a derivative is missing, only the value's own last digits are known to be round-off.
        known = np.isfinite(lost + gross)
        resolution = _EPSILON * np.where(known, lost, 4 * np.abs(value))
        return cls(value, np.where(np.isfinite(resolution), resolution, 0), np.where(known, gross, 0))

    def floor(self, trials: bool = False) -> np.ndarray:
        """The largest uncertainty that is only round-off, in a result from derivatives or from trials."""
        left = self.gross * (_LEFT_OF_TRIALS if trials else _LEFT_OF_DERIVATIVES)
        return np.where(self.gross > 0, np.minimum(self.resolution, left), self.resolution)

    def is_exact(self, summary: Summary, trials: bool) -> np.ndarray:
        # Where there is no variance, U stands for it, unless p is too small for U to say anything.
        return np.fmax(summary.u, np.where(summary.p >= 0.5, summary.U / 2, np.nan)) <= self.floor(trials)


def at_most(
    limit: np.ndarray, y: np.ndarray, offset: np.ndarray | float, resolution: np.ndarray | float
) -> np.ndarray:
    """Whether limit <= y + offset, as it is of the decimal numbers that these stand for."""
    return limit <= y + offset + resolution + 2 * _EPSILON * (np.abs(y) + np.abs(offset))


def clear(result: MethodResult, budget: Budget, round_off: RoundOff, trials: bool) -> None:
    """Make exact every quantity whose uncertainty is only round-off, and empty every such row of a budget."""
    summary, floor = result.summary, round_off.floor(trials)
    exact = round_off.is_exact(summary, trials)
    _clear_summary(summary, exact, round_off, trials)
    result.correlation[exact[:, None] | exact] = np.nan
    if result.endpoint_noise is not None and result.unstable is not None:
        result.endpoint_noise[:, exact], result.unstable[exact] = 0, False
    for output in budget.outputs:
        rows = budget.rows(output)
        whole, smallest = exact[rows].all(axis=0), floor[rows].max(axis=0)
        for region in result.regions.get(output.name, {}).values():
            region.a, region.b = (np.where(whole, 0 * size, size) for size in (region.a, region.b))
        for row in result.contributions.get(output.name, []):
            _clear_row(row, smallest)


def _clear_summary(summary: Summary, exact: np.ndarray, round_off: RoundOff, trials: bool) -> None:
    # The trials of a ring's abs2 are all equal, and yet not to the model's value.
    same = np.abs(summary.estimate - round_off.value) <= round_off.resolution
    value = np.where(same, round_off.value, summary.estimate)
    value[np.abs(value) < np.where(round_off.gross > 0, round_off.resolution, 0)] = 0
    for array in (summary.estimate, summary.low, summary.high):
        array[exact] = value[exact]
    summary.u[exact] = summary.U[exact] = 0
    if trials:
        summary.s_left[exact] = summary.s_right[exact] = 0
        summary.k[exact] = np.nan


def _clear_row(row: Contribution, floor: np.ndarray) -> None:
    """An input whose effects cancel keeps its row, with zeros; a higher-order term loses it."""
    if not (noise := np.abs(row.contribution) <= floor).any():
        return
    empty = np.nan if row.kind == "higher" else 0
    row.contribution = np.where(noise, empty, row.contribution)
    if row.share is not None:
        row.share = np.where(noise, empty * np.abs(row.share), row.share)
    if row.matrix is not None:
        row.matrix = np.where(noise, 0, row.matrix)
    if row.sensitivity is not None and row.u is not None:
        cancelled = (row.u > 0) & (np.abs(row.sensitivity) * row.u <= floor)
        row.sensitivity = np.where(cancelled, 0, row.sensitivity)


def _aside(estimate: np.ndarray, u: np.ndarray, index: int) -> np.ndarray:
    """Where a trial might fall. The estimates themselves may lie on a zero or a pole of the model."""
    return estimate + np.copysign(u, estimate) * (0.3 + (index + 1) * np.pi % 0.5)


def _variable_uncertainties(budget: Budget) -> dict[int, np.ndarray]:
    u: dict[int, np.ndarray] = {}
    for block in budget.blocks:
        for loading in block.loadings:
            for variable, own in zip(loading.variables, loading.u, strict=True):
                u[variable] = u[variable] + own if variable in u else own
    return u


@lru_cache(maxsize=1)  # the items of a batch share theirs
def _programs(model: Structure, uncertain: frozenset[int]) -> tuple[list[int], Program, Program]:
    """The model's variables, a program for its values, and one for its bounds that also takes each u."""
    graph = Graph()
    nodes = graph.copy(model.nodes, {})
    leaves = variables(nodes)
    sizes = {leaf: graph.variable(("u", leaf.value)) for leaf in leaves if leaf.value in uncertain}
    bounds = Program(_bounds(nodes, sizes), [*leaves, *sizes.values()])
    return [leaf.value for leaf in leaves], Program(nodes, leaves), bounds


def _bounds(nodes: list[Node], u: dict[Node, Node]) -> list[Node]:
    """Each node's running error bound in units of epsilon, and then each one's gross uncertainty."""
    zero = nodes[0].graph.constant(0)
    lost: dict[Node, Node] = {}
    gross: dict[Node, Node] = {}
    for node in ancestors(nodes):
        # A constant operand is no source of error: as an exponent, it may have no derivative.
        pairs = partials(node) if node.operands else ()
        slopes = [
            (x, slope.apply("abs") if isinstance(slope, Node) else abs(slope))
            for x, slope in pairs
            if x.op != "constant"
        ]
        gross[node] = sum((slope * gross[x] for x, slope in slopes), u.get(node, zero))
        lost[node] = sum((slope * lost[x] for x, slope in slopes), node.apply("abs"))
    return [bound[node] for bound in (lost, gross) for node in nodes]
