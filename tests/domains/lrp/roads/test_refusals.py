"""No straight line stands in for a road: what cannot be measured is named."""

import sys

import numpy as np
import pytest

from hyflex_lrp import Lrp, _read
from hyflex_lrp._model.roads import most_sites
from hyflex_lrp._read.roads import tiles
from hyflex_py import InputError
from support.extracts import STREET, WAYS, place, write_extract
from support.tables import TABLES, advised

ON_THE_MAP = {"E": "E", "S": "S"}


@pytest.mark.parametrize(
    ("at", "why"),
    [
        ((1000, 1500), "is 800 m from the nearest road"),
        ((30_000, 0), "is off the extract"),
        ("K", "is cut off from the other sites"),
    ],
)
def test_a_site_without_a_road_to_it_is_named(load, cache, at, why):
    with pytest.raises(InputError, match=f"1 site cannot be reached on .*town.* customer X {why}"):
        load(ON_THE_MAP | {"X": at})
    with pytest.raises(InputError, match=f"1 site cannot be reached .* depot X {why}"):
        load(ON_THE_MAP, depots={"W": "W", "X": at})
    assert not list(cache.rglob("legs"))


def test_a_lone_depot_on_an_island_is_blamed_and_not_its_customers(load):
    with pytest.raises(InputError, match=r"1 site .* depot K is cut off"):
        load("ESH", depots="K")


def test_a_site_with_a_way_in_and_none_out_is_named(load, tmp_path):
    trap = write_extract(tmp_path / "trap.pbf", WAYS | {"CF": STREET | {"oneway": "yes"}})
    with pytest.raises(InputError, match=r"1 site .* customer X is cut off"):
        load(ON_THE_MAP | {"X": (1600, -900)}, roads=trap)


def test_the_advised_option_admits_a_far_site_with_a_warning(load):
    sites = ON_THE_MAP | {"X": (1000, 1500)}
    with pytest.raises(InputError) as refusal:
        load(sites)
    assert advised([str(refusal.value)]) == {"off_road": "METRES"}
    domain = load(sites, off_road=900)
    assert "the rest is not counted: customer X (800 m)" in domain._read_warnings[0]


def test_swapped_coordinates_are_pointed_out(load):
    depots = "id,lat,lon,capacity,opening_cost\nW,{},{},,0".format(*place("W"))
    with pytest.raises(InputError, match=r"depot W is off the extract.* the other way round"):
        load(tables={"depots": depots})
    with pytest.raises(InputError, match=r"some have lat and lon the other way round.*larger"):
        load(tables={"depots": depots + "\nFar,10,10,,0"})


def test_sites_that_are_not_on_the_globe_are_refused(load, extract, example):
    with pytest.raises(InputError, match="the columns lat and lon"):
        load(tables=TABLES)
    with pytest.raises(InputError, match="this is a benchmark file"):
        Lrp(example, roads=extract)


@pytest.mark.parametrize("profiles", [["car"], ["car", "truck", "bicycle"]])
def test_too_many_sites_are_refused_before_the_extract_is_opened(profiles):
    most = most_sites(len(profiles))
    network = {
        "customers": {"lon": np.linspace(9, 10, most), "lat": [47] * most, "demand": [1] * most},
        "depots": {"lon": [8], "lat": [47], "capacity": [most]},
        "vehicles": {"profile": profiles, "capacity": [9] * len(profiles)},
    }
    with pytest.raises(InputError, match=f"{most + 1:,} sites are past the limit of {most:,}"):
        Lrp(network, roads="absent.osm.pbf")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda whole: b"", "not an OpenStreetMap extract"),
        (lambda whole: b"<?xml version='1.0'?><osm/>", "convert this with osmium cat"),
        (lambda whole: whole[:-20], "the extract is damaged"),
        (lambda whole: whole[:-40] + bytes(20) + whole[-20:], "the extract is damaged"),
    ],
)
def test_a_damaged_extract_is_refused_and_leaves_no_tiles(load, extract, cache, spoil, message):
    (path := cache.parent / "bad.osm.pbf").write_bytes(spoil(extract.read_bytes()))
    with pytest.raises(InputError, match=f"bad.osm.pbf: .*{message}"):
        load(roads=path)
    assert [path.name for path in cache.glob("*/*") if path.is_dir()] == ["tiles"]


def test_an_extract_without_roads_is_refused(load, tmp_path):
    with pytest.raises(InputError, match="could make no roads of it"):
        load(roads=write_extract(tmp_path / "river.osm.pbf", {"WE": {"waterway": "river"}}))


def test_a_missing_extract_is_named_and_one_in_the_networks_folder_is_found(load, network, extract):
    with pytest.raises(InputError, match=r"here.osm.pbf: No such file"):
        load(roads="here.osm.pbf")
    (network / "here.osm.pbf").write_bytes(extract.read_bytes())
    assert load(roads="here.osm.pbf")._instance.road_map


def test_a_run_records_the_extract_and_refuses_another_in_its_place(load):
    digest = load().options.roads_sha256
    assert load(roads_sha256=digest).options.roads_sha256 == digest
    with pytest.raises(InputError, match="this is not the extract"):
        load(roads_sha256=digest[::-1])


@pytest.mark.parametrize("library", ["valhalla", "osmium", "shapely"])
def test_a_missing_extra_says_how_to_install_it(load, monkeypatch, library):
    for name in ("engine", "extract", "legs", "main_roads", "tiles"):
        monkeypatch.delitem(sys.modules, f"hyflex_lrp._read.roads.{name}")
        monkeypatch.delattr(_read.roads, name)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=rf'roads need {library}.*pip install ".\[roads\]"'):
        load()


def test_a_valhalla_without_its_builder_says_so(load, monkeypatch, tmp_path):
    monkeypatch.setattr(tiles, "_BUILDER", tmp_path / "absent")
    with pytest.raises(InputError, match="it has no tile builder"):
        load()
