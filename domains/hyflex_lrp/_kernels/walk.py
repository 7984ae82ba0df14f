"""The one searching kernel: many steps, each of which is taken or undone."""

from typing import NamedTuple

import numpy as np

from hyflex_lrp._kernels.day.calls import has_day
from hyflex_lrp._kernels.day_steps.carriers import outsource_removed
from hyflex_lrp._kernels.moves import GRANULARITY, NO_MOVE, VARIANTS
from hyflex_lrp._kernels.penalties import adapt
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Problem
from hyflex_lrp._kernels.recreate import order_removed, recreate
from hyflex_lrp._kernels.routes import Routes, commit, load_plan, roll_back, store_plan
from hyflex_lrp._kernels.score import (
    Score,
    least_after_insertions,
    penalised,
    recount_depot_loads,
    score_of,
    start_penalties,
    violation_of,
)
from hyflex_lrp._kernels.step import Neighbourhood, perturb, refit, settle_touched
from hyflex_lrp._kernels.vehicles import ANY_FAMILY
from hyflex_lrp._model.numbers import Flags
from hyflex_py.kernels import (
    Walking,
    begin_walk,
    count_move,
    keeps_solution,
    kernel,
    random_below,
    random_unit,
    subkernel,
    walk_limit,
)

BY_RULE, DESCEND, SHAKE, SQUEEZE = range(4)

# A thorough refit costs about as much as the rest of a step, and seldom finds anything.
_THOROUGH_SHARE = 1 / 7
# The short legs that it can be expected to win back.
_THOROUGH_GAIN = 4
# The share of the ruined routes that get a smaller vehicle before the insertions.
_DOWNGRADES = 0.25
# A squeeze allows an insertion this share of what a broken rule costs: more than any detour.
_SQUEEZE_ALLOWANCE = 1e-13


class Schedule(NamedTuple):
    """So many `steps` in a neighbourhood, and the `mode` in which they are taken.

    BY_RULE leaves that to the acceptance's rule, for which a small step is `unit` short legs.
    DESCEND takes gains, and SHAKE all that adds no violation, until `most_taken` are taken.
    SQUEEZE allows no excess. It leaves customers unserved instead, and ends when none is.
    In a day, the plan is completed in a random one of SISR's orders, unless `in_order`.
    """

    steps: int
    neighbourhood: Neighbourhood
    mode: int = BY_RULE
    unit: float = 1.0
    most_taken: int = 2**62
    in_order: bool = False


@kernel
def walk(
    problem: Problem,
    routes: Routes,
    plan: Plan,
    child: Plan,
    schedule: Schedule,
    walking: Walking,
    stop: Flags,
) -> tuple[int, int, float]:
    """Insert the unserved customers into the plan, walk on from there, and write the child.

    Returns the child's number of routes, the steps made, and its cost by the walk's own sums.
    """
    # In a subkernel, the loop counts no references to the arrays.
    return _walk(problem, routes, plan, child, schedule, walking, stop)


