"""CVRP with 3,000 to 30,000 customers, beside FILO2 in the same time: one thread each.

FILO2 has a budget of iterations. It is run with more or fewer until it comes near the time, and
our search then gets exactly as long as its last run took, reading included for both.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import vrplib

from harness import best_known, data, gap, in_parallel, print_table, solve_checked
from hyflex_lrp import Cvrp

PILOT_ITERATIONS, MOST_RUNS, TOLERANCE = 10_000, 3, 0.15


def filo2(program: Path, path: Path, iterations: int, seed: int) -> tuple[float, float]:
    """The cost by our evaluator, and the seconds."""
    with tempfile.TemporaryDirectory() as folder:
        command = [program, path, "--outpath", f"{folder}/", "--seed", str(seed)]
        started = perf_counter()
        subprocess.run(
            [*command, "--coreopt-iterations", str(iterations)], check=True, capture_output=True
        )
        seconds = perf_counter() - started
        routes = vrplib.read_solution(next(Path(folder).glob("*.sol")))["routes"]
    audit = Cvrp(path).audit({"routes": [{"depot": "1", "customers": each} for each in routes]})
    return np.inf if audit.violations else audit.objectives[0], seconds


def run(path: Path, program: Path | None, seconds: float, seed: int) -> list[float]:
    """The seconds, our cost and FILO2's."""
    theirs = np.nan
    if program:
        iterations = PILOT_ITERATIONS
        start, taken = (filo2(program, path, each, seed)[1] for each in (1, iterations))
        for _ in range(MOST_RUNS):
            # Its later iterations are slower than its first.
            iterations = max(int(iterations * ((seconds - start) / (taken - start)) ** 0.85), 1)
            theirs, taken = filo2(program, path, iterations, seed)
            if abs(taken / seconds - 1) < TOLERANCE:
                break
        seconds = taken
    started = perf_counter()
    domain = Cvrp(path)
    domain.prepare()
    result = solve_checked(domain, time=seconds - (perf_counter() - started), seed=seed)
    return [seconds, result.front[0].objectives[0], theirs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filo2", type=Path, help="the program; without it, ours runs alone")
    parser.add_argument("--time", type=float, default=60)
    parser.add_argument("--seed", type=int, default=2)
    given = parser.parse_args()
    paths = sorted(data("cvrp/large").glob("*.vrp"), key=lambda path: -path.stat().st_size)
    Cvrp(paths[0]).prepare()
    found = np.array(
        in_parallel(run, [(path, given.filo2, given.time, given.seed) for path in paths])
    )
    known = np.array([best_known(path) for path in paths])
    table = np.column_stack([found[:, 0], gap(found[:, 1:], known[:, None])])
    names = [path.stem for path in paths] + ["Mean"]
    print_table(
        ["Instance", "Seconds", "hyflex-py", "FILO2"],
        [
            [name, f"{seconds:.0f}", f"{ours:.2f}%", f"{theirs:.2f}%"]
            for name, (seconds, ours, theirs) in zip(
                names, [*table, table.mean(axis=0)], strict=True
            )
        ],
    )


if __name__ == "__main__":
    main()
