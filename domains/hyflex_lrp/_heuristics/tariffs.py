"""A mixed plan's totals as one row of numbers, and the objectives as rates on them.

The row has each type's routes, length, moment and minutes; each depot's being open and its load;
and the lateness.
"""

import numpy as np

from hyflex_lrp._heuristics.garage import Garage
from hyflex_lrp._kernels.mixed.fleet import Tariff
from hyflex_lrp._kernels.mixed.totals import FAULT, LATENESS, LOAD, ROUTES
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Limits
from hyflex_lrp._model.access import figures_of
from hyflex_lrp._model.instance import Floats, Instance, Ints
from hyflex_lrp._model.model import Model


def mixed_rates(instance: Instance, model: Model, objectives: tuple[str, ...]) -> Floats:
    """A row an objective."""

    def column(name: str) -> Floats:
        return figures_of(model, name)[:, None]

    empty, nothing = column("fuel_empty"), np.zeros((len(model.vehicles), 1))
    by_load = (column("fuel_full") - empty) / column("capacity")
    fuel = model.slope * np.hstack([nothing, empty, by_load, nothing])
    paid = [column("vehicle_cost"), column("distance_cost"), nothing, column("hour_cost") / 60]
    rows = {
        "cost": (
            np.hstack(paid) + column("fuel_price") * fuel,
            np.column_stack([instance.opening_cost, instance.handling_cost]),
            0.0,
        ),
        "co2": (
            column("co2_per_unit") * fuel,
            np.column_stack([instance.opening_co2, instance.handling_co2]),
            0.0,
        ),
        "lateness": (0 * fuel, np.zeros((len(instance.depots), 2)), 1.0),
    }
    return np.array([np.concatenate(rows[name], axis=None) for name in objectives])


def tariff_of(rates: Floats, types: int) -> Tariff:
    vehicle, depot = rates[: 4 * types].reshape(-1, 4), rates[4 * types : -1].reshape(-1, 2)
    return Tariff(vehicle, depot, float(rates[-1]))


def add_up_mixed(
    garage: Garage, limits: Limits, kept_open: Ints, unit: float, plan: Plan
) -> tuple[Floats, float]:
    """The row, and the violation in units of load. A vehicle too many counts as `unit`."""
    assert limits.counts is not None
    _, types, depots = garage.totals(plan)
    sums, hubs = types.sum(axis=0), depots[:, [ROUTES, LOAD]]
    used = hubs[:, 0] > 0
    lacking = np.maximum(types[:, ROUTES] - limits.counts, 0).sum()
    lacking += max(len(plan.sizes) - limits.max_routes, 0)
    violation = sums[FAULT] + unit * lacking + np.maximum(hubs[:, 1] - limits.room, 0)[used].sum()
    used[kept_open] = True
    hubs[:, 0] = used
    return np.concatenate([types[:, :4], hubs, sums[LATENESS]], axis=None), float(violation)
