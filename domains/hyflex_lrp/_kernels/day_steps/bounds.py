"""The least that a place for a customer can cost, from the margins of its route."""

from typing import Any

import numpy as np

from hyflex_lrp._kernels.day.calls import Day, end_of_day, minutes_as
from hyflex_lrp._kernels.day.ways import breaks_due
from hyflex_lrp._kernels.pricing import LEAST_EXCESS
from hyflex_lrp._kernels.problem import Problem
from hyflex_lrp._kernels.routes import Routes
from hyflex_lrp._kernels.segment import signed
from hyflex_lrp._model.numbers import TIME_TOLERANCE
from hyflex_py.kernels import subkernel

NO_RELOAD, RELOAD_BEFORE, RELOAD_AFTER = range(3)


@subkernel
def added_excess(amount: float, more: float, limit: float) -> float:
    """Return by how much more than now an amount passes its limit."""
    return max(amount + more - max(limit, amount), 0.0)


@subkernel
def detour(
    problem: Problem, routes: Routes, customer: int, at: int, last: int, vehicle: Any, reload: int
) -> float:
    """Return how much longer a route gets with the customer behind that stop."""
    here, there, row = (
        routes.stop[np.uint64(at)],
        routes.stop[np.uint64(at + 1)].site,
        np.uint64(customer),
    )
    home, ends = routes.stop[np.uint64(last)].site, at + 1 == last and not vehicle.returns
    day: Any = problem.day
    if day.own_lengths:
        return _own_detour(day, vehicle, here.site, customer, there, home, reload, ends)
    inward, onward = abs(problem.arriving[row, here.site]), abs(problem.distance[row, there])
    if reload == RELOAD_BEFORE:
        inward = abs(problem.arriving[home, here.site]) + abs(problem.arriving[row, home])
    elif reload == RELOAD_AFTER:
        onward = abs(problem.distance[row, home]) + abs(problem.distance[home, there])
    return float(inward if ends else inward + onward - abs(here.leg))


@subkernel
def _own_detour(
    day: Day, vehicle: Any, here: int, customer: int, there: int, home: int, reload: int, ends: bool
) -> float:
    """The same on the vehicle's own roads."""
    roads, kind = day.roads, vehicle.profile
    inward, onward = roads[kind, here, customer].length, roads[kind, customer, there].length
    if reload == RELOAD_BEFORE:
        inward = roads[kind, here, home].length + roads[kind, home, customer].length
    elif reload == RELOAD_AFTER:
        onward = roads[kind, customer, home].length + roads[kind, home, there].length
    return float(inward if ends else inward + onward - roads[kind, here, there].length)


@subkernel
def in_time(
    day: Day, problem: Problem, routes: Routes, customer: int, route: Any, vehicle: Any
) -> tuple[int, int]:
    """Return the range of a measured route's stops behind which the customer may come in time.

    Elsewhere, the penalty on the delay alone is more than the best place costs.
    """
    clock: Any = problem.clock
    state, first, end = routes.state, route.start, route.start + route.size + 1
    if not day.timed or clock.soft or route.excess:
        return first, end
    call = day.call[day.first[customer]]
    spare = max(state.place.price, 0.0) / (state.vehicle_penalty.price * vehicle.scale.minute)
    done, due = call.ready + call.service, call.last_due
    spare += 2 * TIME_TOLERANCE
    while first < end and routes.margins[np.uint64(first + 1)].latest + spare < done:
        first += 1
    while first < end and routes.margins[np.uint64(end - 1)].free - spare > due:
        end -= 1
    return first, end


@subkernel
def least_penalty(
    day: Day,
    problem: Problem,
    routes: Routes,
    customer: int,
    route: Any,
    at: int,
    vehicle: Any,
    reload: int,
) -> float:
    """Return about the least that the place pays for what the margins cannot hold."""
    state, call, margin = routes.state, day.call[day.first[customer]], routes.margins[np.uint64(at)]
    beside = routes.stop[np.uint64(at + (reload == RELOAD_AFTER))].site
    if reload != NO_RELOAD and beside >= problem.customers:
        return np.inf
    clock: Any = problem.clock
    excess, late = _overload(day, call, margin, vehicle, reload), 0.0
    if state.barred:
        excess += vehicle.scale.stop * _barred_legs(
            problem, routes, customer, route, at, vehicle, reload
        )
    if day.backhauls:
        begins = reload == RELOAD_BEFORE or routes.stop[np.uint64(at)].site >= problem.customers
        early = begins or (reload == NO_RELOAD and margin.left > 0)
        excess += vehicle.scale.stop * (early if call.pickup else not begins and margin.picked > 0)
    if day.timed:
        late, over = _delays(day, problem, routes, customer, route, at, vehicle, reload)
        excess += vehicle.scale.minute * (over if clock.soft else max(late, over))
    excess += LEAST_EXCESS * vehicle.scale.stop * (excess > 0 and not route.excess)
    by_minute = vehicle.cost.lateness + state.cap_weight * vehicle.capped.lateness
    return float(state.vehicle_penalty.price * excess + by_minute * late)


