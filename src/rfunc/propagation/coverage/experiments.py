"""Simulated experiments at one point of a budget, laid along the batch axis."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rfunc.budget.blocks import Block, Loading, Term
from rfunc.budget.matrices import identity, product, total
from rfunc.budget.resolved import Budget
from rfunc.model.graph import nominals, variables
from rfunc.model.program import Program, evaluate
from rfunc.propagation.monte_carlo.sampling.draws import Sampler, draw_count, draw_factor, generator


class Experiments:
    """The budget's values are the truth, and its uncertainties the true standard deviations."""

    def __init__(self, budget: Budget, seed: int, ignore_correlation: bool):
        self.budget, self.seed, self.ignore_correlation = budget, seed, ignore_correlation
        self.samplers = [Sampler(block, None) for block in budget.blocks]
        true_nodes = budget.true_nodes or budget.nodes
        self.leaves = variables(true_nodes)
        self.evaluated = frozenset[str]().union(*(output.inputs for output in budget.outputs))
        # A true phase is unwrapped about the experiment's own estimate, as its interval is.
        nominal = nominals(true_nodes)
        self._nominal = Program(nominal, self.leaves)
        self._truth = Program(true_nodes, [*self.leaves, *nominal])
        # The angle that a fuller model gives may lie across the cut from the one that is reported.
        angles = (x for x in budget.outputs if x.period and budget.true_nodes and not x.is_complex)
        self._angles = {budget.rows(output).start: output.period for output in angles}
        self.typical = self._as_evaluated(budget.estimates, list(budget.blocks))

    def _as_evaluated(self, estimates: np.ndarray, blocks: list[Block]) -> Budget:
        if self.ignore_correlation:
            blocks = [_alone(block, index) for block in blocks for index in range(len(block.errors))]
        return replace(self.budget, inputs=(), frequencies=None, estimates=estimates, blocks=tuple(blocks))

    def run(self, batch: int, count: int) -> tuple[Budget, np.ndarray]:
        """What the experimenters report, as a budget, and the true outputs, (quantities, experiments)."""
        estimates = np.repeat(self.budget.estimates, count, axis=1)
        truth, blocks = estimates.copy(), []
        for sampler in self.samplers:
            block, rng = sampler.block, generator(self.seed, sampler.block.name, -1, batch)
            z = np.empty((draw_count(block), count))
            sampler.draw(rng, z)
            # What only `truth:` uses is not measured: the evaluation knows nothing of it.
            measured = [x.measured and x.input in self.evaluated for x in block.errors for _ in range(x.size)]
            # Correlations are between errors, estimate less truth, so beside a measured one the sign matters.
            sign = -1 if any(measured) else 1
            for loading in block.loadings:
                errors = product(draw_factor(loading, len(z)), z[:, None])[:, 0]
                for variable, error, is_measured in zip(loading.variables, errors, measured, strict=True):
                    (estimates if is_measured else truth)[variable] += error if is_measured else sign * error
            blocks.append(_reported(block, rng, count))
        nominal = self._nominal.run([estimates[leaf.value] for leaf in self.leaves])
        values = self._truth.run([*(truth[leaf.value] for leaf in self.leaves), *nominal])
        true_outputs = np.array([np.broadcast_to(x, count) for x in values])
        if self._angles:
            leaves = variables(self.budget.nodes)
            reported = evaluate(self.budget.nodes, {leaf: estimates[leaf.value] for leaf in leaves})
            for row, turn in self._angles.items():
                true_outputs[row] -= turn * np.rint((true_outputs[row] - reported[row]) / turn)
        return self._as_evaluated(estimates, blocks), true_outputs


def _alone(block: Block, index: int) -> Block:
    """One error, correlated with nothing, not even between re and im."""
    rows, error = list(block.spans[index]), block.errors[index]
    loadings = (
        Loading(tuple(x.variables[r] for r in rows), x.u[rows], identity(len(rows))) for x in block.loadings
    )
    return Block((error,), (Term(error.name, (0,)),), tuple(loadings), correlated=False)


def _reported(block: Block, rng: np.random.Generator, count: int) -> Block:
    """With finite degrees of freedom, each experiment has its own estimate of the covariance."""
    loadings = list(block.loadings)
    for term in block.terms:
        if np.isinf(dof := float(block.dof(term)[0])):
            continue
        rows = block.rows(term.errors)
        wishart = wishart_root(rng, 1 if len(rows) == 1 else block.size, dof, count)
        for index, loading in enumerate(loadings):
            u, root, scale = (
                np.array(np.broadcast_to(loading.u, (block.size, count))),
                loading.root,
                wishart[0],
            )
            if len(rows) > 1:
                root = np.array(np.broadcast_to(root, wishart.shape))
                mixed = product(root[rows], wishart)
                scale = np.sqrt(total(mixed.swapaxes(0, 1) ** 2))
                root[rows] = mixed / np.where(scale > 0, scale, 1)[:, None]
            u[rows] *= scale
            loadings[index] = Loading(loading.variables, u, root)
    return replace(block, loadings=tuple(loadings))


def wishart_root(rng: np.random.Generator, size: int, dof: float, count: int) -> np.ndarray:
    """A with A A' distributed as Wishart(dof, I)/dof, by Bartlett's decomposition.

    With fewer degrees of freedom than quantities the matrix is singular, and the later columns are zero.
    """
    root = np.zeros((size, size, count))
    for column in range(min(size, int(np.ceil(dof)))):
        root[column, column] = np.sqrt(rng.chisquare(dof - column, count))
        # A fraction of a degree of freedom has no Wishart distribution; this keeps its expectation.
        root[column + 1 :, column] = rng.standard_normal((size - column - 1, count)) * np.sqrt(
            min(dof - column, 1)
        )
    return root / np.sqrt(dof)
