"""Distances between many sites at once."""

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import EARTH_RADIUS, Floats

_BLOCK_ROWS = 128


def distances_between(
    instance: Instance, origins: NDArray[np.int64], targets: NDArray[np.int64]
) -> Floats:
    """A row an origin. Block by block, so that the answer is the only large array."""
    if instance.matrix is not None:
        return np.asarray(instance.matrix[np.ix_(origins, targets)], float)
    starts, ends = places(instance, origins).T, places(instance, targets).T
    distance = np.empty((len(origins), len(targets)))
    for first in range(0, len(origins), _BLOCK_ROWS):
        rows = slice(first, first + _BLOCK_ROWS)
        pairs = zip(starts, ends, strict=True)
        block = np.sqrt(sum((start[rows, None] - end) ** 2 for start, end in pairs))
        if instance.metric == "great-circle":
            block = 2 * EARTH_RADIUS * np.arcsin(np.minimum(block / 2, 1))
        elif instance.metric == "ceil100":
            block = np.ceil(100 * block)
        elif instance.metric == "nearest":
            block = np.floor(block + 0.5)
        elif instance.metric == "tenths":
            block = np.floor(10 * block) / 10
        distance[rows] = block
    return distance


def places(instance: Instance, sites: NDArray[np.int64]) -> Floats:
    """A row a site, in the plane or on the unit sphere. Nearer places are nearer sites."""
    if instance.metric != "great-circle":
        return instance.points[sites]
    return on_sphere(instance.points[sites])


def on_sphere(degrees: Floats) -> Floats:
    """Rows of longitude and latitude, as points of the unit sphere."""
    longitude, latitude = np.radians(degrees).T
    level = np.cos(latitude)
    return np.column_stack([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)])
