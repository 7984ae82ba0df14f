"""Puts a customer at its cheapest place, where a route may change its vehicle to take it."""

import numpy as np

from hyflex_lrp._kernels.clock import join, minutes, recall, round_trip, timed, travel, visit
from hyflex_lrp._kernels.mixed.books import book, broken_as, price_of, refusals, sums_of, value_of
from hyflex_lrp._kernels.mixed.fleet import (
    PER_LENGTH,
    PER_MOMENT,
    PER_ROUTE,
    Fleet,
    Sums,
    Times,
    excess_of,
    shortage,
    starts_from,
)
from hyflex_lrp._kernels.mixed.hours import times_of, trace
from hyflex_lrp._kernels.mixed.refit import best_type
from hyflex_lrp._kernels.problem import Clock, Limits, Problem
from hyflex_lrp._kernels.recreate import BLINK, start_route
from hyflex_lrp._kernels.routes import OUTSIDE, Routes, added_excess, link, touch
from hyflex_lrp._kernels.timing import tolerated, usual_stop
from hyflex_py.kernels import Stream, random_unit, subkernel

ANY_FAMILY = -1
# A full route is overloaded, or gets another vehicle, only for one of its customers' neighbours.
_NEAR = 12


@subkernel
def insert(
    problem: Problem,
    limits: Limits,
    fleet: Fleet,
    routes: Routes,
    customer: int,
    family: int,
    bound: float,
    stream: Stream,
) -> float:
    """Returns the price, or infinity if none is below `bound`. With a `family`, a route starts."""
    price, after, kind, depot = bound, -1, -1, -1
    if family == ANY_FAMILY:
        price, after, kind = _best_place(problem, limits, fleet, routes, customer, bound, stream)
    if routes.tally[0].routes < limits.max_routes:
        alone, depot, vehicle = _best_start(problem, limits, fleet, routes, customer, family, price)
        if depot >= 0:
            price, after, kind = alone, start_route(problem, routes, depot), vehicle
    if after < 0:
        return np.inf
    index = routes.node[after].route
    route, cargo = routes.route[index], fleet.cargo
    touch(problem, routes, index)
    link(problem, routes, customer, after)
    route.volume += cargo.volume[customer]
    route.stops += cargo.stops[customer]
    route.own += cargo.moment[customer]
    route.broken += refusals(fleet, customer, kind, route.depot)
    if kind != route.vehicle or depot >= 0:
        route.vehicle, route.broken = kind, broken_as(fleet, routes, index, kind, route.depot)
    book(problem, fleet, routes, index, customer)
    return price


@subkernel
def _candidates(
    problem: Problem, fleet: Fleet, routes: Routes, customer: int, everyone: bool
) -> tuple[int, int]:
    """List the routes with room in `routes.scratch`, then a node of each near route or of all.

    Returns where each list ends.
    """
    tally, roomy = routes.tally[0], 0
    for index in range(tally.slots):
        routes.scratch[np.uint64(roomy)] = index
        roomy += routes.route[np.uint64(index)].spare >= problem.demand[customer]
    count, near = roomy, min(_NEAR, problem.neighbours.shape[1])
    tally.searches += 1
    for rank in range(near + tally.slots * everyone):
        node = (
            problem.neighbours[customer, rank] if rank < near else len(problem.demand) + rank - near
        )
        index = routes.node[node].route
        if index != OUTSIDE and routes.route[index].seen != tally.searches:
            routes.route[index].seen, routes.scratch[count] = tally.searches, node
            count += routes.route[index].size > 0
    return roomy, count


@subkernel
def _best_place(
    problem: Problem,
    limits: Limits,
    fleet: Fleet,
    routes: Routes,
    customer: int,
    bound: float,
    stream: Stream,
) -> tuple[float, int, int]:
    """The least price below `bound`, the node to follow or -1, and the route's type then."""
    tally, demand, cargo = routes.tally[0], problem.demand[customer], fleet.cargo
    best, place, vehicle = bound, -1, -1
    blink = BLINK if bound < np.inf else 0.0
    roomy, count = _candidates(problem, fleet, routes, customer, bound > tally.rule_penalty / 2)
    for position in range(count):
        entry = routes.scratch[position]
        index = entry if position < roomy else routes.node[entry].route
        route = routes.route[np.uint64(index)]
        load, volume, stops, length, moment, times = sums_of(route)
        load, volume = load + demand, volume + cargo.volume[customer]
        stops, moment = stops + cargo.stops[customer], moment + cargo.moment[customer]
        kind, depot, broken = route.vehicle, route.depot, route.broken
        if position >= roomy:
            if fleet.varied:
                detour = 2 * problem.arriving[customer, routes.node[entry].site]
                longer = times.duration + usual_stop(problem.clock)
                later = Times(times.warp, longer, times.minutes, times.lateness)
                guess = Sums(load, volume, stops, length + detour, moment, later)
                hindered = excess_of(fleet.scale, fleet.vehicle[kind], guess) > 0
                if hindered or refusals(fleet, customer, kind, depot):
                    kind = best_type(fleet, routes, index, depot, guess, customer)
            if kind != route.vehicle:
                broken = broken_as(fleet, routes, index, kind, depot)
                broken += shortage(fleet, route.vehicle, kind)
            elif route.spare >= demand:
                continue
        rest = tally.rule_penalty * (broken + refusals(fleet, customer, kind, depot))
        rest += tally.depot_penalty * added_excess(
            routes.depot_load[depot], demand, limits.room[depot]
        )
        rest -= value_of(tally, route)
        sums = Sums(load, volume, stops, length, moment, times)
        price, after = _scan(
            problem, fleet, routes, customer, index, kind, sums, best - rest, blink, stream
        )
        if after >= 0:
            best, place, vehicle = price + rest, after, kind
    return best, place, vehicle


