"""The forms in which an input or a component states its uncertainty."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from rfunc.budget.matrices import product, rotation, split_covariance, symmetric_root
from rfunc.budget.readings import Readings, sample_covariance
from rfunc.budget.shapes import Annulus, Arcsine, Curvilinear, Normal, Pooled, Rayleigh, Shape, Trapezoid
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.notices import notice_where

_RADII = ("radius", "vswr", "return_loss")
SIZES = ("u", "U", "half_width", "limits", *_RADII, "readings", "from")


@dataclass
class Spread:
    """A zero-centred error. `u` has two rows where the form itself is complex."""

    dist: str
    shape: Shape
    u: np.ndarray
    r: np.ndarray = field(default_factory=lambda: np.zeros(1))
    dof: np.ndarray = field(default_factory=lambda: np.full(1, np.inf))
    readings: Readings | None = None
    divisor: np.ndarray | float = 1.0
    polar: bool = False  # it was stated in magnitude and phase


class Form:
    """The keys of one input or component. Each is taken once, and `finish` refuses those left over."""

    def __init__(self, item: Item, known: dict[str, schema.Schema], numbers: Numbers):
        self.item = item
        self.fields = item.fields(known)
        sizes = [key for key in SIZES if key in self.fields]
        if len(sizes) > 1:
            raise item.error(
                f"both `{sizes[0]}` and `{sizes[1]}` state the uncertainty",
                "Keep one of them, and put further errors under `components:`.",
            )
        self.unit, self.description = self.label("unit"), self.label("description")
        self.numbers = replace(numbers, unit=self.unit or numbers.unit)
        self.size = sizes[0] if sizes else None
        self.dist_item = self.fields.pop("dist", None)
        dist = self.dist_item.choice(schema.DISTS) if self.dist_item else "normal"
        self.dist = schema.DIST_ALIASES.get(dist, dist)

    def take(self, key: str) -> Item | None:
        return self.fields.pop(key, None)

    def need(self, key: str, by: str, remedy: str) -> Item:
        if key not in self.fields:
            raise self.item.error(f"{by} needs `{key}`", remedy)
        return self.fields.pop(key)

    def label(self, key: str) -> str:
        item = self.take(key)
        return item.text() if item and item.value is not None else ""

    def choice(self, key: str, default: str) -> str:
        item = self.take(key)
        return item.choice(schema.COMPONENT[key]["enum"]) if item else default

    def finish(self) -> None:
        for key, item in self.fields.items():
            beside = f"beside `{self.size}`" if self.size else "without an uncertainty"
            remedy = {
                "k": "`k` goes with the expanded uncertainty `U`; `u` is the standard one.",
                "value": f"`{self.size}` gives the value already.",
                "r": "`r` correlates re and im of a complex input; use `correlations:` between inputs.",
            }.get(key, "Remove it, or complete the form that it belongs to.")
            if self.size == "from" and key in ("dof", "role", "across_frequency", "across_uses"):
                remedy = "Give it to the inputs of the earlier budget, or to a component."
            elif key in ("dof", "role") and not self.size:
                remedy = "Add `u`, or give it to the component that it describes."
            raise item.error(f"`{key}` has no meaning {beside}", remedy)

    def check_dist(self) -> None:
        """The distribution and the key that sizes it belong together."""
        wanted: tuple[str | None, ...] = ("u", "U", "readings", "from")
        if self.dist in schema.REAL_DISTS:
            wanted = ("half_width", "limits", "u", "U")
        elif self.dist != "normal":
            wanted = ("readings",) if self.dist == "pooled" else _RADII
        if self.size in wanted or not (self.size or self.dist_item):
            return
        if not self.dist_item:
            dists = schema.COMPLEX_DISTS if self.size in _RADII else schema.REAL_DISTS
            raise self.item.error(f"`{self.size}` needs a `dist`", f"Choose from {', '.join(dists)}.")
        cause = f"cannot be given by `{self.size}`" if self.size else "has no size"
        remedy = "Give it " + " or ".join(f"`{key}`" for key in wanted) + "."
        raise self.item.error(f"`dist: {self.dist}` {cause}", remedy)

    def limits(self) -> tuple[np.ndarray, np.ndarray]:
        """The centre and the half-width."""
        item = self.fields["limits"]
        low, high = map(self.numbers.real, item.entries("[lower, upper]", 2))
        self.numbers.require(item, low <= high, "the lower limit is above the upper", "Swap them.")
        return (low + high) / 2, (high - low) / 2

    def spread(self, value: np.ndarray | None) -> Spread:
        """`value` is the input's, or None where it is absent or a literal zero."""
        if self.size == "readings":
            return self._readings()
        if self.dist in schema.COMPLEX_DISTS:
            return self._radial(value)
        if self.size in ("u", "U"):
            k = self._coverage_factor()
            item = self.fields.pop(self.size)
            polar = item.is_mapping and "bands" not in item.mapping()
            u, r = self._polar(item, value, k) if polar else self._standard(item, value, k)
            return Spread(self.dist, self._shape(value, u=u[0])[0], u, r, divisor=k, polar=polar)
        half_width = self.limits()[1] if self.size == "limits" else self._width("half_width", value)
        self.take("limits")
        shape, variance = self._shape(value, half_width=half_width)
        return Spread(self.dist, shape, (half_width * np.sqrt(variance))[None], divisor=variance**-0.5)

    def _width(self, key: str, value: np.ndarray | None) -> np.ndarray:
        return self.numbers.width(self.fields.pop(key), value)

    def _readings(self) -> Spread:
        readings = self.numbers.readings(self.fields.pop("readings"))
        readings = replace(readings, single=self.choice("spread", "mean") == "single")
        u, correlation = split_covariance(sample_covariance([readings]))
        divisor = 1.0 if readings.single else np.sqrt(readings.counts)
        r = correlation[0, 1] if len(u) == 2 else np.zeros(1)
        dist, shape = ("pooled", Pooled()) if self.dist == "pooled" else ("readings", Normal())
        return Spread(dist, shape, u / divisor, r, readings.counts - 1.0, readings, divisor)

    def _coverage_factor(self) -> np.ndarray:
        if self.size != "U":
            return np.ones(1)
        item = self.need("k", "the expanded uncertainty `U`", "Add its coverage factor, such as `k: 2`.")
        k = self.numbers.real(item)
        self.numbers.require(item, k > 1e-3, "a coverage factor must be positive", "It is often 2.")
        return k

    def _standard(self, item: Item, value: np.ndarray | None, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        entries = item.entries("[u_re, u_im]", 2) if item.is_list else [item]
        u = np.array(np.broadcast_arrays(*(self.numbers.width(entry, value) / k for entry in entries)))
        if len(u) == 2 and self.dist == "curvilinear":
            raise item.error("a curvilinear trapezoid has one width", "Give a single number.")
        return u, np.zeros(1)

    def _polar(self, item: Item, value: np.ndarray | None, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The radial and tangential uncertainties, rotated by the value's phase."""
        fields = item.fields(schema.POLAR | schema.BANDS)
        if len(fields) != 2 or self.dist != "normal":
            raise item.error("the polar form is normal, with `mag` and `deg`", "Write {mag: 0.003, deg: 2}.")
        if value is None:
            remedy = "Give a single `u`, or use `dist: ring` or `dist: disk` for an unknown phase."
            raise item.error("a value of zero has no phase for `mag` and `deg` to refer to", remedy)
        if str(fields["deg"].value).endswith("%"):
            raise fields["deg"].error("a phase has no percentage", "Give its uncertainty in degrees.")
        radial, degrees = (
            self.numbers.width(fields["mag"], value) / k,
            self.numbers.width(fields["deg"], None) / k,
        )
        tangential = np.abs(value) * np.radians(degrees)
        self.numbers.notices += notice_where(
            "polar_uncertainty",
            (degrees > 30) | (np.abs(value) < 2 * radial),
            self.numbers.sweep,
            f"{item.path}: the phase is poorly defined, so `mag` and `deg` describe the uncertainty badly",
            "Give the uncertainty of re and im instead.",
            item.owner,
        )
        cos, sin = np.cos(np.angle(value)), np.sin(np.angle(value))
        re_im = (radial**2 - tangential**2) * cos * sin
        covariance = [
            [(radial * cos) ** 2 + (tangential * sin) ** 2, re_im],
            [re_im, (radial * sin) ** 2 + (tangential * cos) ** 2],
        ]
        u, correlation = split_covariance(np.array(covariance))
        return u, correlation[0, 1]

    def _shape(
        self, value: np.ndarray | None, half_width: np.ndarray | None = None, u: np.ndarray | None = None
    ) -> tuple[Shape, np.ndarray | float]:
        shape: Shape
        if self.dist == "trapezoid":
            item = self.need("beta", "a trapezoid", "Give its top over its base, from 0 to 1.")
            beta = self.numbers.real(item)
            self.numbers.require(
                item, (beta >= 0) & (beta <= 1), "beta is not from 0 to 1", "It is top over base."
            )
            shape = Trapezoid(beta)
        elif self.dist == "curvilinear":
            item = self.need("d", "a curvilinear trapezoid", "Give how far each limit may be off.")
            d = self.numbers.width(item, value)
            if half_width is None:
                assert u is not None
                half_width = np.sqrt(np.maximum(3 * u**2 - d**2 / 3, 0))  # JCGM 101 6.4.3.3
            self.numbers.require(item, d <= half_width, "d exceeds the half-width", "Give a smaller d.")
            shape = Curvilinear(_ratio(d, half_width))
        elif self.dist in ("uniform", "triangular"):
            shape = Trapezoid(np.full(1, float(self.dist == "uniform")))
        else:
            shape = Arcsine() if self.dist == "arcsine" else Normal()
        return shape, shape.variance

    def _radial(self, value: np.ndarray | None) -> Spread:
        item = self.fields.pop(str(self.size))
        shape: Shape
        if self.dist == "annulus":
            radii = [self._radius(entry, value) for entry in item.entries("[inner, outer]", 2)]
            outer = np.maximum(*radii)
            shape = Annulus(_ratio(np.minimum(*radii), outer))
        else:
            outer = self._radius(item, value)
            shape = Rayleigh() if self.dist == "rayleigh" else Annulus(np.full(1, float(self.dist == "ring")))
        u = outer * np.sqrt(shape.variance)
        return Spread(self.dist, shape, np.array([u, u]), divisor=shape.variance**-0.5)

    def _radius(self, item: Item, value: np.ndarray | None) -> np.ndarray:
        if self.size == "radius":
            return self.numbers.width(item, value)
        number = self.numbers.real(item)
        if self.size == "vswr":
            self.numbers.require(item, number >= 1, "a VSWR is 1 or more", "Use `radius` for a reflection.")
            return (number - 1) / (number + 1)
        self.numbers.require(item, number >= 0, "a return loss is positive", "Write 20 for an S11 of -20 dB.")
        return 10 ** (-number / 20)


def polar_turn(u: np.ndarray, r: np.ndarray, value: np.ndarray) -> np.ndarray:
    """The angle that turns a standardised error in magnitude and phase into the z of re and im."""
    u_re, u_im, r, phase = np.broadcast_arrays(*u, r, np.angle(value))
    covariance = np.array([[u_re**2, r * u_re * u_im], [r * u_re * u_im, u_im**2]])
    rotated = product(product(rotation(-phase), covariance), rotation(phase))
    sizes, correlation = split_covariance(rotated)
    factor = product(rotation(phase), sizes[:, None] * symmetric_root(correlation))
    root = factor / np.where(u > 0, u, np.inf)[:, None]
    # `root` is the symmetric root times a rotation, which this is the angle of.
    return np.arctan2(root[1, 0] - root[0, 1], root[0, 0] + root[1, 1])


def _ratio(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    # Rounded, so that points with one shape are seen to have it and share their draws.
    return np.round(a / np.where(b > 0, b, 1), 12)
