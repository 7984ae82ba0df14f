"""A mixed fleet as the heuristics see it, with the customers in the territory's order."""

from typing import Any

import attrs
import numpy as np

from hyflex_lrp._kernels.mixed.fleet import LIMITS, VEHICLE, Path, Scale
from hyflex_lrp._kernels.mixed.totals import COLUMNS, Rules, Totals, fill_totals
from hyflex_lrp._kernels.network import Network
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.access import access_of, figures_of
from hyflex_lrp._model.instance import ANY_DEPOT, FITS, SLACK, Flags, Floats, Instance, Ints
from hyflex_lrp._model.model import Model


class Garage:
    """restricted: some depot may be unable to serve some customer. varied: types differ by more
    than their depots. sends: the most load that each depot's vehicles can carry.
    """

    def __init__(
        self, instance: Instance, model: Model, order: Ints, network: Network, spacing: float
    ) -> None:
        self._network, self._depots = network, len(instance.depots)
        access, vehicle = access_of(instance, model), _vehicles(instance, model)
        self.access = access._replace(group=access.group[order])
        self._range = access.best(vehicle["max_distance"])
        stop, clock = float(instance.demand.mean()) or 1.0, network.clock
        self.rules = Rules(
            vehicle,
            Scale(
                stop,
                stop / (float(instance.volume.mean()) or 1.0),
                stop / spacing,
                stop / clock.stop_minutes if clock else 0.0,
            ),
            instance.volume[order],
            np.zeros((0, 0), bool)
            if instance.allowed is None
            else np.ascontiguousarray(~instance.allowed[order]),
            instance.served_by[order],
        )
        self.windows = bool(np.isfinite(instance.due[: len(order)]).any())
        self.pins = bool(len(instance.pinned_depots))
        self.restricted = self.pins or bool((self._range < np.inf).any())
        self.varied = bool(vehicle["family"].any())
        self.sends: Floats = (vehicle["count"] * vehicle["capacity"]) @ access.stationed

    def bars(self, customers: Ints, depots: Ints, lengths: Floats) -> Flags:
        """Which round trips of those lengths no vehicle may make. The tables broadcast."""
        pins = self.rules.served_by[customers]
        too_far = lengths > self._range[self.access.group[customers], depots]
        return np.asarray(too_far | ((pins != ANY_DEPOT) & (pins != depots)))

    def shares(self, customers: Any, kinds: Ints) -> Floats:
        """The largest share of a vehicle that a customer takes: of its load, volume or stops."""
        vehicle = self.rules.vehicle[kinds]
        by_load = self._network.demand[customers] / vehicle["capacity"]
        by_volume = self.rules.volume[customers] / vehicle["volume"]
        return np.asarray(
            np.maximum(np.maximum(by_load, by_volume), 1 / FITS / vehicle["max_stops"])
        )

    def totals(self, plan: Plan) -> Totals:
        rows = len(plan.sizes), len(self.rules.vehicle), self._depots
        totals = Totals(*(np.zeros((count, COLUMNS)) for count in rows))
        fill_totals(self._network, self.rules, plan, room_for_path(len(plan.stops)), totals)
        return totals


def room_for_path(stops: int) -> Path:
    return Path(np.empty(stops + 2, np.int64), np.empty(stops + 2))


def _vehicles(instance: Instance, model: Model) -> Any:
    vehicle = np.zeros(len(model.vehicles), VEHICLE)
    vehicle["depot"] = figures_of(model, "depot")
    vehicle["count"] = np.minimum(figures_of(model, "count"), len(instance.customers))
    for name in LIMITS:
        vehicle[name] = figures_of(model, name)
    for name in ("capacity", "volume", "max_distance"):
        vehicle[name] *= FITS
    vehicle["max_duration"] += SLACK
    families: dict[Any, int] = {}
    for kind, each in enumerate(model.vehicles):
        calls = b"" if instance.allowed is None else instance.allowed[:, kind].tobytes()
        traits = attrs.evolve(each, id="", depot=ANY_DEPOT, count=0), calls
        vehicle["family"][kind] = families.setdefault(traits, kind)
    return vehicle
