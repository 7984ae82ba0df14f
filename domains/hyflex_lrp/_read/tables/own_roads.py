"""Gives a network each vehicle's own roads: from the user's tables, or else from an extract."""

import logging
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np

from hyflex_lrp._model.barred import with_barred_legs
from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.instance import Assumption, Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.numbers import NO_ROAD, Floats
from hyflex_lrp._model.road_options import RoadOptions
from hyflex_lrp._model.roads import CREDIT, Profile, RoadTables, table_names
from hyflex_lrp._model.supply import Supply
from hyflex_lrp._read.roads.measuring import check_measurable, measured
from hyflex_lrp._read.roads.opening import open_extract
from hyflex_lrp._read.roads.reach import Lost, crossed_out, kept_from_the_lost, refuse_the_lost
from hyflex_lrp._read.tables.conversion import Converter
from hyflex_lrp._read.tables.handover import check_writable, write_tables
from hyflex_lrp._read.tables.haul_lengths import by_lorry
from hyflex_lrp._read.tables.profiles import read_profiles
from hyflex_lrp._read.tables.sources import Sources
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.travel import Travel
from hyflex_py import InputError


class Given(NamedTuple):
    """The user's tables for one profile, where there are any."""

    matrix: Floats | None
    durations: Floats | None


class OwnRoads:
    """Reads each type's profile and the user's tables for it, which may have a `unit`.

    They `apply` if there is an extract, or some profile has a table of its own.
    """

    def __init__(
        self,
        travel: Travel,
        vehicles: Table | None,
        converter: Converter,
        shared: Given,
        *,
        placed: bool,
    ) -> None:
        options = travel.options if isinstance(travel.options, RoadOptions) else RoadOptions()
        self._travel, self._options, self._assumed = travel, options, travel.assumed
        self._profiles = read_profiles(vehicles, options, converter)
        matrices, self.unit = self._own_tables("distances", needed=not placed)
        durations, _ = self._own_tables("durations", needed=False)
        self.apply = bool(options.roads or matrices or durations)
        self._given = {
            each: Given(matrices.get(each, shared.matrix), durations.get(each, shared.durations))
            for each in self._profiles
        }
        self._tabled_times = bool(durations) or shared.durations is not None
        self._measured: tuple[Instance, dict[Profile, RoadTables]] | None = None

    @property
    def has_times(self) -> bool:
        return bool(self._options.roads) or self._tabled_times

    def added_to(self, instance: Instance, *, by_speed: bool) -> Instance:
        """Return the instance on these roads. If all go `by_speed`, an extract gives no times."""
        profiles, tables = self._profiles, self._given
        lost: dict[Profile, dict[int, str]] = {profile: {} for profile in tables}
        if self._options.roads:
            timed = self._tabled_times or not by_speed
            instance, tables, lost = self._from_extract(instance, timed=timed)
        if len(tables) > 1:
            for profile, own in self._given.items():
                for table in (each for each in own if each is not None):
                    sites = np.flatnonzero(crossed_out(table, len(instance.customers))).tolist()
                    lost[profile] |= dict.fromkeys(sites, "has no leg to it, or none from it")
            refuse_the_lost(instance, profiles, lost, "by its tables", "Give the missing legs.")
        for name, profile in zip(
            [row.id for row in instance.fleet] or ["Vehicle"], profiles, strict=True
        ):
            self._assumed.note(Assumption(f"{name}: profile", str(profile), "", ""))
        fleet = zip(instance.fleet, profiles, strict=False)
        instance = attrs.evolve(
            kept_from_the_lost(instance, profiles, lost),
            fleet=tuple(attrs.evolve(row, profile=profile) for row, profile in fleet),
        )
        return _with_tables(instance, tables, self._given, lost)

    def hand_over(self, supply: Supply | None) -> None:
        """Write the extract's tables, if the option road_tables asks for them."""
        if not (self._measured and (folder := self._options.road_tables)):
            return
        instance, tables = self._measured
        hauls = {}
        if supply:
            rows = by_lorry(instance, supply.points, instance.points)
            hauls = dict(zip(supply.sources, rows, strict=True))
        write_tables(instance, tables, hauls, Path(folder).expanduser())

    def _own_tables(self, kind: str, *, needed: bool) -> tuple[dict[Profile, Floats], str]:
        """Return the profiles' own tables of distances or of durations, and their unit.

        An extract stands in for any of them. Unless they are `needed`, all may be missing.
        """
        travel, names = self._travel, table_names(self._profiles)
        own, label = travel.sources.own.get(kind, {}), travel.label
        used = {profile: own[name] for profile, name in names.items() if name in own}
        if own and (used or needed) and not self._options.roads:
            for profile in (profile for profile in names if profile not in used):
                raise InputError(
                    f"{label}: no {kind} for a {profile}. Add the table {kind}-{names[profile]}, "
                    "or correct the vehicles' profile."
                )
        if idle := [title for name, (title, _) in own.items() if name not in names.values()]:
            logging.getLogger("hyflex_py").warning(
                f"{label}: not used: {listed(idle)}. The vehicles' profiles call for "
                f"{listed([f'{kind}-{name}' for name in names.values()])}."
            )
        tables: dict[Profile, Any] = {}
        units = {}
        for profile, (title, opener) in used.items():
            source = travel.source
            source = {kind: source[title]} if isinstance(source, Mapping) else source
            alone = attrs.evolve(travel, source=source, sources=Sources({kind: opener}))
            matrix, units[title], durations = alone.read(placed=True, needs_times=False)
            tables[profile] = matrix if kind == "distances" else durations
        # An extract's distances are in kilometres.
        if len({*units.values(), *["km"] * (len(used) < len(names))}) > 1:
            raise InputError(
                f"{label}: the unit of {listed(list(units))} is not that of all the other "
                "distances. Head each table distance (km)."
            )
        return tables, next(iter(units.values()), "")

    def _from_extract(
        self, instance: Instance, *, timed: bool
    ) -> tuple[Instance, dict[Profile, Given], dict[Profile, dict[int, str]]]:
        """Return the instance with its map, each profile's tables, and the sites that it misses."""
        options, source, given = self._options, self._travel.source, self._given
        check_measurable(instance, len(given))
        if options.road_tables:
            check_writable(instance)
        beside = (
            (source if source.is_dir() else source.parent) if isinstance(source, Path) else None
        )
        extract = open_extract(options, beside, self._profiles[0], given)
        found, lost, gap = measured(instance, extract, self._profiles, options.off_road)
        if not timed:
            found = {profile: each._replace(durations=None) for profile, each in found.items()}
        instance = attrs.evolve(instance, road_map=extract)
        self._measured = (instance, found) if options.road_tables else None
        self._note_sources(extract.path.name, timed=timed)
        self._assumed.note(gap)
        tables = {profile: Given(*map(_first, given[profile], found[profile])) for profile in given}
        return instance, tables, lost

    def _note_sources(self, name: str, *, timed: bool) -> None:
        source, given = f"{name}, {CREDIT}", self._given.values()
        if any(each.matrix is not None for each in given):
            logging.getLogger("hyflex_py").warning(
                f"{self._travel.label}: the distances are those of its table, and the routes are "
                f"drawn on the roads of {name}. To measure them there too, move the table away."
            )
        if any(each.matrix is None for each in given):
            self._assumed.note(Assumption("Distances", "along the roads", "km", source))
        if timed and any(each.durations is None for each in given):
            self._assumed.note(Assumption("Travel times", "without traffic", "min", source))


