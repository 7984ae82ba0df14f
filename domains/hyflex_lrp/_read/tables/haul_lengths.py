"""The distance from each source to each depot, measured as the network's other distances are."""

from collections.abc import Sequence

import attrs
import numpy as np

from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.instance import Assumption, Instance, Metric
from hyflex_lrp._model.listing import counted
from hyflex_lrp._model.numbers import Flags, Floats, Ints
from hyflex_lrp._model.roads import TRUCK, Profile
from hyflex_lrp._read.tables.assumed import Assumed

_SUBJECT = "Line haul's distances"
# So many customers show how much longer the roads are than straight lines.
_SAMPLED = 300


def by_lorry(instance: Instance, sources: Floats, targets: Floats) -> Floats:
    """Return the kilometres on the instance's extract, or NaN where that has no road."""
    assert instance.road_map
    lengths = instance.road_map.lengths(_lorry(instance), sources, targets)
    # No leg is barred for that, as a road may well leave the extract on its way.
    return np.where(np.isfinite(lengths), lengths, np.nan)


def _lorry(instance: Instance) -> Profile:
    """Return the heaviest of the fleet's."""
    assert instance.road_map
    profiles = [instance.road_map.usual, *(row.profile for row in instance.fleet if row.profile)]
    return max((each for each in profiles if each.kind == TRUCK), default=Profile(TRUCK))


@attrs.frozen(kw_only=True)
class HaulLengths:
    """`points` are those of the `sources`, or NaN. The proposed depots are at the `hosts`.

    `tabled` has, of each table of distances, the sources' rows and their columns, over the sites
    of the user's tables: NaN where it has no number, and infinite where it bars the leg.
    """

    instance: Instance
    sources: Sequence[str]
    points: Floats
    hosts: Ints
    tabled: Sequence[tuple[Floats, Floats]]
    assumed: Assumed

    def measured(self, wanted: Flags) -> Floats:
        """Return a row for each source and a column for each depot, without the option detour.

        A length is infinite where no road leads, and NaN where it is unknown or not `wanted`.
        """
        if self.instance.metric != "given":
            return np.where(wanted, self._straight(), np.nan)
        lengths = np.full(wanted.shape, np.nan)
        for measure in (self._there, self._back, self._by_road, self._estimated, self._by_depots):
            if (missing := wanted & np.isnan(lengths)).any():
                lengths = np.where(missing, measure(missing), lengths)
        return lengths

    def _from_tables(self, way: int) -> Floats:
        """Where the vehicles have their own tables, the longest way is that of the lorries."""
        first, none = len(self.instance.customers), np.full(len(self.sources), np.nan)
        sites = np.append(
            first + np.arange(len(self.instance.depots) - len(self.hosts)), self.hosts
        )
        found = [each[way][:, sites] for each in self.tabled]
        return np.asarray(np.fmax.reduce([np.tile(none[:, None], len(sites)), *found]))

    def _there(self, missing: Flags) -> Floats:
        if not np.isnan((lengths := self._from_tables(0))[missing]).all():
            self.assumed.note(Assumption(_SUBJECT, "as given", "", "your table"))
        return lengths

    def _back(self, missing: Flags) -> Floats:
        lengths = self._from_tables(1)
        self._warn(missing, lengths, "taken from the way back")
        return lengths

    def _by_road(self, missing: Flags) -> Floats:
        if (instance := self.instance).road_map is None:
            return np.full(missing.shape, np.nan)
        depots = instance.points[len(instance.customers) :]
        lengths = by_lorry(instance, self.points, depots)
        if np.isfinite(lengths[missing]).any():
            lorry = _lorry(instance)
            self.assumed.note(Assumption(_SUBJECT, "along the roads", "km", f"of a {lorry}"))
        return lengths

    def _estimated(self, missing: Flags) -> Floats:
        instance, first = self.instance, len(self.instance.customers)
        if not len(instance.points):
            return np.full(missing.shape, np.nan)
        sample = np.arange(first)[:: 1 + first // _SAMPLED]
        depots = first + np.arange(len(instance.depots))
        straight = distances_between(self._plain(instance.points), depots, sample)
        known = straight > 0
        if instance.barred is not None:
            known &= ~instance.barred[np.ix_(depots, sample)]
        # A haul is long, and long ways are straighter than short ones.
        known &= straight >= np.median(straight[known] if known.any() else 0)
        ratios = distances_between(instance, depots, sample)[known] / straight[known]
        ratio = float(np.median(ratios)) if len(ratios) else 1.0
        lengths = ratio * self._straight()
        self._warn(missing, lengths, f"straight lines × {ratio:.3g}, as the other roads are")
        return lengths

    def _by_depots(self, missing: Flags) -> Floats:
        """Without coordinates, a proposal is reached by way of a depot that has a distance."""
        lengths, first = np.full(missing.shape, np.nan), len(self.instance.customers)
        if own := len(self.instance.depots) - len(self.hosts):
            there, back = self._from_tables(0), self._from_tables(1)
            known = np.where(np.isnan(there), back, there)[:, :own, None]
            onward = distances_between(self.instance, first + np.arange(own), self.hosts)
            for source, row in enumerate(known):
                lengths[source, own:] = np.fmin.reduce(row + onward)
        self._warn(missing, lengths, "taken by way of another depot")
        return lengths

    def _plain(self, points: Floats) -> Instance:
        metric: Metric = "great-circle" if self.instance.geographic else "euclidean"
        return attrs.evolve(self.instance, points=points, matrix=None, metric=metric)

    def _straight(self) -> Floats:
        depots, count = self.instance.points[len(self.instance.customers) :], len(self.sources)
        both = self._plain(np.vstack([self.points, depots]))
        return distances_between(both, np.arange(count), count + np.arange(len(depots)))

    def _warn(self, missing: Flags, lengths: Floats, how: str) -> None:
        if not (filled := missing & ~np.isnan(lengths)).any():
            return
        instance, (source, depot) = self.instance, np.argwhere(filled)[0]
        hauls = counted(int(filled.sum()), "line haul")
        where, remedy = "the distances have none", "add them to the table of distances"
        if instance.road_map:
            where, remedy = "the extract has no lorry's road", "use an extract that has them"
        self.assumed.warn(
            f"{_SUBJECT}, for {hauls}",
            how,
            f"{instance.source}: {where} from source {self.sources[source]} to depot "
            f"{instance.depots[depot]}. For {hauls} in all, they are {how}. For the true ones, "
            f"{remedy}.",
        )
