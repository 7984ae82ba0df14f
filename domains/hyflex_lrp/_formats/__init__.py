"""Readers of instance files."""

import os
from pathlib import Path

from hyflex_lrp._formats.dat import read_dat
from hyflex_lrp._formats.schneider import read_schneider
from hyflex_lrp._instance import Instance
from hyflex_py import InputError


def as_path(source: object) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the instance must be the path of a file, got {type(source).__name__}.")
    return Path(source)


def read_location_routing(source: object) -> Instance:
    path = as_path(source)
    suffix = path.suffix.lower()
    if suffix == ".vrp":
        raise InputError(f"{path}: a VRPLIB file has no depots to choose. Use the domain cvrp.")
    return read_schneider(path) if suffix == ".json" else read_dat(path)
