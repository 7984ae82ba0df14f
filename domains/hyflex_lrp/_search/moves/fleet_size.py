"""Changes a plan's number of vehicles."""

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.walk import SQUEEZE
from hyflex_lrp._model.numbers import Flags, Ints
from hyflex_lrp._search.regions.walks import (
    LARGEST_REGION,
    is_small,
    region_of,
    routes_near,
    schedule,
    walk_all,
    walk_eagerly,
    walk_routes,
)
from hyflex_lrp._search.regions.workspace import walked
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import joined, routes_where

# Dissolving a route may take this share of a call. The rest mends what that did to the others.
_SQUEEZE_SHARE = 0.7
# Loads are scaled by a factor from this to 1, so that a route that will not go is not always tried.
_LOAD_NOISE = 0.5

# A vehicle is dear if it costs this share of what its route costs to drive.
_DEAR = 0.25
# Among long routes, a route is dissolved into the stops around this many of its own.
_PLACES = 20
# So many unserved customers add as much time to a step as it takes without them.
_UNSERVED_A_STEP = 4
# Finding a region of a large plan takes as long as a step for each so many of its customers.
_CUSTOMERS_A_STEP = 20
# While a vehicle is added, carriers count at a multiple of their prices from this range.
_MARKUPS = 1.0, 3.0


def add_vehicle(goal: Goal, plan: Plan) -> Plan:
    """Walk with one more vehicle that costs nothing, and that is eager for carriers' customers."""
    more, depots = goal.with_fleet(len(plan.sizes) + 1), goal.bounds.open_depots(plan)
    if len(goal.network.outsourced(plan)):
        return walk_eagerly(more, plan, depots, goal.steps, goal.rng.uniform(*_MARKUPS))
    return walk_all(more, plan, depots, schedule(goal, goal.steps))


def drop_vehicle(goal: Goal, plan: Plan) -> Plan:
    """Dissolve a light route into the others, if they can hold the load."""
    if not _squeezes(goal):
        return _dissolve(goal, plan)
    plan, taken = _squeeze(goal, plan, int(_SQUEEZE_SHARE * goal.steps) + 1)
    walk = schedule(goal, max(goal.steps - taken, 0))
    return walk_all(goal, plan, goal.bounds.open_depots(plan), walk)


def squeezed_in(goal: Goal, plan: Plan, pending: Ints, depots: Ints) -> tuple[Plan, Ints]:
    """Under hard windows, make room for the pending customers. Also returns those that are left."""
    if not (_squeezes(goal) and goal.steps and len(plan.sizes)) or len(pending) > goal.region:
        return plan, pending
    near = routes_near(goal, plan, pending[:: 1 + len(pending) // _PLACES], 2 * goal.region)
    plan, _ = _squeezed(goal, plan, near, pending, depots, goal.steps)
    return plan, goal.network.unserved(plan)


def _squeezed(
    goal: Goal, plan: Plan, near: Flags, pending: Ints, depots: Ints, steps: int
) -> tuple[Plan, int]:
    """Walk on the near routes until the pending customers fit. Also returns the work, in steps."""
    if len(free := routes_where(plan, near).stops) > LARGEST_REGION:
        around = pending[:: 1 + len(pending) // _PLACES]
        each = LARGEST_REGION // len(around)
        free = np.concatenate([goal.network.nearest(stop, each) for stop in around])
    region, outside = region_of(goal, plan, np.union1d(free, pending), depots, pending)
    slowness = 1 + len(pending) // _UNSERVED_A_STEP
    squeeze = schedule(goal, steps // slowness + 1)._replace(mode=SQUEEZE)
    inside, tried, _ = walked(goal, squeeze, region, goal.stream)
    finding = 0 if is_small(goal) else len(plan.stops) // _CUSTOMERS_A_STEP + len(free)
    return joined(inside, outside), slowness * tried + finding


def _squeezes(goal: Goal) -> bool:
    """Under hard windows, a walk hardly ever gets rid of an overload that it cannot buy."""
    return goal.network.clock is not None and not goal.network.soft


def _is_dear(goal: Goal, plan: Plan) -> bool:
    fixed = goal.limits.vehicles["cost"]["route"][plan.vehicles].mean()
    return bool(fixed >= _DEAR * (goal.price(plan).routes["cost"].mean() - fixed))


def _dissolve(goal: Goal, plan: Plan) -> Plan:
    if (parts := _take_out_route(goal, plan)) is None:
        return plan
    rest, near, pending = parts
    fewer, walk = goal.with_fleet(len(rest.sizes)), schedule(goal, goal.steps)
    return walk_routes(fewer, rest, near, goal.bounds.open_depots(plan), walk, pending)


def _squeeze(goal: Goal, plan: Plan, steps: int) -> tuple[Plan, int]:
    """Dissolve a route with no excess, and go on if vehicles are dear. Also returns the steps."""
    depots, dear, taken = goal.bounds.open_depots(plan), _is_dear(goal, plan), 0
    while taken < steps and not goal.stop[0] and (parts := _take_out_route(goal, plan)):
        rest, near, pending = parts
        if len(pending) > LARGEST_REGION:
            break
        fewer = goal.with_fleet(len(rest.sizes))
        child, work = _squeezed(fewer, rest, near, pending, depots, steps - taken)
        taken += work
        if len(goal.network.unserved(child)):
            break
        plan = child
        if not dear or goal.network.carriers:
            break
    return plan, taken


def _take_out_route(goal: Goal, plan: Plan) -> tuple[Plan, Flags, Ints] | None:
    """Return the plan without a light route, the routes near that, and its customers."""
    loads = goal.price(plan).loads
    full = loads.sum() > (len(loads) - 1) * goal.limits.vehicles["capacity"].max()
    if len(loads) == 1 or (full and not goal.network.carriers):
        return None
    dropped = np.arange(len(loads)) == np.argmin(
        loads * goal.rng.uniform(_LOAD_NOISE, 1, len(loads))
    )
    pending, rest = routes_where(plan, dropped).stops, routes_where(plan, ~dropped)
    return rest, routes_near(goal, rest, pending[:1], 2 * goal.region), pending
