"""The one model that every routing domain's options stand for."""

import logging
import math
from collections.abc import Collection

import attrs
import numpy as np

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.options import ClassicOptions, GreenOptions
from hyflex_lrp._model.vehicles import Vehicle, resolve_vehicles
from hyflex_py import InputError


@attrs.frozen(kw_only=True)
class Model:
    """What a plan costs and emits. The classic problem burns no fuel.

    mixed: the model has more than one plain vehicle and depots' opening costs.
    day: it has some rule of the working day, such as trips, shifts, pick-ups or carriers; or
    vehicles with their own speeds or roads, whose routes are also driven one by one.
    timed: travel times are known, from speeds or from the instance's durations.
    speed: that of the option, or the one that all vehicles have.
    carbon_price: for a tonne.
    same_depot: in an order history, each customer keeps one depot.
    """

    objectives: tuple[str, ...]
    vehicles: tuple[Vehicle, ...]
    mixed: bool
    day: bool
    max_vehicles: int | None
    max_depots: int | None
    detour: float
    timed: bool
    speed: float | None
    co2_cap: float | None
    slope: float
    green: bool
    carbon_price: float | None = None
    currency: str = ""
    same_depot: bool = False

    @property
    def soft(self) -> bool:
        """Whether a vehicle may be late."""
        return "lateness" in self.objectives

    @property
    def recommendation_weights(self) -> list[float] | None:
        """The weight of each objective in the cost with CO2, if that has a price."""
        if (price := self.carbon_price) is None:
            return None
        return [{"cost": 1.0, "co2": price / 1000}.get(name, 0.0) for name in self.objectives]

    @property
    def emits(self) -> bool:
        return self.green and (self.mixed or self.vehicles[0].fuel_full > 0)

    @property
    def vehicle_capacity(self) -> float:
        """That of the largest type."""
        return max(vehicle.capacity for vehicle in self.vehicles)

    @property
    def max_duration(self) -> float:
        """That of the type that may stay out longest."""
        return max(vehicle.max_duration for vehicle in self.vehicles)

    @property
    def counts_hours(self) -> bool:
        """Whether some route's duration is limited or paid for."""
        return any(each.counts_hours for each in self.vehicles)


def build_model(
    instance: Instance, options: ClassicOptions | GreenOptions, given: Collection[str] = ()
) -> Model:
    """`given` names the options whose values are the user's own."""
    green = options if isinstance(options, GreenOptions) else None
    objective = green.objective if green else "cost"
    objectives: tuple[str, ...] = ("cost", "co2") if objective == "both" else (objective,)
    speed, vehicles = options.speed or instance.speed, resolve_vehicles(instance, options, given)
    if instance.durations is None and len(speeds := {each.speed for each in vehicles}) == 1:
        speed = speeds.pop() or None
    day = bool(instance.own_roads) or _has_day(instance, vehicles, speed)
    model = Model(
        objectives=objectives + ("lateness",) * (options.lateness == "objective"),
        vehicles=vehicles,
        mixed=day or _is_mixed(instance, vehicles[0], green=bool(green)),
        day=day,
        max_vehicles=options.max_vehicles or instance.max_vehicles,
        max_depots=options.max_depots,
        detour=options.detour,
        timed=all(each.speed for each in vehicles) or instance.durations is not None,
        speed=speed,
        co2_cap=green.co2_cap if green else None,
        slope=green.slope if green else 1.0,
        green=bool(green),
        carbon_price=green.carbon_price if green else None,
        currency=getattr(options, "currency", None) or instance.units.money,
        same_depot=getattr(options, "same_depot", False),
    )
    _check_times(instance, model)
    return model


def _has_day(instance: Instance, vehicles: tuple[Vehicle, ...], speed: float | None) -> bool:
    release = instance.on_any_date("release")
    sites = instance.pickup, release, instance.optional, np.isfinite(instance.ready_2)
    return any(each.any() for each in sites) or any(
        each.has_shift
        or each.trips > 1
        or each.break_
        or not each.returns
        or each.speed != (speed or 0.0)
        for each in vehicles
    )


def _is_mixed(instance: Instance, first: Vehicle, *, green: bool) -> bool:
    emits = green and (instance.opening_co2.any() or instance.handling_co2.any())
    hauls = instance.haul_cost.any() or (green and instance.haul_co2.any())
    limited = min(first.max_distance, first.max_stops) < math.inf
    hubs = emits or hauls or instance.handling_cost.any() or instance.has_pins
    return bool(instance.fleet or first.hour_cost or first.lease_cost or limited or hubs)


def _check_times(instance: Instance, model: Model) -> None:
    if model.speed is not None and instance.durations is not None:
        raise InputError(
            f"{instance.source}: both its table of durations and the option speed give travel "
            "times. Leave one out."
        )
    needs = {
        "time windows need": instance.has_windows,
        "hour_cost needs": any(each.hour_cost for each in model.vehicles),
        "max_duration needs": model.counts_hours,
        "shifts need": any(each.has_shift for each in model.vehicles),
        "breaks need": any(each.break_ for each in model.vehicles),
        "releases need": instance.on_any_date("release").any(),
    }
    for who in (who for who, needed in needs.items() if needed and not model.timed):
        if any(each.speed for each in model.vehicles):
            lacking = listed([each.id for each in model.vehicles if not each.speed])
            raise InputError(
                f"{instance.source}: {who} travel times, and the vehicle {lacking} has no speed. "
                "Give it one, in its row or with --set speed=NUMBER."
            )
        raise InputError(
            f"{instance.source}: {who} travel times. Give the distance driven in an hour with "
            "--set speed=NUMBER, or add a table of durations."
        )
    shifts = any(each.due < math.inf for each in model.vehicles)
    if model.soft and np.isinf(instance.on_any_date("due")).all() and not shifts:
        logging.getLogger("hyflex_py").warning("no site has a due time, so nothing can be late.")
