"""Changes a plan's vehicles. A change looks bad until the routes adapt, so each is annealed."""

import attrs
import numpy as np

from hyflex_lrp._heuristics.anneals import (
    HOT,
    WARM,
    anneal_all,
    anneal_routes,
    routes_near,
    schedule,
)
from hyflex_lrp._heuristics.mixed_goal import MixedGoal
from hyflex_lrp._heuristics.plans import joined, routes_where, starts_of
from hyflex_lrp._kernels.anneal import Schedule
from hyflex_lrp._kernels.mixed.totals import LOAD
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.ruin import RADIAL
from hyflex_lrp._model.instance import Ints

# The share of a call in which the new vehicles must stay.
_HELD = 0.4
# A type is drawn by its capacity over the load, to minus this power; or to this one, if too small.
_FIT_POWER = 3.0
# A heat at which nothing worse is taken.
_FROZEN = 1e-9
_MOST_SHAKES = 10
# The spread of the logarithm of a new bound on an objective.
_BOUND_SPREAD = 0.15


def change_vehicle(goal: MixedGoal, plan: Plan) -> Plan:
    """Give a random route a spare vehicle of another type."""
    route = int(goal.rng.integers(len(plan.sizes)))
    rest, one = _apart(plan, [route])
    return _adapted(goal, plan, rest, _dispatched(goal, rest, one, avoid=plan.vehicles[route]))


def swap_vehicles(goal: MixedGoal, plan: Plan) -> Plan:
    """Let two routes of different types exchange them."""
    route, stationed = int(goal.rng.integers(len(plan.sizes))), goal.garage.access.stationed
    ours, home = plan.vehicles[route], plan.depots[route]
    fits = (plan.vehicles != ours) & stationed[ours, plan.depots] & stationed[plan.vehicles, home]
    if not fits.any():
        return plan
    rest, two = _apart(plan, [route, goal.rng.choice(np.flatnonzero(fits))])
    return _adapted(goal, plan, rest, two._replace(vehicles=two.vehicles[::-1]))


def split_route(goal: MixedGoal, plan: Plan) -> Plan:
    """Cut a random route in two, each part with a vehicle that about fits it."""
    if plan.sizes.max() < 2 or len(plan.sizes) >= goal.limits.max_routes:
        return plan
    rest, one = _apart(plan, [goal.rng.choice(np.flatnonzero(plan.sizes > 1))])
    cut = goal.rng.integers(1, len(one.stops))
    sizes = np.array([cut, len(one.stops) - cut])
    two = Plan(one.stops, sizes, one.depots.repeat(2), one.vehicles.repeat(2))
    return _adapted(goal, plan, rest, _dispatched(goal, rest, two))


def merge_routes(goal: MixedGoal, plan: Plan) -> Plan:
    """Join a random route to a near one, in a vehicle that about fits both."""
    if len(plan.sizes) < 2:
        return plan
    route, middles = goal.rng.integers(len(plan.sizes)), _middles(plan)
    distance = goal.territory.legs(middles[[route]], middles) + goal.territory.spacing
    distance *= goal.rng.uniform(0.5, 1, len(distance))
    distance[route] = np.inf
    rest, two = _apart(plan, [int(route), int(distance.argmin())])
    one = Plan(two.stops, two.sizes.sum(keepdims=True), two.depots[:1], two.vehicles[:1])
    return _adapted(goal, plan, rest, _dispatched(goal, rest, one))


