"""What a planner is told of an order history: the answer, today, and the runners-up."""

import json
from collections import Counter

import numpy as np
import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._check import year as evaluator
from hyflex_lrp._write.totals import Totals
from hyflex_lrp._write.year.runners_up import Rival, RunnersUp, runners_up_section
from hyflex_lrp._write.year.today import handicap
from hyflex_py import Result, Settings, report, solve
from support.three_dates import BEST, DATES, ORDERS, WEST_ALONE, plan, three_dates

FROM_WEST = [(at, "West", name) for at, name, _ in ORDERS]
MORE = "Costs more (EUR a year)"


def solved(start=None, tables=None, **options):
    options = {"carbon_price": 0, "runners_up": 0} | options
    return solve("green-lrp", tables or three_dates(), options=options, start=start, iterations=8)


def answer(result):
    return result.briefing.answers[result.briefing.lead]


def told(data, today=None, tables=None, **options):
    """Return the answer without any search."""
    domain = GreenLrp(tables or three_dates(), **options)
    return domain.report_briefing([data], 0, today, None).answers[0]


def section(title, data=BEST, tables=None, **options):
    sections = GreenLrp(tables or three_dates(), **options).report_sections(data)
    return next(each.rows for each in sections if each.title == title)


def test_the_answer_is_a_years_money_and_tonnes():
    result = solved()
    assert result.highlights["recommended"].objectives == pytest.approx([61, 6.2])
    assert answer(result).text[:3] == [
        "A year costs 15,250 EUR and emits 1.55 t of CO2.",
        "Depots: West, East. Fleet: 3 × van.",
        "At each depot: West 2 × van, East 1 × van. The fleet's size is set by 2026-03-03. Of its "
        "3, 2.0 drive on the mean date and 3 on the busiest.",
    ]
    header = next(line for line in str(result).splitlines() if line.startswith("#"))
    assert "mean date's cost (EUR)" in header
    assert result.front[0].facts["EUR a year"] == "15,250"


def test_a_year_has_the_planners_days():
    text = told(BEST, days_a_year=300).text
    assert text[0] == "A year costs 18,300 EUR and emits 1.86 t of CO2."
    assert "a year of 300 delivery days, each like the mean of the 3 dates from" in text[-1]


def test_depots_may_need_their_vehicles_on_different_dates():
    orders = [(0, "A", 4), (0, "B", 4), (1, "C", 5), (2, "A", 1)]
    data = plan((0, "West", "A"), (0, "West", "B"), (1, "East", "C"), (2, "West", "A"))
    text = told(data, tables=three_dates(orders)).text[2]
    assert "set by 2026-03-02 and 2026-03-03. Of its 3, 1.3 drive on the mean date and 2" in text


def test_the_accounts_are_those_worked_by_hand():
    costs = {row["Part"]: row["Cost (EUR a year)"] for row in section("Where the cost comes from")}
    assert costs == pytest.approx(
        {
            "Keeping depots open": 5500,
            "Leases": 5250,
            "Vehicles' days of use": 500,
            "Distance": 4000,
            "All": 15250,
        }
    )
    co2 = [row["CO2 (t a year)"] for row in section("Where the CO2 comes from")]
    assert co2 == pytest.approx([0.8, 0.75, 1.55])
    west, east = section("Each depot")
    assert (west["Mean load"], west["Peak load"]) == pytest.approx((13 / 3, 7))
    assert (west["Peak on"], west["Peak (%)"], east["Peak (%)"]) == (DATES[1], 50, None)
    assert west["Cost (EUR a year)"] == pytest.approx(250 * (10 + 14 + (4 + 28) / 3))
    fleet = section("The fleet at each depot")
    assert [(row["Kept"], row["Dates with all out"]) for row in fleet] == [(2, 1), (1, 2)]
    assert [row["West: van (of 2)"] for row in section("Each date")] == [1, 2, 1]


def test_today_may_be_only_depots():
    first = answer(solved({"depots": ["West"]}))
    assert first.text[0].startswith(f"Against today, a year costs {250 * (WEST_ALONE - 61):,.0f} ")
    assert first.text[1] == "Depots: open East; keep West. Fleet: 3 × van (as today)."
    assert first.text[3].startswith("Only today's depots were given, so its fleet and routes")


def test_today_pays_for_its_idle_depots_and_vehicles():
    fleet = [{"depot": "West", "vehicle": "van", "count": 5}]
    first = answer(solved({"depots": ["Far"], "fleet": fleet}))
    assert first.rows[0]["Today"] == f"{250 * (WEST_ALONE + 50 + 2 * 7):,.0f}"
    assert first.text[3].startswith("Only today's depots and fleet were given, so its routes")


def test_today_may_use_a_depot_that_has_to_close():
    first = answer(solved({"depots": ["West", "Far"]}, close=["West"]))
    assert first.rows[0]["Today"] == f"{250 * (WEST_ALONE + 50):,.0f}"
    assert "close West" in first.text[1]


