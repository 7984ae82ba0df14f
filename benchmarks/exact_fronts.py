"""How much of the exact front is found, on synthetic instances of 8 customers and 4 depots.

With three objectives there are 6 customers, to keep the MILP short.
"""

from typing import Any

import numpy as np

from harness import in_parallel, print_table, solve_checked
from hyflex_lrp import GreenLrp
from hyflex_lrp._model.synthetic import synthetic, with_windows

INSTANCES = 30
MODELS = {
    "defaults": {},
    "small vehicles, load matters more": {"vehicle_capacity": 50, "fuel_full": 0.8},
    "the same, with a cost on distance": {
        "vehicle_capacity": 50,
        "fuel_full": 0.8,
        "distance_cost": 1,
    },
}
TIMED_MODELS = {
    "hard windows": {},
    "hard windows, routes of at most 200 minutes": {"max_duration": 200},
    "lateness as a third objective": {"lateness": "objective"},
}
SEARCHES: dict[str, dict[str, Any]] = {
    "2 s": {"time": 2},
    "10 s": {"time": 10},
}


def run(seed: int, options: dict[str, Any], timed: bool) -> list[tuple[int, int]]:
    """For each search, the points found and those that exist. Long fronts get every search."""
    soft = "lateness" in options
    instance = synthetic(6 if soft else 8, 4, seed)
    domain = GreenLrp(with_windows(instance, seed) if timed else instance, **options)
    exact = np.array([point.objectives for point in domain.exact_front()])
    counts = []
    for search in list(SEARCHES.values())[: None if soft else 1]:
        found = solve_checked(domain, seed=1, **search).points
        hits = np.isclose(exact[:, None], found, rtol=1e-9).all(axis=2).any(axis=1)
        counts.append((hits.sum(), len(exact)))
    return counts


def main() -> None:
    rows = []
    for name, options in (MODELS | TIMED_MODELS).items():
        jobs = [(seed, options, name in TIMED_MODELS) for seed in range(INSTANCES)]
        counts = np.transpose(in_parallel(run, jobs), (1, 2, 0))
        for search, (found, exact) in zip(SEARCHES, counts, strict=False):
            whole = f"{(found == exact).sum()} of {INSTANCES}"
            rows.append([name, search, whole, f"{found.sum()} of {exact.sum()}"])
    print_table(["Model", "Search", "Whole fronts", "Points"], rows)


if __name__ == "__main__":
    main()
