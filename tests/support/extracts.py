"""A synthetic map extract, in which a car, a lorry and a bicycle each have their own way.

    H ........................... bypass ........ I               island: J -- K
    |                                             |
W ==|================ cycle path =================|== E
 \\  |                                             |  /
  \\ A -- low bridge -- B ------ one way ------->> C /
                         \\                       /|
                          ---------- S ---------  | low lane
                                                  F
"""

import math
from itertools import pairwise

import numpy as np
import osmium

ORIGIN = 9.1, 47.1
# In metres east and north.
NODES = {
    "W": (0, 300),
    "A": (400, 0),
    "B": (800, 0),
    "C": (1600, 0),
    "E": (2000, 300),
    "S": (1200, -400),
    "H": (400, 700),
    "I": (1600, 700),
    "F": (1600, -1200),
    "J": (3000, 2000),
    "K": (3400, 2000),
}
STREET = {"highway": "secondary", "maxspeed": "50"}
WAYS = {
    "WA": STREET,
    "AB": STREET | {"maxheight": "3"},
    "BC": STREET | {"oneway": "yes"},
    "CSB": STREET,
    "CE": STREET,
    "AHIC": STREET | {"maxweight": "30"},
    "CF": STREET | {"maxheight": "3"},
    "JK": {"highway": "residential"},
    "WE": {"highway": "cycleway"},
}
_METRES = 111_195 * np.array([math.cos(math.radians(ORIGIN[1])), 1])


def place(at):
    """The longitude and latitude of a node, or of metres east and north."""
    return tuple(np.round(ORIGIN + np.array(NODES.get(at, at)) / _METRES, 6).tolist())


def kilometres(way):
    return sum(math.dist(NODES[a], NODES[b]) for a, b in pairwise(way)) / 1000


def nodes_on(line):
    """The names of the nodes that a line of places passes, within 10 m."""
    found = ""
    for point in (np.array(line) - ORIGIN) * _METRES:
        name = min(NODES, key=lambda name: math.dist(NODES[name], point))
        if math.dist(NODES[name], point) < 10 and not found.endswith(name):
            found += name
    return found


def write_extract(path, ways=WAYS):
    numbers = {name: number for number, name in enumerate(NODES, 1)}
    with osmium.SimpleWriter(osmium.io.File(str(path), "pbf")) as writer:
        for name, number in numbers.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=place(name)))
        for number, (names, tags) in enumerate(ways.items(), 1):
            nodes = [numbers[name] for name in names]
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=tags))
    return path


def sites(customers, depots="W"):
    """The two tables. Sites are the names of nodes, or a mapping from ids to places."""

    def rows(given, rest):
        named = given if isinstance(given, dict) else dict(zip(given, given, strict=True))
        return "".join("{},{},{},{}\n".format(name, *place(at), rest) for name, at in named.items())

    return {
        "customers": "id,lon,lat,demand\n" + rows(customers, "1"),
        "depots": "id,lon,lat,capacity,opening_cost\n" + rows(depots, ",0"),
    }
