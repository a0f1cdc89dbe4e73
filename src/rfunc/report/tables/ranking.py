"""A budget's rows in order, largest share first with a group's members after it, and their subtotals."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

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


def routes(origin: str) -> list[str]:
    """An origin, after those through which it is reached: `working`, `working/vna`."""
    return list(accumulate(origin.split("/"), "{}/{}".format)) if origin else []


def subtotals(rows: Sequence[Contribution], u: np.ndarray) -> list[Contribution]:
    """A row for each earlier budget or instrument, which includes those that it uses. `u` is the output's."""
    sums: dict[str, np.ndarray] = {}
    for row, share in zip(rows, shares(rows, len(u)), strict=True):
        for origin, part in {row.origin: share, **row.within}.items():
            for route in routes(origin):
                sums[route] = sums.get(route, 0) + np.nan_to_num(part)
    return [
        Contribution(
            route, "subtotal", np.sign(share) * np.sqrt(np.abs(share)) * u, np.where(u > 0, share, np.nan)
        )
        for route, share in sorted(sums.items())
    ]
