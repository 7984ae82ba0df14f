"""Each vehicle takes its own roads, and is kept from the sites that it cannot reach."""

import json
import pickle

import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.roads import Profile, table_names
from hyflex_lrp._read.roads.engine import WEIGHS_CARS
from hyflex_py import InputError, solve
from support.extracts import kilometres, nodes_on, place, sites
from support.tables import reader, with_columns

FLEET = {
    "vehicles": "id,profile,height,capacity\nvan,car,,9\nlorry,truck,3.8,9\nbike,bicycle,,9\n",
}
WAYS = {"van": ("WABCE", "ECSBAW"), "lorry": ("WAHICE", "ECIHAW"), "bike": ("WE", "EW")}


def about(value):
    return pytest.approx(value, rel=0.005)


def plan(vehicle, customers="E"):
    return {"routes": [{"depot": "W", "customers": list(customers), "vehicle": vehicle}]}


@pytest.mark.parametrize(("at", "vehicle"), list(enumerate(WAYS)))
def test_a_car_a_lorry_and_a_bicycle_each_take_their_own_way(load, leg, at, vehicle):
    domain, (out, back) = load(tables=FLEET), WAYS[vehicle]
    assert leg(domain, "WE", at)[0] == about(kilometres(out))
    assert leg(domain, "EW", at)[0] == about(kilometres(back))
    assert domain.audit(plan(vehicle)).objectives == [about(kilometres(out + back[1:]))]
    instance, profile = domain._instance, domain._model.vehicles[at].profile
    shapes = instance.road_map.shapes(profile, [(place(a), place(b)) for a, b in ("WE", "EW")])
    # A shape leaves out the nodes on a straight line.
    assert [nodes_on(each) for each in shapes] == [out.replace("ABC", "AC"), back]


def test_the_search_prices_each_type_on_its_own_roads(load):
    """At these rates the lorry would be cheapest on a shared table, whichever that were."""
    rates = with_columns(FLEET["vehicles"], distance_cost=[1, 0.9, 1.3])
    (best,) = solve(load(tables={"vehicles": rates}), iterations=20).front
    assert best.solution["routes"][0]["vehicle"] == "van"
    assert best.objectives == [about(kilometres("WABCECSBAW"))]


def test_times_are_each_profiles_own_and_bind_a_working_day(load, leg):
    domain = load(tables=FLEET)
    minutes = [leg(domain, "WE", at)[1] for at in range(3)]
    assert 60 * kilometres("WABCE") / 50 <= minutes[0] < minutes[1] < minutes[2]
    due = with_columns(sites("E")["customers"], due=(minutes[0] + minutes[1]) / 2)
    day = load(tables=FLEET | {"customers": due}, trips=2)
    assert [bool(day.audit(plan(name)).violations) for name in WAYS] == [False, True, True]
    assert solve(day, iterations=20).front[0].solution["routes"][0]["vehicle"] == "van"


@pytest.mark.parametrize(
    ("options", "way"),
    [
        ({}, "WABCE"),
        ({"height": 3.2}, "WAHICE"),
        ({"profile": "truck"}, "WAHICE"),
        ({"profile": "truck", "height": 2.9, "weight": 40}, "WABCE"),
        ({"profile": "bicycle", "height": 4}, "WE"),
    ],
)
def test_the_options_give_a_profile_without_a_table_of_vehicles(load, leg, options, way):
    assert leg(load(**options), "WE")[0] == about(kilometres(way))


def test_a_profile_is_read_as_people_write_it(load):
    vehicles = (
        "id,class,Profile,Height (cm),gross weight (kg),capacity\n"
        "a,,HGV,380,7500,9\nb,medium-rigid,,,,9\nc,van,,,,9\nd,,Cargo bike,200,,9\ne,,,,,9\n"
    )
    domain = load(tables={"vehicles": vehicles}, profile="truck", width=2.5)
    assert [each.profile for each in domain._model.vehicles] == [
        Profile("truck", 7.5, 3.8, 2.5),
        Profile("truck", 17, 0, 2.5),
        Profile("car", 0, 0, 2.5),
        Profile("bicycle"),
        Profile("truck", 0, 0, 2.5),
    ]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"profile": "tractor"}, "row 2, column profile: there is no profile 'tractor'"),
        ({"height": 380}, r"row 2, column height: a height of 380 m .* height \(cm\)"),
        ({"weight": 7500}, r"a weight of 7500 t .* weight \(kg\)"),
        ({"width": 0}, "a width of 0 m"),
    ],
)
def test_a_profile_that_fits_no_vehicle_is_refused(load, columns, message):
    with pytest.raises(InputError, match=message):
        load(tables={"vehicles": with_columns("id,capacity\nx,9", **columns)})


def test_without_roads_those_columns_stay_the_users_own(network):
    vehicles = with_columns("id,capacity\nx,9", profile="tractor", weight=7500)
    domain = reader(network)(sites("E") | {"vehicles": vehicles})
    assert domain._model.vehicles[0].profile is None


def test_a_lorry_or_a_bike_on_a_cars_roads_is_warned_of(load):
    domain = load(tables={"vehicles": "id,capacity\nvan,9\nbig truck,9\ncargo bike,9\n"})
    assert "big truck, cargo bike will take a car's roads" in domain._read_warnings[0]
    assert not domain._instance.own_roads


