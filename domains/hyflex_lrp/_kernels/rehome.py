"""Treats a route as a cycle, and cuts it at the best edge for the best depot."""

import numpy as np

from hyflex_lrp._kernels.clock import (
    join,
    note,
    overrun,
    recall,
    round_trip,
    time_stops,
    timed,
    travel,
    visit,
)
from hyflex_lrp._kernels.problem import Clock, Limits, Problem, Rates
from hyflex_lrp._kernels.routes import (
    Routes,
    added_excess,
    link,
    refresh,
    route_cost,
    set_depot,
    touch,
    unlink,
)
from hyflex_lrp._kernels.timing import price_lateness, retime
from hyflex_lrp._model.instance import Ints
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
            best = route_cost(rates, route) + price_depot(limits, routes, index, depot)
            best += (
                routes.tally[0].vehicle_penalty * route.overrun + rates.lateness * route.lateness
            )
            best *= 1 - 1e-12
    home, first, backwards = -1, 0, 0
    for reverse in range(2 if rates.moment else 1):
        if reverse:
            reverse_cycle(cycle, size)
        cost, depot, cut = _best_cut(problem, rates, limits, routes, index, best)
        if depot >= 0:
            best, home, first, backwards = cost, depot, cut, reverse
    if home < 0:
        return
    if rates.moment and not backwards:
        reverse_cycle(cycle, size)
    touch(problem, routes, index)
    for position in range(size):
        unlink(problem, routes, cycle[position])
    set_depot(problem, routes, index, home)
    for position in range(size):
        link(problem, routes, cycle[(first + position) % size], routes.node[head].previous)
    refresh(problem, routes, index)
    retime(problem, problem.clock, routes, head)


@subkernel
def _best_cut(
    problem: Problem, rates: Rates, limits: Limits, routes: Routes, index: int, bound: float
) -> tuple[float, int, int]:
    """The least cost below `bound` of the cycle in `routes.scratch`, its depot (or -1), and its
    first stop's position.

    Starting one stop later, past a stop s and a leg, changes the moment within the cycle by
    `demand(s) * cycle length - load * leg`.
    """
    cycle, size, load = routes.scratch, routes.route[index].size, routes.route[index].load
    around = moment = 0.0
    for position in range(size):
        moment += problem.demand[cycle[position]] * around
        following = cycle[position + 1] if position + 1 < size else cycle[0]
        around += problem.distance[cycle[position], following]
    time_cycle(problem, problem.clock, routes, size)
    best, home, cut = bound, -1, 0
    for depot in limits.usable:
        fixed = rates.route + price_depot(limits, routes, index, depot)
        site, last, within = len(problem.demand) + depot, cycle[size - 1], moment
        for position in range(size):
            first = cycle[position]
            leg, out = problem.distance[last, first], problem.distance[site, first]
            if position:
                within += problem.demand[last] * around - load * leg
            length = around - leg + out + problem.arriving[site, last]
            cost = fixed + rates.length * length + rates.moment * (within + load * out)
            if timed(problem.clock) and cost < best:
                cost += _price_cut(
                    problem, problem.clock, rates, limits, routes, index, site, position
                )
            if cost < best:
                best, home, cut = cost, depot, position
            last = first
    return best, home, cut


@subkernel
def time_cycle(problem: Problem, clock: Clock | None, routes: Routes, size: int) -> None:
    """For each position, the stretch up to it and the stretch from it."""
    if clock is None:
        return
    cycle, times = routes.scratch, routes.scratch_times
    before, after = visit(clock, cycle[0]), visit(clock, cycle[size - 1])
    for low in range(size):
        high = size - 1 - low
        if low:
            between = travel(problem, clock, cycle[low - 1], cycle[low])
            before = join(before, between, visit(clock, cycle[low]))
            between = travel(problem, clock, cycle[high], cycle[high + 1])
            after = join(visit(clock, cycle[high]), between, after)
        note(times[low].before, before)
        note(times[high].after, after)


@subkernel
def _price_cut(
    problem: Problem,
    clock: Clock | None,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    index: int,
    home: int,
    cut: int,
) -> float:
    """The time penalties of the cycle as a route from `home` that begins at position `cut`."""
    if clock is None:
        return 0.0
    cycle, route = routes.scratch, routes.route[index]
    stops, last = recall(routes.scratch_times[cut].after), cycle[route.size - 1]
    if cut:
        between, last = travel(problem, clock, last, cycle[0]), cycle[cut - 1]
        stops = join(stops, between, recall(routes.scratch_times[cut - 1].before))
    whole = round_trip(problem, clock, home, cycle[cut], stops, last)
    price: float = routes.tally[0].vehicle_penalty * overrun(clock, whole)
    if clock.soft:
        added = time_stops(problem, clock, home, cycle, 0, route.size, cut)[0] - route.lateness
        price += rates.lateness * route.lateness
        price += price_lateness(clock, rates, limits, routes, added)
    return price


@subkernel
def price_depot(limits: Limits, routes: Routes, index: int, depot: int) -> float:
    """For the excess that the route would cause at the depot."""
    route = routes.route[index]
    others = routes.depot_load[depot] - (route.load if depot == route.depot else 0.0)
    penalty: float = routes.tally[0].depot_penalty
    return penalty * added_excess(others, route.load, limits.room[depot])


@subkernel
def reverse_cycle(cycle: Ints, size: int) -> None:
    for position in range(size // 2):
        cycle[position], cycle[size - 1 - position] = cycle[size - 1 - position], cycle[position]
