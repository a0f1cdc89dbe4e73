"""Evaluations on several threads, of which one at a time runs Python while the others run their trials.

Left to the interpreter's own lock, they fall into step: all contend for it, and then all for the cores.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_held: ContextVar[Turn | None] = ContextVar("turn", default=None)


class Turn:
    def __init__(self) -> None:
        self._lock, self.closed = threading.Lock(), False

    def close(self) -> None:
        """Interrupts those that wait, as Ctrl+C may have struck a thread just as it took the lock."""
        self.closed = True

    def __enter__(self) -> None:
        while not self._lock.acquire(timeout=0.2):  # on Windows, Ctrl+C cannot end a plain wait
            if self.closed:
                raise KeyboardInterrupt
        _held.set(self)

    def __exit__(self, *_: object) -> None:
        if _held.get() is self:
            _held.set(None)
            self._lock.release()


@contextmanager
def out_of_turn(is_long: bool = True) -> Iterator[None]:
    """For work that hardly needs the interpreter. Short work would lose more by waiting for its next turn."""
    if not is_long or (turn := _held.get()) is None:
        yield
        return
    turn.__exit__()
    try:
        yield
    finally:
        turn.__enter__()