@subkernel
def _barred_legs(
    problem: Problem, routes: Routes, customer: int, route: Any, at: int, vehicle: Any, reload: int
) -> int:
    """Count the barred legs to the customer and from it."""
    origin = routes.stop[route.start if reload == RELOAD_BEFORE else at].site
    target = routes.stop[route.start if reload == RELOAD_AFTER else at + 1].site
    goes_on = at < route.start + route.size or vehicle.returns > 0
    onward = goes_on and problem.distance[customer, target] < 0
    return int(problem.arriving[customer, origin] < 0) + int(onward)


@subkernel
def _overload(day: Day, call: Any, margin: Any, vehicle: Any, reload: int) -> float:
    """Return by how much more the customer's trip is overloaded than that of the margin is."""
    so_far = margin.delivered + margin.ahead
    now, volume = max(so_far + margin.left, margin.peak), 0.0
    if reload == NO_RELOAD:
        most = max(so_far + margin.left + call.demand, margin.peak + call.pickup)
        volume = added_excess(margin.volume, call.volume, vehicle.trip_volume)
    elif reload == RELOAD_AFTER:
        most = max(so_far + call.demand, margin.picked + call.pickup)
    else:
        most = margin.left + max(call.demand, call.pickup)
    return float(
        added_excess(now, most - now, vehicle.trip_capacity) + vehicle.scale.volume * volume
    )


@subkernel
def _delays(
    day: Day,
    problem: Problem,
    routes: Routes,
    customer: int,
    route: Any,
    at: int,
    vehicle: Any,
    reload: int,
) -> tuple[float, float]:
    """Return the least minutes that the place adds to lateness, and beyond the longest duration."""
    call, margin, last = (
        day.call[day.first[customer]],
        routes.margins[np.uint64(at)],
        route.start + route.size + 1,
    )
    here, there = (
        signed(routes.stop[np.uint64(at)].site),
        signed(routes.stop[np.uint64(at + 1)].site),
    )
    home, ends = signed(routes.stop[np.uint64(last)].site), at + 1 == last and not vehicle.returns
    origin, target = (
        home if reload == RELOAD_BEFORE else here,
        home if reload == RELOAD_AFTER else there,
    )
    inward = _minutes(problem, vehicle, origin, customer, problem.arriving[customer, origin])
    onward = (
        0.0
        if ends
        else _minutes(problem, vehicle, customer, target, problem.distance[customer, target])
    )
    via, late, stay = 0.0, 0.0, call.service + vehicle.reload * (reload != NO_RELOAD)
    if reload == RELOAD_BEFORE:
        via = _minutes(problem, vehicle, here, home, problem.arriving[home, here])
        arrival = max(margin.free + via + vehicle.reload, call.release) + inward
    else:
        late = call.release - margin.leave_by
        arrival = max(margin.free, call.release + margin.elapsed) + inward
    second = arrival - call.due > TIME_TOLERANCE and call.ready_2 < np.inf
    reached = max(arrival, call.ready_2 if second else call.ready) + call.service + onward
    if reload == RELOAD_AFTER:
        via = _minutes(problem, vehicle, home, there, problem.distance[home, there])
        reached += vehicle.reload + via
    late = max(
        late, max(arrival - call.last_due, reached - routes.margins[np.uint64(at + 1)].latest)
    )
    whole, over = routes.margins[np.uint64(last)], 0.0
    if vehicle.break_ or vehicle.max_duration < np.inf:
        saved = (
            0.0 if ends else _minutes(problem, vehicle, here, there, routes.stop[np.uint64(at)].leg)
        )
        driving, depot = inward + onward + via - saved, day.call[day.first[home]]
        work = whole.work + vehicle.break_ * breaks_due(vehicle, whole.driving)
        more = (
            whole.work
            + stay
            + driving
            + vehicle.break_ * breaks_due(vehicle, whole.driving + driving)
            - work
        )
        over = added_excess(work, more, vehicle.max_duration)
        late = max(
            late,
            added_excess(work, more, end_of_day(vehicle, depot) - max(depot.ready, vehicle.ready)),
        )
    return late if late > 2 * TIME_TOLERANCE else 0.0, over if over > TIME_TOLERANCE else 0.0


@subkernel
def _minutes(problem: Problem, vehicle: Any, origin: int, target: int, distance: float) -> float:
    clock: Any = problem.clock
    day: Any = problem.day
    return minutes_as(day, clock, vehicle, origin, target, distance)
