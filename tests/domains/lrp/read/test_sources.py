"""The table of sources, and the line haul that follows from it. All is synthetic."""

import math

import numpy as np
import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._read.tables import distances
from hyflex_py import InputError
from support.tables import TABLES, network_reader, pairs, with_columns

DEPOTS = "id,x,y,capacity,opening_cost\nD,0,0,,0\nE,0,90,,0"
# To D, P is 50 away and Q 100. To E, P is 134 away and Q 10.
SOURCES = "id,x,y,cost,co2\nP,30,-40,0.3,0.01\nQ,0,100,0.1,0.2"
IN_KILOGRAMS = {
    "customers": TABLES["customers"].replace("x,y,demand", "x (km),y (km),demand (kg)"),
}
SQUARE = ",A,B,C,D\nA,0,40,50,30\nB,40,0,30,50\nC,50,30,0,40\nD,30,50,40,0\n"


@pytest.fixture
def read(tmp_path):
    network = network_reader(tmp_path)
    return lambda sources=SOURCES, tables=(), **options: network(
        {"sources": sources, **dict(tables)}, **options
    )


def test_each_depot_has_its_cheapest_source(read):
    instance = read(SOURCES, {"depots": DEPOTS}, detour=2)
    assert instance.supply.source_of.tolist() == [1, 1]
    assert [*instance.haul_cost, *instance.haul_co2] == pytest.approx([20, 2, 40, 4])


def test_among_equally_cheap_ones_it_is_the_cleanest(read):
    assert read("id,x,y,cost,co2\nP,30,-40,0,1\nQ,0,100,0,0.1").haul_co2.tolist() == [10]


def test_a_depot_names_its_source(read):
    instance = read(SOURCES, {"depots": with_columns(DEPOTS, source=["p", ""])})
    assert instance.haul_cost == pytest.approx([15, 1])
    with pytest.raises(InputError, match="row 3, column source: there is no source 'R'"):
        read(SOURCES, {"depots": with_columns(DEPOTS, source=["P", "R"])})


def test_on_the_globe(read):
    tables = {"customers": "id,lat,lon,demand\nA,50,8,1", "depots": "id,lat,lon\nD,51,8"}
    instance = read('id,coordinates,cost\nP,"52.0, 8.0",2', tables)
    assert instance.haul_cost == pytest.approx([2 * 111.195], rel=1e-4)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        *[(f"cost (EUR/{each})", 1e-3) for each in ("tkm", "t/km", "t·km", "(t km)", "tonne-km")],
        *[(each, 1e-3) for each in ("cost per tkm", "cost_eur_per_t_km", "Kosten (EUR je tkm)")],
        ("freight rate (EUR per t and km)", 1e-3),
        ("cost (EUR/kg/100 km)", 1e-2),
        ("cost (ct/tkm)", 1e-5),
        ("cost (USD/t/mi)", 1e-3 / 1.609344),
        ("cost (EUR)", 1),
        ("co2 (g/tkm)", 1e-6),
        ("CO2e (kg per tonne-km)", 1e-3),
    ],
)
def test_a_rate_s_units(read, heading, factor):
    instance = read(f"id,x,y,{heading}\nP,30,40,7", IN_KILOGRAMS)
    assert instance.haul_cost + instance.haul_co2 == pytest.approx([350 * factor])


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ("id,x,y,cost (EUR/t)\nP,1,1,7", "lacks a distance"),
        ("id,x,y,cost (EUR/km)\nP,1,1,7", "lacks an amount"),
        ("id,x,y,cost (EUR/pallet/km)\nP,1,1,7", "cannot be converted to kg"),
        ("id,x,y,cost\nP,1,1,7 ct", "its cells have units"),
        ("id,x,y,cost\nP,1,1,", "row 2, column cost: the cell is empty"),
        ("id,x,y,cost\nP,1,,1", "row 2, column y: the cell is empty"),
        ("id,lat,lon,cost\nP,1,1,1", "no column x"),
        ("id,x,y,cost\n" + "".join(f"P{at},1,1,1\n" for at in range(201)), "limit of 200"),
    ],
)
def test_a_fault_is_named(read, sources, message):
    with pytest.raises(InputError, match=rf"sources\.csv.*{message}"):
        read(sources, IN_KILOGRAMS)


