"""Demand in clusters, on which sets of depots are judged without routing them."""

from typing import Self

import attrs
import numpy as np

from hyflex_lrp._heuristics.bounds import Bounds
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.ranking import ranked
from hyflex_lrp._heuristics.territory import Territory
from hyflex_lrp._kernels.depot_sets import Market, MissPrices, Scratch, Walk, search_sets
from hyflex_lrp._model.instance import SLACK, Flags, Floats, Ints
from hyflex_py.kernels import Stream

# Judging a set takes a time that grows with the clusters, so a market has no more than this.
_MOST_ROWS = 256
# Many depots need more clusters to tell them apart, of which each market takes a part.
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
    def of(cls, territory: Territory, bounds: Bounds) -> Self:
        depots = np.arange(len(bounds.free))
        most = min(max(_CLUSTERS_A_DEPOT * len(depots), _MOST_ROWS), _MOST_CLUSTERS)
        starts = np.arange(0, territory.customers, -(-territory.customers // most))
        sizes = np.diff(starts, append=territory.customers)
        count = min(int(sizes.max()), _SAMPLED)
        samples = [starts + sizes * (2 * at + 1) // (2 * count) for at in range(count)]
        distance = np.zeros((len(starts), len(depots)))
        for sample in samples:
            distance += territory.hauls(sample[:, None], depots[None]) / count
        demand = np.add.reduceat(territory.demand, starts)
        if not territory.restricted or len(depots) == 1:
            return cls(starts, demand, distance, None, None)
        if territory.clock:
            due = territory.clock.window["due"][: territory.customers]
            samples.append(np.lexsort((due, np.arange(len(starts)).repeat(sizes)))[starts])
        barred, lateness = np.zeros(distance.shape, bool), np.zeros(distance.shape)
        for sample in samples:
            trips = territory.lone_trips(sample[:, None], depots[None])
            barred |= trips[0]
            lateness += trips[1] * sizes[:, None] / len(samples)
        # One depot need not serve a whole cluster, and where roads break the triangle inequality,
        # a detour may serve what no lone trip can.
        barred[barred[:, bounds.allowed].all(axis=1)] = False
        return cls(starts, demand, distance, barred, lateness)

    def market(
        self, goal: Goal, demand: Floats, depots: Ints, room: Floats, most_depots: int
    ) -> "DepotMarket":
        """The market of some depots, with their `room`, for so much of each cluster's demand."""
        rows = np.flatnonzero(demand) if demand.any() else np.arange(len(demand))
        cells, merged = np.ix_(rows, depots), np.arange(0, len(rows), -(-len(rows) // _MOST_ROWS))
        weight = np.where(demand.any(), demand[rows], 1.0)
        distance = np.add.reduceat(self.distance[cells] * weight[:, None], merged)
        distance /= np.add.reduceat(weight, merged)[:, None]
        barred, lateness = np.zeros((0, len(depots)), bool), np.zeros((0, len(depots)))
        if self.barred is not None and self.lateness is not None:
            barred, lateness = self.barred[cells], self.lateness[cells]
            poor = barred.sum(axis=1) + (lateness > SLACK).mean(axis=1)
            hardest = ranked(-poor)[: min((poor > 0).sum(), _MOST_ROWS)]
            barred, lateness = barred[hardest], lateness[hardest]
        market = Market(
            np.add.reduceat(demand[rows], merged),
            distance,
            ranked(distance),
            room,
            goal.bounds.free[depots],
            most_depots,
        )
        return DepotMarket(
            depots, market, barred, lateness, np.ascontiguousarray(np.lexsort((lateness, barred)))
        )


@attrs.frozen(eq=False)
class DepotMarket:
    """`barred` and `lateness` are for the clusters with the fewest good depots."""

    depots: Ints
    market: Market
    barred: Flags
    lateness: Floats
    order: Ints

    @property
    def tries(self) -> int:
        """Those of a full walk."""
        return min(_TRIES_A_PAIR * len(self.depots) ** 2, _MOST_TRIES)

    def search(
        self, goal: Goal, rate: float, start: Ints, walk: Walk, stream: Stream
    ) -> tuple[list[Ints], Floats]:
        """The best sets that the walk meets, with their estimates, best first."""
        market, opening = self.market, goal.limits.opening[self.depots]
        if (handling := goal.handling(rate)) is not None:
            distance = market.distance + handling[self.depots]
            market = market._replace(distance=distance, nearest=ranked(distance))
        # A customer out of reach costs more than any set can save.
        bar = opening.sum() + rate * (market.demand @ market.distance.max(axis=1) or 1.0)
        prices = np.ascontiguousarray(bar * self.barred + goal.rates.lateness * self.lateness)
        clusters, depots = market.distance.shape
        chosen = np.isin(self.depots, start)
        scratch = Scratch(
            np.zeros(clusters), np.arange(clusters), np.zeros(depots), chosen, chosen.copy()
        )
        sets, estimates = np.zeros((walk.keep, depots), bool), np.full(walk.keep, np.inf)
        search_sets(
            market,
            opening,
            MissPrices(prices, self.order),
            rate,
            walk,
            scratch,
            sets,
            estimates,
            stream,
            goal.stop,
        )
        order = np.argsort(estimates, kind="stable")[: np.isfinite(estimates).sum()]
        return [self.depots[each] for each in sets[order]], estimates[order]