@subkernel
def _walk(
    problem: Problem,
    routes: Routes,
    plan: Plan,
    child: Plan,
    schedule: Schedule,
    walking: Walking,
    stop: Flags,
) -> tuple[int, int, float]:
    """Step 0 completes the plan, and is always taken.

    Opening costs count for which plan is best, but not for which step the rule takes: the usable
    depots are the caller's choice, and the routes are to adapt to them.
    """
    state, stream, mode, judge = routes.state, routes.stream, schedule.mode, walking.state
    by_rule, ruins = mode == BY_RULE, schedule.neighbourhood.move == NO_MOVE
    pairs = problem.customers * min(GRANULARITY, problem.neighbours.shape[1]) * VARIANTS
    current, pair = Score(np.inf, 0.0, 0.0, 0, 0.0, 0.0, 0.0), random_below(stream, pairs)
    count = taken = last_taken = step = 0
    met_cap, thorough = False, by_rule and not judge.goes_on
    judge.least_cost = judge.least_violation = np.inf
    load_plan(problem, routes, plan)
    if not ruins:
        outsource_removed(problem.day, routes)
    while True:
        threshold = before = penalised(routes, current)
        if step:
            pair = random_below(stream, pairs) if mode == SHAKE else pair + 1
            threshold = walk_limit(walking, before, random_unit(stream)) if by_rule else before
            state.cap_weight = state.cap_penalty.price * random_unit(stream) if met_cap else 0.0
        after = np.inf
        if _step(problem, routes, schedule, current, threshold, pair, thorough):
            score = score_of(routes)
            violation, after = violation_of(routes, score), penalised(routes, score)
            met_cap |= score.over_cap > 0
            if mode >= SHAKE and violation <= judge.least_violation:
                judge.least_cost = np.inf
            better = keeps_solution(walking, score.cost + score.opening, violation)
            if better:
                count = store_plan(problem, routes, child)
            if after <= threshold if by_rule else better:
                current, taken, last_taken = score, taken + 1, step
                commit(routes)
        roll_back(routes)
        if by_rule and step:
            count_move(
                walking, before, after, last_taken == step, not violation_of(routes, current)
            )
        elif by_rule:
            state.short_leg = start_penalties(problem, routes, current)
            unit, least = schedule.unit * state.short_leg, (judge.least_cost, judge.least_violation)
            begin_walk(walking, penalised(routes, current), 0.0, unit)
            judge.least_cost, judge.least_violation = least
        state.vehicle_penalty.feasible += current.vehicles == 0
        state.depot_penalty.feasible += current.depots == 0
        state.cap_penalty.feasible += current.over_cap == 0
        if step == judge.revise_at:
            judge.revise_at += judge.period
            recount_depot_loads(routes)
            for penalty in (state.vehicle_penalty, state.depot_penalty, state.cap_penalty):
                adapt(penalty, judge.period)
            if stop[0]:
                break
        finished = state.unserved == 0 if mode == SQUEEZE else taken > schedule.most_taken
        if finished or step == schedule.steps or (not ruins and step - last_taken > pairs):
            break
        step += 1
    return count, step, judge.least_cost


@subkernel
def _step(
    problem: Problem,
    routes: Routes,
    schedule: Schedule,
    current: Score,
    threshold: float,
    pair: int,
    thorough: bool,
) -> bool:
    """Change the routes. Returns False once their penalised cost is sure to pass the threshold.

    The step that has no `current` plan yet only completes the routes, `thorough`ly or not.
    """
    state, kind, squeezes = routes.state, schedule.neighbourhood, schedule.mode == SQUEEZE
    forced, family, completes = True, ANY_FAMILY, current.cost == np.inf
    if not completes:
        troubled = current.vehicles + current.broken + state.unserved > 0
        forced, family = perturb(problem, routes, kind, pair, troubled)
        thorough = not squeezes and random_unit(routes.stream) < _THOROUGH_SHARE
    if not completes or (has_day(problem.day) and not schedule.in_order):
        order_removed(problem, routes)
    settle_touched(problem, routes)
    if not (completes or state.touched or state.switched):
        return False
    # The first refit frees vehicles for the insertions, and the second fits what they did. One
    # call in a loop serves both, as each call is compiled anew.
    for inserted in range(2 if kind.move == NO_MOVE else 0):
        chance = 1.0 if inserted else 0.0 if forced else _DOWNGRADES
        allowance = threshold + refit(problem, routes, chance, thorough and inserted > 0)
        if inserted:
            break
        allowance -= least_after_insertions(routes, score_of(routes))
        allowance += thorough * _THOROUGH_GAIN * state.short_leg
        allowance += thorough * state.depot_penalty.price * current.depots
        allowance = _SQUEEZE_ALLOWANCE * state.rule_penalty if squeezes else allowance
        if not recreate(problem, routes, family, allowance, squeezes):
            return False
    return True
