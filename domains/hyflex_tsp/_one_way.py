"""The heuristics where the way back may be longer or shorter."""

from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hyflex_py import Heuristic, Kind, Settings
from hyflex_py.kernels import random_stream
from hyflex_tsp._exchanges import Roads, Trip, iterate
from hyflex_tsp._geometry import Floats, Ints
from hyflex_tsp._heuristics import Solution

_CANDIDATES = 12
# About 0.1 ms. A tiny tour is optimal long before so many kicks for each pair of cities.
_KICKS_AN_EFFORT, _KICKS_A_PAIR = 40, 50
# The most heat, in mean edges. It is reached when a call has so many kicks for each city.
_HOTTEST, _KICKS_TO_COOL = 0.5, 100
_MORE_CUTS = 4
# An assignment of so many cities takes about a tenth of a second, and cannot be interrupted.
_MOST_ASSIGNED = 1_500


def roads_of(matrix: Floats) -> Roads:
    away = matrix + np.diag(np.full(len(matrix), np.inf))
    near = np.argsort(away, axis=1, kind="stable")[:, : min(_CANDIDATES, len(matrix) - 1)]
    reach = np.abs(np.take_along_axis(matrix, near, 1)).max(initial=1e-3)
    return Roads(matrix, np.ascontiguousarray(near), 1e-12 * float(reach))


def length(roads: Roads, order: Ints) -> float:
    return float(roads.matrix[order, np.roll(order, -1)].sum())


def heuristics(roads: Roads) -> list[Heuristic]:
    return [
        Heuristic("chained-exchanges", Kind.LOCAL_SEARCH, partial(_search, roads, True)),
        Heuristic("exchanges", Kind.LOCAL_SEARCH, partial(_search, roads, False)),
        Heuristic("double-bridge", Kind.MUTATION, _bridge),
    ]


def construct(roads: Roads, rng: Generator, settings: Settings) -> Solution:
    """Karp's patching (1979): the cheapest successor for each city, then its cycles joined."""
    matrix = roads.matrix
    after = _successors(matrix, rng)
    cycle = connected_components(csr_array((after + 1, after, np.arange(len(after) + 1))))[1]
    joined = cycle == np.bincount(cycle).argmax()
    for label in rng.permutation(np.unique(cycle[~joined])):
        own, others = np.flatnonzero(cycle == label), np.flatnonzero(joined)
        added = matrix[np.ix_(own, after[others])] + matrix[np.ix_(others, after[own])].T
        added -= matrix[own, after[own]][:, None] + matrix[others, after[others]]
        first, second = np.unravel_index(added.argmin(), added.shape)
        pair = [own[first], others[second]]
        after[pair], joined[own] = after[pair[::-1]], True
    order = [0]
    for _ in range(len(after) - 1):
        order.append(int(after[order[-1]]))
    return _search(roads, False, _from_first_city(np.array(order)), rng, settings)


def _successors(matrix: Floats, rng: Generator) -> Ints:
    """Ties fall at random. Past a size, each city takes the nearest one that is still free."""
    cities = rng.permutation(count := len(matrix))
    after = np.zeros(count, np.int64)
    if 1 < count <= _MOST_ASSIGNED:
        costs = matrix[np.ix_(cities, cities)] + np.diag(np.full(count, np.inf))
        after[cities] = cities[linear_sum_assignment(costs)[1]]
        return after
    city, taken = cities[0], np.zeros(count)
    for _ in range(count - 1):
        taken[city] = np.inf
        after[city] = (matrix[city] + taken).argmin()
        city = after[city]
    after[city] = cities[0]
    return after


def searched(
    roads: Roads, order: Ints, kicks: int, heat: float, rng: Generator, settings: Settings
) -> tuple[Ints, float]:
    """The best tour met, and what its moves' prices add up to."""
    count, best = len(order), order.copy()
    trip = Trip(
        order=order.copy(),
        place=np.argsort(order),
        spare=np.empty_like(order),
        stack=rng.permutation(count),
        stacked=np.ones(count, bool),
        waiting=np.array([count]),
    )
    return best, iterate(
        roads, trip, order.copy(), best, kicks, heat, random_stream(rng), settings.stop
    )


def _search(
    roads: Roads, chained: bool, parent: Solution, rng: Generator, settings: Settings
) -> Solution:
    count = len(parent.order)
    kicks = int(min(_KICKS_AN_EFFORT * settings.effort, _KICKS_A_PAIR * count**2)) * chained
    heat = _HOTTEST * min(kicks / count / _KICKS_TO_COOL, 1) * rng.random()
    heat *= abs(length(roads, parent.order)) / count
    return _from_first_city(searched(roads, parent.order, kicks, heat, rng, settings)[0])


def _bridge(parent: Solution, rng: Generator, settings: Settings) -> Solution:
    """Cut the tour into a few stretches, and drive them in the opposite order."""
    cuts = rng.integers(len(parent.order), size=3 + int(_MORE_CUTS * settings.intensity))
    return _from_first_city(np.concatenate(np.split(parent.order, np.sort(cuts))[::-1]))


def _from_first_city(order: Ints) -> Solution:
    order = np.roll(order, -order.argmin())
    return Solution(order, order)
