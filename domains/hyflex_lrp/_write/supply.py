"""A plan's line haul, and the sources and the proposed sites on its map."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import EARTH_RADIUS
from hyflex_lrp._model.supply import NO_SOURCE
from hyflex_lrp._write.terms import Terms, with_unit
from hyflex_py import Marks, Section

Row = dict[str, Any]
Point = tuple[float, float]

# A source further off than so many widths of the network would leave its routes too small to see.
_FARTHEST = 3


def delivered(drive: Drive) -> dict[int, float]:
    """Return what each open depot's vehicles deliver."""
    loads = dict.fromkeys(drive.open_depots, 0.0)
    for route in drive.routes:
        loads[route.depot] += route.load
    return loads


def _source_of(instance: Instance, depot: int) -> tuple[str, float] | tuple[None, None]:
    """Return the depot's source, and the distance from there."""
    if instance.supply is None or (at := instance.supply.source_of[depot]) == NO_SOURCE:
        return None, None
    return instance.supply.sources[at], float(instance.supply.length[depot])


def site_cells(terms: Terms, depot: int) -> Row:
    """Return whether the depot is a proposal, and its source, where the network has such."""
    instance, (source, length) = terms.instance, _source_of(terms.instance, depot)
    row: Row = (
        {"Proposal": "yes" if depot in instance.proposed else "no"} if instance.proposed else {}
    )
    haul = {"Source": source, with_unit("Line haul", instance.units.length): length}
    return row | haul if instance.supply else row


def site_properties(instance: Instance, depot: int) -> Row:
    """Return the same as `site_cells`, for a file that programs read."""
    row: Row = {"proposed": depot in instance.proposed} if instance.proposed else {}
    source, length = _source_of(instance, depot)
    return row | {"source": source, "haul_distance": length} if instance.supply else row


def haul_rows(terms: Terms, loads: Mapping[int, float]) -> list[Row]:
    """Return a row for each depot that has one of the `loads`, and then one for all."""
    instance, rows = terms.instance, list[Row]()
    distance, co2 = with_unit("Distance", instance.units.length), instance.haul_co2
    rates = {terms.cost: instance.haul_cost} | (
        {terms.co2: co2 / terms.co2_unit_kg} if terms.model.emits else {}
    )
    for depot, load in loads.items():
        source, length = _source_of(instance, depot)
        row = {"Depot": terms.depots[depot], "Source": source, distance: length}
        rows.append(
            row | {terms.load: load} | {k: load * float(v[depot]) for k, v in rates.items()}
        )
    sums = {name: math.fsum(row[name] for row in rows) for name in (terms.load, *rates)}
    return [*rows, {"Depot": "All", "Source": None, distance: None} | sums]


def haul_sections(terms: Terms, loads: Mapping[int, float]) -> list[Section]:
    if terms.instance.supply is None or not loads:
        return []
    text = "From the sources to the depots. The figures of depots and vehicles include it."
    return [Section("Line haul", [text], haul_rows(terms, loads))]


def further_marks(
    terms: Terms, opened: Collection[int], plane: list[Point], origin: Point | None
) -> list[Marks]:
    """Return the proposed sites and the sources. The sites are in that `plane`, about `origin`."""
    instance, marks = terms.instance, []
    for state, is_open in (("unused", False), ("open", True)):
        depots = [depot for depot in instance.proposed if (depot in opened) == is_open]
        if sites := [len(instance.customers) + depot for depot in depots]:
            points, notes = [plane[site] for site in sites], [terms.notes[site] for site in sites]
            mark = Marks(f"proposed, {state}", points, notes=notes, ringed=True)
            marks.append(attrs.evolve(mark, style="square" if is_open else "hollow"))
    if (supply := instance.supply) is None:
        return marks
    places = supply.points
    if origin:
        east, north = ((places - origin + 180) % 360 - 180).T
        degrees = np.column_stack([east * np.cos(np.radians(origin[1])), north])
        places = np.round(EARTH_RADIUS * np.radians(degrees), 3)
    low, high = np.min(plane, axis=0), np.max(plane, axis=0)
    near = np.maximum(low - places, places - high).max(axis=1) <= _FARTHEST * (high - low).max()
    if names := [supply.sources[at] for at in np.flatnonzero(near)]:
        points = [(x, y) for x, y in places[near].tolist()]
        marks.append(Marks("source", points, "triangle", names, names))
    return marks