def test_a_cars_weight_is_heeded_or_else_warned_of(load):
    if WEIGHS_CARS:
        with pytest.raises(InputError, match="customer E is cut off"):
            load(height=3.5, weight=35)
    else:
        assert "does not heed the weight" in load(height=3.5, weight=35)._read_warnings[0]


def test_a_type_is_kept_from_a_customer_that_it_cannot_reach(load):
    rates = with_columns(FLEET["vehicles"], distance_cost=[1, 0.01, 9])
    domain = load("EF", {"vehicles": rates})
    assert domain._read_warnings[0].endswith(
        "a truck (3.8 m high) cannot reach customer F, so lorry will not call there."
    )
    assert "F" in " ".join(domain.audit(plan("lorry", "EF")).violations)
    routes = solve(domain, iterations=30).front[0].solution["routes"]
    assert [each["vehicle"] for each in routes if "F" in each["customers"]] == ["van"]


def test_a_customer_that_only_allows_such_a_type_is_refused(load):
    customers = with_columns(sites("EF")["customers"], vehicles="lorry")
    with pytest.raises(InputError, match=r"customer F is cut off .*, for a truck \(3.8 m high\)"):
        load(tables=FLEET | {"customers": customers})


def test_a_depot_that_a_type_cannot_reach_needs_that_type_stationed_elsewhere(load):
    with pytest.raises(InputError, match=r"depot F is cut off .* its column depot"):
        load("EA", FLEET, depots="WF")
    stationed = with_columns(FLEET["vehicles"], depot=["", "W", ""])
    assert load("EA", {"vehicles": stationed}, depots="WF")._instance.allowed is None


def test_a_speed_or_a_table_of_the_users_goes_before_the_extracts(load, leg):
    assert leg(load(speed=30), "WE") == (about(kilometres("WABCE")), None)
    table = "from,to,{}\nW,E,7\nE,W,8\n"
    assert leg(load(tables={"durations": table.format("duration")}), "WE") == (about(2.2), 7)
    domain = load(tables={"distances": table.format("distance")})
    assert leg(domain, "WE") == (7, leg(load(), "WE")[1])
    assert "the distances are those of its table" in domain._read_warnings[0]
    own = load(tables={"vehicles": with_columns(FLEET["vehicles"], speed=["", "", 6])})
    rows = [own.tabulate(plan(name))[0] for name in ("van", "bike")]
    assert [row["duration"] for row in rows] == [pytest.approx(7, abs=1.5), about(40)]


def test_the_side_of_the_road_changes_the_time_of_a_turn(load, leg):
    right, left = (leg(load("HS", drive_on=side), "WH") for side in ("right", "left"))
    # The way turns left at A, across the oncoming traffic or not.
    assert right[0] == left[0]
    assert right[1] > left[1]


def test_orders_that_are_cut_keep_each_profiles_legs(load, leg):
    customers = sites("E")["customers"].replace(",1\n", ",12\n")
    domain = load(tables=FLEET | {"customers": customers}, split=True)
    assert leg(domain, ["W", "E/2"], 1)[0] == about(kilometres("WAHICE"))
    assert leg(domain, ["E/1", "E/2"], 1) == (0, 0)


def test_each_date_of_an_order_history_drives_the_roads(load):
    orders = "date,customer,demand\n2026-03-02,E,1\n2026-03-03,S,1\n"
    rates = with_columns(FLEET["vehicles"], distance_cost=[9, 1, 9])
    customers = "\n".join(row.rpartition(",")[0] for row in sites("ES")["customers"].splitlines())
    domain = load(tables={"customers": customers, "orders": orders, "vehicles": rates})
    (best,) = solve(domain, iterations=5).front
    assert best.objectives == [about((kilometres("WAHICECIHAW") + kilometres("WAHICSCIHAW")) / 2)]


def test_a_pickled_domain_still_finds_its_roads(load):
    domain = pickle.loads(pickle.dumps(load(domain=GreenLrp)))
    (shape,) = domain._instance.road_map.shapes(Profile(), [(place("E"), place("W"))])
    assert nodes_on(shape) == "ECSBAW"


def test_evaluate_prices_a_plan_on_the_roads(load, network, extract, hyflex, tmp_path):
    load(tables=FLEET)
    (path := tmp_path / "today.csv").write_text("route,depot,vehicle,customer\n1,W,lorry,E\n")
    status, out, _ = hyflex("evaluate", "lrp", network, path, "--set", f"roads={extract}", "--json")
    assert (status, json.loads(out)["objectives"]) == (0, [about(kilometres("WAHICECIHAW"))])


def test_options_for_roads_are_idle_without_them(network):
    domain = reader(network)(sites("E"), domain=Lrp, profile="truck")
    assert "names no extract" in domain.idle_options()["profile"]


def test_tables_are_named_by_what_tells_their_profiles_apart():
    trucks = [Profile("truck", *sizes) for sizes in [(), (7.5, 3), (18, 3), (18, 3.8)]]
    assert list(table_names([Profile("car", 2), *trucks]).values()) == [
        *("car", "truck", "truck-7_5t", "truck-18t-3m-high", "truck-18t-3_8m-high")
    ]
