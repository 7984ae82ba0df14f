"""Treats a route as a cycle, and cuts it at the best edge for the best depot."""

import numpy as np

from hyflex_lrp._search.problem import Ints, Limits, Problem, Rates
from hyflex_lrp._search.routes import (
    Routes,
    added_excess,
    link,
    refresh,
    route_cost,
    set_depot,
    touch,
    unlink,
)
from hyflex_py.kernels import subkernel


@subkernel
def rehome(problem: Problem, rates: Rates, limits: Limits, routes: Routes, index: int) -> None:
    """A route whose depot is not usable always moves; any other only if it gains."""
    route, cycle = routes.route[index], routes.scratch
    size, head = route.size, len(problem.demand) + index
    if size == 0:
        return
    at = head
    for position in range(size):
        at = cycle[position] = routes.node[at].next
    best = np.inf
    for depot in limits.usable:
        if depot == route.depot:
            best = (route_cost(rates, route) + _penalty(limits, routes, index, depot)) * (1 - 1e-12)
    home, first, backwards = -1, 0, 0
    for reverse in range(2 if rates.moment else 1):
        if reverse:
            _reverse(cycle, size)
        cost, depot, cut = _best_cut(problem, rates, limits, routes, index)
        if cost < best:
            best, home, first, backwards = cost, depot, cut, reverse
    if home < 0:
        return
    if rates.moment and not backwards:
        _reverse(cycle, size)
    touch(problem, routes, index)
    for position in range(size):
        unlink(problem, routes, cycle[position])
    set_depot(problem, routes, index, home)
    for position in range(size):
        link(problem, routes, cycle[(first + position) % size], routes.node[head].previous)
    refresh(problem, routes, index)


@subkernel
def _best_cut(
    problem: Problem, rates: Rates, limits: Limits, routes: Routes, index: int
) -> tuple[float, int, int]:
    """The least cost of the cycle in `routes.scratch`, its depot, and its first stop's position.

    Starting one stop later, past a stop s and a leg, changes the moment within the cycle by
    `demand(s) * cycle length - load * leg`.
    """
    cycle, size, load = routes.scratch, routes.route[index].size, routes.route[index].load
    around = moment = 0.0
    for position in range(size):
        moment += problem.demand[cycle[position]] * around
        following = cycle[position + 1] if position + 1 < size else cycle[0]
        around += problem.distance[cycle[position], following]
    best, home, cut = np.inf, -1, 0
    for depot in limits.usable:
        fixed = rates.route + _penalty(limits, routes, index, depot)
        site, last, within = len(problem.demand) + depot, cycle[size - 1], moment
        for position in range(size):
            first = cycle[position]
            leg, out = problem.distance[last, first], problem.distance[site, first]
            if position:
                within += problem.demand[last] * around - load * leg
            length = around - leg + out + problem.arriving[site, last]
            cost = fixed + rates.length * length + rates.moment * (within + load * out)
            if cost < best:
                best, home, cut = cost, depot, position
            last = first
    return best, home, cut


@subkernel
def _penalty(limits: Limits, routes: Routes, index: int, depot: int) -> float:
    """For the excess that the route would cause at the depot."""
    route = routes.route[index]
    others = routes.depot_load[depot] - (route.load if depot == route.depot else 0.0)
    penalty: float = routes.tally[0].depot_penalty
    return penalty * added_excess(others, route.load, limits.room[depot])


@subkernel
def _reverse(cycle: Ints, size: int) -> None:
    for position in range(size // 2):
        cycle[position], cycle[size - 1 - position] = cycle[size - 1 - position], cycle[position]