@subkernel
def _scan(
    problem: Problem,
    fleet: Fleet,
    routes: Routes,
    customer: int,
    index: int,
    kind: int,
    sums: Sums,
    bound: float,
    blink: float,
    stream: Stream,
) -> tuple[float, int]:
    """The whole route's least price below `bound`. The `sums` have the customer's cargo aboard.

    Between p and n, c adds a detour of d(p,c) + d(c,n) - d(p,n) to the length, and to the moment
    carried(p) * detour + demand(c) * (driven(p) + d(p,c)).
    """
    tally, depot = routes.tally[0], routes.route[index].depot
    least, best, place = price_of(fleet, tally, kind, depot, sums), bound, -1
    if least >= bound:
        return best, place
    row, at = np.uint64(customer), np.uint64(len(problem.demand) + index)
    per_length = fleet.tariff.vehicle[kind, PER_LENGTH]
    per_moment = fleet.tariff.vehicle[kind, PER_MOMENT]
    free_by, needed_until = tolerated(problem.clock, routes, customer, bound - least)
    for _ in range(routes.route[index].size + 1):
        node, here = routes.node[at], int(np.int64(at))
        at = np.uint64(node.next)
        if timed(problem.clock):
            if routes.times[at].after.latest < needed_until:
                continue
            before = routes.times[np.uint64(here)].before
            if before.earliest + before.duration - before.warp > free_by:
                break
        approach = problem.arriving[row, np.uint64(node.site)]
        detour = approach + problem.distance[row, np.uint64(routes.node[at].site)] - node.leg
        price, hauled = least + per_length * detour, 0.0
        if fleet.hauls:
            hauled = node.carried * detour + problem.demand[row] * (node.driven + approach)
            price += per_moment * hauled
        if price < best:
            times = _time_place(problem, problem.clock, fleet, routes, customer, here, kind)
            length, moment = sums.length + detour, sums.moment + hauled
            placed = Sums(sums.load, sums.volume, sums.stops, length, moment, times)
            price = price_of(fleet, tally, kind, depot, placed)
            if price < best and random_unit(stream) >= blink:
                best, place = price, here
    return best, place


@subkernel
def _time_place(
    problem: Problem,
    clock: Clock | None,
    fleet: Fleet,
    routes: Routes,
    customer: int,
    after: int,
    kind: int,
) -> Times:
    if clock is None:
        return Times(0.0, 0.0, 0.0, 0.0)
    node = routes.node[np.uint64(after)]
    there = minutes(clock, node.site, customer, problem.arriving[customer, node.site])
    whole = join(recall(routes.times[after].before), there, visit(clock, customer))
    onward = travel(problem, clock, customer, routes.node[np.uint64(node.next)].site)
    whole = join(whole, onward, recall(routes.times[node.next].after))
    head = len(problem.demand) + node.route
    legs = trace(routes, fleet.path, head, customer, after) if clock.soft else 0
    return times_of(problem, clock, fleet, legs, whole, kind)


@subkernel
def _best_start(
    problem: Problem,
    limits: Limits,
    fleet: Fleet,
    routes: Routes,
    customer: int,
    family: int,
    bound: float,
) -> tuple[float, int, int]:
    """The least price below `bound` of a route to the customer, its depot or -1, and its type."""
    tally, demand, cargo = routes.tally[0], problem.demand[customer], fleet.cargo
    best, home, vehicle, rates = bound, -1, -1, fleet.tariff.vehicle
    for kind in range(len(fleet.vehicle)):
        if rates[kind, PER_ROUTE] >= best or family not in (ANY_FAMILY, fleet.vehicle[kind].family):
            continue
        for depot in limits.usable:
            site = len(problem.demand) + depot
            out = problem.arriving[customer, site]
            length = out + problem.distance[customer, site]
            if rates[kind, PER_ROUTE] + rates[kind, PER_LENGTH] * length >= best:
                continue
            broken = refusals(fleet, customer, kind, depot) + shortage(fleet, -1, kind)
            price = tally.rule_penalty * (broken + (not starts_from(fleet.vehicle[kind], depot)))
            excess = added_excess(routes.depot_load[depot], demand, limits.room[depot])
            price += tally.depot_penalty * excess
            if price < best:
                times = _time_alone(problem, problem.clock, fleet, customer, site, kind)
                volume, stops = cargo.volume[customer], cargo.stops[customer]
                moment = demand * out + cargo.moment[customer]
                sums = Sums(demand, volume, stops, length, moment, times)
                price += price_of(fleet, tally, kind, depot, sums)
                if price < best:
                    best, home, vehicle = price, depot, kind
    return best, home, vehicle


@subkernel
def _time_alone(
    problem: Problem, clock: Clock | None, fleet: Fleet, customer: int, home: int, kind: int
) -> Times:
    if clock is None:
        return Times(0.0, 0.0, 0.0, 0.0)
    whole = round_trip(problem, clock, home, customer, visit(clock, customer), customer)
    fleet.path.sites[0], fleet.path.sites[1], fleet.path.sites[2] = home, customer, home
    return times_of(problem, clock, fleet, 2, whole, kind)
