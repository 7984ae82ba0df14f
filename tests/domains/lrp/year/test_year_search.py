"""The search for an order history."""

import numpy as np
import pytest

import tiny_years
from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._search.year.sample import sample_of
from hyflex_py import InfeasibleError, InputError, solve
from hyflex_py.testing import check_domain
from support.years import each_order_once, years
from synthetic_years import Shape, day_tables, year_tables

SMALL, LARGE = Shape(20, 4, 3, stops=4), Shape(90, 5, 11, stops=6, opening=60)
NAMES = [each.name for each in Lrp(year_tables(SMALL, 0), same_depot=True).heuristics()]


@pytest.mark.parametrize("name", NAMES)
def test_heuristic_keeps_the_contract(name):
    generated = years().filter(lambda domain: name in [each.name for each in domain.heuristics()])
    check_domain(generated, heuristics=[name], invariant=each_order_once, examples=8, steps=1)


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        (LARGE._replace(mixed=True, tight=True), {"same_depot": True}),
        (LARGE._replace(windows=True), {"trips": 2}),
        (Shape(900, 45, 2), {}),
    ],
)
def test_a_large_year_is_audited_after_every_kind_of_call(shape, options):
    domain = GreenLrp(year_tables(shape, 1), objective="cost", runners_up=0, **options)
    names = [each.name for each in domain.heuristics()]
    order = {"selection.order": names, "loop.depth": 0.5}
    result = solve(
        domain, selection="fixed-sequence", iterations=len(names), population=1, options=order
    )
    assert result.front
    assert result.audited == 1
    assert all(result.usage["calls"])


@pytest.mark.parametrize("seed", range(9))
def test_a_tiny_year_gets_its_optimum(seed):
    found, least = tiny_years.judge(seed, most_orders=3, iterations=40, population=3)
    assert found == pytest.approx(least)


def test_the_check_value(data):
    result = solve(Lrp(data / "year/synthetic-6", runners_up=0), iterations=40, population=3)
    assert result.points[0, 0] == pytest.approx(595.21604, abs=1e-5)


def two_towns(lease, **vehicles):
    """The towns are 100 apart, and each has its depot. They order on different dates."""
    return {
        "customers": {"id": ["A", "B"], "x": [1, 101], "y": [0, 0]},
        "depots": {"id": ["D", "E"], "x": [0, 100], "y": [0, 0], "opening_cost": [5, 6]},
        "vehicles": {"id": ["van"], "capacity": [10], "lease_cost": [lease]} | vehicles,
        "orders": {"date": ["2026-03-01", "2026-03-02"], "customer": ["A", "B"], "demand": [9, 9]},
    }


@pytest.mark.parametrize(
    ("network", "cost", "depots"),
    [
        (two_towns(10), 11 + 20 + 2, ["D", "E"]),
        # A count holds on each date, and not for the fleet.
        (two_towns(10, count=[1]), 11 + 20 + 2, ["D", "E"]),
        (two_towns(200), 6 + 200 + (198 + 2) / 2, ["E", "E"]),
    ],
)
def test_a_vehicle_is_leased_at_each_depot_that_ever_needs_it(network, cost, depots):
    (best,) = solve(Lrp(network, runners_up=0), iterations=30, population=2).front
    assert best.objectives[0] == pytest.approx(cost)
    assert [(each["date"], each["depot"]) for each in best.solution["routes"]] == list(
        zip(["2026-03-01", "2026-03-02"], depots, strict=True)
    )


def test_one_date_is_searched_as_the_same_network_without_orders():
    tables = year_tables(SMALL._replace(dates=1, customers=60), 2)
    dated = solve(Lrp(tables, runners_up=0), iterations=12, population=2)
    plain = solve(Lrp(day_tables(tables, tables["orders"]["date"][0])), iterations=12, population=2)
    assert dated.points == pytest.approx(plain.points)


def test_threads_change_no_year():
    domain = Lrp(year_tables(LARGE, 3), runners_up=0)
    one, two = (
        solve(domain, iterations=8, population=1, threads=count, options={"loop.depth": 0.5})
        for count in (1, 2)
    )
    assert one.front == two.front != []


def test_a_cap_holds_for_the_mean_date():
    tables, budget = (
        year_tables(LARGE._replace(opening=400), 4),
        {"iterations": 12, "population": 1},
    )
    free = GreenLrp(tables, runners_up=0)
    cheapest = solve(GreenLrp(tables, objective="cost", runners_up=0), **budget).front[0]
    cost, co2 = free.audit(cheapest.solution).objectives
    capped = GreenLrp(tables, objective="cost", co2_cap=0.85 * co2, runners_up=0)
    dearer, less = free.audit(solve(capped, **budget).front[0].solution).objectives
    assert less <= 0.85 * co2
    assert dearer > cost


def test_a_start_that_is_whole_is_kept_and_one_for_other_dates_is_completed():
    tables = year_tables(SMALL, 5)
    domain = Lrp(tables, runners_up=0)
    (first,) = solve(domain, iterations=10, population=2).front
    assert domain.to_json(domain.from_json(first.solution)) == first.solution
    assert solve(domain, start=first, iterations=1).points[0, 0] <= first.objectives[0]
    longer = Lrp(year_tables(SMALL._replace(dates=5), 5), runners_up=0)
    with pytest.raises(InputError, match="2026-01-08, one visit"):
        longer.from_json(first.solution)
    assert not longer.audit(solve(longer, start=first, iterations=1).front[0].solution).violations


def test_an_order_that_fits_no_vehicle_names_its_date_or_is_cut():
    network = two_towns(10)
    network["orders"]["demand"] = [9, 25]
    with pytest.raises(InfeasibleError, match=r"2026-03-02: no plan exists.*B \(25\).*split=true"):
        solve(Lrp(network))
    (best,) = solve(Lrp(network, split=True, same_depot=True, runners_up=0), iterations=20).front
    stops = sorted(name for each in best.solution["routes"] for name in each["customers"])
    assert stops == ["A", "B/1", "B/2", "B/3"]


def test_the_sample_has_the_peak_and_stands_for_all_dates():
    orders = Lrp(year_tables(Shape(80, 3, 60, rounds=True), 6))._instance.orders
    sample, loads = sample_of(orders, np.arange(80)), orders.totals("demand")
    assert len(sample) == 8
    assert loads.argmax() in sample
    assert sum(sample.values()) == pytest.approx(1)
    assert loads[list(sample)] @ list(sample.values()) == pytest.approx(loads.mean(), rel=0.1)
