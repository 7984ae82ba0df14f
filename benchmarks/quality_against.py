"""The public routing sets in this checkout and in an earlier commit, side by side.

    python benchmarks/quality_against.py COMMIT [SET ...]

Each run has one thread, and n/10 seconds for n customers; `vrptw` has at most 30.
"""

import argparse
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from time import perf_counter

import numpy as np

from commits import environment, version
from harness import ROOT, best_known, data, gap, print_table
from hyflex_lrp import Cvrp, Lrp, Vrptw

SETS = {
    **{name: (Lrp, f"lrp/{name}", "*") for name in ("prodhon", "barreto", "tuzun", "schneider")},
    "x": (Cvrp, "cvrp", "*.vrp"),
    "vrptw": (Vrptw, "hyflex/vrptw", "*"),
}


def compile_seconds(commit: str | None) -> list[float]:
    """A first run on an empty cache, and then the first with time limits."""
    command = [sys.executable, "-P", "-m", "hyflex_py", "solve", "green-lrp", "--time=0.01"]
    command.append(str(ROOT / "examples/synthetic-60.dat"))
    seconds = []
    with environment(commit) as variables, tempfile.TemporaryDirectory() as cache:
        for options in [[], ["--set=speed=60", "--set=max_duration=10000"]]:
            started = perf_counter()
            subprocess.run(
                [*command, *options],
                env=variables | {"HYFLEX_CACHE": cache},
                check=True,
                capture_output=True,
            )
            seconds.append(perf_counter() - started)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("sets", nargs="*", default=["compile", *SETS])
    parser.add_argument("--seed", type=int, default=2)
    given, summary = parser.parse_args(), []
    with version(given.commit) as before, version(None) as after, ThreadPoolExecutor(2) as pool:
        if "compile" in given.sets:
            times = zip(
                ["Before", "After"], pool.map(compile_seconds, [given.commit, None]), strict=True
            )
            rows = [[name, *(f"{each:.1f} s" for each in seconds)] for name, seconds in times]
            print_table(["Version", "First run", "First with time limits"], rows)

        def costs(domain: type[Lrp], path: Path) -> list[float]:
            time = len(domain(path)._instance.customers) / 10
            time = min(time, 30) if domain is Vrptw else time
            runs = [
                pool.submit(each, domain.name, path, time=time, seed=given.seed)
                for each in (before, after)
            ]
            return [run.result()["points"][0][0] for run in runs]

        for name in (name for name in given.sets if name != "compile"):
            domain, folder, pattern = SETS[name]
            paths = sorted(data(folder).glob(pattern))
            old, new = np.transpose([costs(domain, path) for path in paths])
            changes = gap(new, old).round(6)
            rows = zip(paths, old, new, changes, strict=True)
            print_table(
                ["Instance", "Before", "After", "Change"],
                [
                    [path.stem, f"{a:.2f}", f"{b:.2f}", f"{change:+.2f}%"]
                    for path, a, b, change in rows
                ],
            )
            counts = [(np.sign(changes) == sign).sum() for sign in (-1, 0, 1)]
            gaps = gap(new, np.array([best_known(path) for path in paths]))
            gaps = gaps[np.isfinite(gaps)]
            known = [f"{gaps.mean():.3f}%", f"{gaps.max():.2f}%"] if len(gaps) else ["", ""]
            summary.append([name, *counts, f"{changes.mean():+.3f}%", *known])
    header = ["Set", "Better", "Equal", "Worse", "Mean change", "Mean gap after", "Worst gap after"]
    print_table(header, summary)


if __name__ == "__main__":
    main()
