"""Anneals a plan a region at a time, so that a step costs the same on any size of instance."""

import numpy as np

from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.plans import NO_CUSTOMERS, NO_ROUTES, joined, routes_where
from hyflex_lrp._kernels.anneal import Schedule, anneal
from hyflex_lrp._kernels.plan import LATENESS, LOAD, Plan, measure_routes
from hyflex_lrp._kernels.problem import Limits
from hyflex_lrp._kernels.ruin import STRINGS
from hyflex_lrp._model.instance import Flags, Ints

# Heats, in units of a short leg's cost: to rebuild routes, to adapt them, and to finish.
HOT, WARM, _COLD = 1.0, 0.5, 0.03

# Customers removed a step, at no intensity and more at full: the usual intensity gives SISR's ten.
_LEAST_RUIN, _MORE_RUIN = 5, 25
# From a start, the heat is this times the root of the steps for each customer.
_WARM_HEAT = 0.1
# A shorter anneal cannot undo its own heat, so a short call covers only some regions.
_LEAST_STEPS_A_CUSTOMER = 100
# A plan of up to this many regions is annealed whole, as a cut would cost more than it saves.
_WHOLE = 1.5
# Strings come from several routes, so a region needs a few.
_LEAST_ROUTES = 4
# Every step prices each usable depot, and far ones never win.
_NEAR_DEPOTS = 12


def schedule(goal: Goal, steps: int, hot: float, ruin: int = STRINGS) -> Schedule:
    """The usual intensity of 0.2 removes about ten customers a step."""
    size = _LEAST_RUIN + _MORE_RUIN * goal.settings.intensity
    if not goal.settings.warm:
        return Schedule(steps, ruin, size, hot, _COLD)
    # Heat that a short call cannot undo would spoil a good start; a long call gains from much.
    steps_a_customer = steps / min(len(goal.problem.demand), goal.region)
    hot = min(max(_WARM_HEAT * steps_a_customer**0.5, 4 * _COLD), 2 * HOT)
    return Schedule(steps, ruin, size, hot, min(hot / 4, 3 * _COLD))


def anneal_all(goal: Goal, plan: Plan, depots: Ints, cooling: Schedule) -> Plan:
    """Share the steps among regions that cover the plan, or as much as they are enough for."""
    customers = len(plan.stops)
    if customers <= _WHOLE * goal.region:
        return anneal_region(goal, plan, np.ones(len(plan.sizes), bool), depots, cooling)
    regions = max(
        1,
        min(-(-customers // goal.region), cooling.steps // (_LEAST_STEPS_A_CUSTOMER * goal.region)),
    )
    cooling = cooling._replace(steps=cooling.steps // regions)
    waiting = np.ones(customers, bool)
    for _ in range(regions):
        if goal.stop[0]:
            break
        seed = goal.rng.choice(np.flatnonzero(waiting) if waiting.any() else customers)
        region = routes_near(goal, plan, np.array([seed]), goal.region)
        waiting[plan.stops[region.repeat(plan.sizes)]] = False
        plan = anneal_region(goal, plan, region, depots, cooling)
    return plan


def routes_near(goal: Goal, plan: Plan, sites: Ints, customers: int) -> Flags:
    """The routes that pass nearest to any of the sites, until they hold that many customers."""
    if len(plan.stops) <= _WHOLE * customers:
        return np.ones(len(plan.sizes), bool)
    distance = goal.problem.distance[sites].min(axis=0)[plan.stops]
    starts = np.cumsum(plan.sizes) - plan.sizes
    closeness = (
        np.minimum.reduceat(distance, starts) + np.add.reduceat(distance, starts) / plan.sizes
    )
    order = np.argsort(closeness, kind="stable")
    count = max(np.searchsorted(np.cumsum(plan.sizes[order]), customers) + 1, _LEAST_ROUTES)
    region = np.zeros(len(plan.sizes), bool)
    region[order[:count]] = True
    return region


def anneal_region(
    goal: Goal,
    plan: Plan,
    region: Flags,
    depots: Ints,
    cooling: Schedule,
    pending: Ints = NO_CUSTOMERS,
) -> Plan:
    """Anneal the region's routes, with the pending customers, over the given depots.

    The region must hold every route whose depot is not among them.
    """
    inside, outside, limits = divide(goal, plan, region, depots, pending)
    inside = anneal(
        goal.problem, goal.rates, limits, inside, pending, cooling, goal.stream, goal.stop
    )
    return joined(inside, outside) if len(outside.sizes) else inside


def divide(
    goal: Goal, plan: Plan, region: Flags, depots: Ints, pending: Ints
) -> tuple[Plan, Plan, Limits]:
    """The region's routes, the others, and what those leave for the region to use."""
    limits = goal.limits._replace(usable=depots)
    if region.all():
        return plan, NO_ROUTES, limits
    inside, outside = routes_where(plan, region), routes_where(plan, ~region)
    measures = measure_routes(goal.problem, outside)
    loads = np.bincount(outside.depots, measures[LOAD], len(limits.room))
    opening = limits.opening.copy()
    opening[outside.depots] = 0.0
    return (
        inside,
        outside,
        Limits(
            room=limits.room - loads,
            opening=opening,
            usable=_near_depots(
                goal, np.concatenate([inside.stops, pending]), inside.depots, depots
            ),
            max_routes=max(limits.max_routes - len(outside.sizes), 1),
            max_lateness=max(limits.max_lateness - float(measures[LATENESS].sum()), 0.0),
        ),
    )


def _near_depots(goal: Goal, customers: Ints, in_use: Ints, depots: Ints) -> Ints:
    if len(depots) <= _NEAR_DEPOTS:
        return depots
    distance = goal.problem.distance[customers[::8, None], len(goal.problem.demand) + depots]
    nearest = depots[np.argsort(distance.min(axis=0), kind="stable")[:_NEAR_DEPOTS]]
    return np.union1d(nearest, np.intersect1d(in_use, depots))
