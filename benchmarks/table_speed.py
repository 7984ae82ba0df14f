"""Seconds to read the largest tables of distances, here and in an earlier commit."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from commits import environment
from harness import print_table

_READ = """
import sys, time, hyflex_lrp
began = time.perf_counter()
domain = hyflex_lrp.Lrp(sys.argv[1], vehicle_capacity=10)
seconds = time.perf_counter() - began
print(seconds, domain._instance.matrix.sum())
"""


def tables(sites: int, *, long: bool) -> dict[str, Any]:
    rng = np.random.default_rng(sites)
    ids = [f"S{at}" for at in range(sites)]
    matrix = rng.uniform(1, 900, (sites, sites)).round(2).tolist()

    def distances() -> Iterator[list[Any]]:
        yield ["from", "to", "distance"] if long else ["id", *ids]
        for origin, row in zip(ids, matrix, strict=True):
            pairs = ([origin, *pair] for pair in zip(ids, row, strict=True))
            yield from pairs if long else [[origin, *row]]

    return {
        "customers": [["id", "demand"], *([name, 1] for name in ids[5:])],
        "depots": [["id", "capacity", "opening_cost"], *([name, 9999, 9] for name in ids[:5])],
        "distances": distances(),
    }


def as_files(path: Path, sheets: dict[str, Any], delimiter: str = ",", mark: str = ".") -> Path:
    path.mkdir()
    for name, rows in sheets.items():
        lines = (delimiter.join(map(str, row)).replace(".", mark) + "\n" for row in rows)
        (path / f"{name}.csv").write_text("".join(lines))
    return path


def as_workbook(path: Path, sheets: dict[str, Any]) -> Path:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default="963e22c")
    commit, rows = parser.parse_args().commit, []
    with (
        tempfile.TemporaryDirectory() as name,
        environment(commit) as old,
        environment(None) as new,
    ):
        folder = Path(name)
        for label, path in {
            "square CSV, 2,500 sites": as_files(folder / "a", tables(2500, long=False)),
            "the same, decimal commas": as_files(folder / "b", tables(2500, long=False), ";", ","),
            "`from`, `to` rows, 1,300": as_files(folder / "c", tables(1300, long=True)),
            "square workbook, 1,300": as_workbook(folder / "d.xlsx", tables(1300, long=False)),
        }.items():
            command = [sys.executable, "-c", _READ, path]
            (before, theirs), (now, ours) = (
                map(float, subprocess.check_output(command, env=each, cwd=folder).split())
                for each in (old, new)
            )
            if ours != theirs:
                raise RuntimeError(f"{label}: the matrices differ")
            rows.append([label, f"{before:.1f}", f"{now:.1f}", f"{before / now:.1f}"])
    print_table(["Table", commit, "Now", "Times as fast"], rows)


if __name__ == "__main__":
    main()
