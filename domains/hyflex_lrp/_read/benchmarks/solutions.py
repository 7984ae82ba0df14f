"""A plan from a `.sol` file of CVRPLIB, or of PyVRP's instances."""

import re
from pathlib import Path

from hyflex_lrp._model.instance import ANY_DEPOT, Instance
from hyflex_lrp._model.stored import NamedRoute
from hyflex_py import InputError, read_number, read_text

_MAX_BYTES = 20_000_000
_ROUTE = re.compile(r"\s*Route\s*#?\s*(\d+)\s*:(.*)", re.I)


def read_sol(path: Path, instance: Instance) -> list[NamedRoute]:
    """Sites count from 0, depots first. Where the vehicles are numbered, route k is vehicle k."""
    routes, depots = [], len(instance.depots)
    homes = {row.id: row.depot for row in instance.fleet}
    for line, text in enumerate(read_text(path, max_bytes=_MAX_BYTES).splitlines(), 1):
        place = f"{path}, line {line}"
        if not (match := _ROUTE.fullmatch(text)):
            if re.match(r"\s*(route\b|\d)", text, re.I):
                raise InputError(f"{place}: not a route. Write it like Route #1: 4 7 2.")
            continue
        last = depots + len(instance.customers) - 1
        sites = [
            int(read_number(word, place, "a customer", whole=True, at_least=depots, at_most=last))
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
        if sites:
            customers = [instance.customers[site - depots] for site in sites]
            routes.append(NamedRoute(instance.depots[max(home, 0)], customers, vehicle))
    if not routes:
        raise InputError(f"{path}: no routes. Write a line for each, like Route #1: 4 7 2.")
    return routes
