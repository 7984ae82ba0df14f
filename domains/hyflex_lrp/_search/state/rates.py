"""The objectives as rates on what a route's segment holds.

A set of rates is one row of numbers, so that objectives can be weighted and added. It has the
VEHICLE_RATES of each type, the DEPOT_RATES of each depot, and then the CARRIER_RATES.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.pricing import DEPOT_RATES, VEHICLE_RATES
from hyflex_lrp._model.access import figures_of
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import Floats
from hyflex_lrp._search.state.network import Network

_CARRIED = "cost", "co2"


class UsualVehicle(NamedTuple):
    """The mean rates of the vehicles that a good plan uses, and the load of their trips.

    Estimates use these. Paid minutes count as length.
    """

    route: float
    length: float
    moment: float
    lateness: float
    capacity: float


def objective_rates(instance: Instance, model: Model) -> dict[str, Floats]:
    """Return the rates of cost, CO2 and lateness. A depot's handling includes its line haul."""

    def column(name: str) -> Floats:
        return figures_of(model, name)[:, None]

    empty, zero = column("fuel_empty"), np.zeros((len(model.vehicles), 1))
    by_load = (column("fuel_full") - empty) / column("capacity")
    fuel = model.slope * np.hstack([zero, empty, by_load, zero, zero])
    fixed = column("vehicle_cost") + column("lease_cost")
    paid = [fixed, column("distance_cost"), zero, column("hour_cost") / 60, zero]
    rows = {
        "cost": (
            np.hstack(paid) + column("fuel_price") * fuel,
            np.column_stack([instance.opening_cost, instance.handling_cost + instance.haul_cost]),
        ),
        "co2": (
            column("co2_per_unit") * fuel,
            np.column_stack([instance.opening_co2, instance.handling_co2 + instance.haul_co2]),
        ),
        "lateness": (np.hstack([0 * fuel[:, 1:], zero + 1]), np.zeros((len(instance.depots), 2))),
    }
    carriers = float(instance.optional.any())
    return {
        name: np.concatenate([*parts, [carriers * (name == each) for each in _CARRIED]], axis=None)
        for name, parts in rows.items()
    }


def records_of(rates: Floats, types: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return views of the rates, as records for the types and for the depots."""
    end = types * VEHICLE_RATES.itemsize // rates.itemsize
    return rates[:end].view(VEHICLE_RATES), rates[end : -len(_CARRIED)].view(DEPOT_RATES)


def carrier_rates(rates: Floats) -> tuple[float, float]:
    """Return the rates on what carriers take, and on what they emit."""
    return float(rates[-2]), float(rates[-1])


def delivery_costs(network: Network, rates: Floats) -> tuple[Floats, Floats]:
    """Return what each type takes for a unit of load: at any distance, and for a unit of that."""
    route, length, moment = _by_distance(network, rates)
    minute, service = (
        records_of(rates, network.types)[0]["minute"],
        network.stop_minutes - network.pace * network.spacing,
    )
    local = (length * network.spacing + minute * service) / network.stop_load
    return (
        route / network.effective_capacity + local,
        2 * length / network.trip_load + moment,
    )


def unit_costs(network: Network, rates: Floats) -> Floats:
    """Return what each type takes for a unit of load that goes the usual way."""
    fixed, by_distance = delivery_costs(network, rates)
    return np.asarray(fixed + by_distance * network.usual_haul)


def depot_costs(network: Network, rates: Floats) -> tuple[Floats, Floats] | None:
    """Return the `delivery_costs` of each depot's best type, with its handling.

    Returns None if all depots are alike in that.
    """
    stationed, handling = (
        network.fleet.access.stationed,
        records_of(rates, network.types)[1]["handling"],
    )
    if not (handling.any() or (network.fleet.varied and not stationed.all())):
        return None
    best = np.where(stationed, unit_costs(network, rates)[:, None], np.inf).argmin(axis=0)
    fixed, by_distance = (each[best] for each in delivery_costs(network, rates))
    return fixed + handling, by_distance


def beyond_range(network: Network, rates: Floats, distance: Floats) -> Floats | None:
    """Return what a unit of load costs more at each distance, as cheap types cannot go that far.

    Returns None if every type goes as far as any other.
    """
    vehicles = network.fleet.vehicles
    reach = vehicles["max_distance"] / (1 + vehicles["returns"])
    if reach.min() >= min(reach.max(), distance.max()):
        return None
    fixed, by_distance = delivery_costs(network, rates)
    room = network.effective_capacity * vehicles["count"]
    shares = np.minimum(room / (network.stop_load * network.customers), 1)
    able, extra = np.full(distance.shape, np.inf), np.zeros(distance.shape)
    for kind in np.argsort(-reach, kind="stable"):
        cost, within = fixed[kind] + by_distance[kind] * distance, distance <= reach[kind]
        if shares[kind]:
            lost = np.where(within | np.isinf(able), 0.0, able - cost)
            able = np.where(within, np.minimum(able, cost), able)
            extra = np.maximum(extra, shares[kind] * lost)
    return extra


def usual_vehicle(network: Network, rates: Floats) -> UsualVehicle:
    """Average the cheapest vehicles that carry the demand."""
    routes, total = np.ones(1), network.stop_load * network.customers
    if network.types > 1:
        order = np.argsort(unit_costs(network, rates), kind="stable")
        room = (network.effective_capacity * network.fleet.vehicles["count"])[order]
        carried = np.clip(total - (np.cumsum(room) - room), 1e-9 * total, room + 1e-300)
        routes = carried[np.argsort(order)] / network.effective_capacity
        routes /= routes.sum()
    route, length, moment = (_by_distance(network, rates) @ routes).tolist()
    lateness = float(records_of(rates, network.types)[0]["lateness"][0])
    return UsualVehicle(route, length, moment, lateness, float(routes @ network.trip_load))


def _by_distance(network: Network, rates: Floats) -> Floats:
    each = records_of(rates, network.types)[0]
    return np.array([each["route"], each["length"] + network.pace * each["minute"], each["moment"]])
