"""The fleet that each depot keeps. One vehicle less has to be made up for on every date."""

from collections.abc import Callable, Iterable

import numpy as np

from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.state.plans import NO_CUSTOMERS, NO_ROUTES
from hyflex_lrp._search.year.date_call import DateCall
from hyflex_lrp._search.year.goal import YearGoal
from hyflex_lrp._search.year.plans import DatePlan, YearPlan, use_of

Change = Callable[[YearGoal, Ints, Ints], Ints | None]
"""Takes a fleet and the open depots, and gives another fleet, or None if it sees none."""

# A date is fitted to a smaller fleet on about so many of its stops, with at least this effort each.
_FITTED_STOPS, _LEAST_RATE = 200, 0.3
# The effort of a trim is meant for so many fittings, and it ends after so many vehicles that stay.
_FITTINGS, _FAILURES = 12, 3
# The effort of handing a date to the search and back.
_HANDLING = 15
# The share of the exchanges that take two vehicles away.
_TWO = 0.25


def trimmed(goal: YearGoal, plan: YearPlan, effort: float, *, patient: bool = False) -> YearPlan:
    """Give up one vehicle after another while that pays, first those that run on few dates.

    A `patient` trim goes on past its effort, until a vehicle stays.
    """
    calendar, depots = goal.calendar, goal.calendar.depots(plan)
    shares = dict(zip(plan.dates, calendar.shares(plan), strict=True))
    each_effort = max(effort / _FITTINGS, _LEAST_RATE * min(calendar.sizes.max(), _FITTED_STOPS))
    staying, failures = np.zeros(calendar.shape, bool), 0
    least = 0 if calendar.least is None else calendar.least
    uses = {date: use_of(each.plan, calendar.shape) for date, each in plan.dates.items()}
    while (effort > 0 or (patient and not failures)) and failures < _FAILURES and not goal.stopped:
        fleet = np.maximum(np.max(list(uses.values()), axis=0), least)
        if not (free := (fleet > least) & (goal.leases > 0) & ~staying).any():
            break
        busy = sum(shares[date] * (use == fleet) for date, use in uses.items())
        luck = busy * goal.rng.lognormal(0, 1, fleet.shape) / np.maximum(goal.leases, 1e-300)
        slot = np.unravel_index(np.where(free, luck, np.inf).argmin(), fleet.shape)
        fleet[slot] -= 1
        saving, changed = float(goal.leases[slot[1]]), {}
        for date in calendar.by_strain([at for at, use in uses.items() if use[slot] > fleet[slot]]):
            old = plan.dates[date]
            new = goal.call(date, depots, plan.homes, each_effort).within(fleet, old.plan)
            effort -= _HANDLING + each_effort * (new is not None)
            if new is None or new.violation > old.violation or _exceeds(goal, new, fleet):
                saving = -np.inf
                break
            changed[date] = new
            if (saving := saving - shares[date] * goal.steering @ (new.values - old.values)) < 0:
                break
        if saving < 0:
            staying[slot], failures = True, failures + 1
        else:
            plan, failures = plan.with_dates(changed), 0
            uses |= {date: use_of(each.plan, fleet.shape) for date, each in changed.items()}
    return plan


def _exceeds(goal: YearGoal, plan: DatePlan, fleet: Ints) -> bool:
    return bool(_shortage(goal, plan, fleet).any())


def _shortage(goal: YearGoal, plan: DatePlan, fleet: Ints) -> Ints:
    return np.asarray((use_of(plan.plan, fleet.shape) - fleet).clip(0) * goal.calendar.counted)


def fits(goal: YearGoal, plan: DatePlan | None, fleet: Ints) -> bool:
    return plan is not None and not plan.violation and not _exceeds(goal, plan, fleet)


def with_fewest_more(
    goal: YearGoal, call: DateCall, fleet: Ints, tried: DatePlan | None
) -> DatePlan:
    """Route a date that the fleet was `tried` on in vain, with as few more vehicles as it needs.

    They are taken from those that it would use if it had any fleet.
    """
    rival = call.with_any_fleet()
    if rival.violation:
        return min(filter(None, (tried, rival)), key=goal.of_date)
    fleet, more = fleet.copy(), 0
    while (short := _shortage(goal, rival, fleet)).sum() > more and not goal.stopped:
        for _ in range(more):
            slot = np.unravel_index(short.argmax(), short.shape)
            fleet[slot], short[slot] = fleet[slot] + 1, short[slot] - 1
        if (plan := call.within(fleet, rival.plan)) and fits(goal, plan, fleet):
            return plan
        more += 1
    return rival


