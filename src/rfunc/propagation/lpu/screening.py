"""The second-order variance that `lpu1` leaves out, worked out only where it could matter."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.model.derivatives import Bound, curvature_bounds
from rfunc.model.graph import Graph, variables
from rfunc.model.program import Program
from rfunc.propagation.chunking import run_in_chunks
from rfunc.propagation.lpu.moments import Series


def exceeds(series: Series, allowed: np.ndarray, progress: Callable[[float], None]) -> np.ndarray:
    """Where the second-order variance is above `allowed`, or does not exist: (quantities, points)."""
    found = ~(_upper_bound(series.budget) <= allowed) & ~np.isnan(allowed)
    doubtful = np.flatnonzero(found.any(axis=0))
    found[:] = False
    if len(doubtful):
        for part, terms in Series(series.budget.take(doubtful), series.expansion).higher_terms(2, progress):
            points = doubtful[part]
            variance = np.array([terms.covariance(q, q) for q in range(len(found))])
            found[:, points] = ~(variance <= allowed[:, points]) & ~np.isnan(allowed[:, points])
    return found


def _upper_bound(budget: Budget) -> np.ndarray:
    """It costs as much as a few values, whereas the Hessian costs that for each input."""
    variance: dict[int, np.ndarray] = {}
    directions: dict[int, int] = {}
    start = 0
    for block in budget.blocks:
        for loading in block.loadings:
            for row, (variable, u) in enumerate(zip(loading.variables, loading.u, strict=True)):
                columns = 1 << row if loading.is_diagonal else (1 << block.size) - 1
                variance[variable] = variance.get(variable, 0) + u**2
                directions[variable] = directions.get(variable, 0) | columns << start
        start += block.size
    graph = Graph()
    nodes = graph.copy(budget.nodes, {})
    leaves = variables(nodes)
    sizes = {leaf: graph.variable(("u", leaf.value)) for leaf in leaves if leaf.value in variance}
    bounds = {leaf: Bound(u, graph.constant(0), directions[leaf.value]) for leaf, u in sizes.items()}
    program = Program(curvature_bounds(nodes, bounds), [*leaves, *sizes.values()])
    arguments = [budget.estimates[leaf.value] for leaf in leaves]
    arguments += [np.broadcast_to(np.sqrt(variance[leaf.value]), budget.points) for leaf in sizes]
    norm = run_in_chunks(program, arguments, budget.points)
    # tr(H H)/2, and at most 3 kappa/4 of tr(H H) more; no shape has a kappa above 0.08.
    return 0.6 * norm**2
