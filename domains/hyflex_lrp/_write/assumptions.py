"""The figures that a plan's cost and CO2 rest on, and where each is from."""

import math
from collections.abc import Iterator
from typing import Any

from hyflex_lrp._model.barred import count_barred
from hyflex_lrp._model.vehicle_classes import CLASSES, SOURCE
from hyflex_lrp._model.vehicles import (
    CLASS,
    DEFAULT,
    FUEL_FIGURES,
    OPTION,
    OPTION_NAMES,
    ROW,
    Vehicle,
)
from hyflex_lrp._write.cells import moment
from hyflex_lrp._write.terms import NO_CURRENCY, Terms, fuel_unit

_Assumption = tuple[str, float | str, str, str]

_SOURCES = {DEFAULT: "a default, only illustrative", ROW: "your table", OPTION: "your options"}
_DISTANCES = {"given": "as given", "great-circle": "great circles"}
_COUNTED = {"exhaust": "at the exhaust", "well-to-wheel": "well-to-wheel"}


def assumption_rows(terms: Terms, options: Any) -> list[dict[str, Any]]:
    rows = list(_of_network(terms))
    for kind, vehicle in enumerate(terms.model.vehicles):
        rows += [
            (f"{vehicle.id or 'Vehicle'}: {what}", value, unit, source)
            for what, value, unit, source in [
                *_of_vehicle(terms, kind, vehicle, options),
                *_of_day(terms, kind, vehicle),
            ]
        ]
    return [dict(zip(("Assumption", "Value", "Unit", "Source"), row, strict=True)) for row in rows]


def basis(terms: Terms) -> str:
    """What a reader of the first page alone must know."""
    model, text = terms.model, f"Figures are for {terms.scope}"
    if terms.instance.metric != "given":
        text += f", along straight lines{f' × {model.detour:g}' * (model.detour != 1)}"
    elif _measured_on_roads(terms):
        text += f", along the roads{f' × {model.detour:g}' * (model.detour != 1)}"
    if any(DEFAULT in each.origins.values() for each in model.vehicles):
        text += ", with some illustrative figures for fuel"
    return f"{text}.{f' {NO_CURRENCY} is the currency of the input.' * (not model.currency)}"


def _measured_on_roads(terms: Terms) -> bool:
    """The reader of a map extract notes it among the assumptions, unless tables give all legs."""
    return any(row.subject == "Distances" for row in terms.instance.assumptions)


def _of_network(terms: Terms) -> Iterator[_Assumption]:
    instance, model = terms.instance, terms.model
    yours = _SOURCES[ROW] if instance.from_tables else "the instance"
    if instance.orders:
        yield "Period", "one date", "", "assumed for your figures that name no other"
    else:
        yield "Period", "one round of deliveries", "", "assumed for all your figures"
    if not _measured_on_roads(terms):
        kind = _DISTANCES.get(instance.metric, "straight lines")
        yield "Distances", kind, instance.units.length, yours
    if barred := count_barred(instance):
        yield "Barred legs", barred, "legs", yours
    yield from instance.assumptions
    if model.detour != 1 or instance.metric != "given":
        yield (
            "Factor for detours",
            model.detour,
            "",
            _SOURCES[OPTION if "detour" in terms.set_options else DEFAULT],
        )
    if model.same_depot and instance.orders:
        yield "Depots of a customer", "one, on all dates", "", _SOURCES[OPTION]
    if model.slope != 1:
        yield "Factor for slopes", model.slope, "", _SOURCES[OPTION]
    if model.speed and not _has_own_speeds(terms):
        yield "Speed", model.speed, _speed_unit(terms), _SOURCES[OPTION]
    if model.carbon_price is not None:
        yield (
            "Carbon price of the search",
            model.carbon_price,
            f"{terms.currency} a tonne",
            _SOURCES[OPTION],
        )
    if model.green and not instance.opening_co2.any():
        yield "Depots' own CO2", "not counted", "", f"none in {yours}"
    if terms.rules.carriers:
        yield "Customers with a carrier's price", int(instance.optional.sum()), "", yours
        if model.green and not instance.outsource_co2.any():
            yield "Carriers' CO2", "not counted", "", f"none in {yours}"
    if not model.currency:
        yield "Currency", NO_CURRENCY, "", "not named; --set currency=EUR names it"


