"""Walks on a plan: a small one as a whole, a large one by regions."""

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.ruin import STRINGS
from hyflex_lrp._kernels.step import Neighbourhood
from hyflex_lrp._kernels.walk import SQUEEZE, Schedule
from hyflex_lrp._model.numbers import Flags, Ints
from hyflex_lrp._search.regions.draft import Draft
from hyflex_lrp._search.regions.region import Region
from hyflex_lrp._search.regions.sweep import (
    Work,
    build,
    claim_around,
    mend,
    share_limits,
    sweep,
    sweep_once,
)
from hyflex_lrp._search.regions.workspace import walked
from hyflex_lrp._search.state.goal import WHOLE, Goal
from hyflex_lrp._search.state.plans import NO_CUSTOMERS, NO_ROUTES, joined, starts_of
from hyflex_lrp._search.state.ranking import ranked, spread

# The matrix of a larger region takes too long to build, and too much of the cache to use.
LARGEST_REGION = 1100

# Customers removed a step, at no intensity and more at full: the usual intensity gives SISR's ten.
_LEAST_RUIN, _MORE_RUIN = 5, 25
# A shorter walk could not undo its worse moves, so a short call covers only some regions.
_LEAST_STEPS_A_CUSTOMER = 100
# Strings come from several routes, so a region of whole routes needs a few.
_LEAST_ROUTES = 4
# Under windows, this share of the ruins swap two routes' tails. Without, that gains nothing.
_TAIL_SWAPS = 0.35
# That of those that force a change of vehicles. It pays less where routes have windows to keep.
_FORCED, _FORCED_WITH_WINDOWS = 0.22, 0.08
# Under windows few near places fit, so a small step is this many short legs.
_UNIT_WITH_WINDOWS = 1.6
# So many of each customer's neighbours may be recalled from their carriers.
_RECALLED = 16
_MARKUP_POWERS = 1.0, 0.4, 0.0


def schedule(goal: Goal, steps: int, ruin: int = STRINGS) -> Schedule:
    """Return a walk by the call's rule. The usual intensity removes ten customers a step."""
    network = goal.network
    size = _LEAST_RUIN + _MORE_RUIN * goal.settings.intensity
    forced = (_FORCED_WITH_WINDOWS if network.windows else _FORCED) * (network.types > 1)
    steps_of = Neighbourhood(
        ruin=ruin, size=size, tail_swaps=_TAIL_SWAPS * network.windows, forced_changes=forced
    )
    return Schedule(steps, steps_of, unit=_UNIT_WITH_WINDOWS if network.windows else 1.0)


def is_small(goal: Goal) -> bool:
    return goal.network.customers <= WHOLE * goal.region


def walk_all(goal: Goal, plan: Plan, depots: Ints, walk: Schedule) -> Plan:
    if is_small(goal):
        return walk_routes(goal, plan, np.ones(len(plan.sizes), bool), depots, walk)
    return walk_among(goal, plan, np.arange(goal.network.customers), depots, walk)


