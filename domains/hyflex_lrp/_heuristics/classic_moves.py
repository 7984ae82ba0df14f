"""Descents and random shakes on the classic moves."""

from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._kernels.descent import apply_moves
from hyflex_lrp._kernels.plan import Plan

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
    child, _, _ = apply_moves(
        goal.problem, goal.rates, goal.limits, plan, move, most, improving, goal.stream, goal.stop
    )
    return child