def _first(table: Floats | None, other: Floats | None) -> Floats | None:
    return other if table is None else table


def _with_tables(
    instance: Instance, tables: Mapping[Profile, Given], given: Mapping[Profile, Given], lost: Lost
) -> Instance:
    """A leg that one profile's table bars is barred for all, unless it leads to a lost site."""
    own, settled = {}, []
    for profile, (matrix, durations) in tables.items():
        if matrix is None:
            sites = np.arange(len(instance.points))
            matrix = distances_between(instance, sites, sites)
        found = [
            table if table is None else _filled(table, list(lost[profile]))
            for table in (matrix, durations)
        ]
        each = attrs.evolve(instance, matrix=found[0], durations=found[1], road_map=None)
        if any(table is not None for table in given[profile]) or np.isinf(matrix.max()):
            each = with_barred_legs(each)
        assert each.matrix is not None
        own[profile] = RoadTables(each.matrix, each.durations)
        settled.append(each)

    def combined(name: str, how: np.ufunc) -> Any:
        found = [table for each in settled if (table := getattr(each, name)) is not None]
        return reduce(how, found) if found else None

    return attrs.evolve(
        instance,
        metric="given",
        own_roads=own if len(own) > 1 else {},
        **{name: combined(name, np.minimum) for name in ("matrix", "durations")},
        **{name: combined(name, np.logical_or) for name in ("barred", "no_road")},
    )


def _filled(table: Floats, lost: list[int]) -> Floats:
    """Return the table with its longest leg for those of the lost sites, which no plan drives."""
    if not lost:
        return table
    filled = table.copy()
    filled[lost] = filled[:, lost] = table.max(initial=0, where=table < NO_ROAD)
    np.fill_diagonal(filled, 0)
    return filled
