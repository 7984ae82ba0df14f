"""Puts removed customers back, each at its cheapest place."""

import numpy as np

from hyflex_lrp._kernels.clock import timed
from hyflex_lrp._kernels.problem import Clock, Limits, Problem, Rates
from hyflex_lrp._kernels.routes import (
    Routes,
    add_slot,
    added_excess,
    link,
    refresh,
    set_depot,
    touch,
)
from hyflex_lrp._kernels.timing import price_alone, price_place, retime, tolerated
from hyflex_py.kernels import Stream, random_unit, subkernel

# SISR's chance of overlooking a place, which keeps greedy insertion from repeating itself.
BLINK = 0.01
# SISR's odds of each order of insertion, as running totals.
_AT_RANDOM, _BY_DEMAND, _FAR_FIRST, _NEAR_FIRST, _BY_WINDOW = 4, 8, 10, 11, 17


@subkernel
def order_removed(problem: Problem, limits: Limits, routes: Routes, stream: Stream) -> None:
    """At random, by demand, far from a depot first or near first, with odds 4 : 4 : 2 : 1.

    With a clock, three orders by window have odds of 2 each.
    """
    draw = (_BY_WINDOW if timed(problem.clock) else _NEAR_FIRST) * random_unit(stream)
    for position in range(routes.tally[0].removed):
        customer = routes.removed[position]
        if draw < _AT_RANDOM:
            key = random_unit(stream)
        elif draw < _BY_DEMAND:
            key = -problem.demand[customer]
        elif timed(problem.clock) and draw >= _NEAR_FIRST:
            key = _by_window(problem.clock, customer, int(draw - _NEAR_FIRST) // 2)
        else:
            key = np.inf
            for depot in limits.usable:
                key = min(key, problem.arriving[customer, len(problem.demand) + depot])
            key = -key if draw < _FAR_FIRST else key
        at = position
        while at > 0 and routes.keys[at - 1] > key:
            routes.keys[at], routes.removed[at] = routes.keys[at - 1], routes.removed[at - 1]
            at -= 1
        routes.keys[at], routes.removed[at] = key, customer


@subkernel
def _by_window(clock: Clock | None, customer: int, order: int) -> float:
    """Narrow first, early first, or late first."""
    if clock is None:
        return 0.0
    window = clock.window[customer]
    return float((window.due - window.ready, window.ready, -window.due)[order])


@subkernel
def recreate(
    problem: Problem, rates: Rates, limits: Limits, routes: Routes, allowance: float, stream: Stream
) -> bool:
    """Insert the removed customers in order. Give up as soon as that costs over `allowance`."""
    for position in range(routes.tally[0].removed):
        cost = insert(problem, rates, limits, routes, routes.removed[position], allowance, stream)
        if cost == np.inf:
            return False
        allowance -= cost
    return True


@subkernel
def insert(
    problem: Problem,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    customer: int,
    bound: float,
    stream: Stream,
) -> float:
    """Put the customer at its cheapest place below `bound`. Returns the cost, or infinity."""
    cost, after = _cheapest_place(problem, rates, limits, routes, customer, bound, stream)
    depot = -1
    if routes.tally[0].routes < limits.max_routes and rates.route < cost:
        cost, depot = _cheapest_new_route(problem, rates, limits, routes, customer, cost)
    if depot >= 0:
        after = start_route(problem, routes, depot)
    elif after < 0:
        return np.inf
    index = routes.node[after].route
    touch(problem, routes, index)
    link(problem, routes, customer, after)
    if rates.moment:
        refresh(problem, routes, index)
    retime(problem, problem.clock, routes, customer)
    return cost


@subkernel
def _cheapest_place(
    problem: Problem,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    customer: int,
    bound: float,
    stream: Stream,
) -> tuple[float, int]:
    """The least cost below `bound`, penalties included, and the node to follow; else -1.

    Routes with room come first, so that the penalty alone rules most of the others out.
    """
    tally, demand = routes.tally[0], problem.demand[customer]
    best, place = bound, -1
    # A place is skipped now and then, unless the customer must be placed at any price.
    blink = BLINK if bound < np.inf else 0.0
    for overloading in range(2):
        heaviest = problem.vehicle_capacity - demand
        lightest = heaviest if overloading else -np.inf
        if overloading:
            heaviest = np.inf if best == np.inf else heaviest + best / tally.vehicle_penalty
        for position in range(_routes_loaded(routes, lightest, heaviest)):
            index = routes.scratch[position]
            route = routes.route[np.uint64(index)]
            excess = added_excess(route.load, demand, problem.vehicle_capacity)
            penalty = tally.vehicle_penalty * excess
            depot = np.uint64(route.depot)
            excess = added_excess(routes.depot_load[depot], demand, limits.room[depot])
            penalty += tally.depot_penalty * excess
            if penalty < best and route.size:
                cost, after = _scan_route(
                    problem, rates, limits, routes, customer, index, best - penalty, blink, stream
                )
                if after >= 0:
                    best, place = cost + penalty, after
    return best, place


@subkernel
def _routes_loaded(routes: Routes, above: float, up_to: float) -> int:
    """List the routes with such a load in `routes.scratch`, without a branch to mispredict."""
    count = 0
    for index in range(routes.tally[0].slots):
        load = routes.route[np.uint64(index)].load
        routes.scratch[np.uint64(count)] = index
        count += (load > above) & (load <= up_to)
    return count


@subkernel
def _scan_route(
    problem: Problem,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    customer: int,
    index: int,
    bound: float,
    blink: float,
    stream: Stream,
) -> tuple[float, int]:
    """Inserting c between p and n, a detour of d(p,c) + d(c,n) - d(p,n), costs

    (length rate + moment rate * carried(p)) * detour
        + moment rate * demand(c) * (driven(p) + d(p,c))
    """
    row, at = np.uint64(customer), np.uint64(len(problem.demand) + index)
    weight = rates.moment * problem.demand[customer]
    best, place = bound, -1
    free_by, needed_until = tolerated(problem.clock, routes, customer, bound)
    for _ in range(routes.route[index].size + 1):
        node = routes.node[at]
        following = np.uint64(node.next)
        if timed(problem.clock):
            if routes.times[following].after.latest < needed_until:
                at = following
                continue
            before = routes.times[at].before
            if before.earliest + before.duration - before.warp > free_by:
                break
        approach = problem.arriving[row, np.uint64(node.site)]
        detour = approach + problem.distance[row, np.uint64(routes.node[following].site)] - node.leg
        cost = rates.length * detour
        if rates.moment:
            cost += rates.moment * node.carried * detour + weight * (node.driven + approach)
        if timed(problem.clock) and cost < best:
            cost += price_place(
                problem,
                problem.clock,
                rates,
                limits,
                routes,
                customer,
                int(np.int64(at)),
                best - cost,
            )
        if cost < best and random_unit(stream) >= blink:
            best, place = cost, np.int64(at)  # type: ignore[assignment]
        at = following
    return best, place


@subkernel
def _cheapest_new_route(
    problem: Problem, rates: Rates, limits: Limits, routes: Routes, customer: int, bound: float
) -> tuple[float, int]:
    """The least cost below `bound` of serving the customer alone, and its depot; else -1."""
    demand = problem.demand[customer]
    best, choice = bound, -1
    for depot in limits.usable:
        site = len(problem.demand) + depot
        out, back = problem.arriving[customer, site], problem.distance[customer, site]
        cost = rates.route + rates.length * (out + back) + rates.moment * demand * out
        excess = added_excess(routes.depot_load[depot], demand, limits.room[depot])
        cost += routes.tally[0].depot_penalty * excess
        if timed(problem.clock) and cost < best:
            cost += price_alone(problem, problem.clock, rates, limits, routes, customer, site)
        if cost < best:
            best, choice = cost, depot
    return best, choice


@subkernel
def start_route(problem: Problem, routes: Routes, depot: int) -> int:
    """An empty route at the depot; returns its head."""
    index = 0
    while index < routes.tally[0].slots and routes.route[index].size:
        index += 1
    if index == routes.tally[0].slots:
        add_slot(problem, routes)
    touch(problem, routes, index)
    set_depot(problem, routes, index, depot)
    return len(problem.demand) + index
