"""A plan's map."""

from collections.abc import Iterable

import numpy as np

from hyflex_lrp._model.instance import EARTH_RADIUS, Floats, Instance
from hyflex_py import Drawing, Line, Marks


def draw(instance: Instance, routes: list[tuple[int, list[int]]]) -> Drawing | None:
    """Routes, given as a depot's and its customers' positions, take their depot's colour.

    From a single depot, each route has its own.
    """
    if not len(instance.points):
        return None
    customers, plane = len(instance.customers), _plane(instance)
    opened = sorted({depot for depot, _ in routes} | set(instance.kept_open))
    used = {depot: group for group, depot in enumerate(opened)}
    unused = [depot for depot in range(len(instance.depots)) if depot not in used]

    def points(sites: Iterable[int]) -> list[tuple[float, float]]:
        return [(x, y) for x, y in plane[list(sites)].tolist()]

    return Drawing(
        marks=[
            Marks("customer", points(range(customers))),
            Marks("unused depot", points(customers + depot for depot in unused), "hollow"),
            Marks(
                "open depot",
                points(customers + depot for depot in used),
                "square",
                [instance.depots[depot] for depot in used],
            ),
        ],
        lines=[
            Line(
                points([customers + depot, *stops, customers + depot]),
                used[depot] if len(used) > 1 else number,
            )
            for number, (depot, stops) in enumerate(routes)
        ],
    )


def _plane(instance: Instance) -> Floats:
    """Degrees become kilometres east and north of the network's middle."""
    if not instance.geographic:
        return instance.points
    longitude, latitude = np.radians(instance.points).T
    east = ((longitude - longitude[0] + np.pi) % (2 * np.pi) - np.pi) * np.cos(latitude.mean())
    plane = EARTH_RADIUS * np.column_stack([east, latitude])
    return np.asarray(np.round(plane - plane.mean(axis=0), 3))
