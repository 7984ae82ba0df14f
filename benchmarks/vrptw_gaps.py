"""HyFlex's ten VRPTW instances beside PyVRP and Adap-HH's published medians: one thread, 30 s.

Each is solved with HyFlex's 1000 a route, and by distance alone.
"""

import argparse
import csv
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from harness import data, gap, in_parallel, print_table, solve_checked
from hyflex_lrp import Vrptw

SECONDS = 30
# PyVRP counts in whole numbers. Travel times are rounded up, so that its plans are truly on time.
# Loads are scaled too, or its penalty for an overload would reach its bound.
SCALE = 10_000


def pyvrp_routes(domain: Vrptw, seed: int) -> list[list[str]]:
    instance = domain._instance
    lengths = SCALE * np.linalg.norm(instance.points[:, None] - instance.points, axis=2)
    ready, due, service = (
        (SCALE * times).astype(int).tolist()
        for times in (instance.ready, instance.due, instance.service)
    )
    clients = [
        pyvrp.Client(
            at,
            [int(SCALE * demand)],
            service_duration=service[at],
            tw_early=ready[at],
            tw_late=due[at],
        )
        for at, demand in enumerate(instance.demand)
    ]
    hours = {"tw_early": ready[-1], "tw_late": due[-1]}
    fleet = pyvrp.VehicleType(
        instance.max_vehicles,
        [int(SCALE * instance.vehicle_capacity)],
        fixed_cost=int(domain.options.vehicle_cost * SCALE),
        **hours,
    )
    problem = pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in instance.points],
        clients,
        [pyvrp.Depot(len(clients), **hours)],
        [fleet],
        [np.round(lengths).astype(int)],
        [np.ceil(lengths).astype(int)],
    )
    best = pyvrp.solve(problem, MaxRuntime(SECONDS), seed, collect_stats=False).best
    return [
        [instance.customers[step.idx] for step in route if step.is_client()]
        for route in best.routes()
    ]


def run(path: Path, solver: str, seed: int, vehicle_cost: float) -> tuple[float, int]:
    """The cost and the routes. One evaluator scores both solvers; an infeasible plan costs ∞."""
    domain = Vrptw(path, vehicle_cost=vehicle_cost)
    if solver == "ours":
        plan = solve_checked(domain, time=SECONDS, seed=seed).front[0].solution
    else:
        depot = domain._instance.depots[0]
        plan = {
            "routes": [{"depot": depot, "customers": each} for each in pyvrp_routes(domain, seed)]
        }
    audit = domain.audit(plan)
    return np.inf if audit.violations else audit.objectives[0], len(plan["routes"])


def compare(paths: list[Path], seed: int, vehicle_cost: float, medians: list[float]) -> None:
    jobs = [(path, solver, seed, vehicle_cost) for path in paths for solver in ("ours", "pyvrp")]
    found = np.reshape(in_parallel(run, jobs), (-1, 2, 2))
    ours, theirs = found[:, :, 0].T
    rows = [
        [path.stem, *(f"{cost:,.1f} ({routes:.0f})" for cost, routes in pair)]
        + [f"{median:,.1f}"] * bool(vehicle_cost)
        for path, pair, median in zip(paths, found, medians, strict=True)
    ]
    header = ["Instance", "hyflex-py", f"PyVRP {version('pyvrp')}", "Adap-HH"]
    print_table(header[: len(rows[0])], rows)
    print(f"Mean cost against PyVRP: {gap(ours.mean(), theirs.mean()):+.2f}%")
    print(f"Mean of the gaps to PyVRP: {gap(ours, theirs).mean():+.2f}%\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="by default all")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--vehicle-costs", type=float, nargs="+", default=[1000, 0])
    given = parser.parse_args()
    with data("hyflex/published_medians.csv").open() as file:
        medians = {
            data("hyflex/vrptw") / Path(row["file"]).name: float(row["Adap-HH"])
            for row in csv.DictReader(file)
            if row["domain"] == "vrptw"
        }
    if given.names:
        medians = {path: median for path, median in medians.items() if path.stem in given.names}
    Vrptw(next(iter(medians))).prepare()
    for cost in given.vehicle_costs:
        compare(list(medians), given.seed, cost, list(medians.values()))


if __name__ == "__main__":
    main()
