"""Demand in clusters, on which sets of depots are judged without routing them."""

from typing import Self

import attrs
import numpy as np

from hyflex_lrp._kernels.depot_sets import Facilities, MissPrices, Scratch, SetSearch, search_sets
from hyflex_lrp._model.numbers import TIME_TOLERANCE, Flags, Floats, Ints
from hyflex_lrp._search.state.bounds import DepotBounds
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.network import Network
from hyflex_lrp._search.state.ranking import ranked
from hyflex_lrp._search.state.rates import beyond_range
from hyflex_py.kernels import Stream

# Judging a set takes a time that grows with the clusters, so an estimator has no more than this.
_MOST_ROWS = 256
# Many depots need more clusters to tell them apart, of which each estimator takes a part.
_CLUSTERS_A_DEPOT, _MOST_CLUSTERS = 4, 4096
# So many of a cluster's customers stand for it, and the one that is due first.
_SAMPLED = 4
# A full walk tries each pair of depots many times, but for no more than about 0.2 s.
_TRIES_A_PAIR, _MOST_TRIES = 50, 40_000


@attrs.frozen(eq=False)
class Clusters:
    """Customers are numbered in spatial order, so a run of them, from `starts`, is a cluster.

    The tables have a row a cluster and a column a depot: the mean way, whether some lone trip is
    barred, and the lateness of all lone trips.
    """

    starts: Ints
    demand: Floats
    distance: Floats
    barred: Flags | None
    lateness: Floats | None

    @classmethod
    def of(cls, network: Network, bounds: DepotBounds) -> Self:
        depots = np.arange(len(bounds.free))
        most = min(max(_CLUSTERS_A_DEPOT * len(depots), _MOST_ROWS), _MOST_CLUSTERS)
        starts = np.arange(0, network.customers, -(-network.customers // most))
        sizes = np.diff(starts, append=network.customers)
        count = min(int(sizes.max()), _SAMPLED)
        samples = [starts + sizes * (2 * at + 1) // (2 * count) for at in range(count)]
        distance = np.zeros((len(starts), len(depots)))
        for sample in samples:
            distance += network.hauls(sample[:, None], depots[None]) / count
        demand = np.add.reduceat(network.demand, starts)
        if not network.restricted or len(depots) == 1:
            return cls(starts, demand, distance, None, None)
        if network.clock:
            due = network.due[: network.customers]
            samples.append(np.lexsort((due, np.arange(len(starts)).repeat(sizes)))[starts])
        barred, lateness = np.zeros(distance.shape, bool), np.zeros(distance.shape)
        for sample in samples:
            trips = network.lone_trips(sample[:, None], depots[None])
            barred |= trips[0] & ~network.optional[sample, None]
            lateness += trips[1] * sizes[:, None] / len(samples)
        # One depot need not serve a whole cluster, and where roads break the triangle inequality,
        # a detour may serve what no lone trip can.
        barred[barred[:, bounds.allowed].all(axis=1)] = False
        return cls(starts, demand, distance, barred, lateness)

    def estimator(
        self, goal: Goal, demand: Floats, depots: Ints, room: Floats, most_depots: int
    ) -> "SetEstimator":
        """Return the estimator for some depots, and so much of each cluster's demand."""
        rows = np.flatnonzero(demand) if demand.any() else np.arange(len(demand))
        cells, merged = np.ix_(rows, depots), np.arange(0, len(rows), -(-len(rows) // _MOST_ROWS))
        weight = np.where(demand.any(), demand[rows], 1.0)
        distance = np.add.reduceat(self.distance[cells] * weight[:, None], merged)
        distance /= np.add.reduceat(weight, merged)[:, None]
        barred, lateness = np.zeros((0, len(depots)), bool), np.zeros((0, len(depots)))
        if self.barred is not None and self.lateness is not None:
            barred, lateness = self.barred[cells], self.lateness[cells]
            poor = barred.sum(axis=1) + (lateness > TIME_TOLERANCE).mean(axis=1)
            hardest = ranked(-poor)[: min((poor > 0).sum(), _MOST_ROWS)]
            barred, lateness = barred[hardest], lateness[hardest]
        facilities = Facilities(
            np.add.reduceat(demand[rows], merged),
            distance,
            ranked(distance),
            room,
            goal.bounds.free[depots],
            most_depots,
        )
        return SetEstimator(
            depots,
            facilities,
            barred,
            lateness,
            np.ascontiguousarray(np.lexsort((lateness, barred))),
        )


@attrs.frozen(eq=False)
class SetEstimator:
    """Estimates the cost of sets of some `depots`, without routing them.

    `barred` and `lateness` are for the clusters with the fewest good depots.
    """

    depots: Ints
    facilities: Facilities
    barred: Flags
    lateness: Floats
    order: Ints

    @property
    def tries(self) -> int:
        """The number of sets that a full search tries."""
        return min(_TRIES_A_PAIR * len(self.depots) ** 2, _MOST_TRIES)

    def search(
        self, goal: Goal, rate: float, start: Ints, search: SetSearch, stream: Stream
    ) -> tuple[list[Ints], Floats]:
        """Return the best sets that the search meets, best first, and their estimates."""
        facilities, opening = self.facilities, goal.opening[self.depots]
        distance = goal.as_hauls(facilities.distance, self.depots)
        if (extra := beyond_range(goal.network, goal.rates, facilities.distance)) is not None:
            distance = np.minimum(distance + extra / goal.haul_rate(), 1e100)
        if distance is not facilities.distance:
            facilities = facilities._replace(distance=distance, nearest=ranked(distance))
        # A customer out of reach costs more than any set can save.
        bar = opening.sum() + rate * (facilities.demand @ facilities.distance.max(axis=1) or 1.0)
        prices = np.ascontiguousarray(bar * self.barred + goal.usual.lateness * self.lateness)
        clusters, depots = facilities.distance.shape
        chosen = np.isin(self.depots, start)
        scratch = Scratch(
            np.zeros(clusters), np.arange(clusters), np.zeros(depots), chosen, chosen.copy()
        )
        sets, estimates = np.zeros((search.keep, depots), bool), np.full(search.keep, np.inf)
        search_sets(
            facilities,
            opening,
            MissPrices(prices, self.order),
            rate,
            search,
            scratch,
            sets,
            estimates,
            stream,
            goal.stop,
        )
        order = np.argsort(estimates, kind="stable")[: np.isfinite(estimates).sum()]
        return [self.depots[each] for each in sets[order]], estimates[order]
