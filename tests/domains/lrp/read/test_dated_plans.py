"""Plans for an order history: routes with dates, and lists of depots. All is synthetic."""

import pytest

from hyflex_lrp._model.model import build_model
from hyflex_lrp._model.options import LocationOptions
from hyflex_lrp._read.dated_plans import read_dated_plan
from hyflex_py import InputError
from support.tables import network_reader

ONE, TWO = "2026-03-01", "2026-03-02"
NETWORK = {
    "customers": "id,x,y,name,outsource_cost\nA,0,30,Mill,\nB,40,30,Shop,\nC,40,0,Inn,25",
    "depots": "id,x,y,capacity,opening_cost,name\nD,0,0,,0,North\nE,9,9,,0,South\nF,5,5,,0,East",
    "orders": f"date,customer,demand\n{ONE},A,4\n{ONE},B,4\n{TWO},A,30\n{TWO},C,1",
}
FLEET = {"vehicles": "id,capacity\nvan,12\nlorry,40"}


@pytest.fixture
def plan(tmp_path):
    def read(text, tables=(), name="today.tsv", **options):
        instance = network_reader(tmp_path)(NETWORK | dict(tables), **options)
        options = LocationOptions(vehicle_capacity=12, **options)
        (path := tmp_path / name).write_text(text.replace(" ", "\n"))
        return read_dated_plan(path, instance, build_model(instance, options), options)

    return read


def route(date, customers, depot="D", **more):
    return {"date": date, "depot": depot, "customers": customers.split(), **more}


@pytest.mark.parametrize(
    "text",
    [
        f"date,route,depot,stop,customer,carrier {ONE},1,D,1,B, {ONE},1,D,2,A, {ONE},1,D,3,, "
        f"{TWO},1,E,1,A, {TWO},1,E,2,, {TWO},,,,C,yes",
        f"date,route,depot,stop,customer {TWO},1,E,1,A {ONE},1,D,2,A {ONE},1,D,1,B",
        "Datum;tour;depot;customer 1.3.2026;T;North;Shop ;;;Mill 2.3.2026;T;e;a",
    ],
)
def test_routes_of_each_date(plan, text):
    named = {"name": "T"} if ";T;" in text else {}
    routes = [route(ONE, "B A", **named), route(TWO, "A", "E", **named)]
    assert plan(text) == {"routes": routes, "outsourced": {TWO: ["C"]}}


def test_vehicles_trips_and_a_date_that_the_history_lacks(plan):
    text = f"date,route,depot,vehicle,trip,customer {ONE},1,D,van,1,A ,,,,2,B 2026-04-01,1,D,,1,C"
    routes = [route(ONE, "A B", vehicle="van", reloads=[1]), route("2026-04-01", "C")]
    assert plan(text, FLEET) == {"routes": routes}


@pytest.mark.parametrize("names", ["A/1 A/2 A/3", "A A A"])
def test_an_order_that_is_split_on_one_date(plan, names):
    rows = [f"{TWO},{at},D,{name}" for at, name in enumerate(names.split())]
    found = plan(" ".join([f"date,route,depot,customer {ONE},1,D,A", *rows]), split=True)
    assert [each["customers"] for each in found["routes"]] == [["A"], ["A/1"], ["A/2"], ["A/3"]]


def test_routes_without_dates_give_their_depots(plan, caplog):
    assert plan("route,depot,customer 1,E,A ,,B 2,D,C") == {"depots": ["D", "E"]}
    assert "only their depots are taken" in caplog.text


@pytest.mark.parametrize(
    "text",
    ["depot E North", "depot,status D,open E, F,closed", "depot,vehicle,count D,, E,, Total,,"],
)
def test_only_depots(plan, text):
    assert plan(text) == {"depots": ["D", "E"]}


def test_a_fleet(plan):
    text = "depot,vehicle,count,customers,date D,van,2,9,x ,Lorry,1,9,x D,van,1,9,x E,,,,"
    fleet = [
        {"depot": "D", "vehicle": "van", "count": 3},
        {"depot": "D", "vehicle": "lorry", "count": 1},
    ]
    assert plan(text, FLEET) == {"depots": ["D", "E"], "fleet": fleet}
    assert plan(text)["fleet"] == [{"depot": "D", "count": 4}]


def test_a_type_that_has_a_row_for_each_vehicle(plan):
    vehicles = {"vehicles": "plate,type,capacity,depot\nV1,van,12,E\nV2,van,12,D\nV3,van,12,D"}
    fleet = plan("depot,vehicle,count D,van,2", vehicles)["fleet"]
    assert [(each["vehicle"], each["count"]) for each in fleet] == [("V2", 1), ("V3", 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depot,count D,2", "row 2: the network has several types"),
        ("depot,vehicle,count D,van,1.5", "row 2, column count: give a whole number"),
        ("depot,vehicle,count D,van,1 E,van,", "row 3, column count: give a whole number"),
        ("depot,vehicle,count D,bus,1", "row 2, column vehicle: there is no vehicle type 'bus'"),
        ("depot D G", "row 3, column depot: there is no depot 'G'"),
        ("depot,status D,closed", "no row has an open depot"),
        ("date,route,depot,customer ,1,D,A", "row 2, column date: no date"),
        ("date,route,depot,customer 3/1/2026,1,D,A", "date_order=dmy"),
        (f"date,route,depot,customer {ONE},1,D,A {TWO},1,,A", "row 3, column depot: give each"),
        (f"date,route,depot,customer {ONE},1,D,", "no row has a customer"),
    ],
)
def test_a_fault_is_named(plan, text, message):
    with pytest.raises(InputError, match=f"today.tsv.*{message}"):
        plan(text, FLEET)
