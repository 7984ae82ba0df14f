"""How good the recommended plan is, beside a plain front's best and a search for it alone.

For the last, the price of CO2 is folded into those of fuel, opening and handling.
"""

import argparse

import numpy as np

from harness import ROOT, data, gap, in_parallel, print_table, solve_checked
from hyflex_lrp import GreenLrp
from hyflex_lrp._domains.locating import Variant
from hyflex_lrp._model.synthetic import synthetic, with_fleet, with_windows
from hyflex_lrp._write.sensitivity import _changed

CASES = {
    "the example fleet": lambda: ROOT / "examples/fleet",
    "Prodhon 100-10-1": lambda: data("lrp/prodhon/coord100-10-1.dat"),
    "Prodhon 200-10-2b": lambda: data("lrp/prodhon/coord200-10-2b.dat"),
    "Schneider 400-20-3b": lambda: data("lrp/schneider/400-20-3b.json"),
    "synthetic 300, windows": lambda: with_windows(synthetic(300, 15, 1), 1),
    "synthetic 300, a fleet": lambda: with_fleet(synthetic(300, 15, 2), 2),
    "synthetic 5,000": lambda: synthetic(5000, 60, 3),
}
# A tonne's price, as a share of that at which the cheapest plan's CO2 would double its cost.
SHARES = 0.2, 2.0


def measure(name: str, seconds: float, seed: int) -> list[list[float]]:
    source, budget, rows = CASES[name](), {"time": seconds, "seed": seed}, []
    plain = solve_checked(GreenLrp(source), **budget).points
    for share in SHARES:
        weights = np.array([1, share * plain[0, 0] / plain[0, 1]])
        domain = GreenLrp(source, carbon_price=1000 * weights[1])
        steered = solve_checked(domain, **budget).highlights["recommended"].objectives @ weights
        alone = solve_checked(Variant(_changed(domain._instance, domain._model, 1, 1)), **budget)
        values = [(plain @ weights).min(), steered, alone.points[0, 0]]
        rows.append([gap(value, min(values)) for value in values])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2])
    asked = parser.parse_args()
    jobs = [(name, asked.time, seed) for name in CASES for seed in asked.seeds]
    gaps = np.reshape(in_parallel(measure, jobs), (len(CASES), -1, 3)).mean(axis=1)
    rows = zip([*CASES, "mean"], [*gaps, gaps.mean(axis=0)], strict=True)
    print_table(
        ["% above the best of the three", "No price", "`carbon_price`", "Folded"],
        [[name, *(f"{each:.2f}" for each in row)] for name, row in rows],
    )


if __name__ == "__main__":
    main()
