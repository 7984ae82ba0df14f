"""A plan as JSON: `{"routes": [{"depot": "1", "customers": ["1", "2"]}]}`.

Where the instance has a fleet, a route also has its `vehicle`. One with several trips has
`reloads`: for each, how many of its customers are served before it. A plan lists the customers that
are `outsourced`, if any are. A planner's own route has its `name`, unless that is its position.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from hyflex_py import InputError

_SHAPE = '{"routes": [{"depot": "1", "customers": ["1", "2"]}]}'


class NamedRoute(NamedTuple):
    depot: str
    customers: list[str]
    vehicle: str = ""
    reloads: tuple[int, ...] = ()
    name: str = ""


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
        names = [str(name) for name in ids[1:]]
        name = "" if route.get("name") is None else str(route["name"])
        routes.append(NamedRoute(str(ids[0]), names, vehicle, _reloads(route, position), name))
    return routes


def route_numbers(routes: Sequence[NamedRoute]) -> list[int | str]:
    """Return each route's own name, or else its position from 1."""
    return [route.name or position for position, route in enumerate(routes, 1)]


def route_labels(routes: Sequence[NamedRoute]) -> list[str]:
    """Return what to call each in a sentence: with its depot, where depots share a name."""
    names = list(map(str, route_numbers(routes)))
    uses = Counter(names)
    return [
        f"{name} of {route.depot}" if uses[name] > 1 else name
        for name, route in zip(names, routes, strict=True)
    ]


def _reloads(route: dict[str, Any], position: int) -> tuple[int, ...]:
    reloads = [] if route.get("reloads") is None else route["reloads"]
    whole = isinstance(reloads, list) and all(type(each) is int for each in reloads)
    bounds = [0, *reloads, len(route["customers"])] if whole and reloads else []
    if not whole or any(first >= second for first, second in pairwise(bounds)):
        raise InputError(
            f"route {position} has the reloads {reloads!r:.60}. List, in rising order, how many "
            "of its customers are served before each reload: at least one, and not all."
        )
    return tuple(reloads)


def named_outsourced(data: Any) -> list[str]:
    """Return the customers that a plan, whose routes have been read, leaves to carriers."""
    names = [] if data.get("outsourced") is None else data["outsourced"]
    if not isinstance(names, list) or any(type(name) not in (str, int) for name in names):
        raise InputError('outsourced is no list of customers. Write it like ["3", "4"].')
    return [str(name) for name in names]


def kept_with_reloads(
    sites: Sequence[int | None], reloads: Sequence[int]
) -> tuple[list[int], tuple[int, ...]]:
    """Return the sites that are not None, and the reloads between the trips that still have any."""
    kept, ends = list[int](), []
    for first, last in pairwise([0, *reloads, len(sites)]):
        if trip := [site for site in sites[first:last] if site is not None]:
            kept += trip
            ends.append(len(kept))
    return kept, tuple(ends[:-1])


def stored(routes: list[NamedRoute], outsourced: Sequence[str] = ()) -> dict[str, Any]:
    return {
        "routes": [
            {
                **({"name": name} if name not in ("", str(position)) else {}),
                "depot": depot,
                **({"vehicle": vehicle} if vehicle else {}),
                "customers": customers,
                **({"reloads": list(reloads)} if reloads else {}),
            }
            for position, (depot, customers, vehicle, reloads, name) in enumerate(routes, 1)
        ],
        **({"outsourced": list(outsourced)} if outsourced else {}),
    }
