"""Fixed values of z at which the real model is tried: a Latin hypercube with each error's own shape."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from statistics import NormalDist

import numpy as np

from rfunc.budget.blocks import Block, Error
from rfunc.budget.shapes import Normal, Pooled, Shape
from rfunc.names import spelled


def alike(blocks: Sequence[Block], points: np.ndarray) -> list[np.ndarray]:
    """These points, in groups that can share their probes."""
    parameters = (error.shape.parameter for block in blocks for error in block.errors)
    varying = [_coarse(parameter[points]) for parameter in parameters if len(parameter) > 1]
    if not varying:
        return [points] if len(points) else []
    kinds = np.unique(np.array(varying).T, axis=0, return_inverse=True)[1].ravel()
    return [points[kinds == kind] for kind in np.unique(kinds)]


def probes(block: Block, point: int, count: int) -> np.ndarray:
    """(the block's size, count). As in LPU, readings and correlated errors count as normal."""
    parts = []
    for error in block.errors:
        ranks = _ranks(error, count)
        shape = error.shape.take(np.array([point]))
        shape = replace(shape, parameter=_coarse(shape.parameter))
        if block.correlated or isinstance(shape, Normal | Pooled):
            parts.append(_normal_strata(count)[ranks])
        elif shape.radial:
            parts.append(shape.from_normal(_normal_strata(count)[ranks]))
        else:
            parts.append(_strata(shape, count)[ranks])
    return np.concatenate(parts)


def _coarse(parameter: np.ndarray) -> np.ndarray:
    return parameter.round(1)


def _ranks(error: Error, count: int) -> np.ndarray:
    """A shuffle for each part, from its name alone: no seed, and no other input, changes it."""
    stream = hashlib.shake_128(spelled(error.name).encode(errors="replace")).digest(8 * error.size * count)
    return np.frombuffer(stream, "<u8").reshape(error.size, count).argsort(axis=1)


@cache
def _normal_strata(count: int) -> np.ndarray:
    return np.array([NormalDist().inv_cdf((index + 0.5) / count) for index in range(count)])


def _strata(shape: Shape, count: int) -> np.ndarray:
    half = shape.tail((np.arange(count // 2) + 0.5) / count) / np.sqrt(shape.variance)
    return np.concatenate([-half, half])
