"""From the ids of a stored plan to the positions that the search works with."""

from typing import TYPE_CHECKING

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.stored import NamedRoute, kept_with_reloads

if TYPE_CHECKING:
    from hyflex_lrp._search.state.plans import IndexedRoute


def by_position(instance: Instance, model: Model, routes: list[NamedRoute]) -> list["IndexedRoute"]:
    """Return the routes without lost or closed depots, lost customers, and second visits."""
    waiting = {name: at for at, name in enumerate(instance.customers)}
    depots = {name: at for at, name in enumerate(instance.depots)}
    kinds = {vehicle.id: at for at, vehicle in enumerate(model.vehicles)}
    usable = []
    for route in routes:
        if route.depot in depots and depots[route.depot] not in instance.closed:
            sites = [waiting.pop(name, None) for name in route.customers]
            stops, reloads = kept_with_reloads(sites, route.reloads if model.day else ())
            usable.append((depots[route.depot], stops, kinds.get(route.vehicle, 0), reloads))
    return usable
