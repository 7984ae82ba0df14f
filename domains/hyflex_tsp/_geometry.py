"""Distances, computed when asked for, and each city's candidate neighbours."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import spatial

from hyflex_py.kernels import kernel, subkernel
from hyflex_tsp._tsplib import Instance

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

_KINDS = ["EUC", "CEIL", "ATT", "MAN", "MAX", "GEO", "EXPLICIT"]
_EUC, _CEIL, _ATT, _MAN, _MAX, _GEO, _EXPLICIT = range(7)
# Nearly every edge of a good tour leads to one of these.
_CANDIDATES = 10
# TSPLIB's own values, on which its optima depend.
_PI, _EARTH = 3.141592, 6378.388


class Cities(NamedTuple):
    """near[c] lists candidates by distance, reach[c] those distances. A gain exceeds `noise`."""

    kind: int
    rounded: bool
    points: Floats
    matrix: Floats
    near: Ints
    reach: Floats
    noise: float


@subkernel
def distance(cities: Cities, a: int, b: int) -> float:
    if cities.kind == _EXPLICIT:
        return float(cities.matrix[a, b])
    points = cities.points
    x: float = abs(points[a, 0] - points[b, 0])
    y: float = abs(points[a, 1] - points[b, 1])
    z: float = abs(points[a, 2] - points[b, 2])
    if cities.kind <= _ATT:
        squared = x * x + y * y + z * z
        exact = math.sqrt(squared / 10 if cities.kind == _ATT else squared)
    elif cities.kind == _GEO:
        q1, q2, q3 = math.cos(y), math.cos(x), math.cos(points[a, 0] + points[b, 0])
        exact = _EARTH * math.acos(min(max(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1.0), 1.0))
        return float(math.floor(exact + 1)) if cities.rounded and a != b else exact
    else:
        exact = x + y + z if cities.kind == _MAN else max(x, y, z)
    if not cities.rounded:
        return exact
    return float(math.ceil(exact) if _CEIL <= cities.kind <= _ATT else math.floor(exact + 0.5))


@kernel
def distances(cities: Cities, origins: Ints, targets: Ints) -> Floats:
    lengths = np.empty(len(origins))
    for at in range(len(origins)):
        lengths[at] = distance(cities, origins[at], targets[at])
    return lengths


def build_cities(instance: Instance, rounded: bool) -> Cities:
    kind, count = _KINDS.index(instance.kind.split("_")[0]), instance.cities
    points = np.zeros((count, 3))
    if kind != _EXPLICIT:
        points[:, : instance.points.shape[1]] = instance.points
    if kind == _GEO:
        degrees = np.trunc(points)
        points = _PI * (degrees + 5 * (points - degrees) / 3) / 180
    cities = Cities(
        kind, rounded, points, instance.matrix, np.zeros((0, 0), np.int64), np.zeros((0, 0)), 0.0
    )
    near = _candidates(instance, min(_CANDIDATES, count - 1))
    reach = distances(cities, np.arange(count).repeat(near.shape[1]), near.ravel()).reshape(
        near.shape
    )
    order = np.argsort(reach, axis=1, kind="stable")
    near, reach = np.take_along_axis(near, order, 1), np.take_along_axis(reach, order, 1)
    return cities._replace(
        near=near, reach=reach, noise=1e-9 * float(np.abs(reach).max(initial=1e-3))
    )


def _candidates(instance: Instance, count: int) -> Ints:
    """The Delaunay neighbours, which link clusters to each other, and then the nearest."""
    if instance.kind == "EXPLICIT":
        nearest = np.argsort(instance.matrix, axis=1, kind="stable")[:, : count + 1]
    else:
        nearest = spatial.KDTree(instance.points).query(instance.points, range(1, count + 2))[1]
    linked: list[list[int]] = [[] for _ in nearest]
    if instance.kind != "EXPLICIT" and instance.points.shape[1] == 2:
        with suppress(spatial.QhullError):
            starts, ends = spatial.Delaunay(instance.points).vertex_neighbor_vertices
            linked = [part.tolist() for part in np.split(ends, starts[1:-1])]
    rows = [
        [other for other in dict.fromkeys(row[:4] + linked[city] + row) if other != city][:count]
        for city, row in enumerate(nearest.tolist())
    ]
    return np.array(rows, np.int64).reshape(len(rows), count)
