"""The order of a budget's rows: largest share first, and a group's members right after it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rfunc.propagation.results import Contribution


def ranked(rows: Sequence[Contribution], points: int) -> np.ndarray:
    """(places, points): the index of the row in each place, or -1 where that row is left out."""
    shares = np.full((len(rows), points), np.nan)
    present = np.empty((len(rows), points), bool)
    for index, row in enumerate(rows):
        present[index] = ~np.isnan(row.contribution)
        if row.kind == "member":
            shares[index] = shares[index - 1]  # a stable sort then keeps it behind its group
        elif row.share is not None:
            shares[index] = row.share
    order = np.argsort(-shares, axis=0, kind="stable")
    return np.where(np.take_along_axis(present, order, axis=0), order, -1)


def shares(rows: Sequence[Contribution], points: int) -> np.ndarray:
    """(rows, points), with zero where a row has no share."""
    table = np.zeros((len(rows), points))
    for index, row in enumerate(rows):
        if row.share is not None:
            table[index] = np.where(np.isfinite(row.share * row.contribution), row.share, 0)
    return table
