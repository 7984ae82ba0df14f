"""The options of the location-routing models, and the one model that they all stand for."""

import logging
from typing import Literal

import attrs
import numpy as np

from hyflex_lrp._instance import MAX_MINUTES, MAX_NUMBER, Instance
from hyflex_py import InputError, option


def _rate(default: float | None, help: str) -> float:
    rate: float = option(default, help, at_least=0, at_most=MAX_NUMBER)
    return rate


@attrs.frozen(kw_only=True)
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
    lateness: Literal["forbidden", "objective"] = option(
        "forbidden", "Whether time windows are hard, or total lateness is a further objective"
    )
    symmetric: bool = option(False, "A missing road distance or duration is that of the way back")
    decimal: Literal["point", "comma"] | None = option(
        None, "The tables' decimal mark, if in doubt"
    )
    encoding: str | None = option(None, "The code page of tables that are not Unicode, like cp1250")

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ",", None: None}[self.decimal]


@attrs.frozen(kw_only=True)
class ClassicOptions(NetworkOptions):
    distance_cost: float = _rate(1.0, "Cost a unit of distance")


@attrs.frozen(kw_only=True)
class WindowOptions(ClassicOptions):
    vehicle_cost: float | None = _rate(1000.0, "Cost a route")
    rounding: Literal["none", "nearest", "tenths"] = option(
        "none", "Distances between coordinates: as they are, whole numbers, or cut to tenths"
    )


@attrs.frozen(kw_only=True)
class GreenOptions(NetworkOptions):
    distance_cost: float = _rate(0.0, "Cost a unit of distance, beside fuel")
    fuel_empty: float = _rate(0.20, "Litres a unit of distance, empty")
    fuel_full: float = _rate(0.35, "Litres a unit of distance, fully loaded")
    fuel_price: float = _rate(1.60, "Cost a litre")
    co2_per_litre: float = _rate(2.68, "Kilograms of CO2 a litre")
    slope: float = option(1.0, "The slope factor on all fuel", above=0, at_most=MAX_NUMBER)
    co2_cap: float | None = option(None, "The most kilograms of CO2", above=0, at_most=MAX_NUMBER)
    objective: Literal["both", "cost", "co2"] = option("both", "Search for a front, or one end")

    def __attrs_post_init__(self) -> None:
        if self.fuel_full < self.fuel_empty:
            raise ValueError(
                f"fuel_full ({self.fuel_full:g}) must be at least fuel_empty "
                f"({self.fuel_empty:g}); set both"
            )


@attrs.frozen(kw_only=True)
class Model:
    """What a plan costs and emits. The classic problem burns no fuel.

    timed: travel times are known, from `speed` or from the instance's durations.
    """

    objectives: tuple[str, ...]
    vehicle_capacity: float
    vehicle_cost: float
    max_vehicles: int | None
    max_depots: int | None
    detour: float
    distance_cost: float
    timed: bool
    speed: float | None
    max_duration: float | None
    co2_cap: float | None = None
    fuel_empty: float = 0.0
    fuel_full: float = 0.0
    fuel_price: float = 0.0
    co2_per_litre: float = 0.0
    slope: float = 1.0

    @property
    def soft(self) -> bool:
        """Whether a vehicle may be late."""
        return "lateness" in self.objectives


def build_model(instance: Instance, options: ClassicOptions | GreenOptions) -> Model:
    values = attrs.asdict(options)
    for reading_only in ("symmetric", "decimal", "encoding", "rounding"):
        values.pop(reading_only, None)
    for name in ("vehicle_cost", "vehicle_capacity", "max_vehicles", "speed"):
        if values[name] is None:
            values[name] = getattr(instance, name)
    objective = values.pop("objective", "cost")
    objectives: tuple[str, ...] = ("cost", "co2") if objective == "both" else (objective,)
    if values.pop("lateness") == "objective":
        objectives += ("lateness",)
    timed = values["speed"] is not None or instance.durations is not None
    model = Model(objectives=objectives, timed=timed, **values)
    _check_times(instance, model)
    return model


def _check_times(instance: Instance, model: Model) -> None:
    if model.speed is not None and instance.durations is not None:
        raise InputError(
            f"{instance.source}: both its table of durations and the option speed give travel "
            "times. Leave one out."
        )
    if not model.timed and (instance.has_windows or model.max_duration):
        who = "time windows need" if instance.has_windows else "max_duration needs"
        raise InputError(
            f"{instance.source}: {who} travel times. Give the distance driven in an hour with "
            "--set speed=NUMBER, or add a table of durations."
        )
    if model.soft and np.isinf(instance.due).all():
        logging.getLogger("hyflex_py").warning("no site has a due time, so nothing can be late.")
