"""The error that users see: file, line, cause and remedy."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from itertools import islice

STDIN = "<stdin>"  # the file name of standard input, in messages and results


class RfuncError(Exception):
    """Bad input. `str()` gives the whole message."""

    def __init__(self, cause: str, remedy: str = "", file: str | None = None, line: int | None = None):
        super().__init__(cause)
        self.cause, self.remedy, self.file, self.line = cause, remedy, file, line

    def at(self, file: str | None, line: int | None = None) -> RfuncError:
        """Place an error that was raised by code which does not know where its text came from."""
        if self.file is None:
            self.file, self.line = file, line
        return self

    def __str__(self) -> str:
        place = f"{self.file}, line {self.line}" if self.line else self.file
        text = f"{place}: {self.cause}" if self.file else self.cause
        return f"{text}\n  {self.remedy}" if self.remedy else text


class Problems(RfuncError):
    """Several errors found in one pass; the attributes are those of the first."""

    def __init__(self, errors: Sequence[RfuncError]):
        first = errors[0]
        super().__init__(first.cause, first.remedy, first.file, first.line)
        self.errors = list(errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


def each_of(error: RfuncError) -> list[RfuncError]:
    return error.errors if isinstance(error, Problems) else [error]


def nearest(word: str, choices: Iterable[str], what: str = "Known here") -> str:
    """A remedy for a misspelt word: the closest choice, or else the choices."""
    known = list(islice(choices, 3000))
    folded = {choice.casefold(): choice for choice in reversed(known)}
    close = difflib.get_close_matches(word.casefold()[:100], folded, n=1)
    if close:
        return f"Did you mean '{folded[close[0]]}'?"
    if not known:
        return ""
    return f"{what}: {', '.join(known[:30])}{', ...' if len(known) > 30 else ''}."
