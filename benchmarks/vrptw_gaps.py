"""HyFlex's ten VRPTW instances beside PyVRP and Adap-HH's published medians: one thread, 30 s."""

import csv
import sys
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
        fixed_cost=1000 * SCALE,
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


def run(path: Path, solver: str, seed: int) -> tuple[float, int]:
    """The cost and the routes. One evaluator scores both solvers; an infeasible plan costs ∞."""
    domain = Vrptw(path)
    if solver == "ours":
        plan = solve_checked(domain, time=SECONDS, seed=seed).front[0].solution
    else:
        depot = domain._instance.depots[0]
        plan = {
            "routes": [{"depot": depot, "customers": each} for each in pyvrp_routes(domain, seed)]
        }
    audit = domain.audit(plan)
    return np.inf if audit.violations else audit.objectives[0], len(plan["routes"])


def main(seed: int) -> None:
    with data("hyflex/published_medians.csv").open() as file:
        published = [row for row in csv.DictReader(file) if row["domain"] == "vrptw"]
    paths = [data("hyflex/vrptw") / Path(row["file"]).name for row in published]
    medians = np.array([float(row["Adap-HH"]) for row in published])
    jobs = [(path, solver, seed) for path in paths for solver in ("ours", "pyvrp")]
    found = np.reshape(in_parallel(run, jobs), (-1, 2, 2))
    ours, theirs = found[:, :, 0].T
    rows = [
        [path.stem, *(f"{cost:,.1f} ({routes:.0f})" for cost, routes in pair), f"{median:,.1f}"]
        for path, pair, median in zip(paths, found, medians, strict=True)
    ]
    print_table(["Instance", "hyflex-py", f"PyVRP {version('pyvrp')}", "Adap-HH"], rows)
    print(f"At or below the median of Adap-HH: {(ours <= medians).sum()} of {len(paths)}")
    print(f"Mean cost against PyVRP: {gap(ours.mean(), theirs.mean()):+.2f}%")
    print(f"Mean of the gaps to PyVRP: {gap(ours, theirs).mean():+.2f}%")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
