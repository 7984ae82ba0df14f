"""What every call on an order history shares: the mean date, the sample, and each date's solver."""

import threading
from collections import OrderedDict

import attrs
import numpy as np

from hyflex_lrp._model.access import figures_of, stationed_at
from hyflex_lrp._model.history import History
from hyflex_lrp._model.numbers import WITH_TOLERANCE, Flags, Floats, Ints
from hyflex_lrp._model.subset import with_customers
from hyflex_lrp._search.solver import Solver
from hyflex_lrp._search.state.bounds import DepotBounds
from hyflex_lrp._search.year.date_solver import DateSolver
from hyflex_lrp._search.year.plans import MEASURES, YearPlan, fleet_of
from hyflex_lrp._search.year.sample import sample_of, strain_of

# The solvers that were used last are kept, up to so many bytes, and for so many sets of depots.
_KEPT_BYTES, _KEPT_SETS, _LEAST_KEPT = 400e6, 2, 200
# A year of more stops than this does not settle within a call, and gets one long walk.
_SETTLES = 300


class Calendar:
    """`mean` solves the mean date, on which sets of depots are estimated.

    `customers` has the position in the instance of each of its customers. The fleet keeps a number
    of each `counted` type at each depot, and no fewer than the `least`.
    `opening` has a row for each of the measures.
    """

    def __init__(self, history: History, least: Ints | None) -> None:
        instance, model, orders = history.instance, history.model, history.orders
        self.history, self.least, self.sizes = history, least, history.sizes
        leased = (history.leases > 0) & ("cost" in model.objectives)
        self.counted: Flags = leased | (least is not None)
        self.is_long = bool(self.sizes.sum() > _SETTLES)
        self.shape = len(instance.depots), len(model.vehicles)
        ordering, loads = np.unique(orders.customers), orders.totals("demand")
        mean = with_customers(attrs.evolve(instance, orders=None), ordering, columns=False)
        # A depot's capacity has to hold on the peak date.
        room = instance.depot_capacity * (loads.mean() / loads.max() if loads.any() else 1.0)
        self.mean = Solver(
            attrs.evolve(mean, depot_capacity=room),
            attrs.evolve(model, objectives=MEASURES[: 2 + model.soft], co2_cap=None),
            lean=True,
        )
        self.customers: Ints = ordering[self.mean.network.sites[: len(ordering)]]
        self.bounds = DepotBounds.of(mean, model.max_depots)
        places = np.zeros(len(instance.customers), np.int64)
        places[self.customers] = np.arange(len(ordering))
        self.sample, self.strain = sample_of(orders, places), strain_of(orders)
        self.opening: Floats = np.array(
            [instance.opening_cost, instance.opening_co2, np.zeros(len(room))]
        )
        available = self.counted & (figures_of(model, "count") > 0)
        self.leasable: Flags = stationed_at(instance, model).T & available
        self.capacities: Floats = figures_of(model, "capacity") * figures_of(model, "trips")
        self._solvers: OrderedDict[tuple[int, bytes], DateSolver] = OrderedDict()
        self._bytes, self._lock = 0, threading.Lock()

    def solver(self, date: int, depots: Ints) -> DateSolver:
        with self._lock:
            if solver := self._solvers.get(key := (date, depots.tobytes())):
                self._solvers.move_to_end(key)
                return solver
        solver = DateSolver(self.history, date, depots, self.counted)
        with self._lock:
            self._bytes += solver.size * (self._solvers.setdefault(key, solver) is solver)
            most = max(_KEPT_SETS * len(self.sizes), _LEAST_KEPT)
            while self._bytes > _KEPT_BYTES or len(self._solvers) > most:
                self._bytes -= self._solvers.popitem(last=False)[1].size
        return solver

    def shares(self, plan: YearPlan) -> Floats:
        """Return how much of the mean date each of the plan's dates is."""
        if len(plan.dates) == len(self.sizes):
            return np.full(len(self.sizes), 1 / len(self.sizes))
        return np.array([self.sample[date] for date in plan.dates])

    def fleet(self, plan: YearPlan) -> Ints:
        fleet = fleet_of(plan.dates.values(), self.shape)
        return fleet if self.least is None else np.maximum(fleet, self.least)

    def depots(self, plan: YearPlan) -> Ints:
        """Return those that some date uses, and those that must be open."""
        used = [each.plan.depots for each in plan.dates.values()]
        return np.unique(np.concatenate([self.bounds.kept, *used]))

    def measures(self, plan: YearPlan) -> tuple[Floats, float]:
        """Return the measures of the mean date, and the violation of all rules but the cap."""
        fleet, dates = self.fleet(plan), plan.dates.values()
        is_open = fleet.sum(axis=1) > 0
        is_open[list(self.history.instance.kept_open)] = True
        values = self.shares(plan) @ np.array([each.values for each in dates])
        values += self.opening[:, is_open].sum(axis=1)
        values[0] += fleet.sum(axis=0) @ self.history.leases
        surplus = max(int(is_open.sum()) - self.bounds.most_depots, 0)
        return values, sum(each.violation for each in dates) + self.mean.rule_scale * surplus

    def over_cap(self, co2: float) -> float:
        """Return the share by which that CO2 is over the cap."""
        cap = self.history.model.co2_cap
        return max(co2 / (cap * WITH_TOLERANCE) - 1, 0.0) if cap else 0.0

    def evaluated(self, plan: YearPlan) -> tuple[Floats, float]:
        """Return the measures, and the whole violation in units of load."""
        (values, violation), network = self.measures(plan), self.mean.network
        return values, violation + self.over_cap(values[1]) * network.stop_load * network.customers

    def by_strain(self, dates: list[int]) -> list[int]:
        """Return the dates, the busiest first."""
        return sorted(dates, key=lambda date: -self.strain[date])
