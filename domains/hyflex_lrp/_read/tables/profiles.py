"""Which roads each type of vehicle takes."""

import logging
import math
import re
from collections.abc import Mapping

from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.road_options import RoadOptions
from hyflex_lrp._model.roads import BICYCLE, CAR, KINDS, LARGEST, TRUCK, Profile
from hyflex_lrp._model.vehicle_classes import LORRY_TONNES
from hyflex_lrp._read.tables.conversion import Converter
from hyflex_lrp._read.tables.headings import key
from hyflex_lrp._read.tables.names import positions_among
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.vehicles import read_classes
from hyflex_py import InputError

_SPELLINGS = {
    CAR: "car auto van pkw drivingcar",
    TRUCK: "truck lorry hgv lkw drivinghgv",
    BICYCLE: "bicycle bike cycle cargobike ebike fahrrad lastenrad cyclingregular",
}
_NO_CAR = re.compile(r"truck|lorr|hgv|lkw|rigid|artic|bike|bicycle|lastenrad", re.I)


def read_profiles(table: Table | None, options: RoadOptions, converter: Converter) -> list[Profile]:
    """Return that of each row of the vehicles, or the options' if there is no such table."""
    usual = {name: getattr(options, name) or 0.0 for name in LARGEST}
    if table is None:
        return [_profile(options.profile or CAR, usual)]
    sizes = {name: _sizes(table, name, converter) for name in LARGEST}
    profiles = []
    doubtful: list[str] = []
    for row, (kind, ready) in enumerate(zip(_kinds(table), read_classes(table), strict=True)):
        of_class = {"weight": LORRY_TONNES[ready]} if ready in LORRY_TONNES else {}
        own = {name: at[row] for name, at in sizes.items() if not math.isnan(at[row])}
        kind = kind or (TRUCK if of_class else CAR if ready else options.profile or "")
        profiles.append(_profile(kind or CAR, usual | of_class | own))
        if not kind and table.column("id") is not None:
            doubtful += filter(_NO_CAR.search, [table.texts(table.need("id"))[row]])
    if doubtful:
        logging.getLogger("hyflex_py").warning(
            f"{table.place}: {listed(doubtful)} will take a car's roads. If that is wrong, write "
            "truck or bicycle in a column profile."
        )
    return profiles


def _profile(kind: str, sizes: Mapping[str, float]) -> Profile:
    """No road's limit is for bicycles, so all of them share their tables."""
    return Profile(kind) if kind == BICYCLE else Profile(kind, **sizes)


def _kinds(table: Table) -> list[str]:
    if (column := table.column("profile")) is None:
        return [""] * len(table)
    meant = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
    texts = [meant.get(key(text), text) for text in table.texts(column)]
    return [("", *KINDS)[at + 1] for at in positions_among(table, column, texts, KINDS, "profile")]


def _sizes(table: Table, name: str, converter: Converter) -> list[float]:
    """NaN where the cell is empty."""
    if (column := table.column(name)) is None:
        return [math.nan] * len(table)
    sizes = [round(size, 9) for size in converter.numbers(table, name, math.nan).tolist()]
    unit, smaller = ("t", "kg") if name == "weight" else ("m", "cm")
    for row, size in enumerate(sizes):
        if size == 0 or size > LARGEST[name]:
            raise InputError(
                f"{table.at(row, column)}: a {name} of {size:g} {unit} fits no road vehicle. Give "
                f"up to {LARGEST[name]} {unit}, name another unit like {name} ({smaller}), or "
                "leave the cell empty."
            )
    return sizes
