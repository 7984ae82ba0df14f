"""Types of vehicle, each figure taken from its row, else its class, else the options."""

import logging
import math
import re
from collections.abc import Collection, Mapping

import attrs

from hyflex_lrp._model.clock import in_minutes, spoken
from hyflex_lrp._model.instance import Instance, VehicleRow
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.numbers import ANY_DEPOT
from hyflex_lrp._model.options import ClassicOptions, GreenOptions
from hyflex_lrp._model.roads import Profile
from hyflex_lrp._model.vehicle_classes import CLASSES, ELECTRICITY, MINERAL_DIESEL_UPSTREAM
from hyflex_py import InputError

FUEL_FIGURES = ("fuel_empty", "fuel_full", "fuel_price", "co2_per_unit")
# The defaults and the classes give these for a kilometre, whatever the unit of distance.
_BY_DISTANCE = FUEL_FIGURES[:2]
ROW, CLASS, OPTION, DEFAULT = "row", "class", "option", "default"

_ELECTRIC = re.compile(r"^e[-_ ]?(van|truck|lorry|bike)|ele[ck]tr|battery|\bb?ev\b", re.I)
# In kg of CO2. No grid emits so much for a kWh, so a larger factor is for a litre.
_DIRTIEST_KWH = 2.0
_LEAST_DRIVING = 1.0
OPTION_NAMES = {"capacity": "vehicle_capacity", "co2_per_unit": "co2_per_litre"}


@attrs.frozen(kw_only=True)
class Vehicle:
    """Without a fleet, the one type has no `id`. `origins` says where each fuel figure is from.

    `capacity` and `volume` hold for each trip. `ready` and `due` are the shift. With a `speed` of 0
    it goes by the table of durations, if any. It rests `break_` minutes after `break_after`.
    `lease_cost` is for each date on which it is kept, and `vehicle_cost` for each on which it runs.
    Its `profile` picks its tables among the instance's `own_roads`.
    """

    id: str = ""
    vehicle_class: str = ""
    profile: Profile | None = None
    depot: int = ANY_DEPOT
    count: float = math.inf
    capacity: float
    volume: float = math.inf
    vehicle_cost: float = 0.0
    lease_cost: float = 0.0
    distance_cost: float = 0.0
    hour_cost: float = 0.0
    fuel_empty: float = 0.0
    fuel_full: float = 0.0
    fuel_price: float = 0.0
    co2_per_unit: float = 0.0
    max_distance: float = math.inf
    max_duration: float = math.inf
    max_stops: float = math.inf
    ready: float = 0.0
    due: float = math.inf
    speed: float = 0.0
    trips: float = 1.0
    reload: float = 0.0
    returns: bool = attrs.field(default=True, converter=bool)
    break_after: float = math.inf
    break_: float = 0.0
    origins: Mapping[str, str] = attrs.field(factory=dict, eq=False)

    def starts_from(self, depot: int) -> bool:
        return self.depot in (ANY_DEPOT, depot)

    @property
    def counts_hours(self) -> bool:
        """Whether a route's duration is limited or paid for."""
        return bool(self.hour_cost) or self.max_duration < math.inf

    @property
    def has_shift(self) -> bool:
        return self.ready > 0 or self.due < math.inf


FIGURES = tuple(field.name for field in attrs.fields(Vehicle) if field.type in (float, bool))
# As columns and messages name them.
FIGURE_NAMES = {figure: figure.removesuffix("_") for figure in FIGURES}
# An instance has arrays by these names, which are not the vehicles'.
_OF_SITES = ("volume", "ready", "due")


def resolve_vehicles(
    instance: Instance, options: ClassicOptions | GreenOptions, given: Collection[str]
) -> tuple[Vehicle, ...]:
    """`given` names the options whose values are the user's own, even if they are the defaults."""
    usual, origins = {}, {}
    for figure in FIGURES:
        name = OPTION_NAMES.get(figure, figure)
        value = getattr(options, name, None)
        unset = value is None or (name == "trips" and value == 1 and name not in given)
        if unset and name not in _OF_SITES:
            value = getattr(instance, name, None)
        if value is not None and (value or figure != "capacity"):
            usual[figure] = in_minutes(value) if isinstance(value, str) else float(value)
    if isinstance(options, GreenOptions):
        for figure in FUEL_FIGURES:
            origins[figure] = OPTION if OPTION_NAMES.get(figure, figure) in given else DEFAULT
        for figure in (each for each in _BY_DISTANCE if origins[each] == DEFAULT):
            usual[figure] *= instance.units.kilometres
        if options.emissions == "well-to-wheel" and origins["co2_per_unit"] == DEFAULT:
            usual["co2_per_unit"] += MINERAL_DIESEL_UPSTREAM
    rows = instance.fleet or [VehicleRow("", instance.source, {})]
    _warn_of_idle_options(instance, options, given)
    vehicles = [_resolved(row, usual, origins, options, instance.units.kilometres) for row in rows]
    for row, vehicle in zip(rows, vehicles, strict=True):
        _check_day(row, vehicle, clock=instance.clock_times)
    _warn_of_idle_figures(instance, vehicles)
    return tuple(vehicles)


