"""The whole instance as the heuristics see it: what is near, how far, and what routes add up to."""

import copy
import math

import numpy as np
from scipy.spatial import KDTree

from hyflex_lrp._heuristics.garage import Garage
from hyflex_lrp._heuristics.ranking import ranked, spread
from hyflex_lrp._kernels.network import METRICS, Network, Roads, fill_legs
from hyflex_lrp._kernels.plan import MEASURES, Plan, fill_measures
from hyflex_lrp._kernels.problem import WINDOW, Clock
from hyflex_lrp._model.geometry import places
from hyflex_lrp._model.instance import FITS, SLACK, Flags, Floats, Instance, Ints
from hyflex_lrp._model.model import Model

# A usual leg is the mean of those to this many nearest customers.
NEAR = 5
# Savings pairs each customer with as many neighbours as make so many pairs, up to a limit.
_PAIRS, _MOST_NEIGHBOURS = 10_000_000, 128
# Customers that are numbered together share a cache line, and form a cluster.
_LEAF = 4
# The distances from three far-apart customers place the others well enough to number them.
_LANDMARKS = 3
# A tree cannot split customers at one place, and would give them all the same neighbours. So they
# are set apart by up to this share of the network's extent.
_APART = 1e-7


class Territory:
    """Customers are renumbered, so that near ones have near numbers: `order` lists the old ones.

    span: well beyond any leg.
    symmetric: every route is as long backwards.
    punctual: the network where soft windows count as hard, so that stretches can summarise them.
    garage: the vehicles of a mixed fleet. The capacity and the clock are then the most generous.
    """

    def __init__(self, instance: Instance, model: Model) -> None:
        self.customers = len(instance.customers)
        self.order = _spatial_order(instance)
        sites = np.append(self.order, self.customers + np.arange(len(instance.depots)))
        self.roads = _roads(instance, model, sites)
        self.demand = instance.demand[self.order]
        self.total_demand = math.fsum(self.demand)
        self.vehicle_capacity = model.vehicle_capacity * FITS
        self.symmetric = np.array_equal(self.roads.matrix, self.roads.matrix.T)
        everyone = np.arange(self.customers)
        self._tree = None if instance.matrix is not None else KDTree(self.roads.places[everyone])
        self.neighbours = self.neighbours_among(
            everyone, np.zeros_like(everyone), min(_PAIRS // self.customers, _MOST_NEIGHBOURS)
        )
        near = self.legs(everyone[:, None], self.neighbours[:, 1 : 1 + NEAR])
        to_depots = self.legs(
            sites[self.customers :, None], everyone[None, :: 1 + len(everyone) // 64]
        )
        self.spacing = usual_leg(near, to_depots)
        self.span = 2 * self._longest_leg(sites) or 1.0
        self.clock = self._clock(instance, model, sites)
        self.network = self.punctual = Network(
            self.roads, self.demand, self.vehicle_capacity, self.clock
        )
        if self.clock and self.clock.soft:
            window = self.clock.window.copy()
            window["deadline"] = window["due"] + SLACK
            self.punctual = self.network._replace(clock=self.clock._replace(window=window))
        self.types, self.max_distance = len(model.vehicles), np.inf
        self.garage = (
            Garage(instance, model, self.order, self.network, self.spacing) if model.mixed else None
        )

    def for_type(self, kind: int) -> "Territory":
        """As if that type were the only one. A demand is the largest share of it that it takes."""
        assert self.garage is not None
        vehicle, alone = self.garage.rules.vehicle[kind], copy.copy(self)
        alone.vehicle_capacity = float(vehicle["capacity"])
        alone.max_distance = float(vehicle["max_distance"])
        alone.demand = alone.vehicle_capacity * self.garage.shares(np.s_[:], np.array(kind))
        clock = self.punctual.clock
        clock = clock and clock._replace(max_duration=float(vehicle["max_duration"]) - SLACK)
        alone.punctual = Network(self.roads, alone.demand, alone.vehicle_capacity, clock)
        return alone

    @property
    def pace(self) -> float:
        """The minutes for a unit of distance; an estimate where the durations are given."""
        clock = self.clock
        return (clock.pace or clock.stop_minutes / 2 / self.spacing) if clock else 0.0

    @property
    def restricted(self) -> bool:
        """Whether some depot may be unable to serve some customer."""
        return self.clock is not None or (self.garage is not None and self.garage.restricted)

    def legs(self, origins: Ints, targets: Ints) -> Floats:
        """The distances between two tables of sites, which broadcast."""
        lengths = np.empty(np.broadcast(origins, targets).shape)
        fill_legs(self.roads, _table(origins), _table(targets), np.atleast_2d(lengths))
        return lengths

    def hauls(self, customers: Ints, depots: Ints) -> Floats:
        """The mean of the way out from each depot and the way back."""
        out = self.legs(self.customers + depots, customers)
        return out if self.symmetric else (out + self.legs(customers, self.customers + depots)) / 2

    def lone_trips(self, customers: Ints, depots: Ints) -> tuple[Flags, Floats]:
        """Which trips to one customer and back break a hard limit, and how late each is."""
        if self.garage is None:
            return self._timed_trips(customers, depots)
        barred = self.garage.bars(customers, depots, 2 * self.hauls(customers, depots))
        if self.clock is None:
            return barred, np.zeros(barred.shape)
        overdue, lateness = self._timed_trips(customers, depots)
        return barred | overdue, lateness

    def _timed_trips(self, customers: Ints, depots: Ints) -> tuple[Flags, Floats]:
        clock, homes = self.clock, self.customers + depots
        assert clock is not None
        if clock.pace:
            out, back = (
                clock.pace * self.legs(*way) for way in [(homes, customers), (customers, homes)]
            )
        else:
            out, back = clock.durations[homes, customers], clock.durations[customers, homes]
        window, hours = clock.window[customers], clock.window[homes]
        arrival = hours["ready"] + out
        home_again = np.maximum(arrival, window["ready"]) + window["service"] + back
        lateness = np.maximum(arrival - window["due"], 0) + np.maximum(home_again - hours["due"], 0)
        barred = out + window["service"] + back > clock.max_duration + SLACK
        return (barred, lateness) if clock.soft else (barred | (lateness > SLACK), 0 * lateness)

    def group(self, customers: Ints, count: int) -> tuple[Ints, Ints]:
        """Up to `count` of the customers, spread out; and for each customer, the nearest."""
        if len(customers) <= count or self._tree is None:
            return customers, np.arange(len(customers))
        leaders = np.sort(customers)[:: -(-len(customers) // count)]
        return leaders, KDTree(self.roads.places[leaders]).query(self.roads.places[customers])[1]

    def nearest(self, site: int, count: int) -> Ints:
        """So many customers around a site, the nearest first."""
        count = min(count, self.customers)
        if self._tree is None:
            both_ways = self.roads.matrix[site] + self.roads.matrix[:, site]
            return np.argsort(both_ways[: self.customers], kind="stable")[:count]
        return np.atleast_1d(self._tree.query(self.roads.places[site], count)[1])

    def neighbours_among(self, customers: Ints, groups: Ints, count: int) -> Ints:
        """For each customer, the positions of the nearest ones, those of its own group first."""
        count = min(count, len(customers))
        if self._tree is None:
            among = self.roads.matrix[np.ix_(customers, customers)]
            apart = among.max() * (groups[:, None] != groups)
            return ranked(np.minimum(among, among.T) + apart)[:, :count].copy()
        points = self.roads.places[customers]
        extent = np.ptp(points, axis=0).sum() or 1.0
        points = np.column_stack(
            [points, extent * groups, _APART * extent * spread(0, len(points))]
        )
        return np.asarray(KDTree(points).query(points, count)[1]).reshape(len(points), count)

    def measure(self, plan: Plan, *, punctual: bool = False) -> Floats:
        """A column a route, with the rows from LENGTH to LATEST."""
        measures = np.zeros((MEASURES, len(plan.sizes)))
        fill_measures(self.punctual if punctual else self.network, plan, measures)
        return measures

    def _longest_leg(self, sites: Ints) -> float:
        """An upper bound: between coordinates, any leg is at most two from one site."""
        if self._tree is None:
            return self.roads.detour * float(self.roads.matrix.max())
        rounding = self.roads.detour * (METRICS[self.roads.metric] in ("nearest", "tenths"))
        return 2 * (float(self.legs(sites[:1], sites).max()) + rounding)

    def _clock(self, instance: Instance, model: Model, sites: Ints) -> Clock | None:
        if np.isinf(instance.due).all() and not model.counts_hours:
            return None
        window = np.zeros(len(sites), WINDOW)
        for name in ("ready", "due", "service"):
            window[name] = getattr(instance, name)[sites]
        window["deadline"] = np.inf if model.soft else window["due"] + SLACK
        pace, durations = 60 / model.speed if model.speed else 0.0, np.zeros((0, 0))
        travel = pace * self.spacing
        if instance.durations is not None:
            durations = instance.durations[np.ix_(sites, sites)]
            near = self.neighbours[:, : 1 + NEAR]
            travel = np.take_along_axis(durations[: self.customers], near, axis=1).mean()
        return Clock(
            window=window,
            pace=pace,
            durations=durations,
            max_duration=model.max_duration,
            soft=model.soft,
            stop_minutes=float(travel + instance.service.sum() / self.customers) or 1.0,
            stop_load=(self.total_demand or 1.0) / self.customers,
        )


def usual_leg(near: Floats, to_depots: Floats) -> float:
    """Where all customers coincide, a tenth of the way to a depot has to serve."""
    return float((near.mean() if near.size else 0.0) or 0.1 * to_depots.mean() or 1.0)


def _roads(instance: Instance, model: Model, sites: Ints) -> Roads:
    space, matrix = np.zeros((len(sites), 3)), np.zeros((0, 0))
    if instance.matrix is None:
        known = places(instance, sites)
        space[:, : known.shape[1]] = known
    else:
        matrix = np.ascontiguousarray(instance.matrix[np.ix_(sites, sites)], float)
    return Roads(METRICS.index(instance.metric), space, matrix, float(model.detour))


def _spatial_order(instance: Instance) -> Ints:
    customers = len(instance.customers)
    if instance.matrix is None:
        points = places(instance, np.arange(customers))
    else:
        among, landmarks = instance.matrix[:customers, :customers], [0]
        for _ in range(_LANDMARKS):
            landmarks.append(int(among[landmarks].min(axis=0).argmax()))
        points = among[landmarks[1:]].T
    return np.asarray(KDTree(points, _LEAF).indices, np.int64)


def _table(sites: Ints) -> Ints:
    """One type of array, so that the kernel is compiled once."""
    return np.array(sites, np.int64, order="C", ndmin=2)
