"""A network from a folder of CSV files, a workbook, or Python data."""

import logging
import math
from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.barred import count_barred, with_barred_legs
from hyflex_lrp._model.instance import (
    MAX_CUSTOMERS,
    MAX_DEPOTS,
    MAX_TYPES,
    Instance,
    Units,
    positions,
)
from hyflex_lrp._model.listing import counted
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._model.options import GreenOptions, NetworkOptions
from hyflex_lrp._model.supply import MAX_SOURCES
from hyflex_lrp._model.vehicles import FIGURE_NAMES
from hyflex_lrp._read.tables.account import account_for, other_columns
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.cell_units import lift_units, warn_of_units_in_titles
from hyflex_lrp._read.tables.choices import Choices
from hyflex_lrp._read.tables.clock_cells import as_clock
from hyflex_lrp._read.tables.columns import (
    CUSTOMERS,
    DEPOTS,
    FLEET_CUSTOMERS,
    PLACE,
    ROAD_VEHICLES,
    SOURCES,
    SUPPLIED_DEPOTS,
    TABLES,
    VEHICLES,
)
from hyflex_lrp._read.tables.conversion import Converter
from hyflex_lrp._read.tables.depot_rows import drop_depot_rows, marks_depots, split_off_depots
from hyflex_lrp._read.tables.depots import DEPOT_FIGURES, read_depot_figures
from hyflex_lrp._read.tables.headings import Names, recognised
from hyflex_lrp._read.tables.layout import find_table
from hyflex_lrp._read.tables.new_sites import no_depots, wants_new_sites, with_new_sites
from hyflex_lrp._read.tables.no_limits import settle_limits
from hyflex_lrp._read.tables.order_lines import open_orders, or_orders, order_lines
from hyflex_lrp._read.tables.orders import ORDER_FIGURES, fill_in_demand, with_orders
from hyflex_lrp._read.tables.own_columns import set_own_columns_aside
from hyflex_lrp._read.tables.own_roads import Given, OwnRoads
from hyflex_lrp._read.tables.pairs import split_pairs
from hyflex_lrp._read.tables.places import read_points
from hyflex_lrp._read.tables.sheets import Delimited
from hyflex_lrp._read.tables.sources import find_tables
from hyflex_lrp._read.tables.supply import LineHaul, open_sources
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.times import find_likely_windows, has_windows, read_stays
from hyflex_lrp._read.tables.travel import Travel, unit_after
from hyflex_lrp._read.tables.vehicle_rows import list_vehicles
from hyflex_lrp._read.tables.vehicles import (
    read_allowed,
    read_depots,
    read_fleet,
    warn_of_figures_for_a_litre,
)
from hyflex_lrp._read.tables.windows import read_windows, set_bare_release_aside
from hyflex_py import InputError


def read_network(source: Path | Mapping[str, Any], options: NetworkOptions) -> Instance:
    return _Reader(source, options).read()


