"""Running the trials: in tiles of points that share their draws, or streamed where they are too many."""

from __future__ import annotations

import importlib
import math
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.errors import RfuncError
from rfunc.model.graph import ancestors
from rfunc.propagation.monte_carlo.engines.kernel import BLOCK, Kernel
from rfunc.propagation.monte_carlo.engines.numpy_loops import NUMPY
from rfunc.propagation.monte_carlo.sampling.draws import Sampler, alike_points, generator
from rfunc.propagation.workers import Workers

_KEPT_DRAWS = 2**25  # numbers: 256 MB
_TILE = 2**23  # numbers in the trials of the points that are evaluated together

# Seconds, as measured on a 2.6 GHz core: to import and compile, and saved on an operation of a trial.
_COMPILING, _COMPILING_PER_STEP, _SAVED_PER_STEP = 1.0, 0.003, 3e-10


def wants_compiling(budget: Budget, evaluations: float) -> bool:
    """RFUNC_ENGINE=numpy or numba overrides the estimate of whether compiling repays."""
    engine = os.environ.get("RFUNC_ENGINE", "")
    if engine not in ("", "numpy", "numba"):
        raise RfuncError(f"RFUNC_ENGINE cannot be '{engine}'", "Set it to numpy or numba, or leave it unset.")
    # Not the kernel's own steps, which are fewer at a point where some inputs are exact.
    entries = (len(x.loadings) * x.size ** (2 if x.correlated else 1) for x in budget.blocks)
    steps = len(ancestors(budget.nodes)) + 2 * sum(entries)
    repays = evaluations * (steps + 10) * _SAVED_PER_STEP > _COMPILING + steps * _COMPILING_PER_STEP
    if engine == "numpy" or not (engine or (repays and steps < 3000)):
        return False
    try:
        importlib.import_module("numba")
    except ImportError:
        if engine:
            raise RfuncError("RFUNC_ENGINE=numba needs Numba", 'Install it: pip install ".[fast]"') from None
        return False
    return True


@dataclass
class Group:
    """Points that share their draws."""

    points: np.ndarray
    samplers: list[Sampler]
    kept: dict[tuple[int, int], np.ndarray]  # draws that other points will need, by block and length


class Trials:
    """The trials of a budget's points. Trial n of a point is the same number however it is asked for."""

    def __init__(
        self,
        budget: Budget,
        settings: Settings,
        workers: Workers,
        evaluations: float,
        shapes: Budget | None = None,
        stream: int = 0,
    ):
        """`shapes` is a one-point budget whose standardised distributions serve for all points."""
        self.budget, self.settings, self.workers, self.stream = budget, settings, workers, stream
        self.kernel = Kernel(budget, shapes)
        if len(self.kernel.draws) * BLOCK > _KEPT_DRAWS:
            self.workers = Workers(1)  # each thread would hold a block of draws that large
        self.quantities = len(self.kernel.results)
        self._shapes = shapes or budget
        self.run: Callable[[np.ndarray, Sequence[int], np.ndarray, int, int], None] = self.kernel.fill
        self.passes = NUMPY
        if wants_compiling(budget, evaluations):
            from rfunc.propagation.monte_carlo.engines.compiled import CompiledKernel
            from rfunc.propagation.monte_carlo.engines.compiled_loops import COMPILED

            self.run = CompiledKernel(self.kernel).fill
            # The draws are the same either way, and a sweep shares too few to repay compiling.
            self.passes = COMPILED._replace(normals=NUMPY.normals) if budget.points > 1 else COMPILED

    def groups(self) -> Iterator[Group]:
        blocks = [self._shapes.blocks[index] for index in self.kernel.blocks]
        for points in alike_points(blocks, self.budget.points, self.settings.type_a):
            samplers = [Sampler(block.take(points[:1]), self.settings.type_a) for block in blocks]
            yield Group(points, samplers, {})

    def draws(self, group: Group, index: int, count: int, keep: bool) -> np.ndarray:
        if (index, count) in group.kept:
            return group.kept[index, count]
        z = np.empty((len(self.kernel.draws), BLOCK))
        for sampler, rows in zip(group.samplers, self.kernel.blocks.values(), strict=True):
            rng = generator(self.settings.seed, sampler.block.name, self.stream, index)
            sampler.draw(rng, z[rows, :count], self.passes.normals)
        if keep and (index + 1) * z.size <= _KEPT_DRAWS:
            group.kept[index, count] = z
        return z

    def can_keep(self, count: int) -> bool:
        """Whether the draws of so many trials fit in memory, at whichever points."""
        return sum(block.size for block in self.budget.blocks) * count <= _KEPT_DRAWS

    def draw_ahead(self, group: Group, count: int) -> None:
        blocks = range(math.ceil(count / BLOCK))
        self.workers.run(lambda i: self.draws(group, i, min(BLOCK, count - i * BLOCK), keep=True), blocks)

    def _fill(self, group: Group, points: Sequence[int], out: np.ndarray, first: int, offset: int) -> None:
        """One block of trials, from trial `first`, into out[point, quantity, offset:]."""
        count = min(BLOCK, out.shape[2] - offset)
        z = self.draws(group, first // BLOCK, count, keep=len(points) < len(group.points))
        self.run(z, points, out, offset, count)

    def stretch(self, group: Group, point: int, first: int, count: int) -> np.ndarray:
        """(quantities, count) from trial `first`, which begins a block, on the calling thread."""
        out = np.empty((1, self.quantities, count))
        for offset in range(0, count, BLOCK):
            self._fill(group, [point], out, first + offset, offset)
        return out[0]

    def sample(self, group: Group, points: Sequence[int], out: np.ndarray) -> None:
        """Fills out, (points, quantities, trials), on all threads."""
        self.workers.run(
            lambda first: self._fill(group, points, out, first, first), range(0, out.shape[2], BLOCK)
        )

    def tiles(self, group: Group, points: np.ndarray, trials: int) -> Iterator[tuple[list[int], np.ndarray]]:
        """Some points at a time, with their trials. The array is used again for the next."""
        redrawn = not self.can_keep(trials)
        size = max(_TILE * (4 if redrawn else 1) // (self.quantities * trials), 1)
        if size < self.workers.count and self.quantities * trials * self.workers.count <= 4 * _TILE:
            size = self.workers.count
        out = np.empty((min(size, len(points)), self.quantities, trials))
        for start in range(0, len(points), size):
            tile = points[start : start + size].tolist()
            self.sample(group, tile, out[: len(tile)])
            yield tile, out[: len(tile)]
