"""`counted_twice`: one error that two compared results both hold, which would hide a drift behind its U."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import product

import numpy as np

from rfunc.budget.blocks import Error
from rfunc.budget.resolved import Budget
from rfunc.laboratory.differences import row_name
from rfunc.notices import Notice


def counted_twice(a: Budget, b: Budget, same: Collection[str]) -> Iterator[Notice]:
    """Both read the same numbers from files with the same content, anywhere in their chains."""
    for (ours, x), (theirs, y) in product(_read(a), _read(b)):
        if (
            ours.stated_in.isdisjoint(theirs.stated_in)
            or ours.identity == theirs.identity
            or not _equal(x, y)
        ):
            continue
        text = f"{b.name} reads {ours.name} from the same file, and its error counts twice"
        if not (ours.identity and theirs.identity):
            row, saved = (ours, b) if ours.identity else (theirs, a)
            text = f"{row.name} is taken from {saved.name}, and its error counts twice"
            remedy = "Use the budget that it was saved from in its place, under `files:` and here"
        elif row_name(ours) == row_name(theirs):
            remedy = "" if row_name(ours) in same else f"If it is one error in both, add --same {ours.name}"
        elif ours.name == ours.input and theirs.name == theirs.input and _equal(ours.u, theirs.u):
            remedy = f"If it is one error in both, rename {theirs.name} there, and add --same {ours.name}"
        else:
            remedy = ""
        if remedy:
            yield Notice(
                "counted_twice", text, f"{remedy}; U may be several times too large.", about=(ours.name,)
            )


def _read(budget: Budget) -> list[tuple[Error, np.ndarray]]:
    """The errors of its output that files state, each with its input's estimate."""
    if not budget.inputs:  # a saved result is its one error
        return [(error, error.estimate) for block in budget.blocks for error in block.errors]
    used = (item for item in budget.inputs if item.name in budget.outputs[0].inputs)
    return [(x, item.estimate) for item in used for x in item.errors if x.stated_in and not x.copy_of]


def _equal(a: np.ndarray, b: np.ndarray) -> bool:
    return np.allclose(a, b, rtol=1e-9, atol=0)
