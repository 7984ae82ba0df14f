import numpy as np
import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.dates import on_date, with_history
from hyflex_lrp._model.orders import Orders
from hyflex_py import InfeasibleError, InputError
from hyflex_py._contracts.options import recorded


def network(**more):
    """One customer 10 from A, 20 from "B, east", 30 from "Old yard" and 40 from 4."""
    depots = [("A", 10, "open"), ("B, east", 20, ""), ("Old yard", 30, "closed"), ("4", 40, "")]
    return {
        "customers": [{"id": "c", "x": 0, "y": 0, "demand": 100, **more}],
        "depots": [
            {"id": id, "x": x, "y": 0, "capacity": 500, "opening_cost": 1, "status": status}
            for id, x, status in depots
        ],
        "vehicles": [
            {"id": "van", "capacity": 110, "distance_cost": 1, "depot": ""},
            {"id": "lorry", "capacity": 300, "distance_cost": 3, "depot": ""},
            {"id": "bike", "capacity": 100, "distance_cost": 0.5, "depot": "A"},
        ],
    }


def least_cost(tables, **options):
    return Lrp(tables, **options).exact_front()[0].objectives[0]


def assumed(domain):
    return {row["Assumption"]: row["Value"] for row in domain.tabulate_assumptions()}


@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ({}, 1 + 10),
        ({"growth": "10%"}, 1 + 20),
        ({"growth": "+10,5 %"}, 1 + 60),
        ({"vehicles": "lorry"}, 1 + 60),
        ({"close": "A"}, 1 + 40),
        ({"close": 'A, "B, east"'}, 1 + 80),
        ({"close": ["A", "B, east"], "keep_open": "Old yard"}, 1 + 60),
        ({"keep_open": 4}, 2 + 10),
        ({"depots": ["Old yard", 4]}, 2 + 60),
    ],
)
def test_each_what_if_has_the_optimum_that_it_should(options, cost):
    assert least_cost(network(), **options) == pytest.approx(cost)
    stored = recorded(Lrp(network(), **options).options)
    assert least_cost(network(), **stored) == pytest.approx(cost)


def test_a_closed_depot_frees_its_customers_and_idles_its_vehicles():
    domain = GreenLrp(network(served_by="A"), close="A", growth="5%", vehicles="van,bike")
    assert {
        "Depots closed": "A",
        "Growth of the demand": 5,
        "Vehicles that may be used": "van, bike",
        "Vehicles out of use, as their depot is closed": "bike",
        "Customers that any depot may serve, as theirs is closed": "c",
    }.items() <= assumed(domain).items()
    assert least_cost(network(served_by="A"), close="A") == pytest.approx(1 + 40)
    assert least_cost(network(served_by="A"), depots="4") == pytest.approx(1 + 80)


def test_exact_depots_allow_no_plan_that_a_free_choice_forbids():
    tables = network(served_by="4", outsource_cost=70)
    plan = {"routes": [{"depot": "A", "vehicle": "van", "customers": ["c"]}]}
    assert (
        Lrp(tables, depots="A").audit(plan).violations == Lrp(tables).audit(plan).violations != []
    )
    assert not Lrp(tables, close="4").audit(plan).violations


def test_a_pin_to_a_depot_that_the_table_closes_is_still_refused():
    with pytest.raises(InfeasibleError, match="must be served by depot Old yard, which is closed"):
        Lrp(network(served_by="Old yard"), depots="A").prepare()


def test_growth_scales_every_date_and_no_time():
    figures = {"demand": np.array([50.0, 70]), "pickup": np.array([10.0, 0])}
    figures["service"] = np.array([5.0, 6])
    orders = Orders(("2026-03-01", "2026-03-02"), np.arange(3), np.zeros(2, np.int64), figures)
    history = with_history(Lrp(network())._instance, orders)
    grown = Lrp(history, growth="10%")._instance
    days = [on_date(grown, date) for date in (0, 1)]
    assert [(day.demand[0], day.pickup[0], day.service[0]) for day in days] == [
        (55, 11, 5),
        (77, 0, 6),
    ]
    assert grown.demand[0] == 66


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"growth": 1.2}, 'like "20%"'),
        ({"growth": "20"}, 'like "20%"'),
        ({"growth": "1,000%"}, 'like "20%"'),
        ({"growth": "-100%"}, "above -100%"),
        ({"close": "old yrd"}, "option close: no depot is 'old yrd'. Did you mean 'Old yard'"),
        ({"depots": "B, east"}, "in double quotes: --set 'depots=\"B, east\"'"),
        ({"vehicles": "lory"}, "Did you mean 'lorry'"),
        ({"close": [1.5]}, "close must be ids"),
        ({"close": "A", "keep_open": "A"}, "close has depot A, and keep_open has it"),
        ({"close": "A", "depots": "A"}, "close has depot A, and depots has it"),
        ({"keep_open": "4", "depots": "A"}, "depots leaves out depot 4, and keep_open has it"),
    ],
)
def test_a_mistake_gets_its_remedy(options, message):
    with pytest.raises(InputError, match=message):
        Lrp(network(), **options)


def test_vehicles_needs_a_table_of_them():
    tables = network()
    del tables["vehicles"]
    with pytest.raises(InputError, match="no table of them"):
        Lrp(tables, vehicles="van", vehicle_capacity=200)
