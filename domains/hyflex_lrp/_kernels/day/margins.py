"""What a route leaves spare at each stop, by which most places for a customer are ruled out.

The margins know no breaks, and no gap between two windows. So what they allow is then driven.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.day.calls import (
    Day,
    end_of_day,
    minutes_as,
    minutes_within_run,
    release_of_trip,
)
from hyflex_lrp._kernels.segment import Clock
from hyflex_py.kernels import subkernel

# On leaving a stop, its trip has `delivered` and `picked` up so much, and has so much `left`. Its
# pick-ups were at most so far `ahead` of its deliveries, and it will have at most `peak` aboard.
# Its `volume` is so much. The stop is left no earlier than `free`, and at least `elapsed` minutes
# into a trip that must `leave_by` then. To arrive after `latest` makes something later than it is.
# So far the route has had so many minutes of `driving` and of `work`, and so many `trips` have
# begun.
MARGIN = np.dtype(
    [
        (name, np.float64)
        for name in (
            *("delivered", "picked", "left", "ahead", "peak", "volume"),
            *("free", "elapsed", "leave_by", "latest", "driving", "work", "trips"),
        )
    ]
    + [("bounds", np.float64, 3)]
)


@subkernel
def measure_cargo(
    day: Day, stops: NDArray[Any], margins: NDArray[Any], first: int, last: int
) -> None:
    """Fill in the loads of the route from position `first` to `last`."""
    delivered = picked = ahead = volume = trips = 0.0
    home = stops[first].site
    for at in range(first, last + 1):
        site, margin = stops[np.uint64(at)].site, margins[np.uint64(at)]
        if site == home:
            delivered = picked = ahead = volume = 0.0
            trips += at < last
        for index in range(day.first[site], day.first[site + 1]):
            call = day.call[np.uint64(index)]
            delivered, picked = delivered + call.demand, picked + call.pickup
            ahead, volume = max(ahead, picked - delivered), volume + call.volume
        margin.delivered, margin.picked, margin.ahead = delivered, picked, ahead
        margin.volume, margin.trips = volume, trips
    peak = 0.0
    for at in range(last - 1, first - 1, -1):
        margin = margins[np.uint64(at)]
        if stops[np.uint64(at + 1)].site == home:
            delivered, volume, peak = margin.delivered, margin.volume, 0.0
        margin.left, margin.volume = delivered - margin.delivered, volume
        margin.peak = peak = max(peak, margin.left + margin.picked)


@subkernel
def measure_times(
    day: Day,
    clock: Clock,
    stops: NDArray[Any],
    margins: NDArray[Any],
    first: int,
    last: int,
    vehicle: Any,
) -> None:
    """Fill in the times of that route, as that type of vehicle would drive it."""
    home = stops[first].site
    depot = day.call[day.first[home]]
    free, elapsed, leave_by, driving, work = max(depot.ready, vehicle.ready), 0.0, np.inf, 0.0, 0.0
    for at in range(first, last):
        here, margin = stops[np.uint64(at)], margins[np.uint64(at)]
        if here.site == home:
            stay = vehicle.reload * (at > first)
            free, work = max(free + stay, release_of_trip(day, stops, at)), work + stay
            elapsed, leave_by = 0.0, np.inf
        for index in range(day.first[here.site], day.first[here.site + (here.site != home)]):
            call = day.call[np.uint64(index)]
            minutes = minutes_within_run(day, vehicle, index)
            leave_by = min(leave_by, max(call.last_due, free + minutes) - elapsed - minutes)
            free, driving = max(free + minutes, call.ready) + call.service, driving + minutes
            elapsed, work = elapsed + minutes + call.service, work + minutes + call.service
        margin.free, margin.elapsed, margin.leave_by = free, elapsed, leave_by
        there = stops[np.uint64(at + 1)].site
        minutes = minutes_as(day, clock, vehicle, here.site, there, here.leg)
        minutes *= at + 1 < last or vehicle.returns > 0
        free, elapsed, driving = free + minutes, elapsed + minutes, driving + minutes
        # Until the way back sets it, this holds the arrival.
        margins[np.uint64(at + 1)].latest, work = free, work + minutes
    margins[last].driving, margins[last].work = driving, work
    latest = margins[last].latest = max(end_of_day(vehicle, depot), free)
    for at in range(last - 1, first, -1):
        site, margin = stops[np.uint64(at)].site, margins[np.uint64(at)]
        latest -= free - margin.free
        latest -= vehicle.reload * (site == home)
        for index in range(day.first[site + 1] - 1, day.first[site] - 1, -1):
            call = day.call[np.uint64(index)]
            latest = min(latest - call.service, call.last_due)
            latest -= minutes_within_run(day, vehicle, index)
        free = margin.latest
        margin.latest = latest = max(latest, free)