class _Reader:
    """Opens a network's tables, and then reads them in the order that their units depend on."""

    def __init__(self, source: Path | Mapping[str, Any], options: NetworkOptions) -> None:
        self._source, self._options = source, options
        self._label = str(source) if isinstance(source, Path) else "the network"
        self._choices, self._assumed = Choices(options.columns, TABLES), Assumed()
        self._converter = Converter(options.days_a_year, self._assumed)
        opener = partial(open_orders, self._choices, options)
        self._sources = find_tables(source, self._label, options.encoding, opener)
        given, own = self._sources.openers, self._sources.own
        self._by_profile = bool(own or getattr(options, "roads", None))
        self._roads: OwnRoads | None = None
        self._needs_places = not self._sources.router and "distances" not in {*given, *own}
        names = FLEET_CUSTOMERS if "vehicles" in given else CUSTOMERS
        self._customers = self._open("customers", names, MAX_CUSTOMERS)
        self._lines = order_lines(self._sources, self._customers, options, self._assumed)
        if self._lines:
            self._choices.note(self._lines.settled)
            self._lines.mark_who_orders(self._customers, self._ids(self._customers))
        fill_in_demand(self._customers, self._assumed)
        self._plants = None
        if "sources" in given:
            finding = partial(self._find, "sources", SOURCES, MAX_CUSTOMERS)
            self._plants = open_sources(finding, meant=isinstance(source, Mapping))
        if self._plants is not None:
            self._tidy(self._plants, MAX_SOURCES, self._customers)
        if "depots" in given:
            names = DEPOTS if self._plants is None else SUPPLIED_DEPOTS
            self._depots = self._open("depots", names, MAX_DEPOTS, self._customers)
        elif wants_new_sites(options) and not marks_depots(self._customers):
            self._depots = no_depots(self._customers, self._choices.of("depots"))
        else:
            chosen = self._choices.of("depots")
            self._depots = split_off_depots(self._customers, chosen, self._assumed)
            self._tidy(self._depots, MAX_DEPOTS, self._customers)
        names = ROAD_VEHICLES if self._by_profile else VEHICLES
        self._vehicles = self._open("vehicles", names, MAX_TYPES) if "vehicles" in given else None

    def _open(self, kind: str, names: Names, limit: int, like: Table | None = None) -> Table:
        self._tidy(table := self._find(kind, names, limit), limit, like)
        return table

    def _find(self, kind: str, names: Names, limit: int) -> Table:
        chosen = self._choices.of(kind)
        sheet = self._sources.openers[kind](partial(recognised, chosen.added_to(names)))
        sheet = sheet.sheet(limit) if isinstance(sheet, Delimited) else sheet
        return find_table(sheet, names, self._options.decimal_mark, chosen)

    def _tidy(self, table: Table, limit: int, like: Table | None) -> None:
        self._choices.note(table.settled)
        if not 0 < len(table) <= limit:
            raise InputError(
                f"{table.place}: {len(table):,} rows under the header. "
                f"Give from 1 to the limit of {limit:,}."
            )
        set_own_columns_aside(table)
        on_a_plane = like is not None and like.column("lat") is None
        split_pairs(table, like, search=self._needs_places and not on_a_plane)
        lift_units(table)

    def read(self) -> Instance:
        customers, depots, options = self._customers, self._depots, self._options
        tables = {"customers": customers, "depots": depots, "vehicles": self._vehicles}
        for kind, each in tables.items():
            if each is not None:
                settle_limits(each, kind, self._assumed)
        instance, listed = self._sites()
        instance = self._with_travel(instance, listed)
        instance, shifts = self._with_times(instance)
        counts_co2 = isinstance(options, GreenOptions) and (
            options.objective != "cost" or options.co2_cap is not None
        )
        instance = with_orders(
            instance, customers, self._converter, self._assumed, counts_co2=counts_co2
        )
        if self._vehicles is not None:
            instance = self._with_fleet(instance, self._vehicles, shifts)
        elif options.vehicle_capacity is None:
            raise InputError(
                f"{self._label}: say what a vehicle carries, with --set vehicle_capacity=NUMBER."
            )
        self._choices.check_all_found(self._label)
        if self._lines:
            instance = self._lines.added_to(instance, self._converter, timed=self._timed(instance))
        if self._roads:
            # This comes late, so that few mistakes in the tables wait for an extract.
            by_speed = bool(options.speed) or all(self._own_speeds())
            instance = self._roads.added_to(instance, by_speed=by_speed)
        instance, hosts = with_new_sites(instance, options, depots, self._converter, self._assumed)
        if self._haul:
            instance = self._haul.added_to(instance, hosts)
        if not self._lines:
            self._converter.check_days_used(self._label)
        if self._roads:
            self._roads.hand_over(instance.supply)
        units = instance.units._replace(
            money=self._converter.currency, kilometres=self._converter.kilometres
        )
        instance = attrs.evolve(instance, assumptions=tuple(self._assumed.rows))
        _say(instance, options, self._lines.summary(instance) if self._lines else "")
        for table in filter(None, [*tables.values(), self._plants]):
            account_for(table)
            warn_of_units_in_titles(table)
        if self._lines:
            self._lines.account()
        return attrs.evolve(
            instance,
            units=units,
            customer_columns=other_columns(customers),
            depot_columns=other_columns(depots, len(hosts)),
            assumptions=tuple(self._assumed.rows),
        )

    @cached_property
    def _haul(self) -> LineHaul | None:
        if self._plants is None:
            return None
        return LineHaul(
            table=self._plants,
            ids=self._ids(self._plants),
            depots=self._depots,
            options=self._options,
            converter=self._converter,
            assumed=self._assumed,
        )

    def _ids(self, table: Table) -> tuple[str, ...]:
        if table.column("id") is None and isinstance(self._source, Mapping):
            return positions(len(table))
        with or_orders(table):
            return table.ids(table.need("id"))

    def _sites(self) -> tuple[Instance, Ints]:
        """The customers and the depots; and the site that each row of their tables stands for."""
        customers, depots, converter = self._customers, self._depots, self._converter
        amounts = ("demand", *PLACE, *ORDER_FIGURES)
        customers.holds_numbers([customers.column(name) for name in amounts])
        depots.holds_numbers([depots.column(name) for name in (*DEPOT_FIGURES, *PLACE)])
        row_ids, depot_ids = self._ids(customers), self._ids(depots)
        dropped = drop_depot_rows(customers, depots, self._assumed)
        kept = [index for index in range(len(row_ids)) if index not in dropped]
        listed = np.arange(len(row_ids) + len(depot_ids)) - len(dropped)
        listed[kept] = np.arange(len(kept))
        listed[list(dropped)] = [len(kept) + depot for depot in dropped.values()]
        if self._lines:
            demand = self._lines.read_demand([row_ids[index] for index in kept], converter)
        else:
            converter.lead(customers, "demand")
            demand = converter.numbers(customers, "demand")
        figures = read_depot_figures(depots, converter, self._assumed)
        geographic, points = read_points(customers, depots, converter, required=self._needs_places)
        plane = "km" if geographic else customers.unit("x") if len(points) else ""
        instance = Instance(
            source=self._label,
            customers=tuple(row_ids[index] for index in kept),
            depots=depot_ids,
            depot_rows=tuple(row_ids[index] for index in dropped),
            points=points,
            demand=demand,
            vehicle_capacity=self._options.vehicle_capacity or 0.0,
            vehicle_cost=0.0,
            metric="great-circle" if geographic else "euclidean",
            geographic=geographic,
            from_tables=True,
            served_by=read_depots(customers, "served_by", depot_ids),
            units=Units(load=converter.load_unit, plane=plane),
            **figures,
        )
        return instance, listed

    def _with_travel(self, instance: Instance, listed: Ints) -> Instance:
        options = self._options
        travel = Travel(
            source=self._source,
            label=self._label,
            sources=self._sources,
            options=options,
            choices=self._choices,
            assumed=self._assumed,
            ids=instance.customers + instance.depots,
            customers=len(instance.customers),
            degrees=instance.points if instance.geographic else instance.points[:0],
            listed=listed,
            haul=self._haul,
        )
        placed = len(instance.points) > 0
        matrix, unit, durations = travel.read(
            placed=placed or "distances" in self._sources.own, needs_times=self._needs_times()
        )
        unit = instance.units.plane if matrix is None else unit
        if self._by_profile:
            shared = Given(matrix, durations)
            roads = OwnRoads(travel, self._vehicles, self._converter, shared, placed=placed)
            self._roads, unit = roads if roads.apply else None, roads.unit or unit
        length = unit_after(unit, options.detour)
        self._converter.lead_lengths(length, self._label)
        instance = attrs.evolve(instance, units=instance.units._replace(length=length))
        if self._roads:
            return instance
        metric = instance.metric if matrix is None else "given"
        return with_barred_legs(
            attrs.evolve(instance, metric=metric, matrix=matrix, durations=durations)
        )

    def _with_times(self, instance: Instance) -> tuple[Instance, dict[str, Floats]]:
        """Return the instance with the sites' times, and the vehicles' shifts."""
        customers, vehicles = self._customers, self._vehicles
        service = np.zeros(len(instance.customers) + len(instance.depots))
        # Without travel times, a column called service may well mean something else.
        if self._timed(instance):
            service[: len(customers)] = read_stays(customers, "service")
            for kind, table in (("customers", customers), ("depots", self._depots)):
                if find_likely_windows(table, self._assumed):
                    settle_limits(table, kind, self._assumed)
        else:
            set_bare_release_aside(customers)
        if vehicles is not None:
            vehicles.holds_numbers([vehicles.column(name) for name in FIGURE_NAMES.values()])
        times = read_windows(customers, self._depots, vehicles, self._assumed)._asdict()
        shifts = times.pop("shifts")
        return attrs.evolve(instance, service=service, **times), shifts

    def _timed(self, instance: Instance) -> bool:
        tabled = self._roads.has_times if self._roads else instance.durations is not None
        return bool(tabled or self._options.speed or any(self._own_speeds()))

    def _own_speeds(self) -> list[bool]:
        """Return which of the vehicles have one."""
        if self._vehicles is None or (column := self._vehicles.column("speed")) is None:
            return [False]
        return [cell != "" for cell in self._vehicles.cells(column)]

    def _needs_times(self) -> bool:
        """Return whether the plan needs travel times that the vehicles' speeds do not give."""
        if all(self._own_speeds()):
            return False
        customers, vehicles = self._customers, self._vehicles
        hours = ("max_duration", "hour_cost", "ready", "due", "break_after")
        if vehicles is not None and any(vehicles.column(name) is not None for name in hours):
            return True
        if any(customers.column(name) is not None for name in ("release", "ready_2", "due_2")):
            return True
        if self._lines and self._lines.has_times:
            return True
        by_option = any(getattr(self._options, name) for name in hours)
        return by_option or has_windows(customers) or has_windows(self._depots)

    def _with_fleet(
        self, instance: Instance, vehicles: Table, shifts: dict[str, Floats]
    ) -> Instance:
        customers, converter, volume = self._customers, self._converter, instance.volume
        listing = list_vehicles(vehicles, self._assumed, named=isinstance(self._source, Path))
        ordered = self._lines if self._lines and self._lines.has_volume else None
        if vehicles.column("volume") is not None and ordered:
            ordered.lead_volume(converter)
        elif vehicles.column("volume") is not None and customers.column("volume") is not None:
            converter.lead(customers, "volume")
        fleet = read_fleet(vehicles, listing, instance.depots, converter, shifts)
        if isinstance(self._options, GreenOptions):
            warn_of_figures_for_a_litre(vehicles, fleet)
        if any("volume" in row.figures for row in fleet):
            if customers.column("volume") is not None:
                volume = converter.numbers(customers, "volume", 0.0)
            elif not ordered:
                logging.getLogger("hyflex_py").warning(
                    f"{customers.place}: no column volume, so the vehicles' volume limits nothing."
                )
        allowed = read_allowed(customers, fleet)
        return attrs.evolve(instance, fleet=fleet, volume=volume, allowed=allowed)


