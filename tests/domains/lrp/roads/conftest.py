import shutil

import pytest

from hyflex_lrp import Lrp
from hyflex_lrp._read.roads import extract as extracts
from support.extracts import place, sites, write_extract
from support.tables import reader

FOLDER = f"{extracts.__name__}.cache_root"


@pytest.fixture(scope="session")
def extract(tmp_path_factory):
    return write_extract(tmp_path_factory.mktemp("map") / "synthetic, town.osm.pbf")


@pytest.fixture(scope="session")
def built(extract, tmp_path_factory):
    """A cache with the extract's tiles, and no tables."""
    cache, (lon, lat) = tmp_path_factory.mktemp("built"), place("W")
    site = {"lon": [lon], "lat": [lat]}
    network = {"customers": site | {"demand": [1]}, "depots": site | {"capacity": [1]}}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FOLDER, lambda: cache)
        Lrp(network, roads=extract, vehicle_capacity=1)
    shutil.rmtree(next(cache.glob("*/legs")))
    return cache


@pytest.fixture
def cache(built, tmp_path, monkeypatch):
    """The variable HYFLEX_CACHE would move the compiled kernels too."""
    folder = shutil.copytree(built, tmp_path / "cache" / "roads")
    monkeypatch.setattr(FOLDER, lambda: folder)
    return folder


@pytest.fixture
def network(tmp_path):
    (folder := tmp_path / "network").mkdir()
    return folder


@pytest.fixture
def load(extract, cache, network):
    """Reads customers at those nodes, and the depot W, on the extract."""

    def read(customers="E", tables=(), depots="W", **options):
        tables = sites(customers, depots) | dict(tables)
        return reader(network)(tables, **{"roads": extract} | options)

    return read


@pytest.fixture
def leg():
    """The kilometres and the minutes between two sites, for a type of vehicle."""

    def measure(domain, ends, vehicle=0):
        instance = domain._instance
        at = tuple((instance.customers + instance.depots).index(name) for name in ends)
        own = instance.own_roads.get(domain._model.vehicles[vehicle].profile, instance)
        return own.matrix[at], None if own.durations is None else own.durations[at]

    return measure
