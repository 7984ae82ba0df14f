"""Sets of depots are compared on the sample, each with its own fleet. The best gets all dates."""

import math
from typing import NamedTuple

import numpy as np

from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.construction.assignment import assign
from hyflex_lrp._search.construction.depot_choice import ANY_CHANGE
from hyflex_lrp._search.moves.depots import changed_at_random
from hyflex_lrp._search.state.plans import single_trips
from hyflex_lrp._search.year.date_call import DateCall
from hyflex_lrp._search.year.goal import YearGoal
from hyflex_lrp._search.year.homes import homes_among
from hyflex_lrp._search.year.leases import fits, routed, trimmed
from hyflex_lrp._search.year.plans import DatePlan, YearPlan

NO_PLAN = YearPlan({})

# A first look at a set takes about this effort for each stop of the sample, building included.
_FIRST_LOOK, _MOST_SETS = 1.2, 24
# After each round of a race, one in so many sets goes on.
_THINNING = 3
# The share of a set's effort that goes to its fleet.
_TRIMMING = 0.4
# Routing every date anew takes at least this effort for each stop, and may take so many calls'.
_LEAST_RATE, _MOST_CALLS = 0.3, 8
# A large year keeps its depots from this share of the run on, as new routes could not catch up.
_LAST_CHANGE = 0.6
# In a small year, this share of the changes are drawn without an estimate.
_UNESTIMATED = 0.5


class Entrant(NamedTuple):
    """A set of depots with its plan for the sample, which need not use them all."""

    depots: Ints
    plan: YearPlan


def affordable_sets(goal: YearGoal, effort: float) -> int:
    """Return how many sets a race of that effort can look at."""
    stops = goal.calendar.sizes[list(goal.calendar.sample)].sum()
    return int(min(effort / (2 * _FIRST_LOOK * stops), _MOST_SETS))


