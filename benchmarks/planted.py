"""Synthetic networks of many sizes and shapes, each built around a plan that is feasible."""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hyflex_lrp import GreenLrp, Lrp

FACTORS: dict[str, list[Any]] = {
    "domain": ["lrp", "green-lrp"],
    "shape": ["even", "clustered", "lopsided"],
    "stops": [2, 5, 15, 60, 500],
    "depots": ["loose", "tight"],
    "distances": [1e-3, 1.0, 1e6],
    "costs": [1e-4, 1.0, 1.0, 1e4],
    "loads": [1e-3, 1.0, 1e5],
    "windows": [False, True],
    "candidates": ["few", "many"],
}


class Case(NamedTuple):
    """`distances` and `loads` are units. `costs` scales depots and vehicles against driving.

    Tight depots hold 2% more than the planted plan needs. Without windows, so does the fleet.
    """

    customers: int
    seed: int
    domain: str = "lrp"
    shape: str = "even"
    stops: int = 15
    depots: str = "loose"
    distances: float = 1.0
    costs: float = 1.0
    loads: float = 1.0
    windows: bool = False
    candidates: str | int = "few"


class Network(NamedTuple):
    """The tables and options of a routing domain, and the planted plan. Ids count from 1."""

    tables: dict[str, dict[str, np.ndarray]]
    options: dict[str, Any]
    plan: dict[str, Any]


def cases(customers: int, count: int, seed: int = 0) -> list[Case]:
    """Each level of each factor comes up equally often, in combinations drawn at random."""
    rng = np.random.default_rng([customers, seed])
    columns = {
        name: [levels[at % len(levels)] for at in rng.integers(60) + rng.permutation(count)]
        for name, levels in FACTORS.items()
    }
    return [
        Case(customers, 1000 * seed + at, **{name: each[at] for name, each in columns.items()})
        for at in range(count)
    ]


def domain_of(case: Case, network: Network) -> Lrp | GreenLrp:
    return (Lrp if case.domain == "lrp" else GreenLrp)(network.tables, **network.options)


def as_plan(routes: list[tuple[int, Any]]) -> dict[str, Any]:
    return {
        "routes": [
            {"depot": str(depot + 1), "customers": [str(stop + 1) for stop in stops]}
            for depot, stops in routes
        ]
    }


def plant(case: Case) -> Network:
    rng, count = np.random.default_rng([case.customers, case.seed]), case.customers
    counts = {"few": rng.integers(2, 7), "many": min(round(2 * count**0.5), count // 50 + 20)}
    candidates = int(counts.get(str(case.candidates), case.candidates))
    points, sites = _places(case.shape, count, candidates, rng)
    demand = rng.integers(1, 20, count).astype(float)
    capacity = max(10.0 * case.stops, 20.0)
    used = rng.permutation(candidates)[: max(2, candidates // 3)]
    homes = used[_homes(points, sites[used], case.depots == "tight", rng)]
    routes = [
        (int(depot), stops)
        for depot in used
        for stops in _fill(_strips(points, np.flatnonzero(homes == depot)), demand, capacity)
    ]
    loads = np.bincount(homes, demand, candidates)
    room = np.maximum(3 * loads, 3 * loads.sum() / len(used))
    if case.depots == "tight":
        room = np.where(loads > 0, np.floor(1.02 * loads), np.floor(0.1 * loads.sum() / candidates))
    # At costs of 1, the depots of a good plan cost about as much as its driving does.
    driving = (count**0.5 + len(routes) / len(used) ** 0.5) * case.distances * case.costs
    tables = {
        "customers": _columns(points * case.distances) | {"demand": demand * case.loads},
        "depots": _columns(sites * case.distances)
        | {
            "capacity": room * case.loads,
            "opening_cost": 0.4 * driving / len(used) * rng.uniform(0.5, 1.5, candidates),
        },
    }
    options = {
        "vehicle_capacity": capacity * case.loads,
        "vehicle_cost": 0.2 * driving / len(routes),
    }
    if case.windows:
        # Crossing the unit square takes 100 minutes.
        options["speed"] = 0.6 * case.distances
        _add_windows(tables, routes, 100 * points, 100 * sites, rng)
    elif case.depots == "tight":
        options["max_vehicles"] = int(1.02 * len(routes))
    return Network(tables, options, as_plan([(depot, each.tolist()) for depot, each in routes]))


def _columns(points: np.ndarray) -> dict[str, np.ndarray]:
    return {"x": points[:, 0], "y": points[:, 1]}


def _places(shape: str, count: int, depots: int, rng: np.random.Generator) -> list[np.ndarray]:
    """Customers and depots in about the unit square."""
    points, sites = rng.random((count, 2)), rng.random((depots, 2))
    if shape == "clustered":
        towns = rng.random((2 + int(count**0.4), 2))
        town = (len(towns) * rng.random(count) ** 2).astype(int)
        widths = 10 ** rng.uniform(-3, -1.3, len(towns))
        # A fifth of the customers are placed only by their town's postcode.
        scatter = widths[town, None] * (rng.random((count, 1)) > 0.2)
        points = towns[town] + scatter * rng.normal(size=(count, 2))
    elif shape == "lopsided":
        points = np.where(rng.random((count, 1)) < 0.9, 0.05 * points, points)
        sites[::4] *= 0.05
    return [points, sites]


def _homes(
    points: np.ndarray, sites: np.ndarray, tight: bool, rng: np.random.Generator
) -> np.ndarray:
    """The nearest site. If tight, a third go to the second nearest, so the nearest is too small."""
    nearest = KDTree(sites).query(points, 2)[1]
    return np.where(tight & (rng.random(len(points)) < 1 / 3), nearest[:, 1], nearest[:, 0])


def _strips(points: np.ndarray, customers: np.ndarray) -> np.ndarray:
    """The customers in strips of equal numbers, up one and down the next."""
    by_x = customers[np.argsort(points[customers, 0], kind="stable")]
    strip = np.arange(len(by_x)) // max(int((2 * len(by_x)) ** 0.5), 1)
    return by_x[np.lexsort((points[by_x, 1] * (-1) ** strip, strip))]


def _fill(order: np.ndarray, demand: np.ndarray, capacity: float) -> list[np.ndarray]:
    cuts, load = [], 0.0
    for at, amount in enumerate(demand[order].tolist()):
        if (load := load + amount) > capacity:
            cuts.append(at)
            load = amount
    return np.split(order, cuts) if len(order) else []


def _add_windows(
    tables: dict[str, dict[str, np.ndarray]],
    routes: list[tuple[int, np.ndarray]],
    points: np.ndarray,
    sites: np.ndarray,
    rng: np.random.Generator,
) -> None:
    """Windows of 3% to half of the day, around the times of the planted plan."""
    service, arrival, day = rng.uniform(0, 4, len(points)), np.zeros(len(points)), 0.0
    for depot, stops in routes:
        path = np.vstack([sites[depot], points[stops], sites[depot]])
        legs = np.hypot(*np.diff(path, axis=0).T)
        times = rng.uniform(0, 60) + np.cumsum(legs + np.append(0, service[stops]))
        arrival[stops], day = times[:-1], max(day, times[-1])
    width = day * rng.choice([0.03, 0.1, 0.5], len(points))
    ready = arrival - width * rng.random(len(points))
    times = {"ready": np.maximum(ready, 0), "due": ready + width, "service": service}
    tables["customers"] |= {f"{name} (min)": minutes for name, minutes in times.items()}
    tables["depots"]["due (min)"] = np.full(len(sites), day + 1)
