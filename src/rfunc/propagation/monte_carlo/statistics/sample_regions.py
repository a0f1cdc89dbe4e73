"""Coverage regions from the trials (JCGM 102 7.7)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rfunc.propagation.monte_carlo.engines.kernel import BLOCK
from rfunc.propagation.monte_carlo.statistics.marginals import marginal
from rfunc.propagation.monte_carlo.statistics.point_statistics import PointStatistics
from rfunc.propagation.regions import Scatter


def sample_scatter(outcome: PointStatistics, rows: slice, has_variance: bool) -> Scatter | None:
    re, im = outcome.marginals[rows]
    if re is None or im is None:
        return None
    if has_variance:
        return Scatter.of(np.array([re.mean, im.mean]), outcome.covariance[rows, rows])
    # Without a covariance, the nearer nine tenths of the trials give the regions their proportions.
    centre = np.array([re.median, im.median])
    deviations = outcome.sample[rows, :BLOCK] - centre[:, None]
    distance = np.hypot(*deviations)
    near = deviations[:, distance <= np.sort(distance)[int(0.9 * (np.isfinite(distance).sum() - 1))]]
    return Scatter.of(centre, np.einsum("in,jn->ij", near, near) / near.shape[1])


def region_factors(
    outcome: PointStatistics, rows: slice, scatter: Scatter, shapes: Sequence[str], p: np.ndarray
) -> np.ndarray:
    """(shapes, p): the k at which a region holds that fraction of the finite trials."""

    def distances(sample: np.ndarray) -> np.ndarray:
        found = np.empty((len(shapes), sample.shape[1]))
        for first in range(0, sample.shape[1], BLOCK):
            for row, shape in zip(found, shapes, strict=True):
                row[first : first + BLOCK] = scatter.distance(shape, *sample[rows, first : first + BLOCK])
        return found

    # Distances are from the final mean, so trials that were not stored have to be run again.
    marginals = (
        outcome.again(distances).marginals if outcome.again else map(marginal, distances(outcome.sample))
    )
    return np.array(
        [x.order.at(np.ceil(p * x.count - 1e-9).astype(np.int64) - 1) if x else p * np.nan for x in marginals]
    )
