"""Gives a route the vehicle and the depot that suit it. Each move returns what it gains."""

import numpy as np

from hyflex_lrp._kernels.clock import join, recall, round_trip, travel
from hyflex_lrp._kernels.mixed.books import (
    broken_as,
    over_cap,
    price_of,
    refusals,
    settle,
    sums_of,
    times_as,
    value_of,
)
from hyflex_lrp._kernels.mixed.fleet import Fleet, Sums, Times, amount, shortage, starts_from
from hyflex_lrp._kernels.mixed.hours import times_of
from hyflex_lrp._kernels.problem import Clock, Limits, Problem
from hyflex_lrp._kernels.rehome import price_depot, reverse_cycle, time_cycle
from hyflex_lrp._kernels.routes import Routes, link, set_depot, touch, unlink
from hyflex_py.kernels import subkernel

_GAINS = 1 - 1e-12


@subkernel
def best_type(fleet: Fleet, routes: Routes, index: int, depot: int, sums: Sums, guest: int) -> int:
    """For the route if it had those sums and that depot, and a `guest` unless that is -1."""
    tally, own = routes.tally[0], routes.route[index].vehicle
    best, choice = np.inf, own
    for step in range(len(fleet.vehicle)):
        kind = own if step == 0 else step - (step <= own)
        if step and not starts_from(fleet.vehicle[kind], depot):
            continue
        rules = tally.rule_penalty * shortage(fleet, own, kind)
        if rules + amount(fleet.tariff, kind, depot, sums) >= best:
            continue
        price = rules + price_of(fleet, tally, kind, depot, sums)
        price += over_cap(fleet, tally, routes.route[index], kind, sums)
        if price < best:
            broken = broken_as(fleet, routes, index, kind, depot)
            broken += refusals(fleet, guest, kind, depot) if guest >= 0 else 0
            price += tally.rule_penalty * broken
            if price < best:
                best, choice = price, kind
    return int(choice)


@subkernel
def _value_as(problem: Problem, fleet: Fleet, routes: Routes, index: int, kind: int) -> float:
    route, tally = routes.route[index], routes.tally[0]
    load, volume, stops, length, moment, _ = sums_of(route)
    times = times_as(problem, problem.clock, fleet, routes, index, kind)
    price = price_of(
        fleet, tally, kind, route.depot, Sums(load, volume, stops, length, moment, times)
    )
    return float(price + tally.rule_penalty * broken_as(fleet, routes, index, kind, route.depot))


@subkernel
def hand_over(problem: Problem, fleet: Fleet, routes: Routes, index: int, kind: int) -> None:
    touch(problem, routes, index)
    routes.route[index].vehicle = kind
    settle(problem, fleet, routes, index)


@subkernel
def better_type(problem: Problem, fleet: Fleet, routes: Routes, index: int) -> tuple[float, int]:
    """What the route would gain with the best type that is to be had, and that type."""
    route, tally = routes.route[index], routes.tally[0]
    if route.size == 0:
        return 0.0, route.vehicle
    kind = best_type(fleet, routes, index, route.depot, sums_of(route), -1)
    if kind == route.vehicle:
        return 0.0, kind
    gain = value_of(tally, route) - _value_as(problem, fleet, routes, index, kind)
    gain -= tally.rule_penalty * shortage(fleet, route.vehicle, kind)
    gain += over_cap(fleet, tally, route, route.vehicle, sums_of(route))
    gain -= over_cap(fleet, tally, route, kind, sums_of(route))
    return (gain, kind) if gain > 0 else (0.0, route.vehicle)


@subkernel
def trade_types(problem: Problem, fleet: Fleet, routes: Routes, index: int) -> float:
    """Exchange vehicles with the route with which that gains most."""
    ours, tally = routes.route[index], routes.tally[0]
    best, partner = 0.0, -1
    for other in range(tally.slots if ours.size else 0):
        theirs = routes.route[other]
        if theirs.size == 0 or theirs.vehicle == ours.vehicle:
            continue
        both = _GAINS * (value_of(tally, ours) + value_of(tally, theirs))
        gain = both - price_of(fleet, tally, theirs.vehicle, ours.depot, sums_of(ours))
        if gain - price_of(fleet, tally, ours.vehicle, theirs.depot, sums_of(theirs)) > best:
            gain = both
            for each, kind in ((index, theirs.vehicle), (other, ours.vehicle)):
                gain -= _value_as(problem, fleet, routes, each, kind)
            if gain > best:
                best, partner = gain, other
    if partner >= 0:
        for each, kind in ((index, routes.route[partner].vehicle), (partner, ours.vehicle)):
            hand_over(problem, fleet, routes, each, kind)
    return best


