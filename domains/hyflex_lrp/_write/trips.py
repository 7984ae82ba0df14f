"""A route's day in its parts: each trip's figures, and how the day ends."""

import math
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from hyflex_lrp._check.drive import Leg, Route
from hyflex_lrp._model.instance import Instance


class Trip(NamedTuple):
    """`first` is the position of its first leg in the route. It delivers the `load`."""

    stops: list[int]
    first: int
    legs: list[Leg]
    load: float
    pickup: float
    most_aboard: float
    co2: float


def trips_of(instance: Instance, route: Route) -> list[Trip]:
    trips, first = [], 0
    for stops, (_, group) in zip(
        route.trips, groupby(route.legs, key=lambda leg: leg.trip), strict=True
    ):
        legs, pickup = list(group), math.fsum(instance.pickup[stops])
        load, fuel = legs[0].load, math.fsum(leg.fuel for leg in legs)
        # Without a way back, no leg carries the last pick-up.
        most = max(pickup, *(leg.load for leg in legs))
        co2 = route.vehicle.co2_per_unit * fuel + float(instance.handling_co2[route.depot]) * load
        co2 += float(instance.haul_co2[route.depot]) * load
        trips.append(Trip(stops, first, legs, load, pickup, most, co2))
        first += len(legs)
    return trips


def count_trips(routes: Iterable[Route]) -> int:
    return sum(1 + len(route.reloads) for route in routes)


def overtime(route: Route) -> float:
    """Return the part of a timed route's lateness by which its day ends late."""
    return route.times.calls[-1].lateness if route.vehicle.returns else route.times.overtime


def break_starts(route: Route) -> list[float]:
    return [begins for call in route.times.calls for begins in call.breaks]
