"""Runs the two studies in examples/replication, and prints the evidence on the paper's claims."""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy import stats

from harness import ROOT, WORKERS, data, print_table
from hyflex_py import Result, experiment
from hyflex_py._input.toml import read_toml

PAPER, DELUGE = "choice-function + gmr", "random + great-deluge"


def covered(ours: Result, theirs: Result) -> np.ndarray:
    """For each of their points: whether one of ours is at least as good on both objectives."""
    return (ours.points[:, None] <= theirs.points * (1 + 1e-12)).all(axis=2).any(axis=0)


def at_a_quarter(result: Result) -> np.ndarray:
    """The least cost and CO2 when a quarter of the budget is spent."""
    trace = np.array(result.trace)
    column, end = (1, result.iterations) if result.stopped == "iterations" else (0, result.seconds)
    return trace[: max((trace[:, column] <= end / 4).sum(), 1), 2:].min(axis=0)


def judge(name: str, out: Path) -> None:
    study = read_toml(ROOT / "examples/replication" / f"{name}.toml")
    study["instances"] = [data("lrp/barreto/coordChrist100.dat")]
    outcome = experiment(study, out, workers=WORKERS)
    results, volumes = defaultdict(list), defaultdict(list)
    for row in outcome.runs:
        results[row["configuration"]].append(Result.load(out / row["folder"]))
        volumes[row["configuration"]].append(row["hypervolume"])
    print(f"## {name}\n\n{outcome.verdict}\n")

    def ends(name: str) -> np.ndarray:
        return np.array([result.points.min(axis=0) for result in results[name]])

    def medians(values: object) -> str:
        return " / ".join(f"{value:.1f}" for value in np.median(values, axis=0))

    print_table(
        ["Configuration", "Hypervolume", "Plans", "Least cost / CO2", "At a quarter", "Iterations"],
        [
            [
                name,
                f"{np.median(volumes[name]):.4f}",
                f"{np.median([len(result.front) for result in results[name]]):g}",
                medians(ends(name)),
                medians([at_a_quarter(result) for result in results[name]]),
                f"{np.median([result.iterations for result in results[name]]):g}",
            ]
            for name in (row["configuration"] for row in outcome.ranking)
        ],
    )
    rows = []
    for rival in ("nsga2", "spea2", DELUGE):
        cover = [covered(*pair) for pair in zip(results[PAPER], results[rival], strict=True)]
        tests = stats.mannwhitneyu(ends(PAPER).round(8), ends(rival).round(8)).pvalue
        rows.append(
            [
                rival,
                f"{sum(each.all() for each in cover)} of {len(cover)}",
                f"{np.concatenate(cover).mean():.0%}",
                *(f"{p:.2g}" for p in tests),
                f"{stats.mannwhitneyu(volumes[PAPER], volumes[rival]).pvalue:.2g}",
                f"{stats.mannwhitneyu(volumes[DELUGE], volumes[rival]).pvalue:.2g}",
            ]
        )
    header = ["Against", "Fronts covered", "Points covered", "p, cost", "p, CO2", "p, hypervolume"]
    print_table([*header, "p, hypervolume of the deluge"], rows)
    steps = np.concatenate(
        [
            np.diff([len({route["depot"] for route in p.solution["routes"]}) for p in result.front])
            for result in results[PAPER]
        ]
    )
    print("Steps along the fronts that open more, as many, fewer depots: ", end="")
    print((steps > 0).sum(), (steps == 0).sum(), (steps < 0).sum(), "\n")


if __name__ == "__main__":
    for study_name in ("equal-generations", "equal-time"):
        judge(study_name, Path(sys.argv[1] if len(sys.argv) > 1 else "out") / study_name)
