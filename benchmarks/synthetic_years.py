"""Synthetic order histories: towns, uneven dates, and depots and leases to choose."""

from typing import Any, NamedTuple

import numpy as np

_SIDE, _TOWNS, _FIRST_DATE = 200.0, 9, np.datetime64("2026-01-05")


class Shape(NamedTuple):
    """On a usual date, a `share` of the customers order, and a lorry takes so many `stops`.

    With `rounds`, each town has its days of the week. With `mixed`, there are vans beside lorries.
    With `tight`, a depot holds a third of the peak date.
    """

    customers: int
    depots: int
    dates: int
    share: float = 0.45
    stops: int = 13
    lease: float = 120.0
    opening: float = 150.0
    rounds: bool = False
    mixed: bool = False
    windows: bool = False
    tight: bool = False


def year_tables(shape: Shape, seed: int) -> dict[str, Any]:
    rng, count = np.random.default_rng([seed, shape.customers, shape.depots]), shape.customers
    towns, town = rng.uniform(0, _SIDE, (_TOWNS, 2)), rng.integers(_TOWNS, size=count)
    points = towns[town] + rng.normal(0, 14, (count, 2))
    rural = rng.random(count) < 0.3
    points[rural] = rng.uniform(0, _SIDE, (rural.sum(), 2))
    ids = np.array([f"C{at}" for at in range(count)])
    customers: dict[str, Any] = {"id": ids, "x": points[:, 0].round(2), "y": points[:, 1].round(2)}
    sites = points[rng.choice(count, shape.depots, replace=False)] + rng.normal(
        0, 8, (shape.depots, 2)
    )
    opening = shape.opening * rng.uniform(0.7, 1.3, shape.depots)
    sizes, habits = rng.lognormal(0, 0.5, count), rng.uniform(0.4, 1.6, count)
    days, rows = rng.random((_TOWNS, 5)) < 0.5, []
    for date in range(shape.dates):
        busy = rng.lognormal(0, 0.18) * rng.lognormal(0, 0.2, _TOWNS)[town]
        visited = np.where(days[town, date % 5], 1.8, 0.2) if shape.rounds else 1.0
        chance = shape.share * habits * visited * np.sqrt(busy)
        who = np.union1d(np.flatnonzero(rng.random(count) < chance), rng.integers(count))
        load = sizes[who] * np.sqrt(busy[who]) * rng.lognormal(0, 0.3, len(who))
        rows.append(
            (np.full(len(who), date), who, np.clip(np.round(100 * load), 1, 100 * shape.stops))
        )
    dates, who, demand = map(np.concatenate, zip(*rows, strict=True))
    capacity, peak = 118 * shape.stops, np.bincount(dates, demand).max()
    vehicles = {
        "id": ["lorry", "van"],
        "capacity": [capacity, 0.45 * capacity],
        "vehicle_cost": [60, 45],
        "distance_cost": [0.9, 0.55],
        "lease_cost": [shape.lease, 0.5 * shape.lease],
        "speed": [55, 55],
    }
    if shape.windows:
        ready = 60.0 * rng.integers(2, 7, count)
        customers |= {"ready (min)": ready, "due (min)": ready + 180, "service (min)": [12] * count}
    else:
        del vehicles["speed"]
    return {
        "customers": customers,
        "depots": {
            "id": [f"D{at}" for at in range(shape.depots)],
            "x": sites[:, 0].round(2),
            "y": sites[:, 1].round(2),
            "capacity": [np.ceil(peak / 3) if shape.tight else None] * shape.depots,
            "opening_cost": opening.round(),
        },
        "vehicles": {name: cells[: 1 + shape.mixed] for name, cells in vehicles.items()},
        "orders": {
            "date": np.busday_offset(_FIRST_DATE, dates).astype(str),
            "customer": ids[who],
            "demand": demand,
        },
    }


def day_tables(tables: dict[str, Any], date: str, depots: set[str] | None = None) -> dict[str, Any]:
    """Return one date as a network without orders, perhaps with just those depots open."""
    orders, customers = tables["orders"], tables["customers"]
    rows = orders["date"] == date
    who = np.array([int(name[1:]) for name in orders["customer"][rows]])
    day = {name: np.asarray(cells)[who] for name, cells in customers.items()}
    status = depots and ["open" if at in depots else "closed" for at in tables["depots"]["id"]]
    return {
        "customers": day | {"demand": orders["demand"][rows]},
        "depots": tables["depots"] | ({"status": status} if status else {}),
        "vehicles": tables["vehicles"],
    }
