"""What the methods return. The last axis of every array is the budget's points; NaN is "does not apply"."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from rfunc.budget.matrices import diagonal
from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.notices import Notice

# Called with what is being done and the fraction of it that is complete.
Progress = Callable[[str, float], None]

UNLISTED = "other*other"  # the row of the higher-order terms that are too small to list


@dataclass
class Summary:
    """Each array is (quantities, points), in the order of `Budget.quantities`."""

    estimate: np.ndarray
    u: np.ndarray
    dof: np.ndarray
    k: np.ndarray
    U: np.ndarray
    p: np.ndarray
    low: np.ndarray
    high: np.ndarray
    s_left: np.ndarray
    s_right: np.ndarray
    trials: np.ndarray
    not_finite: np.ndarray  # how many of the trials

    @classmethod
    def empty(cls, quantities: int, points: int) -> Summary:
        return cls(*np.full((12, quantities, points), np.nan))


@dataclass
class Contribution:
    """One row of an output's budget. Arrays have length `points`, or 1 where they do not vary.

    `kind` is `input` (a component too), `group`, `member` (of the group before it; it has no share),
    `higher` (a second- or third-order term) or `correlation`; reports add `subtotal`. Where `contribution`
    is NaN, the row is left out at that point. A term that lowers the variance has a negative
    contribution and share.
    """

    name: str
    kind: str
    contribution: np.ndarray
    share: np.ndarray | None = None
    estimate: np.ndarray | None = None  # complex for a complex input
    u: np.ndarray | None = None  # of a complex input: the root mean square of re's and im's
    dist: str = ""
    dof: np.ndarray | None = None
    sensitivity: np.ndarray | None = None  # a magnitude where the input or the output is complex
    matrix: np.ndarray | None = None  # (output's parts, input's parts, points), where either is complex
    unit: str = ""  # of the estimate and u
    description: str = ""
    type: str = ""  # of the evaluation: A from readings, and otherwise B
    divisor: np.ndarray | None = None  # the size as it was stated, over u
    origin: str = ""  # the earlier budget or instrument that states all that is in the row
    factors: tuple[str, ...] = ()  # of a higher-order term: the names of its two terms
    # Of the correlation row: the share of the cross terms within each origin.
    within: dict[str, np.ndarray] = field(default_factory=dict)


@dataclass
class Region:
    """A coverage region of a complex output, centred on its estimate."""

    p: np.ndarray
    k: np.ndarray
    dof: np.ndarray
    a: np.ndarray
    b: np.ndarray
    angle_deg: np.ndarray  # of the ellipse's axis a; the phase of a sector's centre


@dataclass
class Conformity:
    p_conform: np.ndarray
    verdict: np.ndarray  # `pass`, `fail`, or empty where the method has no result


@dataclass
class Validation:
    """An LPU method against Monte Carlo (JCGM 101 clause 8). Arrays are (quantities, points)."""

    delta: np.ndarray
    d_low: np.ndarray
    d_high: np.ndarray
    shift: np.ndarray
    verdict: np.ndarray  # `validated`, `not validated` or `undecided`
    difference: np.ndarray  # the larger of d_low and d_high, over Monte Carlo's U
    cause: np.ndarray = field(init=False)  # `few readings`, `shape`, `curvature`, `noise`; empty if validated
    # (2, quantities, points): from the LPU estimate down and up to Monte Carlo's ends, less what few readings
    # account for. Where they are all that tells the methods apart, it is the LPU result's U.
    reach: np.ndarray = field(init=False)


@dataclass
class Density:
    """The Monte Carlo distribution of all quantities at one point, for plots."""

    edges: np.ndarray  # (quantities, bins + 1)
    density: np.ndarray  # (quantities, bins): probability per unit of the quantity
    sample: np.ndarray  # (quantities, up to 2000): the first trials


def correlation_matrix(covariance: np.ndarray) -> np.ndarray:
    """A quantity without uncertainty has no correlation."""
    u = np.sqrt(diagonal(covariance))
    u = np.where(u > 0, u, np.nan)
    return np.clip(covariance / u[:, None] / u, -1, 1)


@dataclass
class MethodResult:
    summary: Summary
    correlation: np.ndarray  # (quantities, quantities, points)
    # These are keyed by an output's name. Only LPU methods have contributions, in the budget's order.
    contributions: dict[str, list[Contribution]] = field(default_factory=dict)
    regions: dict[str, dict[str, Region]] = field(default_factory=dict)  # by shape
    conformity: dict[str, Conformity] = field(default_factory=dict)
    slopes: list[Mapping[int, np.ndarray]] = field(default_factory=list)  # LPU: each quantity's, by variable
    # Monte Carlo only: at the first, middle and last point; two standard deviations of low and high.
    densities: Mapping[int, Density] = field(default_factory=dict)
    endpoint_noise: np.ndarray | None = None  # (2, quantities, points)
    unstable: np.ndarray | None = None  # (quantities, points): a few trials dominate u
    conforming: np.ndarray | None = None  # (quantities, points): the fraction of trials within the limits
    notices: list[Notice] = field(default_factory=list)


@dataclass
class Evaluation:
    budget: Budget
    settings: Settings
    methods: dict[str, MethodResult]
    validation: dict[str, Validation]  # by LPU method; empty unless mcm ran beside it
    notices: list[Notice]  # the budget's own included


@dataclass
class MethodCoverage:
    """Arrays are (outputs, points): a complex output has one row, for its ellipse."""

    experiments: int
    trials: int | None  # in each experiment, for mcm
    coverage: np.ndarray
    u_coverage: np.ndarray
    mean_u: np.ndarray
    verdict: np.ndarray  # `as stated`, `conservative`, `too narrow`, or empty without any interval
    curve: np.ndarray  # (outputs, levels, points): the coverage observed at each of `Coverage.levels`


@dataclass
class Coverage:
    budget: Budget
    settings: Settings
    dof: float | None  # None for the effective degrees of freedom
    ignore_correlation: bool
    levels: np.ndarray  # nominal coverage probabilities, ascending
    methods: dict[str, MethodCoverage]
    notices: list[Notice]
