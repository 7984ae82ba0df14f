"""First routes for a mixed fleet: a type for each customer, then savings for each type."""

import attrs
import numpy as np

from hyflex_lrp._heuristics.anneals import insert_all
from hyflex_lrp._heuristics.assignment import WAITING, by_regret
from hyflex_lrp._heuristics.mixed_goal import MixedGoal
from hyflex_lrp._heuristics.plans import joined, routes_where
from hyflex_lrp._heuristics.ranking import ranked
from hyflex_lrp._heuristics.savings import route_by_savings
from hyflex_lrp._heuristics.transport import Offers
from hyflex_lrp._kernels.mixed.totals import FAULT, LOAD
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Rates
from hyflex_lrp._model.instance import Flags, Floats, Ints

# Savings fills its routes to about this share.
_FILL = 0.9
# Members after the first see each type's price changed by about this share, so that they differ.
_PRICE_NOISE = 0.1
# Each customer chooses among so many types, and their prices are tabled in blocks of this size.
_CHOICES, _BLOCK = 8, 1_000_000
_BARRED = 1e250


def with_mixed_routes(
    goal: MixedGoal, plan: Plan, customers: Ints, homes: Ints, depots: Ints, shape: float
) -> Plan:
    spare = goal.counts - np.bincount(plan.vehicles, minlength=len(goal.counts))
    kinds, parts = _choose_types(goal, customers, homes, spare), [plan]
    for kind in np.unique(kinds).tolist():
        route, length, moment, _ = goal.tariff.vehicle[kind].tolist()
        # Where only hours cost, savings still needs a reason to join routes.
        rates = Rates(route, length or goal.rates.length or 1.0, moment, goal.rates.lateness)
        alone = attrs.evolve(goal, territory=goal.territory.for_type(kind), rates=rates)
        routes = route_by_savings(alone, customers[kinds == kind], homes[kinds == kind], shape)
        parts.append(routes._replace(vehicles=np.full_like(routes.sizes, kind)))
    plan, kept = _within_counts(goal, joined(*parts))
    if kept.all() or goal.hurried:
        return plan
    return insert_all(goal, routes_where(plan, kept), routes_where(plan, ~kept).stops, depots)


def _choose_types(goal: MixedGoal, customers: Ints, homes: Ints, spare: Ints) -> Ints:
    """Each customer gets its cheapest type that has room left, those who would lose most first."""
    garage, types = goal.garage, np.arange(len(spare))
    luck = goal.rng.lognormal(0, _PRICE_NOISE * bool(goal.settings.member), len(types))
    choices, prices = [], []
    for block in np.array_split(
        np.arange(len(customers)), 1 + len(customers) * len(types) // _BLOCK
    ):
        table = _prices(goal, customers[block], homes[block], luck)
        choices.append(np.argsort(table, axis=1, kind="stable")[:, :_CHOICES])
        prices.append(np.take_along_axis(table, choices[-1], 1))
    offers = Offers(np.vstack(choices), np.vstack(prices), np.zeros(len(types)), 1.0)
    # Room is counted in loads, whatever it is that fills a type first.
    sample = customers[:: 1 + len(customers) // 1000]
    loads = np.maximum(goal.territory.demand[customers], 1e-3 * garage.rules.scale.stop)
    holds = loads.mean() / np.maximum(garage.shares(sample[:, None], types).mean(axis=0), 1e-9)
    scaled = np.where(offers.distance < _BARRED, offers.distance / loads[:, None], _BARRED)
    kinds = by_regret(offers._replace(distance=scaled), loads, _FILL * spare * holds, _BARRED)
    return np.where(kinds == WAITING, offers.choices[:, 0], kinds)


def _prices(goal: MixedGoal, customers: Ints, homes: Ints, luck: Floats) -> Floats:
    """A column a type: the customer's share of a full vehicle's trip, and a short leg."""
    garage, territory = goal.garage, goal.territory
    route, length, moment, minute = goal.tariff.vehicle.T
    way, vehicle = territory.hauls(customers, homes)[:, None], garage.rules.vehicle
    length = length + minute * territory.pace
    slack = vehicle["max_distance"] - 2 * way
    shares = garage.shares(customers[:, None], np.arange(len(luck)))
    shares = np.maximum(shares, territory.spacing / np.maximum(slack, territory.spacing))
    prices = shares * (route + 2 * way * length) + length * territory.spacing
    prices += moment * way * territory.demand[customers, None]
    able = garage.access.types[garage.access.group[customers]] & garage.access.stationed.T[homes]
    able &= slack >= 0
    if clock := territory.clock:
        trip = 2 * way * clock.pace + clock.window["service"][customers, None]
        able &= trip <= vehicle["max_duration"]
    return np.where(able, prices * luck, _BARRED)


def _within_counts(goal: MixedGoal, plan: Plan) -> tuple[Plan, Flags]:
    """Give routes that lack a vehicle any spare one that suits. Also the routes that have one."""
    kept = goal.sound_routes(plan)
    spare = goal.counts - np.bincount(plan.vehicles[kept], minlength=len(goal.counts))
    vehicles = plan.vehicles.copy()
    for kind in ranked(goal.garage.rules.vehicle["capacity"]).tolist():
        if spare[kind] > 0 and not kept.all():
            others = routes_where(plan, ~kept)
            tried = goal.garage.totals(others._replace(vehicles=np.full_like(others.sizes, kind)))
            order = ranked(-tried.routes[:, LOAD])
            taken = np.flatnonzero(~kept)[order[tried.routes[order, FAULT] == 0][: spare[kind]]]
            vehicles[taken], kept[taken] = kind, True
    if kept.sum() > goal.limits.max_routes:
        loads = np.where(kept, goal.garage.totals(plan).routes[:, LOAD], -1.0)
        kept[ranked(-loads)[goal.limits.max_routes :]] = False
    return plan._replace(vehicles=vehicles), kept
