"""The types of vehicle as the search sees them. An instance with no fleet has one type."""

from typing import Any

import attrs
import numpy as np

from hyflex_lrp._kernels.pricing import VEHICLE, VEHICLE_LIMITS
from hyflex_lrp._model.access import access_of, figures_of
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import ANY_DEPOT, TIME_TOLERANCE, WITH_TOLERANCE, Flags, Floats, Ints
from hyflex_lrp._search.state.geography import Geography


class Fleet:
    """`vehicles` has a VEHICLE record for each type, without rates or limits that cannot bind.

    It is `varied` if types differ by more than their depots, and `restricted` if some depot may be
    unable to serve some customer. `depot_capacity` is the most that each depot's vehicles carry.
    No stop takes more than `longest_stop` minutes, with the leg to it. A record's `capacity` and
    `volume` are those of all its trips.
    """

    def __init__(
        self, instance: Instance, model: Model, geography: Geography, longest_stop: float
    ) -> None:
        order = geography.sites[: geography.customers]
        self._demand = instance.larger_load[order]
        self._volume = instance.volume[order]
        self.served_by = instance.served_by[order]
        self.vehicles = vehicles = _records(instance, model)
        most_stops = np.cumsum(np.sort(instance.demand)).searchsorted(vehicles["capacity"], "right")
        self.horizon = instance.ready.max() + (most_stops.max() + 1) * longest_stop
        self.horizon = np.inf if model.day else self.horizon
        for name, most in {
            "volume": self._volume.sum(),
            "max_stops": most_stops,
            "max_distance": (most_stops + vehicles["trips"]) * geography.span,
            "max_duration": self.horizon,
        }.items():
            vehicles[name][vehicles[name] >= most] = np.inf
        vehicles["capacity"] = np.minimum(
            vehicles["capacity"], WITH_TOLERANCE * self._demand.sum() or 1.0
        )
        vehicles["trip_capacity"] = np.minimum(vehicles["trip_capacity"], vehicles["capacity"])
        access = access_of(instance, model)
        self.access = access._replace(group=access.group[order])
        self._range = access.best(vehicles["max_distance"])
        self.restricted = bool(instance.has_pins or (self._range < np.inf).any())
        self.varied = bool(vehicles["family"].any())
        self.depot_capacity: Floats = (vehicles["count"] * vehicles["capacity"]) @ access.stationed

    def bars(self, customers: Ints, depots: Ints, lengths: Floats) -> Flags:
        """Return which round trips of those lengths no vehicle may make. The tables broadcast."""
        pins = self.served_by[customers]
        too_far = lengths > self._range[self.access.group[customers], depots]
        return np.asarray(too_far | ((pins != ANY_DEPOT) & (pins != depots)))

    def shares(self, customers: Ints) -> Floats:
        """Return a column a type: the most that a customer takes of its load, volume or stops."""
        by_load = self._demand[customers, None] / self.vehicles["capacity"]
        by_volume = self._volume[customers, None] / self.vehicles["volume"]
        return np.asarray(
            np.maximum(np.maximum(by_load, by_volume), 1 / self.vehicles["max_stops"])
        )


def _records(instance: Instance, model: Model) -> Any:
    vehicles = np.zeros(len(model.vehicles), VEHICLE)
    vehicles["depot"] = figures_of(model, "depot")
    vehicles["count"] = np.minimum(figures_of(model, "count"), len(instance.customers))
    for name in VEHICLE_LIMITS:
        vehicles[name] = figures_of(model, name)
    for name in set(VEHICLE_LIMITS) - {"max_duration", "max_stops"}:
        vehicles[name] *= WITH_TOLERANCE
    vehicles["max_duration"] += TIME_TOLERANCE
    for name in ("trips", "reload", "returns", "ready", "due", "break_after", "break_"):
        vehicles[name] = figures_of(model, name)
    vehicles["trips"] = np.minimum(vehicles["trips"], len(instance.customers))
    vehicles["longest_day"] = figures_of(model, "max_duration")
    vehicles["counts_hours"] = figures_of(model, "counts_hours")
    vehicles["pace"] = [each.speed and 60 / each.speed for each in model.vehicles]
    profiles: list[Any] = list(instance.own_roads)
    vehicles["profile"] = [
        profiles.index(each.profile) if profiles else 0 for each in model.vehicles
    ]
    for name in ("capacity", "volume"):
        vehicles[f"trip_{name}"] = vehicles[name]
        vehicles[name] *= vehicles["trips"]
    families: dict[Any, int] = {}
    for kind, each in enumerate(model.vehicles):
        calls = b"" if instance.allowed is None else instance.allowed[:, kind].tobytes()
        traits = attrs.evolve(each, id="", depot=ANY_DEPOT, count=0), calls
        vehicles["family"][kind] = families.setdefault(traits, kind)
    return vehicles
