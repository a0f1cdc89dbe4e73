"""Threads. NumPy and compiled kernels release the interpreter's lock, so they use all cores."""

from __future__ import annotations

import copy
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self, TypeVar

import numpy as np

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 16  # each holds its own trials in memory


def thread_count(jobs: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(jobs or cores, _MOST_THREADS))


class Workers:
    def __init__(self, jobs: int | None = None):
        self.count = thread_count(jobs)
        self._stopping = threading.Event()
        self._pool = ThreadPoolExecutor(self.count)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._pool.shutdown(cancel_futures=True)

    def check(self) -> None:
        """Long tasks call it, so that an interrupt takes effect at once."""
        if self._stopping.is_set():
            raise KeyboardInterrupt

    def alone(self) -> Workers:
        """Workers that use only the calling thread, as within a task."""
        other = copy.copy(self)
        other.count = 1
        return other

    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """Outcomes in the order of the tasks, so that sums do not depend on the number of threads."""

        def quietly(task: Task) -> Outcome:
            # What is not finite is counted and reported, so NumPy need not warn.
            with np.errstate(all="ignore"):
                return work(task)

        if self.count == 1:
            yield from map(quietly, tasks)
            return
        running: deque[Future[Outcome]] = deque()
        for task in tasks:
            running.append(self._pool.submit(quietly, task))
            if len(running) > 4 * self.count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    def run(self, work: Callable[[Task], object], tasks: Iterable[Task]) -> None:
        deque(self.map(work, tasks), maxlen=0)
