"""What a planner takes away from an order history, and tries on other dates."""

import csv
import json

import openpyxl
import pytest

from hyflex_lrp import GreenLrp
from hyflex_lrp._write.year import sheets
from hyflex_py import solve
from support.three_dates import BEST, DATES, ORDERS, as_folder, plan, three_dates

LATER = ("2026-06-01", "2026-06-02", "2026-06-03")
FLEET = "depot,vehicle,count\nWest,van,2\nEast,van,1\n"
# Only the second date has a pick-up, only C has a carrier, and B's order of 9 is cut in two.
BUSY = three_dates(
    [*ORDERS[:-1], (2, "B", 9)],
    customers={"outsource_cost": [None, None, 9], "outsource_co2": [0, 0, 0.7]},
    depots={"handling_co2": [0.1, 0.2, 0]},
    vehicles={"fuel_full": [0.15], "trips": [2]},
    orders={"pickup": [0, 0, 1, 0, 0, 0]},
)
BUSY_PLAN = plan(
    *[(0, "West", "A"), (1, "West", "AB"), (1, "East", "C"), (2, "West", ["B/1", "B/2"])],
    outsourced={DATES[0]: ["C"]},
    depots=["West", "East", "Far"],
)
for position in (1, 3):
    BUSY_PLAN["routes"][position]["reloads"] = [1]


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def sheet(folder, name):
    header, *cells = openpyxl.load_workbook(folder / "plan.xlsx")[name].values
    return [dict(zip(header, row, strict=True)) for row in cells]


@pytest.fixture
def evaluate(hyflex, tmp_path):
    """Export into `tmp_path / "out"`. A plan is a path, a table's text, or stored."""

    def run(tables, given, *options):
        folder = as_folder(tmp_path / f"network-{len(list(tmp_path.iterdir()))}", tables)
        if isinstance(given, str | dict):
            text, given = given, tmp_path / f"plan.{'csv' if isinstance(given, str) else 'json'}"
            given.write_text(text if isinstance(text, str) else json.dumps(text))
        return hyflex("evaluate", "green-lrp", folder, given, "--out", tmp_path / "out", *options)

    return run


def test_the_files_are_those_worked_by_hand(evaluate, tmp_path):
    assert evaluate(three_dates(), BEST)[0] == 0
    out = tmp_path / "out"
    assert (out / "routes.csv").read_text().startswith("date,route,depot,vehicle,stop,customer,")
    assert [list(row.values())[:3] for row in rows(out / "fleet.csv")] == [
        ["West", "van", "2"],
        ["East", "van", "1"],
    ]
    dates = [
        (row["weekday"], row["vehicles_idle"], row["running_cost"])
        for row in rows(out / "dates.csv")
    ]
    assert dates == [("Mon", "1", "18.0"), ("Tue", "0", "27.0"), ("Wed", "2", "9.0")]
    shapes = [
        each["properties"] for each in json.loads((out / "routes.geojson").read_text())["features"]
    ]
    assert [each["date"] for each in shapes if each["kind"] == "route"] == [DATES[1]] * 3
    assert [each["depot"] for each in shapes if each["kind"] == "customer"] == [
        "West",
        "West",
        "East",
    ]
    assert [each.get("vehicles") for each in shapes if each["kind"] == "depot"] == [2, 1, None]
    # West's own 6 kg go to A and B by 7 × 3 and 6 × 4.
    co2 = [row["CO2 (kg a year)"] * 3 / 250 for row in sheet(out, "Customers")]
    assert co2 == pytest.approx([2.4 + 6 * 21 / 45, 3.2 + 6 * 24 / 45, 4 + 3])


def test_every_sheet_adds_up_to_the_audit(evaluate, tmp_path):
    status, printed, _ = evaluate(BUSY, BUSY_PLAN, "--set", "split=true", "--json")
    cost, co2 = (250 * each for each in json.loads(printed)["objectives"])
    assert status == 0

    def total(column, *names):
        return sum(row[column] or 0 for name in names for row in sheet(tmp_path / "out", name))

    assert total("CO2 (kg a year)", "Customers") == pytest.approx(co2)
    assert total("CO2 (t a year)", "Depots", "Carriers") == pytest.approx(co2 / 1000)
    assert total("Cost (EUR a year)", "Depots", "Carriers") == pytest.approx(cost)
    assert total("Cost (EUR a year)", "Vehicles", "Carriers") == pytest.approx(cost - 250 * 72)
    assert total("Cost (EUR)", "Dates") == pytest.approx(3 * (cost / 250 - 72 - 14))
    assert total("Cost (EUR)", "Routes") == pytest.approx(total("Cost (EUR)", "Dates") - 9)
    sections = GreenLrp(BUSY, split=True).report_sections(BUSY_PLAN)
    parts = next(each.rows for each in sections if each.title == "Where the CO2 comes from")
    assert (len(parts), parts[-1]["CO2 (t a year)"]) == (6, pytest.approx(co2 / 1000))


