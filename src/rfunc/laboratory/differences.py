"""The difference of two budgets' outputs, as one budget in which what they share is one error."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from rfunc.budget.blocks import Block, Error, Loading, Term
from rfunc.budget.matrices import product
from rfunc.budget.resolved import Budget, Output
from rfunc.budget.ties import connected
from rfunc.errors import RfuncError
from rfunc.model.graph import Graph, variables
from rfunc.names import spelled

Key = tuple[str, ...]


def row_name(error: Error) -> str:
    """Without the frequency at which at() takes a copy of it."""
    return spelled(error.name if error.reference is None else error.name.rpartition("@")[0])


def difference(a: Budget, b: Budget, same: Collection[str]) -> Budget:
    """Each has one output, at the same points. `same` names the rows that are one error in both."""
    offset, graph = len(a.estimates), Graph()
    moved = {leaf: graph.variable(leaf.value + offset) for leaf in variables(b.nodes)}
    nodes = (x - y for x, y in zip(graph.copy(a.nodes, {}), graph.copy(b.nodes, moved), strict=True))

    def keys(block: Block) -> list[Key]:
        return [
            (
                *(("--same", row_name(x)) if x.identity and row_name(x) in same else x.identity),
                x.name.rpartition("@")[2] * (x.reference is not None),
            )
            for x in block.errors
        ]

    blocks = [part for block in a.blocks for part in _independent_parts(block)]
    # A saved result's error has no identity: it is shared with nothing.
    home = {key: index for index, block in enumerate(blocks) for key in keys(block) if len(key) > 1}
    for block in (part for whole in b.blocks for part in _independent_parts(whole)):
        loadings = (replace(x, variables=tuple(v + offset for v in x.variables)) for x in block.loadings)
        block = replace(block, loadings=tuple(loadings))
        if (index := next((home[key] for key in keys(block) if key in home), None)) is None:
            errors = tuple(replace(error, name=f"other/{error.name}") for error in block.errors)
            blocks.append(replace(block, errors=errors))
        else:
            blocks[index] = _joined(blocks[index], keys(blocks[index]), block, keys(block))
    return replace(
        a,
        inputs=(),
        outputs=(Output(a.outputs[0].name, tuple(nodes), frozenset()),),
        notices=(),
        estimates=np.concatenate([a.estimates, b.estimates]),
        blocks=tuple(blocks),
        simulated=None,
    )


def _independent_parts(block: Block) -> Iterator[Block]:
    """Errors can share a block without being correlated. Degrees of freedom play no part in a comparison."""
    tied = np.sum([np.abs(loading.root).max(axis=2) for loading in block.loadings], axis=0) > 1e-12
    owner = {row: index for index, span in enumerate(block.spans) for row in span}
    ties = ((owner[i], owner[j]) for i, j in np.argwhere(tied))
    for members in map(sorted, connected(range(len(block.errors)), ties)):
        errors = tuple(replace(block.errors[index], dof=np.full(1, np.inf)) for index in members)
        term = Term("+".join(error.name for error in errors), tuple(range(len(errors))))
        yield Block(errors, (term,), _rows(block, members), block.correlated)


def _rows(block: Block, errors: list[int]) -> tuple[Loading, ...]:
    rows = block.rows(errors)
    return tuple(
        Loading(tuple(x.variables[row] for row in rows), x.u[rows], x.root[np.ix_(rows, rows)])
        for x in block.loadings
    )


def _joined(ours: Block, our_keys: list[Key], theirs: Block, their_keys: list[Key]) -> Block:
    names = ", ".join(dict.fromkeys(error.name for error in (*ours.errors, *theirs.errors)))
    if set(our_keys) != set(their_keys):
        raise RfuncError(
            f"{names} are correlated, and only some of them are one error in both budgets",
            "Name all of them with --same, or take what is shared from one earlier budget.",
        )
    order = [their_keys.index(key) for key in our_keys]
    if [error.size for error in ours.errors] != [theirs.errors[index].size for index in order]:
        raise RfuncError(f"{names} is complex in one budget and real in the other", "Leave it out of --same.")
    theirs = replace(
        theirs, errors=tuple(theirs.errors[index] for index in order), loadings=_rows(theirs, order)
    )
    turn = theirs.turn_from(ours)
    turned = (x if turn is None else replace(x, root=product(x.root, turn)) for x in theirs.loadings)
    return replace(ours, loadings=(*ours.loadings, *turned), correlated=ours.correlated or theirs.correlated)
