"""The baseline: Clarke and Wright's parallel savings (1964). It shares no code with the product.

Customers go to the nearest of the given depots that has room and reaches them in time, by falling
regret. Up to 2,000 customers of a depot are all paired; more are paired with their 100 nearest.
"""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from planted import Network, as_plan

_ALL_PAIRS, _NEAREST, _BATCH = 2000, 100, 50_000


def savings_plan(network: Network, depots: list[int]) -> dict[str, Any] | None:
    """None if some customer finds no depot."""
    customers, sites = network.tables["customers"], network.tables["depots"]
    points = np.column_stack([customers["x"], customers["y"]])
    places = np.column_stack([sites["x"], sites["y"]])
    if (homes := _assign(network, points, places, np.array(depots))) is None:
        return None
    return as_plan(
        [
            (depot, served[route].tolist())
            for depot in depots
            if len(served := np.flatnonzero(homes == depot))
            for route in _routes(network, served, points[served], places[depot], depot)
        ]
    )


def _times(network: Network, served: Any) -> list[Any]:
    """Minutes a unit of distance; the customers' ready, due and service times; the depots' due."""
    customers, sites = network.tables["customers"], network.tables["depots"]
    times = [customers[f"{name} (min)"][served] for name in ("ready", "due", "service")]
    return [60 / network.options["speed"], *times, sites["due (min)"]]


def _assign(
    network: Network, points: np.ndarray, places: np.ndarray, depots: np.ndarray
) -> np.ndarray | None:
    demand = network.tables["customers"]["demand"]
    left, homes = network.tables["depots"]["capacity"] * (1 + 1e-13), np.zeros(len(points), int)
    two = KDTree(places[depots]).query(points, [1, min(2, len(depots))])[0]
    for customer in np.argsort(two[:, 0] - two[:, 1], kind="stable").tolist():
        distance = np.hypot(*(places[depots] - points[customer]).T)
        fits = left[depots] >= demand[customer]
        if "speed" in network.options:
            pace, ready, due, service, closes = _times(network, customer)
            way = pace * distance
            fits &= (way <= due) & (np.maximum(way, ready) + service + way <= closes[depots])
        if not fits.any():
            return None
        homes[customer] = depots[np.where(fits, distance, np.inf).argmin()]
        left[homes[customer]] -= demand[customer]
    return homes


def _routes(
    network: Network, served: np.ndarray, points: np.ndarray, place: np.ndarray, depot: int
) -> list[list[int]]:
    count, timed = len(points), "speed" in network.options
    radius = np.hypot(*(points - place).T)
    near = KDTree(points).query(points, count if count <= _ALL_PAIRS else _NEAREST + 1)[1]
    tails, heads = np.arange(count).repeat(near.size // count), near.ravel()
    between = np.hypot(*(points[tails] - points[heads]).T)
    order = np.argsort(between - radius[tails] - radius[heads], kind="stable")
    demand = network.tables["customers"]["demand"][served]
    capacity = network.options["vehicle_capacity"] * (1 + 1e-13)
    # Routes, and their loads, by the customers at their ends.
    routes, loads = {at: [at] for at in range(count)}, dict(enumerate(demand.tolist()))
    is_end, on_time = np.ones(count, bool), _Times(network, served, points, radius, depot, timed)
    for batch in np.split(order, range(_BATCH, len(order), _BATCH)):
        batch = batch[is_end[tails[batch]] & is_end[heads[batch]]]
        for a, b in zip(tails[batch].tolist(), heads[batch].tolist(), strict=True):
            first, second = routes.get(a), routes.get(b)
            if not first or not second or first is second or loads[a] + loads[b] > capacity:
                continue
            if timed and not (first[-1] == a and second[0] == b and on_time.allows(a, b)):
                continue
            route = first[:: 1 if first[-1] == a else -1] + second[:: 1 if second[0] == b else -1]
            del routes[a], routes[b]
            loads[route[0]] = loads[route[-1]] = loads[a] + loads[b]
            routes[route[0]] = routes[route[-1]] = route
            is_end[a], is_end[b] = a in routes, b in routes
            if timed:
                on_time.note(route)
    whole = [route for end, route in routes.items() if end == route[0]]
    return whole if timed else [_lighter_way(route, points, radius, demand) for route in whole]


def _lighter_way(
    route: list[int], points: np.ndarray, radius: np.ndarray, demand: np.ndarray
) -> list[int]:
    def hauled(stops: list[int]) -> float:
        legs = np.append(radius[stops[0]], np.hypot(*np.diff(points[stops], axis=0).T))
        return float(demand[stops] @ np.cumsum(legs))

    return min(route, route[::-1], key=hauled)


class _Times:
    """When a vehicle leaves a route's last stop, and by when it must reach the first."""

    def __init__(
        self,
        network: Network,
        served: np.ndarray,
        points: np.ndarray,
        radius: np.ndarray,
        depot: int,
        timed: bool,
    ) -> None:
        if timed:
            pace, *times, closes = _times(network, served)
            self._ready, self._due, self._service = (each.tolist() for each in times)
            self._at, self._way = (pace * points @ [1, 1j]).tolist(), (pace * radius).tolist()
            self._closes, self._leaves, self._latest = closes[depot], {}, {}
            for customer in range(len(served)):
                self.note([customer])

    def allows(self, a: int, b: int) -> bool:
        return self._leaves[a] + abs(self._at[a] - self._at[b]) <= self._latest[b]

    def note(self, route: list[int]) -> None:
        now, here = self._way[route[0]], self._at[route[0]]
        for stop in route:
            now = max(now + abs(self._at[stop] - here), self._ready[stop]) + self._service[stop]
            here = self._at[stop]
        self._leaves[route[-1]], now = now, self._closes - self._way[route[-1]]
        for stop in reversed(route):
            now = min(now - abs(self._at[stop] - here) - self._service[stop], self._due[stop])
            here = self._at[stop]
        self._latest[route[0]] = now
