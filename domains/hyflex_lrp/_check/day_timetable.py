"""The timetable of a working day: shifts, reloads, releases, second windows and breaks.

Where to rest and which window to use are choices, and none is always right. So every way that no
other outdoes is carried along the route. Nothing here is shared with the kernels.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hyflex_lrp._check.timetable import Call, Timetable
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import TIME_TOLERANCE
from hyflex_lrp._model.vehicles import Vehicle

Window = tuple[float, float]

# All the breaks on a leg count, and so many are listed. A barred leg's number can mean billions.
_MOST_LISTED = 100


class _Visit(NamedTuple):
    """So many minutes of `driving`, and then a `stay` that begins in one of the `windows`."""

    driving: float
    windows: list[Window]
    stay: float


class _Way(NamedTuple):
    """One way to get through some visits, as late as it must be and no more.

    It is `free` again at that time at the earliest, and takes at least so long a `duration`, which
    it does if it starts at `latest`. It has `driven` so long since the last of its `breaks`. At the
    last visit it used that `window`, and perhaps `rested` on arrival.
    """

    lateness: float
    free: float
    duration: float
    latest: float
    driven: float
    breaks: int
    window: Window = (0.0, math.inf)
    rested: bool = False
    before: "_Way | None" = None


def day_timetable(
    instance: Instance,
    model: Model,
    vehicle: Vehicle,
    home: int,
    sites: Sequence[int],
    minutes: Sequence[float],
) -> Timetable:
    """Return the least late timetable and, where hours cost, the shortest of those.

    `sites` are what a route calls at after it leaves its depot `home`, reloads too. `minutes` are
    the legs that lead to them.
    """
    opens, visits = _visits(instance, vehicle, home, sites, minutes)
    way, earliest_end = _best_way(vehicle, opens, visits)
    if model.soft and _too_long(vehicle, way):
        opens = max(opens, earliest_end - vehicle.max_duration)
        way, _ = _best_way(vehicle, opens, visits)
    choices = [way]
    while (before := choices[-1].before) and before.before:
        choices.append(before)
    choices.reverse()
    shortest = way.free - way.duration
    in_time = choices[0].free - visits[0].stay - visits[0].driving
    in_time -= choices[0].breaks * vehicle.break_
    start = min(max(opens, in_time, way.free - vehicle.max_duration), shortest)
    start = shortest if vehicle.hour_cost else start
    calls = list(_calls(vehicle, start, visits, choices))
    overtime = 0.0 if vehicle.returns else calls.pop().lateness
    return Timetable(start, calls, overtime)


def _visits(
    instance: Instance, vehicle: Vehicle, home: int, sites: Sequence[int], minutes: Sequence[float]
) -> tuple[float, list[_Visit]]:
    """Return the earliest start, and the visits. The last is the end of the day."""
    closes = float(instance.due[home])
    ends = min(closes, vehicle.due) if vehicle.returns or vehicle.due == math.inf else vehicle.due
    visits = [_Visit(minutes[-1] if vehicle.returns else 0.0, [(0.0, ends)], 0.0)]
    release = 0.0
    for at in reversed(range(len(sites) - vehicle.returns)):
        if (site := sites[at]) == home:
            visits.append(_Visit(minutes[at], [(release - vehicle.reload, closes)], vehicle.reload))
            release = 0.0
            continue
        windows = [(float(instance.ready[site]), float(instance.due[site]))]
        if instance.ready_2[site] < math.inf:
            windows.append((float(instance.ready_2[site]), float(instance.due_2[site])))
        visits.append(_Visit(minutes[at], windows, float(instance.service[site])))
        release = max(release, float(instance.release[site]))
    return max(float(instance.ready[home]), vehicle.ready, release), visits[::-1]


def _too_long(vehicle: Vehicle, way: _Way) -> bool:
    return way.duration > vehicle.max_duration + TIME_TOLERANCE


def _best_way(vehicle: Vehicle, opens: float, visits: list[_Visit]) -> tuple[_Way, float]:
    """Return it, and when the earliest of all ways ends."""
    ways = [_Way(0.0, opens, 0.0, math.inf, 0.0, 0)]
    for visit in visits:
        onward = [each for way in ways for each in _onward(vehicle, way, visit)]
        ways = []
        for way in sorted(onward, key=lambda each: each[:3]):
            if not any(_outdoes(vehicle, other, way) for other in ways):
                ways = [*(other for other in ways if not _outdoes(vehicle, way, other)), way]

    def rank(way: _Way) -> tuple[float, ...]:
        counts = vehicle.hour_cost or _too_long(vehicle, way)
        hours = way.duration if counts else 0.0
        return way.lateness > 0, way.lateness + TIME_TOLERANCE * hours, way.breaks, way.free

    return min(ways, key=rank), min(way.free for way in ways)


def _breaks_on_leg(vehicle: Vehicle, driven: float, driving: float) -> int:
    """On a leg, a driver rests only when the time is up: an earlier break gains nothing."""
    return max(math.ceil((driven + driving - TIME_TOLERANCE) / vehicle.break_after) - 1, 0)


def _onward(vehicle: Vehicle, way: _Way, visit: _Visit) -> Iterator[_Way]:
    breaks = _breaks_on_leg(vehicle, way.driven, visit.driving)
    driven = way.driven + visit.driving - (breaks * vehicle.break_after if breaks else 0.0)
    travel = visit.driving + breaks * vehicle.break_
    for window in visit.windows:
        ready, due = window
        # An early break can pay only where it takes the place of a wait.
        may_rest = vehicle.break_ > 0 and way.free + travel < ready
        for rests in (False, True)[: 1 + may_rest]:
            taken = travel + rests * vehicle.break_
            arrival = way.free + taken
            late = arrival - due if arrival - due > TIME_TOLERANCE else 0.0
            if late and (rests or window is not visit.windows[-1]):
                continue
            latest = min(way.latest, max(due, arrival) - (way.duration + taken))
            yield _Way(
                way.lateness + late,
                max(arrival, ready) + visit.stay,
                max(way.duration + taken, ready - latest) + visit.stay,
                latest,
                0.0 if rests else driven,
                way.breaks + breaks + rests,
                window,
                rests,
                way,
            )


def _outdoes(vehicle: Vehicle, first: _Way, second: _Way) -> bool:
    """Return whether the first can do all that the second can, if need be after a break."""
    rests = vehicle.break_ > 0 and first.driven > second.driven
    rest = rests * vehicle.break_
    if vehicle.counts_hours and (
        first.duration + rest > second.duration or first.latest < second.latest
    ):
        return False
    return (
        first.lateness <= second.lateness
        and first.free + rest <= second.free
        and first.breaks + rests <= second.breaks
    )


def _calls(
    vehicle: Vehicle, start: float, visits: list[_Visit], choices: list[_Way]
) -> Iterator[Call]:
    now, driven = start, 0.0
    for visit, way in zip(visits, choices, strict=True):
        count, cycle = (
            _breaks_on_leg(vehicle, driven, visit.driving),
            vehicle.break_after + vehicle.break_,
        )
        first = now + vehicle.break_after - driven
        breaks = [first + number * cycle for number in range(min(count, _MOST_LISTED))]
        arrival, (ready, due) = now + visit.driving + count * vehicle.break_, way.window
        rested = arrival + way.rested * vehicle.break_
        begins, late = max(rested, ready), arrival - due
        now, driven = begins + visit.stay, way.driven
        late = late if late > TIME_TOLERANCE else 0.0
        yield Call(arrival, begins - rested, late, now, (*breaks, *[arrival] * way.rested))
