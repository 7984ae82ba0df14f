"""The options of the routing domains."""

from collections.abc import Callable, Collection
from datetime import time
from typing import Any, Literal

import attrs

from hyflex_lrp._model.clock import in_minutes, written_time
from hyflex_lrp._model.decision_options import DecisionOptions
from hyflex_lrp._model.instance import MAX_MINUTES, MAX_NUMBER
from hyflex_lrp._model.road_options import RoadOptions
from hyflex_py import option

_LIMITS = ("max_vehicles", "max_depots", "max_duration", "max_distance", "max_stops", "co2_cap")
_SHIFT = ("ready", "due")
_TIMES = (*_SHIFT, "reload", "break_after", "break_")
_ROUNDING = "Distances between coordinates: as they are, whole numbers, or cut to tenths"


def _rate(default: float | None, help: str) -> float:
    rate: float = option(default, help, at_least=0, at_most=MAX_NUMBER)
    return rate


def _minutes(default: float | None, help: str) -> float:
    minutes: float = option(default, help, only_if_set=True)
    return minutes


def _time_converter(field: Any) -> Callable[[Any], float | str | None]:
    """A moment that is given as a clock time stays text, so that a result repeats it as one."""

    def convert(value: Any) -> float | str | None:
        if field.default is None and str(value).lower() == "none":
            return None
        if not 0 <= (minutes := in_minutes(value)) <= MAX_MINUTES:
            raise ValueError(
                f"{field.name.removesuffix('_')} must be from 0 to {MAX_MINUTES:,.0f} minutes, or "
                f"like {'06:30' if field.name in _SHIFT else '0:45'}, got {value!r}"
            )
        clocked = field.name in _SHIFT and isinstance(value, str | time) and written_time(value)
        return str(value).strip() if clocked and clocked.of_day else minutes

    return convert


def _currency() -> str | None:
    text = "The label of money, like EUR; by default that in the heading of opening_cost"
    label: str | None = option(None, text, only_if_set=True)
    return label


def _sensitivity() -> bool:
    text = "Solve again with demand and fuel price 20% up and down, for twice the budget in all"
    wanted: bool = option(False, text, only_if_set=True)
    return wanted


def _advise_on_limits(_: type, fields: list[Any]) -> list[Any]:
    """Let the refusal of a limit such as 0, -1 or 1e99 say how to set none."""

    def advising(check: Any) -> Any:
        def checked(options: object, field: object, value: object) -> None:
            try:
                check(options, field, value)
            except ValueError as error:
                raise ValueError(f"{error}; for no limit, leave it out") from None

        return checked

    return [
        field.evolve(validator=advising(field.validator))
        if field.name in _LIMITS and not field.inherited
        else field
        for field in fields
    ]


def _read_times(cls: type, fields: list[Any]) -> list[Any]:
    """Let the options of the working day take times as people write them."""
    return [
        field.evolve(converter=_time_converter(field)) if field.name in _TIMES else field
        for field in _advise_on_limits(cls, fields)
    ]


@attrs.frozen(kw_only=True, field_transformer=_read_times)
class NetworkOptions:
    """What all the routing domains have."""

    vehicle_cost: float | None = _rate(None, "Cost a route; by default the instance's, or 0")
    vehicle_capacity: float | None = option(
        None, "What a vehicle carries; by default the instance's", above=0, at_most=MAX_NUMBER
    )
    max_vehicles: int | None = option(
        None, "The most routes; by default the instance's, or no limit", at_least=1
    )
    max_depots: int | None = option(None, "The most open depots; by default no limit", at_least=1)
    detour: float = option(1.0, "A factor on every distance", above=0, at_most=1000)
    speed: float | None = option(
        None, "Distance an hour, for travel times", at_least=1e-6, at_most=MAX_NUMBER
    )
    max_duration: float | None = option(
        None, "The most minutes that a route may take", above=0, at_most=MAX_MINUTES
    )
    max_distance: float | None = option(
        None, "The longest route", above=0, at_most=MAX_NUMBER, only_if_set=True
    )
    max_stops: int | None = option(
        None, "The most customers on a route", at_least=1, at_most=MAX_NUMBER, only_if_set=True
    )
    hour_cost: float = option(
        0.0, "Cost an hour of a route", at_least=0, at_most=MAX_NUMBER, only_if_set=True
    )
    ready: float | str = _minutes(0.0, "When the vehicles' shift starts: a minute, or like 06:00")
    due: float | str | None = _minutes(None, "When their shift ends: a minute, or like 14:30")
    trips: int = option(
        1, "The most trips in a route", at_least=1, at_most=MAX_NUMBER, only_if_set=True
    )
    reload: float | str = _minutes(0.0, "Minutes at the depot between two trips")
    returns: bool = option(True, "Whether a route's last trip ends at the depot", only_if_set=True)
    break_after: float | str | None = _minutes(None, "The most minutes of driving without a break")
    break_: float | str | None = _minutes(None, "The minutes of a break")
    split: bool = option(False, "Cut an order that fits no vehicle into loads", only_if_set=True)
    lateness: Literal["forbidden", "objective"] = option(
        "forbidden", "Whether time windows are hard, or total lateness is a further objective"
    )
    symmetric: bool = option(False, "A missing road distance or duration is that of the way back")
    decimal: Literal["point", "comma"] | None = option(
        None, "The tables' decimal mark, if in doubt"
    )
    encoding: str | None = option(None, "The code page of tables that are not Unicode, like cp1250")
    columns: str | None = option(
        None, "Which heading is which, like id:Kd-Nr,demand:Menge,ignore:Pickup", only_if_set=True
    )
    days_a_year: float | None = option(
        None,
        "Delivery days in a year, for orders and for headings like (EUR/year); by default 250",
        at_least=1,
        at_most=366,
        only_if_set=True,
    )

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ",", None: None}[self.decimal]


