"""Mixed fleets on synthetic networks of every size, beside the search for one type of vehicle.

"One type" is the plain network with its vehicle as a fleet, so both searches have the same problem.
"Three types" adds a smaller and a larger vehicle, which the plain search cannot use.
"""

import argparse
from time import perf_counter

import attrs
import numpy as np

from harness import gap, in_parallel, print_table, solve_checked
from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.instance import VehicleRow
from hyflex_lrp._model.synthetic import synthetic, with_fleet, with_windows

SEED = 11
USUAL = VehicleRow("usual", "", {})
OTHERS = (
    VehicleRow("small", "", {"capacity": 50, "vehicle_cost": 6, "distance_cost": 0.7}),
    VehicleRow("large", "", {"capacity": 200, "vehicle_cost": 25, "distance_cost": 1.6}),
)
CASES = ("plain", "one type", "three types", "every rule", "every rule, with windows")


def run(customers: int, case: str, seconds: float) -> tuple[float, int, float]:
    """The least cost, the plans of the front, and the seconds with reading and checking."""
    instance, started = synthetic(customers, int(customers**0.5 / 2), SEED), perf_counter()
    if case.startswith("every rule"):
        instance = with_fleet(instance, SEED)
        timed = case.endswith("windows")
        domain = GreenLrp(with_windows(instance, SEED) if timed else instance, hour_cost=12 * timed)
    else:
        fleet = {"plain": (), "one type": (USUAL,), "three types": (USUAL, *OTHERS)}[case]
        domain = Lrp(attrs.evolve(instance, fleet=fleet))
    try:
        points = solve_checked(domain, time=seconds, seed=1).points
    except RuntimeError as error:
        print(f"{customers}, {case}: {error}")
        return np.nan, 0, perf_counter() - started
    return points[:, 0].min(), len(points), perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[100, 1000, 10_000, 100_000])
    parser.add_argument("--time", type=float, default=10)
    given, rows = parser.parse_args(), []
    for case in CASES:
        run(8, case, 0.01)
    for size in given.sizes:
        plain, one, three, *rules = in_parallel(run, [(size, case, given.time) for case in CASES])
        gaps = [f"{gap(each[0], plain[0]):+.1f}%" for each in (one, three)]
        rows.append([f"{size:,}", *gaps, *(f"{plans} ({took:.0f} s)" for _, plans, took in rules)])
    print_table(["Customers", *(case.capitalize() for case in CASES[1:])], rows)


if __name__ == "__main__":
    main()
