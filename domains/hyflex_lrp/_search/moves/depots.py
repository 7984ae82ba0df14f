"""Changes a plan's depots. A new set looks bad until its routes adapt, so each is re-optimised."""

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Flags, Ints
from hyflex_lrp._search.construction.depot_choice import DepotChoice
from hyflex_lrp._search.construction.first_plans import with_new_routes
from hyflex_lrp._search.regions.walks import (
    LARGEST_REGION,
    routes_near,
    schedule,
    walk_among,
    walk_routes,
)
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import routes_where

# Fewer customers than this leave a walk nothing to rearrange.
_LEAST_REGION = 30
# A changed depot's customers, and a fifth more for the neighbours that trade with it.
_REACH = 1.2
# Depots that hold less than this many times the demand are tight.
_TIGHT = 1.5
# Distances are scaled by a factor from this to 1, so that the nearest depot is only the likeliest.
_DISTANCE_NOISE = 0.5
# Building a customer's route anew takes as long as this many ruin-recreate steps; or under windows.
_STEPS_A_NEW_STOP, _STEPS_A_NEW_WINDOW = 5, 25
# A depot move tries several sets, if each can get this many steps for each customer of a depot.
_TRIAL_STEPS = 100
_MOST_TRIALS = 4
# A cap binds if the plan is within this share of it. Estimates then weigh CO2 by ten to a power
# from one of these ranges, as the right weight is unknown: under the cap, and over it.
_BINDS, _UNDER_CAP, _OVER_CAP = 0.05, (-1.5, 1.0), (0.0, 2.0)
# With carriers, this share of the changes are drawn without an estimate.
_UNESTIMATED = 0.5


def change_depots(choice: DepotChoice, shapes: Ints, goal: Goal, plan: Plan) -> Plan:
    """Open, close or swap depots. The acceptance judges the child, even if it is worse.

    A change that would rebuild more of a large plan than the call can pay for is left out.
    """
    depots = goal.bounds.open_depots(plan)
    if goal.network.carriers and goal.rng.random() < _UNESTIMATED:
        return _best_of_sets(goal, plan, changed_at_random(shapes, goal, depots))
    count = min(1 + goal.steps * len(depots) // (_TRIAL_STEPS * len(plan.stops)), _MOST_TRIALS)
    most = max(
        goal.steps // (_STEPS_A_NEW_WINDOW if goal.network.windows else _STEPS_A_NEW_STOP),
        LARGEST_REGION,
    )
    sets = [
        each
        for each in choice.near(_for_estimates(goal, plan), plan, shapes, count)
        if len(plan.stops) <= most or plan.sizes[_affected(goal, plan, each)].sum() <= most
    ]
    return _best_of_sets(goal, plan, sets)


def changed_at_random(shapes: Ints, goal: Goal, depots: Ints, least: int = 1) -> list[Ints]:
    """Return one changed set of at `least` so many depots, or none.

    Estimates know no carriers, with which a set need not hold or reach the demand.
    """
    rng, bounds = goal.rng, goal.bounds
    closes, opens = shapes[rng.integers(len(shapes))]
    closed = rng.permutation(depots[bounds.free[depots]])[:closes]
    opened = rng.permutation(np.setdiff1d(np.flatnonzero(bounds.free), depots))[:opens]
    chosen = np.union1d(np.setdiff1d(depots, closed), opened)
    least = least if goal.network.optional.all() else 1
    changed = len(closed) + len(opened) and least <= len(chosen) <= bounds.most_depots
    return [chosen] if changed else []


def _for_estimates(goal: Goal, plan: Plan) -> Goal:
    """Return the goal with a price in place of a cap that binds, as estimates know no cap."""
    if (
        goal.limits.cap == np.inf
        or (capped := goal.total(plan).capped) < (1 - _BINDS) * goal.limits.cap
    ):
        return goal
    return goal.with_co2_price(
        10 ** goal.rng.uniform(*(_OVER_CAP if capped > goal.limits.cap else _UNDER_CAP))
    )


def _best_of_sets(goal: Goal, plan: Plan, sets: list[Ints]) -> Plan:
    """Try each set briefly, and give the best one the rest of the call."""
    if not sets:
        return plan
    steps = goal.steps
    if len(sets) > 1:
        brief = steps // (3 * len(sets))
        scores = [goal.score(adopt(goal, plan, depots, brief)) for depots in sets]
        sets, steps = [sets[scores.index(min(scores))]], 2 * steps // 3
    return adopt(goal, plan, sets[0], steps)


def move_route(goal: Goal, plan: Plan) -> Plan:
    """Hand a random route to another open depot, if that depot has room."""
    depots = goal.bounds.open_depots(plan)
    route = goal.rng.integers(len(plan.sizes))
    others = depots[depots != plan.depots[route]]
    if not len(others):
        return plan
    first = plan.stops[plan.sizes[:route].sum()]
    distance = goal.network.legs(goal.network.customers + others, first[None])
    homes = plan.depots.copy()
    homes[route] = others[np.argmin(distance * goal.rng.uniform(_DISTANCE_NOISE, 1, len(others)))]
    moved = plan._replace(depots=homes)
    return moved if goal.score(moved)[0] <= goal.score(plan)[0] else plan


def adopt(goal: Goal, plan: Plan, depots: Ints, steps: int) -> Plan:
    region = _affected(goal, plan, depots)
    walk = schedule(goal, steps)
    if len(loose := routes_where(plan, region).stops) > LARGEST_REGION:
        rebuilt = with_new_routes(goal, routes_where(plan, ~region), loose, depots)
        return walk_among(goal, rebuilt, loose, depots, walk)
    return walk_routes(goal, plan, region, depots, walk)


def _affected(goal: Goal, plan: Plan, depots: Ints) -> Flags:
    """Return which routes have to adapt to the new set."""
    customers = goal.network.customers
    was_open, is_open = np.zeros((2, len(goal.room)), bool)
    was_open[goal.bounds.open_depots(plan)], is_open[depots] = True, True
    if not len(changed := np.flatnonzero(was_open != is_open)):
        changed = depots[:1]
    size = int(_REACH * len(changed) * customers / len(depots))
    # Where room is short, load has to shift through depots that are further away.
    size = max(size, goal.region if _is_tight(goal, depots) else _LEAST_REGION)
    return routes_near(goal, plan, customers + changed, size) | ~is_open[plan.depots]


def _is_tight(goal: Goal, depots: Ints) -> bool:
    return bool(goal.room[depots].sum() < _TIGHT * goal.network.total_demand)
