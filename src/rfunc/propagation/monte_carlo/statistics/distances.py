"""How far from its centre a value lies, for each shape of region: the square of the k that would hold it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from rfunc.model.graph import Node
from rfunc.propagation.regions import Scatter


def squared_distance(
    scatter: Scatter, shape: str, parts: Any, number: Callable[[np.ndarray], Any] = np.asarray
) -> Any:
    """`parts` are re and im as nodes, and `number` makes a node of an array. An ellipse takes arrays too."""
    (re, im), (a, b) = parts, scatter.scales(shape)
    # A region without width, as a singular covariance gives, holds what is off it by round-off only.
    floor = 1e-7 * np.sqrt(scatter.v11 + scatter.v22) + 1e-15 * scatter.magnitude + 1e-300
    a = np.maximum(a, floor)
    b = np.maximum(np.radians(b), floor / scatter.magnitude) if shape == "sector" else np.maximum(b, floor)
    x, y = re - number(scatter.re), im - number(scatter.im)
    if shape == "ellipse":
        cos, sin = np.cos(scatter.tilt), np.sin(scatter.tilt)
        x, y = x * number(cos / a) + y * number(sin / a), y * number(cos / b) - x * number(sin / b)
        return x * x + y * y
    if shape == "sector":
        cos, sin = number(np.cos(scatter.phase)), number(np.sin(scatter.phase))
        x = (re * re + im * im).apply("sqrt") - number(scatter.magnitude)
        y = (im * cos - re * sin).apply("atan2", re * cos + im * sin)
    x, y = x * number(1 / a), y * number(1 / (a if shape == "circle" else b))
    return x * x + y * y if shape == "circle" else _larger(x * x, y * y)


def _larger(a: Node, b: Node) -> Node:
    return (a + b + (a - b).apply("abs")) * 0.5
