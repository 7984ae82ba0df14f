"""The heuristics that are an anneal of the plan's routes."""

import numpy as np

from hyflex_lrp._heuristics.anneals import HOT, WARM, anneal_all, schedule
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._kernels.plan import LATENESS, Plan

# No one heat suits all plans, so each call draws its own, from the least to five times that.
_LEAST_HEAT, _HEAT_RANGE = 0.3 * HOT, 5
# The spread of the logarithm of a new bound on lateness: mostly within a factor of two.
_BOUND_SPREAD = 0.7


def ruin_recreate(ruin: int, trade_off: bool, goal: Goal, plan: Plan) -> Plan:
    """An anneal on the plan's own depots, from a random heat.

    Some points of a front are the best for no weighting. They are polished only by calls that keep
    the plan's fixed costs, so half the calls keep its fleet too.
    """
    depots = goal.bounds.open_depots(plan)
    if goal.rng.random() < 0.5:
        if not trade_off:
            # A depot that costs less than a short detour can be left to the routes to decide.
            cheap = goal.limits.opening <= goal.territory.spacing * goal.rates.length
            wider = np.union1d(depots, np.flatnonzero(cheap & goal.bounds.free))
            depots = wider if len(wider) <= goal.bounds.most_depots else depots
        elif not goal.score(plan)[0]:
            goal = goal.with_fleet(len(plan.sizes))
    hot = _LEAST_HEAT * _HEAT_RANGE ** goal.rng.random()
    return anneal_all(goal, plan, depots, schedule(goal, goal.steps, hot, ruin))


def bound_lateness(goal: Goal, plan: Plan) -> Plan:
    """Anneal the other objectives under a bound on lateness: just below the plan's, or near it.

    This reaches the points of a front that are the best for no weighting.
    """
    lateness = float(goal.territory.measure(plan)[LATENESS].sum())
    bound = lateness * (
        1 - 1e-6 if goal.rng.random() < 0.5 else goal.rng.lognormal(0, _BOUND_SPREAD)
    )
    if goal.rng.random() < 0.5 and not goal.score(plan)[0]:
        goal = goal.with_fleet(len(plan.sizes))
    cooling = schedule(goal, goal.steps, WARM)
    return anneal_all(goal.with_lateness(bound), plan, goal.bounds.open_depots(plan), cooling)
