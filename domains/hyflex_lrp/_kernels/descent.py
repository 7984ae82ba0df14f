"""Applies one kind of classic move: the improving ones, or random ones."""

from hyflex_lrp._kernels.moves import VARIANTS, draft_move
from hyflex_lrp._kernels.piece_times import summarise, time_draft
from hyflex_lrp._kernels.pieces import (
    Layout,
    Price,
    add_piece,
    adopt_draft,
    append_stop,
    price_draft,
)
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Limits, Problem, Rates
from hyflex_lrp._kernels.routes import added_excess
from hyflex_lrp._model.instance import Flags
from hyflex_py.kernels import Stream, kernel, random_below, subkernel

# Moves between customers that are further apart hardly ever gain.
_GRANULARITY = 20


@kernel
def apply_moves(
    problem: Problem,
    rates: Rates,
    limits: Limits,
    layout: Layout,
    plan: Plan,
    move: int,
    most: int,
    improving: bool,
    stream: Stream,
    stop: Flags,
) -> tuple[int, float]:
    """Make up to `most` moves in the plan, none of which adds to the violation.

    Returns its number of routes, and the change in cost that the moves' prices add up to.
    """
    routes, made, change = len(plan.sizes), 0, 0.0
    full = True
    while full and not stop[0]:
        _lay_out(problem, rates, layout, plan, routes)
        count, gain = _sweep(problem, rates, limits, layout, move, most - made, improving, stream)
        routes, made, change = _pack(layout, plan), made + count, change + gain
        full = layout.used[0] + len(problem.demand) > len(layout.stop)
    return routes, change


@subkernel
def _lay_out(problem: Problem, rates: Rates, layout: Layout, plan: Plan, routes: int) -> None:
    layout.used[0] = 0
    for depot in range(len(layout.depot_load)):
        layout.depot_load[depot], layout.depot_routes[depot] = 0.0, 0
    for route in range(len(layout.span)):
        span = layout.span[route]
        span.start = span.end = layout.used[0]
        if route < routes:
            span.end, span.depot = span.start + plan.sizes[route], plan.depots[route]
            for at in range(span.start, span.end):
                append_stop(problem, layout, plan.stops[at], route, span.start)
            layout.draft[0].route, layout.draft[0].pieces = route, 0
            add_piece(layout, 0, span.start, span.end, 0)
            summarise(problem, problem.clock, layout, route)
            span.cost, span.load, span.overrun = _price(problem, rates, layout, 0)
            layout.depot_load[span.depot] += span.load
            layout.depot_routes[span.depot] += 1


@subkernel
def _pack(layout: Layout, plan: Plan) -> int:
    routes = position = 0
    for index in range(len(layout.span)):
        span = layout.span[index]
        if span.start < span.end:
            plan.sizes[routes], plan.depots[routes] = span.end - span.start, span.depot
            routes += 1
            for at in range(span.start, span.end):
                plan.stops[position] = layout.stop[at].customer
                position += 1
    return routes


@subkernel
def _sweep(
    problem: Problem,
    rates: Rates,
    limits: Limits,
    layout: Layout,
    move: int,
    most: int,
    improving: bool,
    stream: Stream,
) -> tuple[int, float]:
    """Go on until no customer has a move, `most` are made, or the layout is full."""
    customers, near = len(problem.demand), min(_GRANULARITY, problem.neighbours.shape[1])
    customer = random_below(stream, customers)
    made, idle, change = 0, 0, 0.0
    while idle < customers and made < most and layout.used[0] + customers <= len(layout.stop):
        customer = (customer + 1) % customers if improving else random_below(stream, customers)
        idle += 1
        first = random_below(stream, near * VARIANTS)
        for attempt in range(first, first + near * VARIANTS):
            neighbour = int(problem.neighbours[customer, attempt // VARIANTS % near])
            if draft_move(layout, move, attempt % VARIANTS, customer, neighbour):
                taken, delta = _try_drafts(problem, rates, limits, layout, improving)
                if taken:
                    made, idle, change = made + 1, 0, change + delta
                    break
    return made, change


@subkernel
def _price(problem: Problem, rates: Rates, layout: Layout, side: int) -> Price:
    cost, load = price_draft(problem, rates, layout, side)
    lateness, overrun = time_draft(problem, problem.clock, layout, side)
    return Price(cost + rates.lateness * lateness, load, overrun)


@subkernel
def _try_drafts(
    problem: Problem, rates: Rates, limits: Limits, layout: Layout, improving: bool
) -> tuple[bool, float]:
    capacity = problem.vehicle_capacity
    ours = layout.span[layout.draft[0].route]
    price, other = _price(problem, rates, layout, 0), Price(0.0, 0.0, 0.0)
    delta, excess = price.cost - ours.cost, price.overrun - ours.overrun
    if layout.draft[1].route >= 0:
        theirs = layout.span[layout.draft[1].route]
        other = _price(problem, rates, layout, 1)
        delta += other.cost - theirs.cost
        moved = price.load - ours.load
        excess += other.overrun - theirs.overrun
        excess += added_excess(ours.load, moved, capacity)
        excess += added_excess(theirs.load, -moved, capacity)
        if ours.depot != theirs.depot:
            for side, depot, shift in ((0, ours.depot, moved), (1, theirs.depot, -moved)):
                excess += added_excess(layout.depot_load[depot], shift, limits.room[depot])
                if layout.draft[side].pieces == 0 and layout.depot_routes[depot] == 1:
                    delta -= limits.opening[depot]
    gains = excess < -1e-9 * capacity or delta < -1e-10 * (ours.cost + other.cost)
    if excess > 0 or (improving and not gains):
        return False, 0.0
    for side in range(1 + (layout.draft[1].route >= 0)):
        adopt_draft(problem, layout, side, other if side else price)
        summarise(problem, problem.clock, layout, layout.draft[side].route)
    return True, delta