def bound_objective(goal: MixedGoal, plan: Plan) -> Plan:
    """Anneal under a bound on one objective: just below the plan's value, or near it.

    This reaches the points of a front that are the best for no weighting.
    """
    rng, totals = goal.rng, goal.add_up(goal.limits, plan)[0]
    values, axis = goal.objectives @ totals, rng.integers(len(goal.objectives))
    factor = 1 - 1e-9 if rng.random() < 0.5 else rng.lognormal(0, _BOUND_SPREAD)
    weights = rng.random(len(values)) / np.where(values > 0, values, 1.0)
    weights[axis] *= rng.random() ** 2
    bounded = attrs.evolve(goal, weighted=weights @ goal.objectives)
    opening = bounded.tariff.depot[:, 0] * (goal.limits.opening > 0)
    bounded = attrs.evolve(bounded, limits=goal.limits._replace(opening=opening))
    bounded = bounded.with_cap(goal.objectives[axis], factor * values[axis], values[axis])
    depots = goal.bounds.open_depots(plan)
    if rng.random() < 0.5 and len(depots) < goal.bounds.most_depots and goal.bounds.free.any():
        depots = np.union1d(depots, rng.choice(np.flatnonzero(goal.bounds.free)))
    return anneal_all(bounded, plan, depots, schedule(goal, goal.steps, HOT * 4 ** rng.random()))


def descend(size: float, goal: MixedGoal, plan: Plan) -> Plan:
    """Move about `size` near customers at a time, and refit routes, wherever that gains."""
    cooling = Schedule(goal.steps, RADIAL, size, _FROZEN, _FROZEN)
    return min(plan, anneal_all(goal, plan, goal.bounds.open_depots(plan), cooling), key=goal.score)


def shake(goal: MixedGoal, plan: Plan) -> Plan:
    """Swap a few random customers with near ones, where that adds no violation."""
    child = plan
    for _ in range(1 + int(_MOST_SHAKES * goal.settings.intensity)):
        here = goal.rng.integers(len(plan.stops))
        near = goal.rng.choice(goal.territory.neighbours[child.stops[here], :_MOST_SHAKES])
        stops = child.stops.copy()
        stops[child.stops == near], stops[here] = stops[here], near
        child = min(child._replace(stops=stops), child, key=lambda each: goal.score(each)[0])
    return child


def _apart(plan: Plan, routes: list[int]) -> tuple[Plan, Plan]:
    chosen = np.isin(np.arange(len(plan.sizes)), routes)
    return routes_where(plan, ~chosen), routes_where(plan, chosen)


def _middles(plan: Plan) -> Ints:
    return np.asarray(plan.stops[starts_of(plan.sizes) + plan.sizes // 2])


def _dispatched(goal: MixedGoal, rest: Plan, routes: Plan, avoid: int = -1) -> Plan | None:
    """The routes with random vehicles of those that the rest leaves; None if there are too few."""
    garage, vehicles = goal.garage, routes.vehicles.copy()
    spare = goal.counts - np.bincount(rest.vehicles, minlength=len(goal.counts))
    loads = garage.totals(routes).routes[:, LOAD] + garage.rules.scale.stop
    for at, depot in enumerate(routes.depots):
        able = (spare > 0) & garage.access.stationed[:, depot] & (np.arange(len(spare)) != avoid)
        if not able.any():
            return None
        misfit = np.abs(np.log(garage.rules.vehicle["capacity"] / loads[at]))
        luck = goal.rng.gumbel(size=len(spare)) - _FIT_POWER * misfit
        vehicles[at] = np.where(able, luck, -np.inf).argmax()
        spare[vehicles[at]] -= 1
    return routes._replace(vehicles=vehicles)


def _adapted(goal: MixedGoal, plan: Plan, rest: Plan, changed: Plan | None) -> Plan:
    """Anneal the routes around the changed ones: first with just these vehicles, then with any."""
    if changed is None:
        return plan
    child, depots = joined(rest, changed), goal.bounds.open_depots(plan)
    for each, share in ((goal.with_vehicles_of(child), _HELD), (goal, 1 - _HELD)):
        near = routes_near(goal, child, _middles(changed), goal.region)
        near[len(rest.sizes) :] |= each is not goal
        child = anneal_routes(
            each, child, near, depots, schedule(goal, int(share * goal.steps), WARM)
        )
    return child
