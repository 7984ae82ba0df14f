"""Makes one call's part of a walk that goes on from call to call.

No region has to settle within the call, so a large plan gets many short visits to its regions.
"""

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.walk import Schedule
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.regions.region import Region
from hyflex_lrp._search.regions.sweep import sweep
from hyflex_lrp._search.regions.walks import spread_over, walk_routes
from hyflex_lrp._search.regions.workspace import walked
from hyflex_lrp._search.state.goal import WHOLE, Goal
from hyflex_lrp._search.state.plans import Solution
from hyflex_py.kernels import Stream

# Steps for each customer at a visit to a region: what so many calls would give it, within bounds.
# Short visits keep the borders moving; shorter ones would spend their time on building regions.
_LEAST_VISIT, _MOST_VISIT, _CALLS_A_VISIT = 4, 15, 3
# Long routes cross each other. Untangling them takes larger steps, strings, ruins and regions.
# Their stretch is this power of their stops over those of a usual route.
_USUAL_STOPS, _STOPS_POWER = 15, 0.4
_MOST_STRING_STRETCH, _MOST_REGION_STRETCH, _UNIT_POWER = 2.0, 1.75, 0.7
# A large first plan under windows is far from good, so its steps are larger by this factor.
_UNIT_WITH_WINDOWS = 1.5
# Where carriers serve many, a region is up to so many times as large, to hold as many stops.
_MOST_SPARSE = 2.0
# A hot walk's routes are rough, and would lose their customers to carriers for good. So carriers
# count as dearer by this share for each unit of the rule's value, ever less, and at most so much.
_MARKUP, _MOST_MARKUP = 4.0, 1.2


def visit_regions(goal: Goal, parent: Solution, depots: Ints, schedule: Schedule) -> Solution:
    """Share the steps among regions, and begin where the parent's last visits ended."""
    (plan, visits), customers = parent, goal.network.customers
    markup, left = _MARKUP * goal.settings.rule.first, 1 - goal.settings.progress
    goal = goal.with_dearer_carriers(1 + min(min(markup, 2 * _MARKUP) * left, _MOST_MARKUP))
    trips = len(plan.sizes) + plan.reloads.sum()
    stretch = max(len(plan.stops) / trips / _USUAL_STOPS, 1.0) ** _STOPS_POWER
    sparse = min(customers / len(plan.stops), _MOST_SPARSE)
    size, schedule = (
        int(goal.region * min(stretch, _MOST_REGION_STRETCH) * sparse),
        _stretched(schedule, stretch),
    )
    if goal.network.windows:
        schedule = schedule._replace(unit=_UNIT_WITH_WINDOWS * schedule.unit)
    if customers <= WHOLE * size:
        return Solution(walk_routes(goal, plan, np.ones(len(plan.sizes), bool), depots, schedule))
    each = min(max(_CALLS_A_VISIT * schedule.steps / customers, _LEAST_VISIT), _MOST_VISIT)
    regions = max(int(schedule.steps / (each * size)), 1)
    visit, rule = schedule._replace(steps=schedule.steps // regions), goal.settings.rule

    def work(at: int, region: Region, stream: Stream) -> Plan:
        return walked(goal, visit, region, stream, rule.part(at, regions)).routes

    visits = visits or int(goal.rng.integers(customers))
    seeds = spread_over(np.arange(customers), visits, regions)
    return Solution(sweep(goal, plan, depots, seeds, size, work), visits + regions)


def _stretched(schedule: Schedule, stretch: float) -> Schedule:
    """The ruin grows with its strings, so that it still takes them from several routes."""
    usual, longer = schedule.neighbourhood, min(stretch, _MOST_STRING_STRETCH)
    stretched = usual._replace(
        longest_string=usual.longest_string * longer,
        size=usual.size * longer**0.5,
        tail_swaps=usual.tail_swaps * longer,
    )
    return schedule._replace(neighbourhood=stretched, unit=schedule.unit * stretch**_UNIT_POWER)
