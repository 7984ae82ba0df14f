"""The size of the page and of result.json for large synthetic order histories, beside today's.

The routes are swept around the nearest depots, as a page's size hardly depends on their quality.
The exports and the workbook, which take most of the time, are left out.
"""

import argparse
import tempfile
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from harness import print_table
from hyflex_lrp._write.year.briefing import YearDecision
from hyflex_py import report, solve
from planned_year import Planned
from synthetic_years import Shape, year_tables

SHAPES = {
    "year": Shape(2230, 50, 250),
    "timed": Shape(2230, 50, 250, windows=True),
    "limit": Shape(11_000, 50, 400),
    "wide": Shape(100_000, 50, 22, share=0.9),
}
_STOPS = 13


def swept(tables: dict[str, Any], depots: slice) -> dict[str, Any]:
    """Return a plan from those depots."""
    places, hubs = (tables[name]["x"] + 1j * tables[name]["y"] for name in ("customers", "depots"))
    orders, hubs, names = tables["orders"], hubs[depots], tables["depots"]["id"][depots]
    nearest = np.abs(places[:, None] - hubs).argmin(axis=1)
    angle, routes = np.angle(places - hubs[nearest]), list[dict[str, Any]]()
    who = np.array([int(name[1:]) for name in orders["customer"]])
    for row in np.lexsort((angle[who], nearest[who], orders["date"])).tolist():
        key = {"date": str(orders["date"][row]), "depot": names[nearest[who[row]]]}
        last = routes[-1] if routes else {}
        if not key.items() <= last.items() or len(last["customers"]) == _STOPS:
            routes.append({**key, "vehicle": "lorry", "customers": []})
        routes[-1]["customers"].append(str(orders["customer"][row]))
    return {"routes": routes}


def measure(shape: Shape, folder: Path) -> list[Any]:
    tables = year_tables(shape, seed=11)
    customers = tables["customers"]
    customers["name"] = [f"Synthetic shop number {at}" for at in range(shape.customers)]
    tables["vehicles"]["capacity"] = [100 * shape.stops * _STOPS]
    if shape.windows:
        # A second trip makes it a working day, with a timeline. Swept routes keep no deadline.
        tables["vehicles"]["trips"] = [2]
        customers["due (min)"] = customers["due (min)"] + 3000
    domain = Planned(tables, objective="cost", runners_up=0)
    domain.plan = swept(tables, slice(8))
    with (
        patch.object(Planned, "export", return_value={}),
        patch.object(YearDecision, "workbooks", {}),
    ):
        result = solve(domain, start=swept(tables, slice(8, 14)), iterations=1, population=1)
    stored, page = result.save(folder), report(folder)
    assert result.frames
    text = page.read_text(encoding="utf-8")
    dates = sum(
        solution == 0 and packed[:99] in text for solution, _, packed in result.frames.packed
    )
    sizes = (f"{path.stat().st_size / 1e6:.1f} MB" for path in (page, stored))
    return [f"{len(tables['orders']['date']):,}", f"{dates} of {shape.dates}", *sizes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES))
    parser.add_argument("--out", type=Path, help="keep each one's files in a folder under this")
    given, rows = parser.parse_args(), []
    for name in given.shapes:
        with tempfile.TemporaryDirectory() as folder:
            rows.append([name, *measure(SHAPES[name], (given.out or Path(folder)) / name)])
    print_table(["History", "Orders", "Dates on the page", "Page", "result.json"], rows)


if __name__ == "__main__":
    main()
