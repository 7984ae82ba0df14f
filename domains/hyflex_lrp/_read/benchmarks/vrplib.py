"""VRPLIB files, parsed by the `vrplib` package and checked here."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from hyflex_lrp._model.instance import (
    MAX_CUSTOMERS,
    MAX_NUMBER,
    Floats,
    Instance,
    Metric,
    positions,
)
from hyflex_lrp._read.benchmarks.numbers import Sign, count, number, window
from hyflex_py import InputError

_UNDERSTOOD = {"name", "comment", "type", "dimension", "capacity", "edge_weight_type", "depot"}
_UNDERSTOOD |= {"node_coord", "demand", "node_coord_type", "display_data_type"}
_UNDERSTOOD |= {"vehicles", "edge_weight_format", "display_data"}
_TIMES = {"time_window", "service_time"}
# Which cells of the matrix each format lists, row by row.
_WEIGHT_FORMATS: dict[str, Any] = {
    "FULL_MATRIX": lambda row, column: row + column >= 0,
    "LOWER_ROW": np.greater,
    "LOWER_DIAG_ROW": np.greater_equal,
    "UPPER_ROW": np.less,
    "UPPER_DIAG_ROW": np.less_equal,
}


class _File:
    def __init__(self, path: Path, text: str) -> None:
        from vrplib.parse import parse_vrplib

        self.path = path
        # The parser stops at any line that mentions EOF, so free text goes.
        text = re.sub(r"(?m)^\s*(NAME|COMMENT)\s*:.*$", "", text)
        # The parser needs a matrix a row a line, which the format does not promise.
        weights = re.search(
            r"(?ms)^\s*EDGE_WEIGHT_SECTION[ :]*$(.*?)(?=^\s*[A-Z_]+_SECTION|^\s*EOF|\Z)", text
        )
        self._weights = weights[1].split() if weights else []
        text = text.replace(weights[0], "") if weights else text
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
                f"{path}: not a VRPLIB file ({str(error).rstrip('.')}). "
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

    def matrix(self, nodes: int) -> Floats:
        form = self.field("edge_weight_format", "EDGE_WEIGHT_FORMAT")
        if form not in _WEIGHT_FORMATS:
            raise InputError(
                f"{self.path}: EDGE_WEIGHT_FORMAT is {form}. "
                f"Use one of {', '.join(_WEIGHT_FORMATS)}."
            )
        place = f"{self.path}, EDGE_WEIGHT_SECTION"
        listed = _WEIGHT_FORMATS[form](*np.ogrid[:nodes, :nodes])
        if len(self._weights) != listed.sum():
            raise InputError(
                f"{place}: {len(self._weights):,} values, where DIMENSION promises "
                f"{listed.sum():,}. Correct one of them, or copy the file again."
            )
        values = {word: number(word, place, "a distance") for word in dict.fromkeys(self._weights)}
        matrix = np.zeros((nodes, nodes))
        matrix[listed] = [values[word] for word in self._weights]
        np.fill_diagonal(matrix, 0)
        return np.where(listed, matrix, matrix.T)

    def times(self, nodes: int, depot: int) -> Floats:
        """A row a node: ready, due and service. One SERVICE_TIME holds for every customer."""
        times = np.tile([0.0, np.inf, 0.0], (nodes, 1))
        if isinstance(service := self.data.get("service_time", 0), np.ndarray | list):
            times[:, 2] = self.section("service_time", nodes, ["service time"], "not negative")[
                :, 0
            ]
            if times[depot, 2]:
                raise InputError(
                    f"{self.path}: the depot, node {depot + 1}, has a service time. Make it 0."
                )
        else:
            times[np.arange(nodes) != depot, 2] = number(service, str(self.path), "SERVICE_TIME")
        if "time_window" in self.data:
            times[:, :2] = self.section("time_window", nodes, ["ready", "due"], "not negative")
        for node, (ready, due, minutes) in enumerate(times.tolist(), 1):
            window(ready, min(due, MAX_NUMBER), minutes, f"{self.path}, the times of node {node}")
        return times


def read_vrplib(path: Path, text: str, metric: Metric, *, timed: bool) -> Instance:
    """`metric` is for coordinates. Where `timed`, a unit of distance takes a unit of time."""
    # Parsing a file of several times the limit would take many seconds.
    if stated := re.search(r"(?m)^\s*DIMENSION\s*:\s*(\d+)\s*$", text):
        count(stated[1], str(path), "DIMENSION", MAX_CUSTOMERS + 1)
    file = _File(path, text)
    for key in sorted(file.data.keys() - _UNDERSTOOD - (_TIMES if timed else set())):
        remedy = "Use the domain vrptw" if key in _TIMES else "Remove it"
        raise InputError(f"{path}: {key.upper()} is not part of this problem. {remedy}.")
    if (kind := file.field("edge_weight_type", "EDGE_WEIGHT_TYPE")) not in ("EUC_2D", "EXPLICIT"):
        raise InputError(f"{path}: EDGE_WEIGHT_TYPE is {kind}. Only EUC_2D and EXPLICIT are read.")
    nodes = count(file.field("dimension", "DIMENSION"), str(path), "DIMENSION", MAX_CUSTOMERS + 1)
    capacity = number(file.field("capacity", "CAPACITY"), str(path), "CAPACITY", "positive")
    placed = kind == "EUC_2D" or "node_coord" in file.data
    points = file.section("node_coord", nodes, ["x", "y"], "any") if placed else None
    demand = file.section("demand", nodes, ["demand"], "not negative")[:, 0]
    depots = np.ravel(file.field("depot", "DEPOT_SECTION")).tolist()
    if len(depots) != 1 or depots[0] not in range(nodes) or nodes < 2:
        raise InputError(f"{path}: DEPOT_SECTION must name one node, with customers beside it.")
    depot = int(depots[0])
    if demand[depot]:
        raise InputError(f"{path}: the depot, node {depot + 1}, has a demand. Make it 0.")
    customers = np.delete(np.arange(nodes), depot)
    sites, matrix, vehicles = [*customers, depot], None, file.data.get("vehicles")
    if kind == "EXPLICIT":
        matrix = file.matrix(nodes)[np.ix_(sites, sites)]
    ready, due, service = file.times(nodes, depot)[sites].T
    return Instance(
        source=str(path),
        customers=positions(nodes - 1),
        depots=positions(1),
        points=np.zeros((0, 2)) if points is None else points[sites],
        demand=demand[customers],
        depot_capacity=np.array([np.inf]),
        opening_cost=np.zeros(1),
        vehicle_capacity=capacity,
        vehicle_cost=0.0,
        max_vehicles=None if vehicles is None else count(vehicles, str(path), "VEHICLES", 10**15),
        metric=metric if matrix is None else "given",
        matrix=matrix,
        ready=ready,
        due=due,
        service=service,
        speed=60.0 if timed else None,
    )
