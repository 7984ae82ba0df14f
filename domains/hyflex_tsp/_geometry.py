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
    """near[c] lists candidates by distance, reach[c] those distances. A gain exceeds `noise`.

    `curve` lists the cities so that near ones mostly follow each other.
    """

    kind: int
    rounded: bool
    points: Floats
    matrix: Floats
    near: Ints
    reach: Floats
    curve: Ints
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
    curve = np.asarray(spatial.KDTree(points).indices, np.int64)
    no_cities, no_lengths = np.zeros((0, 0), np.int64), np.zeros((0, 0))
    cities = Cities(kind, rounded, points, instance.matrix, no_cities, no_lengths, curve, 0.0)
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
    if instance.kind == "EXPLICIT":
        rows = np.argsort(instance.matrix, axis=1, kind="stable")[:, : count + 1].tolist()
    else:
        places, place_of = np.unique(instance.points, axis=0, return_inverse=True)
        if len(places) == instance.cities:
            rows = _near_places(instance.points, count)
        else:
            rows = _near_cities(_near_places(places, count), place_of.ravel(), count)
    rows = [
        [other for other in dict.fromkeys(row) if other != city][:count]
        for city, row in enumerate(rows)
    ]
    return np.array(rows, np.int64).reshape(len(rows), count)


def _near_places(points: Floats, count: int) -> list[list[int]]:
    """The Delaunay neighbours, which link clusters to each other, and then the nearest."""
    nearest = spatial.KDTree(points).query(points, range(1, min(count + 1, len(points)) + 1))[1]
    linked: list[list[int]] = [[] for _ in nearest]
    if points.shape[1] == 2:
        with suppress(spatial.QhullError):
            starts, ends = spatial.Delaunay(points).vertex_neighbor_vertices
            linked = [part.tolist() for part in np.split(ends, starts[1:-1])]
    return [row[:4] + linked[place] + row for place, row in enumerate(nearest.tolist())]


def _near_cities(near_places: list[list[int]], place_of: Ints, count: int) -> list[list[int]]:
    """Cities at one place would have only each other as candidates. So they form a chain, and each
    gets its two links, and then the ends of the chains at the places around it.
    """
    order, ends = np.argsort(place_of, kind="stable"), np.cumsum(np.bincount(place_of))
    chains = [chain.tolist() for chain in np.split(order, ends[:-1])]
    rows: list[list[int]] = [[] for _ in place_of]
    for place, chain in enumerate(chains):
        others = [chains[other] for other in near_places[place] if other != place]
        around = [city for other in others for city in (other[0], other[-1])]
        if len(set(around)) < count:
            around += [city for other in [chain, *others] for city in other[: count + 1]]
        for at, city in enumerate(chain):
            rows[city] = chain[max(at - 1, 0) : at + 2] + around
    return rows
