"""`routes.geojson`: a plan's depots, routes and customers."""

import json
import math
from itertools import pairwise
from typing import Any

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.roads import CREDIT
from hyflex_lrp._write.cells import tidy
from hyflex_lrp._write.exports import route_rows
from hyflex_lrp._write.road_shapes import route_shapes
from hyflex_lrp._write.rules import Rules
from hyflex_lrp._write.stops import stop_times
from hyflex_lrp._write.supply import site_properties

_PLANE = {"note": "coordinates are the instance's x and y, not degrees"}
_ROADS = {"attribution": f"{CREDIT}, https://www.openstreetmap.org/copyright"}


def geojson(instance: Instance, model: Model, drive: Drive) -> str:
    points, customers = instance.points.tolist(), len(instance.customers)
    opened, rules = set(drive.open_depots), Rules.of(instance, model)

    def customer(site: int, properties: dict[str, Any]) -> dict[str, Any]:
        order = {"id": instance.customers[site], "demand": float(instance.demand[site])}
        if rules.pickups:
            order["pickup"] = float(instance.pickup[site])
        return feature("Point", points[site], {"kind": "customer", **order, **properties})

    features = [
        feature("Point", points[customers + at], {"kind": "depot", "id": id, "open": at in opened})
        for at, id in enumerate(instance.depots)
    ]
    for at, depot in enumerate(features):
        depot["properties"] |= site_properties(instance, at)
    if supply := instance.supply:
        places = zip(supply.sources, supply.points.tolist(), strict=True)
        features += [
            feature("Point", point, {"kind": "source", "id": id})
            for id, point in places
            if not math.isnan(point[0])
        ]
    rows = route_rows(instance, model, drive, instance.customers + instance.depots)
    if instance.road_map:
        paths = [each.tolist() for each in route_shapes(instance, drive, to_the_door=False)]
    else:
        paths = [[points[site] for site in route.path] for route in drive.routes]
    for route, row, path in zip(drive.routes, rows, paths, strict=True):
        parts = _cut_at_180(path) if instance.geographic else [path]
        shape, line = ("MultiLineString", parts) if len(parts) > 1 else ("LineString", parts[0])
        features.append(feature(shape, line, {"kind": "route", **row}))
        features += [
            customer(
                leg.site,
                {
                    "route": row["route"],
                    **({"trip": leg.trip + 1} if rules.trips else {}),
                    "stop": stop,
                    **({"load": tidy(leg.load)} if rules.trips or rules.pickups else {}),
                    **stop_times(instance, rules, route, stop),
                    **({"carrier": False} if rules.carriers else {}),
                },
            )
            for stop, leg in enumerate(route.legs, 1)
            if leg.site != route.home
        ]
    for site in drive.outsourced:
        cost = {"cost": float(instance.outsource_cost[site])}
        co2 = {"co2_kg": float(instance.outsource_co2[site])} if model.emits else {}
        features.append(customer(site, {"carrier": True, **cost, **co2}))
    note = _ROADS if instance.road_map else {} if instance.geographic else _PLANE
    return json.dumps({"type": "FeatureCollection", **note, "features": features})


def feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_180(path: list[list[float]]) -> list[list[list[float]]]:
    """RFC 7946, 3.1.9: a line that takes the short way over the antimeridian is cut there."""
    parts = [[path[0]]]
    for (lon, lat), (to_lon, to_lat) in pairwise(path):
        if abs(to_lon - lon) > 180:
            edge = math.copysign(180, lon)
            at = lat + (to_lat - lat) * (edge - lon) / (to_lon + 2 * edge - lon or 1)
            parts[-1].append([edge, at])
            parts.append([[-edge, at]])
        parts[-1].append([to_lon, to_lat])
    return parts
