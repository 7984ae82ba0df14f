"""Seconds to read the largest tables: of distances beside an earlier commit, and of orders."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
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
_READ_ORDERS = """
import collections, csv, logging, pathlib, re, sys, time
from hyflex_lrp._model.model import build_model
from hyflex_lrp._model.options import LocationOptions
from hyflex_lrp._read.dated_plans import read_dated_plan
from hyflex_lrp._read.formats import read_location_routing
logging.disable()
source, more, options = pathlib.Path(sys.argv[1]), sys.argv[2:], LocationOptions(vehicle_capacity=9)
file = source / "orders.csv"
if more == ["frame"]:
    import pandas
    source, more, file = {at.stem: pandas.read_csv(at) for at in source.iterdir()}, [], source
began = time.process_time()
instance = read_location_routing(source, options)
assert len(instance.orders.dates) == 400
if more:
    began, file = time.process_time(), pathlib.Path(more[0])
    assert read_dated_plan(file, instance, build_model(instance, options), options)["routes"]
seconds, began = time.process_time() - began, time.process_time()
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
if file.is_file():
    collections.deque(csv.reader(file.open(), delimiter=",;"[";" in next(file.open())]), 0)
print(seconds, peak, (time.process_time() - began) * file.is_file())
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
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def history(lines: int, *, wide: bool, cells: bool = False) -> dict[str, Any]:
    """20,000 customers on 400 dates. A `wide` export has 12 columns, times of day and weights."""
    rng, first = np.random.default_rng(lines), datetime(2025, 1, 1)

    def orders() -> Iterator[list[Any]]:
        more = ["order", "item", "article", "text", "price", "town", "ordered on", "clerk", "ref"]
        yield ["delivery date", "customer no", "weight (kg)", *more * wide]
        for line, (who, grams) in enumerate(rng.integers(1, [20_000, 900_000], (lines, 2))):
            day = first + timedelta(line * 400 // lines, int(grams) % 86_400 * wide)
            text = f"{day:%d/%m/%Y %H:%M:%S}" if wide else day if cells else day.date()
            others = [line // 3, line % 3, f"A{grams}", "Synthetic goods in a box of twelve"]
            others += [grams / 100, f"Town {who % 900}", "2024-12-30", "Office", f"R-{line:09}"]
            yield [text, f"C{who}", grams / 1000 if wide else int(1 + grams % 40), *others * wide]

    return {
        "customers": [["id", "x", "y"], *([f"C{at}", at % 141, at // 141] for at in range(20_000))],
        "depots": [["id", "x", "y", "capacity", "opening_cost"], ["D", 70, 70, "", 9]],
        "orders": orders(),
    }


def with_routes(path: Path) -> Path:
    """Add a plan with a row for each order line, ten to a route."""
    _, *lines = (line.split(",") for line in (path / "orders.csv").read_text().splitlines())
    rows = (f"{day},{at // 10},D,{at % 10},{who}\n" for at, (day, who, _) in enumerate(lines))
    (path / "routes.csv").write_text("date,route,depot,stop,customer\n" + "".join(rows))
    return path / "routes.csv"


def orders_read() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name, environment(None) as new:
        folder = Path(name)
        short = as_files(folder / "c", history(250_000, wide=False))
        for label, paths in {
            "2 million lines, 3 columns": [as_files(folder / "a", history(2_000_000, wide=False))],
            "the same, 12 columns": [
                as_files(folder / "b", history(2_000_000, wide=True), ";", ",")
            ],
            "the first, as a data frame": [folder / "a", "frame"],
            "workbook, 500,000 lines": [
                as_workbook(folder / "d.xlsx", history(500_000, wide=False, cells=True))
            ],
            "dated routes, 250,000 rows": [short, with_routes(short)],
        }.items():
            command = [sys.executable, "-c", _READ_ORDERS, *paths]
            seconds, peak, plain = map(float, subprocess.check_output(command, env=new).split())
            rows.append([label, f"{seconds:.1f}", f"{peak:.0f}", f"{plain:.1f}" if plain else ""])
    print_table(["Orders", "CPU seconds", "Peak MB", "csv.reader alone"], rows)


def distances_read(commit: str) -> None:
    rows = []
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default="963e22c")
    parser.add_argument("--only", choices=["distances", "orders"])
    arguments = parser.parse_args()
    if arguments.only != "orders":
        distances_read(arguments.commit)
    if arguments.only != "distances":
        orders_read()


if __name__ == "__main__":
    main()
