"""Coverage regions of a complex output."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rfunc.budget.matrices import total
from rfunc.propagation.factors import ellipse_factor, ellipse_probability, t_factor
from rfunc.propagation.results import Region

SHAPES = ("ellipse", "circle", "rectangle", "sector")


@dataclass(frozen=True)
class Scatter:
    """A centre and a covariance: the scales by which every region's k is multiplied."""

    re: np.ndarray
    im: np.ndarray
    v11: np.ndarray
    v12: np.ndarray
    v22: np.ndarray

    @classmethod
    def of(cls, centre: np.ndarray, covariance: np.ndarray) -> Scatter:
        return cls(centre[0], centre[1], covariance[0, 0], covariance[0, 1], covariance[1, 1])

    @property
    def tilt(self) -> np.ndarray:
        """The angle of the major axis."""
        return np.arctan2(2 * self.v12, self.v11 - self.v22) / 2

    @property
    def phase(self) -> np.ndarray:
        return np.arctan2(self.im, self.re)

    @property
    def magnitude(self) -> np.ndarray:
        return np.hypot(self.re, self.im)

    def _along(self, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The standard uncertainties in a direction and across it."""
        cos, sin = np.cos(angle), np.sin(angle)
        along = self.v11 * cos**2 + 2 * self.v12 * cos * sin + self.v22 * sin**2
        across = self.v11 * sin**2 - 2 * self.v12 * cos * sin + self.v22 * cos**2
        round_off = 1e-14 * (self.v11 + self.v22)
        return np.sqrt(along * (along > round_off) + 0.0), np.sqrt(across * (across > round_off) + 0.0)

    def scales(self, shape: str) -> tuple[np.ndarray, np.ndarray]:
        """a and b for k = 1."""
        if shape == "ellipse":
            return self._along(self.tilt)
        if shape == "circle":
            return np.sqrt((self.v11 + self.v22) / 2), np.full_like(self.v11, np.nan)
        if shape == "rectangle":
            return np.sqrt(self.v11), np.sqrt(self.v22)
        radial, tangential = self._along(self.phase)
        magnitude = np.where(self.magnitude > 0, self.magnitude, np.nan)  # zero has no sector
        return radial * (magnitude / magnitude), np.degrees(tangential / magnitude)

    def ellipse_distance(self, re: np.ndarray, im: np.ndarray) -> np.ndarray:
        """The smallest k at which the ellipse holds each point."""
        # One without width, as a singular covariance gives, holds what is off it by round-off only.
        floor = 1e-7 * np.sqrt(self.v11 + self.v22) + 1e-15 * self.magnitude + 1e-300
        a, b = np.maximum(self.scales("ellipse"), floor)
        x, y, cos, sin = re - self.re, im - self.im, np.cos(self.tilt), np.sin(self.tilt)
        return np.hypot((x * cos + y * sin) / a, (y * cos - x * sin) / b)

    def region(self, shape: str, p: np.ndarray | float, k: np.ndarray, dof: np.ndarray) -> Region:
        a, b = (k * scale for scale in self.scales(shape))
        angle = {"ellipse": self.tilt, "sector": self.phase}.get(shape, np.nan)
        p, k, dof, angle = (np.where(np.isnan(a), np.nan, x) for x in (p, k, dof, np.degrees(angle)))
        return Region(p, k, dof, a, np.minimum(b, 180) if shape == "sector" else b, angle)


def lpu_regions(scatter: Scatter, dof: np.ndarray, p: float) -> dict[str, Region]:
    k = ellipse_factor(p, dof)
    bonferroni = t_factor(1 - (1 - p) / 2, dof)
    return {
        "ellipse": scatter.region("ellipse", p, k, dof),
        "circle": scatter.region("circle", _circle_probability(scatter, k, dof), k, dof),
        "rectangle": scatter.region("rectangle", p, bonferroni, dof),
        "sector": scatter.region("sector", p, bonferroni, dof),
    }


def _circle_probability(scatter: Scatter, k: np.ndarray, dof: np.ndarray) -> np.ndarray:
    """The ellipse's probability, averaged over directions with the k at which each meets the circle."""
    major, minor = scatter.scales("ellipse")
    flattening = np.where(major > 0, (major**2 - minor**2) / (major**2 + minor**2), 0)
    directions = 64
    angles = (np.arange(directions)[:, None] + 0.5) * np.pi / directions
    return total(ellipse_probability(k / np.sqrt(1 + flattening * np.cos(angles)), dof)) / directions