def _of_vehicle(terms: Terms, kind: int, vehicle: Vehicle, options: Any) -> Iterator[_Assumption]:
    instance, money = terms.instance, terms.currency
    length, fuel = instance.units.length or "unit of distance", fuel_unit(vehicle)
    own = instance.fleet[kind].figures if instance.fleet else {}
    for figure, what, unit in [
        ("capacity", "capacity", instance.units.load),
        ("vehicle_cost", "cost of a route", money),
        ("lease_cost", "lease", f"{money} a {'date' if instance.orders else 'route'}"),
        ("distance_cost", "cost of distance", f"{money} a {length}"),
        ("hour_cost", "cost of time", f"{money} an hour"),
    ]:
        option = OPTION_NAMES.get(figure, figure)
        source = "the instance" if figure in ("capacity", "vehicle_cost") else "the default"
        if option in terms.set_options and getattr(options, option) is not None:
            source = _SOURCES[OPTION]
        if getattr(vehicle, figure):
            yield what, getattr(vehicle, figure), unit, _SOURCES[ROW] if figure in own else source
    if not terms.model.green:
        return
    given = vehicle.origins["co2_per_unit"] in (ROW, OPTION)
    counted = "as you gave it" if given else _COUNTED[options.emissions]
    words = [
        ("fuel when empty", f"{fuel} a {length}"),
        ("fuel when full", f"{fuel} a {length}"),
        ("price of fuel", f"{money} a {fuel}"),
        (f"CO2, {counted}", f"kg a {fuel}"),
    ]
    for figure, (what, unit) in zip(FUEL_FIGURES, words, strict=True):
        origin = vehicle.origins[figure]
        source = _SOURCES.get(origin, "")
        if origin == CLASS:
            source = f"a {CLASSES[vehicle.vehicle_class].description}, from the {SOURCE}"
        yield what, float(f"{getattr(vehicle, figure):.6g}"), unit, source


def _has_own_speeds(terms: Terms) -> bool:
    return any("speed" in row.figures for row in terms.instance.fleet)


def _speed_unit(terms: Terms) -> str:
    return f"{terms.instance.units.length or 'distance'} an hour"


def _of_day(terms: Terms, kind: int, vehicle: Vehicle) -> Iterator[_Assumption]:
    instance, rules = terms.instance, terms.rules
    own = instance.fleet[kind].figures if instance.fleet else {}

    def source(figure: str) -> str:
        if figure in own:
            return _SOURCES[ROW]
        if {figure, figure.rstrip("_")} & {*terms.set_options}:
            return _SOURCES[OPTION]
        from_instance = figure in ("speed", "trips") and getattr(instance, figure)
        return "the instance" if from_instance else "the default"

    if _has_own_speeds(terms) and vehicle.speed:
        yield "speed", vehicle.speed, _speed_unit(terms), source("speed")
    elif _has_own_speeds(terms) and instance.durations is not None:
        yield "speed", "by the table of durations", "", _SOURCES[ROW]
    for figure, what in [("ready", "shift starts"), ("due", "shift ends")]:
        if 0 < (time := getattr(vehicle, figure)) < math.inf:
            yield (
                what,
                moment(instance, time),
                "" if instance.clock_times else "min",
                source(figure),
            )
    if rules.trips:
        most = vehicle.trips if vehicle.trips < math.inf else "any number"
        yield "most trips", most, "", source("trips")
    if vehicle.trips > 1 and terms.model.timed:
        yield "reloading", vehicle.reload, "min", source("reload")
    if not vehicle.returns:
        yield "ends its day", "at its last customer", "", source("returns")
    if vehicle.break_:
        yield "driving before a break", vehicle.break_after, "min", source("break_after")
        yield "break", vehicle.break_, "min", source("break_")
