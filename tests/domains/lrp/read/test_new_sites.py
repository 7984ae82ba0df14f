"""Depots that are proposed from where the demand is. All is synthetic."""

import json
from itertools import combinations

import attrs
import numpy as np
import pytest

from hyflex_lrp import Lrp
from hyflex_lrp._model import medians as medians_module
from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.medians import medians
from hyflex_lrp._model.synthetic import synthetic
from hyflex_py import InputError
from support.tables import network_reader, pairs, with_columns

# Two villages, each with its largest customer in the middle.
VILLAGES = "id,x,y,demand\na,0,0,1\nb,1,0,5\nc,2,0,1\nd,100,0,1\ne,101,0,6\nf,102,0,1"
DEPOTS = "id,x,y,capacity (t),opening_cost (EUR/year),handling_cost,name\nD,2,9,50,25000,3,Old"
NONE = np.zeros(0, np.int64)


@pytest.fixture
def read(tmp_path):
    network = network_reader(tmp_path)
    return lambda tables=(), **options: network(
        {"customers": VILLAGES, **dict(tables)}, **{"new_site_cost": 7} | options
    )


def proposals(instance):
    return [instance.depots[at].removeprefix("proposed-") for at in instance.proposed]


def test_they_are_where_the_demand_is(read):
    instance = read(new_sites=2)
    assert (instance.depots, instance.proposed) == (("D", "proposed-b", "proposed-e"), (1, 2))
    assert instance.points[-2:].tolist() == [[1, 0], [101, 0]]
    assert (instance.opening_cost[1], instance.depot_capacity[1]) == (7, np.inf)


def test_what_is_served_already_draws_none(read):
    far = VILLAGES.replace("b,1,0,5", "b,1,0,50")
    assert proposals(read({"customers": far}, new_sites=1)) == ["b"]
    kept = {"customers": far, "depots": with_columns("depots", status="open")}
    assert proposals(read(kept, new_sites=1)) == ["e"]
    pinned = {"customers": with_columns(far, served_by=[*"DDD", "", "", ""])}
    assert proposals(read(pinned, new_sites=1)) == ["e"]
    assert proposals(read({"customers": far}, new_sites=1, new_sites_at="A")) == ["a", "e"]


def test_with_orders_it_is_the_mean_demand(read):
    lines = ["2026-03-01,a,9", *(f"2026-03-0{day},f,4" for day in (1, 2, 3))]
    orders = {"orders": "\n".join(["date,customer,demand", *lines])}
    assert proposals(read(orders, new_sites=1)) == ["f"]


@pytest.mark.parametrize(
    ("cost", "capacity", "figures"),
    [
        (50_000, 2, (200, 2000)),
        ("5000 EUR/month", "300 kg", (240, 300)),
        ("80/day", None, (80, np.inf)),
    ],
)
def test_their_figures_are_as_the_depots_are(read, cost, capacity, figures):
    tables = {"customers": VILLAGES.replace("demand", "demand (kg)"), "depots": DEPOTS}
    instance = read(tables, new_sites=1, new_site_cost=cost, new_site_capacity=capacity)
    assert (instance.opening_cost[1], instance.depot_capacity[1]) == figures
    assert (instance.handling_cost[1], instance.depot_columns) == (3, {"name": ["Old", ""]})
    assert (
        "A new site: cost of handling",
        3,
        "EUR a kg",
        "as a usual depot",
    ) in instance.assumptions


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"new_sites": 1, "new_site_cost": None}, "say what a new site costs"),
        ({"new_sites": 1, "new_site_cost": "dear"}, "the option new_site_cost: .*dear"),
        ({"new_sites": 1, "new_site_capacity": -1}, "the option new_site_capacity: "),
        ({"new_sites_at": "z"}, "new_sites_at: no customer is 'z'"),
    ],
)
def test_a_fault_is_named(read, options, message):
    with pytest.raises(InputError, match=message):
        read(**options)


def test_more_than_there_are_places(read, caplog):
    assert len(read(new_sites=9).proposed) == 6
    assert "only 6 of 9 new sites" in caplog.text


def test_a_network_without_depots(load):
    tables = {"customers": VILLAGES, "depots": None, "sources": "id,x,y,cost\nP,1,3,0.1"}
    domain = load(tables, new_sites=2, new_site_cost=7)
    routes = [{"depot": f"proposed-{name[1]}", "customers": [*name]} for name in ("abc", "def")]
    haul = 0.1 * (3 * 7 + np.hypot(100, 3) * 8)
    assert domain.audit({"routes": routes}).objectives == pytest.approx([14 + 8 + haul])


def test_with_a_table_of_distances(load, caplog):
    tables = {
        "customers": "id,demand\nA,1\nB,9\nC,1",
        "depots": "id\nD",
        "distances": pairs("from,to,km").replace("B,A,40", "B,A,45") + "\nP,D,10",
        "sources": "id,cost\nP,1",
    }
    domain = load(tables, new_sites=1, new_site_cost=7)
    plan = {"routes": [{"depot": "proposed-B", "customers": ["A", "C", "B"]}]}
    assert domain.audit(plan).objectives == [7 + 45 + 50 + 30 + 11 * 60]
    assert "taken by way of another depot" in caplog.text
    tables["distances"] += "\nP,B,20"
    assert load(tables, new_sites=1, new_site_cost=7).audit(plan).objectives == [132 + 11 * 20]


def test_they_are_marked(load):
    domain = load({"customers": VILLAGES}, new_sites=2, new_site_cost=7)
    plan = {"routes": [{"depot": "proposed-e", "customers": [*"be"]}]}
    marks = {each.label: each.points for each in domain._map.draw_driven(domain._drive(plan)).marks}
    assert (marks["proposed, open"], marks["proposed, unused"]) == ([(101, 0)], [(1, 0)])
    features = json.loads(domain.export(plan)["routes.geojson"])["features"]
    assert [each["properties"]["proposed"] for each in features[:3]] == [False, True, True]
    book = domain.report_briefing([plan], 0, None, None).workbooks["plan.xlsx"]
    assert [row["Proposal"] for row in book["Depots"][0].rows] == ["no", "yes", "yes"]
    assert {"New sites", "A new site: opening cost"} < {
        row["Assumption"] for row in domain.tabulate_assumptions()
    }


def test_a_benchmark_file_takes_none(tmp_path):
    (path := tmp_path / "a.dat").write_text("1")
    with pytest.raises(InputError, match="only for tables"):
        Lrp(path, new_sites=1, new_site_cost=1)


def ways(instance, places):
    sites = np.arange(len(instance.customers))
    return distances_between(instance, np.array(places), sites).min(axis=0) @ instance.demand


@pytest.mark.parametrize("seed", range(5))
def test_no_swap_improves_the_medians(seed):
    instance = synthetic(25, 1, seed)
    found = medians(instance, 4, instance.demand, np.ones(25, bool), NONE).tolist()
    swaps = [[*kept, other] for kept in combinations(found, 3) for other in range(25)]
    assert ways(instance, found) == pytest.approx(min(ways(instance, each) for each in swaps))


def test_many_customers_are_gathered(monkeypatch):
    instance = synthetic(400, 1, 0)
    instance = attrs.evolve(instance, demand=instance.demand**2)
    arguments = instance, 5, instance.demand, np.ones(400, bool), NONE
    best = ways(instance, medians(*arguments))
    monkeypatch.setattr(medians_module, "_MOST_POINTS", 100)
    found = medians(*arguments)
    assert found.tolist() == medians(*arguments).tolist()
    assert ways(instance, found) < 1.05 * best
