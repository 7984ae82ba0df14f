"""First plans for an order history: from nothing, from an earlier plan, or for a given fleet."""

from collections.abc import Mapping

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import ANY_DEPOT, Ints
from hyflex_lrp._search.state.plans import NO_CUSTOMERS, NO_ROUTES
from hyflex_lrp._search.year.date_call import DateCall
from hyflex_lrp._search.year.depots import (
    NO_PLAN,
    affordable_sets,
    distinct,
    on_all_dates,
    raced,
    shortlist,
)
from hyflex_lrp._search.year.goal import YearGoal
from hyflex_lrp._search.year.homes import homes_among
from hyflex_lrp._search.year.leases import fits, routed, trimmed, with_fewest_more
from hyflex_lrp._search.year.plans import DatePlan, YearPlan

# The depots of a large year are chosen with the effort of so many calls: a race that drops the
# worst sets tells more than as many calls that each try a few.
_RACE_CALLS = 12
# Under a cap that binds, CO2 gets these weights in turn. At 1, it counts as much as all else.
_CO2_WEIGHTS = 0.3, 1.5, 10.0, 100.0
# A date that a given fleet seems not to serve is tried again with so many times the effort.
_PERSISTENCE = 8


def first_plan(goal: YearGoal, earlier: YearPlan = NO_PLAN, given: Ints | None = None) -> YearPlan:
    """Choose depots and fleet on the sample, and route every date. The `given` set competes."""
    plan = _chosen(goal, earlier, given, _RACE_CALLS if goal.calendar.is_long else 1)
    for factor in _CO2_WEIGHTS:
        values, _ = goal.calendar.measures(plan)
        if goal.stopped or not goal.calendar.over_cap(values[1]):
            break
        weight = float(factor * (goal.weights @ values) / values[1])
        greener = _chosen(goal.with_co2_weight(weight), NO_PLAN, None, 2)
        plan = min(plan, greener._replace(co2_weight=weight), key=goal.score)
    return plan


def _chosen(goal: YearGoal, earlier: YearPlan, given: Ints | None, calls: int) -> YearPlan:
    calendar, effort = goal.calendar, goal.settings.effort
    choice, usable = calendar.mean.choice, goal.mean.limits.usable
    count = affordable_sets(goal, calls * effort) if calendar.is_long else 1
    if not calendar.bounds.has_choice:
        sets, calls = [usable], min(calls, 2)
    else:
        sets = shortlist(goal, count) if count > 1 else [choice.for_member(goal.mean)]
        sets = sets if given is None else distinct([given, *sets])
    best, *beaten = raced(goal, sets, calls * effort, earlier.homes)
    plan = on_all_dates(goal, best, earlier, effort)
    # Estimates know only the mean date, so another may need a depot that they do not.
    first = goal.settings.member == 0 and not goal.mean.hurried
    if first and goal.steered(plan)[0] and not np.array_equal(best.depots, usable):
        widest = raced(goal, [usable], effort, NO_CUSTOMERS)[0]
        return min(plan, on_all_dates(goal, widest, NO_PLAN, effort), key=goal.steered)
    return plan._replace(beaten=frozenset(each.depots.tobytes() for each in beaten))


def priced(goal: YearGoal, plans: Mapping[int, Plan]) -> YearPlan:
    """Return those routes as they are. A customer's home is the first depot that serves it."""
    calendar, history = goal.calendar, goal.calendar.history
    depots = np.unique(np.concatenate([calendar.bounds.kept, *(p.depots for p in plans.values())]))
    if len(homes := homes_among(goal, depots)):
        for date, plan in sorted(plans.items(), reverse=True):
            homes[history.owners(date)[plan.stops]] = plan.depots.repeat(plan.sizes)
    dates = goal.each(lambda date, call: call.priced(plans[date]), plans, depots, homes, 0.0)
    return YearPlan(dates, homes)


def replanned(goal: YearGoal, earlier: YearPlan, depots: Ints, whole: bool) -> YearPlan:
    """Mend the earlier routes, for those depots. A new plan that is better at once replaces them.

    They are `whole` if they serve every order of every date.
    """
    calendar, effort = goal.calendar, goal.settings.effort
    depots, plans = np.union1d(depots, calendar.bounds.kept), []
    unchanged = np.array_equal(depots, calendar.depots(earlier))
    if whole and unchanged and not goal.score(earlier)[0]:
        plans.append(earlier)
    elif len(earlier.dates) == len(calendar.sizes) and unchanged:
        earlier = earlier._replace(homes=_homes(goal, earlier))
        rate, fleet = effort / calendar.sizes.sum(), calendar.fleet(earlier)
        mended = earlier.with_dates(routed(goal, earlier, earlier.dates, depots, fleet, rate))
        plans.append(trimmed(goal, mended, effort, patient=True))
    if not plans or (calendar.bounds.has_choice and calendar.is_long and not goal.stopped):
        allowed = 0 < len(depots) <= calendar.bounds.most_depots
        plans.append(first_plan(goal, earlier, depots if allowed else None))
    return min(plans, key=goal.score)


def _homes(goal: YearGoal, earlier: YearPlan) -> Ints:
    """Return the earlier homes, where the instance does not name another."""
    if not len(earlier.homes):
        return earlier.homes
    pins = goal.calendar.history.instance.served_by
    return np.where(pins == ANY_DEPOT, earlier.homes, pins)


def on_trial(goal: YearGoal, earlier: YearPlan, fleet: Ints) -> YearPlan:
    """Route each other date within that fleet, or else with as few more vehicles as it needs."""
    sizes, depots = goal.calendar.sizes, goal.calendar.bounds.kept
    dates = [date for date in range(len(sizes)) if date not in earlier.dates]
    homes, rate = homes_among(goal, depots, earlier.homes), goal.settings.effort / sizes.sum()

    def again(date: int, call: DateCall) -> DatePlan:
        return with_fewest_more(goal, call, fleet, tried[date])

    tried = goal.each(lambda _, call: call.within(fleet, NO_ROUTES), dates, depots, homes, rate)
    plans = {date: plan for date, plan in tried.items() if plan and fits(goal, plan, fleet)}
    if short := [date for date in dates if date not in plans]:
        plans |= goal.each(
            again, short, depots, homes, rate * min(_PERSISTENCE, len(sizes) / len(short))
        )
    return YearPlan(dict(sorted(plans.items())), homes)
