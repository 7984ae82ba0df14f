"""Re-planning after a change, and a large network, on synthetic tables."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np

from harness import gap, print_table, solve_checked
from hyflex_lrp import GreenLrp, Lrp
from hyflex_py import Result

OPTIONS = {"vehicle_capacity": 1200, "vehicle_cost": 50}


def network(
    customers: int, depots: int, rng: np.random.Generator
) -> dict[str, dict[str, np.ndarray]]:
    def sites(prefix: str, count: int) -> dict[str, np.ndarray]:
        lat, lon = rng.uniform([50, 6], [52, 9], (count, 2)).T.round(5)
        return {
            "id": np.array([f"{prefix}{at}" for at in range(count)], object),
            "lat": lat,
            "lon": lon,
        }

    demand = rng.integers(20, 200, customers)
    return {
        "customers": sites("c", customers) | {"demand": demand},
        "depots": sites("d", depots)
        | {
            "capacity": np.full(depots, 5 * demand.sum() // depots),
            "opening_cost": rng.integers(200, 500, depots),
        },
    }


def replanning(domain: type[Lrp] | type[GreenLrp], seed: int) -> list[str]:
    """5% of 500 customers leave, and as many new ones come."""
    rng = np.random.default_rng(seed)
    tables = network(500, 15, rng)
    before = solve_checked(domain(tables, **OPTIONS), time=10, seed=seed)
    rows, newcomers = rng.choice(500, 25, replace=False), network(25, 1, rng)["customers"]
    for name, column in tables["customers"].items():
        column[rows] = "new " + newcomers[name] if name == "id" else newcomers[name]
    changed = domain(tables, **OPTIONS)
    cold = solve_checked(changed, time=10, seed=seed + 100).points.min(axis=0)
    warm = solve_checked(changed, time=1, seed=seed + 100, start=before).points.min(axis=0)
    return [domain.name, str(seed), " / ".join(f"{each:+.2f}%" for each in gap(warm, cold))]


def large(folder: Path) -> list[str]:
    for name, table in network(10_000, 100, np.random.default_rng(1)).items():
        rows = [table, *zip(*table.values(), strict=True)]
        (folder / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    command = [
        sys.executable,
        "-m",
        "hyflex_py",
        "solve",
        "green-lrp",
        folder,
        "--out",
        folder / "out",
    ]
    command += [f"--set={name}={value}" for name, value in OPTIONS.items()]
    started = perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    seconds, front = perf_counter() - started, Result.load(folder / "out").front
    domain = GreenLrp(folder, **OPTIONS)
    if status or any(domain.audit(point.solution).violations for point in front):
        raise RuntimeError("the large network has no feasible front")
    return [str(len(front)), f"{seconds:.0f} s", f"{usage.ru_maxrss / 1024:.0f} MB"]


if __name__ == "__main__":
    table = [replanning(domain, seed) for domain in (Lrp, GreenLrp) for seed in (1, 2, 3)]
    print_table(["Domain", "Seed", "Warm 1 s against cold 10 s: least cost / least CO2"], table)
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Plans", "The whole command", "Peak memory"], [large(Path(scratch))])