@attrs.frozen(kw_only=True)
class ClassicOptions(NetworkOptions):
    distance_cost: float = _rate(1.0, "Cost a unit of distance")


@attrs.frozen(kw_only=True)
class LocationOptions(RoadOptions, DecisionOptions, ClassicOptions):
    currency: str | None = _currency()
    sensitivity: bool = _sensitivity()


@attrs.frozen(kw_only=True)
class CapacityOptions(ClassicOptions):
    rounding: Literal["none", "nearest", "tenths"] = option("nearest", _ROUNDING, only_if_set=True)


@attrs.frozen(kw_only=True)
class WindowOptions(ClassicOptions):
    vehicle_cost: float | None = _rate(1000.0, "Cost a route")
    rounding: Literal["none", "nearest", "tenths"] = option("none", _ROUNDING)


@attrs.frozen(kw_only=True, field_transformer=_advise_on_limits)
class GreenOptions(RoadOptions, DecisionOptions, NetworkOptions):
    distance_cost: float = _rate(0.0, "Cost a unit of distance, beside fuel")
    fuel_empty: float = _rate(0.20, "Litres a unit of distance, empty")
    fuel_full: float = _rate(0.35, "Litres a unit of distance, fully loaded")
    fuel_price: float = _rate(1.60, "Cost a litre")
    co2_per_litre: float = _rate(2.68, "Kilograms of CO2 a litre")
    emissions: Literal["exhaust", "well-to-wheel"] = option(
        "exhaust", "What ready factors count: the exhaust, or making the fuel too", only_if_set=True
    )
    own_co2_per_litre: bool = option(
        False,
        "Keep co2_per_litre as it is, even at the default; giving that option sets this",
        only_if_set=True,
        matters=lambda options: options.emissions == "well-to-wheel",
    )
    # Only the instance's unit tells if it matters, and a study's run is named without reading that.
    own_fuel: bool = option(
        False,
        "Keep fuel_empty and fuel_full as they are, whatever the unit of distance; giving one at "
        "its default sets this",
        only_if_set=True,
        matters=lambda _: False,
    )
    slope: float = option(1.0, "The slope factor on all fuel", above=0, at_most=MAX_NUMBER)
    co2_cap: float | None = option(None, "The most kilograms of CO2", above=0, at_most=MAX_NUMBER)
    objective: Literal["both", "cost", "co2"] = option("both", "Search for a front, or one end")
    carbon_price: float | None = option(
        None,
        "What a tonne of CO2 is worth: recommend and seek the plan that is best at this price",
        at_least=0,
        at_most=MAX_NUMBER,
        only_if_set=True,
    )
    currency: str | None = _currency()
    sensitivity: bool = _sensitivity()

    def __attrs_post_init__(self) -> None:
        if self.carbon_price is not None and self.objective != "both":
            raise ValueError(
                f"carbon_price weighs cost against CO2, and objective={self.objective} has only "
                "one of them; leave out one of these options"
            )
        if self.fuel_full < self.fuel_empty:
            raise ValueError(
                f"fuel_full ({self.fuel_full:g}) must be at least fuel_empty "
                f"({self.fuel_empty:g}); set both"
            )


def has_clock_times(options: NetworkOptions) -> bool:
    return any(isinstance(getattr(options, name), str) for name in _SHIFT)


def settle_given(
    options: Any, names: Collection[str], *, in_km: bool
) -> tuple[Any, frozenset[str]]:
    """The options to run with, and the names of those whose values are the user's own.

    `names` are those that the domain was called with. A stored configuration names every option,
    so there a default is only a default. The default `co2_per_litre` gives way to `emissions`, and
    the default fuel to distances that are not `in_km`. With `own_co2_per_litre` and `own_fuel`, a
    configuration says that they were given.
    """
    fields = attrs.fields_dict(type(options))
    names = {"break_" if name == "break" else name for name in names}
    changed = {name for name, field in fields.items() if getattr(options, name) != field.default}
    stored = all(name in names or each.metadata.get("only_if_set") for name, each in fields.items())
    given = frozenset(changed if stored else names)
    if isinstance(options, GreenOptions):
        if options.own_co2_per_litre:
            given |= {"co2_per_litre"}
        elif "co2_per_litre" in given - changed:
            options = attrs.evolve(options, own_co2_per_litre=True)
        fuel = {"fuel_empty", "fuel_full"}
        if options.own_fuel or (not in_km and fuel & (given - changed)):
            options, given = attrs.evolve(options, own_fuel=True), given | fuel
    return options, given
