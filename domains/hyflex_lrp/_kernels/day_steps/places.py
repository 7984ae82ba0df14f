"""The places for a customer in a vehicle's day: within a trip, or with a reload beside it."""

from typing import Any

import numpy as np

from hyflex_lrp._kernels.day.calls import Day
from hyflex_lrp._kernels.day.margins import measure_cargo, measure_times
from hyflex_lrp._kernels.day_steps.bounds import (
    NO_RELOAD,
    RELOAD_AFTER,
    added_excess,
    detour,
    in_time,
    least_penalty,
)
from hyflex_lrp._kernels.pricing import LEAST_EXCESS, price
from hyflex_lrp._kernels.problem import Problem
from hyflex_lrp._kernels.routes import (
    Routes,
    change_in_value,
    copy_stops,
    day_as,
    put_site,
    terms_of_joining,
)
from hyflex_lrp._kernels.segment import read, signed, write
from hyflex_py.kernels import random_unit, subkernel

# A gain below this share of the route's cost may be only rounding.
_NOISE = 1e-12
# Bounds are weak in a route that breaks a limit, where driving every place would take too long.
_MOST_DRIVES = 6
# The excess of one barred leg, in usual stops.
_A_LEG = 1 + LEAST_EXCESS


@subkernel
def put_with_reload(
    problem: Problem,
    routes: Routes,
    start: int,
    size: int,
    position: int,
    customer: int,
    reload: int,
) -> int:
    """Write the customer behind that position of a row, and return the row's new size."""
    for depot in range(1 + (reload != NO_RELOAD)):
        site = signed(routes.stop[start].site) if depot else customer
        put_site(problem, routes, start, size, position + depot * (reload == RELOAD_AFTER), site)
        size += 1
    return size


@subkernel
def try_day(
    day: Day | None,
    problem: Problem,
    routes: Routes,
    customer: int,
    index: int,
    kind: int,
    depot: int,
    blink: float,
) -> None:
    """Note any place in the route that is cheaper than the best so far.

    A place costs at least its detour, and the penalty on what the route's margins cannot hold. Only
    places that this bound leaves are driven, the one with the lowest first.
    """
    if day is None:
        return
    state, place, route = routes.state, routes.state.place, routes.route[np.uint64(index)]
    vehicle, home = routes.vehicle[np.uint64(kind)], routes.depot[np.uint64(depot)]
    start, last = route.start, route.start + route.size + 1
    rate, shortest = vehicle.cost.length + state.cap_weight * vehicle.capped.length, np.inf
    own = kind == route.vehicle and route.size > 0
    first, end = start, last
    if own and route.forward:
        first, end = in_time(day, problem, routes, customer, route, vehicle)
    for at in range(first, end):
        shortest = min(shortest, detour(problem, routes, customer, at, last, vehicle, NO_RELOAD))
    if own and rate * shortest >= place.price and not route.excess:
        return
    whole, visit = read(problem.clock, route.segment), problem.sites.site[customer].visit
    conflicts, fixed = terms_of_joining(problem, routes, customer, index, kind, depot)
    least = fixed + home.cost.handling * visit.load
    if not own:
        if least >= place.price + route.cost + state.vehicle_penalty.price * route.excess:
            return
        whole = day_as(problem, routes, start, route.size, kind)
        least += change_in_value(state, route, price(whole, vehicle, home))
    # The customer may take the place of a barred leg.
    credit = (
        state.barred * state.vehicle_penalty.price * min(route.excess, _A_LEG * vehicle.scale.stop)
    )
    if whole.times.idle <= visit.times.duration:
        least += vehicle.cost.minute * (visit.times.duration - whole.times.idle)
        rate += vehicle.cost.minute * vehicle.pace
    # Beyond the route's range or its stops, no place in it will do.
    beyond = added_excess(whole.stops, 1.0, vehicle.max_stops) * vehicle.scale.stop
    beyond += added_excess(whole.length, shortest, vehicle.max_distance) * vehicle.scale.distance
    least += state.vehicle_penalty.price * beyond
    if least - credit + rate * shortest >= place.price:
        return
    if not (own and route.forward):
        measure_cargo(day, routes.stop, routes.margins, start, last)
        if day.timed:
            clock: Any = problem.clock
            measure_times(day, clock, routes.stop, routes.margins, start, last, vehicle)
        route.forward = own
        if own:
            first, end = in_time(day, problem, routes, customer, route, vehicle)
    reloads = route.size > 0 and routes.margins[last].trips < vehicle.trips
    lowest, kinds = place.price, 3 if reloads else 1
    for at in range(first, end):
        for reload in range(kinds):
            bound = least + rate * detour(problem, routes, customer, at, last, vehicle, reload)
            bound -= credit * (routes.stop[np.uint64(at)].leg < 0)
            # The other places get their penalty only if their turn comes.
            if bound < lowest:
                bound += least_penalty(day, problem, routes, customer, route, at, vehicle, reload)
                lowest = min(lowest, bound)
            routes.margins[np.uint64(at)].bounds[reload] = bound
    drives = 0
    while drives < _MOST_DRIVES:
        lowest, at, reload = place.price - _NOISE * route.cost, -1, NO_RELOAD
        for each in range(first, end):
            for how in range(kinds):
                if routes.margins[np.uint64(each)].bounds[how] < lowest:
                    lowest, at, reload = routes.margins[np.uint64(each)].bounds[how], each, how
        if at < 0:
            return
        bound = least + rate * detour(problem, routes, customer, at, last, vehicle, reload)
        bound -= credit * (routes.stop[at].leg < 0)
        bound += least_penalty(day, problem, routes, customer, route, at, vehicle, reload)
        routes.margins[at].bounds[reload] = bound if bound > lowest else np.inf
        if bound > lowest:
            continue
        copy_stops(routes.stop, start, state.trial, route.size + 2)
        position, drives = at - start, drives + 1
        size = put_with_reload(problem, routes, state.trial, route.size, position, customer, reload)
        segment = day_as(problem, routes, state.trial, size, kind)
        value = fixed + change_in_value(state, route, price(segment, vehicle, home))
        if value < place.price and random_unit(routes.stream) >= blink:
            place.price, place.route, place.position, place.reload = value, index, position, reload
            place.vehicle, place.depot, place.conflicts = kind, depot, conflicts
            write(problem.clock, place.segment, segment)
