"""VRPLIB files, parsed by the `vrplib` package and checked here."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from hyflex_lrp._formats.numbers import Sign, count, number
from hyflex_lrp._instance import MAX_CUSTOMERS, Floats, Instance, positions
from hyflex_py import InputError, read_text

MAX_BYTES = 10_000_000

_UNDERSTOOD = {"name", "comment", "type", "dimension", "capacity", "edge_weight_type", "depot"}
_UNDERSTOOD |= {"node_coord", "demand", "node_coord_type", "display_data_type"}


class _File:
    def __init__(self, path: Path) -> None:
        from vrplib.parse import parse_vrplib

        self.path = path
        text = read_text(path, max_bytes=MAX_BYTES)
        # The parser stops at any line that mentions EOF, so free text goes.
        text = re.sub(r"(?m)^\s*(NAME|COMMENT)\s*:.*$", "", text)
        # The parser drops each row's node number. A second copy survives, and can be checked.
        head, mark, tail = text.partition("DEPOT_SECTION")
        rest = re.search(r"(?m)^\s*[A-Z_]+_SECTION", tail)
        depots, tail = (tail[: rest.start()], tail[rest.start() :]) if rest else (tail, "")
        head, tail = (re.sub(r"(?m)^[ \t]*(\d+)(?=\s)", r"\1 \1", part) for part in (head, tail))
        try:
            self.data: dict[str, Any] = parse_vrplib(
                head + mark + depots + tail, compute_edge_weights=False
            )
        except Exception as error:  # The parser raises whatever its input provokes.
            raise InputError(
                f"{path}: not a VRPLIB file with coordinates ({str(error).rstrip('.')}). "
                "It needs KEY : VALUE lines, then NODE_COORD, DEMAND and DEPOT sections."
            ) from None

    def field(self, key: str, label: str) -> Any:
        if key not in self.data:
            raise InputError(f"{self.path}: {label} is missing. Add it, or copy the file again.")
        return self.data[key]

    def section(self, key: str, nodes: int, columns: list[str], sign: Sign) -> Floats:
        """A row a node, in the order of the nodes' numbers."""
        label = f"{key.upper()}_SECTION"
        rows = self.field(key, label)
        rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
        if not isinstance(rows, list) or len(rows) != nodes:
            raise InputError(
                f"{self.path}: {label} does not have the {nodes} rows that DIMENSION promises. "
                "Correct one of them, or copy the file again."
            )
        table = np.full((nodes, len(columns)), np.nan)
        for at, row in enumerate(rows, 1):
            place = f"{self.path}, {label}, row {at}"
            if not isinstance(row, list) or len(row) != len(columns) + 1:
                raise InputError(f"{place}: write the node's number, then {', '.join(columns)}.")
            node = number(row[0], place, "the node's number", "positive")
            if node > nodes or node % 1 or not np.isnan(table[int(node) - 1, 0]):
                raise InputError(f"{place}: node {node:g}. Number each node once, 1 to {nodes}.")
            pairs = zip(row[1:], columns, strict=True)
            table[int(node) - 1] = [number(value, place, name, sign) for value, name in pairs]
        return table


def read_vrplib(path: Path) -> Instance:
    file = _File(path)
    for key in file.data.keys() - _UNDERSTOOD:
        raise InputError(f"{path}: {key.upper()} is not part of this problem. Remove it.")
    if (kind := file.field("edge_weight_type", "EDGE_WEIGHT_TYPE")) != "EUC_2D":
        raise InputError(f"{path}: EDGE_WEIGHT_TYPE is {kind}. Only EUC_2D is read.")
    nodes = count(file.field("dimension", "DIMENSION"), str(path), "DIMENSION", MAX_CUSTOMERS + 1)
    capacity = number(file.field("capacity", "CAPACITY"), str(path), "CAPACITY", "positive")
    points = file.section("node_coord", nodes, ["x", "y"], "any")
    demand = file.section("demand", nodes, ["demand"], "not negative")[:, 0]
    depots = np.ravel(file.field("depot", "DEPOT_SECTION")).tolist()
    if len(depots) != 1 or depots[0] not in range(nodes) or nodes < 2:
        raise InputError(f"{path}: DEPOT_SECTION must name one node, with customers beside it.")
    depot = int(depots[0])
    if demand[depot]:
        raise InputError(f"{path}: the depot, node {depot + 1}, has a demand. Make it 0.")
    customers = np.delete(np.arange(nodes), depot)
    return Instance(
        source=str(path),
        customers=positions(nodes - 1),
        depots=positions(1),
        points=points[[*customers, depot]],
        demand=demand[customers],
        depot_capacity=np.array([np.inf]),
        opening_cost=np.zeros(1),
        vehicle_capacity=capacity,
        vehicle_cost=0.0,
        metric="nearest",
    )
