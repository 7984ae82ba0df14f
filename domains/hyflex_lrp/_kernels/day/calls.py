"""What the rules of the working day need to know of each stop.

Where a network has none of them, its day is None. As with the clock, numba then compiles none of
this, provided that the day is an argument of the function that tests it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.segment import Clock
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_py.kernels import subkernel

# One stop. `due` closes its first window, and `last_due` its last. Inside a fixed run of stops,
# `leg` and `minutes` are the tables' entries for the way from the stop before; otherwise they are
# 0.
CALL = np.dtype(
    [
        (name, np.float64)
        for name in (
            *("demand", "pickup", "volume", "release", "service"),
            *("ready", "due", "ready_2", "last_due", "leg", "minutes"),
        )
    ]
)
# A leg as one profile of vehicle drives it.
ROAD = np.dtype([("length", np.float64), ("minutes", np.float64)])


class Day(NamedTuple):
    """Site s stands for the CALL records from `first[s]` up to `first[s + 1]`.

    `carrier` has a row a site: what a carrier takes for it, infinite if none does, and emits. The
    flags say whether any time counts, and whether there are any carriers, releases and second
    windows. Under `backhauls` a trip delivers before it picks up.

    Where vehicles have their `own_lengths`, and perhaps their `own_minutes`, `roads` has a square
    table of ROAD records for each profile. `run_roads` then has a row a profile, and a record for
    each call: the way to it inside its run.
    """

    call: NDArray[Any]
    first: Ints
    carrier: Floats
    timed: bool
    carriers: bool
    releases: bool
    second_windows: bool
    backhauls: bool
    own_lengths: bool
    own_minutes: bool
    roads: NDArray[Any]
    run_roads: NDArray[Any]


@subkernel
def has_day(day: Day | None) -> bool:
    return day is not None


@subkernel
def length_as(day: Day, vehicle: Any, origin: int, target: int, distance: float) -> float:
    """Return how far that vehicle drives on a leg whose entry in the matrix is `distance`."""
    if day.own_lengths:
        return float(day.roads[vehicle.profile, origin, target].length)
    return abs(distance)


@subkernel
def length_within_run(day: Day, vehicle: Any, index: int) -> float:
    """Return how far that vehicle drives to a call from the one before it in its run."""
    if day.own_lengths:
        return float(day.run_roads[vehicle.profile, index].length)
    return float(abs(day.call[np.uint64(index)].leg))


@subkernel
def minutes_as(
    day: Day, clock: Clock, vehicle: Any, origin: int, target: int, distance: float
) -> float:
    """Return the minutes of a leg: at the vehicle's pace or, if it has none, by its table."""
    if vehicle.pace:
        return float(vehicle.pace * length_as(day, vehicle, origin, target, distance))
    if day.own_minutes:
        return float(day.roads[vehicle.profile, origin, target].minutes)
    return float(clock.durations[origin, target])


@subkernel
def minutes_within_run(day: Day, vehicle: Any, index: int) -> float:
    if vehicle.pace:
        return float(vehicle.pace * length_within_run(day, vehicle, index))
    if day.own_minutes:
        return float(day.run_roads[vehicle.profile, index].minutes)
    return float(day.call[np.uint64(index)].minutes)


@subkernel
def end_of_day(vehicle: Any, depot: Any) -> float:
    """Return when a route must end. `depot` is the CALL record of its own."""
    if vehicle.returns or vehicle.due == np.inf:
        return float(min(depot.due, vehicle.due))
    return float(vehicle.due)


@subkernel
def release_of_trip(day: Day, stops: NDArray[Any], first: int) -> float:
    """Return when all goods are ready for the trip that leaves from that position."""
    release, home, at = 0.0, stops[first].site, first + 1
    while day.releases and stops[np.uint64(at)].site != home:
        site = stops[np.uint64(at)].site
        for index in range(day.first[site], day.first[site + 1]):
            release = max(release, day.call[np.uint64(index)].release)
        at += 1
    return release
