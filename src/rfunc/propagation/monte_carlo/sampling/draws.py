"""Standardised draws. They do not depend on frequency, so all points with the same shapes share them."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable

import numpy as np

from rfunc.budget.blocks import Block, Loading
from rfunc.budget.matrices import gram, identity
from rfunc.budget.shapes import Normal, Pooled
from rfunc.names import spelled
from rfunc.propagation.monte_carlo.sampling.copula import Copula
from rfunc.propagation.monte_carlo.sampling.pooled import Pool, averaged
from rfunc.propagation.monte_carlo.sampling.student import Student, students


def generator(seed: int, name: str, *stream: int) -> np.random.Generator:
    """Seeded by a block's name, so that neither the order of inputs nor other inputs change its draws."""
    digest = hashlib.sha256(repr((seed, spelled(name), stream)).encode()).digest()
    return np.random.Generator(np.random.SFC64(np.frombuffer(digest, "<u4").astype(np.uint32)))


def _is_pooled(block: Block) -> bool:
    return len(block.terms) == 1 and isinstance(block.errors[0].shape, Pooled)


def _needs_copula(block: Block, found: list[Student]) -> bool:
    """Mixing by the root keeps a shape only if that is normal, or one t throughout."""
    if not block.correlated or _is_pooled(block):
        return False
    normal = all(isinstance(error.shape, Normal) for error in block.errors)
    return not (normal and all(len(student.rows) == block.size for student in found))


def draw_count(block: Block) -> int:
    """A singular root cannot carry all of a copula's draws, so the remainder gets as many rows again."""
    if not _needs_copula(block, students(block, "t")):
        return block.size
    smallest = np.linalg.eigvalsh(np.moveaxis(block.loadings[0].root, -1, 0))[:, 0]
    return block.size * (2 if smallest.min() < 1e-5 else 1)


def draw_factor(loading: Loading, count: int) -> np.ndarray:
    """L, with columns that add that remainder as it is."""
    if count == len(loading.u):
        return loading.factor
    return np.concatenate(
        np.broadcast_arrays(loading.factor, loading.u[:, None] * identity(len(loading.u))), axis=1
    )


def variants(block: Block, type_a: str) -> np.ndarray:
    """A number for each point, or one for all: the same where the standardised distribution is."""
    found = students(block, type_a)
    rows = [student.dof for student in found] + [error.shape.parameter for error in block.errors]
    rows += [error.dof for error in block.errors if isinstance(error.shape, Pooled)]
    if _needs_copula(block, found):
        rows += list(gram(block.loadings[0].root)[np.triu_indices(block.size, 1)])
    varying = [row for row in rows if (row != row[0]).any()]
    if not varying:
        return np.zeros(1, int)
    return np.unique(np.array(varying).T, axis=0, return_inverse=True)[1].ravel()


class Sampler:
    """Draws z for a block at one point. `type_a` None draws the errors themselves: normal, never t."""

    def __init__(self, block: Block, type_a: str | None):
        self.block = block
        found = [x for x in students(block, type_a) if np.isfinite(x.dof[0])] if type_a else []
        self.copula = Copula(block, found) if _needs_copula(block, found) else None
        self.students = self.copula.scaled if self.copula else found
        self.readings = [error.readings for error in block.errors if error.readings]
        self.pool = Pool(self.readings) if _is_pooled(block) else None

    @property
    def identity(self) -> Hashable:
        """Equal only for samplers that give equal draws."""
        if self.pool or self.copula:
            return self
        shapes = ((type(x.shape), x.size, x.shape.parameter[0]) for x in self.block.errors)
        factors = ((*x.rows, x.dof[0], x.numerator[0]) for x in self.students)
        return self.block.name, *shapes, *factors

    def draw(self, rng: np.random.Generator, out: np.ndarray) -> None:
        out, remainder = out[: self.block.size], out[self.block.size :]
        draws, remainder[:] = out, 0
        if self.pool:
            self.pool.draw(rng, out, averaged(self.readings, self.block.errors[0].dof[0]))
        elif self.copula:
            draws = self.copula.transform(rng.standard_normal(out.shape))
        else:
            for error, span in zip(self.block.errors, self.block.spans, strict=True):
                if isinstance(error.shape, Normal):
                    for row in span:
                        rng.standard_normal(out=out[row])
                else:
                    error.shape.draw(rng, out[span.start : span.stop])
        for student in self.students:
            # Chi-squared is slow, and is drawn anew wherever a point has other degrees of freedom.
            if len(student.rows) <= 2 and not self.copula:
                factor = student.polar_factor(rng, draws)
            else:
                factor = student.factor(rng, out.shape[1])
            for row in student.rows:
                draws[row] *= factor
        if self.copula:
            out[:] = self.copula.unmix @ draws
            if len(remainder) and self.copula.lost.any():
                remainder[:] = self.copula.lost @ draws
