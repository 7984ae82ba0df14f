"""The one price of a route, and the limits that routes share.

Every objective is linear in a route's segment. So any weighting of the objectives is a set of
rates for each type of vehicle and each depot. `cost` has the rates to minimise, and `capped` those
of an amount that has a cap, such as CO2.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.segment import Segment
from hyflex_lrp._model.numbers import ANY_DEPOT
from hyflex_py.kernels import subkernel

VEHICLE_RATES = np.dtype(
    [(name, np.float64) for name in ("route", "length", "moment", "minute", "lateness")]
)
DEPOT_RATES = np.dtype([(name, np.float64) for name in ("opening", "handling")])
# The rates on what carriers take, and on what they emit.
CARRIER_RATES = np.dtype([(name, np.float64) for name in ("cost", "co2")])
# Excesses add up in units of load. A stop, and a unit of each other amount, weigh this much load.
EXCESS_WEIGHTS = np.dtype([(name, np.float64) for name in ("stop", "volume", "distance", "minute")])
# Limits include their tolerances. Types of one `family` differ only in their depot and count.
VEHICLE_LIMITS = ("capacity", "volume", "max_distance", "max_duration", "max_stops")
# Those are for a route, and these for the working day. `longest_day` is max_duration as it was
# given.
DAY_FIGURES = (
    *("trip_capacity", "trip_volume", "trips", "reload", "returns", "pace", "ready", "due"),
    *("break_after", "break_", "longest_day", "counts_hours"),
)
VEHICLE = np.dtype(
    [(name, np.int64) for name in ("depot", "count", "family", "used", "profile")]
    + [(name, np.float64) for name in VEHICLE_LIMITS]
    + [("scale", EXCESS_WEIGHTS), ("cost", VEHICLE_RATES), ("capped", VEHICLE_RATES)]
    + [(name, np.float64) for name in DAY_FIGURES]
)
DEPOT = np.dtype(
    [
        ("room", float),
        ("load", float),
        ("routes", np.int64),
        ("cost", DEPOT_RATES),
        ("capped", DEPOT_RATES),
    ]
)

# Any excess counts as at least this share of a usual stop, so that no saving pays for a small one.
LEAST_EXCESS = 0.01


class Price(NamedTuple):
    """What a route costs, what it adds under the cap, and by how much it breaks its limits."""

    cost: float
    capped: float
    excess: float


class Totals(NamedTuple):
    """What the depots and the fleet add to the routes' prices.

    `overload` is that of the depots, and `lacking` counts the routes that have no vehicle.
    """

    opening: float
    capped: float
    overload: float
    lacking: int


@subkernel
def price(route: Segment, vehicle: Any, depot: Any) -> Price:
    """Price the segment of a whole route, from its depot and back."""
    scale, times = vehicle.scale, route.times
    excess = max(route.load - vehicle.capacity, 0.0)
    excess += scale.volume * max(route.volume - vehicle.volume, 0.0)
    excess += scale.stop * (max(route.stops - vehicle.max_stops, 0.0) + route.barred)
    excess += scale.distance * max(route.length - vehicle.max_distance, 0.0)
    excess += scale.minute * (times.warp + max(times.duration - vehicle.max_duration, 0.0))
    return Price(
        _amount(route, vehicle.cost, depot.cost),
        _amount(route, vehicle.capped, depot.capped),
        excess + LEAST_EXCESS * scale.stop if excess else 0.0,
    )


@subkernel
def _amount(route: Segment, rates: Any, depot_rates: Any) -> float:
    times = route.times
    amount: float = rates.route + rates.length * route.length + rates.moment * route.moment
    amount += rates.minute * (times.duration + times.waiting)
    amount += rates.lateness * times.lateness + depot_rates.handling * route.load
    return float(amount)


@subkernel
def add_up(vehicles: NDArray[Any], depots: NDArray[Any]) -> Totals:
    """Add up the VEHICLE and DEPOT records, which count their routes and loads."""
    opening = capped = overload = 0.0
    lacking = 0
    for index in range(len(depots)):
        depot = depots[index]
        if depot.routes:
            opening, capped = opening + depot.cost.opening, capped + depot.capped.opening
            overload += max(depot.load - depot.room, 0.0)
    for index in range(len(vehicles)):
        lacking += max(vehicles[index].used - vehicles[index].count, 0)
    return Totals(opening, capped, overload, lacking)


@subkernel
def added_overload(depot: Any, load: float) -> float:
    """Return by how much more the depot is overloaded, if it sends out that much more."""
    return float(max(depot.load + load - depot.room, 0.0) - max(depot.load - depot.room, 0.0))


@subkernel
def is_stationed(vehicle: Any, depot: int) -> bool:
    """Return whether that type may start from the depot."""
    return bool((vehicle.depot == ANY_DEPOT) | (vehicle.depot == depot))