@subkernel
def rehome(problem: Problem, limits: Limits, fleet: Fleet, routes: Routes, index: int) -> float:
    """Cut the route's cycle at the best edge, for the best depot and its best type.

    A route whose depot is not usable always moves.
    """
    route, cycle = routes.route[index], routes.scratch
    size, head = route.size, len(problem.demand) + index
    if size == 0:
        return 0.0
    at = head
    for position in range(size):
        at = cycle[position] = routes.node[at].next
    was = value_of(routes.tally[0], route) + price_depot(limits, routes, index, route.depot)
    best = np.inf
    for depot in limits.usable:
        best = was * _GAINS if depot == route.depot else best
    home, vehicle, first, backwards = -1, 0, 0, 0
    for reverse in range(2 if fleet.hauls else 1):
        if reverse:
            reverse_cycle(cycle, size)
        time_cycle(problem, problem.clock, routes, size)
        for depot in limits.usable:
            kind = best_type(fleet, routes, index, depot, sums_of(route), -1)
            broken = broken_as(fleet, routes, index, kind, depot)
            fixed = routes.tally[0].rule_penalty * (broken + shortage(fleet, route.vehicle, kind))
            fixed += price_depot(limits, routes, index, depot)
            price, cut = _best_cut(problem, fleet, routes, index, depot, kind, best - fixed)
            if cut >= 0:
                best, home, vehicle, first, backwards = fixed + price, depot, kind, cut, reverse
    if home < 0:
        return 0.0
    if fleet.hauls and not backwards:
        reverse_cycle(cycle, size)
    touch(problem, routes, index)
    for position in range(size):
        unlink(problem, routes, cycle[position])
    set_depot(problem, routes, index, home)
    for position in range(size):
        link(problem, routes, cycle[(first + position) % size], routes.node[head].previous)
    hand_over(problem, fleet, routes, index, vehicle)
    return float(was - best)


@subkernel
def _best_cut(
    problem: Problem, fleet: Fleet, routes: Routes, index: int, depot: int, kind: int, bound: float
) -> tuple[float, int]:
    """The least price below `bound` of the cycle in `routes.scratch`, and its first stop, or -1."""
    cycle, route, site = routes.scratch, routes.route[index], len(problem.demand) + depot
    best, cut, around, within = bound, -1, 0.0, route.own
    for position in range(route.size if bound > 0 else 0):
        within += problem.demand[cycle[position]] * around
        following = cycle[position + 1] if position + 1 < route.size else cycle[0]
        around += problem.distance[cycle[position], following]
    last = cycle[route.size - 1]
    for position in range(route.size if bound > 0 else 0):
        first = cycle[position]
        leg, out = problem.distance[last, first], problem.distance[site, first]
        if position:
            within += problem.demand[last] * around - route.load * leg
        length, moment = (
            around - leg + out + problem.arriving[site, last],
            within + route.load * out,
        )
        sums = Sums(
            route.load, route.volume, route.stops, length, moment, Times(0.0, 0.0, 0.0, 0.0)
        )
        if amount(fleet.tariff, kind, depot, sums) < best:
            times = _time_cut(
                problem, problem.clock, fleet, routes, route.size, site, position, kind
            )
            sums = Sums(route.load, route.volume, route.stops, length, moment, times)
            price = price_of(fleet, routes.tally[0], kind, depot, sums)
            if price < best:
                best, cut = price, position
        last = first
    return best, cut


@subkernel
def _time_cut(
    problem: Problem,
    clock: Clock | None,
    fleet: Fleet,
    routes: Routes,
    size: int,
    home: int,
    cut: int,
    kind: int,
) -> Times:
    if clock is None:
        return Times(0.0, 0.0, 0.0, 0.0)
    cycle, sites = routes.scratch, fleet.path.sites
    stops, last = recall(routes.scratch_times[cut].after), cycle[size - 1]
    if cut:
        between, last = travel(problem, clock, last, cycle[0]), cycle[cut - 1]
        stops = join(stops, between, recall(routes.scratch_times[cut - 1].before))
    sites[0] = sites[size + 1] = home
    for position in range(size if clock.soft else 0):
        sites[position + 1] = cycle[(cut + position) % size]
    whole = round_trip(problem, clock, home, cycle[cut], stops, last)
    return times_of(problem, clock, fleet, size + 1, whole, kind)
