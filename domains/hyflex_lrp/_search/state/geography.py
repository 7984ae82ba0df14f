"""Where the sites of an instance are: how far apart, and which are near."""

import numpy as np
from scipy.spatial import KDTree

from hyflex_lrp._kernels.roads import METRICS, Roads, fill_distances
from hyflex_lrp._model.barred import ways_round
from hyflex_lrp._model.geometry import places
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._search.state.ranking import ranked, spread

# The spacing is the usual length of the legs to this many nearest customers.
NEAR = 5
# The longest of those legs, this share of them, count for no more than the next.
_OUTLIERS = 0.02
# Savings pairs each customer with as many neighbours as make so many pairs, up to a limit.
_PAIRS, MOST_NEIGHBOURS = 10_000_000, 128
# Customers that are numbered together share a cache line, and form a cluster.
_LEAF = 4
# The distances from three far-apart customers place the others well enough to number them.
_LANDMARKS = 3
# A tree cannot split customers at one place, and would give them all the same neighbours. So they
# are set apart by up to this share of the network's extent.
_APART = 1e-7
# A table's neighbours are ranked in blocks of so many legs, which bounds the memory that it takes.
_BLOCK = 6_500_000


class Geography:
    """Customers are renumbered, so that near ones have near numbers. Depots follow them.

    `sites` lists the instance's numbers in the new order. A barred leg is as long as a way round
    it, so the number that marks it sets no scale. `span` is well beyond any leg. If `symmetric`,
    every route is as long backwards.
    """

    def __init__(
        self, instance: Instance, detour: float, neighbours: int = MOST_NEIGHBOURS
    ) -> None:
        self.customers = len(instance.customers)
        matrix = None if instance.matrix is None else ways_round(instance.matrix, instance.barred)
        order, everyone = _spatial_order(instance, matrix), np.arange(self.customers)
        self.sites = np.append(order, self.customers + np.arange(len(instance.depots)))
        space, self._lengths = np.zeros((len(self.sites), 3)), np.zeros((0, 0))
        if matrix is None:
            known = places(instance, self.sites)
            space[:, : known.shape[1]] = known
        else:
            self._lengths = self.reordered(matrix)
        self._tree = KDTree(space[everyone]) if matrix is None else None
        self.roads = Roads(
            METRICS.index(instance.metric if matrix is None else "given"),
            space,
            self._lengths,
            float(detour),
        )
        self.symmetric = np.array_equal(self._lengths, self._lengths.T)
        self.neighbours = self.neighbours_among(
            everyone, np.zeros_like(everyone), min(_PAIRS // self.customers, neighbours)
        )
        depots, sample = self.sites[self.customers :, None], everyone[:: 1 + len(everyone) // 64]
        self.spacing = usual_leg(
            self.legs(everyone[:, None], self.neighbours[:, 1 : 1 + NEAR]),
            self.legs(depots, sample[None]),
        )
        own = (detour * float(each.matrix.max()) for each in instance.own_roads.values())
        self.span = 2 * max(own, default=self._longest_leg()) or 1.0

    def reordered(self, table: Floats) -> Floats:
        """Return a square table of the instance's, in the new order."""
        return np.ascontiguousarray(table[np.ix_(self.sites, self.sites)], float)

    def legs(self, origins: Ints, targets: Ints, roads: Roads | None = None) -> Floats:
        """Return the distances between two tables of sites, which broadcast."""
        lengths = np.empty(np.broadcast(origins, targets).shape)
        fill_distances(
            roads or self.roads, _table(origins), _table(targets), np.atleast_2d(lengths)
        )
        return lengths

    def hauls(self, customers: Ints, depots: Ints) -> Floats:
        """Return the mean of the way out from each depot and the way back."""
        out = self.legs(self.customers + depots, customers)
        return out if self.symmetric else (out + self.legs(customers, self.customers + depots)) / 2

    def group(self, customers: Ints, count: int) -> tuple[Ints, Ints]:
        """Return up to `count` of the customers, spread out, and for each customer the nearest."""
        if len(customers) <= count or self._tree is None:
            return customers, np.arange(len(customers))
        leaders = np.sort(customers)[:: -(-len(customers) // count)]
        return leaders, KDTree(self.roads.places[leaders]).query(self.roads.places[customers])[1]

    def nearest(self, site: int, count: int) -> Ints:
        """Return so many customers around a site, the nearest first."""
        count = min(count, self.customers)
        if self._tree is None:
            both_ways = self._lengths[site] + self._lengths[:, site]
            return np.argsort(both_ways[: self.customers], kind="stable")[:count]
        return np.atleast_1d(self._tree.query(self.roads.places[site], count)[1])

    def neighbours_among(self, customers: Ints, groups: Ints, count: int) -> Ints:
        """Return the positions of each customer's nearest ones, those of its own group first."""
        count = min(count, len(customers))
        if self._tree is None:
            blocks = np.array_split(np.arange(len(customers)), 1 + len(customers) ** 2 // _BLOCK)
            return np.vstack([self._nearest_rows(customers, groups, at, count) for at in blocks])
        points = self.roads.places[customers]
        extent = np.ptp(points, axis=0).sum() or 1.0
        points = np.column_stack(
            [points, extent * groups, _APART * extent * spread(0, len(points))]
        )
        return np.asarray(KDTree(points).query(points, count)[1]).reshape(len(points), count)

    def _nearest_rows(self, customers: Ints, groups: Ints, rows: Ints, count: int) -> Ints:
        """Return those rows of `neighbours_among`, by the table of distances."""
        out = self._lengths[np.ix_(customers[rows], customers)]
        back = self._lengths[np.ix_(customers, customers[rows])].T
        apart = out.max() * (groups[rows, None] != groups)
        return ranked(np.minimum(out, back) + apart)[:, :count].copy()

    def _longest_leg(self) -> float:
        """Return an upper bound. Between coordinates, any leg is at most two from one site."""
        if self._tree is None:
            return self.roads.detour * float(self._lengths.max())
        rounding = self.roads.detour * (METRICS[self.roads.metric] in ("nearest", "tenths"))
        return 2 * (float(self.legs(self.sites[:1], self.sites).max()) + rounding)


def usual_leg(near: Floats, to_depots: Floats) -> float:
    """Return the mean of the near legs, which a few remote customers cannot move.

    Where all customers coincide, a tenth of the way to a depot has to serve.
    """
    if not (real := near[near > 0]).size:
        return float(0.1 * np.median(to_depots) or 1.0)
    rank = int((1 - _OUTLIERS) * (real.size - 1))
    return float(np.minimum(real, np.partition(real, rank)[rank]).sum() / near.size)


def _spatial_order(instance: Instance, matrix: Floats | None) -> Ints:
    customers = len(instance.customers)
    if matrix is None:
        points = places(instance, np.arange(customers))
    else:
        among, landmarks = matrix[:customers, :customers], [0]
        for _ in range(_LANDMARKS):
            landmarks.append(int(among[landmarks].min(axis=0).argmax()))
        points = among[landmarks[1:]].T
    return np.asarray(KDTree(points, _LEAF).indices, np.int64)


def _table(sites: Ints) -> Ints:
    """Return one type of array, so that the kernel is compiled once."""
    return np.array(sites, np.int64, order="C", ndmin=2)
