"""Location-routing domains: which depots to open, and which routes to drive from them."""

from hyflex_lrp._domains.plugins import Cvrp, GreenLrp, Lrp, Vrptw
from hyflex_py import hookimpl

__all__ = ["Cvrp", "GreenLrp", "Lrp", "Vrptw"]


@hookimpl
def hyflex_plugins() -> list[type]:
    return [GreenLrp, Lrp, Cvrp, Vrptw]
