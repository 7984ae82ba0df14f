"""First plans in near-linear time: depots for the customers, then savings at each depot."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.construction.assignment import assign
from hyflex_lrp._search.construction.days import Wider, with_days
from hyflex_lrp._search.construction.depot_choice import OPEN, DepotChoice
from hyflex_lrp._search.construction.repacking import repacked
from hyflex_lrp._search.construction.savings import route_by_savings
from hyflex_lrp._search.construction.transport import detours
from hyflex_lrp._search.construction.vehicle_types import choose_types, within_counts
from hyflex_lrp._search.regions.walks import insert_all, is_small, schedule, walk_all, walk_eagerly
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import (
    NO_ROUTES,
    joined,
    routes_where,
    single_trips,
    stops_where,
)

# Members after the first weigh the leg between two customers differently, so that they start apart.
_SHAPES = 0.6, 1.8
# A set of depots that cannot serve everyone is changed, this many times at most.
_MOST_WIDENINGS = 4
# So many of the customers that it fails choose each new depot.
_VOTERS = 256
# A closed depot's load needs part of a vehicle elsewhere, so this many close for each that is
# lacking; but the others keep this many times the demand as room.
_CLOSED_A_VEHICLE, _LEAST_ROOM = 1.5, 1.004
# Under a cap that binds, the weight on CO2 is sought between these powers of ten, in so many tries.
_CO2_POWERS, _CO2_TRIES = (-1.5, 2.0), 4
# Every other member begins with carriers at this multiple of their prices.
_MARKUP = 2.5


def first_plan(goal: Goal, choice: DepotChoice) -> Plan:
    """Choose depots, build routes from them, and walk on those. Carriers are the last resort."""
    plan = _routed_plan(goal, choice)
    if not (goal.network.carriers and goal.score(plan)[0]):
        return plan
    return min(plan, stops_where(plan, ~goal.network.optional[plan.stops]), key=goal.score)


def _routed_plan(goal: Goal, choice: DepotChoice) -> Plan:
    # A tight set may come right later, but a run should not have to wait for that.
    cautious = goal.settings.member == 0 or not is_small(goal)
    depots = choice.for_member(goal)
    eager = goal.network.carriers and goal.settings.member % 2 == 0
    first = goal.with_dearer_carriers(_MARKUP) if eager else goal
    wider = None if goal.settings.member else partial(_from_more_depots, goal, choice)
    plan = construct(first, depots, widen=cautious, wider=wider)
    if goal.total(plan).capped > goal.limits.cap:
        plan = _under_cap(goal, choice, plan, cautious)
        depots = plan.depots
    depots = np.union1d(
        depots if is_small(goal) else goal.bounds.kept, goal.bounds.open_depots(plan)
    )
    if eager:
        plan = walk_eagerly(goal, plan, depots, goal.steps, _MARKUP)
    else:
        plan = walk_all(goal, plan, depots, schedule(goal, goal.steps))
    late = goal.stop[0] if goal.network.graph.day else goal.hurried
    more = len(depots) < len(goal.limits.usable) and not late
    if goal.settings.member == 0 and more and goal.score(plan)[0]:
        return min(plan, construct(goal, goal.limits.usable, widen=True), key=goal.score)
    return plan


def _from_more_depots(goal: Goal, choice: DepotChoice, plan: Plan) -> Iterator[Plan]:
    """Yield a route for each customer: from one more depot than the plan's, and then from all."""
    everyone, usable = np.arange(goal.network.customers), goal.limits.usable
    if (closed := len(usable) - len(goal.bounds.open_depots(plan))) <= 0:
        return
    for depots in [*(choice.near(goal, plan, OPEN, 1) if closed > 1 else []), usable]:
        homes = assign(goal, everyone, depots, goal.room[depots])
        yield _lone_routes(goal, everyone, homes, goal.counts)


def _under_cap(goal: Goal, choice: DepotChoice, plan: Plan, cautious: bool) -> Plan:
    """Bisect for the least price on CO2 at which a first plan keeps the cap."""
    low, high = _CO2_POWERS
    for _ in range(_CO2_TRIES):
        if goal.stop[0]:
            break
        power = low + (high - low) * goal.rng.uniform(0.3, 0.7)
        priced = goal.with_co2_price(10**power)
        tried = construct(priced, choice.promising(priced), widen=cautious)
        low, high = (power, high) if goal.total(tried).capped > goal.limits.cap else (low, power)
        plan = min(plan, tried, key=goal.score)
    return plan


