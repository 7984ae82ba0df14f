"""Builds a tour from a list of preferred edges."""

import numpy as np

from hyflex_py.kernels import kernel
from hyflex_tsp._geometry import Cities, Ints, distance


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
    ends, left = np.empty(count, np.int64), 0
    for city in range(count):
        if degree[city] < 2:
            ends[left] = city
            left += 1
    order, visited = np.empty(count, np.int64), np.zeros(count, np.bool_)
    city = ends[0]
    for at in range(count):
        order[at], visited[city] = city, True
        following = -1
        for other in link[city]:
            if other >= 0 and not visited[other]:
                following = other
        if following < 0:
            nearest, kept = np.inf, 0
            for index in range(left):
                end = ends[index]
                if not visited[end]:
                    ends[kept] = end
                    kept += 1
                    if distance(cities, city, end) < nearest:
                        nearest, following = distance(cities, city, end), end
            left = kept
        city = following
    return order