def routed(
    goal: YearGoal,
    earlier: YearPlan,
    dates: Iterable[int],
    depots: Ints,
    fleet: Ints,
    rate: float,
    new: Ints = NO_CUSTOMERS,
) -> dict[int, DatePlan]:
    """Route the dates within the fleet, and add to it what some of them need, the busiest first."""

    def work(date: int, call: DateCall) -> DatePlan | None:
        plan = earlier.dates[date].plan if date in earlier.dates else NO_ROUTES
        return call.within(fleet, plan, new)

    tried = goal.each(work, dates, depots, earlier.homes, rate)
    plans = {date: plan for date, plan in tried.items() if plan and fits(goal, plan, fleet)}
    for date in goal.calendar.by_strain(list(tried.keys() - plans.keys())):
        size = int(goal.calendar.sizes[date])
        call = goal.call(
            date, depots, earlier.homes, max(rate * size, _LEAST_RATE * min(size, _FITTED_STOPS))
        )
        plans[date] = with_fewest_more(goal, call, fleet, tried[date])
        fleet = fleet + _shortage(goal, plans[date], fleet)
    return plans


def drop_lease(goal: YearGoal, plan: YearPlan) -> YearPlan:
    return trimmed(goal, plan, goal.settings.effort)


def change_leases(change: Change, goal: YearGoal, plan: YearPlan) -> YearPlan:
    """Route again, with a changed fleet, the dates that had no vehicle to spare where it changed.

    Any walk gains on dates that are still hot, so those are also walked on with the old fleet.
    """
    calendar = goal.calendar
    fleet, depots = calendar.fleet(plan), calendar.depots(plan)
    if (other := change(goal, fleet, depots)) is None:
        return plan
    slots, rivals = other != fleet, [other, fleet][: 1 + calendar.is_long]
    dates = [
        date
        for date, each in plan.dates.items()
        if (use_of(each.plan, fleet.shape) >= np.minimum(fleet, other + 1))[slots].any()
    ]
    rate = goal.settings.effort / len(rivals) / max(calendar.sizes[dates].sum(), 1)
    children, around = [], np.flatnonzero(slots.any(axis=1))
    for each in rivals:

        def work(date: int, call: DateCall, own: Ints = each) -> DatePlan | None:
            return call.within(own, plan.dates[date].plan, around=around)

        tried = goal.each(work, dates, depots, plan.homes, rate, optional=True)
        if len(changed := {at: new for at, new in tried.items() if new}) < len(dates):
            return plan
        children.append(plan.with_dates(changed))
        if goal.steered(children[0])[0] > goal.steered(plan)[0]:
            return plan
    return min(children, key=goal.score)


def one_more(goal: YearGoal, fleet: Ints, depots: Ints) -> Ints | None:
    if not len(slots := np.argwhere(goal.calendar.leasable[depots])):
        return None
    (row, kind), other = goal.rng.choice(slots), fleet.copy()
    other[depots[row], kind] += 1
    return other


def moved(goal: YearGoal, fleet: Ints, depots: Ints) -> Ints | None:
    """Let a vehicle move to another depot."""
    if (taken := _taken(goal, fleet, 1)) is None:
        return None
    other, depot, kind = taken
    if not len(able := depots[goal.calendar.leasable[depots, kind] & (depots != depot)]):
        return None
    other[goal.rng.choice(able), kind] += 1
    return other


def exchanged(goal: YearGoal, fleet: Ints, depots: Ints) -> Ints | None:
    """Exchange one or two vehicles for about as much of another type."""
    calendar, count = goal.calendar, 1 + (goal.rng.random() < _TWO)
    if (taken := _taken(goal, fleet, count)) is None:
        return None
    other, depot, kind = taken
    able = calendar.leasable[depot] | ~calendar.counted
    if not len(kinds := np.flatnonzero(able & (np.arange(len(able)) != kind))):
        return None
    new, gone = goal.rng.choice(kinds), (fleet - other).sum()
    ratio = gone * calendar.capacities[kind] / calendar.capacities[new]
    other[depot, new] += int(np.clip(ratio * goal.rng.uniform(0.5, 1) + goal.rng.random(), 1, 100))
    return other


def _taken(goal: YearGoal, fleet: Ints, count: int) -> tuple[Ints, int, int] | None:
    """Return the fleet with up to so many vehicles less of one type at one depot, and which."""
    if not len(slots := np.argwhere(fleet * goal.calendar.counted)):
        return None
    (depot, kind), other = goal.rng.choice(slots).tolist(), fleet.copy()
    other[depot, kind] = max(other[depot, kind] - count, 0)
    return other, depot, kind
