"""Types of vehicle, and the price of a route from its sums."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._model.instance import ANY_DEPOT, Floats, Ints
from hyflex_py.kernels import subkernel

# Limits include their tolerances. Types of one `family` differ only in their depot and count.
LIMITS = ("capacity", "volume", "max_distance", "max_duration", "max_stops")
VEHICLE = np.dtype(
    [(name, np.int64) for name in ("depot", "count", "family")]
    + [(name, np.float64) for name in LIMITS]
)
PER_ROUTE, PER_LENGTH, PER_MOMENT, PER_MINUTE = range(4)
OPENING, HANDLING = range(2)
# Any excess counts as at least this share of a usual stop, so that no saving pays for a small one.
_LEAST_EXCESS = 0.01


class Tariff(NamedTuple):
    """An objective, or a weighting of several: a row of rates for each type and each depot."""

    vehicle: Floats
    depot: Floats
    lateness: float


class Cap(NamedTuple):
    """A bound on the whole plan's amount under a tariff. A unit over it counts as `scale` load."""

    tariff: Tariff
    limit: float
    scale: float


class Scale(NamedTuple):
    """Excesses add up in units of load: so many for a stop, and for a unit of the others."""

    stop: float
    volume: float
    distance: float
    minute: float


class Cargo(NamedTuple):
    """By customer, which may be a run of `stops` with a `moment` of its own.

    `barred` counts those of its stops that refuse each type, and `astray` each depot.
    """

    volume: Floats
    stops: Floats
    moment: Floats
    barred: NDArray[np.int32]
    astray: NDArray[np.int32]


class Path(NamedTuple):
    """Room for a route's sites, from its depot and back, and the minutes that lead to each."""

    sites: Ints
    travel: Floats


class Fleet(NamedTuple):
    """`used` counts the routes of each type.

    hauls: some moment has a rate. restricted: some stop refuses a type or a depot.
    varied: there are several families. scarce: some type may run out.
    shakes: the share of the ruins that force a change of vehicles.
    """

    vehicle: NDArray[Any]
    tariff: Tariff
    cap: Cap
    scale: Scale
    cargo: Cargo
    hauls: bool
    restricted: bool
    varied: bool
    scarce: bool
    shakes: float
    used: Ints
    path: Path


class Times(NamedTuple):
    """The `warp` and `duration` of a route's stretch; its paid `minutes`; its soft `lateness`."""

    warp: float
    duration: float
    minutes: float
    lateness: float


class Sums(NamedTuple):
    load: float
    volume: float
    stops: float
    length: float
    moment: float
    times: Times


@subkernel
def amount(tariff: Tariff, kind: int, depot: int, sums: Sums) -> float:
    """route + length + moment + minutes at the type's rates, + load at the depot's, + lateness."""
    row, rates = np.uint64(kind), tariff.vehicle
    total: float = rates[row, PER_ROUTE] + rates[row, PER_LENGTH] * sums.length
    total += rates[row, PER_MOMENT] * sums.moment + rates[row, PER_MINUTE] * sums.times.minutes
    total += tariff.depot[np.uint64(depot), HANDLING] * sums.load
    return float(total + tariff.lateness * sums.times.lateness)


@subkernel
def excess_of(scale: Scale, vehicle: Any, sums: Sums) -> float:
    """By how much the route is too much for the vehicle, in units of load."""
    excess: float = max(sums.load - vehicle.capacity, 0.0)
    excess += scale.volume * max(sums.volume - vehicle.volume, 0.0)
    excess += scale.stop * max(sums.stops - vehicle.max_stops, 0.0)
    excess += scale.distance * max(sums.length - vehicle.max_distance, 0.0)
    excess += scale.minute * (sums.times.warp + max(sums.times.duration - vehicle.max_duration, 0))
    return excess + _LEAST_EXCESS * scale.stop if excess else 0.0


@subkernel
def starts_from(vehicle: Any, depot: int) -> bool:
    return bool((vehicle.depot == ANY_DEPOT) | (vehicle.depot == depot))


@subkernel
def shortage(fleet: Fleet, old: int, new: int) -> int:
    """How many more vehicles are lacking when a route changes its type; from -1, when it starts."""
    if old == new:
        return 0
    freed = old >= 0 and fleet.used[old] > fleet.vehicle[old].count
    return int(fleet.used[new] >= fleet.vehicle[new].count) - int(freed)
