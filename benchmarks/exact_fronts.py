"""How much of the exact front is found, on synthetic instances of 8 customers and 4 depots.

With three objectives there are 6 customers, to keep the MILP short.
"""

import argparse
from typing import Any

import numpy as np

from harness import in_parallel, print_table, solve_checked
from hyflex_lrp import GreenLrp
from hyflex_lrp._model.synthetic import synthetic, with_fleet, with_windows

INSTANCES = 30
SMALL = {"vehicle_capacity": 50, "fuel_full": 0.8}
PLAIN_MODELS: dict[str, dict[str, Any]] = {
    "defaults": {},
    "small vehicles, load matters more": SMALL,
    "the same, with a cost on distance": SMALL | {"distance_cost": 1},
    "hard windows": {"windows": True},
    "hard windows, routes of at most 200 minutes": {"windows": True, "max_duration": 200},
    "lateness as a third objective": {"windows": True, "lateness": "objective"},
}
FLEET_MODELS: dict[str, dict[str, Any]] = {
    "three types": {"fleet": True},
    "three types, hard windows, paid hours": {"fleet": True, "windows": True, "hour_cost": 12},
}


def run(seed: int, model: dict[str, Any], searches: list[int]) -> list[tuple[int, int]]:
    """For each search, the points found and those that exist."""
    options = dict(model)
    instance = synthetic(6 if "lateness" in options else 8, 4, seed)
    instance = with_fleet(instance, seed) if options.pop("fleet", False) else instance
    instance = with_windows(instance, seed) if options.pop("windows", False) else instance
    domain = GreenLrp(instance, **options)
    exact = np.array([point.objectives for point in domain.exact_front()])
    counts = []
    for seconds in searches:
        found = solve_checked(domain, seed=1, time=seconds).points
        hits = np.isclose(exact[:, None], found, rtol=1e-9).all(axis=2).any(axis=1)
        counts.append((hits.sum(), len(exact)))
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", action="store_true", help="the models with mixed fleets")
    rows, fleets = [], parser.parse_args().fleets
    for name, model in (FLEET_MODELS if fleets else PLAIN_MODELS).items():
        searches = [3] if fleets else [2, 10] if "lateness" in model else [2]
        jobs = [(seed, model, searches) for seed in range(INSTANCES)]
        counts = np.transpose(in_parallel(run, jobs), (1, 2, 0))
        for seconds, (found, exact) in zip(searches, counts, strict=True):
            whole = f"{(found == exact).sum()} of {INSTANCES}"
            rows.append([name, f"{seconds} s", whole, f"{found.sum()} of {exact.sum()}"])
    print_table(["Model", "Search", "Whole fronts", "Points"], rows)


if __name__ == "__main__":
    main()
