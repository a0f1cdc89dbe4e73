"""What a run has to say."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    item: str
    status: str  # ok, attention, error or waiting
    message: str = ""
    evaluated: bool = False  # in this run

    @property
    def is_trouble(self) -> bool:
        return self.status in ("attention", "error")


@dataclass(frozen=True)
class Outcome:
    procedure: str
    lines: list[Line]
    news: list[Line]  # the troubles that no earlier run has shown
    shared: dict[str, str | None]  # the files that all items read, with their SHA-256
    notes: list[str]
