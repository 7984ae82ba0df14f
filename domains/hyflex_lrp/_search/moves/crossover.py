"""Recombines the routes of two plans."""

import numpy as np

from hyflex_lrp._kernels.parts import connect
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.regions.walks import routes_near, schedule, walk_routes
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import joined, route_of_stops, routes_where, stops_where

# The share of a region that is taken from the mate: enough to matter, and no copy of it.
_TAKEN = 0.15, 0.6
# Each part that is tried costs an evaluation of the whole plan.
_MOST_STOPS_SCORED = 1_000_000


def exchange_routes(goal: Goal, plan: Plan, mate: Plan) -> Plan:
    """Take the mate's routes around a random customer, and walk on the seam.

    This follows the selective route exchange of Nagata and Kobayashi, "A memetic algorithm for the
    pickup and delivery problem with time windows using selective route exchange crossover" (2010).
    The child keeps the parent's depots, so that a population keeps its different sets.
    """
    customers, depots = goal.network.customers, goal.bounds.open_depots(plan)
    if not len(mate.sizes):
        return plan
    if np.array_equal(goal.network.outsourced(plan), goal.network.outsourced(mate)):
        plan = _take_better_parts(goal, plan, mate)
    seed = goal.rng.integers(customers, size=1)
    size = int(goal.rng.uniform(*_TAKEN) * min(customers, goal.region))
    taken = routes_where(mate, routes_near(goal, mate, seed, size))
    covered = np.zeros(customers, bool)
    covered[taken.stops] = True
    # The parent gives up as many routes as it takes: those that the new ones overlap most.
    overlap = np.bincount(route_of_stops(plan), covered[plan.stops]) / plan.sizes
    dropped = np.zeros(len(plan.sizes), bool)
    dropped[np.argsort(-overlap, kind="stable")[: len(taken.sizes)]] = True
    loose = routes_where(plan, dropped).stops
    kept = routes_where(plan, ~dropped)
    child = joined(stops_where(kept, ~covered[kept.stops]), taken)
    region = routes_near(goal, child, seed, goal.region)
    region[-len(taken.sizes) :] = True
    pending = goal.rng.permutation(loose[~covered[loose]])
    child = walk_routes(goal, child, region, depots, schedule(goal, goal.steps), pending)
    return min(child, plan, key=goal.score)


def _take_better_parts(goal: Goal, plan: Plan, mate: Plan) -> Plan:
    """Where routes of both plans serve the very same customers, take the cheaper routes."""
    ours, theirs = _parts(plan, mate)
    gains = np.bincount(ours, goal.price(plan).routes["cost"], len(plan.sizes))
    gains -= np.bincount(theirs, goal.price(mate).routes["cost"], len(plan.sizes))
    # Taking most of the mate would only copy it.
    gains[np.bincount(ours, plan.sizes, len(plan.sizes)) > len(plan.stops) / 2] = 0
    score = goal.score(plan)
    taken = np.zeros(len(plan.sizes), bool)
    best = plan
    count = min((gains > 1e-12 * score[1]).sum(), _MOST_STOPS_SCORED // len(plan.stops))
    for part in np.argsort(-gains, kind="stable")[:count]:
        taken[part] = True
        child = joined(routes_where(plan, ~taken[ours]), routes_where(mate, taken[theirs]))
        if (child_score := goal.score(child)) < score:
            best, score = child, child_score
        else:
            taken[part] = False
    return best


def _parts(plan: Plan, mate: Plan) -> tuple[Ints, Ints]:
    """Label both plans' routes, so that routes with a customer in common share a label."""
    route_of = np.empty(plan.stops.max() + 1, np.int64)
    route_of[plan.stops] = route_of_stops(plan)
    labels = connect(route_of[mate.stops], route_of_stops(mate), len(plan.sizes))
    return labels, labels[route_of[mate.stops[np.cumsum(mate.sizes) - 1]]]
