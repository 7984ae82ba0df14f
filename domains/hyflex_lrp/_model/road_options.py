"""The options for roads from a map extract."""

from typing import Literal

import attrs

from hyflex_lrp._model.roads import LARGEST
from hyflex_py import option

# Further from a road than so many metres, a site is not on the map.
OFF_THE_MAP = 5_000


def _text(help: str) -> str | None:
    text: str | None = option(None, help, only_if_set=True)
    return text


def _size(name: str, help: str) -> float | None:
    size: float | None = option(None, help, above=0, at_most=LARGEST[name], only_if_set=True)
    return size


@attrs.frozen(kw_only=True, slots=False)
class RoadOptions:
    roads: str | None = _text("An OpenStreetMap extract, FILE.osm.pbf, whose roads are driven")
    roads_sha256: str | None = _text("That extract's digest, which a run records and checks")
    profile: Literal["car", "truck", "bicycle"] | None = option(
        None, "Which roads a vehicle takes; by default those of a car", only_if_set=True
    )
    weight: float | None = _size("weight", "A laden vehicle's tonnes, for the roads' limits")
    height: float | None = _size("height", "A vehicle's height in metres")
    width: float | None = _size("width", "A vehicle's width in metres")
    length: float | None = _size("length", "A vehicle's length in metres")
    drive_on: Literal["right", "left"] = option(
        "right", "The side of the road, which decides the time that turns take", only_if_set=True
    )
    off_road: float = option(
        500.0,
        "The most metres from a site to its road",
        above=0,
        at_most=OFF_THE_MAP,
        only_if_set=True,
    )
    road_tables: str | None = option(
        None,
        "A folder to write the extract's distances and durations to, as tables",
        only_if_set=True,
        matters=lambda _: False,
    )
