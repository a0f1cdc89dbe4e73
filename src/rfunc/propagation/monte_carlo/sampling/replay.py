"""Drawing the same random numbers again without the cost, for a block whose distribution varies by point."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

Make = Callable[[np.random.Generator], np.ndarray]


class _Call(NamedTuple):
    request: tuple[Any, ...]
    before: Any  # the generator's state
    numbers: np.ndarray


class Replay:
    """After `rewind` it answers as its generator would anew, from memory as long as it is asked the same."""

    def __init__(self, rng: np.random.Generator):
        self._rng = rng
        self._calls: list[_Call] = []
        self._position = 0

    def rewind(self) -> Any:
        self._position = 0
        return self

    def __getattr__(self, name: str) -> Callable[..., np.ndarray]:
        return partial(self._method, name)

    def _method(
        self, name: str, *arguments: Any, out: np.ndarray | None = None, **options: Any
    ) -> np.ndarray:
        if out is not None:
            options["size"] = out.shape
        request = name, arguments, options
        numbers = self.answer(request, lambda rng: getattr(rng, name)(*arguments, **options))
        if out is None:
            return numbers
        out[:] = numbers
        return out

    def answer(self, request: tuple[Any, ...], make: Make) -> np.ndarray:
        state = self._rng.bit_generator
        if self._position < len(self._calls) and self._calls[self._position].request != request:
            state.state = self._calls[self._position].before
            del self._calls[self._position :]
        if self._position == len(self._calls):
            self._calls.append(_Call(request, state.state, make(self._rng)))
        numbers = self._calls[self._position].numbers
        numbers.flags.writeable = False  # they serve again, and a copy would cost much
        self._position += 1
        return numbers


def replayed(rng: np.random.Generator | Replay, request: tuple[Any, ...], make: Make) -> np.ndarray:
    """Numbers that depend only on the request, and on what the generator has given and gives."""
    return rng.answer(request, make) if isinstance(rng, Replay) else make(rng)
