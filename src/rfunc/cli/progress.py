"""The progress bar of a long run: on standard error, and only on a terminal."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rfunc.cli import console
from rfunc.report.characters import encodable, printable

if TYPE_CHECKING:
    from rich.progress import Progress

PATIENCE = 0.5  # seconds; a shorter run shows no bar and does not import rich


@contextmanager
def progress_bar(quiet: bool) -> Iterator[Callable[[str, float], None] | None]:
    if quiet or not console.is_terminal(sys.stderr):
        yield None
        return
    bar = _Bar()
    try:
        yield bar.update
    finally:
        bar.close()


class _Bar:
    def __init__(self) -> None:
        self.due = time.monotonic() + PATIENCE
        self.lock = threading.Lock()  # worker threads report too
        self.display: Progress | None = None
        self.stage = ""

    def update(self, stage: str, fraction: float) -> None:
        with self.lock:
            if time.monotonic() < self.due:
                return
            self.display = self.display or _start_display()
            task = self.display.task_ids[0]
            if stage != self.stage:
                self.stage = stage
                self.display.reset(
                    task, description=encodable(printable(stage), self.display.console.encoding)
                )
            self.display.update(task, completed=fraction)

    def close(self) -> None:
        with self.lock:
            self.due = float("inf")
            if self.display:
                self.display.stop()


def _start_display() -> Progress:
    from rich import progress
    from rich.console import Console

    display = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    display.add_task("", total=1)
    display.start()
    return display
