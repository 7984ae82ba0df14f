"""A plan's map."""

from collections.abc import Iterable

from hyflex_lrp._instance import Instance
from hyflex_py import Drawing, Line, Marks


def draw(instance: Instance, routes: list[tuple[int, list[int]]]) -> Drawing:
    """Routes, given as a depot's and its customers' positions, take their depot's colour."""
    customers = len(instance.customers)
    used = sorted({depot for depot, _ in routes})
    unused = [depot for depot in range(len(instance.depots)) if depot not in used]

    def points(sites: Iterable[int]) -> list[tuple[float, float]]:
        return [(x, y) for x, y in instance.points[list(sites)].tolist()]

    return Drawing(
        marks=[
            Marks("customer", points(range(customers))),
            Marks("closed depot", points(customers + depot for depot in unused), "hollow"),
            Marks(
                "open depot",
                points(customers + depot for depot in used),
                "square",
                [instance.depots[depot] for depot in used],
            ),
        ],
        lines=[
            Line(points([customers + depot, *stops, customers + depot]), used.index(depot))
            for depot, stops in routes
        ],
    )
