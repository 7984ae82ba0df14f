"""Builds a tour from a list of preferred edges."""

import numpy as np

from hyflex_py.kernels import kernel, subkernel
from hyflex_tsp._geometry import Cities, Ints, distance

# Among very many paths, the next is sought only among so many ends that one tour takes this many
# distances: those on either side along the curve.
_MOST_DISTANCES, _LEAST_WINDOW = 10_000_000, 16


@kernel
def join(cities: Cities, origins: Ints, targets: Ints) -> Ints:
    """Take each edge in turn if it keeps the pieces paths, then go from path to nearest path."""
    count = len(cities.near)
    link, degree = np.full((count, 2), -1), np.zeros(count, np.int64)
    far_end = np.arange(count)
    for at in range(len(origins)):
        a, b = origins[at], targets[at]
        if a != b and degree[a] < 2 and degree[b] < 2 and far_end[a] != b:
            link[a, degree[a]], link[b, degree[b]] = b, a
            degree[a] += 1
            degree[b] += 1
            one, other = far_end[a], far_end[b]
            far_end[one], far_end[other] = other, one
    # The ends that are left form a list along the curve, closed by the node `count`.
    beside, last, ends = np.full((count + 1, 2), count), count, 0
    for city in cities.curve:
        if degree[city] < 2:
            beside[last, 1], beside[city, 0], last, ends = city, last, city, ends + 1
    window = max(_MOST_DISTANCES // (2 * ends), _LEAST_WINDOW)
    order, visited, city = np.empty(count, np.int64), np.zeros(count, np.bool_), 0
    while degree[city] == 2:
        city += 1
    for at in range(count):
        order[at], visited[city] = city, True
        if degree[city] < 2:
            before, after = beside[city, 0], beside[city, 1]
            beside[before, 1], beside[after, 0] = after, before
        following = -1
        for other in link[city]:
            if other >= 0 and not visited[other]:
                following = other
        city = following if following >= 0 else _nearest_end(cities, beside, city, window)
    return order


@subkernel
def _nearest_end(cities: Cities, beside: Ints, city: int, window: int) -> int:
    least, nearest = np.inf, -1
    for side in range(2):
        end = beside[city, side]
        for _ in range(window):
            if end == len(cities.near):
                break
            length = distance(cities, city, end)
            if length < least or (length == least and end < nearest):
                least, nearest = length, end
            end = beside[end, side]
    return nearest
