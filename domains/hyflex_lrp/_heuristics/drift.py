"""One anneal of a large plan, that lasts for the whole run and goes on from call to call.

A large plan can afford a single cooling, and gains far more from that than from many short ones.
While it is hot it is worse than the plan that it began from, so a solution carries both: the best
plan so far, which is all that shows outside, and the drifting one.
"""

import math
from typing import NamedTuple

import numpy as np

from hyflex_lrp._heuristics.anneals import schedule, spread_over
from hyflex_lrp._heuristics.depot_moves import adopt
from hyflex_lrp._heuristics.fleet_moves import with_fewer_vehicles
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.region import Region
from hyflex_lrp._heuristics.sweep import sweep
from hyflex_lrp._heuristics.work import annealed
from hyflex_lrp._kernels.anneal import Schedule
from hyflex_lrp._kernels.plan import Plan
from hyflex_py.kernels import Stream

# Steps for each customer at a visit to a region, so that it gets about so many visits. Short ones
# keep the borders moving; shorter ones would spend their time on building regions.
_LEAST_VISIT, _MOST_VISIT, _VISITS = 4, 15, 25
# The first heat is this times the root of the run's steps for each customer, up to the hottest.
_HEAT, _HOTTEST = 0.17, 3.0
# With fewer steps than this for each customer, the heat is less, as it could not be undone in time.
_STEPS_TO_COOL = 300
_COLDEST = 0.05
# Long routes cross each other. Untangling them takes more heat, and larger strings, ruins and
# regions. Their stretch is this power of their stops over those of a usual route.
_USUAL_STOPS, _STOPS_POWER = 15, 0.4
_MOST_STRING_STRETCH, _MOST_REGION_STRETCH = 2.0, 1.75
# Until a second call shows the pace, the run is taken to have this many.
_USUAL_CALLS = 80


class Drift(NamedTuple):
    """The drifting plan. It `began` at that progress, and has had `steps` and `visits` since.

    It `lags` while it has yet to take on the best plan's new depots.
    """

    plan: Plan
    began: float
    steps: int = 0
    visits: int = 0
    lags: bool = False


class Solution(NamedTuple):
    plan: Plan
    drift: Drift | None = None


def drift_on(ruin: int, goal: Goal, solution: Solution) -> Solution:
    now, customers = goal.settings.progress, goal.territory.customers
    drift = _resumed(goal, solution)
    spent = now - drift.began
    pace = drift.steps / spent if spent > 0 and drift.steps else _USUAL_CALLS * goal.steps
    length = max(1 - drift.began, 1e-9)
    steps_each = pace * length / customers
    stretch = max(customers / len(drift.plan.sizes) / _USUAL_STOPS, 1.0) ** _STOPS_POWER
    size = int(goal.region * min(stretch, _MOST_REGION_STRETCH))
    visit_steps = min(max(steps_each / _VISITS, _LEAST_VISIT), _MOST_VISIT) * size
    regions = max(int(goal.steps / visit_steps), 1)
    moments = spent + np.linspace(0, goal.steps / pace, regions + 1)
    hot = min(_HEAT * math.sqrt(steps_each), _HOTTEST * stretch)
    hot *= min(steps_each / _STEPS_TO_COOL, 1.0)
    heats = hot * (min(_COLDEST, hot / 4) / hot) ** np.clip(moments / length, 0, 1)
    visit = _stretched(schedule(goal, goal.steps // regions, hot, ruin), stretch)

    def work(at: int, region: Region, stream: Stream) -> Plan:
        return annealed(goal, visit._replace(hot=heats[at], cold=heats[at + 1]), region, stream)

    seeds = spread_over(np.arange(customers), drift.visits, regions)
    depots = goal.bounds.open_depots(solution.plan)
    plan = sweep(goal, drift.plan, depots, seeds, size, work)
    return Solution(
        min(plan, solution.plan, key=goal.score),
        Drift(plan, drift.began, drift.steps + goal.steps, drift.visits + regions),
    )


def _stretched(visit: Schedule, stretch: float) -> Schedule:
    """The ruin grows with its strings, so that it still takes them from several routes."""
    stretch = min(stretch, _MOST_STRING_STRETCH)
    longest = visit.longest_string * stretch
    return visit._replace(drifts=True, longest_string=longest, size=visit.size * stretch**0.5)


def thin_fleet(goal: Goal, solution: Solution) -> Solution:
    """Drop vehicles from the drifting plan, whose heat then mends what that did to the routes."""
    drift = _resumed(goal, solution)
    plan = with_fewer_vehicles(goal, drift.plan)
    return Solution(min(plan, solution.plan, key=goal.score), drift._replace(plan=plan))


def followed(goal: Goal, parent: Solution, child: Plan) -> Solution:
    """The child of any other heuristic keeps the drift."""
    if (drift := parent.drift) is None or drift.plan is parent.plan:
        return Solution(child, drift and drift._replace(plan=child))
    same = np.array_equal(goal.bounds.open_depots(child), goal.bounds.open_depots(parent.plan))
    return Solution(child, drift._replace(lags=drift.lags or not same))


def _resumed(goal: Goal, solution: Solution) -> Drift:
    """Most children are rejected, so a drift takes on new depots only when it goes on."""
    plan, drift = solution
    if drift is None:
        return Drift(plan, goal.settings.progress, visits=int(goal.rng.integers(len(plan.stops))))
    if not drift.lags:
        return drift
    adopted = adopt(goal, drift.plan, goal.bounds.open_depots(plan), 0)
    # Where depots are tight, the drift might never get rid of an overload.
    fits = goal.score(adopted)[0] <= goal.score(plan)[0]
    return drift._replace(plan=adopted if fits else plan, lags=False)