def raced(
    goal: YearGoal, sets: list[Ints], effort: float, homes: Ints, rounds: int = 0
) -> list[Entrant]:
    """Return the sets that were looked at, the best first. Each round has the same effort."""
    rounds = rounds or max(math.ceil(math.log(len(sets), _THINNING)), 1)
    field: list[Entrant] = []
    for depots in sets:
        if not (field and goal.stopped):
            field.append(_entered(goal, depots, effort / rounds / len(sets), homes))
    left = len(field)
    for _ in range(rounds - 1):
        field[:left] = sorted(field[:left], key=lambda each: goal.steered(each.plan))
        left = -(-left // _THINNING)
        field[:left] = [_refined(goal, each, effort / rounds / left) for each in field[:left]]
    return sorted(field[:left], key=lambda each: goal.steered(each.plan)) + field[left:]


def _rate(goal: YearGoal, effort: float) -> float:
    return float((1 - _TRIMMING) * effort / goal.calendar.sizes[list(goal.calendar.sample)].sum())


def _entered(goal: YearGoal, depots: Ints, effort: float, homes: Ints) -> Entrant:
    """Route each sampled date by itself, and then let them share vehicles."""
    homes, rate = homes_among(goal, depots, homes), _rate(goal, effort)
    plans = goal.each(
        lambda _, call: call.with_any_fleet(), goal.calendar.sample, depots, homes, rate
    )
    return Entrant(depots, trimmed(goal, YearPlan(plans, homes), _TRIMMING * effort, patient=True))


def _refined(goal: YearGoal, entrant: Entrant, effort: float) -> Entrant:
    depots, plan = entrant.depots, trimmed(goal, entrant.plan, _TRIMMING * effort)
    fleet = goal.calendar.fleet(plan)

    def work(date: int, call: DateCall) -> DatePlan:
        old = plan.dates[date]
        new = call.within(fleet, old.plan) or old
        return min(old, new, key=goal.of_date) if old.violation or fits(goal, new, fleet) else old

    plans = goal.each(work, plan.dates, depots, plan.homes, _rate(goal, effort), optional=True)
    return Entrant(depots, plan.with_dates(plans))


def on_all_dates(goal: YearGoal, entrant: Entrant, earlier: YearPlan, effort: float) -> YearPlan:
    """Route the other dates with the sample's fleet, and keep what suits of earlier routes."""
    calendar, sample = goal.calendar, entrant.plan
    others = [date for date in range(len(calendar.sizes)) if date not in sample.dates]
    earlier, plans = earlier._replace(homes=sample.homes), dict(sample.dates)
    if others:
        new = np.setdiff1d(entrant.depots, calendar.depots(earlier))
        rate, fleet = effort / calendar.sizes[others].sum(), calendar.fleet(sample)
        plans |= routed(goal, earlier, others, entrant.depots, fleet, rate, new)
    return earlier._replace(dates=dict(sorted(plans.items())))


def near_sets(goal: YearGoal, depots: Ints, shapes: Ints, count: int) -> list[Ints]:
    """Return up to `count` of the sets near that one that are estimated to be best."""
    mean = goal.mean
    if not len(depots):
        return [goal.calendar.mean.choice.promising(mean)]
    homes = assign(mean, np.arange(mean.network.customers), depots, mean.room[depots])
    sizes = np.bincount(np.searchsorted(depots, homes), minlength=len(depots))
    served = single_trips(np.argsort(homes, kind="stable"), sizes, depots, np.zeros_like(depots))
    return goal.calendar.mean.choice.near(mean, served, shapes, count)


def shortlist(goal: YearGoal, count: int) -> list[Ints]:
    """Return up to `count` distinct sets, the one that is estimated to be best first."""
    sets = goal.calendar.mean.choice.shortlist(goal.mean, count)
    if len(sets) < count:
        sets += near_sets(goal, sets[0], ANY_CHANGE, count - len(sets))
    return distinct(sets)


def distinct(sets: list[Ints]) -> list[Ints]:
    return list({each.tobytes(): each for each in sets}.values())


def change_depots(shapes: Ints, goal: YearGoal, plan: YearPlan) -> YearPlan:
    """Open, close or swap depots. In a large year, a new set must first beat the present one."""
    calendar, effort = goal.calendar, goal.settings.effort
    depots, count = calendar.depots(plan), max(affordable_sets(goal, effort), 1)
    if not calendar.bounds.free.any() or (calendar.is_long and _is_too_late(goal, plan)):
        return plan
    unestimated = goal.mean.network.carriers or not calendar.is_long
    if unestimated and goal.rng.random() < _UNESTIMATED:
        sets = changed_at_random(shapes, goal.mean, depots, least=0)
    else:
        sets = near_sets(goal, depots, shapes, 3 * count if calendar.is_long else 1)
    if not calendar.is_long:
        return _adopted(goal, plan, sets[:1]) if sets else plan
    sets = [each for each in sets if each.tobytes() not in plan.beaten][:count]
    return _adopted(goal, plan, distinct([depots, *sets])) if sets else plan


def _is_too_late(goal: YearGoal, plan: YearPlan) -> bool:
    if _LEAST_RATE * goal.calendar.sizes.sum() > _MOST_CALLS * goal.settings.effort:
        return True
    return goal.settings.progress > _LAST_CHANGE and not goal.score(plan)[0]


def _adopted(goal: YearGoal, plan: YearPlan, sets: list[Ints]) -> YearPlan:
    effort, present = goal.settings.effort, goal.calendar.depots(plan)
    best, *beaten = raced(goal, sets, effort, plan.homes)
    if not goal.steered(best.plan)[0]:
        plan = plan._replace(beaten=plan.beaten | {each.depots.tobytes() for each in beaten})
    if goal.stopped or (beaten and np.array_equal(goal.calendar.depots(best.plan), present)):
        return plan
    child = on_all_dates(goal, best, plan, effort)
    return min(plan, child, key=goal.score) if beaten else child


def lease_anew(goal: YearGoal, plan: YearPlan) -> YearPlan:
    """Keep the depots, and choose their fleet from the start."""
    if goal.calendar.is_long and _is_too_late(goal, plan):
        return plan
    return _adopted(goal, plan, [goal.calendar.depots(plan)])
