"""Tiny synthetic order histories: the default search beside an enumeration."""

import argparse
import math
from typing import Any

import numpy as np

from enumeration import least_cost_of_year
from harness import data, gap, in_parallel, print_table
from hyflex_lrp import Lrp
from hyflex_py import InfeasibleError, solve


def tiny_year(seed: int, most_orders: int, customers: int = 6) -> Lrp:
    """A third have the rules of a working day, and a third keep each customer with one depot."""
    rng = np.random.default_rng([seed, customers])

    def drawn(low: int, high: int, count: int) -> Any:
        return rng.integers(low, high + 1, count)

    def sometimes(values: Any, share: float) -> list[Any]:
        return [each if rng.random() < share else None for each in values.tolist()]

    sites, types, dates = rng.integers(2, 4), rng.integers(1, 3), rng.integers(2, 5)
    ordering = [
        rng.permutation(customers)[: rng.integers(2, most_orders + 1)] for _ in range(dates)
    ]
    lines = sum(map(len, ordering))
    table = {
        "id": np.arange(customers),
        "x": drawn(0, 200, customers),
        "y": drawn(0, 200, customers),
    }
    orders = {
        "date": [f"2026-03-0{date + 1}" for date, who in enumerate(ordering) for _ in who],
        "customer": np.concatenate(ordering),
        "demand": drawn(1, 9, lines),
    }
    depots = {
        "id": ["D", "E", "F"][:sites],
        "x": drawn(0, 200, sites),
        "y": drawn(0, 200, sites),
        "capacity": sometimes(drawn(12, 24, sites), 0.4),
        "opening_cost": drawn(5, 80, sites),
    }
    vehicles = {
        "id": ["van", "lorry"][:types],
        "count": sometimes(drawn(2, 3, types), 0.3),
        "capacity": (drawn(9, 12, 2) * [1, 1.7])[:types].round(),
        "vehicle_cost": drawn(0, 30, types),
        "distance_cost": rng.uniform(0.6, 1.2, types),
        "lease_cost": drawn(0, 70, types),
    }
    if seed % 3 == 1:
        ready = 60 * drawn(0, 5, lines)
        orders |= {"ready (min)": ready, "due (min)": ready + 60 * drawn(3, 6, lines)}
        orders["pickup"] = sometimes(drawn(1, 8, lines), 0.3)
        table["outsource_cost"] = sometimes(drawn(60, 250, customers), 0.4)
        vehicles |= {"speed": drawn(60, 90, types), "trips": drawn(1, 2, types)}
    tables = {"customers": table, "depots": depots, "vehicles": vehicles, "orders": orders}
    return Lrp(tables, same_depot=seed % 3 == 2, runners_up=0)


def judge(seed: int | None, most_orders: int = 4, **budget: Any) -> tuple[float, float]:
    """Return the least cost that the search finds, and the optimum. Infinity stands for no plan."""
    domain = (
        Lrp(data("year/synthetic-6"), runners_up=0)
        if seed is None
        else tiny_year(seed, most_orders)
    )
    try:
        front = solve(domain, seed=seed or 0, **(budget or {"time": 2})).front
    except InfeasibleError:
        front = []
    return front[0].objectives[0] if front else math.inf, least_cost_of_year(domain._year.history)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=60)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    given = parser.parse_args()
    print("synthetic-6: found {:.5f}, and the optimum is {:.5f}".format(*judge(None)))
    seeds = range(given.first, given.first + given.years)
    found, least = np.transpose(in_parallel(judge, [(seed,) for seed in seeds]))
    for at in np.flatnonzero(missed := ~np.isclose(found, least, 1e-9)):
        print("MISSED", seeds[at], found[at], least[at])
    solvable = least < np.inf
    worst = gap(found[solvable], least[solvable]).max()
    row = [given.years, solvable.sum(), (solvable & ~missed).sum(), f"{worst:z.2f}%"]
    print_table(["Years", "With a plan", "Optimum found", "Worst gap"], [row])


if __name__ == "__main__":
    main()
