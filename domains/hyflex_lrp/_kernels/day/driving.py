"""Drives a row of stops as one vehicle's day. The depot stands in the row wherever it reloads."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.day.calls import (
    Day,
    end_of_day,
    length_as,
    length_within_run,
    minutes_as,
    minutes_within_run,
    release_of_trip,
)
from hyflex_lrp._kernels.day.ways import Way, best_way, branch, onward, write_way
from hyflex_lrp._kernels.segment import Clock, Segment, Times, no_times, with_times
from hyflex_py.kernels import large_subkernel, subkernel


@subkernel
def drive_day(
    day: Day | None,
    clock: Any,
    stops: NDArray[Any],
    first: int,
    last: int,
    vehicle: Any,
    ways: NDArray[Any],
) -> Segment:
    """Return the segment of the route from position `first` to `last`, for that type of vehicle."""
    if day is None:
        return Segment(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, no_times())
    return _drive(day, clock, stops, first, last, vehicle, ways)


@large_subkernel
def _drive(
    day: Day,
    clock: Clock,
    stops: NDArray[Any],
    first: int,
    last: int,
    vehicle: Any,
    ways: NDArray[Any],
) -> Segment:
    segment = _cargo(day, stops, first, last, vehicle)
    if not day.timed or last == first + 1:
        return segment
    opens = max(day.call[day.first[stops[first].site]].ready, vehicle.ready)
    opens = max(opens, release_of_trip(day, stops, first))
    for again in range(2):
        way, earliest_end, busy = _timetable(day, clock, stops, first, last, vehicle, ways, opens)
        # Where lateness is allowed, the vehicle leaves so late that it keeps its longest duration.
        if again or not clock.soft or way.duration <= vehicle.max_duration:
            break
        opens = max(opens, earliest_end - vehicle.longest_day)
    warp, lateness = (0.0, way.lateness) if clock.soft else (way.lateness, 0.0)
    start, idle = way.free - way.duration, way.duration - busy
    return with_times(segment, Times(way.duration, warp, start, way.latest, idle, lateness, 0.0))


@subkernel
def _cargo(day: Day, stops: NDArray[Any], first: int, last: int, vehicle: Any) -> Segment:
    """What the trips carry too much, and how many are too many, counts among the barred legs.

    A trip has most aboard where its pick-ups so far are furthest `ahead` of its deliveries.
    """
    length = moment = load = volume = count = barred = over = trips = 0.0
    reached = delivered = picked = ahead = bulk = 0.0
    home = stops[first].site
    for at in range(first + 1, last + 1):
        here, site, leg = stops[np.uint64(at - 1)], stops[np.uint64(at)].site, 0.0
        if at < last or vehicle.returns:
            barred, leg = (
                barred + (here.leg < 0),
                length_as(day, vehicle, here.site, site, here.leg),
            )
        for index in range(day.first[site], day.first[site + 1]):
            call = day.call[np.uint64(index)]
            leg += length_within_run(day, vehicle, index)
            barred, reached = barred + (call.leg < 0), reached + leg
            moment += picked * leg + call.demand * reached
            if day.backhauls and site != home:
                begins = here.site == home and index == day.first[site]
                barred += begins if call.pickup else picked > 0
            delivered, picked, leg = delivered + call.demand, picked + call.pickup, 0.0
            ahead, bulk, count = max(ahead, picked - delivered), bulk + call.volume, count + 1
        if site == home:
            over += max(delivered + ahead - vehicle.trip_capacity, 0.0)
            over += vehicle.scale.volume * max(bulk - vehicle.trip_volume, 0.0)
            length, load, volume = length + reached, load + delivered, volume + bulk
            trips += 1
            reached = delivered = picked = ahead = bulk = 0.0
    barred += max(trips - vehicle.trips, 0.0) + over / vehicle.scale.stop
    return Segment(length, moment, load, volume, count - trips, barred, no_times())


@subkernel
def _timetable(
    day: Day,
    clock: Clock,
    stops: NDArray[Any],
    first: int,
    last: int,
    vehicle: Any,
    ways: NDArray[Any],
    opens: float,
) -> tuple[Way, float, float]:
    """Return the best way from `opens` on, the earliest end, and the minutes of work."""
    way, busy, half, count = Way(0.0, opens, 0.0, np.inf, 0.0), 0.0, 0, 1
    branches = day.second_windows or vehicle.break_ > 0
    write_way(ways[0], way)
    for at in range(first + 1, last + 1):
        here, site = stops[np.uint64(at - 1)], stops[np.uint64(at)].site
        driving = minutes_as(day, clock, vehicle, here.site, site, here.leg)
        for index in range(day.first[site], day.first[site + 1]):
            call = day.call[np.uint64(index)]
            ready, due, stay = call.ready, call.due, call.service
            driving += minutes_within_run(day, vehicle, index)
            if at == last:
                ready, due, driving = 0.0, end_of_day(vehicle, call), driving * vehicle.returns
            elif site == stops[first].site:
                ready, stay = release_of_trip(day, stops, at) - vehicle.reload, vehicle.reload
            if branches:
                windows = ready, due, call.ready_2, call.last_due
                count = branch(ways, half, count, vehicle, driving, windows, stay)
                half = len(ways) // 2 - half
            else:
                way = onward(way, driving, ready, due, stay, 0.0)
            busy, driving = busy + driving + stay, 0.0
    way, earliest_end = best_way(ways, half, count) if branches else (way, way.free)
    return way, earliest_end, busy
