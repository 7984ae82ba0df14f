"""Today's routes with trips and carriers, and orders that are cut into loads. All is synthetic."""

import numpy as np
import pytest

from hyflex_py import InputError
from support.tables import TABLES, pairs, with_columns

PRICED = {"customers": with_columns("customers", outsource_cost=["", "", 25])}
LARGE = {"customers": "id,x,y,demand,name\nA,0,30,30,Mill\nB,40,30,4,Shop\nC,40,0,4,Inn"}


@pytest.fixture
def today(tmp_path):
    def read(domain, text):
        (path := tmp_path / "today.tsv").write_text(text.replace(" ", "\n"))
        return domain.read_solution(path)

    return read


def days(plan):
    return [(" ".join(each["customers"]), each.get("reloads", [])) for each in plan["routes"]]


@pytest.mark.parametrize(
    "text",
    [
        "route,depot,trip,customer 1,D,1,A 1,D,1,B 1,D,2,C",
        "route,depot,trip,customer 1,D,am,A ,,,B ,,pm,C",
        "tour,depot,trip,stop,customer 1,D,10,1,C 1,D,9,2,B 1,D,9,1,A",
        "truck,depot,trip,customer T1,D,1,A T1,D,1,B T1,D,2,C",
        "route,depot,customer 1,D,D 1,D,A 1,D,B 1,D,D 1,D,C 1,D,D",
        "route,depot,customer 1,D,A 1,D,B 1,D, 1,D, 1,D,C",
        "route,depot,stop,customer 1,D,4,C 1,D,1,A 1,D,3,D 1,D,5,D 1,D,2,B",
        "route,depot,stop,customer 1,D,1,A 1,D,2,B 1,D,,D 1,D,3,C",
        "route,depot,stop,customer 1,D,0,D 1,D,1,A 1,D,2,B 1,D,0,D 1,D,3,C 1,D,0,D",
        "route,depot,trip,stop,customer 1,D,1,1,A 1,D,1,2,B 1,D,1,3, 1,D,2,4,C 1,D,2,5,",
        "route,depot,trip,stop,customer 1,D,1,1,A 1,D,1,2,B 1,D,1,3, 1,D,2,4,C",
    ],
)
def test_a_reload(load, today, text):
    domain = load(trips=2, vehicle_capacity=8)
    plan = today(domain, text)
    assert days(plan) == [("A B C", [2])]
    assert (domain.audit(plan).objectives, domain.audit(plan).violations) == ([200], [])


def test_no_reload_is_guessed(load, today):
    domain = load(trips=2, vehicle_capacity=8)
    assert days(today(domain, "route,depot,customer 1,D,A 1,D,B 1,D,C")) == [("A B C", [])]
    assert days(today(domain, "trip,depot,customer 1,D,A 2,D,B")) == [("A", []), ("B", [])]


@pytest.mark.parametrize(("count", "trips", "routes"), [(1, 2, 1), (5, 2, 2), (1, 1, 2)])
def test_trips_are_of_one_route_only_with_one_vehicle(load, today, count, trips, routes):
    domain = load({"vehicles": f"id,capacity,count,trips\nvan,9,{count},{trips}"})
    assert len(days(today(domain, "vehicle,depot,trip,customer van,D,1,A van,D,2,B"))) == routes


def test_a_call_at_another_depot_is_named(load, today, caplog):
    domain = load({"depots": TABLES["depots"] + "E,5,5,,0"}, trips=2)
    assert days(today(domain, "route,depot,customer 1,D,A 1,D,E 1,D,B")) == [("A B", [])]
    assert "row 3, column customer: a route reloads only at its own depot" in caplog.text


def test_stops_that_start_again_need_their_trips(load, today):
    with pytest.raises(InputError, match=r"row 3, column stop: .* in a column trip"):
        today(load(trips=2), "route,depot,stop,customer 1,D,1,A 1,D,1,B")


def test_a_carrier_is_marked_or_assumed(load, today, caplog):
    domain = load(PRICED)
    plan = today(domain, "route,depot,stop,customer,carrier 1,D,1,A, ,,,C,yes 1,D,2,B, 1,D,3,,")
    assert (days(plan), plan["outsourced"]) == ([("A B", [])], ["C"])
    assert "no route" not in caplog.text
    assert domain.audit(plan).objectives == [145]
    assert today(domain, "route,depot,customer,carrier 1,D,A,own ,,B,Acme") == plan
    assert "customer C is on no route, and counts as outsourced" in caplog.text


