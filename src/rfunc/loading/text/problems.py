"""Collecting every problem of a budget in one pass."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from rfunc.errors import Problems, RfuncError, each_of

_MOST = 50


class AlreadyReported(Exception):
    """Something cannot be done because of a problem that is already on the list."""


class ProblemList:
    def __init__(self) -> None:
        self._errors: dict[str, RfuncError] = {}

    def add(self, error: RfuncError) -> None:
        for found in each_of(error):
            self._errors.setdefault(str(found), found)
        if len(self._errors) >= _MOST:
            self.raise_any()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        try:
            yield
        except RfuncError as error:
            self.add(error)
        except AlreadyReported:
            pass

    def raise_any(self) -> None:
        errors = list(self._errors.values())
        if errors:
            raise errors[0] if len(errors) == 1 else Problems(errors)
