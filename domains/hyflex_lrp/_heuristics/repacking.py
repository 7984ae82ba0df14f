"""Saves vehicles by joining a depot's lighter routes into one tour, and cutting that anew.

Savings leaves routes that are more than half full, of which no two fit one vehicle. Where routes
are long, their spare room lies too far apart for insertions or regions to reach it.
"""

import numpy as np

from hyflex_lrp._heuristics.plans import joined, of_one_type, routes_where, spans, starts_of
from hyflex_lrp._heuristics.territory import Territory
from hyflex_lrp._kernels.plan import LOAD, Plan
from hyflex_lrp._model.instance import Floats, Ints


def repacked(territory: Territory, plan: Plan, wanted: int) -> Plan:
    """With up to `wanted` fewer routes. No load changes its depot. Times are not looked at."""
    if wanted <= 0:
        return plan
    capacity, loads = territory.vehicle_capacity, territory.measure(plan)[LOAD]
    # A cut wastes about one stop's demand.
    spare = np.maximum(capacity - loads - territory.total_demand / territory.customers, 0)
    order = np.lexsort((-spare, plan.depots))
    groups = np.split(order, 1 + np.flatnonzero(np.diff(plan.depots[order])))
    possible = np.array([spare[group].sum() // capacity for group in groups])
    shares = np.ceil(possible * min(wanted / max(possible.sum(), 1), 1))
    kept, starts, parts = np.ones(len(loads), bool), starts_of(plan.sizes), []
    for group, share in zip(groups, shares.tolist(), strict=True):
        if (saved := min(share, wanted)) <= 0:
            continue
        chosen = group[: 1 + np.searchsorted(np.cumsum(spare[group]), saved * capacity)]
        # Near customers have near numbers.
        chosen = chosen[np.argsort(plan.stops[starts[chosen] + plan.sizes[chosen] // 2])]
        tour = plan.stops[spans(starts[chosen], plan.sizes[chosen])]
        sizes = _cut(territory.demand[tour], capacity)
        if len(sizes) < len(chosen):
            kept[chosen], wanted = False, wanted - len(chosen) + len(sizes)
            parts.append(of_one_type(tour, sizes, plan.depots[group[0]]))
    return joined(routes_where(plan, kept), *parts)


def _cut(demand: Floats, capacity: float) -> Ints:
    """The sizes of routes that each go on while the next stop fits."""
    sizes, load = [0], 0.0
    for amount in demand.tolist():
        if (load := load + amount) > capacity and sizes[-1]:
            sizes.append(0)
            load = amount
        sizes[-1] += 1
    return np.array(sizes)
