"""The engine of the `fast` extra: the model as vector instructions for this processor."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from rfunc.model.program import Program
from rfunc.propagation.monte_carlo.engines import llvm
from rfunc.propagation.monte_carlo.engines.interpreted import sift_sample
from rfunc.propagation.monte_carlo.engines.loops import FILL, ROW, SIFT, TILE, loops_source
from rfunc.propagation.monte_carlo.engines.quickselect import PARTITION
from rfunc.propagation.monte_carlo.engines.records import LANES, Sifted, all_finite, own
from rfunc.propagation.monte_carlo.engines.segments import Segments
from rfunc.propagation.monte_carlo.sampling.supply import aligned

_TOGETHER = 8  # points that share a row of `work`, and so their turn on the draws


class Compiled:
    def __init__(self, program: Program, draws: int):
        self._quantities, self._segments = len(program.results), Segments(program, draws)
        self.uses_numpy, processor = bool(self._segments.calls), llvm.host()
        # They are held here, as the machine code goes with them.
        self._loops = llvm.library(loops_source(processor), processor)
        self._model = llvm.library(self._segments.source(processor.lanes), processor)
        self._fill, self._sift = self._loops.function("fill", FILL), self._loops.function("sift", SIFT)
        self._partition = self._loops.function("partition", PARTITION)
        self._addresses = [self._model.address(f"segment{n}") for n in range(len(self._segments.calls) + 1)]
        self._thread = threading.local()

    def _scratch(self) -> Any:
        if not hasattr(scratch := self._thread, "work"):
            scratch.work = aligned(len(self._segments.rows), self._segments.row_length)
            scratch.tile, scratch.outer = aligned(self._quantities, ROW), aligned(ROW)
        return scratch

    def _pieces(
        self, draws: Sequence[np.ndarray], parameters: np.ndarray, count: int
    ) -> Iterator[tuple[slice, int, dict[str, Any]]]:
        """Some points and a first trial, with the arguments for the last segment. The others have run."""
        segments, work = self._segments, self._scratch().work
        together, length = len(parameters), count
        if segments.calls:
            length = min(max(segments.row_length // min(together, _TOGETHER) // TILE, 1) * TILE, count)
            assert len(draws) == 1
            together = segments.row_length // length
        addresses = np.array([z.ctypes.data for z in draws], np.uint64)
        for first, point in product(range(0, count, length), range(0, len(parameters), together)):
            points = slice(point, point + together)
            some, size = parameters[points], min(length, count - first)
            arguments = {
                "draws": addresses,
                "blocks": len(draws),
                "start": first,
                "parameters": some,
                "width": some.shape[1],
                "work": work,
                "points": len(some),
                "count": size,
                "quantities": self._quantities,
            }
            rows = work[:, : len(some) * size]
            for address, calls in zip(self._addresses, segments.calls, strict=False):
                self._fill(**arguments, segment=address, out=None, length=0)
                for step in calls:
                    step.function(*(rows[segments.rows[x]] for x in (*step.operands, step.result)))
            yield points, first, arguments | {"segment": self._addresses[-1]}

    def fill(self, z: np.ndarray, parameters: np.ndarray, count: int) -> np.ndarray:
        length = -(-count // LANES) * LANES
        out = aligned(len(parameters), self._quantities, length)
        for points, first, arguments in self._pieces([z], parameters, length):
            self._fill(**arguments, out=out[points, :, first:], length=length)
        return out[..., :count]

    def sift(self, draws: Sequence[np.ndarray], parameters: np.ndarray, count: int, into: Sifted) -> None:
        irregular = np.ones((len(draws), len(parameters)), bool)
        if count % LANES == 0:
            scratch = self._scratch()
            rest = {"tile": scratch.tile, "outer": scratch.outer}
            rest["each"], rest["room"] = into.kept.shape[2:]
            for points, _, arguments in self._pieces(draws, parameters, count):
                self._sift(**arguments, **vars(into.part(slice(None), points)), **rest)
            irregular = ~np.isfinite(own(into.sums, "plain")).all(axis=2)
            all_finite(into.sums, count)
        # The loops take whole vectors of finite trials. Anything else is rare, and is left to NumPy.
        for block, point in np.argwhere(irregular).tolist():
            sift_sample(self.fill(draws[block], parameters[point : point + 1], count)[0], into, block, point)

    def partition(self, rows: np.ndarray, ranks: np.ndarray) -> None:
        assert rows.flags.c_contiguous
        sizes = {"points": len(rows), "length": rows.shape[1], "each": ranks.shape[1]}
        ranks, spare = np.ascontiguousarray(ranks, np.int64), np.empty(rows.shape[1])
        self._partition(rows=rows, ranks=ranks, spare=spare, **sizes)
