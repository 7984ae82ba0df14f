"""The whole instance as the search sees it: its geography, its customers' needs and its fleet."""

import copy
import math
from functools import cached_property

import numpy as np

from hyflex_lrp._kernels.driving import SITE, Sites
from hyflex_lrp._kernels.plan import Graph, Plan
from hyflex_lrp._kernels.segment import Clock
from hyflex_lrp._model.barred import ways_round
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import ANY_DEPOT, TIME_TOLERANCE, Flags, Floats, Ints
from hyflex_lrp._search.state.day import day_of
from hyflex_lrp._search.state.fleet import Fleet
from hyflex_lrp._search.state.geography import MOST_NEIGHBOURS, NEAR, Geography
from hyflex_lrp._search.state.plans import NO_CUSTOMERS, left_out

# So many customers show how far the usual one is from a depot, and how much of a vehicle it takes.
_SAMPLED = 64


class Network(Geography):
    """The kernels get one of three graphs.

    The search's own `graph` forbids every barred leg. The `exact` one has the tables' own numbers,
    and forbids only the legs that have none. In the `punctual` one, soft windows count as hard, so
    that segments can summarise them.

    A usual stop unloads `stop_load`, and takes `stop_minutes` with the leg to it. It is a
    `usual_haul` from a depot. Each type has an `effective_capacity`: the load of the usual
    stops that all its limits allow, of which one trip takes `trip_load`. Where types differ in
    speed, the `clock` is that of the fastest. A carrier may serve the customers that are
    `optional`.
    """

    def __init__(self, instance: Instance, model: Model, neighbours: int = MOST_NEIGHBOURS) -> None:
        super().__init__(instance, model.detour, neighbours)
        self.demand = instance.demand[self.sites[: self.customers]]
        self.total_demand = math.fsum(self.demand)
        self.optional = instance.optional[self.sites[: self.customers]]
        self.release = instance.release[self.sites[: self.customers]]
        self.carriers = bool(self.optional.any())
        self.stop_load = math.fsum(instance.larger_load) / self.customers or 1.0
        self.barred = instance.barred is not None
        clock = self._clock(instance, model)
        longest = clock.pace * self.span or clock.durations.max(initial=0)
        self.fleet = Fleet(instance, model, self, longest + instance.service.max())
        self.types, vehicles = len(model.vehicles), self.fleet.vehicles
        self.ready, self.service = instance.ready[self.sites], instance.service[self.sites]
        self.due = np.where((due := instance.last_due) < self.fleet.horizon, due, np.inf)[
            self.sites
        ]
        paid = any(vehicle.hour_cost for vehicle in model.vehicles)
        ends = self.due.min(), vehicles["max_duration"].min(), vehicles["due"].min()
        timed = paid or min(ends) < np.inf
        self.clock, self.soft = clock if timed else None, model.soft
        self.windows = bool(np.isfinite(self.due[: self.customers]).any())
        self.pace = clock.pace or self._near_minutes(clock) / self.spacing
        self.stop_minutes = self.pace * self.spacing + self.service.sum() / self.customers or 1.0
        volume = float(instance.volume.mean()) or 1.0
        usual = {
            "stop": 1.0,
            "volume": volume,
            "distance": self.spacing,
            "minute": self.stop_minutes,
        }
        for name in vehicles["scale"].dtype.names:
            vehicles["scale"][name] = self.stop_load / usual[name]
        self._build_graphs(instance, model, clock)
        sample = np.arange(0, self.customers, 1 + self.customers // _SAMPLED)
        hauls = self.hauls(sample[:, None], np.arange(len(instance.depots))[None])
        self.usual_haul = float(hauls.min(axis=1).mean())
        self.effective_capacity, self.trip_load = self._usual_loads()

    def _usual_loads(self) -> tuple[Floats, Floats]:
        """Return what each type carries in a route, and in one trip of it."""
        vehicles, sample = self.fleet.vehicles, slice(None, None, 1 + self.customers // _SAMPLED**2)
        shares = self.fleet.shares(np.arange(self.customers)[sample]).mean(axis=0)
        opens = np.maximum(self.ready.min(), vehicles["ready"])
        day = np.minimum(
            vehicles["max_duration"], np.minimum(self.due.max(), vehicles["due"]) - opens
        )
        pace = np.where(vehicles["pace"], vehicles["pace"], self.pace)
        pace = pace * (1 + vehicles["break_"] / vehicles["break_after"])
        haul, stop = (
            2 * pace * self.usual_haul,
            self.stop_minutes + (pace - self.pace) * self.spacing,
        )
        further = (vehicles["trips"] > 1) * self.stop_load / vehicles["trip_capacity"]
        by_time = (stop + further * (haul + vehicles["reload"])) / np.maximum(day - haul, stop)
        shares = np.clip(shares, by_time + 1 / self.customers**2, 1)
        route = np.minimum(self.stop_load / shares, self.stop_load * self.customers)
        trip = np.minimum(route, np.maximum(vehicles["trip_capacity"], self.stop_load))
        return route, trip

    @property
    def restricted(self) -> bool:
        """Whether some depot may be unable to serve some customer."""
        return self.clock is not None or self.fleet.restricted

    def outsourced(self, plan: Plan) -> Ints:
        """Return the customers that a plan leaves to carriers."""
        if not self.carriers:
            return NO_CUSTOMERS
        absent = left_out(plan, self.customers)
        return absent[self.optional[absent]]

    def unserved(self, plan: Plan) -> Ints:
        """Return the customers that have neither a route nor a carrier."""
        absent = left_out(plan, self.customers)
        return absent[~self.optional[absent]]

    def lone_trips(self, customers: Ints, depots: Ints) -> tuple[Flags, Floats]:
        """Return which trips to one customer and back break a hard limit, and how late each is."""
        homes, clock = self.customers + depots, self.clock
        out, back = self.legs(homes, customers), self.legs(customers, homes)
        returns = self.fleet.vehicles["returns"].min()
        barred = self.fleet.bars(customers, depots, out + returns * back)
        if clock is None:
            return barred, np.zeros(barred.shape)
        if clock.pace:
            out, back = clock.pace * out, clock.pace * back
        else:
            out, back = clock.durations[homes, customers], clock.durations[customers, homes]
        leaves, service, back = self.ready[homes], self.service[customers], returns * back
        arrival = np.maximum(leaves, self.release[customers]) + out
        home_again = np.maximum(arrival, self.ready[customers]) + service + back
        lateness = np.maximum(arrival - self.due[customers], 0)
        lateness += np.maximum(home_again - self.due[homes], 0) * returns
        barred |= out + service + back > self.fleet.vehicles["max_duration"].max()
        return (
            (barred, lateness)
            if self.soft
            else (barred | (lateness > TIME_TOLERANCE), 0 * lateness)
        )

    def _clock(self, instance: Instance, model: Model) -> Clock:
        if instance.durations is None:
            speed = max(each.speed for each in model.vehicles)
            return Clock(60 / speed if speed else float(model.day), np.zeros((0, 0)), model.soft)
        durations = ways_round(instance.durations, instance.barred)
        return Clock(0.0, self.reordered(durations), model.soft)

    def _near_minutes(self, clock: Clock) -> float:
        if not clock.durations.size:
            return 0.0
        near = self.neighbours[:, : 1 + NEAR]
        return float(np.take_along_axis(clock.durations[: self.customers], near, axis=1).mean())

    def _build_graphs(self, instance: Instance, model: Model, any_clock: Clock) -> None:
        order, site = self.sites[: self.customers], np.zeros(len(self.sites), SITE)
        visit, times = site["visit"][: self.customers], site["visit"]["times"]
        visit["load"], visit["volume"], visit["stops"] = self.demand, instance.volume[order], 1
        times["duration"], times["earliest"] = self.service, self.ready
        times["latest"], site["due"], site["depot"] = self.due + TIME_TOLERANCE, self.due, ANY_DEPOT
        site["depot"][: self.customers] = self.fleet.served_by
        refused = np.zeros((self.customers if instance.has_pins else 0, self.types), bool)
        if instance.allowed is not None:
            refused = np.ascontiguousarray(~instance.allowed[order])
        roads = self.roads
        if instance.barred is not None:
            roads = roads._replace(matrix=self._marked(roads.matrix, instance.barred))
        # A day's kernels are compiled once, with a clock.
        timed = self.clock is not None
        day = day_of(instance, self.sites, timed, model.detour) if model.day else None
        clock = any_clock if day else self.clock
        self.punctual = self.graph = Graph(self.customers, Sites(site, refused), roads, clock, day)
        if self.soft and self.clock:
            lenient = site.copy()
            lenient["visit"]["times"]["latest"] = np.inf
            self.graph = self.graph._replace(sites=Sites(lenient, refused))
            self.punctual = self.punctual._replace(clock=self.clock._replace(soft=False))
        self.exact = self.graph
        if instance.barred is not None and instance.matrix is not None:
            matrix = self._marked(self.reordered(instance.matrix), instance.no_road)
            if clock and instance.durations is not None:
                clock = clock._replace(durations=self.reordered(instance.durations))
            self.exact = self.graph._replace(roads=roads._replace(matrix=matrix), clock=clock)

    def with_pins(self, served_by: Ints) -> "Network":
        """Return the same, where each customer may be served only by that depot."""

        def pinned(graph: Graph) -> Graph:
            site, refused = graph.sites
            site = site.copy()
            site["depot"][: self.customers] = served_by
            refused = refused if len(refused) else np.zeros((self.customers, self.types), bool)
            return graph._replace(sites=Sites(site, refused))

        network = copy.copy(self)
        network.fleet = copy.copy(self.fleet)
        network.fleet.served_by, network.fleet.restricted = served_by, True
        network.graph, network.punctual = pinned(self.graph), pinned(self.punctual)
        vars(network).pop("lenient", None)
        return network

    @cached_property
    def lenient(self) -> "Network":
        """The same, where barred legs with a number are only very long, as some may be needed."""
        network, marked = (
            copy.copy(self),
            (self.graph.roads.matrix < 0) & (self.exact.roads.matrix > 0),
        )
        matrix = np.where(marked, self.span - self.graph.roads.matrix, self.graph.roads.matrix)
        roads = self.roads._replace(matrix=matrix)
        network.graph, network.punctual = (
            each._replace(roads=roads) for each in (self.graph, self.punctual)
        )
        return network

    def _marked(self, matrix: Floats, legs: Flags | None) -> Floats:
        """Return the matrix with those legs of the instance negative, as the kernels know them."""
        if legs is None:
            return matrix
        return np.where(legs[np.ix_(self.sites, self.sites)], -np.maximum(matrix, 1e-30), matrix)