def test_a_today_that_may_not_stay_does_not_blame_the_search():
    first = answer(solved({"depots": ["West", "East"]}, close=["West"]))
    assert "more" in first.text[0]
    assert "turned out better" not in " ".join(first.text)


def test_todays_own_routes_are_never_improved():
    wasteful = [(0, "East", "A"), (0, "West", "C"), (1, "West", "A"), (1, "West", "B")]
    first = answer(solved(plan(*wasteful, (1, "East", "C"))))
    driven = 2 * 409**0.5 + 2 * 425**0.5 + 24 + 8
    assert first.rows[0]["Today"] == f"{250 * (22 + 21 + (6 + driven) / 3):,.0f}"
    assert first.text[3].startswith("Today has no routes for 1 of the 3 dates")


def test_routes_that_leave_orders_out_are_not_compared():
    first = told(BEST, plan(*FROM_WEST[1:]))
    assert first.text[0].startswith("A year costs")
    assert "leave out 1 of the 6 orders (one visit: on 2026-03-02, customer A" in first.text[3]


def test_an_answer_that_is_worse_than_today_says_so():
    assert "Today's network turned out better" in told(plan(*FROM_WEST), BEST).text[3]
    assert "turned out better" not in " ".join(told(BEST, BEST).text)


def test_the_runners_up_are_routed_on_all_dates():
    result = solved(runners_up=2)
    second, third = result.briefing.sections[0].rows
    assert (second["Other depots"], second["Verdict"]) == ("close East", "worse")
    assert second[MORE] == pytest.approx(250 * (WEST_ALONE - 61))
    assert second["More CO2 (t a year)"] == pytest.approx((0.8 * (425**0.5 - 5) / 3 - 1) / 4)
    assert third[MORE] > second[MORE]
    assert "The next best choice of depots (close East) costs 2,205 EUR" in answer(result).text[3]


def test_a_runner_up_uses_the_depot_that_it_opens():
    """With East at 30, West is best alone. With C served from East, both cost 61 + 18 a date."""
    tables = three_dates(depots={"opening_cost (EUR)": [10, 30, 500]})
    domain = GreenLrp(tables, carbon_price=0, runners_up=2)

    def first_plan(variant, start, _):
        variant.prepare()
        settings = Settings(weights=np.ones(1))
        return [variant.to_json(variant.adapt(start, np.random.default_rng(0), settings))]

    rows = domain.report_briefing([plan(*FROM_WEST)], 0, None, first_plan).sections[0].rows
    extras = {row["Other depots"]: row[MORE] for row in rows}
    assert extras["open East"] == pytest.approx(250 * (79 - WEST_ALONE))


def year_of(cost):
    return cost and Totals(cost, 1, 0, 0, [0], Counter({0: 1}))


@pytest.mark.parametrize(
    ("cost", "word", "said"),
    [
        (1050, "worse", "costs 30 EUR a year more."),
        (1031, "a tie", "costs 11 EUR a year more. That is within the search's noise"),
        (1015, "a tie", "costs 5 EUR a year less. That is within the search's noise"),
        (1005, "better", "did better in a short search: it costs 15 EUR a year less"),
        (None, "no plan found", "No plan was found for any other depots"),
    ],
)
def test_a_difference_is_weighed_against_the_noise(cost, word, said):
    """The noise is 4 between the two searches, 3 for the 20 that they miss, and 5 of the total."""
    found = RunnersUp([Rival([1], year_of(cost), year_of(1020))], [year_of(1020), year_of(1024)])
    rivals = runners_up_section(Lrp(three_dates())._year.year_terms, year_of(1000), 1, found)
    assert rivals.rows[-1]["Verdict"] == word
    assert said in rivals.text[0]
    assert "below 12 EUR a year" in rivals.text[1]


def test_a_saving_may_be_due_to_todays_shorter_search():
    today = Lrp(three_dates())._year.driven(BEST)

    def said(searched, short):
        return handicap(today, searched, RunnersUp([], [year_of(short)]), year_of(1000))

    assert said(DATES, 1030) == " The shorter search alone may make today look 3.0% worse."
    assert "1.0% worse" in said(DATES[:1], 1030)
    assert said((), 1030) == said(DATES, 1001) == ""


def test_line_haul_is_a_part_of_the_year():
    """The plant is 15 from West, which delivers 13 in all, and 25 from East, which delivers 7."""
    plant = {"id": ["Mill"], "x": [0], "y": [-15], "cost": [0.03], "co2": [0.06]}
    tables, cost = three_dates(sources=plant), 250 * 0.03 * (15 * 13 + 25 * 7) / 3
    for title, column, amount in (("cost", "Cost (EUR", cost), ("CO2", "CO2 (t", cost / 500)):
        rows = section(f"Where the {title} comes from", tables=tables)
        parts = {row["Part"]: row[f"{column} a year)"] for row in rows}
        assert parts["Line haul"] == pytest.approx(amount)
    book = GreenLrp(tables).report_briefing([BEST], 0, None, None).workbooks["plan.xlsx"]
    west, _, both = book["Line haul"][0].rows
    assert book["Line haul"][0].rows == section("Line haul", tables=tables)
    assert list(west.values())[:4] == ["West", "Mill", 15, pytest.approx(250 * 13 / 3)]
    assert list(both.values())[-2:] == pytest.approx([cost, cost / 500])
    shares = [row["CO2 (kg a year)"] for row in book["Customers"][0].rows]
    assert sum(shares) == pytest.approx(1550 + 2 * cost)
    assert told(BEST, tables=tables).text[0].startswith(f"A year costs {15250 + cost:,.0f} EUR")


