"""First plans in near-linear time: depots for the customers, then savings at each depot."""

import attrs
import numpy as np

from hyflex_lrp._heuristics.anneals import insert_all, is_small
from hyflex_lrp._heuristics.assignment import assign
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.mixed_goal import MixedGoal
from hyflex_lrp._heuristics.mixed_plans import with_mixed_routes
from hyflex_lrp._heuristics.plans import NO_ROUTES, joined, routes_where
from hyflex_lrp._heuristics.ranking import ranked
from hyflex_lrp._heuristics.repacking import repacked
from hyflex_lrp._heuristics.savings import route_by_savings
from hyflex_lrp._heuristics.transport import detours
from hyflex_lrp._kernels.plan import LOAD, Plan
from hyflex_lrp._model.instance import Ints

# Members after the first weigh the leg between two customers differently, so that they start apart.
_SHAPES = 0.6, 1.8
# A set of depots that cannot serve everyone is changed, this many times at most.
_MOST_WIDENINGS = 4
# So many of the customers that it fails choose each new depot.
_VOTERS = 256
# Where the fleet is too small, a vehicle costs this many of the longest legs.
_DEAR_VEHICLE = 4
# A closed depot's load needs part of a vehicle elsewhere, so this many close for each that is
# lacking; but the others keep this many times the demand as room.
_CLOSED_A_VEHICLE, _LEAST_ROOM = 1.5, 1.004


def construct(goal: Goal, depots: Ints, *, widen: bool) -> Plan:
    """With `widen`, the set changes if it has no easy assignment, or needs too many vehicles."""
    everyone = np.arange(goal.territory.customers)
    homes = assign(goal, everyone, depots, goal.limits.room[depots])
    for _ in range(_MOST_WIDENINGS if widen else 0):
        if goal.hurried:
            break
        other = _widened(goal, depots, homes)
        other = _narrowed(goal, depots, homes) if len(other) == len(depots) else other
        if len(other) == len(depots):
            break
        depots, homes = other, assign(goal, everyone, other, goal.limits.room[other])
    shape = goal.rng.uniform(*_SHAPES) if goal.settings.member and is_small(goal) else 1.0
    return _route(goal, NO_ROUTES, everyone, homes, depots, shape)


def with_new_routes(goal: Goal, plan: Plan, customers: Ints, depots: Ints) -> Plan:
    """Add new routes for the customers, within what the plan leaves of the depots."""
    loads = np.bincount(plan.depots, goal.territory.measure(plan)[LOAD], len(goal.limits.room))
    homes = assign(goal, customers, depots, (goal.limits.room - loads)[depots])
    return _route(goal, plan, customers, homes, depots, 1.0)


def _route(
    goal: Goal, plan: Plan, customers: Ints, homes: Ints, depots: Ints, shape: float
) -> Plan:
    if isinstance(goal, MixedGoal):
        return with_mixed_routes(goal, plan, customers, homes, depots, shape)
    vehicles = goal.limits.max_routes - len(plan.sizes)
    routes = route_by_savings(goal, customers, homes, shape)
    dear = _dear_vehicle(goal)
    if len(routes.sizes) > vehicles and goal.rates.route < dear and not goal.hurried:
        thrifty = attrs.evolve(goal, rates=goal.rates._replace(route=dear))
        routes = route_by_savings(thrifty, customers, homes, shape)
    if goal.territory.clock is None:
        routes = repacked(goal.territory, routes, len(routes.sizes) - vehicles)
        fewest = repacked(goal.territory, routes, len(routes.sizes))
        routes = min(routes, fewest, key=goal.score)
    plan = joined(plan, routes)
    if len(plan.sizes) <= goal.limits.max_routes or goal.hurried:
        return plan
    # The kernels never take a vehicle away by force, so the lightest routes are dissolved here.
    kept = np.zeros(len(plan.sizes), bool)
    kept[ranked(-goal.territory.measure(plan)[LOAD])[: goal.limits.max_routes]] = True
    return insert_all(goal, routes_where(plan, kept), routes_where(plan, ~kept).stops, depots)


def _dear_vehicle(goal: Goal) -> float:
    rates, territory = goal.rates, goal.territory
    return (
        _DEAR_VEHICLE * territory.span * (rates.length + rates.moment * territory.vehicle_capacity)
        or 1.0
    )


def _narrowed(goal: Goal, depots: Ints, homes: Ints) -> Ints:
    """Without the least used depots, if the fleet cannot give each the vehicles for its load."""
    territory, room = goal.territory, goal.limits.room
    loads = np.bincount(homes, territory.demand, len(room))[depots]
    lacking = np.ceil(loads / territory.vehicle_capacity).sum() - goal.limits.max_routes
    if lacking <= 0:
        return depots
    order = depots[np.lexsort((room[depots], loads))]
    left = np.cumsum(room[order][::-1])[::-1]
    can_close = int((left[1:] >= _LEAST_ROOM * territory.total_demand).sum())
    return np.sort(order[min(int((loads == 0).sum() + _CLOSED_A_VEHICLE * lacking), can_close) :])


def _widened(goal: Goal, depots: Ints, homes: Ints) -> Ints:
    """With more depots, for the customers that are out of reach or at a depot that is too full."""
    territory, room = goal.territory, goal.limits.room
    excess = np.maximum(np.bincount(homes, territory.demand, len(room)) - room, 0)
    everyone = np.arange(territory.customers)
    lost = (
        np.flatnonzero(territory.lone_trips(everyone, homes)[0])
        if territory.restricted
        else everyone[:0]
    )
    closed = np.setdiff1d(np.flatnonzero(goal.bounds.free), depots)
    while len(closed) and len(depots) < goal.bounds.most_depots and (len(lost) or excess.any()):
        voters = lost if len(lost) else np.flatnonzero(homes == excess.argmax())
        voters = voters[:: 1 + len(voters) // _VOTERS]
        distance = detours(goal, voters[:, None], closed[None])
        helps = (distance < territory.span) & (room[closed] >= territory.demand[voters, None])
        cost = goal.limits.opening[closed] + goal.haul_rate() * excess.max() * distance.min(axis=0)
        best = np.lexsort((cost, -helps.sum(axis=0) if len(lost) else ~helps.any(axis=0)))[0]
        if not helps[:, best].any():
            break
        if len(lost):
            lost = np.setdiff1d(
                lost[territory.lone_trips(lost, closed[[best]])[0]], voters[helps[:, best]]
            )
        else:
            excess[:] = (
                0
                if room[closed[best]] >= excess.sum()
                else np.where(excess < excess.max(), excess, 0)
            )
        depots, closed = np.union1d(depots, closed[best]), np.delete(closed, best)
    return depots
