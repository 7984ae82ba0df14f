"""The largest network from the command line, ten times the customers, and two threads on one plan.

All networks are synthetic. Each run has the machine to itself.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np

from harness import gap, print_table, solve_checked
from hyflex_py import Result
from plain_savings import savings_plan
from planted import Case, Network, domain_of, plant

# A child process counts its parent's memory as its own until it starts, so a small one starts it.
MEASURE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"""


def command(case: Case, network: Network, time: float, folder: Path) -> tuple[Result, float, float]:
    """The result, the seconds of the whole command, and its peak memory in MB."""
    for name, table in network.tables.items():
        ids = 1 + np.arange(len(table["x"]))
        rows = [["id", *table], *zip(ids, *table.values(), strict=True)]
        (folder / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    words = [sys.executable, "-m", "hyflex_py", "solve", case.domain, folder, f"--time={time}"]
    words += [f"--set={name}={value}" for name, value in network.options.items()]
    started = perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", MEASURE, *words, "--out", folder / "out"])
    return Result.load(folder / "out"), perf_counter() - started, float(peak)


def largest(folder: Path, *shapes: str) -> None:
    rows = []
    for shape in shapes:
        windows = shape == "clustered"
        case = Case(100_000, 1, "green-lrp", shape, distances=300, windows=windows, candidates=200)
        domain = domain_of(case, network := plant(case))
        result, seconds, peak = command(case, network, 120, folder)
        if any(domain.audit(point.solution).violations for point in result.front):
            raise RuntimeError("the largest network has no feasible front")
        ends = []
        for axis, point in enumerate([result.front[0], result.front[-1]]):
            depots = sorted({int(route["depot"]) - 1 for route in point.solution["routes"]})
            plain = domain.audit(savings_plan(network, depots)).objectives[axis]
            ends.append(f"{gap(point.objectives[axis], plain):+.2f}%")
        page = (folder / "out/report.html").stat().st_size / 1e6
        rows.append(
            [
                shape + ", with windows" * windows,
                len(result.front),
                *ends,
                f"{seconds:.0f} s",
                f"{peak:.0f} MB",
                f"{page:.0f} MB",
            ]
        )
    print_table(
        ["Network", "Plans", "Cost", "CO2", "The whole command", "Peak memory", "Page"], rows
    )


def growth(folder: Path) -> None:
    rows = []
    for customers in (1000, 10_000, 100_000):
        case = Case(customers, 1, distances=300, candidates=200)
        network = plant(case)
        peak = command(case, network, 10, folder)[2]
        started = perf_counter()
        domain = domain_of(case, network)
        domain.prepare()
        ready = perf_counter() - started
        first = solve_checked(domain, time=10, callback=lambda _: True).trace[0][0]
        rows.append([f"{customers:,}", f"{ready:.2f} s", f"{first:.2f} s", f"{peak:.0f} MB"])
    print_table(["Customers", "Reading and preparing", "First plan", "Peak memory"], rows)


def threads() -> None:
    rows = []
    for stops, candidates in [(15, 2), (15, 30), (60, 4)]:
        case = Case(10_000, 1, stops=stops, distances=300, candidates=candidates)
        domain = domain_of(case, plant(case))
        one, two, alone = (
            np.mean(
                [
                    solve_checked(domain, time=time, threads=count, seed=seed).points
                    for seed in (1, 2)
                ]
            )
            for time, count in [(20, 1), (12, 2), (12, 1)]
        )
        rows.append([stops, case.candidates, f"{gap(two, one):+.3f}%", f"{gap(alone, one):+.3f}%"])
    print_table(["Stops a route", "Depots", "Two threads, 12 s", "One thread, 12 s"], rows)


if __name__ == "__main__":
    domain_of(warm := Case(9, 0), plant(warm)).prepare()
    domain_of(warm := Case(9, 0, windows=True), plant(warm)).prepare()
    with tempfile.TemporaryDirectory() as scratch:
        parts = {
            "even": partial(largest, Path(scratch), "even"),
            "clustered": partial(largest, Path(scratch), "clustered"),
            "growth": partial(growth, Path(scratch)),
            "threads": threads,
        }
        for name in sys.argv[1:] or parts:
            parts[name]()
