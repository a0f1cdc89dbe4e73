"""The last step of loading: numbering the variables, and giving at() its copies of the errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rfunc.budget.blocks import Block, Error, Loading
from rfunc.budget.matrices import product
from rfunc.budget.resolved import Input, Output
from rfunc.loading.quantities.correlated_blocks import join_errors
from rfunc.loading.quantities.correlations import Relations
from rfunc.loading.quantities.shared_graph import SharedGraph, Variable, points_of
from rfunc.loading.text.problems import ProblemList
from rfunc.model.graph import Graph, variables
from rfunc.units import frequency_text, nearest_points


@dataclass(frozen=True)
class Assembled:
    outputs: tuple[Output, ...]
    estimates: np.ndarray
    blocks: tuple[Block, ...]
    inputs: tuple[Input, ...]  # those that the outputs need, with the errors that they have there


def assemble(
    shared: SharedGraph,
    relations: Relations,
    outputs: Sequence[Output],
    sweep: np.ndarray | None,
    problems: ProblemList,
) -> Assembled:
    """Without outputs, as for an instrument, it keeps every input."""
    leaves = variables(node for output in outputs for node in output.nodes)
    keys = {leaf: leaf.value._replace(constant=False) for leaf in leaves}
    assembler = _Assembler(shared, sweep, list(dict.fromkeys(keys.values())))
    used = frozenset[str]().union(*(output.inputs for output in outputs))
    direct = {key.name for key in keys.values() if key.per_use}
    if not outputs:
        direct = set(used := frozenset(shared.inputs))

    def counts(error: Error) -> bool:
        return error.input in (direct if error.per_use else used)

    blocks = []
    for block in join_errors(shared, relations, assembler.frequencies, problems):
        if any(map(counts, block.errors)):
            with problems.attempt():
                blocks += assembler.blocks(block)

    graph = Graph()
    numbered = {leaf: graph.variable(assembler.numbers[key]) for leaf, key in keys.items()}
    estimates = np.empty((len(assembler.numbers), 1 if sweep is None else len(sweep)))
    for variable, number in assembler.numbers.items():
        estimates[number] = shared.estimate(variable, sweep)
    copies = tuple(replace(output, nodes=tuple(graph.copy(output.nodes, numbered))) for output in outputs)
    inputs = []
    for declared in (shared.inputs[name] for name in shared.inputs if name in used):
        errors = tuple(filter(counts, declared.input.errors))
        if errors or not declared.input.errors:  # or else its copies stand for it
            inputs.append(replace(declared.input, errors=errors).take(points_of(declared.sweep, sweep)))
    return Assembled(copies, estimates, tuple(blocks), tuple(inputs))


class _Assembler:
    def __init__(self, shared: SharedGraph, sweep: np.ndarray | None, used: list[Variable]):
        self.shared, self.sweep = shared, sweep
        self.numbers = {variable: number for number, variable in enumerate(used)}
        self.references: dict[str, set[float]] = {}
        for variable in used:
            if variable.reference is not None:
                self.references.setdefault(variable.name, set()).add(variable.reference)
        # An earlier budget's reference frequency need not be one of this sweep's.
        self.frequencies = sweep
        if sweep is not None and shared.references:
            extra = np.array(shared.references)
            self.frequencies = np.union1d(sweep, extra[~nearest_points(sweep, extra)[1]])

    def variables(self, block: Block, reference: float | None) -> tuple[int, ...]:
        keys = (
            Variable(error.input, part, reference, error.per_use)
            for error in block.errors
            for part in range(error.size)
        )
        return tuple(self.numbers.setdefault(key, len(self.numbers)) for key in keys)

    def blocks(self, block: Block) -> list[Block]:
        """The block along the sweep, and another for each reference at which it is another error."""
        local = block.take(points_of(self.frequencies, self.sweep))
        own = replace(local.loadings[0], variables=self.variables(block, None))
        loadings, copies = [own], []
        for reference in sorted(
            set[float]().union(*(self.references.get(e.input, ()) for e in block.errors))
        ):
            assert self.sweep is not None
            there = block.take(points_of(self.frequencies, np.array([reference])))
            copy = replace(there.loadings[0], variables=self.variables(block, reference))
            if self._is_same(block):
                loadings.append(_in_polar_form(copy, there, local))
                continue
            # At the reference frequency itself, the copy is the very error that the point has.
            (index,), (found,) = nearest_points(self.sweep, np.array([reference]))
            here = (np.arange(len(self.sweep)) == index) & found
            loadings.append(Loading(copy.variables, own.u * here, own.root))
            copies.append(_renamed(replace(there, loadings=(replace(copy, u=copy.u * ~here),)), reference))
        return [replace(local, loadings=tuple(loadings)), *copies]

    def _is_same(self, block: Block) -> bool:
        first = block.errors[0]
        for error in block.errors:
            if error.same != first.same:
                raise self.shared.inputs[error.input].item.error(
                    f"{first.name} and {error.name} are correlated, and differ in `across_frequency`",
                    "Give both the same, or make the part that is the same at all frequencies a component.",
                )
        return first.same


def _in_polar_form(copy: Loading, there: Block, local: Block) -> Loading:
    """An error that is stated in magnitude and phase is the same in those, however its value turns."""
    if (turn := there.turn_from(local)) is None:
        return copy
    roots = []
    for rows in local.spans:
        # An error's rows of the root are its symmetric root times `left @ right`, which gives its own z.
        own = np.moveaxis(local.loadings[0].root[rows], -1, 0)
        left, _, right = np.linalg.svd(own, full_matrices=False)
        turned = product(copy.restrict(rows).root, turn[np.ix_(rows, rows)])
        roots.append(product(turned, np.moveaxis(left @ right, 0, -1)))
    points = max(root.shape[-1] for root in roots)
    return replace(copy, root=np.concatenate([np.broadcast_to(x, (*x.shape[:2], points)) for x in roots]))


def _renamed(block: Block, reference: float) -> Block:
    suffix = "@" + frequency_text(reference).replace(" ", "")
    errors = tuple(replace(error, name=error.name + suffix, reference=reference) for error in block.errors)
    terms = (
        replace(term, name="+".join(errors[index].name for index in term.errors)) for term in block.terms
    )
    return replace(block, errors=errors, terms=tuple(terms))
