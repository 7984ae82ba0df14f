"""Has the kernel walk on a region. The kernel allocates nothing, so its room is made here."""

from typing import Any, NamedTuple

import numpy as np

from hyflex_lrp._kernels.day.margins import MARGIN
from hyflex_lrp._kernels.day.ways import WAY, WAYS
from hyflex_lrp._kernels.driving import STOP
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.routes import LISTS, NODE, ROUTE, STATE, Routes
from hyflex_lrp._kernels.walk import SQUEEZE, Schedule, walk
from hyflex_lrp._search.regions.region import Region
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import room_for, written
from hyflex_py import Rule
from hyflex_py.kernels import Stream, new_walk

# A walk may add this many routes, and half as many again as there are.
_MORE_ROUTES = 16
# Beside the routes, an insertion may list so many near ones.
_MORE_CANDIDATES = 16
# In units of the dearest trip to one customer: a usual stop in excess, and a broken rule.
_MOST_PENALTY, _RULE_PENALTY = 1e3, 1e7
# In a squeeze, any excess costs more than any detour.
_PROHIBITIVE = 1e200
# Overloaded vehicles are slow to mend, so their penalty never falls.
_VEHICLES_FIT = 1.0


class Walked(NamedTuple):
    """The region's new routes, the steps that they took, and their cost by the kernel's sums."""

    routes: Plan
    steps: int
    cost: float


def walked(
    goal: Goal, schedule: Schedule, region: Region, stream: Stream, rule: Rule | None = None
) -> Walked:
    """Walk by the call's rule, or by the given part of it."""
    problem, child = region.problem, room_for(region.problem.customers)
    schedule = schedule if problem.movable else schedule._replace(steps=0)
    routes = _empty_routes(goal, region, stream)
    _set_penalties(routes.state, goal, schedule.mode == SQUEEZE)
    walking = new_walk(goal.settings, schedule.steps, rule)
    count, steps, cost = walk(problem, routes, region.plan, child, schedule, walking, goal.stop)
    return Walked(region.expand(written(child, count)), steps, cost)


def _empty_routes(goal: Goal, region: Region, stream: Stream) -> Routes:
    """Allocate the kernel's routes, with the pending customers as the removed ones."""
    customers, limits, network = region.problem.customers, region.limits, goal.network
    vehicles, pending, used = limits.vehicles, len(region.pending), len(region.plan.sizes)
    slots = min(used * 3 // 2 + pending + _MORE_ROUTES, customers)
    # In a day, each customer may come with a reload, or be recalled and outsourced in one step.
    day = region.problem.day is not None
    width = (1 + day) * customers + 3
    longest = max(width, len(vehicles) * len(limits.usable))
    lists, state = np.empty(longest + _MORE_CANDIDATES, LISTS), np.zeros(1, STATE)[0]
    lists["removed"][:pending], state["removed"] = region.pending, pending
    moments = vehicles["cost"]["moment"].any() or (
        limits.cap < np.inf and vehicles["capped"]["moment"].any()
    )
    state["ordered"] = moments or network.barred or region.problem.clock is not None
    state["varied"], state["barred"] = network.fleet.varied, network.barred
    state["scarce"] = vehicles["count"].min() <= used + pending
    state["max_routes"], state["rule_scale"] = min(limits.max_routes, slots), limits.rule_scale
    state["cap"], state["cap_scale"] = limits.cap, limits.cap_scale
    state["carrier_cost"], state["carrier_capped"] = limits.carrier_cost, limits.carrier_capped
    state["eagerness"] = 1.0
    return Routes(
        state=state,
        route=np.zeros(2 * slots + 1, ROUTE),
        stop=np.empty((2 * slots + 1) * width, STOP),
        route_of=np.empty(customers + len(limits.depots), np.int64),
        node=np.zeros(customers + len(limits.depots), NODE),
        lists=lists,
        vehicle=vehicles.copy(),
        depot=limits.depots.copy(),
        usable=limits.usable,
        stream=stream,
        margins=np.empty(day * slots * width, MARGIN),
        ways=np.empty(day * WAYS, WAY),
    )


def _set_penalties(state: Any, goal: Goal, squeezes: bool) -> None:
    """Set the penalties to their highest, so that a plan is completed with the least excess."""
    most = _PROHIBITIVE if squeezes else _MOST_PENALTY * goal.dearest_trip / goal.network.stop_load
    state["rule_penalty"] = _PROHIBITIVE if squeezes else _RULE_PENALTY * goal.dearest_trip
    state["vehicle_penalty"] = most, most, most, _VEHICLES_FIT, 0, 0
    state["depot_penalty"] = most, most, most, goal.settings.rule.feasible, 0, 0
    state["cap_penalty"] = *[most * state["cap_scale"]] * 3, goal.settings.rule.feasible, 0, 0