def test_everyone_may_go_by_carrier(load, today):
    domain = load({"customers": with_columns("customers", outsource_cost=5)})
    plan = today(domain, "route,depot,stop,customer,carrier ,,,A,yes ,,,B,yes ,,,C,yes")
    assert plan == {"routes": [], "outsourced": ["A", "B", "C"]}


def test_an_order_is_cut_into_full_loads_and_a_rest(load):
    columns = {"pickup": [15, 0, 0], "outsource_cost": [100, "", ""], "service": 7, "due": 900}
    tables = {
        "customers": with_columns(LARGE["customers"], **columns),
        "distances": pairs("from,to,km"),
        "durations": pairs("from,to,min", "{a},{b},{minutes}"),
    }
    domain = load(tables, split=True)
    each = domain._instance
    assert each.customers == ("A/1", "A/2", "A/3", "B", "C")
    assert (each.demand.tolist(), each.pickup.tolist()) == ([12, 12, 6, 4, 4], [6, 6, 3, 0, 0])
    assert each.outsource_cost.tolist() == pytest.approx([40, 40, 20, np.inf, np.inf])
    assert (each.service.tolist(), each.due[2]) == ([7, 7, 7, 7, 7, 0], 900)
    assert each.matrix[1].tolist() == (each.durations[1] / 2).tolist() == [0, 0, 0, 40, 50, 30]
    assert each.customer_columns["name"] == ["Mill", "Mill", "Mill", "Shop", "Inn"]
    assert any("1 order into 3 loads" in str(row) for row in domain.tabulate_assumptions())
    assert domain._terms.scope.endswith("to 3 customers")


@pytest.mark.parametrize(
    ("columns", "demands"),
    [
        ({}, [20, 10]),
        ({"vehicles": ["van", "", ""]}, [10, 10, 10]),
        ({"volume": [12, 0, 0]}, [12.5, 12.5, 5]),
        ({"pickup": [60, 0, 0]}, [10, 10, 10]),
        ({"served_by": ["E", "", ""]}, [10, 10, 10]),
    ],
)
def test_the_loads_are_those_of_the_largest_vehicle_that_may_call(load, columns, demands):
    tables = {
        "customers": with_columns(LARGE["customers"], **columns),
        "depots": TABLES["depots"] + "E,5,5,,0",
        "vehicles": "id,capacity,volume,count,depot\nvan,10,9,,\nlorry,20,5,,D\nsold,99,99,0,",
    }
    assert load(tables, split=True)._instance.demand[:-2].tolist() == pytest.approx(demands)


def test_a_part_takes_no_real_id_and_no_crumb_is_left(load):
    table = "id,x,y,demand\nA,0,1,0.30000000000000004\na/2,1,1,0.1"
    each = load({"customers": table}, split=True, vehicle_capacity=0.1)._instance
    assert (each.customers, each.demand.max()) == (("A//1", "A//2", "A//3", "a/2"), 0.1)


@pytest.mark.parametrize(
    ("tables", "capacity", "limit"),
    [({}, 1e-9, "100,000"), ({"distances": pairs("from,to,km")}, 0.01, "2,499 with a table")],
)
def test_the_limits_of_size_hold(load, tables, capacity, limit):
    with pytest.raises(InputError, match=f"past the limit of {limit}.*Customer A alone"):
        load(LARGE | tables, split=True, vehicle_capacity=capacity)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1,D,A 2,D,Mill 3,D,A 3,D,B", [("A/1", []), ("A/2", []), ("A/3 B", [])]),
        ("1,D,A/2 2,D,A 3,D,A", [("A/2", []), ("A/1", []), ("A/3", [])]),
        ("1,D,A 2,D,A 2,D,D 2,D,B", [("A/1", []), ("A/2 A/3 B", [2])]),
    ],
)
def test_todays_visits_take_the_parts_in_turn(load, today, rows, expected):
    assert days(today(load(LARGE, split=True), f"route,depot,customer {rows}")) == expected
