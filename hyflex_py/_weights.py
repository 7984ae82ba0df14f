"""Which trade-off each call should favour."""

import numpy as np
from numpy.typing import NDArray

# An end of the front still breaks ties by the other objectives.
_LEAST_SHARE = 1e-6


def spread(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each objective's range over the points, or a share of its size where they nearly agree."""
    ranges: NDArray[np.float64] = np.maximum(
        np.ptp(points, axis=0), 0.01 * np.abs(points).max(axis=0)
    )
    ranges[ranges == 0] = 1.0
    return ranges


def first_weights(
    count: int, ends: NDArray[np.float64], rng: np.random.Generator
) -> NDArray[np.float64]:
    """Weights for new solutions between the `ends`, the solutions built for one objective each."""
    shares = rng.dirichlet(np.ones(ends.shape[1]), count)
    if ends.shape[1] == 2:
        shares[:, 0] = (np.arange(count) + shares[:, 0]) / count
        shares[:, 1] = 1 - shares[:, 0]
    return shares / spread(ends)


def member_weights(
    points: NDArray[np.float64], front: NDArray[np.float64], rng: np.random.Generator
) -> NDArray[np.float64]:
    """Push each member roughly the way it already leans, and the best on an objective along it."""
    count, objectives = points.shape
    known = front if len(front) > objectives else np.vstack([front, points])
    scale = spread(known)
    if count <= objectives:
        shares = rng.dirichlet(np.full(objectives, 0.3), count)
    else:
        merit = np.clip(1 - (points - known.min(axis=0)) / scale, 0.05, 1)
        shares = merit * rng.lognormal(0, 2.0, points.shape)
        shares[points.argmin(axis=0)] = np.eye(objectives)
    return np.asarray(np.maximum(shares, _LEAST_SHARE) / scale)
