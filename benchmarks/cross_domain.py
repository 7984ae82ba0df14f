"""HyFlex's benchmark: our 30 seconds on one thread, against six published ten-minute medians."""

import argparse
import csv
from typing import Any

import numpy as np

from harness import data, in_parallel, print_table, solve_checked
from hyflex_bin_packing import BinPacking
from hyflex_flow_shop import FlowShop
from hyflex_maxsat import MaxSat
from hyflex_py import Domain
from hyflex_py._analysis.statistics import formula_one
from hyflex_tsp import Tsp

DOMAINS = {"maxsat": MaxSat, "bin_packing": BinPacking, "flow_shop": FlowShop, "tsp": Tsp}
PUBLISHED = ["Adap-HH", "FS-ILS", "NR-FS-ILS", "EPH", "AA-HH", "ANW-HH"]
STRATEGIES = {"default": {}, "naive": {"selection": "random", "acceptance": "all-moves"}}


def published_rows() -> list[dict[str, str]]:
    with data("hyflex/published_medians.csv").open() as table:
        return [row for row in csv.DictReader(table) if row["domain"] in DOMAINS]


def load(row: dict[str, str]) -> Domain[Any]:
    options = {"rounding": "none"} if row["domain"] == "tsp" else {}
    return DOMAINS[row["domain"]](data(f"hyflex/{row['file']}"), **options)


def run(row: dict[str, str], arguments: dict[str, Any]) -> float:
    return solve_checked(load(row), **arguments).front[0].objectives[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("domains", nargs="*", default=list(DOMAINS))
    parser.add_argument("--strategy", choices=STRATEGIES, default="default")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--time", type=float, default=30)
    parser.add_argument("--every", type=int, default=1, help="2 takes every second instance")
    given = parser.parse_args()
    summary = []
    for domain in given.domains:
        rows = [row for row in published_rows() if row["domain"] == domain][:: given.every]
        shared = {"time": given.time, **STRATEGIES[given.strategy]}
        jobs = [(row, {"seed": seed, **shared}) for row in rows for seed in given.seeds]
        values = np.reshape(in_parallel(run, jobs), (len(rows), -1))
        # The published figures have up to ten digits; at nine, equal solutions are ties.
        scores = [
            [median, *map(row.get, PUBLISHED)]
            for row, median in zip(rows, np.median(values, 1), strict=True)
        ]
        scores = np.array([[float(f"{float(value):.9g}") for value in line] for line in scores])
        print_table(
            ["Instance", "Runs", "Median", "Adap-HH"],
            [
                [row["file"], " ".join(f"{value:.9g}" for value in runs), *line[:2]]
                for row, runs, line in zip(rows, values, scores, strict=True)
            ],
        )
        points = np.sum([formula_one(line) for line in scores], axis=0)
        wins = f"{(scores[:, 0] <= scores[:, 1]).sum()} of {len(rows)}"
        summary.append([domain, wins, *points.round(1)])
    print_table(["Domain", "Equals or beats Adap-HH", "Our points", *PUBLISHED], summary)


if __name__ == "__main__":
    main()
