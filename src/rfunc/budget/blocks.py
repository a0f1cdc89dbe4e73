"""The one description of errors that every method uses.

The graph's variables are x + sum over blocks of L z. Each block has its own z, of unit covariance, and
blocks are independent of each other.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np

from rfunc.budget.matrices import gram, identity, rotation, symmetric_root
from rfunc.budget.readings import Readings
from rfunc.budget.shapes import Shape


def take(array: np.ndarray, points: np.ndarray) -> np.ndarray:
    return array if array.shape[-1] == 1 else array.take(points, axis=-1)


@dataclass(frozen=True)
class Error:
    """An input's main part or one of its components: one row of the budget."""

    name: str  # `Gamma_D`, `Gamma_D/vna`, `earlier/eta_S`, `K@50MHz`
    input: str
    dist: str  # as reports name it
    shape: Shape
    estimate: np.ndarray  # the input's; zero for a component
    u: np.ndarray  # (1 or 2, points): of a real quantity, or of re and im
    r: np.ndarray  # between re and im
    dof: np.ndarray
    measured: bool  # its role in a coverage simulation; otherwise residual
    same: bool = False  # one and the same error at all frequencies
    readings: Readings | None = None  # on the whole sweep of the budget that states them
    reference: float | None = None  # the frequency at which at() takes this copy of an error
    divisor: np.ndarray = field(default_factory=lambda: np.ones(1))  # the size as it was stated, over u
    description: str = ""
    origin: str = ""  # the earlier budget or instrument that states it, such as `vna`
    per_use: bool = False  # each use of a function has another error like it
    copy_of: str = ""  # the error of which it is one use's own
    turn: np.ndarray = field(default_factory=lambda: np.zeros(1))  # from magnitude and phase to its z
    identity: tuple[str, ...] = ()  # equal where two budgets take this error from one earlier budget
    stated_in: frozenset[str] = frozenset()  # the SHA-256 of the files that it was read from

    @property
    def size(self) -> int:
        return len(self.u)

    def take(self, points: np.ndarray) -> Error:
        arrays = {
            name: take(getattr(self, name), points)
            for name in ("estimate", "u", "r", "dof", "divisor", "turn")
        }
        return replace(self, shape=self.shape.take(points), **arrays)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Loading:
    """How a block's z moves some variables: by L = diag(u) root."""

    variables: tuple[int, ...]
    u: np.ndarray  # (size, points)
    root: np.ndarray  # (size, size, points): a square root of the correlation matrix

    @cached_property
    def factor(self) -> np.ndarray:
        return self.u[:, None] * self.root

    @cached_property
    def is_diagonal(self) -> bool:
        return self.root.shape[-1] == 1 and bool((self.root == identity(len(self.root))).all())

    def restrict(self, rows: Sequence[int]) -> Loading:
        """These rows alone, with their correlations among themselves."""
        rows = list(rows)
        root = symmetric_root(gram(self.root[rows]))
        return Loading(tuple(self.variables[row] for row in rows), self.u[rows], root)


@dataclass(frozen=True)
class Term:
    """What counts once in the budget and in the degrees of freedom: one error, or a simultaneous group."""

    name: str
    errors: tuple[int, ...]  # indices into the block's errors


@dataclass(frozen=True)
class Block:
    """Errors that are correlated with each other, or one error on its own."""

    errors: tuple[Error, ...]
    terms: tuple[Term, ...]
    loadings: tuple[Loading, ...]  # its own variables first; `at()` adds those of other frequencies
    correlated: bool  # whether the correlation matrix is other than the identity

    @property
    def name(self) -> str:
        return "+".join(error.name for error in self.errors)

    @property
    def size(self) -> int:
        return sum(error.size for error in self.errors)

    @cached_property
    def spans(self) -> list[range]:
        """The rows of each error."""
        ends = np.cumsum([error.size for error in self.errors])
        return [range(end - error.size, end) for error, end in zip(self.errors, ends, strict=True)]

    def rows(self, errors: Sequence[int]) -> list[int]:
        return [row for index in errors for row in self.spans[index]]

    def observed(self, errors: Sequence[int]) -> int:
        """How many real quantities were observed to estimate their u. The uses of one error count once."""
        return sum({x.copy_of or x.name: x.size for x in (self.errors[index] for index in errors)}.values())

    def turn_from(self, other: Block) -> np.ndarray | None:
        """What turns the z of `other` into its own, where errors are the same in magnitude and phase."""
        angles = [a.turn - b.turn for a, b in zip(self.errors, other.errors, strict=True)]
        if not any(angle.any() for angle in angles):
            return None
        turn = np.repeat(identity(self.size), max(map(len, angles)), axis=2)
        for rows, angle in zip(self.spans, angles, strict=True):
            if len(rows) == 2:
                turn[np.ix_(rows, rows)] = rotation(angle)
        return turn

    def dof(self, term: Term) -> np.ndarray:
        return reduce(np.minimum, (self.errors[index].dof for index in term.errors))

    def moves(self, rows: Sequence[int], variables: set[int]) -> np.ndarray:
        """The points at which these rows give any of these variables an uncertainty."""
        moved = (
            loading.u[row] > 0
            for loading in self.loadings
            for row in rows
            if loading.variables[row] in variables
        )
        return reduce(np.logical_or, moved, np.zeros(1, bool))

    def terms_moving(self, variables: set[int]) -> list[np.ndarray]:
        """For each term, the points at which it gives any of these variables an uncertainty."""
        return [self.moves(self.rows(term.errors), variables) for term in self.terms]

    def restrict(self, term: Term) -> Block:
        """One term, as if it were independent of the block's other errors."""
        if len(term.errors) == len(self.errors):
            return self
        errors = tuple(self.errors[index] for index in term.errors)
        loadings = tuple(loading.restrict(self.rows(term.errors)) for loading in self.loadings)
        return Block(errors, (Term(term.name, tuple(range(len(errors)))),), loadings, self.correlated)

    def take(self, points: np.ndarray) -> Block:
        loadings = (Loading(x.variables, take(x.u, points), take(x.root, points)) for x in self.loadings)
        errors = (error.take(points) for error in self.errors)
        return replace(self, errors=tuple(errors), loadings=tuple(loadings))
