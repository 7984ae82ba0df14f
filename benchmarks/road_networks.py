"""Synthetic networks on the real roads of Liechtenstein, for the benchmarks of roads."""

import csv
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
import osmium

from harness import data

STREETS = ("primary", "secondary", "tertiary", "unclassified", "residential", "living_street")
DEPOTS = 5
# In degrees: a site stands about 20 m from its street.
SCATTER = 2e-4


def extract() -> Path:
    return data("roads/liechtenstein.osm.pbf")


@cache
def street_points() -> np.ndarray:
    ways = osmium.FileProcessor(extract()).with_locations()
    ways.with_filter(osmium.filter.TagFilter(*(("highway", name) for name in STREETS)))
    nodes = (node for way in ways if way.is_way() for node in way.nodes)
    return np.array([(node.lon, node.lat) for node in nodes if node.location.valid()])


def places(count: int, seed: int = 0) -> np.ndarray:
    """Return places beside random points of the streets, which every profile can drive between.

    The extract's border cuts some streets off. A network with a site there is refused.
    """
    from hyflex_lrp._model.road_options import RoadOptions
    from hyflex_lrp._model.roads import KINDS, Profile
    from hyflex_lrp._read.roads.opening import open_extract

    rng, points = np.random.default_rng(seed), street_points()
    drawn = rng.choice(points, count + count // 10 + 20)
    drawn = np.round(drawn + rng.normal(0, SCATTER, drawn.shape), 6)
    roads = open_extract(RoadOptions(roads=str(extract())), None, Profile(), [])
    for profile in map(Profile, KINDS):
        drawn = drawn[roads.gaps(profile, drawn) < 200]
        drawn = drawn[roads.reached(profile, drawn)]
    return drawn[:count]


def write_network(folder: Path, sites: np.ndarray) -> Path:
    """The first sites are the depots."""
    folder.mkdir(parents=True, exist_ok=True)
    demands = np.random.default_rng(0).integers(1, 20, len(sites)).tolist()
    rows = [[f"S{at}", *place] for at, place in enumerate(sites.tolist())]
    tables = {
        "depots": [
            ["id", "lon", "lat", "capacity", "opening_cost"],
            *([*row, 5 * len(sites), 100] for row in rows[:DEPOTS]),
        ],
        "customers": [
            ["id", "lon", "lat", "demand"],
            *([*row, demand] for row, demand in zip(rows[DEPOTS:], demands, strict=False)),
        ],
    }
    for name, table in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(table)
    return folder


@contextmanager
def empty_cache() -> Iterator[Path]:
    """Yield a folder that this process and its children use as their cache."""
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, HYFLEX_CACHE=folder):
        yield Path(folder)
