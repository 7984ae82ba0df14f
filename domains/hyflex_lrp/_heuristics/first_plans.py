"""Builds a first plan for a set of depots."""

import numpy as np

from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.plans import NO_ROUTES
from hyflex_lrp._heuristics.regions import HOT, anneal_all, anneal_region, schedule
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.instance import Ints

# Distances are scaled by a factor from this to 1, so that members start from different plans.
_ORDER_NOISE = 0.8


def construct(goal: Goal, depots: Ints) -> Plan:
    """Insert every customer, those far from the depots first, and anneal."""
    customers = len(goal.problem.demand)
    distance = goal.problem.arriving[:customers, customers + depots].min(axis=1)
    pending = np.argsort(-distance * goal.rng.uniform(_ORDER_NOISE, 1, customers), kind="stable")
    plan = anneal_region(goal, NO_ROUTES, np.ones(0, bool), depots, schedule(goal, 0, HOT), pending)
    return anneal_all(goal, plan, depots, schedule(goal, goal.steps, HOT))
