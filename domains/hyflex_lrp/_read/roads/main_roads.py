"""An extract's larger roads, as a background for the page."""

from pathlib import Path

import numpy as np
import osmium
import shapely

from hyflex_lrp._model.numbers import Floats
from hyflex_py import InputError

_CLASSES = (
    ("motorway", "trunk", "primary"),
    ("secondary", "tertiary"),
    ("unclassified", "residential", "living_street"),
)
# The last class is read only from an extract of up to so many bytes, which is about a large city.
_CITY = 60_000_000
# In degrees: about five metres.
_FINEST = 5e-5
# A page gets at most so many points. It shows this share of the sites' extent around them, or at
# least so many degrees, and keeps what is larger than this share of all that.
_MOST_POINTS, _MARGIN, _LEAST_MARGIN, _DETAIL = 40_000, 0.5, 0.01, 1e-4


def save_main_roads(extract: Path, path: Path) -> None:
    """This reads the whole extract, and so refuses one that is damaged."""
    classes = _CLASSES if extract.stat().st_size <= _CITY else _CLASSES[:-1]
    ranks = {name: rank for rank, names in enumerate(classes) for name in names}
    ways: list[list[shapely.LineString]] = [[] for _ in classes]
    try:
        reader = osmium.FileProcessor(osmium.io.File(str(extract), "pbf")).with_locations()
        reader.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
        reader.with_filter(osmium.filter.TagFilter(*(("highway", name) for name in ranks)))
        for way in reader:
            assert isinstance(way, osmium.osm.Way)
            if len(line := [(at.lon, at.lat) for at in way.nodes if at.location.valid()]) > 1:
                ways[ranks[way.tags["highway"]]].append(shapely.linestrings(line))
    except RuntimeError as error:
        raise InputError(
            f"{extract}: the extract is damaged ({error}). Download or copy it again."
        ) from None
    merged = (shapely.line_merge(shapely.MultiLineString(lines)) for lines in ways)
    stored = (shapely.simplify(each, _FINEST, preserve_topology=False).wkb for each in merged)
    np.savez(path, *(np.frombuffer(each, np.uint8) for each in stored))


def main_roads_around(path: Path, places: Floats) -> list[list[Floats]]:
    """Return each class as lines, as far as a page has room. The first is made coarse enough."""
    low, high = places.min(axis=0), places.max(axis=0)
    margin = max(_MARGIN * float((high - low).max()), _LEAST_MARGIN)
    box, tolerance = (*(low - margin), *(high + margin)), _DETAIL * 4 * margin
    with np.load(path) as stored:
        classes = [shapely.from_wkb(stored[name].tobytes()) for name in stored.files]
    kept, room = [], _MOST_POINTS
    for rank, roads in enumerate(classes):
        near = shapely.clip_by_rect(roads, *box)
        for coarser in (1, 2, 4, 8):
            lines = shapely.simplify(near, coarser * tolerance, preserve_topology=False)
            if (points := shapely.get_num_coordinates(lines)) <= room:
                break
        if rank and points > room:
            break
        room -= points
        parts = shapely.get_parts(lines)
        kept.append([shapely.get_coordinates(each) for each in parts[~shapely.is_empty(parts)]])
    return kept
