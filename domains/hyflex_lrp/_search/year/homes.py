"""Under same_depot: the one depot that serves each customer on all dates."""

import numpy as np
from scipy import sparse

from hyflex_lrp._model.numbers import ANY_DEPOT, WITH_TOLERANCE, Floats, Ints
from hyflex_lrp._search.construction.assignment import assign
from hyflex_lrp._search.construction.depot_choice import OPEN
from hyflex_lrp._search.construction.transport import detours
from hyflex_lrp._search.moves.depots import changed_at_random
from hyflex_lrp._search.state.plans import NO_CUSTOMERS
from hyflex_lrp._search.year.goal import YearGoal
from hyflex_lrp._search.year.leases import routed, trimmed
from hyflex_lrp._search.year.plans import YearPlan

# So many of an overloaded depot's customers, those with the best alternative, are tried elsewhere.
_MOVABLE = 32
# A customer that moves is the one nearest to another depot among so many, and takes along a number
# of its neighbours that is geometric with this mean.
_DRAWN, _MOVED = 8, 1.7
# The effort of moving a customer on one date.
_HANDLING = 25
# In a small year, this share of the moves may open a depot.
_TO_NEW_DEPOT = 0.5


def homes_among(goal: YearGoal, depots: Ints, earlier: Ints = NO_CUSTOMERS) -> Ints:
    """Return a depot for each customer, with room on every date where that is easy.

    Those who have an `earlier` one keep it, unless it closes or a new one gets them.
    """
    calendar, mean = goal.calendar, goal.mean
    if not calendar.history.model.same_depot:
        return NO_CUSTOMERS
    homes = np.full(len(calendar.history.instance.customers), ANY_DEPOT)
    if not len(depots):
        return homes
    chosen = assign(mean, np.arange(mean.network.customers), depots, mean.room[depots])
    if len(earlier):
        old = earlier[calendar.customers]
        chosen = np.where(np.isin(old, depots) & np.isin(chosen, old), old, chosen)
    pins = mean.network.fleet.served_by
    chosen = np.where(pins == ANY_DEPOT, chosen, pins)
    homes[calendar.customers] = _within_capacity(goal, depots, chosen)
    return homes


def _within_capacity(goal: YearGoal, depots: Ints, homes: Ints) -> Ints:
    """Move customers away from depots that are too full on some date, to those with room on all."""
    calendar, history = goal.calendar, goal.calendar.history
    instance, orders, network = history.instance, history.orders, goal.mean.network
    if np.isinf(instance.depot_capacity[depots]).all():
        return homes
    needed = orders.figures["demand"] * ~instance.optional[orders.customers]
    shape = len(instance.customers), len(orders.dates)
    demand = sparse.csr_array((needed, (orders.customers, orders.row_dates)), shape)
    demand = demand[calendar.customers]
    left: Floats = (WITH_TOLERANCE * instance.depot_capacity[depots])[:, None] - np.array(
        [(homes == depot) @ demand for depot in depots]
    )
    by_date, hopeless = demand.tocsc(), np.zeros(left.shape, bool)
    while (over := (left < 0) & ~hopeless).any() and not goal.mean.hurried:
        row, date = np.unravel_index(np.where(over, left, 0).argmin(), left.shape)
        ordering = by_date[:, [date]].nonzero()[0]
        free = network.fleet.served_by[ordering] == ANY_DEPOT
        ordering = ordering[(homes[ordering] == depots[row]) & free]
        extra = detours(goal.mean, ordering[:, None], depots[None])
        extra -= extra[:, [row]]
        extra[:, row] = np.inf
        best = np.argsort(extra.min(axis=1), kind="stable")[:_MOVABLE]
        loads = demand[ordering[best]].toarray()
        room = ((loads[:, None] <= left) | (loads[:, None] == 0)).all(axis=2)
        extra = np.where(room, extra[best], np.inf)
        if not np.isfinite(extra).any():
            hopeless[row, date] = True
            continue
        at, target = np.unravel_index(extra.argmin(), extra.shape)
        homes[ordering[best[at]]] = depots[target]
        left[row], left[target] = left[row] + loads[at], left[target] - loads[at]
    return homes


def move_customers(goal: YearGoal, plan: YearPlan) -> YearPlan:
    """Hand a few neighbours to another depot on all their dates.

    A small year gets one such change, with walks. A large one gets many, and keeps those that gain.
    """
    calendar, effort = goal.calendar, goal.settings.effort
    depots = calendar.depots(plan)
    if not calendar.is_long and goal.rng.random() < _TO_NEW_DEPOT:
        depots = next(iter(changed_at_random(OPEN, goal.mean, depots)), depots)
    if len(depots) < 2:
        return plan
    if not calendar.is_long:
        child, _ = _moved(goal, plan, depots, effort / 2 / calendar.sizes.sum())
        return trimmed(goal, child, effort / 2)
    score = goal.score(plan)
    while effort > 0 and not goal.stopped:
        child, dates = _moved(goal, plan, depots, 0.0)
        effort -= _HANDLING * (1 + dates)
        if (new := goal.score(child)) < score:
            plan, score = child, new
    return plan


def _moved(goal: YearGoal, plan: YearPlan, depots: Ints, rate: float) -> tuple[YearPlan, int]:
    """Return the plan with some customers at another depot, and on how many dates they order."""
    calendar, network, rng = goal.calendar, goal.mean.network, goal.rng
    homes, drawn = plan.homes[calendar.customers], _drawn(goal, plan, depots)
    way = detours(goal.mean, drawn[:, None], depots[None])
    own = depots == homes[drawn, None]
    extra = (np.where(own, np.inf, way) + network.spacing) * rng.lognormal(0, 0.3, way.shape)
    extra /= np.where(own, way, 0).sum(axis=1, keepdims=True) + network.spacing
    row, column = np.unravel_index(extra.argmin(), extra.shape)
    near = np.union1d(network.nearest(drawn[row], rng.geometric(1 / _MOVED)), drawn[row])
    near = near[(network.fleet.served_by[near] == ANY_DEPOT) & (homes[near] != depots[column])]
    changed = plan.homes.copy()
    changed[calendar.customers[near]] = depots[column]
    orders, child = calendar.history.orders, plan._replace(homes=changed)
    dates = np.unique(orders.row_dates[np.isin(orders.customers, calendar.customers[near])])
    plans = routed(goal, child, dates.tolist(), depots, calendar.fleet(plan), rate)
    return child.with_dates(plans), len(dates)


def _drawn(goal: YearGoal, plan: YearPlan, depots: Ints) -> Ints:
    """Return customers of the mean date at random: those in trouble on some date, if any are."""
    calendar, rng = goal.calendar, goal.rng
    among = np.arange(len(calendar.customers))
    if broken := [date for date, each in plan.dates.items() if each.violation]:
        date = int(rng.choice(broken))
        troubled = goal.call(date, depots, plan.homes, 0.0).troubled(plan.dates[date].plan)
        among = np.flatnonzero(np.isin(calendar.customers, troubled)) if len(troubled) else among
    return np.asarray(rng.choice(among, min(_DRAWN, 1 + len(among) // _DRAWN)))