def test_a_proposed_site_is_marked():
    domain = GreenLrp(three_dates(), new_sites_at=["C"], new_site_cost=1)
    data = plan(*((at, "proposed-C" if name == "C" else "West", name) for at, name, _ in ORDERS))
    briefing = domain.report_briefing([data], 0, None, None)
    assert briefing.answers[0].text[2].startswith("proposed-C is a proposal")
    depots = briefing.workbooks["plan.xlsx"]["Depots"][0].rows
    assert [row["Proposal"] for row in depots] == ["no", "no", "no", "yes"]
    shapes = json.loads(domain.export(data)["routes.geojson"])["features"]
    assert [e["properties"]["id"] for e in shapes if e["properties"].get("proposed")] == [
        "proposed-C"
    ]


def test_without_orders_each_route_pays_its_lease():
    tables = three_dates(customers={"demand": [3, 4, 5]})
    del tables["orders"]
    data = plan((0, "West", "A"), (0, "West", "B"), (0, "East", "C"))
    rows = section("Where the cost comes from", data, tables)
    assert [row["Cost (EUR)"] for row in rows] == pytest.approx([22, 21, 3, 24, 70])
    assert rows[1]["Part"] == "Leases"


def test_the_price_picks_among_a_years_plans():
    """A van that emits nothing costs 1 more to lease. The one at East saves 4 / 3 kg a date."""
    vans = {name: cells * 2 for name, cells in three_dates()["vehicles"].items()}
    vans |= {"id": ["van", "e-van"], "lease_cost": [7, 8], "co2_per_unit": [2, 0]}
    green = json.loads(json.dumps(BEST))
    for route in green["routes"]:
        route["vehicle"] = "e-van" if route["depot"] == "East" else "van"
    domain = GreenLrp(three_dates(vehicles=vans), carbon_price=1000)
    briefing = domain.report_briefing([BEST, green], 1, None, None)
    assert briefing.slider.steps == [(0, 0), (pytest.approx(750), 1)]
    assert briefing.slider.total.solutions[0] == pytest.approx((15250, 1.55))
    assert "it pays 750" in briefing.answers[1].text[3]
    assert domain.tabulate_front([BEST, green])[1]["cost_per_tonne_co2_avoided"] == 750


def test_runners_up_beside_a_compromise_say_whose_they_are():
    domain = GreenLrp(three_dates(depots={"opening_co2": [2, 50, 5]}), runners_up=1)
    briefing = domain.report_briefing([BEST, plan(*FROM_WEST)], 1, None, lambda *_: [])
    rivals = briefing.sections[0]
    assert rivals.title == briefing.workbooks["plan.xlsx"]["Runners-up"][0].title
    assert rivals.title == "Runners-up to plan 1"
    # No search found anything, so the front's other plan is the next best.
    assert "(close East) costs 2,205 EUR a year more" in rivals.text[0]


def test_sensitivity_changes_every_dates_orders():
    """With a fifth more, C's order of 5 fits no van. With a fifth less, A and C could share one."""
    sure = next(each for each in solved(sensitivity=True).briefing.sections if "sure" in each.title)
    more, less = sure.rows
    assert more["Do its depots still win?"] == "No plan"
    assert less["With its depots (EUR a year)"] == pytest.approx(15250)


def test_a_report_drives_each_date_once_for_its_totals(monkeypatch):
    audited, audit = [], evaluator.audit
    monkeypatch.setattr(evaluator, "audit", lambda *given: audited.append(1) or audit(*given))
    domain = GreenLrp(three_dates())
    for hook in (domain.audit, domain.export, domain.tabulate, domain.report_sections):
        hook(BEST)
    domain.report_briefing([BEST], 0, BEST, None)
    assert len(audited) == len(DATES)


def test_a_stored_year_opens_whole(fixtures, tmp_path):
    path = fixtures / "result-format-1-year.json"
    result = Result.load(path)
    assert "Against today, a year costs 2,205 EUR less" in str(result)
    assert json.loads(result.save(tmp_path).read_text()) == json.loads(path.read_text())
    assert "The fleet at each depot" in report(tmp_path).read_text("utf-8")
    audit = GreenLrp(three_dates()).audit(result.front[0].solution)
    assert (audit.objectives, audit.violations) == (pytest.approx([61, 6.2]), [])
