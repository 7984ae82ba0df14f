"""The table of sources: which of them supplies each depot, and what that line haul takes."""

import logging
from collections.abc import Callable

import attrs
import numpy as np

from hyflex_lrp._model.instance import MAX_NUMBER, Assumption, Instance
from hyflex_lrp._model.listing import counted
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._model.options import GreenOptions, NetworkOptions
from hyflex_lrp._model.supply import NO_SOURCE, Supply
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.columns import PLACE
from hyflex_lrp._read.tables.conversion import Converter
from hyflex_lrp._read.tables.haul_lengths import HaulLengths
from hyflex_lrp._read.tables.haul_rates import RATES, find_rates, read_rate
from hyflex_lrp._read.tables.names import positions_among
from hyflex_lrp._read.tables.places import points_of
from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError

_LOG = logging.getLogger("hyflex_py")


def open_sources(open_table: Callable[[], Table], *, meant: bool) -> Table | None:
    """Return the table, if it has a rate. Unless it is surely `meant`, it may list references."""
    try:
        table = open_table()
        if not find_rates(table):
            advice = table.chosen.setting(("cost", "HEADING"))
            raise InputError(
                f"{table.place}: no column cost or co2 among {table.headings}. For line haul, add "
                f"one like cost ({RATES['cost']}), or say which it is with {advice}."
            )
    except InputError as error:
        if meant:
            raise
        _LOG.warning(f"not used as sources: {error}")
        return None
    return table


@attrs.frozen(kw_only=True)
class LineHaul:
    """Reads the `table` of sources, which have those `ids`, and the column source of the `depots`.

    `tabled` is as `HaulLengths` takes it, and is filled as the distances are read.
    """

    table: Table
    ids: tuple[str, ...]
    depots: Table
    options: NetworkOptions
    converter: Converter
    assumed: Assumed
    tabled: list[tuple[Floats, Floats]] = attrs.Factory(list)

    def added_to(self, instance: Instance, hosts: Ints) -> Instance:
        """Return the instance with its line haul. Its proposed depots are at the `hosts`."""
        table = self.table
        table.holds_numbers([table.column(name) for name in (*RATES, *PLACE)])
        cost, co2 = (read_rate(table, name, self.converter, self.assumed) for name in RATES)
        points, named = self._points(instance), self._named(len(instance.depots))
        sources, depots = np.arange(len(self.ids))[:, None], np.arange(len(instance.depots))
        measure = HaulLengths(
            instance=instance,
            sources=self.ids,
            points=points,
            hosts=hosts,
            tabled=self.tabled,
            assumed=self.assumed,
        )
        lengths = self.options.detour * measure.measured((named == NO_SOURCE) | (named == sources))
        usable = np.isfinite(lengths)
        self._check_supplied(instance, named, lengths)
        lengths[~usable] = 0
        # The cheapest; among equals the cleanest, and then the nearest.
        ranks = np.lexsort([lengths, co2[:, None] * lengths, cost[:, None] * lengths, ~usable], 0)
        source_of, length = ranks[0], lengths[ranks[0], depots]
        haul_cost, haul_co2 = cost[source_of] * length, co2[source_of] * length
        for depot in np.flatnonzero(np.maximum(haul_cost, haul_co2) > MAX_NUMBER)[:1]:
            raise InputError(
                f"{table.row(source_of[depot])}: its line haul to {instance.depots[depot]} is past "
                f"the limit of {MAX_NUMBER:g} for a unit of demand. Check its rates and its place."
            )
        source_of = np.where(usable.any(axis=0), source_of, NO_SOURCE)
        supply = Supply(
            sources=self.ids, points=points, cost=cost, co2=co2, source_of=source_of, length=length
        )
        self._say(instance, supply, named)
        return attrs.evolve(instance, supply=supply, haul_cost=haul_cost, haul_co2=haul_co2)

    def _points(self, instance: Instance) -> Floats:
        """Beside a table of distances, a source needs no place."""
        axes = ("lon", "lat") if instance.geographic else ("x", "y")
        needed = instance.metric != "given" or not self.tabled
        placed = all(self.table.column(axis) is not None for axis in axes)
        if not len(instance.points) or not (placed or needed):
            return np.full((len(self.ids), 2), np.nan)
        points = points_of(self.table, axes, self.converter, None if needed else np.nan)
        points[np.isnan(points).any(axis=1)] = np.nan
        if self.tabled:
            self._check_namesakes(instance, points)
        return points

    def _check_namesakes(self, instance: Instance, points: Floats) -> None:
        """In a table of distances, a source with the id of a site is that site."""
        sites = {name: at for at, name in enumerate(instance.customers + instance.depots)}
        for index, name in enumerate(self.ids):
            if name in sites and (np.abs(points[index] - instance.points[sites[name]]) > 0).any():
                raise InputError(
                    f"{self.table.row(index)}: {name!r} is also a customer or a depot at another "
                    "place, which a table of distances cannot tell apart. Rename one."
                )

    def _named(self, depots: int) -> Ints:
        """Return for each depot the source that its row names, or NO_SOURCE."""
        named = np.full(depots, NO_SOURCE)
        if "source" in self.depots.names and (column := self.depots.column("source")) is not None:
            texts = self.depots.texts(column)
            named[: len(texts)] = positions_among(self.depots, column, texts, self.ids, "source")
        return named

    def _check_supplied(self, instance: Instance, named: Ints, lengths: Floats) -> None:
        for at, depot in enumerate(instance.depots):
            if np.isfinite(lengths[:, at]).any() or at in instance.closed:
                continue
            barred = np.isinf(lengths[:, at]).any()
            source = "any source" if named[at] == NO_SOURCE else f"source {self.ids[named[at]]}"
            remedy = "Add it to the table of distances, or give every site and source coordinates"
            if barred:
                remedy = "Give it a road from one, or the status closed"
            raise InputError(
                f"{self.table.place}: no {'road' if barred else 'distance'} from {source} to "
                f"depot {depot}. {remedy}."
            )

    def _say(self, instance: Instance, supply: Supply, named: Ints) -> None:
        lengths, units = supply.length[supply.source_of != NO_SOURCE], instance.units
        span = f"{lengths.min(initial=np.inf):.4g} to {lengths.max(initial=0):.4g} {units.length}"
        rule = "that of its row, or else the cheapest" if (named >= 0).any() else "the cheapest"
        self.assumed.note(
            Assumption("A depot's source", rule, "", "for what its vehicles deliver"),
            f"line haul from {counted(len(self.ids), 'source')}, over {span.strip()}.",
        )
        load, many = ("tonne", 1000) if units.load == "kg" else (units.load or "unit of demand", 1)
        each = f"a {load} and {units.length or 'unit of distance'}"
        green = isinstance(self.options, GreenOptions)
        for name, cost, co2 in zip(
            self.ids, supply.cost.tolist(), supply.co2.tolist(), strict=True
        ):
            rates = [("cost", cost, self.converter.currency), *[("CO2", co2, "kg")] * green]
            for what, rate, unit in (each for each in rates if each[1]):
                row = f"Line haul from {name}: {what}", float(f"{many * rate:.6g}")
                self.assumed.note(Assumption(*row, f"{unit} {each}".strip(), "your table"))
        for name, what in [("cost", "costs"), *[("co2", "emits")] * green]:
            if self.table.column(name) is None:
                self.assumed.warn(
                    f"Line haul's {name.replace('co2', 'CO2')}",
                    "not counted",
                    f"{self.table.place}: there is no column {name}, so the line haul {what} "
                    f"nothing. Add one like {name} ({RATES[name]}).",
                )
