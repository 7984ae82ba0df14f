"""The extract's tables, written out and read again without it."""

import numpy as np
import pytest

from hyflex_lrp import Lrp
from hyflex_py import InputError
from support.extracts import sites
from support.tables import reader

FLEET = (
    "id,profile,height,capacity\n"
    "van,car,,9\nlow,truck,2.8,9\nhigh,truck,3.8,9\nbike,bicycle,,9\nbike 2,bicycle,,9\n"
)
CUSTOMERS = {"E": "E", "=S": "S", "007": "H", "Färm": "F"}
PAIR = "from,to,distance{}\nW,E,{}\nE,W,{}\n"
TWO = {"vehicles": "id,profile,capacity\nvan,car,9\nlorry,truck,9\n"}


@pytest.mark.parametrize("fleet", [{}, {"vehicles": FLEET}])
def test_a_colleague_without_the_extract_gets_the_same_network(load, network, fleet):
    ours = load(CUSTOMERS, fleet, road_tables=network)._instance
    theirs = Lrp(network, **{} if fleet else {"vehicle_capacity": 9})._instance
    assert (theirs.road_map, theirs.barred, theirs.units.length) == (None, None, "km")
    assert np.array_equal(ours.allowed, theirs.allowed)
    assert list(ours.own_roads) == list(theirs.own_roads)
    assert len(ours.own_roads) == 4 * bool(fleet)
    both = zip([ours, *ours.own_roads.values()], [theirs, *theirs.own_roads.values()], strict=True)
    for mine, read in both:
        assert np.array_equal(mine.matrix, read.matrix)
        assert mine.durations == pytest.approx(read.durations, rel=1e-7)
    assert "OpenStreetMap" in (network / "roads-licence.txt").read_text("utf-8")


def test_a_table_that_is_there_is_never_replaced(load, tmp_path):
    for _ in range(2):
        load(road_tables=tmp_path)
    before = (tmp_path / "distances.csv").read_bytes()
    with pytest.raises(InputError, match=r"distances\.csv: this file has other content"):
        load("ES", road_tables=tmp_path)
    assert (tmp_path / "distances.csv").read_bytes() == before


def test_tables_that_could_not_be_read_again_are_refused(load, tmp_path):
    with pytest.raises(InputError, match="'W' is both a customer and a depot"):
        load({"W": "E"}, road_tables=tmp_path)
    with pytest.raises(InputError, match="2,501 sites are past the limit of 2,500 for a table"):
        load({f"c{at}": (at / 10, 700) for at in range(2500)}, road_tables=tmp_path)


def test_one_profiles_own_table_goes_before_the_extract(load, leg):
    domain = load(tables=TWO | {"distances-truck": PAIR.format(" (km)", 7, 8)})
    assert [leg(domain, "WE", at)[0] for at in (0, 1)] == [pytest.approx(2.2, rel=0.005), 7]


def test_profiles_have_their_own_tables_from_python_without_places(leg):
    network = {
        "customers": {"id": ["E"], "demand": [1]},
        "depots": {"id": ["W"], "capacity": [9]},
        "vehicles": {"profile": ["car", "truck"], "capacity": [9, 9]},
        "distances-car": np.array([[0, 1], [2, 0]]),
        "distances-truck": np.array([[0, 3], [4, 0]]),
    }
    assert [leg(Lrp(network), "WE", at) for at in (0, 1)] == [(2, None), (4, None)]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"distances-car": PAIR.format("", 1, 2)}, "Add the table distances-truck"),
        (
            {
                "distances-car": PAIR.format(" (km)", 1, 2),
                "distances-truck": PAIR.format(" (mi)", 1, 2),
            },
            "the unit of distances-car.csv, distances-truck.csv",
        ),
        (
            {"distances-car": PAIR.format("", 1, 2), "distances_car": PAIR.format("", 1, 2)},
            "both distances-car.csv and distances_car.csv",
        ),
    ],
)
def test_tables_for_profiles_must_be_complete_and_alike(network, tables, message):
    with pytest.raises(InputError, match=message):
        reader(network)(sites("E") | TWO | tables)


def test_a_table_for_no_vehicles_profile_is_warned_of(network):
    domain = reader(network)(sites("E") | {"distances-truck": PAIR.format("", 1, 2)})
    assert domain._instance.metric == "great-circle"
    assert "not used: distances-truck.csv" in domain._read_warnings[0]


@pytest.mark.parametrize(
    ("tables", "said"),
    [({}, "along the roads"), ({"distances": PAIR.format(" (km)", 3, 4)}, "as given")],
)
def test_the_assumptions_name_one_source_of_the_distances(load, tables, said):
    rows = load(tables=tables).tabulate_assumptions()
    assert [row["Value"] for row in rows if row["Assumption"] == "Distances"] == [said]