def test_the_files_read_back(evaluate, tmp_path):
    evaluate(BUSY, BUSY_PLAN, "--set", "split=true")
    domain, out = GreenLrp(BUSY, split=True), tmp_path / "out"
    assert all(None not in (*row, *row.values()) for row in rows(out / "routes.csv"))
    routes = {key: BUSY_PLAN[key] for key in ("routes", "outsourced")}
    assert domain.read_solution(out / "routes.csv") == routes
    assert domain.read_solution(out / "fleet.csv") == {
        "depots": ["West", "East", "Far"],
        "fleet": [{"depot": name, "vehicle": "van", "count": 1} for name in ("West", "East")],
    }
    assert domain.read_solution(out / "plan.xlsx") == {"depots": ["West", "East"]}


def test_a_plan_may_leave_everything_to_carriers(evaluate, tmp_path):
    tables = three_dates(customers={"outsource_cost": [1, 2, 3], "outsource_co2": [1, 1, 1]})
    result = solve("green-lrp", tables, options={"sensitivity": True}, iterations=4)
    assert "By carrier: 3 customers for 1,000 EUR a year: C, B, A." in str(result)
    result.save(tmp_path / "first")
    assert evaluate(tables, tmp_path / "first/routes.csv")[0] == 0
    assert [row["By carrier"] for row in sheet(tmp_path / "out", "Customers")] == [2, 2, 2]


def test_a_sheet_that_is_cut_says_so(monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROUTES", 5)
    monkeypatch.setattr(sheets, "MOST_SLOTS", 1)
    book = GreenLrp(three_dates()).report_briefing([BEST], 0, None, None).workbooks["plan.xlsx"]
    (routes,), (by_date,) = book["Routes"], book["Fleet by date"]
    assert (len(routes.rows), routes.text) == (
        5,
        ["Up to 2026-03-03: 5 of 6. routes.csv has them all."],
    )
    assert (list(by_date.rows[0]), len(by_date.text)) == (["Date", "West: van (of 2)"], 1)


def test_a_fleet_that_is_enough_on_other_dates(evaluate):
    status, printed, _ = evaluate(three_dates(dates=LATER), FLEET)
    assert status == 0
    assert "A year of 250 such dates costs 15,250 EUR" in printed
    assert "The routes of 3 dates come from a short search" in printed
    assert printed.endswith("These depots and this fleet are enough on all 3 dates.\n")


def test_a_result_falls_short_on_other_dates(evaluate, hyflex, tmp_path):
    first = as_folder(tmp_path / "first", three_dates())
    options = "--set", "objective=cost", "--set", "runners_up=0"
    hyflex("solve", "green-lrp", first, *options, "--iterations", 8, "--out", tmp_path / "solved")
    more = three_dates([*ORDERS, (2, "A", 5), (2, "C", 5), (2, "D", 5)], LATER)
    more["customers"] = {"id": [*"ABCD"], "x": [0, 0, 20, 20], "y": [3, -4, 5, -5]}
    status, printed, warned = evaluate(more, tmp_path / "solved/result.json", *options[:2])
    assert (status, "warning" in warned) == (1, False)
    assert "fleet: on 2026-06-03, depot East needs 2 × van, which is 1 more than its 1" in printed
    assert "fall short on 1 of 3 dates: 2026-06-03." in printed
    assert printed.endswith("leases on all dates: 1 × van at East.\n")
    out = tmp_path / "out"
    assert [bool(row["falls_short"]) for row in rows(out / "dates.csv")] == [False, False, True]
    assert [(row["count"], row["given"]) for row in rows(out / "fleet.csv")] == [
        ("2", "2"),
        ("2", "1"),
    ]
    assert (
        "fall short on 1 of 3" in openpyxl.load_workbook(out / "plan.xlsx")["Summary"]["A2"].value
    )


def test_a_plan_keeps_its_fleet_on_some_of_its_dates(evaluate):
    status, printed, warned = evaluate(three_dates(ORDERS[-1:]), BEST, "--json")
    assert (status, json.loads(printed)["objectives"][0]) == (0, 22 + 21 + 9)
    assert "routes on 2 dates without orders are left out" in warned


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"depots": []}, "no depot"),
        ({"depots": ["Nowhere"]}, "no depot"),
        ({"depots": ["West", "Nowhere"]}, "unknown depot"),
        ({"fleet": [{"depot": "West", "vehicle": "bus", "count": 3}]}, "unknown vehicle"),
        ({"routes": []}, "no depot"),
        ({"depots": ["West", "proposed-C"]}, "Set new_sites_at to C,"),
        ("depot\nproposed-A\nproposed-C\n", "Set new_sites_at to A,C,"),
    ],
)
def test_a_plan_that_cannot_be_tried_gets_a_message(evaluate, given, said):
    status, printed, warned = evaluate(three_dates(), given)
    assert status in (1, 2)
    assert said in printed + warned
