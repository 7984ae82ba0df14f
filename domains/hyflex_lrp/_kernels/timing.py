"""Keeps the times of routes under construction, and prices what an insertion does to them."""

import numpy as np

from hyflex_lrp._kernels.clock import (
    departure,
    join,
    minutes,
    note,
    overrun,
    recall,
    round_trip,
    serve,
    travel,
    visit,
)
from hyflex_lrp._kernels.problem import Clock, Limits, Problem, Rates
from hyflex_lrp._kernels.routes import Routes, added_excess
from hyflex_py.kernels import subkernel


@subkernel
def retime(problem: Problem, clock: Clock | None, routes: Routes, changed: int) -> None:
    """Renew the stretches that hold a node; for a route's head, all of them."""
    if clock is None:
        return
    index = routes.node[changed].route
    route, head = routes.route[index], len(problem.demand) + index
    home = routes.node[head].site
    note(routes.times[head].before, visit(clock, home))
    note(routes.times[head].after, visit(clock, home))

    at = np.uint64(head if changed == head else routes.node[changed].previous)
    stretch = recall(routes.times[at].before)
    while True:
        node = routes.node[at]
        at = np.uint64(node.next)
        site = routes.node[at].site
        stretch = join(stretch, minutes(clock, node.site, site, node.leg), visit(clock, site))
        if node.next == head:
            break
        note(routes.times[at].before, stretch)
    route.overrun = overrun(clock, stretch) if route.size else 0.0
    if clock.soft:
        _count_lateness(clock, routes, head, departure(clock, home, stretch))

    at = np.uint64(head if changed == head else routes.node[changed].next)
    stretch = recall(routes.times[at].after)
    while routes.node[at].previous != head:
        site = routes.node[at].site
        at = np.uint64(routes.node[at].previous)
        node = routes.node[at]
        stretch = join(visit(clock, node.site), minutes(clock, node.site, site, node.leg), stretch)
        note(routes.times[at].after, stretch)


@subkernel
def _count_lateness(clock: Clock, routes: Routes, head: int, now: float) -> None:
    route, at, lateness = routes.route[routes.node[head].route], np.uint64(head), 0.0
    for _ in range(route.size + 1):
        node, times = routes.node[at], routes.times[at]
        times.leaves, times.lateness = now, lateness
        at = np.uint64(node.next)
        site = routes.node[at].site
        late, now = serve(clock, site, now + minutes(clock, node.site, site, node.leg))
        lateness += late
    routes.tally[0].lateness += lateness - route.lateness
    route.lateness = lateness


@subkernel
def tolerated(
    clock: Clock | None, routes: Routes, customer: int, cost: float
) -> tuple[float, float]:
    """A place whose vehicle is free only after the first of these times, or must be at its next
    stop before the second, misses a hard window by more than `cost` pays for.
    """
    if clock is None:
        return np.inf, -np.inf
    window = clock.window[customer]
    spare = cost / routes.tally[0].vehicle_penalty * clock.stop_minutes / clock.stop_load
    return window.deadline + spare, window.ready + window.service - spare


@subkernel
def price_place(
    problem: Problem,
    clock: Clock | None,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    customer: int,
    after: int,
    bound: float,
) -> float:
    """What the customer adds in time penalties behind a node; any value from `bound` up, if more.

    Hard limits take two joins. Lateness spreads, so it is followed until a wait absorbs it.
    """
    if clock is None:
        return 0.0
    node = routes.node[np.uint64(after)]
    route, behind = routes.route[np.uint64(node.route)], routes.node[np.uint64(node.next)].site
    there = minutes(clock, node.site, customer, problem.arriving[customer, node.site])
    whole = join(recall(routes.times[after].before), there, visit(clock, customer))
    onward = travel(problem, clock, customer, behind)
    whole = join(whole, onward, recall(routes.times[node.next].after))
    price: float = routes.tally[0].vehicle_penalty * (overrun(clock, whole) - route.overrun)
    if not clock.soft or price >= bound:
        return price
    head = len(problem.demand) + node.route
    start = departure(clock, routes.node[head].site, whole)
    most = (bound - price) / rates.lateness if rates.lateness else np.inf
    added = _added_lateness(problem, clock, routes, customer, after, start, most)
    return price + price_lateness(clock, rates, limits, routes, added)


@subkernel
def _added_lateness(
    problem: Problem,
    clock: Clock,
    routes: Routes,
    customer: int,
    after: int,
    start: float,
    most: float,
) -> float:
    """Where the route's `start` stays as it is, so do the stops before the place."""
    index = routes.node[after].route
    head = len(problem.demand) + index
    at = after if start == routes.times[head].leaves else head
    now = routes.times[after].leaves if at == after else start
    lateness, placed = routes.times[at].lateness, False
    while True:
        node = routes.node[at]
        site = routes.node[node.next].site
        leg = minutes(clock, node.site, site, node.leg)
        if at == after:
            late, now = serve(clock, customer, now + travel(problem, clock, node.site, customer))
            lateness, leg, placed = lateness + late, travel(problem, clock, customer, site), True
        late, now = serve(clock, site, now + leg)
        lateness, at = lateness + late, node.next
        if at == head:
            return float(lateness - routes.route[index].lateness)
        added: float = lateness - routes.times[at].lateness
        if added > most or (placed and now == routes.times[at].leaves):
            return added


@subkernel
def price_lateness(
    clock: Clock, rates: Rates, limits: Limits, routes: Routes, added: float
) -> float:
    tally = routes.tally[0]
    excess = added_excess(tally.lateness, added, limits.max_lateness)
    penalty: float = tally.vehicle_penalty * excess * clock.stop_load / clock.stop_minutes
    return rates.lateness * added + penalty


@subkernel
def price_alone(
    problem: Problem,
    clock: Clock | None,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    customer: int,
    home: int,
) -> float:
    """The time penalties of a route that serves only the customer."""
    if clock is None:
        return 0.0
    whole = round_trip(problem, clock, home, customer, visit(clock, customer), customer)
    price: float = routes.tally[0].vehicle_penalty * overrun(clock, whole)
    if not clock.soft:
        return price
    arrival = departure(clock, home, whole) + travel(problem, clock, home, customer)
    late, leaves = serve(clock, customer, arrival)
    late += serve(clock, home, leaves + travel(problem, clock, customer, home))[0]
    return price + price_lateness(clock, rates, limits, routes, late)


@subkernel
def total_times(clock: Clock | None, limits: Limits, routes: Routes) -> tuple[float, float]:
    """The lateness of all routes; and their overrun, with that of `limits.max_lateness`."""
    if clock is None:
        return 0.0, 0.0
    lateness = excess = 0.0
    for index in range(routes.tally[0].slots):
        lateness += routes.route[index].lateness
        excess += routes.route[index].overrun
    routes.tally[0].lateness = lateness
    excess += max(lateness - limits.max_lateness, 0.0) * clock.stop_load / clock.stop_minutes
    return lateness, excess


@subkernel
def usual_stop(clock: Clock | None) -> float:
    """The minutes that it takes to reach a near customer and serve it."""
    if clock is None:
        return 0.0
    return clock.stop_minutes
