"""The exact front of a tiny instance: the model as a MILP on HiGHS, swept by ε-constraint.

The MILP has a binary for each depot and for each route that no other order of the same customers
from the same depot dominates. Each customer lies on one chosen route; a depot's routes fit it and
need it open; routes, depots and CO2 keep their bounds. Nothing here is shared with the kernels.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import highspy
import moocore
import numpy as np

from hyflex_lrp._check.audit import audit, leg_lengths
from hyflex_lrp._check.timetable import timetable
from hyflex_lrp._model.instance import FITS, Floats, Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.stored import NamedRoute, stored
from hyflex_py import InputError, Point

MAX_CUSTOMERS = 9
# Points closer than this share of an objective are one point to the solver's tolerances.
_RESOLUTION = 1e-7


class _Column(NamedTuple):
    depot: int
    stops: tuple[int, ...]
    load: float
    objectives: tuple[float, ...]
    co2: float


def solve_exactly(instance: Instance, model: Model) -> list[Point]:
    if len(instance.customers) > MAX_CUSTOMERS:
        raise InputError(
            f"{instance.source}: {len(instance.customers)} customers are past the exact solver's "
            f"limit of {MAX_CUSTOMERS}. Use solve."
        )
    columns = [
        column
        for depot in range(len(instance.depots))
        if depot not in instance.closed
        for column in _routes(instance, model, depot)
    ]
    if not columns:
        return []
    program = _Program(instance, model, columns)
    points = []
    for chosen in program.sweep(len(model.objectives) - 1):
        routes: list[NamedRoute] = [
            (instance.depots[column.depot], [instance.customers[at] for at in column.stops])
            for column, taken in zip(columns, chosen, strict=False)
            if taken
        ]
        points.append(Point(list(audit(instance, model, routes).objectives), stored(routes)))
    if not points:
        return []
    rounded = [[float(f"{value:.11g}") for value in point.objectives] for point in points]
    kept = np.flatnonzero(moocore.is_nondominated(rounded))
    return sorted((points[index] for index in kept), key=lambda point: point.objectives)


def _routes(instance: Instance, model: Model, depot: int) -> Iterator[_Column]:
    """Every order of every set of customers that fits a vehicle, less the dominated ones."""
    customers, sites = (
        len(instance.customers),
        range(len(instance.customers) + len(instance.depots)),
    )
    legs = [[leg_lengths(instance, model, [origin, to])[0] for to in sites] for origin in sites]
    demand, home = instance.demand.tolist(), customers + depot
    by_load = (model.fuel_full - model.fuel_empty) / model.vehicle_capacity
    found: dict[frozenset[int], list[_Column]] = {}

    def late(stops: tuple[int, ...]) -> float | None:
        """The route's lateness, or None if it breaks a limit of time."""
        if not model.timed:
            return 0.0
        lengths = [legs[origin][target] for origin, target in pairwise([home, *stops, home])]
        times = timetable(instance, model, [*stops, home], lengths)
        return (
            None if times.too_long(model) or (times.lateness and not model.soft) else times.lateness
        )

    def extend(stops: tuple[int, ...], load: float, driven: float, hauled: float) -> None:
        if stops and (lateness := late(stops)) is not None:
            length = driven + legs[stops[-1]][home]
            fuel = model.slope * (model.fuel_empty * length + by_load * hauled)
            values = {
                "cost": model.vehicle_cost + model.distance_cost * length + model.fuel_price * fuel,
                "co2": model.co2_per_litre * fuel,
                "lateness": lateness,
            }
            column = _Column(
                depot, stops, load, tuple(values[name] for name in model.objectives), values["co2"]
            )
            found.setdefault(frozenset(stops), []).append(column)
        for stop in range(customers):
            if stop not in stops and load + demand[stop] <= model.vehicle_capacity * FITS:
                reached = driven + legs[stops[-1] if stops else home][stop]
                extend(
                    (*stops, stop), load + demand[stop], reached, hauled + demand[stop] * reached
                )

    extend((), 0.0, 0.0, 0.0)
    for orders in found.values():
        kept = moocore.is_nondominated([(*column.objectives, column.co2) for column in orders])
        yield from (column for column, keep in zip(orders, kept, strict=True) if keep)


class _Program:
    """Variables are the routes, then the depots."""

    def __init__(self, instance: Instance, model: Model, columns: list[_Column]) -> None:
        depots = np.eye(len(instance.depots))
        size = len(columns) + len(depots)
        self._highs: Any = highspy.Highs()
        self._highs.silent()
        for name, value in [("mip_rel_gap", 0.0), ("mip_feasibility_tolerance", 1e-9)]:
            self._highs.setOptionValue(name, value)
        kept = np.isin(np.arange(size) - len(columns), instance.kept_open)
        self._highs.addVars(size, kept.astype(float), np.ones(size))
        self._highs.changeColsIntegrality(size, np.arange(size), np.ones(size, np.uint8))

        nowhere = np.zeros(len(depots))
        homes = np.array([column.depot for column in columns])
        for customer in range(len(instance.customers)):
            visits = np.array([customer in column.stops for column in columns], float)
            self._add_row(visits, nowhere, 1, 1)
            for depot, is_open in enumerate(depots):
                self._add_row(visits * (homes == depot), -is_open, -np.inf, 0)
        loads = np.array([column.load for column in columns])
        for depot, is_open in enumerate(depots):
            room = min(instance.depot_capacity[depot], instance.demand.sum()) * FITS
            self._add_row(loads * (homes == depot), -room * is_open, -np.inf, 0)
        self._add_row(np.ones(len(columns)), nowhere, 0, model.max_vehicles or np.inf)
        self._add_row(np.zeros(len(columns)), nowhere + 1, 0, model.max_depots or np.inf)
        self._add_row(
            np.array([column.co2 for column in columns]), nowhere, 0, model.co2_cap or np.inf
        )

        self._first_bound = self._highs.getNumRow()
        rows = [
            self._add_row(
                np.array([column.objectives[axis] for column in columns]),
                instance.opening_cost if name == "cost" else nowhere,
                -np.inf,
                np.inf,
            )
            for axis, name in enumerate(model.objectives)
        ]
        self._objectives = np.array(rows)
        self._highs.changeColsCost(size, np.arange(size), rows[0])

    def _add_row(self, on_routes: Floats, on_depots: Floats, low: float, high: float) -> Floats:
        row = np.concatenate([on_routes, on_depots])
        entries = np.flatnonzero(row)
        self._highs.addRow(low, high, len(entries), entries, row[entries])
        return row

    def sweep(self, axis: int) -> list[Floats]:
        """Minimise the first objective under ever tighter bounds on those up to `axis`."""
        if axis == 0:
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return []
            return [np.round(self._highs.getSolution().col_value)]
        found: list[Floats] = []
        while latest := self.sweep(axis - 1):
            found += latest
            worst = max(self._objectives[axis] @ chosen for chosen in latest)
            bound = worst - _RESOLUTION * max(worst, 1.0)
            self._highs.changeRowBounds(self._first_bound + axis, -np.inf, bound)
        self._highs.changeRowBounds(self._first_bound + axis, -np.inf, np.inf)
        return found
