"""A plan's totals, and the objectives as rates on them."""

import numpy as np

from hyflex_lrp._heuristics.territory import Territory
from hyflex_lrp._kernels.plan import LATENESS, LENGTH, LOAD, MOMENT, OVERRUN, Plan
from hyflex_lrp._kernels.problem import Limits
from hyflex_lrp._model.instance import Floats
from hyflex_lrp._model.model import Model


def objective_rates(model: Model, objectives: tuple[str, ...]) -> Floats:
    """A row an objective: its rates on opening costs, routes, length, moment and lateness."""
    vehicle = model.vehicles[0]
    by_load = (vehicle.fuel_full - vehicle.fuel_empty) / vehicle.capacity
    fuel = model.slope * np.array([0, 0, vehicle.fuel_empty, by_load, 0])
    rows = {
        "cost": np.array([1, vehicle.vehicle_cost, vehicle.distance_cost, 0, 0])
        + vehicle.fuel_price * fuel,
        "co2": vehicle.co2_per_unit * fuel,
        "lateness": np.array([0.0, 0, 0, 0, 1]),
    }
    return np.array([rows[name] for name in objectives])


def add_up(territory: Territory, limits: Limits, plan: Plan) -> tuple[Floats, float]:
    """The opening costs, routes, length, moment and lateness; the violation, in units of load."""
    measures, capacity = territory.measure(plan), territory.vehicle_capacity
    sums, loads = measures.sum(axis=1), measures[LOAD]
    used = np.zeros(len(limits.room), bool)
    used[plan.depots] = True
    excess = np.bincount(plan.depots, loads, len(used)) - limits.room
    violation = sums[OVERRUN] + max(len(loads) - limits.max_routes, 0) * capacity
    violation += np.maximum(loads - capacity, 0).sum() + np.maximum(excess[used], 0).sum()
    totals = [limits.opening[used].sum(), len(loads), sums[LENGTH], sums[MOMENT], sums[LATENESS]]
    return np.array(totals), float(violation)
