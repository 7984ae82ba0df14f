"""The heuristics that change routes. Given depots and fleet, each date is by itself."""

from collections.abc import Mapping

import numpy as np

from hyflex_lrp._search.moves.catalogue import Operator
from hyflex_lrp._search.year.date_call import DateCall
from hyflex_lrp._search.year.goal import YearGoal
from hyflex_lrp._search.year.leases import routed
from hyflex_lrp._search.year.plans import DatePlan, YearPlan, use_of

# The least effort for each stop of a date: in a walk that goes on, and in one that has to settle.
_LEAST_PART, _LEAST_WHOLE = 0.4, 3.0
# The effort of handing a date to the search and back.
_HANDLING = 15
# Under a cap, the weight on CO2 moves by these factors after a call that broke it, or kept it.
_RAISED, _LOWERED = 1.6, 0.8
# Below this share of what makes CO2 count as much as all else, the weight no longer steers.
_LEAST_WEIGHT = 0.02


def on_dates(operator: Operator, mutates: bool, goal: YearGoal, plan: YearPlan) -> YearPlan:
    """Apply a day's heuristic to the next dates, as many as the effort is enough for.

    A date keeps the better of its two plans, unless the walk goes on or the heuristic `mutates`.
    """
    calendar, settings = goal.calendar, goal.settings
    count, fleet = len(calendar.sizes), calendar.fleet(plan)
    order = (plan.turn + np.arange(count)) % count
    least = _LEAST_PART if settings.rule.goes_on else _LEAST_WHOLE
    affordable = np.cumsum(least * calendar.sizes[order] + _HANDLING) <= settings.effort
    most = max(settings.intensity * count if mutates else affordable.sum(), 1)
    dates = order[: int(most)].tolist()

    def work(date: int, call: DateCall) -> DatePlan:
        old = plan.dates[date]
        new = call.changed(operator, fleet, old)
        grows = ((use_of(new.plan, fleet.shape) > fleet) & calendar.counted).any()
        if new.violation == old.violation and grows:
            return old
        if new.violation == old.violation and (mutates or settings.rule.goes_on):
            return new
        return min(new, old, key=goal.of_date)

    rate = settings.effort / calendar.sizes[dates].sum()
    changed = goal.each(work, dates, calendar.depots(plan), plan.homes, rate, optional=True)
    plan = plan._replace(turn=(plan.turn + len(dates)) % count)
    if broken := [
        date for date, each in changed.items() if each.violation and calendar.counted.any()
    ]:
        # A date that the fleet cannot serve may need more of it.
        date = int(goal.rng.choice(broken))
        again = routed(goal, plan.with_dates(changed), [date], calendar.depots(plan), fleet, rate)
        changed |= again if again[date].violation < changed[date].violation else {}
    return (
        _under_cap(goal, plan, changed)
        if calendar.history.model.co2_cap
        else plan.with_dates(changed)
    )


def _under_cap(goal: YearGoal, plan: YearPlan, changed: Mapping[int, DatePlan]) -> YearPlan:
    """Take as many of the new routes as keep the cap, and adapt the weight on CO2.

    Those that save the least for their CO2 are left out first.
    """
    values, _ = goal.calendar.measures(child := plan.with_dates(changed))
    if not goal.calendar.over_cap(values[1]):
        return child._replace(co2_weight=_LOWERED * plan.co2_weight)
    even = goal.weights @ values / values[1]
    weight = min(max(_RAISED * plan.co2_weight, _LEAST_WEIGHT * even), even / _LEAST_WEIGHT**2)
    changes = {at: new.values - plan.dates[at].values for at, new in changed.items()}
    rising = [at for at, change in changes.items() if change[1] > 0]
    co2, kept = values[1], dict(changed)
    for date in sorted(rising, key=lambda at: -(goal.weights @ changes[at]) / changes[at][1]):
        if goal.calendar.over_cap(co2) and changed[date].violation == plan.dates[date].violation:
            co2 -= changes[date][1] / len(plan.dates)
            del kept[date]
    return plan.with_dates(kept)._replace(co2_weight=float(weight))


def exchange_dates(goal: YearGoal, plan: YearPlan, mate: YearPlan) -> YearPlan:
    """Take the mate's plan for each date on which it is better, and fits the depots and fleet."""
    calendar = goal.calendar
    if not np.array_equal(plan.homes, mate.homes):
        return plan
    fleet = calendar.fleet(plan)
    most = np.where(calendar.counted | ~fleet.any(axis=1, keepdims=True), fleet, np.inf)
    return plan.with_dates(
        {
            date: theirs
            for date, theirs in mate.dates.items()
            if goal.of_date(theirs) < goal.of_date(plan.dates[date])
            and (use_of(theirs.plan, fleet.shape) <= most).all()
        }
    )
