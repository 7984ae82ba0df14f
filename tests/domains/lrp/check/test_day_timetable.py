"""The choice of breaks and windows, against a driver who tries everything minute by minute."""

from functools import cache

import numpy as np
import pytest

from hyflex_lrp import Lrp


def shortest_day(legs, windows, stays, limit, rest):
    """The last of the `legs` leads home. Each minute, the driver drives, waits or rests."""

    @cache
    def end(now, stop, left, driven):
        if now > windows[stop][-1][1]:
            return np.inf
        ends = [end(now + rest, stop, left, 0)]
        if left and driven < limit:
            ends.append(end(now + 1, stop, left - 1, driven + 1))
        elif not left and stop == len(legs) - 1:
            return now
        elif not left:
            ends.append(end(now + 1, stop, 0, driven))
            if any(ready <= now <= due for ready, due in windows[stop]):
                ends.append(end(now + stays[stop], stop + 1, legs[stop + 1], driven))
        return min(ends)

    return min(end(start, 0, legs[0], 0) - start for start in range(60))


@pytest.mark.parametrize("seed", range(150))
def test_the_timetable_is_the_shortest_that_there_is(seed):
    rng = np.random.default_rng(seed)
    x, stays = np.cumsum(rng.integers(1, 6, 4)), rng.integers(0, 3, 4)
    ready = 2 * x + rng.integers(0, 12, 4)
    due = ready + rng.integers(0, 6, 4)
    ready_2 = due + rng.integers(1, 9, 4)
    due_2, limit, rest = ready_2 + rng.integers(0, 4, 4), *rng.integers([3, 2], [12, 7]).tolist()
    times = {"ready": ready, "due": due, "ready_2": ready_2, "due_2": due_2, "service": stays}
    customers = {f"{name} (min)": minutes for name, minutes in times.items()}
    network = {
        "customers": customers | {"x": x, "y": 0 * x, "demand": [1] * 4},
        "depots": {"x": [0], "y": [0], "capacity": [9], "opening_cost": [0], "due (min)": [120]},
    }
    rules = {"break_after": limit, "break": rest, "speed": 60, "hour_cost": 60}
    domain = Lrp(network, vehicle_capacity=9, distance_cost=0, **rules)
    audit = domain.audit({"routes": [{"depot": "1", "customers": ["1", "2", "3", "4"]}]})
    windows = np.transpose([ready, due, ready_2, due_2]).reshape(4, 2, 2).tolist()
    legs = [*np.diff(x, prepend=0).tolist(), int(x[-1])]
    least = shortest_day(legs, [*windows, [[0, 120]]], stays.tolist(), limit, rest)
    assert (np.inf if audit.violations else audit.objectives[0]) == pytest.approx(least)


def test_a_leg_of_a_billion_breaks_is_timed_without_listing_them():
    network = {
        "customers": {"x": [1e11], "y": [0], "demand": [1]},
        "depots": {"x": [0], "y": [0], "capacity": [None], "opening_cost": [0]},
    }
    domain = Lrp(network, vehicle_capacity=1, speed=60, break_after=100, break_=10)
    (route,) = domain._drive({"routes": [{"depot": "1", "customers": ["1"]}]}).routes
    assert route.times.calls[0].arrival == 1e11 + 10 * (1e9 - 1)
    assert route.times.calls[0].breaks[:2] == (100, 210)
