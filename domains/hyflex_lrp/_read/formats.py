"""Readers of instance files."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from hyflex_lrp._model.barred import count_barred, with_barred_legs
from hyflex_lrp._model.instance import Instance, Metric
from hyflex_lrp._model.listing import counted
from hyflex_lrp._model.options import NetworkOptions
from hyflex_lrp._read.benchmarks.dat import read_dat
from hyflex_lrp._read.benchmarks.layouts import VRPLIB, other_layout
from hyflex_lrp._read.benchmarks.schneider import read_schneider
from hyflex_lrp._read.benchmarks.solomon import read_solomon
from hyflex_lrp._read.benchmarks.vrplib import read_vrplib
from hyflex_lrp._read.tables.new_sites import wants_new_sites
from hyflex_lrp._read.tables.reader import read_network
from hyflex_lrp._read.tables.sources import WORKBOOKS
from hyflex_py import InputError, read_text, unpacked_name

_MAX_BYTES = 20_000_000

_REMEDIES = {
    ".vrp": "a VRPLIB file has no depots to choose. Use the domain cvrp or vrptw",
    ".csv": "a network is two tables. Give the folder with customers.csv and depots.csv",
}


def _as_path(source: object) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            "the instance must be a path, "
            f"or for a network a dict of tables; got {type(source).__name__}."
        )
    return Path(source)


def read_vehicle_routing(
    source: object, rounding: Literal["none", "nearest", "tenths"], *, timed: bool
) -> Instance:
    """A VRPLIB file or, with times, a Solomon file. The content tells which."""
    metric: Metric = "euclidean" if rounding == "none" else rounding
    if (
        isinstance(source, Mapping)
        or (path := _as_path(source)).is_dir()
        or path.suffix.lower() in WORKBOOKS
    ):
        label = "the network" if isinstance(source, Mapping) else source
        raise InputError(
            f"{label}: this domain reads benchmark files. For tables, use lrp or green-lrp."
        )
    text = read_text(path, max_bytes=_MAX_BYTES)
    if VRPLIB.search(text):
        return _counted(read_vrplib(path, text, metric, timed=timed))
    if not timed:
        raise other_layout(path, text, "cvrp")
    return _counted(read_solomon(path, text, metric))


def read_location_routing(source: object, options: NetworkOptions) -> Instance:
    if isinstance(source, Mapping):
        return read_network(source, options)
    path = _as_path(source)
    suffix = unpacked_name(path).suffix.lower()
    if path.is_dir() or suffix in WORKBOOKS:
        return read_network(path, options)
    if suffix in _REMEDIES:
        raise InputError(f"{path}: {_REMEDIES[suffix]}.")
    if wants_new_sites(options):
        raise InputError(f"{path}: new sites are proposed only for tables. Leave that option out.")
    if getattr(options, "roads", None):
        raise InputError(
            f"{path}: the option roads needs tables with each site's lat and lon, and this is a "
            "benchmark file. Leave the option out."
        )
    return _counted(read_schneider(path) if suffix == ".json" else read_dat(path))


def _counted(instance: Instance) -> Instance:
    instance = with_barred_legs(instance)
    counts = {
        "customer": instance.customers,
        "depot": instance.depots,
        "vehicle type": instance.fleet,
    }
    parts = [counted(len(each), name) for name, each in counts.items() if each]
    if barred := count_barred(instance):
        parts.append(counted(barred, "barred leg"))
    logging.getLogger("hyflex_py").info(f"read {', '.join(parts[:-1])} and {parts[-1]}.")
    return instance
