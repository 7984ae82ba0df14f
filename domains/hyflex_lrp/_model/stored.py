"""A plan as JSON: `{"routes": [{"depot": "1", "customers": ["1", "2"]}]}`.

Where the instance has a fleet, a route also has its `vehicle`.
"""

from typing import Any, NamedTuple

from hyflex_py import InputError

_SHAPE = '{"routes": [{"depot": "1", "customers": ["1", "2"]}]}'


class NamedRoute(NamedTuple):
    depot: str
    customers: list[str]
    vehicle: str = ""


def named_routes(data: Any) -> list[NamedRoute]:
    if not isinstance(data, dict) or not isinstance(data.get("routes"), list):
        raise InputError(f"no list of routes. Write a plan like {_SHAPE}.")
    routes = []
    for position, route in enumerate(data["routes"], 1):
        if not isinstance(route, dict) or not isinstance(route.get("customers"), list):
            raise InputError(f"route {position} has no list of customers. Write it like {_SHAPE}.")
        ids = [route.get("depot"), *route["customers"]]
        if any(type(name) not in (str, int) for name in ids):
            raise InputError(f"route {position} lacks a depot or an id. Write it like {_SHAPE}.")
        vehicle = "" if route.get("vehicle") is None else str(route["vehicle"])
        routes.append(NamedRoute(str(ids[0]), [str(name) for name in ids[1:]], vehicle))
    return routes


def stored(routes: list[NamedRoute]) -> dict[str, Any]:
    return {
        "routes": [
            {"depot": depot, **({"vehicle": vehicle} if vehicle else {}), "customers": customers}
            for depot, customers, vehicle in routes
        ]
    }
