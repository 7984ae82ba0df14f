"""The exact front of a tiny instance: the model as a MILP on HiGHS, swept by ε-constraint.

The MILP has a binary for each depot and for each route that no other order of the same customers
with the same depot and vehicle dominates. Each customer lies on one chosen route; a depot's routes
fit it and need it open; routes, vehicles, depots and CO2 keep their bounds. Nothing here is shared
with the kernels.
"""

from collections.abc import Iterator
from itertools import pairwise
from operator import le
from typing import Any, NamedTuple

import highspy
import moocore
import numpy as np

from hyflex_lrp._check.audit import audit
from hyflex_lrp._check.drive import leg_lengths, leg_minutes
from hyflex_lrp._check.timetable import timetable
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import ANY_DEPOT, WITH_TOLERANCE, Floats
from hyflex_lrp._model.stored import NamedRoute, stored
from hyflex_py import InputError, PluginError, Point

MAX_CUSTOMERS = 9
# Points closer than this share of an objective are one point to the solver's tolerances.
_RESOLUTION = 1e-7


class _Column(NamedTuple):
    depot: int
    kind: int
    stops: tuple[int, ...]
    load: float
    objectives: tuple[float, ...]
    co2: float
    barred: bool


def solve_exactly(instance: Instance, model: Model) -> list[Point]:
    if model.day:
        raise InputError(
            f"{instance.source}: the exact solver does not know the working day: trips, shifts, "
            "breaks, pick-ups, releases, second windows, carriers, own speeds or roads, or routes "
            "that do not return. Use solve."
        )
    if len(instance.customers) > MAX_CUSTOMERS:
        raise InputError(
            f"{instance.source}: {len(instance.customers)} customers are past the exact solver's "
            f"limit of {MAX_CUSTOMERS}. Use solve."
        )
    columns = [
        column
        for depot in range(len(instance.depots))
        for kind, vehicle in enumerate(model.vehicles)
        if depot not in instance.closed and vehicle.starts_from(depot) and vehicle.count
        for column in _routes(instance, model, depot, kind)
    ]
    clear = [column for column in columns if not column.barred]
    front = _front(instance, model, clear)
    # Numbers like 1e9 would swamp the solver's tolerances, and a route that is by itself no better
    # than a whole plan is of no use.
    marked = [
        column
        for column in columns
        if column.barred
        and not any(all(map(le, point.objectives, column.objectives)) for point in front)
    ]
    return _front(instance, model, clear + marked) if marked else front


def _front(instance: Instance, model: Model, columns: list[_Column]) -> list[Point]:
    if not columns:
        return []
    program = _Program(instance, model, columns)
    points = []
    for chosen in program.sweep(len(model.objectives) - 1):
        routes = [
            NamedRoute(
                instance.depots[column.depot],
                [instance.customers[at] for at in column.stops],
                model.vehicles[column.kind].id,
            )
            for column, taken in zip(columns, chosen, strict=False)
            if taken
        ]
        checked = audit(instance, model, routes)
        if checked.violations:
            raise PluginError(f"the exact solver's plan breaks a rule ({checked.violations[0]}).")
        points.append(Point(list(checked.objectives), stored(routes)))
    if not points:
        return []
    rounded = [[float(f"{value:.11g}") for value in point.objectives] for point in points]
    kept = np.flatnonzero(moocore.is_nondominated(rounded))
    return sorted((points[index] for index in kept), key=lambda point: point.objectives)


