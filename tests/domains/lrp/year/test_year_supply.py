"""Line haul and proposed sites, over an order history. All is synthetic."""

import math

import attrs
import numpy as np
import pytest

from enumeration import least_cost_of_year
from hyflex_lrp import GreenLrp, Lrp
from hyflex_py import solve
from synthetic_years import Shape, day_tables, year_tables
from tiny_years import tiny_year

PLANT = {"id": ["P"], "x": [500], "y": [100], "cost": [0.002], "co2": [0.0004]}


def hauled(tables, plan):
    """The mean date's load × distance from the plant, from the tables alone."""
    orders, depots = tables["orders"], tables["depots"]
    loads = {(d, c): q for d, c, q in zip(*orders.values(), strict=True)}
    ways = dict(zip(depots["id"], np.hypot(depots["x"] - 500, depots["y"] - 100), strict=True))
    return math.fsum(
        loads[route["date"], name] * ways[route["depot"]]
        for route in plan["routes"]
        for name in route["customers"]
    ) / len(set(orders["date"]))


def test_the_search_and_the_evaluator_count_what_the_tables_give():
    tables = year_tables(Shape(30, 4, 4, stops=5), 0)
    domain, without = (GreenLrp(tables | {"sources": at}, runners_up=0) for at in (PLANT, None))
    for point in solve(domain, iterations=20, population=3).front:
        haul = hauled(tables, point.solution) * np.array([0.002, 0.0004])
        assert domain.audit(point.solution).objectives == pytest.approx(point.objectives)
        assert point.objectives == pytest.approx(without.audit(point.solution).objectives + haul)


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_a_tiny_year_with_line_haul_gets_its_optimum(seed):
    plain = tiny_year(seed, 3)
    rates = np.random.default_rng(seed).uniform(0, 30, len(plain._instance.depots))
    instance = attrs.evolve(plain._instance, haul_cost=rates)
    domain = Lrp(instance, same_depot=plain.options.same_depot, runners_up=0)
    (best,) = solve(domain, iterations=40, population=3).front
    assert best.objectives[0] == pytest.approx(least_cost_of_year(domain._year.history))


@pytest.mark.parametrize("dated", [False, True])
def test_a_far_plant_moves_the_depots_of_the_very_first_plan(dated):
    """So the estimates of the depot sets know of it."""
    tables = year_tables(Shape(90, 8, 11, stops=6), 1)
    east = tables["depots"]["id"][tables["depots"]["x"].argmax()]
    tables = tables if dated else day_tables(tables, tables["orders"]["date"][0])

    def depots(sources):
        domain = Lrp(tables | {"sources": sources}, runners_up=0)
        (first,) = solve(domain, evaluations=1, population=1).front
        return {route["depot"] for route in first.solution["routes"]}

    assert depots(PLANT | {"cost": [0.05]}) == {east} != depots(None)


def test_a_proposal_is_opened_where_it_pays_and_tried_on_other_dates():
    tables = {
        "customers": {"id": [*"ABC"], "x": [1, 100, 103], "y": [0, 0, 0]},
        "depots": {"id": ["D"], "x": [0], "y": [0], "status": ["open"]},
        "sources": {"id": ["P"], "x": [0], "y": [0], "cost": [0.01]},
        "orders": {"date": ["2026-03-02"] * 2 + ["2026-03-03"], "customer": [*"ABB"]},
    }
    tables["orders"]["demand"] = [2, 4, 6]
    options = {"vehicle_capacity": 9, "lease_cost": 3, "new_site_cost": "5000/year"}
    (best,) = solve(Lrp(tables, new_sites=1, runners_up=0, **options), iterations=20).front
    assert best.objectives == pytest.approx([20 + 2 * 3 + (2 + 4 + 6) / 2])
    later = tables | {"orders": {"date": ["2026-06-01"], "customer": ["C"], "demand": [7]}}
    domain = Lrp(later, new_sites_at="B", **options)
    audit = domain.audit(domain.fill_in(best.solution))
    assert (audit.objectives, audit.violations) == (pytest.approx([20 + 2 * 3 + 6 + 7]), [])
