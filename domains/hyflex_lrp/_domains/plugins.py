"""The four routing domains: they differ only in their readers and options."""

from collections.abc import Sequence
from typing import Any

from hyflex_lrp._domains.dated import Dated
from hyflex_lrp._domains.routing import Routing
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.options import CapacityOptions, GreenOptions, LocationOptions, WindowOptions
from hyflex_lrp._read.formats import read_vehicle_routing


class GreenLrp(Dated):
    """Green location-routing: cost against CO2, with fuel that depends on the load."""

    name = "green-lrp"
    Options = GreenOptions

    def recommendation_weights(self) -> Sequence[float] | None:
        return self._model.recommendation_weights


class Lrp(Dated):
    """Classic location-routing: opening costs + vehicle costs + distance."""

    name = "lrp"
    Options = LocationOptions


class Cvrp(Routing):
    """Capacitated vehicle routing on VRPLIB files: location-routing with free depots."""

    name = "cvrp"
    Options = CapacityOptions
    _writes_sol = True

    def _read_file(self, source: Any) -> Instance:
        return read_vehicle_routing(source, self.options.rounding, timed=False)


class Vrptw(Routing):
    """Vehicle routing with time windows, on Solomon and VRPLIB files: 1000 × routes + distance."""

    name = "vrptw"
    Options = WindowOptions
    _writes_sol = True

    def _read_file(self, source: Any) -> Instance:
        return read_vehicle_routing(source, self.options.rounding, timed=True)
