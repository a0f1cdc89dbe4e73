"""How finite degrees of freedom turn a normal error into Student's t: the `type_a` conventions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rfunc.budget.blocks import Block, Term
from rfunc.budget.shapes import Normal
from rfunc.errors import RfuncError
from rfunc.propagation.monte_carlo.sampling.replay import replayed


class Student(NamedTuple):
    """Rows of a block that share one factor, sqrt(numerator/chi-squared(dof))."""

    name: str
    rows: list[int]
    dof: np.ndarray
    numerator: np.ndarray

    def factor(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return np.sqrt(self.numerator[0] / rng.chisquare(self.dof[0], count))

    def polar_factor(self, rng: np.random.Generator, normals: np.ndarray) -> np.ndarray:
        """For one row or two: it moves a normal pair's radius to the same quantile of a pair from t.

        The first exceeds r with the probability exp(-r^2/2), and the second with (1 + r^2/dof)^(-dof/2).
        """
        first, last = normals[self.rows[0]], normals[self.rows[-1]]

        def squared_radius(rng: np.random.Generator) -> np.ndarray:
            return np.square(last if len(self.rows) == 2 else rng.standard_normal(len(first))) + first * first

        squared = replayed(rng, ("radius", *self.rows), squared_radius)
        factor = squared * (1 / self.dof[0])
        np.expm1(factor, out=factor)
        factor /= squared
        factor *= self.numerator[0]
        return np.sqrt(factor, out=factor)


def is_type_a(block: Block, term: Term) -> bool:
    """A lone real `{u, dof}` may be a certificate's, and is t under every convention."""
    return block.observed(term.errors) > 1 or block.errors[term.errors[0]].readings is not None


def students(block: Block, type_a: str) -> list[Student]:
    found = []
    for term in block.terms:
        normal = [index for index in sorted(term.errors) if type(block.errors[index].shape) is Normal]
        rows, observed = block.rows(normal), block.observed(normal)
        stated = dof = block.dof(term)
        convention = type_a if is_type_a(block, term) else "t"
        if not rows or np.isinf(dof).all() or convention == "normal":
            continue
        if convention == "jcgm102":
            dof = stated + 1 - observed  # JCGM 102 5.3.2
            if (dof <= 0).any():
                raise RfuncError(
                    f"type_a jcgm102 needs more readings than real quantities, and {term.name} has "
                    f"{stated.min() + 1:g} readings of {observed} quantities",
                    "Take more readings, or use `type_a: t`.",
                )
        found.append(Student(term.name, rows, dof, stated))
    return found