def construct(goal: Goal, depots: Ints, *, widen: bool, wider: Wider | None = None) -> Plan:
    """Assign the customers to the depots, and route them by savings.

    With `widen`, the set changes if it has no easy assignment, or needs too many vehicles. Days
    that leave customers unserved are tried from the `wider` sets too.
    """
    everyone = np.arange(goal.network.customers)
    homes = assign(goal, everyone, depots, goal.room[depots])
    for _ in range(_MOST_WIDENINGS if widen else 0):
        if goal.hurried:
            break
        other = _widened(goal, depots, homes)
        other = _narrowed(goal, depots, homes) if len(other) == len(depots) else other
        if len(other) == len(depots):
            break
        depots, homes = other, assign(goal, everyone, other, goal.room[other])
    shape = goal.rng.uniform(*_SHAPES) if goal.settings.member and is_small(goal) else 1.0
    return _route(goal, NO_ROUTES, (everyone, homes), depots, shape, wider)


def with_new_routes(goal: Goal, plan: Plan, customers: Ints, depots: Ints) -> Plan:
    """Add new routes for the customers, within what the plan leaves of the depots."""
    loads = np.bincount(plan.depots, goal.price(plan).loads, len(goal.room))
    homes = assign(goal, customers, depots, (goal.room - loads)[depots])
    return _route(goal, plan, (customers, homes), depots, 1.0, None)


def _lone_routes(goal: Goal, customers: Ints, homes: Ints, spare: Ints) -> Plan:
    kinds = choose_types(goal, customers, homes, spare)
    return single_trips(customers, np.ones_like(homes), homes, kinds)


def _route(
    goal: Goal,
    plan: Plan,
    assigned: tuple[Ints, Ints],
    depots: Ints,
    shape: float,
    wider: Wider | None,
) -> Plan:
    """Add routes for the `assigned` customers, each from its depot."""
    spare = goal.counts - np.bincount(plan.vehicles, minlength=len(goal.counts))
    vehicles = min(goal.limits.max_routes - len(plan.sizes), int(spare.sum()))
    lone = _lone_routes(goal, *assigned, spare)
    if goal.network.graph.day:
        return with_days(goal, plan, lone, depots, shape, wider)
    routes = route_by_savings(goal, lone, shape)
    if len(routes.sizes) > vehicles and not goal.hurried:
        routes = route_by_savings(goal.with_dear_vehicles(), lone, shape)
    tries = [routes]
    if goal.network.clock is None:
        tries.append(repacked(goal, routes, len(routes.sizes) - vehicles))
        tries.append(repacked(goal, tries[-1], len(routes.sizes)))
    plan = min((joined(plan, each) for each in tries), key=goal.score)
    # The kernels never take a vehicle away by force, so the lightest routes are dissolved here.
    plan, kept = within_counts(goal, plan, goal.price(plan).routes["conflicts"] == 0)
    if kept.all() or goal.hurried:
        return plan
    return insert_all(goal, routes_where(plan, kept), routes_where(plan, ~kept).stops, depots)


def _narrowed(goal: Goal, depots: Ints, homes: Ints) -> Ints:
    """Close the least used depots, if the fleet cannot give each the vehicles for its load."""
    network, room = goal.network, goal.room
    loads = np.bincount(homes, network.demand, len(room))[depots]
    lacking = np.ceil(loads / goal.limits.vehicles["capacity"].max()).sum() - goal.limits.max_routes
    if lacking <= 0:
        return depots
    order = depots[np.lexsort((room[depots], loads))]
    left = np.cumsum(room[order][::-1])[::-1]
    can_close = int((left[1:] >= _LEAST_ROOM * network.total_demand).sum())
    return np.sort(order[min(int((loads == 0).sum() + _CLOSED_A_VEHICLE * lacking), can_close) :])


def _widened(goal: Goal, depots: Ints, homes: Ints) -> Ints:
    """Open more depots, for customers that are out of reach or at a depot that is too full."""
    network, room = goal.network, goal.room
    excess = np.maximum(np.bincount(homes, network.demand, len(room)) - room, 0)
    everyone = np.arange(network.customers)
    lost = (
        np.flatnonzero(network.lone_trips(everyone, homes)[0] & ~network.optional)
        if network.restricted
        else everyone[:0]
    )
    closed = np.setdiff1d(np.flatnonzero(goal.bounds.free), depots)
    while len(closed) and len(depots) < goal.bounds.most_depots and (len(lost) or excess.any()):
        voters = lost if len(lost) else np.flatnonzero(homes == excess.argmax())
        voters = voters[:: 1 + len(voters) // _VOTERS]
        distance = detours(goal, voters[:, None], closed[None])
        helps = (distance < network.span) & (room[closed] >= network.demand[voters, None])
        cost = goal.opening[closed] + goal.haul_rate() * excess.max() * distance.min(axis=0)
        best = np.lexsort((cost, -helps.sum(axis=0) if len(lost) else ~helps.any(axis=0)))[0]
        if not helps[:, best].any():
            break
        if len(lost):
            lost = np.setdiff1d(
                lost[network.lone_trips(lost, closed[[best]])[0]], voters[helps[:, best]]
            )
        else:
            excess[:] = (
                0
                if room[closed[best]] >= excess.sum()
                else np.where(excess < excess.max(), excess, 0)
            )
        depots, closed = np.union1d(depots, closed[best]), np.delete(closed, best)
    return depots
