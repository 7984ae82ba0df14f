"""Descents and random shakes on the classic moves."""

import numpy as np

from hyflex_lrp._heuristics.anneals import is_small, region_of, spread_over
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.plans import NO_CUSTOMERS
from hyflex_lrp._heuristics.region import Region
from hyflex_lrp._heuristics.sweep import sweep
from hyflex_lrp._heuristics.work import moved
from hyflex_lrp._kernels.plan import Plan
from hyflex_py.kernels import Stream

# Finding an improving move takes about as long as this many ruin-recreate steps.
_STEPS_A_MOVE = 4
# The usual intensity makes three random moves: more than one descent step can take back.
_MOST_SHAKES = 10


def descend(move: int, goal: Goal, plan: Plan) -> Plan:
    return _apply(goal, plan, move, 1 + goal.steps // _STEPS_A_MOVE, improving=True)


def shake(move: int, goal: Goal, plan: Plan) -> Plan:
    return _apply(
        goal, plan, move, 1 + int(_MOST_SHAKES * goal.settings.intensity), improving=False
    )


def _apply(goal: Goal, plan: Plan, move: int, most: int, *, improving: bool) -> Plan:
    everyone, depots = np.arange(goal.territory.customers), goal.bounds.open_depots(plan)
    regions = (
        1 if is_small(goal) else min(1 + most // goal.region, 2 * len(everyone) // goal.region)
    )

    def work(_: int, region: Region, stream: Stream) -> Plan:
        return moved(goal, move, most // regions, improving, region, stream)[0]

    if is_small(goal):
        return work(0, region_of(goal, plan, everyone, depots, NO_CUSTOMERS)[0], goal.stream)
    seeds = spread_over(everyone, int(goal.rng.integers(len(everyone))), regions)
    return sweep(goal, plan, depots, seeds, goal.region, work)
