"""Whether `--time` holds at each domain's largest sizes, on synthetic instances."""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from harness import print_table
from hyflex_bin_packing import BinPacking
from hyflex_flow_shop import FlowShop
from hyflex_maxsat import MaxSat
from hyflex_py import Domain, solve
from hyflex_tsp import Tsp
from planted import Case, domain_of, plant

BUDGETS = (0.1, 1, 10)
rng = np.random.default_rng(0)


def from_file(domain: type[Domain[Any]], head: str, rows: np.ndarray) -> Domain[Any]:
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "instance"), rows, "%d", header=head, comments="")
        return domain(path)


def tsp(points: np.ndarray) -> Domain[Any]:
    head = f"DIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"
    return from_file(Tsp, head, np.column_stack([1 + np.arange(len(points)), points]))


def maxsat(variables: int, clauses: int) -> Domain[Any]:
    literals = rng.integers(1, variables + 1, (clauses, 3)) * rng.choice([-1, 1], (clauses, 3))
    return from_file(MaxSat, f"p cnf {variables} {clauses}", np.pad(literals, [(0, 0), (0, 1)]))


def packing(capacity: int) -> Domain[Any]:
    return from_file(BinPacking, f"1000000\n{capacity}", rng.integers(1, 700, 1_000_000))


def routing(**shape: Any) -> Domain[Any]:
    case = Case(100_000, 0, candidates=2000, **shape)
    return domain_of(case, plant(case))


CASES: dict[str, Callable[[], Domain[Any]]] = {
    "flow-shop, 10,000 × 100": lambda: from_file(FlowShop, "", rng.integers(1, 99, (100, 10_000))),
    "flow-shop, 10,000 × 330": lambda: from_file(FlowShop, "", rng.integers(1, 99, (330, 10_000))),
    "tsp, 200,000 cities": lambda: tsp(rng.integers(10**7, size=(200_000, 2))),
    "tsp, 200,000 cities at 900 places": lambda: tsp(rng.integers(30, size=(200_000, 2))),
    "maxsat, 2,000,000 variables": lambda: maxsat(2_000_000, 1_800_000),
    "bin-packing, 1,000,000 items": lambda: packing(1000),
    "bin-packing, 1,000,000 items in few bins": lambda: packing(10**8),
    "lrp, 100,000 × 2,000": lambda: routing(),
    "lrp, the same, tight and lopsided": lambda: routing(depots="tight", shape="lopsided"),
    "green-lrp, the same, tight, with windows": lambda: routing(
        domain="green-lrp", depots="tight", shape="clustered", windows=True
    ),
}


def main(wanted: str = "") -> int:
    rows, held = [], True
    for name in (name for name in CASES if wanted in name):
        domain, started = CASES[name](), perf_counter()
        domain.prepare()
        row = [name, f"{perf_counter() - started:.1f}"]
        for budget in BUDGETS:
            result = solve(domain, time=budget)
            held &= result.seconds <= budget + max(1, budget / 10)
            row.append(f"{result.seconds:.2f}" + ("" if result.front else ", no plan"))
        rows.append(row)
    print_table(["Instance", "Preparing, s", *(f"`--time {each}`" for each in BUDGETS)], rows)
    return not held


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
