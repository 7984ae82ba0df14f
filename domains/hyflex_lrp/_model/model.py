"""The one model that every routing domain's options stand for."""

import logging

import attrs
import numpy as np

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.options import ClassicOptions, GreenOptions
from hyflex_py import InputError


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