def walk_eagerly(goal: Goal, plan: Plan, depots: Ints, steps: int, markup: float) -> Plan:
    """Walk with carriers at that multiple of their prices, and then ever nearer the true ones.

    A rough route loses to carriers where a polished one would win, and a walk sheds routes more
    easily than it starts them.
    """
    for power in _MARKUP_POWERS:
        eager = goal.with_dearer_carriers(markup**power)
        plan = walk_all(eager, plan, depots, schedule(goal, steps // len(_MARKUP_POWERS)))
    return plan


def walk_among(goal: Goal, plan: Plan, customers: Ints, depots: Ints, walk: Schedule) -> Plan:
    """Share the steps among regions that cover the customers, or as many as they are enough for."""
    affordable = walk.steps // (_LEAST_STEPS_A_CUSTOMER * goal.region)
    regions = max(min(-(-len(customers) // goal.region), affordable), 1)
    seeds = spread_over(np.sort(customers), int(goal.rng.integers(len(customers))), regions)
    work = each_region(goal, walk._replace(steps=walk.steps // regions))
    return sweep(goal, plan, depots, seeds, goal.region, work)


def spread_over(customers: Ints, first: int, count: int) -> Ints:
    return np.asarray(customers[(spread(first, count) * len(customers)).astype(int)])


def walk_routes(
    goal: Goal,
    plan: Plan,
    chosen: Flags,
    depots: Ints,
    walk: Schedule,
    pending: Ints = NO_CUSTOMERS,
) -> Plan:
    """Walk on the chosen routes, with the pending customers, over the given depots.

    Every route whose depot is not among them must be chosen. Outsourced customers nearby take part.
    """
    customers = np.append(plan.stops[chosen.repeat(plan.sizes)], pending)
    if len(customers) > LARGEST_REGION:
        plan = insert_all(goal, plan, pending, depots)
        return walk_among(goal, plan, customers, depots, walk)
    if goal.network.carriers:
        recalled = _outsourced_near(goal, plan, customers, depots)
        customers, pending = np.append(customers, recalled), np.append(pending, recalled)
    if not len(customers):
        return plan
    region, others = region_of(goal, plan, customers, depots, pending)
    return joined(walked(goal, walk, region, goal.stream).routes, others)


def _outsourced_near(goal: Goal, plan: Plan, customers: Ints, depots: Ints) -> Ints:
    """Return those near the customers, or near a depot without a route, that fit a region."""
    network, outsourced = goal.network, np.setdiff1d(goal.network.outsourced(plan), customers)
    if network.customers > WHOLE * goal.region:
        idle = network.customers + np.setdiff1d(depots, plan.depots)
        near = [network.nearest(site, goal.region) for site in goal.rng.permutation(idle)[:2]]
        near.append(network.neighbours[customers, :_RECALLED].ravel())
        outsourced = np.intersect1d(outsourced, np.concatenate(near))
    return goal.rng.permutation(outsourced)[: LARGEST_REGION - len(customers)]


def insert_all(goal: Goal, plan: Plan, pending: Ints, depots: Ints) -> Plan:
    """Put the pending customers at their cheapest places, and move routes to the given depots."""
    at_once = schedule(goal, 0)
    if goal.network.customers <= LARGEST_REGION:
        return walk_routes(goal, plan, np.ones(len(plan.sizes), bool), depots, at_once, pending)
    return mend(goal, plan, pending, depots, goal.region, each_region(goal, at_once))


def insert_where_sound(goal: Goal, plan: Plan, pending: Ints, depots: Ints) -> Plan:
    """Give the pending customers places that break no limit. The others stay unserved."""
    squeeze = schedule(goal, 0)._replace(mode=SQUEEZE)
    if not len(pending):
        return plan
    if goal.network.customers > LARGEST_REGION:
        return sweep_once(goal, plan, depots, pending, goal.region, each_region(goal, squeeze))
    region, others = region_of(goal, plan, np.append(plan.stops, pending), depots, pending)
    return joined(walked(goal, squeeze, region, goal.stream).routes, others)


def region_of(
    goal: Goal, plan: Plan, free: Ints, depots: Ints, pending: Ints
) -> tuple[Region, Plan]:
    """Return the region of the free customers, pending ones included, and the other routes."""
    if goal.whole and len(free) == goal.network.customers:
        return Region.everything(
            goal.whole, plan, pending, goal.limits._replace(usable=depots)
        ), NO_ROUTES
    draft = Draft(goal, plan)
    claim = claim_around(goal, draft, depots, free)
    (limits,) = share_limits(goal, draft, [claim], alone=True)
    return build(goal, claim, limits), draft.routes(
        np.delete(np.arange(len(plan.sizes)), claim.numbers)
    )


def routes_near(goal: Goal, plan: Plan, sites: Ints, customers: int) -> Flags:
    """Return which routes pass nearest to any of the sites, up to that many customers."""
    if len(plan.stops) <= WHOLE * customers:
        return np.ones(len(plan.sizes), bool)
    distance = goal.network.legs(sites[:, None], plan.stops[None]).min(axis=0)
    starts = starts_of(plan.sizes)
    closeness = (
        np.minimum.reduceat(distance, starts) + np.add.reduceat(distance, starts) / plan.sizes
    )
    order = ranked(closeness)
    count = max(np.searchsorted(np.cumsum(plan.sizes[order]), customers) + 1, _LEAST_ROUTES)
    chosen = np.zeros(len(plan.sizes), bool)
    chosen[order[:count]] = True
    return chosen


def each_region(goal: Goal, walk: Schedule) -> Work:
    return lambda _, region, stream: walked(goal, walk, region, stream).routes
