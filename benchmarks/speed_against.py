"""The same seeded work on every domain, in this checkout and in an earlier commit.

    python benchmarks/speed_against.py COMMIT

The versions take turns on one core. Each case keeps its best round.
"""

import sys

import numpy as np

from commits import version
from harness import ROOT, data, gap, print_table

ROUNDS = 9
HOURS = {"vehicle_capacity": 1200, "speed": 50}


def main(commit: str) -> None:
    cases = [
        ("lrp", data("lrp/barreto/coordChrist100.dat"), {}),
        ("green-lrp", data("lrp/prodhon/coord200-10-1.dat"), {}),
        ("green-lrp", ROOT / "examples/opening-hours", HOURS | {"lateness": "objective"}),
        ("cvrp", data("cvrp/X-n502-k39.vrp"), {}),
        ("vrptw", min(data("hyflex/vrptw").glob("*R101*")), {}),
        ("tsp", min(data("hyflex/tsp").glob("pr299*")), {}),
        ("maxsat", min(data("hyflex/maxsat").glob("contest02*")), {}),
        ("bin-packing", data("hyflex/bin_packing/trip1002_instance1.txt"), {}),
        ("flow-shop", data("hyflex/flow_shop/ta081_100x20.txt"), {}),
    ]
    rows = []
    with version(commit) as before, version(None) as after:
        for name, path, options in cases:
            rounds = [
                [
                    solve(name, path, options, iterations=14, population=12)
                    for solve in (before, after)
                ]
                for _ in range(ROUNDS)
            ]
            old, new = np.min([[each["seconds"] for each in pair] for pair in rounds], axis=0)
            same = all(first["solutions"] == second["solutions"] for first, second in rounds)
            rows.append(
                [name, path.name, f"{old:.3f}", f"{new:.3f}", f"{gap(new, old):+.1f}%", same]
            )
    print_table(["Domain", "Instance", "Before, s", "After, s", "Change", "Same plans"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