@pytest.mark.parametrize("sources", ["name,link\nCensus,example.org", "see the report"])
def test_a_list_of_references_is_not_used(read, caplog, sources):
    instance = read(sources, {"depots": with_columns("depots", source="survey")})
    assert (instance.supply, instance.depot_columns) == (None, {"source": ["survey"]})
    assert "not used as sources" in caplog.text


def test_a_rate_that_looks_like_a_tonne_s(load, caplog):
    load({"sources": "id,x,y,cost\nP,300,400,80"})
    assert "give the units, like demand (kg)" in caplog.text


@pytest.mark.parametrize(
    ("place", "warning"), [("0,0", "at 0, 0"), ("8,52", "latitude and lon"), ("31,121", "")]
)
def test_a_source_at_an_unlikely_place(load, caplog, place, warning):
    tables = {"customers": "id,lat,lon,demand\nA,50,8,1", "depots": "id,lat,lon\nD,51,8"}
    load(tables | {"sources": f"id,lat,lon,cost\nP,{place},0.001"})
    assert (f"source P: {warning}" in caplog.text) == bool(warning)


def test_line_haul_without_co2_is_said(load, caplog):
    load({"sources": "id,x,y,cost\nP,3,4,1"}, GreenLrp)
    assert "no column co2, so the line haul emits nothing" in caplog.text


@pytest.mark.parametrize("bulk", [0, 10**6])
@pytest.mark.parametrize(
    "table",
    [pairs("from,to,km") + "\nP,D,70\nD,P,71\nQ,D,-1", SQUARE + "P,,,,70\nQ,1,1,1,-1\nR,1,1,1,1"],
)
def test_a_table_of_distances_has_rows_for_the_sources(read, caplog, monkeypatch, table, bulk):
    monkeypatch.setattr(distances, "_BULK", bulk)
    instance = read("id,cost\nP,2\nQ,0.1", {"distances": table})
    assert (instance.haul_cost.tolist(), instance.matrix.shape) == ([140], (4, 4))
    assert instance.barred is None
    assert "WARNING" not in caplog.text


def test_an_array_of_distances_has_the_sources_last():
    matrix = np.array([[0, 5, 9], [5, 0, 9], [np.nan, 70, 0]])
    tables = {"customers": {"demand": [2]}, "depots": {"id": ["D"]}, "sources": {"cost": [3]}}
    tables["sources"]["id"] = ["P"]
    domain = Lrp(tables | {"distances": matrix}, vehicle_capacity=5)
    assert domain.audit({"routes": [{"depot": "D", "customers": ["1"]}]}).objectives == [430]


def test_a_source_that_is_a_depot_too(read):
    assert read("id,cost\nD,2", {"distances": SQUARE}).haul_cost.tolist() == [0]
    with pytest.raises(InputError, match="'D' is also a customer or a depot at another place"):
        read("id,x,y,cost\nD,5,5,2", {"distances": SQUARE})


def test_what_stands_in_for_a_missing_distance(read, caplog):
    assert read("id,cost\nP,2", {"distances": pairs("from,to,km") + "\nD,P,71"}).haul_cost == 142
    assert "from source P to depot D. For 1 line haul in all, they are taken from" in caplog.text
    longer = {"distances": pairs("from,to,km", "{a},{b},{minutes}")}
    assert read("id,x,y,cost\nP,30,40,1", longer).haul_cost == pytest.approx([100])
    assert "straight lines × 2" in caplog.text
    with pytest.raises(InputError, match=r"no distance from any source to depot D. Add it"):
        read("id,cost\nP,1", longer)
    with pytest.raises(InputError, match="no road from any source to depot D"):
        read("id,x,y,cost\nP,30,40,1", {"distances": SQUARE + "P,,,,x"})


def test_a_closed_depot_needs_no_source(read):
    tables = {
        "customers": "id,demand\nA,1",
        "depots": "id,status\nD,\nE,closed",
        "distances": ",A,D,E\nA,0,1,1\nD,1,0,0\nE,1,0,0\nP,,7,",
    }
    supply = read("id,cost\nP,1", tables).supply
    assert supply.source_of.tolist() == [0, -1]
    assert math.isclose(supply.length[0], 7)
