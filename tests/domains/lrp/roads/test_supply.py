"""Line haul and proposed sites are on the roads too."""

import numpy as np
import pytest

from hyflex_lrp import Lrp
from hyflex_py import InputError
from support.extracts import kilometres, place

FLEET = {"vehicles": "id,profile,height,capacity\nvan,car,,9\nlorry,truck,3.8,9\n"}


def source(at):
    return {"sources": "id,lon,lat,cost\nplant,{},{},1\n".format(*place(at))}


def about(*ways):
    return pytest.approx(list(map(kilometres, ways)), rel=0.005)


@pytest.mark.parametrize(
    ("options", "way"), [({}, "ECIHAW"), ({"profile": "truck", "height": 2.9}, "ECSBAW")]
)
def test_line_haul_takes_a_lorrys_roads(load, options, way):
    domain = load("S", source("E"), **options)
    assert (domain._instance.supply.length.tolist(), domain._read_warnings) == (about(way), ())


def test_a_source_off_the_extract_is_estimated_with_a_warning(load):
    domain = load("ES", source((30_000, 300)))
    assert "the extract has no lorry's road from source plant" in domain._read_warnings[0]
    assert 30 < domain._instance.supply.length[0] < 36


def test_a_source_with_no_road_to_any_depot_is_estimated_too(load):
    assert "the extract has no lorry's road" in load("ES", source("K"))._read_warnings[0]


def test_a_proposed_site_has_each_profiles_roads_and_its_own_line_haul(load, leg):
    domain = load("ES", FLEET | source("H"), new_sites_at="E", new_site_cost=1)
    legs = [leg(domain, ["proposed-E", "W"], at)[0] for at in (0, 1)]
    assert legs == about("ECSBAW", "ECIHAW")
    assert domain._instance.supply.length.tolist() == about("HAW", "HICE")


def test_no_site_is_proposed_where_a_lorry_cannot_go(load):
    with pytest.raises(InputError, match="not every vehicle can get to F"):
        load("EF", FLEET, new_sites_at="F", new_site_cost=1)


@pytest.mark.parametrize("fleet", [{}, FLEET])
@pytest.mark.parametrize("at", ["H", (30_000, 300)])
def test_the_tables_for_a_colleague_hold_the_line_haul(load, network, fleet, at):
    options = {"new_sites_at": "E", "new_site_cost": 1} | ({} if fleet else {"vehicle_capacity": 9})
    ours = load("ES", fleet | source(at), road_tables=network, **options)._instance
    theirs = Lrp(network, **options)._instance
    assert np.array_equal(ours.matrix, theirs.matrix)
    assert theirs.supply.length == pytest.approx(ours.supply.length)
