"""The ways that routes take along the roads of a map extract, and the roads around them."""

from itertools import pairwise

import numpy as np

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import Floats
from hyflex_lrp._model.roads import Place, Profile
from hyflex_py import Line


def route_shapes(instance: Instance, drive: Drive, *, to_the_door: bool) -> list[Floats]:
    """Return the longitudes and latitudes along each route, on its own vehicle's roads.

    A shape is what the route's distance counts, from kerb to kerb. One that goes `to_the_door`
    also has the sites themselves.
    """
    roads, places = instance.road_map, [(x, y) for x, y in instance.points.tolist()]
    assert roads
    profiles = [route.vehicle.profile or roads.usual for route in drive.routes]
    legs = [list(pairwise(places[site] for site in route.path)) for route in drive.routes]
    wanted: dict[Profile, list[tuple[Place, Place]]] = {}
    for profile, own in zip(profiles, legs, strict=True):
        wanted.setdefault(profile, []).extend(own)
    traced = {profile: iter(roads.shapes(profile, own)) for profile, own in wanted.items()}
    shapes = []
    for profile, own in zip(profiles, legs, strict=True):
        parts: list[Floats] = []
        for (start, end), way in zip(own, traced[profile], strict=False):
            parts += (
                [np.array([start]), way, np.array([end])] if to_the_door or not len(way) else [way]
            )
        shapes.append(_without_repeats(np.concatenate(parts)))
    return shapes


def _without_repeats(points: Floats) -> Floats:
    """A line keeps two points, even if they are one place."""
    moved = np.append(True, np.diff(points, axis=0).any(axis=1))
    return points[moved] if moved.sum() > 1 else points[[0, 0]]


def main_roads(instance: Instance) -> list[Line]:
    """Return the roads around the sites. The larger a road, the lower its group."""
    classes = instance.road_map.main_roads(instance.points) if instance.road_map else []
    return [
        Line([(x, y) for x, y in line.round(5).tolist()], rank)
        for rank, lines in enumerate(classes)
        for line in lines
    ]
