"""Takes plans apart, and puts them together."""

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.instance import Flags, Ints

NO_CUSTOMERS: Ints = np.zeros(0, np.int64)


NO_ROUTES = Plan(NO_CUSTOMERS, NO_CUSTOMERS, NO_CUSTOMERS)


def routes_where(plan: Plan, chosen: Flags) -> Plan:
    return Plan(plan.stops[chosen.repeat(plan.sizes)], plan.sizes[chosen], plan.depots[chosen])


def stops_where(plan: Plan, kept: Flags) -> Plan:
    """The plan without the other stops, and without the routes that this empties."""
    sizes = np.bincount(route_of_stops(plan)[kept], minlength=len(plan.sizes))
    return Plan(plan.stops[kept], sizes[sizes > 0], plan.depots[sizes > 0])


def route_of_stops(plan: Plan) -> Ints:
    return np.arange(len(plan.sizes)).repeat(plan.sizes)


def joined(first: Plan, second: Plan) -> Plan:
    return Plan(*(np.concatenate(pair) for pair in zip(first, second, strict=True)))
