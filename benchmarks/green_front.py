"""The cost/CO2 front of Christ100 in 10 seconds, against the best front of all these runs."""

import moocore
import numpy as np

from harness import data, gap, in_parallel, print_table, solve_checked
from hyflex_lrp import GreenLrp

SEEDS = (1, 2, 3)
CONFIGURATIONS = {
    "default": {},
    "choice-function + gmr": {"selection": "choice-function", "acceptance": "gmr"},
    "choice-function + best": {"selection": "choice-function", "acceptance": "best"},
}


def run(objective: str, seconds: float, seed: int, strategy: dict[str, str]) -> np.ndarray:
    """Cost and CO2 of each plan found, whichever was searched for."""
    path = data("lrp/barreto/coordChrist100.dat")
    result = solve_checked(GreenLrp(path, objective=objective), time=seconds, seed=seed, **strategy)
    return np.array([GreenLrp(path).audit(point.solution).objectives for point in result.front])


def main() -> None:
    jobs = {("long", seed): ("both", 60, seed, {}) for seed in (11, 12)}
    jobs |= {(end, seed): (end, 10, seed, {}) for end in ("cost", "co2") for seed in SEEDS}
    for name, strategy in CONFIGURATIONS.items():
        jobs |= {(name, seed): ("both", 10, seed, strategy) for seed in SEEDS}
    fronts = dict(zip(jobs, in_parallel(run, jobs.values()), strict=True))
    best = moocore.filter_dominated(np.vstack(list(fronts.values())).round(8))

    def hypervolume(front: np.ndarray) -> float:
        return moocore.hypervolume((front - best.min(axis=0)) / np.ptp(best, axis=0), ref=1.1)

    def by_seed(figures: list[float], form: str) -> str:
        return ", ".join(format(figure, form) for figure in figures)

    def end_gaps(name: str, axis: int) -> str:
        end = ("cost", "co2")[axis]
        gaps = [
            gap(fronts[name, seed][:, axis].min(), fronts[end, seed][0, axis]) for seed in SEEDS
        ]
        return by_seed(gaps, "+.2f")

    print(f"The best front has {len(best)} points.\n")
    print_table(
        ["Configuration", "Plans", "Hypervolume, %", "Cost end, %", "CO2 end, %"],
        [
            [
                name,
                by_seed([len(fronts[name, seed]) for seed in SEEDS], "d"),
                by_seed(
                    [100 * hypervolume(fronts[name, s]) / hypervolume(best) for s in SEEDS], ".2f"
                ),
                end_gaps(name, 0),
                end_gaps(name, 1),
            ]
            for name in CONFIGURATIONS
        ],
    )


if __name__ == "__main__":
    main()
