"""What both engines reduce trials to: some sums, and the few trials that fall into windows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

LANES = 8  # trials in a vector, on every processor, so that compiled sums are taken in the same order

# For a pair of quantities a, b, over the trials in which both are finite. d is a trial less its centre.
SUMS = np.dtype(
    [
        ("count", float),
        ("plain", float),  # of a's d
        ("squares", float),  # of a's d^2
        ("products", float),  # of a's d times b's
        # Only where a is b:
        ("left_count", float),  # these three are over the trials left of the centre
        ("left_plain", float),
        ("left_squares", float),
        ("fourth", float),  # of d^4
    ]
)

COUNTS = ("below", "at_low", "between", "at_high")
# A range of one quantity's values, and how many finite trials fall where. Those on its bounds are only
# counted, as an exact quantity has nothing else. Where the bounds are equal, they count as `at_low`.
WINDOW = np.dtype([("quantity", np.int64), ("low", float), ("high", float), *((x, np.int64) for x in COUNTS)])


# Reorders each of (points, numbers) so that those of its ascending (points, ranks) are in their places.
Partition = Callable[[np.ndarray, np.ndarray], None]


@dataclass
class Sifted:
    """Some blocks of trials at some points. An engine is given the centres and bounds, and adds the rest."""

    centre: np.ndarray  # (points, quantities)
    sums: np.ndarray  # (blocks, points, quantities, quantities) of SUMS
    windows: np.ndarray  # (blocks, points, windows) of WINDOW
    kept: np.ndarray  # (blocks, points, windows, room): the trials between the bounds, then infinity

    @classmethod
    def blank(cls, centre: np.ndarray, windows: np.ndarray, blocks: int, room: int) -> Sifted:
        """`kept` holds nothing of use where a window has more than `room` trials between its bounds."""
        sums = np.zeros((blocks, *centre.shape, centre.shape[1]), SUMS)
        kept = np.full((blocks, *windows.shape, room + LANES), np.inf)
        return cls(np.ascontiguousarray(centre), sums, np.repeat(windows[None], blocks, axis=0), kept)

    def part(self, blocks: slice, points: slice) -> Sifted:
        where = blocks, points
        return Sifted(self.centre[points], self.sums[where], self.windows[where], self.kept[where])


def own(sums: np.ndarray, name: str) -> np.ndarray:
    """(..., quantities): each quantity's own sum, as a view that can be written."""
    return np.einsum("...ii->...i", sums[name])


def all_finite(sums: np.ndarray, count: int) -> None:
    """Completes sums of which `products` has its upper triangle, and `plain` its diagonal."""
    sums["count"] = count
    sums["plain"] = own(sums, "plain")[..., None].copy()
    sums["squares"] = own(sums, "products")[..., None]
    products = sums["products"]
    products[:] = np.where(products == 0, products.swapaxes(-1, -2), products)
