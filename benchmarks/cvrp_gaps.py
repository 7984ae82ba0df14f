"""The X instances beside PyVRP, side by side: one thread each, n/10 seconds, one seed."""

from importlib.metadata import version
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from harness import best_known, data, gap, in_parallel, print_table, solve_checked
from hyflex_lrp import Cvrp

SEED = 1


def run(path: Path, solver: str) -> float:
    domain = Cvrp(path)
    seconds = len(domain._instance.customers) / 10
    if solver == "ours":
        return solve_checked(domain, time=seconds, seed=SEED).front[0].objectives[0]
    result = pyvrp.solve(pyvrp.read(path, "round"), MaxRuntime(seconds), SEED, collect_stats=False)
    return result.cost()


def main() -> None:
    paths = sorted(data("cvrp").glob("*.vrp"), key=lambda path: path.stat().st_size)
    costs = in_parallel(run, [(path, solver) for path in paths for solver in ("ours", "pyvrp")])
    known = np.array([best_known(path) for path in paths])
    gaps = gap(np.reshape(costs, (-1, 2)), known[:, None])
    rows = [[path.stem, *(f"{g:.2f}%" for g in row)] for path, row in zip(paths, gaps, strict=True)]
    rows.append(["Mean", *(f"{g:.3f}%" for g in gaps.mean(axis=0))])
    print_table(["Instance", "hyflex-py", f"PyVRP {version('pyvrp')}"], rows)


if __name__ == "__main__":
    main()