def _routes(instance: Instance, model: Model, depot: int, kind: int) -> Iterator[_Column]:
    """Every order of every set of customers that fits the vehicle, less the dominated ones."""
    customers, vehicle = len(instance.customers), model.vehicles[kind]
    sites, home = range(customers + len(instance.depots)), customers + depot
    legs = [[leg_lengths(instance, model, vehicle, [a, b])[0] for b in sites] for a in sites]
    demand, volume = instance.demand.tolist(), instance.volume.tolist()
    by_load = (vehicle.fuel_full - vehicle.fuel_empty) / vehicle.capacity
    cost_a_unit = float(instance.handling_cost[depot] + instance.haul_cost[depot])
    co2_a_unit = float(instance.handling_co2[depot] + instance.haul_co2[depot])
    welcome = [
        stop
        for stop in range(customers)
        if instance.served_by[stop] in (ANY_DEPOT, depot)
        and (instance.allowed is None or instance.allowed[stop, kind])
    ]
    found: dict[frozenset[int], list[_Column]] = {}

    no_road = np.zeros((len(sites),) * 2, bool) if instance.no_road is None else instance.no_road

    def times_of(stops: tuple[int, ...]) -> tuple[float, float] | None:
        """The route's lateness and hours, or None if it breaks a limit of time."""
        if not model.timed:
            return 0.0, 0.0
        path = [home, *stops, home]
        lengths = [legs[origin][target] for origin, target in pairwise(path)]
        minutes = leg_minutes(instance, vehicle, path, lengths)
        times = timetable(instance, model, vehicle, path[1:], minutes)
        if times.too_long(vehicle) or (times.lateness and not model.soft):
            return None
        return times.lateness, times.duration / 60

    def note(stops: tuple[int, ...], load: float, length: float, hauled: float) -> None:
        if no_road[stops[-1], home]:
            return
        if length > vehicle.max_distance * WITH_TOLERANCE or (times := times_of(stops)) is None:
            return
        fuel = model.slope * (vehicle.fuel_empty * length + by_load * hauled)
        cost = vehicle.vehicle_cost + vehicle.lease_cost + vehicle.distance_cost * length
        cost += vehicle.hour_cost * times[1]
        values = {
            "cost": cost + vehicle.fuel_price * fuel + cost_a_unit * load,
            "co2": vehicle.co2_per_unit * fuel + co2_a_unit * load,
            "lateness": times[0],
        }
        objectives = tuple(values[name] for name in model.objectives)
        path = [home, *stops, home]
        barred = instance.barred is not None and bool(instance.barred[path[:-1], path[1:]].any())
        column = _Column(depot, kind, stops, load, objectives, values["co2"], barred)
        found.setdefault(frozenset(stops), []).append(column)

    def extend(
        stops: tuple[int, ...], load: float, bulk: float, driven: float, hauled: float
    ) -> None:
        last = stops[-1] if stops else home
        for stop in welcome if len(stops) < vehicle.max_stops else ():
            more, bulkier = load + demand[stop], bulk + volume[stop]
            fits = (
                more <= vehicle.capacity * WITH_TOLERANCE
                and bulkier <= vehicle.volume * WITH_TOLERANCE
            )
            if fits and stop not in stops and not no_road[last, stop]:
                reached = driven + legs[last][stop]
                longer, heavier = (*stops, stop), hauled + demand[stop] * reached
                note(longer, more, reached + legs[stop][home], heavier)
                extend(longer, more, bulkier, reached, heavier)

    extend((), 0.0, 0.0, 0.0, 0.0)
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
        # Without the last, a row with an opening cost of 1e15 would be left out.
        for name, value in [
            ("mip_rel_gap", 0.0),
            ("mip_feasibility_tolerance", 1e-9),
            ("large_matrix_value", np.inf),
        ]:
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
            room = min(instance.depot_capacity[depot], instance.demand.sum()) * WITH_TOLERANCE
            self._add_row(loads * (homes == depot), -room * is_open, -np.inf, 0)
        self._add_row(np.ones(len(columns)), nowhere, 0, model.max_vehicles or np.inf)
        self._add_row(np.zeros(len(columns)), nowhere + 1, 0, model.max_depots or np.inf)
        kinds = np.array([column.kind for column in columns])
        for kind, vehicle in enumerate(model.vehicles):
            self._add_row(1.0 * (kinds == kind), nowhere, 0, vehicle.count)
        emitted = np.array([column.co2 for column in columns])
        self._add_row(emitted, instance.opening_co2, 0, model.co2_cap or np.inf)
        opening = {"cost": instance.opening_cost, "co2": instance.opening_co2}

        self._first_bound = self._highs.getNumRow()
        rows = [
            self._add_row(
                np.array([column.objectives[axis] for column in columns]),
                opening.get(name, nowhere),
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
