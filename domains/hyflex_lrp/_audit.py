"""The plain evaluator: drives each route arc by arc, and shares nothing with the kernels."""

import math
from collections import Counter

from hyflex_lrp._instance import FITS, Instance
from hyflex_lrp._model import Model
from hyflex_lrp._stored import NamedRoute
from hyflex_py import Audit


def distance(instance: Instance, origin: int, target: int) -> float:
    (x, y), (to_x, to_y) = instance.points[origin], instance.points[target]
    straight = math.sqrt((x - to_x) * (x - to_x) + (y - to_y) * (y - to_y))
    if instance.metric == "ceil100":
        return math.ceil(100 * straight)
    if instance.metric == "nearest":
        return math.floor(straight + 0.5)
    return straight


def audit(instance: Instance, model: Model, routes: list[NamedRoute]) -> Audit:
    """An empty route uses no vehicle. Unknown ids are reported, and left out of the sums."""
    customers = {name: site for site, name in enumerate(instance.customers)}
    depots = {name: index for index, name in enumerate(instance.depots)}
    violations = []
    depot_loads: dict[int, float] = {}
    vehicles, length, fuel = 0, 0.0, 0.0
    for position, (depot, names) in enumerate(routes, 1):
        violations += [
            f"unknown customer: route {position} visits {name!r}"
            for name in names
            if name not in customers
        ]
        stops = [customers[name] for name in names if name in customers]
        if depot not in depots:
            violations.append(f"unknown depot: route {position} starts at {depot!r}")
        if depot not in depots or not stops:
            continue
        load = math.fsum(instance.demand[stop] for stop in stops)
        if load > model.vehicle_capacity * FITS:
            violations.append(
                f"vehicle capacity: route {position} {_excess(load, model.vehicle_capacity)}"
            )
        depot_loads[depots[depot]] = depot_loads.get(depots[depot], 0.0) + load
        vehicles += 1
        here = home = len(customers) + depots[depot]
        for site in [*stops, home]:
            leg = distance(instance, here, site)
            extra = (model.fuel_full - model.fuel_empty) * load / model.vehicle_capacity
            length += leg
            fuel += model.slope * leg * (model.fuel_empty + extra)
            load -= 0 if site == home else instance.demand[site]
            here = site

    for index, load in sorted(depot_loads.items()):
        if load > instance.depot_capacity[index] * FITS:
            excess = _excess(load, instance.depot_capacity[index])
            violations.append(f"depot capacity: depot {instance.depots[index]} {excess}")
    if model.max_vehicles is not None and vehicles > model.max_vehicles:
        violations.append(f"fleet size: {vehicles} routes, max_vehicles is {model.max_vehicles}")
    visits = Counter(name for _, names in routes for name in names)
    for name in instance.customers:
        if visits[name] != 1:
            served = f"served {visits[name]} times" if visits[name] else "not served"
            violations.append(f"one visit: customer {name} is {served}")

    cost = math.fsum(instance.opening_cost[index] for index in depot_loads)
    cost += model.vehicle_cost * vehicles + model.distance_cost * length + model.fuel_price * fuel
    values = {"cost": float(cost), "co2": float(model.co2_per_litre * fuel)}
    return Audit([values[name] for name in model.objectives], violations)


def _excess(load: float, capacity: float) -> str:
    return f"carries {load:.12g}, which is {load - capacity:.12g} more than {capacity:.12g}"
