"""Readers of instance files."""

import os
from collections.abc import Mapping
from pathlib import Path

from hyflex_lrp._formats.dat import read_dat
from hyflex_lrp._formats.schneider import read_schneider
from hyflex_lrp._instance import Instance
from hyflex_lrp._model import NetworkOptions
from hyflex_lrp._network.reader import read_network
from hyflex_py import InputError

_REMEDIES = {
    ".vrp": "a VRPLIB file has no depots to choose. Use the domain cvrp",
    ".csv": "a network is two tables. Give the folder with customers.csv and depots.csv",
    ".xls": "this kind of workbook is not read. Save it as .xlsx",
    ".ods": "this kind of workbook is not read. Save it as .xlsx",
}


def as_path(source: object) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            "the instance must be a path, "
            f"or for a network a dict of tables; got {type(source).__name__}."
        )
    return Path(source)


def read_location_routing(source: object, options: NetworkOptions) -> Instance:
    if isinstance(source, Mapping):
        return read_network(source, options)
    path = as_path(source)
    suffix = path.suffix.lower()
    if path.is_dir() or suffix in (".xlsx", ".xlsm"):
        return read_network(path, options)
    if suffix in _REMEDIES:
        raise InputError(f"{path}: {_REMEDIES[suffix]}.")
    return read_schneider(path) if suffix == ".json" else read_dat(path)
