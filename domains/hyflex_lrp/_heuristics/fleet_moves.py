"""Changes a plan's number of vehicles."""

import numpy as np

from hyflex_lrp._heuristics.anneals import (
    LARGEST_REGION,
    WARM,
    anneal_all,
    anneal_routes,
    region_of,
    routes_near,
    schedule,
)
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.plans import joined, routes_where
from hyflex_lrp._heuristics.work import squeezed
from hyflex_lrp._kernels.plan import LOAD, Plan
from hyflex_lrp._model.instance import Flags, Ints

# Dissolving a route may take this share of a call. The rest mends what that did to the others.
_SQUEEZE_SHARE = 0.7
# Loads are scaled by a factor from this to 1, so that a route that will not go is not always tried.
_LOAD_NOISE = 0.5

# A vehicle is dear if it costs this share of what its route costs to drive.
_DEAR = 0.25


def add_vehicle(goal: Goal, plan: Plan) -> Plan:
    """Anneal with one more vehicle that costs nothing."""
    more = goal.with_fleet(len(plan.sizes) + 1)
    return anneal_all(more, plan, goal.bounds.open_depots(plan), schedule(goal, goal.steps, WARM))


def drop_vehicle(goal: Goal, plan: Plan) -> Plan:
    """Dissolve a light route into the others, if they can hold the load."""
    if goal.territory.clock is not None and not goal.territory.clock.soft:
        return _shrink_fleet(goal, plan)
    if (parts := _take_out_route(goal, plan)) is None:
        return plan
    rest, near, pending = parts
    cooling = schedule(goal, goal.steps, WARM)
    fewer = goal.with_fleet(len(rest.sizes))
    return anneal_routes(fewer, rest, near, goal.bounds.open_depots(plan), cooling, pending)


def _shrink_fleet(goal: Goal, plan: Plan) -> Plan:
    """Dissolve a route, and go on if vehicles are dear. Anneal with the steps that are left."""
    steps, driving = goal.steps, goal.driving_costs(plan).mean()
    depots, for_anneal = goal.bounds.open_depots(plan), (1 - _SQUEEZE_SHARE) * steps
    while steps > for_anneal and (parts := _take_out_route(goal, plan)):
        rest, near, pending = parts
        fewer, free = goal.with_fleet(len(rest.sizes)), routes_where(rest, near).stops
        if len(free) > LARGEST_REGION:
            free = goal.territory.nearest(pending[len(pending) // 2], LARGEST_REGION)
        if len(pending) > LARGEST_REGION:
            break
        region, outside = region_of(fewer, rest, np.union1d(free, pending), depots, pending)
        inside, taken = squeezed(fewer, schedule(goal, int(steps - for_anneal) + 1, WARM), region)
        steps -= taken
        if len(inside.stops) + len(outside.stops) < len(plan.stops):
            break
        plan = joined(inside, outside)
        if goal.rates.route < _DEAR * driving:
            break
    return anneal_all(goal, plan, depots, schedule(goal, max(steps, 0), WARM))


def _take_out_route(goal: Goal, plan: Plan) -> tuple[Plan, Flags, Ints] | None:
    """The plan without a light route, the routes near that, and its customers."""
    loads = goal.territory.measure(plan)[LOAD]
    if len(loads) == 1 or loads.sum() > (len(loads) - 1) * goal.territory.vehicle_capacity:
        return None
    dropped = np.arange(len(loads)) == np.argmin(
        loads * goal.rng.uniform(_LOAD_NOISE, 1, len(loads))
    )
    pending, rest = routes_where(plan, dropped).stops, routes_where(plan, ~dropped)
    return rest, routes_near(goal, rest, pending[:1], 2 * goal.region), pending
