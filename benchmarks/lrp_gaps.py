"""Gaps to the best-known costs: the defaults, one thread, n/10 seconds for n customers."""

import argparse
import csv

import numpy as np

from harness import data, gap, in_parallel, print_table, solve_checked
from hyflex_lrp import Lrp

SETS = ["prodhon", "barreto", "tuzun", "schneider"]


def run(file: str, seed: int) -> float:
    domain = Lrp(data(f"lrp/{file}"))
    result = solve_checked(domain, time=len(domain._instance.customers) / 10, seed=seed)
    return result.front[0].objectives[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=SETS)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    with data("lrp/best_known.csv").open() as table:
        known = {row["file"]: float(row["best_known"] or 0) for row in csv.DictReader(table)}
    summary = []
    for name in arguments.sets:
        files = [file for file in known if file.startswith(name) and known[file]]
        costs = in_parallel(run, [(file, seed) for file in files for seed in arguments.seeds])
        costs = np.reshape(costs, (len(files), -1))
        gaps = np.array([gap(row, known[file]) for file, row in zip(files, costs, strict=True)])
        print_table(
            ["Instance", "Best known", "Our best", "Gaps, %"],
            [
                [
                    file,
                    f"{known[file]:.10g}",
                    f"{row.min():.2f}",
                    " ".join(f"{g:.2f}" for g in seen),
                ]
                for file, row, seen in zip(files, costs, gaps, strict=True)
            ],
        )
        figures = gaps.mean(), gaps.mean(axis=1).max(), gaps.max()
        summary.append([name, len(files), *(f"{figure:.3f}%" for figure in figures)])
    print_table(["Set", "Instances", "Mean gap", "Worst instance", "Worst run"], summary)


if __name__ == "__main__":
    main()
