"""What a planner takes away: the front, and a plan's stops, routes and GeoJSON."""

import json
import math
from typing import Any

from hyflex_lrp._audit import Drive, drive_plan
from hyflex_lrp._instance import Instance
from hyflex_lrp._model import Model
from hyflex_lrp._stored import NamedRoute

Rows = list[dict[str, Any]]


def _tidy(value: float) -> float:
    """Twelve digits hide the noise of summing, and nothing that was typed."""
    return float(f"{value:.12g}")


def front_rows(instance: Instance, model: Model, plans: list[list[NamedRoute]]) -> Rows:
    rows: Rows = []
    cheaper: Drive | None = None
    for number, routes in enumerate(plans, 1):
        drive = drive_plan(instance, model, routes)
        price = None
        if cheaper and drive.co2 < cheaper.co2:
            price = _tidy(1000 * (drive.cost - cheaper.cost) / (cheaper.co2 - drive.co2))
        row = {
            "plan": number,
            "cost": _tidy(drive.cost),
            **{f"{part}_cost": _tidy(cost) for part, cost in drive.costs.items()},
            "co2_kg": _tidy(drive.co2),
            "fuel_litres": _tidy(drive.fuel),
            "distance": _tidy(drive.length),
            "routes": len(drive.trips),
            "open_depots": ", ".join(instance.depots[depot] for depot in drive.open_depots),
            "cost_per_tonne_co2_avoided": price,
        }
        rows.append(row if model.fuel_full else _without_fuel(row))
        cheaper = drive
    return rows


def _without_fuel(row: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in row.items() if "fuel" not in key and "co2" not in key}


def route_rows(instance: Instance, model: Model, drive: Drive) -> Rows:
    rows = [
        {
            "route": number,
            "depot": instance.depots[trip.depot],
            "load": _tidy(trip.legs[0].load),
            "distance": _tidy(math.fsum(leg.length for leg in trip.legs)),
            "fuel_litres": _tidy(math.fsum(leg.fuel for leg in trip.legs)),
            "stops": " → ".join(instance.customers[leg.site] for leg in trip.legs[:-1]),
        }
        for number, trip in enumerate(drive.trips, 1)
    ]
    return rows if model.fuel_full else list(map(_without_fuel, rows))


def stop_rows(instance: Instance, model: Model, drive: Drive) -> Rows:
    """A row for the leg that leads to each stop. The way back has no customer."""
    rows = [
        {
            "route": number,
            "depot": instance.depots[trip.depot],
            "stop": stop,
            "customer": "" if leg is trip.legs[-1] else instance.customers[leg.site],
            "demand": None if leg is trip.legs[-1] else float(instance.demand[leg.site]),
            "load": _tidy(leg.load),
            "distance": _tidy(leg.length),
            "fuel_litres": _tidy(leg.fuel),
        }
        for number, trip in enumerate(drive.trips, 1)
        for stop, leg in enumerate(trip.legs, 1)
    ]
    return rows if model.fuel_full else list(map(_without_fuel, rows))


def geojson(instance: Instance, model: Model, drive: Drive) -> str:
    points, customers = instance.points.tolist(), len(instance.customers)

    def feature(shape: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
        geometry = {"type": shape, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = [
        feature(
            "Point", points[customers + at], kind="depot", id=name, open=at in drive.open_depots
        )
        for at, name in enumerate(instance.depots)
    ]
    for trip, row in zip(drive.trips, route_rows(instance, model, drive), strict=True):
        path = [points[leg.site] for leg in [trip.legs[-1], *trip.legs]]
        features.append(feature("LineString", path, kind="route", **row))
        features += [
            feature(
                "Point",
                points[leg.site],
                kind="customer",
                id=instance.customers[leg.site],
                demand=float(instance.demand[leg.site]),
                route=row["route"],
                stop=stop,
            )
            for stop, leg in enumerate(trip.legs[:-1], 1)
        ]
    note = (
        {}
        if instance.geographic
        else {"note": "coordinates are the instance's x and y, not degrees"}
    )
    return json.dumps({"type": "FeatureCollection", **note, "features": features})
