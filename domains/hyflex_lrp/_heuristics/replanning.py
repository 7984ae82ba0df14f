"""Turns an earlier plan into one for the network as it is now."""

import numpy as np

from hyflex_lrp._heuristics.anneals import WARM, anneal_all, insert_all, schedule
from hyflex_lrp._heuristics.first_plans import with_new_routes
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.plans import route_of_stops, routes_where, stops_where
from hyflex_lrp._kernels.plan import LOAD, Plan
from hyflex_lrp._model.instance import Ints


def complete(goal: Goal, partial: Plan, depots: Ints) -> Plan:
    """Lighten overloaded routes, dissolve unsound ones, insert everyone left out, and anneal.

    A plan that needs none of that, and keeps its depots, is returned as it is.
    """
    territory = goal.territory
    excess = territory.measure(partial)[LOAD] - goal.capacities(partial)
    kept, routes = np.ones(len(partial.stops), bool), route_of_stops(partial)
    for position in goal.rng.permutation(np.flatnonzero(excess[routes] > 0)):
        if excess[routes[position]] > 0:
            kept[position] = False
            excess[routes[position]] -= territory.demand[partial.stops[position]]
    # Routes past the fleet's size go too; the kernels never take a vehicle away by force.
    plan = stops_where(partial, kept & (routes < goal.limits.max_routes))
    plan = routes_where(plan, goal.sound_routes(plan))
    pending = goal.rng.permutation(np.setdiff1d(np.arange(len(territory.demand)), plan.stops))
    if not len(pending) and np.isin(plan.depots, depots).all():
        return plan
    children = []
    # Insertion suits customers that are scattered among the routes, but not a whole district.
    if len(pending) > goal.region and np.isin(plan.depots, depots).all():
        children.append(with_new_routes(goal, plan, np.sort(pending), depots))
    # A route that is added in haste is hard to get rid of, so the old fleet gets the first try.
    fleet = len(partial.sizes)
    holds = territory.total_demand < fleet * territory.vehicle_capacity
    for each in [goal.with_fleet(fleet), goal] if holds else [goal]:
        child = insert_all(each, plan, pending, depots)
        children.append(anneal_all(each, child, depots, schedule(goal, goal.steps, WARM)))
        if not goal.score(children[-1])[0]:
            break
    return min(children, key=goal.score)
