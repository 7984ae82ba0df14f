"""Moves for one-way distances, which turn no part of the tour round.

After Kanellakis and Papadimitriou, "Local search for the asymmetric traveling salesman problem"
(1980): two neighbouring stretches change places, and a kick reorders three.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_py.kernels import Stream, kernel, random_below, random_unit, subkernel
from hyflex_tsp._geometry import Floats, Ints

# The three stretches of a kick have up to so many cities each.
_LONGEST_STRETCH = 12


class Roads(NamedTuple):
    """near[c] lists the cities that are nearest from c. A gain exceeds `noise`."""

    matrix: Floats
    near: Ints
    noise: float


class Trip(NamedTuple):
    """`place` is the inverse of `order`. The first `waiting[0]` of `stack` may start a move."""

    order: Ints
    place: Ints
    spare: Ints
    stack: Ints
    stacked: NDArray[np.bool_]
    waiting: Ints


@subkernel
def _wake(trip: Trip, city: int) -> None:
    if not trip.stacked[city]:
        trip.stacked[city], trip.stack[trip.waiting[0]] = True, city
        trip.waiting[0] += 1


@subkernel
def _exchange(trip: Trip, start: int, first: int, second: int) -> None:
    """From the place `start`, two stretches of those lengths change places."""
    count = len(trip.order)
    for offset in range(first + second):
        trip.spare[offset] = trip.order[(start + (first + offset) % (first + second)) % count]
    for offset in range(first + second):
        at, city = (start + offset) % count, trip.spare[offset]
        trip.order[at], trip.place[city] = city, at
    for offset in (count - 1, 0, second - 1, second, first + second - 1, first + second):
        _wake(trip, trip.order[(start + offset) % count])


@subkernel
def _improve_at(roads: Roads, trip: Trip, a: int) -> float:
    """a a+ … b b+ … c c+ becomes a b+ … c a+ … b c+. Returns the gain."""
    count, lengths, at = len(trip.order), roads.matrix, trip.place[a]
    after_a = trip.order[(at + 1) % count]
    for after_b in roads.near[a]:
        opened = lengths[a, after_a] - lengths[a, after_b]
        if opened <= 0:
            break
        first = (trip.place[after_b] - at - 1) % count
        b = trip.order[(at + first) % count]
        for after_c in roads.near[b]:
            gain = opened + lengths[b, after_b] - lengths[b, after_c]
            if gain <= 0:
                break
            both = (trip.place[after_c] - at - 1) % count
            c = trip.order[(at + both) % count]
            gain += lengths[c, after_c] - lengths[c, after_a]
            if both > first and gain > roads.noise:
                # On a ring, exchanging any two of the three stretches gives the same tour.
                start, second, third = at + 1, both - first, count - both
                if first > max(second, third):
                    start, first, second = start + first, second, third
                elif second > third:
                    start, first, second = start + both, third, first
                _exchange(trip, start, first, second)
                return float(gain)
    return 0.0


@subkernel
def _kick(roads: Roads, trip: Trip, stream: Stream) -> float:
    """B C D becomes D C B, which no one exchange takes back. Returns the loss."""
    count, order = len(trip.order), trip.order
    most, start = min(_LONGEST_STRETCH, (count - 1) // 3), random_below(stream, count)
    b, c = 1 + random_below(stream, most), 1 + random_below(stream, most)
    d, loss = 1 + random_below(stream, most), 0.0
    for offset in (0, b, b + c, b + c + d):
        loss -= roads.matrix[order[(start + offset - 1) % count], order[(start + offset) % count]]
    _exchange(trip, start, b, c + d)
    _exchange(trip, start, c, d)
    for offset in (0, d, d + c, b + c + d):
        loss += roads.matrix[order[(start + offset - 1) % count], order[(start + offset) % count]]
    return loss


@kernel
def iterate(
    roads: Roads,
    trip: Trip,
    kept: Ints,
    best: Ints,
    kicks: int,
    heat: float,
    stream: Stream,
    stop: NDArray[np.bool_],
) -> float:
    """Descend, then kick and descend, cooling from `heat`. Fills `best`; returns what it gains."""
    count, current, record = len(trip.order), 0.0, 0.0
    for step in range(1 + kicks * (count > 3)):
        gain = -_kick(roads, trip, stream) if step else 0.0
        while trip.waiting[0]:
            trip.waiting[0] -= 1
            trip.stacked[trip.stack[trip.waiting[0]]] = False
            gain += _improve_at(roads, trip, trip.stack[trip.waiting[0]])
        if gain >= heat * (1 - step / (1 + kicks)) * np.log(1 - random_unit(stream)):
            current += gain
            for at in range(count):
                kept[at] = trip.order[at]
        else:
            for at in range(count):
                trip.order[at], trip.place[kept[at]] = kept[at], at
        if step == 0 or current > record + roads.noise:
            record = current
            for at in range(count):
                best[at] = kept[at]
        if stop[0]:
            break
    return record
