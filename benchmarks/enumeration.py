"""The least cost of a tiny working day or order history, from every plan that there is.

Only the plain evaluator prices and checks the routes.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations, permutations, product

from hyflex_lrp._check.audit import audit, breaches
from hyflex_lrp._check.drive import drive_route
from hyflex_lrp._model.history import History
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.stored import NamedRoute

Group = tuple[int, ...]
Found = tuple[float, list[NamedRoute], list[str]]
Needs = tuple[frozenset[tuple[str, str, int]], frozenset[tuple[str, str]]]
"""Each vehicle as its depot, type and number; and each customer with its depot."""


def least_cost(instance: Instance, model: Model) -> float:
    """Return the optimum of the one objective, cost, or infinity where there is no plan."""
    least = math.inf
    for _, routes, carried in _plans(instance, model, lambda: least):  # noqa: B023
        found = audit(instance, model, routes, carried)
        least = least if found.violations else min(least, found.objectives[0])
    return least


def least_cost_of_year(history: History) -> float:
    """Return the same for an order history: the dates are joined in every way that they allow."""
    instance, model = history.instance, history.model
    years: dict[Needs, float] = {(frozenset(), frozenset()): 0.0}
    for day in history.days():
        joined: dict[Needs, float] = {}
        for (old, before), (new, cost) in product(years.items(), _by_needs(day, history).items()):
            fleet, homes = old[0] | new[0], old[1] | new[1]
            if len(dict(homes)) == len(homes):
                joined[fleet, homes] = min(joined.get((fleet, homes), math.inf), before + cost)
        years = joined
    opening = dict(zip(instance.depots, instance.opening_cost, strict=True))
    leases = {each.id: each.lease_cost for each in model.vehicles}
    costs = (
        routing / len(history.dates)
        + sum(opening[depot] for depot in {depot for depot, _, _ in fleet})
        + sum(leases[vehicle] for _, vehicle, _ in fleet)
        for (fleet, _), routing in years.items()
    )
    return min(costs, default=math.inf)


def _by_needs(day: Instance, history: History) -> dict[Needs, float]:
    """Return the least cost of the date for each fleet and, under same_depot, for all homes."""
    least: dict[Needs, float] = {}
    for cost, routes, carried in _plans(day, history.daily, lambda: math.inf):
        used = Counter((route.depot, route.vehicle) for route in routes)
        fleet = frozenset((*slot, at) for slot, count in used.items() for at in range(count))
        homes = ((name, route.depot) for route in routes for name in route.customers)
        needs = fleet, frozenset(homes if history.model.same_depot else ())
        cheaper = cost < least.get(needs, math.inf)
        if cheaper and not audit(day, history.daily, routes, carried).violations:
            least[needs] = cost
    return least


def _plans(instance: Instance, model: Model, bound: Callable[[], float]) -> Iterator[Found]:
    """Yield each plan whose routes and carriers cost less than the bound, with that cost."""
    everyone = tuple(range(len(instance.customers)))
    best = {
        group: list(_cheapest_routes(instance, model, group))
        for size in everyone
        for group in combinations(everyone, size + 1)
    }

    def complete(
        left: Group, cost: float, routes: list[NamedRoute], carried: list[str]
    ) -> Iterator[Found]:
        if cost >= bound():
            return
        if not left:
            yield cost, routes, carried
            return
        first, others = left[0], left[1:]
        price = instance.outsource_cost[first]
        yield from complete(others, cost + price, routes, [*carried, instance.customers[first]])
        for size in range(len(others), -1, -1):
            for company in combinations(others, size):
                rest = tuple(each for each in others if each not in company)
                for price, route in best[first, *company]:
                    yield from complete(rest, cost + price, [*routes, route], carried)

    return complete(everyone, 0.0, [], [])


def _cheapest_routes(
    instance: Instance, model: Model, group: Group
) -> Iterator[tuple[float, NamedRoute]]:
    """Yield the best route for the group from each depot with each type, where one is feasible."""
    for depot, (kind, vehicle) in product(range(len(instance.depots)), enumerate(model.vehicles)):
        most = int(min(vehicle.trips, len(group)))
        cuts = [cut for count in range(most) for cut in combinations(range(1, len(group)), count)]
        heavy = instance.demand[list(group)].sum() > most * vehicle.capacity * (1 + 1e-9)
        best = None
        for stops, reloads in product(() if heavy else permutations(group), cuts):
            route = drive_route(instance, model, depot, kind, list(stops), reloads)
            if (not best or route.cost < best.cost) and not breaches(instance, model, route, ""):
                best = route
        if best:
            names = [instance.customers[stop] for stop in best.stops]
            yield best.cost, NamedRoute(instance.depots[depot], names, vehicle.id, best.reloads)
