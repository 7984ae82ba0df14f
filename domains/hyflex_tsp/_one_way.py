"""The heuristics where the way back may be longer or shorter."""

from functools import partial

import numpy as np
from numpy.random import Generator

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
    """Always to the nearest city that is left, from a random one; then a descent."""
    order, visited = [int(rng.integers(len(roads.matrix)))], np.zeros(len(roads.matrix))
    for _ in range(len(visited) - 1):
        visited[order[-1]] = np.inf
        order.append(int((roads.matrix[order[-1]] + visited).argmin()))
    return _search(roads, False, _from_first_city(np.array(order)), rng, settings)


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