def _say(instance: Instance, options: NetworkOptions, history: str) -> None:
    load, length = instance.units.load, instance.units.length
    daily = " on the mean date" * bool(history)
    kinds = {"given": "the given road distances", "great-circle": "great-circle distances"}
    if any(row.subject == "Distances" for row in instance.assumptions):
        kinds["given"] = "the extract's roads"

    def total(amounts: Floats) -> str:
        return f"{round(math.fsum(amounts), 3 if history else 99):.12g} {load}".strip()

    text = (
        f"read {counted(len(instance.customers), 'customer')} with a total demand of "
        f"{total(instance.demand)}{daily}, and "
        f"{counted(len(instance.depots), 'depot')} ({len(instance.kept_open)} kept open, "
        f"{len(instance.closed)} closed).{history} "
        f"Using {kinds.get(instance.metric, 'straight-line distances')}"
        f"{f' × {options.detour:g}' if options.detour != 1 else ''}, "
        f"in {length or 'the unit of the tables'}."
    )
    if instance.pickup.any():
        text += f" The pick-ups total {total(instance.pickup)}{daily}."
    if priced := int(instance.optional.sum()):
        text += f" A carrier may serve {counted(priced, 'customer')}."
    if barred := count_barred(instance):
        text += f" {counted(barred, 'leg')} {'is' if barred == 1 else 'are'} barred."
    if instance.fleet:
        text += f" The fleet has {counted(len(instance.fleet), 'type')}."
    own_speeds = any("speed" in row.figures for row in instance.fleet)
    if instance.durations is not None or options.speed or own_speeds:
        text += f" {_times_read(instance, options)}"
    logging.getLogger("hyflex_py").info(text)


