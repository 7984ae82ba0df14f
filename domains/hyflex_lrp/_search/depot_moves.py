"""Changes a plan's depots. A new set looks bad until its routes adapt, so each is re-optimised."""

import numpy as np

from hyflex_lrp._search.goal import Goal
from hyflex_lrp._search.plan import Plan
from hyflex_lrp._search.problem import Flags, Ints
from hyflex_lrp._search.regions import WARM, anneal_region, routes_near, schedule

_LEAST_REGION = 30


def best_of_sets(goal: Goal, plan: Plan, sets: list[Ints]) -> Plan:
    """Try each set briefly, and give the best one the rest of the call."""
    if not sets:
        return plan
    steps = goal.steps
    if len(sets) > 1:
        brief = steps // (3 * len(sets))
        scores = [goal.score(_adopt(goal, plan, depots, brief)) for depots in sets]
        sets, steps = [sets[scores.index(min(scores))]], 2 * steps // 3
    return _adopt(goal, plan, sets[0], steps)


def move_route(goal: Goal, plan: Plan) -> Plan:
    """Hand a random route to another open depot, if that depot has room."""
    depots = goal.bounds.open_depots(plan)
    route = goal.rng.integers(len(plan.sizes))
    others = depots[depots != plan.depots[route]]
    if not len(others):
        return plan
    first = plan.stops[plan.sizes[:route].sum()]
    distance = goal.problem.arriving[first, len(goal.problem.demand) + others]
    homes = plan.depots.copy()
    homes[route] = others[np.argmin(distance * goal.rng.uniform(0.5, 1, len(others)))]
    moved = plan._replace(depots=homes)
    return moved if goal.score(moved)[0] <= goal.score(plan)[0] else plan


def _adopt(goal: Goal, plan: Plan, depots: Ints, steps: int) -> Plan:
    customers = len(goal.problem.demand)
    was_open, is_open = np.zeros((2, len(goal.limits.room)), bool)
    was_open[goal.bounds.open_depots(plan)], is_open[depots] = True, True
    changed = np.flatnonzero(was_open != is_open)
    size = int(1.2 * len(changed) * customers / len(depots))
    # Where room is short, load has to shift through depots that are further away.
    tight = goal.limits.room[depots].sum() < 1.5 * goal.problem.demand.sum()
    size = max(size, goal.region if tight else _LEAST_REGION)
    region: Flags = routes_near(goal, plan, customers + changed, size) | ~is_open[plan.depots]
    cooling = schedule(goal, steps, WARM if tight else WARM / 2)
    return anneal_region(goal, plan, region, depots, cooling)
