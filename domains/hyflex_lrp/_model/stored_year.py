"""The plan of an order history as JSON: routes as in `stored`, each with its `date`.

`outsourced` has a list of customers for each date that has any. A plan may also be bound to
`depots`, a list of ids, and to a `fleet`, a list like `{"depot": "1", "vehicle": "van",
"count": 3}`. Those are then paid for whether the routes use them or not, and the routes may be left
out.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from hyflex_lrp._model.stored import NamedRoute, named_outsourced, named_routes, stored
from hyflex_py import InputError

UNDATED = ""
_MOST_VEHICLES = 1_000_000

NamedFleet = Mapping[tuple[str, str], int]
"""The number of vehicles, by the ids of a depot and of a type."""


class NamedDate(NamedTuple):
    routes: list[NamedRoute]
    outsourced: list[str]


class NamedYear(NamedTuple):
    dates: Mapping[str, NamedDate]
    depots: list[str] | None = None
    fleet: NamedFleet | None = None

    def fleet_used(self) -> NamedFleet:
        """Return the most routes on any date."""
        most: Counter[tuple[str, str]] = Counter()
        for routes, _ in self.dates.values():
            most |= Counter((each.depot, each.vehicle) for each in routes if each.customers)
        return most


def named_year(data: Any) -> NamedYear:
    """What has no date is filed under UNDATED."""
    if isinstance(data, dict) and "routes" not in data and data.keys() & {"depots", "fleet"}:
        data = data | {"routes": []}
    dates: dict[str, NamedDate] = {}
    for position, (route, given) in enumerate(zip(named_routes(data), data["routes"], strict=True)):
        if not isinstance(date := given.get("date") or UNDATED, str):
            raise InputError(f'route {position + 1} has no date. Write it like "2026-03-01".')
        dates.setdefault(date, NamedDate([], [])).routes.append(route)
    carried = data.get("outsourced")
    for date, names in (carried if isinstance(carried, dict) else {UNDATED: carried}).items():
        if names := named_outsourced({"outsourced": names}):
            dates.setdefault(date, NamedDate([], [])).outsourced.extend(names)
    depots, fleet = _depots(data.get("depots")), _fleet(data.get("fleet"))
    if fleet is not None:
        depots = list(dict.fromkeys([*(depots or ()), *(at for (at, _), n in fleet.items() if n)]))
    return NamedYear(dates, depots, fleet)


def _depots(given: Any) -> list[str] | None:
    if given is None:
        return None
    if not isinstance(given, list) or any(type(name) not in (str, int) for name in given):
        raise InputError('depots is no list of ids. Write it like ["1", "2"].')
    return list(dict.fromkeys(map(str, given)))


def _fleet(given: Any) -> NamedFleet | None:
    if given is None:
        return None
    fleet: Counter[tuple[str, str]] = Counter()
    for position, entry in enumerate(given if isinstance(given, list) else [None], 1):
        row = entry if isinstance(entry, dict) else {}
        whole = type(row.get("count")) is int and 0 <= row["count"] <= _MOST_VEHICLES
        if not whole or type(row.get("depot")) not in (str, int):
            raise InputError(
                f"entry {position} of the fleet lacks a depot or a whole count. Write the fleet "
                'like [{"depot": "1", "vehicle": "van", "count": 3}].'
            )
        fleet[str(row["depot"]), str(row.get("vehicle") or "")] += row["count"]
    return fleet


def stored_year(year: NamedYear) -> dict[str, Any]:
    routes = [
        {"date": date} | route
        for date, each in year.dates.items()
        for route in stored(each.routes)["routes"]
    ]
    outsourced = {date: each.outsourced for date, each in year.dates.items() if each.outsourced}
    fleet = [
        {"depot": depot, **({"vehicle": vehicle} if vehicle else {}), "count": count}
        for (depot, vehicle), count in (year.fleet or {}).items()
    ]
    return {
        "routes": routes,
        **({"outsourced": outsourced} if outsourced else {}),
        **({} if year.depots is None else {"depots": year.depots}),
        **({} if year.fleet is None else {"fleet": fleet}),
    }
