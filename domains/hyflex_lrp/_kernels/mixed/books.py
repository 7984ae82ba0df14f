"""Keeps each route's sums and price, and the number of routes of each type."""

from typing import Any

import numpy as np

from hyflex_lrp._kernels import routes as plain
from hyflex_lrp._kernels.clock import join, minutes, recall, visit
from hyflex_lrp._kernels.mixed.fleet import Fleet, Sums, Times, amount, excess_of, starts_from
from hyflex_lrp._kernels.mixed.hours import times_of, trace
from hyflex_lrp._kernels.problem import Clock, Problem
from hyflex_lrp._kernels.routes import Routes, refresh, roll_back
from hyflex_lrp._kernels.timing import retime
from hyflex_py.kernels import subkernel

# counted: the type that it is counted under, or -1. seen: the last search that listed it.
# broken: the rules that it breaks, which no price may buy. spare: the room for more load.
# own: the moment within its runs of stops. capped: its amount under the cap's tariff.
ROUTE = np.dtype(
    plain.ROUTE.descr
    + [(name, np.int64) for name in ("vehicle", "counted", "seen", "broken")]
    + [(name, np.float64) for name in ("spare", "cost", "excess", "capped", "own")]
    + [(name, np.float64) for name in ("volume", "stops", "warp", "duration", "minutes")]
)
TALLY = np.dtype(
    [*plain.TALLY.descr, ("searches", np.int64)]
    + [(name, np.float64) for name in ("cap_penalty", "rule_penalty", "capped")]
)


@subkernel
def sums_of(route: Any) -> Sums:
    times = Times(route.warp, route.duration, route.minutes, route.lateness)
    return Sums(
        route.load, route.volume, route.stops, route.length, route.moment + route.own, times
    )


@subkernel
def value_of(tally: Any, route: Any) -> float:
    """The route's cost and penalties."""
    value: float = route.cost + tally.vehicle_penalty * route.excess
    return float(value + tally.rule_penalty * route.broken)


@subkernel
def price_of(fleet: Fleet, tally: Any, kind: int, depot: int, sums: Sums) -> float:
    """The same for any sums, but without the broken rules."""
    excess = excess_of(fleet.scale, fleet.vehicle[np.uint64(kind)], sums)
    return float(amount(fleet.tariff, kind, depot, sums) + tally.vehicle_penalty * excess)


@subkernel
def over_cap(fleet: Fleet, tally: Any, route: Any, kind: int, sums: Sums) -> float:
    """The whole plan's penalty under the cap, if the route had that type and those sums."""
    if fleet.cap.limit == np.inf:
        return 0.0
    total = tally.capped - route.capped + amount(fleet.cap.tariff, kind, route.depot, sums)
    return float(tally.cap_penalty * fleet.cap.scale * max(total - fleet.cap.limit, 0.0))


@subkernel
def refusals(fleet: Fleet, customer: int, kind: int, depot: int) -> int:
    if not fleet.restricted:
        return 0
    return int(fleet.cargo.barred[customer, kind] + fleet.cargo.astray[customer, depot])


@subkernel
def broken_as(fleet: Fleet, routes: Routes, index: int, kind: int, depot: int) -> int:
    """The rules that the route would break with that type from that depot."""
    broken, at = int(not starts_from(fleet.vehicle[kind], depot)), len(fleet.cargo.stops) + index
    for _ in range(routes.route[index].size if fleet.restricted else 0):
        at = routes.node[at].next
        broken += refusals(fleet, at, kind, depot)
    return broken


@subkernel
def times_as(
    problem: Problem, clock: Clock | None, fleet: Fleet, routes: Routes, index: int, kind: int
) -> Times:
    if clock is None:
        return Times(0.0, 0.0, 0.0, 0.0)
    head = len(problem.demand) + index
    last, home = routes.node[head].previous, routes.node[head].site
    back = minutes(clock, routes.node[last].site, home, routes.node[last].leg)
    whole = join(recall(routes.times[last].before), back, visit(clock, home))
    legs = trace(routes, fleet.path, head, -1, -1) if clock.soft else 0
    return times_of(problem, clock, fleet, legs, whole, kind)


@subkernel
def settle(problem: Problem, fleet: Fleet, routes: Routes, index: int) -> None:
    """Add up a route anew, after any change."""
    route, cargo, at = routes.route[index], fleet.cargo, np.uint64(len(problem.demand) + index)
    load = volume = stops = own = 0.0
    for _ in range(route.size):
        at = np.uint64(routes.node[at].next)
        load, volume = load + routes.node[at].demand, volume + cargo.volume[at]
        stops, own = stops + cargo.stops[at], own + cargo.moment[at]
    route.load, route.volume, route.stops, route.own = load, volume, stops, own
    route.broken = broken_as(fleet, routes, index, route.vehicle, route.depot) if route.size else 0
    book(problem, fleet, routes, index, len(problem.demand) + index)


@subkernel
def book(problem: Problem, fleet: Fleet, routes: Routes, index: int, changed: int) -> None:
    """Price a route whose cargo is added up. Its order has changed at that node."""
    route = routes.route[index]
    if fleet.hauls:
        refresh(problem, routes, index)
    retime(problem, problem.clock, routes, changed)
    times = times_as(problem, problem.clock, fleet, routes, index, route.vehicle)
    route.warp, route.duration, route.minutes, route.lateness = times
    _count(fleet, route.counted, -1)
    route.counted = route.vehicle if route.size else -1
    _count(fleet, route.counted, 1)
    routes.tally[0].capped -= route.capped
    route.cost, route.excess, route.capped, route.spare = 0.0, 0.0, 0.0, -np.inf
    if route.size:
        sums, vehicle = sums_of(route), fleet.vehicle[route.vehicle]
        route.cost = amount(fleet.tariff, route.vehicle, route.depot, sums)
        route.excess = excess_of(fleet.scale, vehicle, sums)
        route.spare = vehicle.capacity - route.load
        if fleet.cap.limit < np.inf:
            route.capped = amount(fleet.cap.tariff, route.vehicle, route.depot, sums)
            routes.tally[0].capped += route.capped


@subkernel
def undo(problem: Problem, fleet: Fleet, routes: Routes) -> None:
    for position in range(routes.tally[0].touched):
        _count(fleet, routes.route[routes.touched[position]].counted, -1)
        _count(fleet, routes.saved_route[routes.touched[position]].counted, 1)
    roll_back(problem, routes)


@subkernel
def _count(fleet: Fleet, kind: int, change: int) -> None:
    if kind >= 0:
        fleet.used[kind] += change
