"""A year's decision beside the typical day's way, in the same time, on synthetic order histories.

The typical day is the one of median demand. It gets a share of the time to choose the depots, and
each date then gets an equal part of the rest, alone, with a lease as a cost of each route. The
year's plain evaluator prices both. A history of one date is set beside the same network without
orders. With `--floors`, ours is also set beside an estimate of the least that any plan can cost.
"""

import argparse
from itertools import product
from typing import Any

import numpy as np

from harness import gap, in_parallel, print_table, solve_checked
from hyflex_lrp import Lrp
from hyflex_py import InfeasibleError
from synthetic_years import Shape, day_tables, year_tables

USUAL = Shape(400, 12, 20)
SHAPES = {
    "usual": USUAL,
    "dear-depots": USUAL._replace(opening=400),
    "rounds": USUAL._replace(rounds=True),
    "mixed": USUAL._replace(mixed=True),
    "windows": USUAL._replace(windows=True),
    "no-leases": USUAL._replace(lease=0),
    "many-dates": Shape(100, 8, 120, share=0.3, stops=7, opening=80),
    "one-date": Shape(400, 12, 1),
    "one-large-date": Shape(4000, 30, 1),
}
TYPICAL_SHARE = 0.15


def by_typical_day(tables: dict[str, Any], seconds: float, seed: int, threads: int = 1) -> Any:
    """Return the stored plan of all dates."""
    orders = tables["orders"]
    dates, of = np.unique(orders["date"], return_inverse=True)
    typical = dates[np.argsort(np.bincount(of, orders["demand"]))[len(dates) // 2]]

    def routes(date: str, depots: set[str] | None, time: float) -> list[dict[str, Any]]:
        domain = Lrp(day_tables(tables, date, depots))
        found = solve_checked(domain, time=time, seed=seed, threads=threads).front[0].solution
        return [route | {"date": str(date)} for route in found["routes"]]

    if len(dates) == 1:
        return {"routes": routes(typical, None, seconds)}
    depots = {route["depot"] for route in routes(typical, None, TYPICAL_SHARE * seconds)}
    each = (1 - TYPICAL_SHARE) * seconds / len(dates)
    return {"routes": [route for date in dates for route in routes(date, depots, each)]}


def figures(domain: Lrp, plan: Any) -> tuple[float, int, int]:
    """Return the cost of the mean date, the depots and the vehicles."""
    totals = domain._year.driver.totals(domain._year.named(plan))
    if totals.violations:
        raise RuntimeError(totals.violations[0])
    return totals.cost, len(totals.open_depots), totals.fleet.total()


def run(name: str, seed: int, seconds: float, ours: bool) -> tuple[float, ...]:
    tables = year_tables(SHAPES[name], seed)
    domain = Lrp(tables, runners_up=0)
    if ours:
        return figures(domain, solve_checked(domain, time=seconds, seed=seed).front[0].solution)
    try:
        return figures(domain, by_typical_day(tables, seconds, seed))
    except (InfeasibleError, RuntimeError):
        return np.nan, np.nan, np.nan


def floor(name: str, seed: int, seconds: float) -> float:
    """Return the cost with free vehicles, plus the leases of as many as just hold the peak."""
    shape = SHAPES[name]
    tables = year_tables(shape._replace(lease=0), seed)
    _, date = np.unique(tables["orders"]["date"], return_inverse=True)
    loads = np.bincount(date, tables["orders"]["demand"]).max() / tables["vehicles"]["capacity"][0]
    free = solve_checked(Lrp(tables, runners_up=0), time=seconds, seed=seed).points[0, 0]
    return free + shape.lease * (loads if shape.mixed else np.ceil(loads))


def percentages(gaps: np.ndarray) -> str:
    return ", ".join(f"{each:+.2f}%" for each in gaps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12, 13])
    parser.add_argument("--time", type=float, default=60)
    parser.add_argument("--floors", action="store_true")
    given, rows = parser.parse_args(), []
    for name in given.shapes:
        found = in_parallel(run, product([name], given.seeds, [given.time], (True, False)))
        ours, theirs = np.reshape(found, (-1, 2, 3)).transpose(1, 2, 0)
        means = (
            f"{a.mean():.1f}, {b.mean():.1f}" for a, b in zip(ours[1:], theirs[1:], strict=True)
        )
        rows.append([name, percentages(gap(ours[0], theirs[0])), *means])
        if given.floors:
            floors = in_parallel(floor, product([name], given.seeds, [given.time]))
            rows[-1].append(percentages(gap(ours[0], np.array(floors))))
        print(*rows[-1], sep="; ", flush=True)
    header = ["History", "Cost against the typical day's way", "Depots", "Vehicles"]
    print_table(header + ["Against the floor"] * given.floors, rows)


if __name__ == "__main__":
    main()
