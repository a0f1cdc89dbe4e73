"""Distributions, standardised to zero mean and unit variance in each real component."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

import numpy as np


@dataclass(frozen=True, eq=False)
class Shape:
    """Drawing uses the parameter of the first point: `take` the wanted one first."""

    parameter: np.ndarray = field(default_factory=lambda: np.zeros(1))

    radial: ClassVar[bool] = False  # re and im form one rotationally symmetric error

    def take(self, points: np.ndarray) -> Self:
        return self if len(self.parameter) == 1 else replace(self, parameter=self.parameter[points])

    @property
    def variance(self) -> np.ndarray | float:
        """Of one component, for a half-width or an outer radius of 1."""
        return 1.0

    @property
    def kurtosis(self) -> np.ndarray | float:
        """E[z^4] of one component."""
        return 3.0

    def draw(self, rng: np.random.Generator, out: np.ndarray) -> None:
        """Fill `out`, which is (components, trials)."""
        raise NotImplementedError

    def tail(self, p: np.ndarray) -> np.ndarray:
        """The value exceeded with probability p <= 1/2, for a half-width of 1."""
        raise NotImplementedError

    def from_normal(self, z: np.ndarray) -> np.ndarray:
        """The values with the same ranks as these standard normal ones."""
        from scipy.special import ndtr

        return np.sign(z) * self.tail(ndtr(-np.abs(z))) / np.sqrt(self.variance)


class Normal(Shape):
    """Monte Carlo draws it itself, and with finite degrees of freedom turns it into Student's t."""

    def from_normal(self, z: np.ndarray) -> np.ndarray:
        return z


class Rayleigh(Normal):
    @property
    def variance(self) -> float:
        return -0.5 / math.log(0.05)  # 95 % lie inside the radius


class Pooled(Shape):
    """The shape of the readings themselves. It belongs to their whole group, so it is drawn there."""


class Trapezoid(Shape):
    """JCGM 101 6.4.4. The parameter is beta: 1 is the uniform distribution, and 0 the triangular."""

    @property
    def variance(self) -> np.ndarray:
        return (1 + self.parameter**2) / 6

    @property
    def kurtosis(self) -> np.ndarray:
        return (1 + self.parameter**2 + self.parameter**4) / 15 / self.variance**2

    def draw(self, rng: np.random.Generator, out: np.ndarray) -> None:
        beta, width = self.parameter[0], 1 / math.sqrt(self.variance[0])
        out[:] = rng.uniform(-(1 + beta) / 2 * width, (1 + beta) / 2 * width, out.shape)
        if beta < 1:
            out += rng.uniform(-(1 - beta) / 2 * width, (1 - beta) / 2 * width, out.shape)

    def tail(self, p: np.ndarray) -> np.ndarray:
        beta = self.parameter[0]
        on_slope = p < (1 - beta) / (2 + 2 * beta)
        return np.where(on_slope, 1 - np.sqrt(2 * p * (1 - beta**2)), (0.5 - p) * (1 + beta))


class Arcsine(Shape):
    """JCGM 101 6.4.6."""

    variance = 0.5
    kurtosis = 1.5

    def draw(self, rng: np.random.Generator, out: np.ndarray) -> None:
        out[:] = math.sqrt(2) * np.cos(rng.uniform(0, math.pi, out.shape))

    def tail(self, p: np.ndarray) -> np.ndarray:
        return np.cos(math.pi * p)


class Curvilinear(Shape):
    """Uniform with inexact limits (JCGM 101 6.4.3). The parameter is d over the half-width."""

    @property
    def variance(self) -> np.ndarray:
        return 1 / 3 + self.parameter**2 / 9

    @property
    def kurtosis(self) -> np.ndarray:
        return (1 + 2 * self.parameter**2 + self.parameter**4 / 5) / 5 / self.variance**2

    def draw(self, rng: np.random.Generator, out: np.ndarray) -> None:
        d = self.parameter[0]
        out[:] = rng.uniform(1 - d, 1 + d, out.shape) * rng.uniform(-1, 1, out.shape)
        out /= math.sqrt(self.variance[0])

    def tail(self, p: np.ndarray) -> np.ndarray:
        # The distribution function has a closed form, and its inverse has not.
        d = max(self.parameter[0], 1e-6)
        x = np.linspace(1 + d, 1e-9, 8001)
        narrowest = np.maximum(x, 1 - d)
        return np.interp(p, (1 + d - narrowest - x * np.log((1 + d) / narrowest)) / (4 * d), x)


class Annulus(Shape):
    """Uniform over the area. The parameter is the inner radius over the outer: 1 is a ring, and 0 a disk."""

    radial = True

    @property
    def variance(self) -> np.ndarray:
        return (1 + self.parameter**2) / 4

    @property
    def kurtosis(self) -> np.ndarray:
        return (1 + self.parameter**2 + self.parameter**4) / 8 / self.variance**2

    def _radius(self, area: np.ndarray | float) -> np.ndarray:
        inner = self.parameter[0] ** 2
        return np.sqrt((inner + (1 - inner) * area) / self.variance[0])

    def draw(self, rng: np.random.Generator, out: np.ndarray) -> None:
        angle = rng.uniform(-math.pi, math.pi, out.shape[1])
        radius = self._radius(rng.random(out.shape[1]) if self.parameter[0] < 1 else 1.0)
        out[0], out[1] = radius * np.cos(angle), radius * np.sin(angle)

    def from_normal(self, z: np.ndarray) -> np.ndarray:
        squared = z[0] ** 2 + z[1] ** 2
        return z * (self._radius(-np.expm1(-squared / 2)) / np.sqrt(squared))
