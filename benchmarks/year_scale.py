"""Large synthetic order histories from the command line. Each run has the machine to itself.

`year`: 250 dates of 1,000 orders and 50 depots on two threads, beside the typical day's way with as
long a search. `dates`: the time to a first answer and the memory, for ten times the dates.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import Any

from harness import gap, print_table
from hyflex_lrp import Lrp
from hyflex_py import Result
from scaling import MEASURE
from synthetic_years import Shape, year_tables
from year_gaps import by_typical_day, figures

LARGE = Shape(2230, 50, 250, opening=250)


def command(tables: dict[str, Any], folder: Path, *flags: str) -> tuple[Result, float, float]:
    """Return the result, the seconds of the whole command, and its peak memory in MB."""
    for name, table in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([list(table), *zip(*table.values(), strict=True)])
    words = [sys.executable, "-m", "hyflex_py", "solve", "lrp", folder, *flags]
    started = perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", MEASURE, *words, "--out", folder / "out"])
    return Result.load(folder / "out"), perf_counter() - started, float(peak)


def year(folder: Path, seed: int, time: float) -> None:
    domain = Lrp(tables := year_tables(LARGE, seed))
    result, seconds, peak = command(tables, folder, f"--time={time}", "--threads=2")
    ours = figures(domain, result.front[0].solution)
    page = (folder / "out/report.html").stat().st_size / 1e6
    print(f"{len(tables['orders']['date']):,} orders: {seconds:.0f} s, {peak:.0f} MB", flush=True)
    print(f"The page has {page:.1f} MB.", ours, flush=True)
    theirs = figures(domain, by_typical_day(tables, time, seed, threads=2))
    rows = [
        [name, f"{cost:.1f}", f"{gap(cost, theirs[0]):+.2f}%", depots, vehicles]
        for name, (cost, depots, vehicles) in (("All dates", ours), ("Typical day", theirs))
    ]
    print_table(["Planned on", "Cost", "Against the typical day", "Depots", "Vehicles"], rows)


def dates(folder: Path, seed: int, _: float) -> None:
    rows = []
    for count in (25, 250):
        tables = year_tables(LARGE._replace(dates=count), seed)
        flags = "--iterations=1", "--population=1", "--set=runners_up=0"
        result, seconds, peak = command(tables, folder, *flags)
        rows.append([count, f"{result.trace[0][0]:.1f} s", f"{seconds:.0f} s", f"{peak:.0f} MB"])
    print_table(["Dates", "First plan", "Whole command", "Memory"], rows)


def main() -> None:
    parts = {"year": year, "dates": dates}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--time", type=float, default=300)
    given = parser.parse_args()
    for name in given.parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder), given.seed, given.time)


if __name__ == "__main__":
    main()
