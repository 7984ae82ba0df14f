"""A plan's map."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count

import attrs
import numpy as np

from hyflex_lrp._check.drive import Drive, Route
from hyflex_lrp._model.numbers import EARTH_RADIUS, Floats
from hyflex_lrp._model.roads import CREDIT
from hyflex_lrp._write.calls import stop_details
from hyflex_lrp._write.road_shapes import route_shapes
from hyflex_lrp._write.supply import further_marks
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.timeline import timeline
from hyflex_py import Drawing, Line, Marks

Point = tuple[float, float]

VEHICLE_TAG = "vehicle type"


class Map:
    """Maps of the parts of one network share a plane if they get the points of the `whole`."""

    def __init__(self, terms: Terms, whole: Floats | None = None) -> None:
        self._terms, self._instance = terms, terms.instance
        self._whole = terms.instance.points if whole is None else whole

    def draw_day(self, drive: Drive) -> Drawing | None:
        """Return the map with each vehicle's timeline, or whichever of them there is."""
        drawing, bars = self.draw_driven(drive), timeline(self._terms, drive)
        return attrs.evolve(drawing or Drawing(), bars=bars) if bars else drawing

    def draw_driven(self, drive: Drive) -> Drawing | None:
        """Routes take their depot's colour. From a single depot, each route has its own."""
        instance, terms = self._instance, self._terms
        if not len(instance.points):
            return None
        customers, (plane, origin) = len(instance.customers), self._plane
        used = {depot: group for group, depot in enumerate(drive.open_depots)}
        unused = [customers + depot for depot in range(len(instance.depots)) if depot not in used]

        def placed(sites: Iterable[int]) -> tuple[list[Point], list[str]]:
            return [plane[site] for site in sites], [terms.notes[site] for site in sites]

        # Among the marks, a customer's position is its site, and open depots follow unused ones.
        first_hub = customers + len(drive.outsourced) + len(unused)

        def line(position: int, label: str, route: Route, path: list[Point]) -> Line:
            kind = {VEHICLE_TAG: route.vehicle.id} if instance.fleet else {}
            hub = first_hub + used[route.depot]
            return Line(
                path,
                used[route.depot] if len(used) > 1 else position,
                {"depot": terms.depots[route.depot], **kind, "route": label},
                stops=[hub if site == route.home else site for site in route.path],
                details=stop_details(terms, route),
            )

        shut, shut_notes = placed(unused)
        hubs, hub_notes = placed([customers + depot for depot in used])
        carried, carried_notes = placed(drive.outsourced)
        return Drawing(
            marks=[
                Marks("customer", plane[:customers], notes=terms.notes[:customers]),
                *[Marks("by carrier", carried, notes=carried_notes, ringed=True)] * bool(carried),
                Marks("unused depot", shut, "hollow", notes=shut_notes),
                Marks("open depot", hubs, "square", [terms.depots[at] for at in used], hub_notes),
                *further_marks(terms, used, plane, origin),
            ],
            lines=list(map(line, count(), drive.labels, drive.routes, self._paths(drive))),
            origin=origin,
            unit=instance.units.plane,
            credit=CREDIT if instance.road_map else "",
        )

    def _paths(self, drive: Drive) -> list[list[Point]]:
        plane, origin = self._plane
        if not (self._instance.road_map and origin):
            return [[plane[site] for site in route.path] for route in drive.routes]
        shapes = route_shapes(self._instance, drive, to_the_door=True)
        return [
            _as_points(_kilometres((shape - origin + 180) % 360 - 180, origin[1]))
            for shape in shapes
        ]

    @cached_property
    def _plane(self) -> tuple[list[Point], Point | None]:
        """Degrees become kilometres east and north of the network's middle, which comes too."""
        points, origin = self._instance.points, None
        if self._instance.geographic:
            degrees = _unbroken(points, self._whole)
            lon, lat = _unbroken(self._whole, self._whole).mean(axis=0).tolist()
            points, origin = _kilometres(degrees - [lon, lat], lat), ((lon + 180) % 360 - 180, lat)
        return _as_points(points), origin


def _kilometres(offsets: Floats, latitude: float) -> Floats:
    scale = EARTH_RADIUS * np.array([np.cos(np.radians(latitude)), 1])
    return np.asarray(np.round(scale * np.radians(offsets), 3))


def _as_points(rows: Floats) -> list[Point]:
    return [(x, y) for x, y in rows.tolist()]


def _unbroken(points: Floats, whole: Floats) -> Floats:
    """The globe is cut in the widest gap between the sites of the `whole`, and not at 180°."""
    ordered, (lon, lat) = np.sort(whole[:, 0]), points.T
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    return np.column_stack([np.where(lon < ordered[gaps.argmax()], lon + 360, lon), lat])
