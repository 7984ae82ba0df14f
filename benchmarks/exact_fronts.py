"""How much of the exact front 2 s find, on synthetic instances of 8 customers and 4 depots.

With three objectives there are 6 customers, to keep the MILP short.
"""

from typing import Any

import numpy as np

from harness import in_parallel, print_table, solve_checked
from hyflex_lrp import GreenLrp
from hyflex_lrp._synthetic import synthetic, with_windows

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


def run(seed: int, options: dict[str, Any], timed: bool) -> tuple[int, int]:
    instance = synthetic(6 if "lateness" in options else 8, 4, seed)
    domain = GreenLrp(with_windows(instance, seed) if timed else instance, **options)
    exact = np.array([point.objectives for point in domain.exact_front()])
    found = solve_checked(domain, time=2, seed=1).points
    return np.isclose(exact[:, None], found, rtol=1e-9).all(axis=2).any(axis=1).sum(), len(exact)


def main() -> None:
    rows = []
    for name, options in (MODELS | TIMED_MODELS).items():
        found, exact = np.transpose(
            in_parallel(run, [(seed, options, name in TIMED_MODELS) for seed in range(INSTANCES)])
        )
        whole = f"{(found == exact).sum()} of {INSTANCES}"
        rows.append([name, whole, f"{found.sum()} of {exact.sum()}"])
    print_table(["Model", "Whole fronts", "Points"], rows)


if __name__ == "__main__":
    main()
