"""The draws of a run, block by block. All points share them, but for errors whose distribution varies."""

from __future__ import annotations

import math
import mmap
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

import numpy as np

from rfunc.budget.blocks import Block
from rfunc.propagation.monte_carlo.sampling.draws import Sampler, generator, variants
from rfunc.propagation.monte_carlo.sampling.replay import Replay

BLOCK = 50_000  # trials drawn from one seed; changing it changes every Monte Carlo result
KEPT = 2**25  # numbers: 256 MB

Alter = Callable[[np.ndarray], np.ndarray]  # of the draws, to probe the model with others
Kept = dict[tuple[int, int], np.ndarray]  # draws, by their block's index and its number of trials
Lasting = dict[tuple[int, int, Alter | None], Kept]  # of the same sources, by seed, stream and alteration
_between_runs: ContextVar[dict[Hashable, Lasting] | None] = ContextVar("draws", default=None)


@contextmanager
def keeping_draws() -> Iterator[None]:
    """Within it, a run uses the draws of the one before if they are the same as its own would be."""
    token = _between_runs.set({})
    try:
        yield
    finally:
        _between_runs.reset(token)


def aligned(*shape: int) -> np.ndarray:
    """An empty array that starts a line of the processor's cache, so that no vector straddles two."""
    size = math.prod(shape)
    room = np.empty(size + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + size].reshape(shape)


class Source:
    """One block of errors: the rows that it has among the draws, and its sampler at each point."""

    def __init__(self, block: Block, rows: slice, type_a: str):
        self.name, self.rows, self.variants = block.name, rows, variants(block, type_a)
        first_points = np.unique(self.variants, return_index=True)[1]
        self.samplers = [Sampler(block.take(point), type_a) for point in first_points[:, None]]


@dataclass
class Supply:
    sources: Sequence[Source]
    seed: int
    stream: int = 0
    alter: Alter | None = None
    lasting: Lasting | None = None
    kept: Kept | None = field(default=None, init=False)

    @property
    def rows(self) -> int:
        return self.sources[-1].rows.stop if self.sources else 0

    def fits(self, trials: int) -> bool:
        return self.rows * math.ceil(trials / BLOCK) * BLOCK <= KEPT

    def keep(self, between_runs: bool = False) -> None:
        """From now on it draws a block once, as far as they fit in memory."""
        if between_runs and self.lasting is not None:
            self.kept = self.lasting.setdefault((self.seed, self.stream, self.alter), {})
        elif self.kept is None:
            self.kept = {}

    def share_between_runs(self) -> None:
        if (earlier := _between_runs.get()) is not None:
            each = ((x.rows.stop, len(x.samplers) == 1 and x.samplers[0].identity) for x in self.sources)
            key = self.seed, self.stream, *each
            self.lasting = earlier.get(key, {})
            earlier.clear()
            earlier[key] = self.lasting
            self.keep(between_runs=True)

    def is_ready(self, blocks: range, count: int) -> bool:
        """Whether nothing of them remains to be drawn, at any point."""
        kept = self.kept or {}
        return all(len(x.samplers) == 1 for x in self.sources) and all((n, count) in kept for n in blocks)

    def shared(self, index: int, count: int) -> np.ndarray:
        """(rows, BLOCK), with `count` trials of the sources that are the same at every point."""
        if self.kept and (index, count) in self.kept:
            return self.kept[index, count]
        z = self._room(count)
        for source in self.sources:
            if len(source.samplers) == 1:
                self._draw(source.samplers[0], self._generator(source, index), z[source.rows, :count])
        if self.kept is not None and (len(self.kept) + 1) * z.size <= KEPT:
            self.kept[index, count] = z
        return z

    def runs(self, index: int, count: int, points: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
        """Runs of the points that are alike, each with its draws. These last until the next."""
        z, varying = self.shared(index, count), [x for x in self.sources if len(x.samplers) > 1]
        if not varying:
            yield slice(None), z
            return
        if self.kept is not None:
            z, shared = self._room(count), z
            z[:, :count] = shared[:, :count]
        replays = [Replay(self._generator(source, index)) for source in varying]
        kinds = np.array([source.variants[points] for source in varying])
        changes = np.diff(kinds, prepend=-1) != 0
        starts = np.flatnonzero(changes.any(axis=0)).tolist()
        for start, stop in zip(starts, [*starts[1:], len(points)], strict=True):
            for which in np.flatnonzero(changes[:, start]):
                source = varying[which]
                self._draw(
                    source.samplers[kinds[which, start]], replays[which].rewind(), z[source.rows, :count]
                )
            yield slice(start, stop), z

    def in_order(self, points: int) -> np.ndarray:
        """All points, those that are alike together."""
        keys = [source.variants for source in self.sources if len(source.samplers) > 1]
        return np.lexsort(sorted(keys, key=np.max, reverse=True)) if keys else np.arange(points)

    def _room(self, count: int) -> np.ndarray:
        if count == BLOCK or not self.rows:
            return aligned(self.rows, BLOCK)
        # Zeros, which take no memory as long as they are not used.
        return np.frombuffer(mmap.mmap(-1, 8 * self.rows * BLOCK)).reshape(self.rows, BLOCK)

    def _generator(self, source: Source, index: int) -> np.random.Generator:
        return generator(self.seed, source.name, self.stream, index)

    def _draw(self, sampler: Sampler, rng: np.random.Generator, out: np.ndarray) -> None:
        sampler.draw(rng, out)
        if self.alter:
            out[:] = self.alter(out)
