"""Plans as the `.sol` files of CVRPLIB, and of PyVRP's instances."""

import re
from itertools import pairwise
from pathlib import Path

from hyflex_lrp._model.instance import Instance, VehicleRow
from hyflex_lrp._model.numbers import ANY_DEPOT
from hyflex_lrp._model.split import whole_orders
from hyflex_lrp._model.stored import NamedRoute, kept_with_reloads
from hyflex_py import InputError, read_number, read_text

_MAX_BYTES = 20_000_000
_ROUTE = re.compile(r"\s*Route\s*#?\s*(\d+)\s*:(.*)", re.I)


def read_sol(path: Path, instance: Instance) -> list[NamedRoute]:
    """Sites count from 0, depots first. Where the vehicles are numbered, route k is vehicle k.

    A depot within a route is a reload.
    """
    routes, depots, costed = [], len(instance.depots), False
    names = [*instance.depots, *dict.fromkeys(whole_orders(instance))]
    homes = {row.id: row.depot for row in instance.fleet}
    for line, text in enumerate(read_text(path, max_bytes=_MAX_BYTES).splitlines(), 1):
        place = f"{path}, line {line}"
        if not (match := _ROUTE.fullmatch(text)):
            if re.match(r"\s*(route\b|\d)", text, re.I):
                raise InputError(f"{place}: not a route. Write it like Route #1: 4 7 2.")
            costed |= text.lower().startswith("cost")
            continue
        last = len(names) - 1
        sites = [
            int(read_number(word, place, "a customer", whole=True, at_least=0, at_most=last))
            for word in match[2].split()
        ]
        vehicle = ""
        if sites and (numbered := instance.numbered_vehicles):
            which = read_number(match[1], place, "the vehicle", above=0, at_most=len(numbered))
            vehicle = numbered[int(which) - 1]
        home = homes.get(vehicle, ANY_DEPOT)
        if sites and home == ANY_DEPOT and depots > 1:
            raise InputError(
                f"{place}: the route's depot is unknown, as there are several. Give the plan as a "
                "routes.csv."
            )
        for site in (site for site in sites if site < depots and site != max(home, 0)):
            raise InputError(
                f"{place}: {site} is another depot, and a route reloads only at its own, which is "
                f"{home}. Correct it."
            )
        ends = [at for at, site in enumerate(sites) if site < depots]
        stops, reloads = kept_with_reloads(
            [site if site >= depots else None for site in sites], ends
        )
        if customers := [names[stop] for stop in stops]:
            depot, name = instance.depots[max(home, 0)], "" if vehicle else match[1]
            routes.append(NamedRoute(depot, customers, vehicle, reloads, name))
    if not routes and not (costed and instance.optional.all()):
        raise InputError(f"{path}: no routes. Write a line for each, like Route #1: 4 7 2.")
    return routes


def sol_text(instance: Instance, routes: list[NamedRoute], cost: float) -> str:
    """Nothing, where the format could not tell a route's depot or vehicle, or an order's parts.

    The customers that go by carrier are left out.
    """
    if instance.parts:
        return ""
    depots, free = len(instance.depots), dict[str, list[int]]()
    if depots > 1 and any(
        row.depot == ANY_DEPOT for row in instance.fleet or [VehicleRow("", "", {})]
    ):
        return ""
    for number, vehicle in enumerate(instance.numbered_vehicles or [""] * len(routes), 1):
        free.setdefault(vehicle, []).append(number)
    sites = {name: str(site) for site, name in enumerate(instance.customers, depots)}
    lines: dict[int, str] = {}
    for route in (route for route in routes if route.customers):
        numbers = free.get(route.vehicle if instance.fleet else "")
        if not numbers or not sites.keys() >= set(route.customers):
            return ""
        stops = [sites[name] for name in route.customers]
        trips = (" ".join(stops[a:b]) for a, b in pairwise([0, *route.reloads, len(stops)]))
        lines[numbers.pop(0)] = f" {instance.depots.index(route.depot)} ".join(trips)
    rows = [
        f"Route #{at}: {lines.get(at, '')}".rstrip() for at in range(1, max(lines, default=0) + 1)
    ]
    return "\n".join([*rows, f"Cost {cost:.12g}", ""])