def _times_read(instance: Instance, options: NetworkOptions) -> str:
    limited = (instance.ready > 0) | np.isfinite(instance.due)
    text = f"There is a time window at {counted(int(limited.sum()), 'site')}"
    ready, due = instance.on_any_date("ready"), instance.on_any_date("due")
    if instance.orders and (ordered := (ready > 0) | np.isfinite(due))[len(limited) :].any():
        text += f" and in {counted(int(ordered[len(limited) :].sum()), 'order')}"
    ends = np.concatenate([ready[ready > 0], due[due < np.inf]])
    if len(ends):
        show = as_clock if instance.clock_times else "minute {:g}".format
        text += f", with times from {show(ends.min())} to {show(ends.max())}"
    else:
        text = "There are no time windows"
    if orders := instance.orders:
        stays = orders.figures.get("service", instance.service[orders.customers])
        text += f". Service takes {stays.sum() / len(orders.dates):,.0f} minutes on the mean date"
    else:
        text += f". Service takes {instance.service.sum():g} minutes in all"
    if instance.durations is None:
        speeds = {row.figures.get("speed", options.speed) for row in instance.fleet}
        known = sorted(filter(None, speeds or {options.speed}))
        span = " to ".join(dict.fromkeys(f"{each:g}" for each in (known[0], known[-1])))
        return f"{text}, and the speed is {f'{span} {instance.units.length}'.strip()} an hour."
    drives = instance.durations if instance.barred is None else instance.durations[~instance.barred]
    return f"{text}, and the longest drive {round(drives.max(), 1):g} minutes."