def _warn_of_idle_options(
    instance: Instance, options: ClassicOptions | GreenOptions, given: Collection[str]
) -> None:
    for figure in FIGURES if instance.fleet else ():
        name = OPTION_NAMES.get(figure, figure)
        ready = figure in FUEL_FIGURES and figure != "fuel_price"
        own = (figure in row.figures or (ready and row.vehicle_class) for row in instance.fleet)
        if name in given and getattr(options, name) is not None and all(own):
            logging.getLogger("hyflex_py").warning(
                f"the option {name.removesuffix('_')} changes nothing, as every vehicle has its "
                f"own {FIGURE_NAMES[figure]}."
            )


def _warn_of_idle_figures(instance: Instance, vehicles: list[Vehicle]) -> None:
    log, pairs = logging.getLogger("hyflex_py"), list(zip(instance.fleet, vehicles, strict=False))
    if idle := [row for row, each in pairs if row.figures.get("reload") and each.trips == 1]:
        log.warning(
            f"{idle[0].place}, column reload: it changes nothing for "
            f"{listed([row.id for row in idle])}, with only one trip. Allow more in a column trips."
        )
    elif instance.durations is None and not all(each.speed for each in vehicles):
        for row in [row for row in instance.fleet if row.figures.get("reload")][:1]:
            log.warning(
                f"{row.place}, column reload: it changes nothing without travel times. Give every "
                "vehicle a speed, or add a table of durations."
            )
    if instance.durations is not None and pairs and all("speed" in row.figures for row, _ in pairs):
        log.warning(
            f"{instance.source}: the table of durations changes nothing, as every vehicle has its "
            "own speed. For a vehicle that goes by the table, leave the speed empty."
        )


def _resolved(
    row: VehicleRow,
    usual: Mapping[str, float],
    origins: Mapping[str, str],
    options: ClassicOptions | GreenOptions,
    kilometres: float,
) -> Vehicle:
    given, ready = dict(row.figures), {}
    if isinstance(options, GreenOptions):
        ready = _of_class(row, options.emissions, kilometres)
    else:
        given = {name: value for name, value in given.items() if name not in FUEL_FIGURES}
    figures = {**usual, **ready, **given}
    if "capacity" not in figures:
        raise InputError(
            f"{row.place}, column capacity: say what {row.id} carries, here or with "
            "--set vehicle_capacity=NUMBER."
        )
    vehicle = Vehicle(
        id=row.id,
        vehicle_class=row.vehicle_class,
        profile=row.profile,
        depot=row.depot,
        origins={
            name: ROW if name in given else CLASS if name in ready else origin
            for name, origin in origins.items()
        },
        **figures,
    )
    if vehicle.fuel_full < vehicle.fuel_empty:
        raise InputError(
            f"{row.place}, column fuel_full: {row.id} would use {vehicle.fuel_full:g} when full, "
            f"less than the {vehicle.fuel_empty:g} when empty. Give both fuel_empty and fuel_full."
        )
    from_options = vehicle.origins.get("co2_per_unit") in (DEFAULT, OPTION)
    if from_options and vehicle.co2_per_unit > _DIRTIEST_KWH and _ELECTRIC.search(row.id):
        logging.getLogger("hyflex_py").warning(
            f"{row.place}: {row.id} gets diesel's CO2 for a litre. If it is electric, give it a "
            "co2_per_unit for a kWh, or the class electric-van."
        )
    return vehicle


def _check_day(row: VehicleRow, vehicle: Vehicle, *, clock: bool) -> None:
    """Refuse hours that contradict each other, whether the row or the options give them."""

    def refuse(figures: list[str], what: str) -> None:
        """The place is the first of those figures that the row has, or else the first option."""
        own = [FIGURE_NAMES[figure] for figure in figures if figure in row.figures]
        where = f"{row.place}, column {own[0]}" if own else f"the option {FIGURE_NAMES[figures[0]]}"
        raise InputError(f"{where}: {what}.")

    if vehicle.due <= vehicle.ready:
        end, start = (spoken(moment, clock=clock) for moment in (vehicle.due, vehicle.ready))
        refuse(
            ["due", "ready"],
            f"the shift ends at {end}, and starts at {start}. End it later. Past midnight, count "
            "on: 26:00 is 2 AM on the next day",
        )
    if vehicle.break_ and vehicle.break_after == math.inf:
        refuse(
            ["break_"],
            "a break needs break_after, the minutes of driving after which it is due. Give that "
            "too, like 270, or leave out both",
        )
    if vehicle.break_after < math.inf and not vehicle.break_:
        refuse(
            ["break_after"],
            "break_after needs break, the minutes that the break takes. Give that too, like 45, "
            "or leave out both",
        )
    if vehicle.break_after < _LEAST_DRIVING:
        refuse(["break_after"], f"give at least {_LEAST_DRIVING:g} minute between two breaks")


def _of_class(row: VehicleRow, emissions: str, kilometres: float) -> dict[str, float]:
    if not row.vehicle_class:
        return {}
    _, energy, empty, full = CLASSES[row.vehicle_class]
    if energy is ELECTRICITY and "fuel_price" not in row.figures:
        raise InputError(
            f"{row.place}, column fuel_price: give the price of a kWh for {row.id}. "
            "The option fuel_price is for a litre."
        )
    factor = energy.exhaust + energy.upstream * (emissions == "well-to-wheel")
    return {
        "fuel_empty": empty * kilometres,
        "fuel_full": full * kilometres,
        "co2_per_unit": factor,
    }
