"""Line haul and leases in one day's search and reports. The network is synthetic."""

import json

import numpy as np
import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._check.drive import Driver
from hyflex_lrp._write.sensitivity import _changed
from hyflex_py import solve

NETWORK = {
    "customers": {"id": [*"ABC"], "x": [0, 40, 40], "y": [30, 30, 0], "demand": [2, 4, 6]},
    "depots": {"id": [*"DE"], "x": [0, 90], "y": [0, 0], "opening_cost": [0, 5]},
    "sources": {"id": [*"PQ"], "x": [100, 9000], "y": [0, 0], "cost": [0.2, 1], "co2": [0.1, 0]},
}
PLAN = {"routes": [{"depot": "D", "customers": [*"ABC"]}]}
OPTIONS = {"vehicle_capacity": 12, "lease_cost": 30}


def by(rows, name, value):
    return {row[name]: row[next(each for each in row if each.startswith(value))] for row in rows}


def test_line_haul_moves_the_depot():
    without = {name: table for name, table in NETWORK.items() if name != "sources"}
    for tables, depot, cost in [
        (without, "D", 140),
        (NETWORK, "E", 5 + 24 + 50 + 50 + 40 + 3400**0.5),
    ]:
        domain = Lrp(tables, vehicle_capacity=12)
        (exact,), (found,) = domain.exact_front(), solve(domain, iterations=30, seed=1).front
        assert [*exact.objectives, *found.objectives] == pytest.approx([cost, cost])
        assert found.solution["routes"][0]["depot"] == depot


@pytest.mark.parametrize("options", [{}, {"trips": 2, "vehicle_capacity": 6}])
def test_the_search_and_the_evaluator_agree(options):
    domain = GreenLrp(NETWORK, **OPTIONS | options)
    for point in solve(domain, iterations=30, seed=1).front:
        assert domain.audit(point.solution).objectives == pytest.approx(point.objectives)
    if not options:
        np.testing.assert_allclose(point.objectives, domain.exact_front()[-1].objectives)


@pytest.mark.parametrize("reloads", [[], [1]])
def test_the_reports(reloads):
    plan = {"routes": [PLAN["routes"][0] | {"reloads": reloads}]}
    domain = GreenLrp(NETWORK, **OPTIONS, trips=2)
    plain = GreenLrp(NETWORK | {"sources": None}, **OPTIONS, trips=2)
    sections = {each.title: each.rows for each in domain.report_sections(plan)}
    costs = by(sections["Where the cost comes from"], "Part", "Cost")
    co2 = by(sections["Where the CO2 comes from"], "Part", "CO2")
    assert (costs["Line haul"], costs["Leases"], co2["Line haul"]) == (240, 30, 120)
    assert [costs["All"], co2["All"]] == pytest.approx(domain.audit(plan).objectives)
    books = [
        each.report_briefing([plan], 0, None, None).workbooks["plan.xlsx"]
        for each in (domain, plain)
    ]
    book = {name: sheet[0].rows for name, sheet in books[0].items()}
    assert book["Line haul"] == sections["Line haul"]
    assert list(book["Line haul"][0].values()) == ["D", "P", 100, 12, 240, 120]
    assert by(book["Depots"], "Depot", "Line haul") == {"D": 100, "E": 10}
    shares, before = (by(each["Customers"][0].rows, "Customer", "CO2") for each in books)
    assert [shares[name] - before[name] for name in "ABC"] == pytest.approx([20, 40, 60])
    assert sum(row["CO2 (kg)"] for row in book["Trips"]) == pytest.approx(co2["All"])
    assumed = by(book["Assumptions"], "Assumption", "Value")
    assert (assumed["Line haul from P: cost"], assumed["Vehicle: lease"]) == (0.2, 30)


def test_the_map_has_the_sources_nearby():
    domain = Lrp(NETWORK, **OPTIONS)
    mark = domain._map.draw_driven(domain._drive(PLAN)).marks[-1]
    assert (mark.label, mark.names, mark.points) == ("source", ["P"], [(100, 0)])
    features = [
        each["properties"] for each in json.loads(domain.export(PLAN)["routes.geojson"])["features"]
    ]
    assert [each["id"] for each in features if each["kind"] == "source"] == ["P", "Q"]
    assert features[0]["source"] == "P"


def test_a_source_on_the_globe_is_drawn_where_a_site_would_be():
    places = {"lat": [50, 50.5], "lon": [179.5, -179.8]}
    tables = {
        "customers": places | {"demand": [1, 1]},
        "depots": places | {"id": [*"DE"]},
        "sources": places | {"id": [*"PQ"], "cost": [1, 1]},
    }
    domain = Lrp(tables, **OPTIONS)
    marks = domain._map.draw_driven(domain._drive({"routes": []})).marks
    np.testing.assert_allclose(marks[-1].points, marks[0].points, atol=2e-3)


def test_sensitivity_prices_its_co2():
    domain = GreenLrp(NETWORK, **OPTIONS, carbon_price=100)
    cost, co2 = domain.audit(PLAN).objectives
    priced = Driver(*_changed(domain._instance, domain._model, 1, 1)).drive(domain._routes(PLAN))
    assert priced.cost == pytest.approx(cost + co2 / 10)
