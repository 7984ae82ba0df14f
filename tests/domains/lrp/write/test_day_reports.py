"""Trips, breaks, pick-ups and carriers in the files, the answer and the timeline."""

import json
import math
from collections import Counter
from itertools import groupby, pairwise

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hyflex_lrp import Cvrp, GreenLrp
from hyflex_lrp._model.synthetic import synthetic, with_fleet, with_windows
from hyflex_lrp._write.sensitivity import how_sure
from hyflex_lrp._write.totals import Totals
from hyflex_py import solve
from hyflex_py._present.tables import as_csv
from support.village_day import CART, NO_ROUTES, OPTIONS, PLAN, AmongPlans, village_day
from support.villages import OPTIONS as PLAIN_OPTIONS
from support.villages import SCRIPT, TODAY, villages


@pytest.fixture(scope="module")
def day():
    return AmongPlans(village_day(), **OPTIONS)


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def briefing(domain, data, today=None):
    return domain.report_briefing([data], 0, today, None)


def sheets(domain, data):
    book = briefing(domain, data).workbooks["plan.xlsx"]
    return {name: sections[0].rows for name, sections in book.items()}


def activities(chart, row):
    return [(chart.groups[bar.group], bar.start, bar.end) for bar in chart.bars if bar.row == row]


def test_routes_csv_has_a_row_for_each_leg_and_each_carrier(day):
    rows = day.export(PLAN)["routes.csv"]
    assert columns(rows, "route", "depot", "trip", "stop", "customer", "load", "carrier") == [
        (1, "Hub", 1, 1, "a", 30, ""),
        (1, "Hub", 1, 2, "b", 20, ""),
        (1, "Hub", 1, 3, "", 36, ""),
        (1, "Hub", 2, 4, "c", 30, ""),
        (1, "Hub", 2, 5, "", 0, ""),
        (2, "Hub", 1, 1, "e", 15, ""),
        (None, None, None, None, "d", None, "yes"),
    ]
    assert columns(rows[2:4], "set_off", "arrival", "wait", "breaks", "breaks_clock") == [
        (600, 680, 25, "630", "10:30:00"),
        (720, 780, 0, "", ""),
    ]
    assert {tuple(row) for row in rows + day.export(NO_ROUTES)["routes.csv"]} == {tuple(rows[0])}


@pytest.mark.parametrize("data", [PLAN, NO_ROUTES])
def test_routes_csv_reads_back(day, data, tmp_path, caplog):
    (tmp_path / "routes.csv").write_text(as_csv(day.export(data)["routes.csv"]))
    assert day.read_solution(tmp_path / "routes.csv") == data
    assert "WARNING" not in caplog.text


def test_today_in_the_city_uses_every_rule(example):
    domain = GreenLrp(city := example.with_name("city"), detour=1.3)
    today = domain.read_solution(city / "today.csv")
    assert not domain.audit(today).violations
    rows = domain.export(today)["routes.csv"]
    assert all(any(row[name] for row in rows) for name in ("pickup", "breaks", "carrier"))
    assert max(row["trip"] or 0 for row in rows) == 3


@pytest.mark.parametrize(
    ("customers", "options", "added"),
    [
        ({}, {"trips": 2}, {"trip"}),
        ({}, {"ready": 60}, set()),
        ({}, {"due": 600}, {"overtime"}),
        ({}, {"returns": False}, {"overtime"}),
        ({}, {"break_after": 60, "break": 5}, {"breaks"}),
        ({"pickup": [1, 0, 0]}, {}, {"pickup"}),
        ({"outsource_cost": [1, None, None]}, {}, {"carrier"}),
    ],
)
def test_a_column_comes_only_with_its_rule(customers, options, added):
    def header(network, **options):
        domain = GreenLrp(network, speed=60, **PLAIN_OPTIONS, **options)
        return set(domain.export(TODAY)["routes.csv"][0])

    network = villages()
    network["customers"] |= customers
    assert header(network, **options) ^ header(villages()) == added


def test_a_late_end_is_overtime_with_or_without_a_way_back():
    network = village_day(vehicles={"due": ["14:30", "8:45"]})
    domain = GreenLrp(network, lateness="objective", **OPTIONS)
    rows = domain.export(PLAN)["routes.csv"]
    assert columns(rows[3:6], "lateness", "overtime") == [(0, None), (10, 10), (0, 5)]
    assert columns(domain.tabulate(PLAN), "lateness", "overtime") == [(10, 10), (5, 5)]
    assert "ends of its routes are 15 minutes late" in briefing(domain, PLAN).answers[0].text[0]


def test_paths_pass_the_depot_to_reload_and_need_not_return(day):
    paths = [[(0, 0), (30, 0), (30, 40), (0, 0), (0, 60), (0, 0)], [(0, 0), (-40, 0)]]
    drawing, shapes = day.draw(PLAN), json.loads(day.export(PLAN)["routes.geojson"])["features"]
    assert [line.points for line in drawing.lines] == paths
    assert [(each.label, each.points) for each in drawing.marks if each.ringed] == [
        ("by carrier", [(0, -50)])
    ]
    lines = [each for each in shapes if each["properties"]["kind"] == "route"]
    assert [list(map(tuple, each["geometry"]["coordinates"])) for each in lines] == paths
    assert lines[0]["properties"]["stops"] == "a → b → Hub → c"
    customers = [each["properties"] for each in shapes if each["properties"]["kind"] == "customer"]
    assert [(each["id"], each.get("trip"), each["carrier"]) for each in customers] == [
        ("a", 1, False),
        ("b", 1, False),
        ("c", 2, False),
        ("e", 1, False),
        ("d", None, True),
    ]


def test_vehicles_are_counted_and_capacity_is_for_a_trip(day):
    book = sheets(day, PLAN)
    assert columns(book["Vehicles"], "Routes", "Trips", "Capacity used (%)") == [
        (1, 2, 82.5),
        (1, 1, 80),
    ]
    assert columns(book["Trips"], "Capacity used (%)", "Sets off", "Duration (min)") == [
        (90, "08:30:00", 170),
        (75, "12:00:00", 160),
        (80, "08:00:00", 50),
    ]
    assert book["Routes"][0]["Breaks begin"] == "10:30:00 | 13:30:00"
    front = day.tabulate_front([PLAN, NO_ROUTES])
    assert columns(front, "routes", "trips", "outsourced", "carrier_cost", "carrier_co2_kg") == [
        (2, 3, 1, 25, 3),
        (0, 0, 5, 825, 7),
    ]
    assert list(day.describe(PLAN).values()) == ["2", "3", "1", "Hub", "1 × cart, 1 × hired"]


def test_the_answer_names_who_goes_by_carrier_against_a_today_that_outsources(day):
    today = {"routes": [CART], "outsourced": ["d", "e"]}
    assert briefing(day, PLAN, today).answers[0].text[:3] == [
        "Against today, it costs 60 EUR less (-15.6%) and emits 79 kg more CO2 (+16.3%).",
        "Depots: keep Hub. Fleet: 1 × cart (as today), 1 × hired (today 0), on 3 trips (today 2).",
        "By carrier: 1 customer for 25 EUR (today 2 for 125 EUR): d (=1+1).",
    ]
    assert briefing(day, NO_ROUTES).answers[0].text[1:3] == [
        "Depots: none. Fleet: none.",
        f"By carrier: 5 customers for 825 EUR: c, a, b ({SCRIPT}), e, d (=1+1).",
    ]
    assert columns(sheets(day, PLAN)["Carriers"], "Customer", "Cost (EUR)") == [("d", 25)]


def test_a_benchmark_lists_its_carriers_too_but_only_the_dearest():
    instance = attrs.evolve(synthetic(120, 1, 0), outsource_cost=np.arange(120.0))
    (section,) = Cvrp(instance).report_sections({"routes": [], "outsourced": [*instance.customers]})
    assert section.text[0].startswith("120 customers for 7,140 CU. These are the dearest 100")
    assert [row["Customer"] for row in section.rows[::99]] == ["120", "21"]


def test_co2_is_shared_by_trip_and_pick_ups_count(day):
    # On the first trip, mass × direct distance is 10 × 30 and 56 × 50.
    shares = {"a": 240 * 3 / 31, "b": 240 * 28 / 31, "c": 240, "e": 80, "d": 3}
    assert dict(columns(sheets(day, PLAN)["Customers"], "Customer", "CO2 (kg)")) == pytest.approx(
        shares
    )


def random_day(seed, timed):
    """Return a domain with every rule, and any plan for it, however infeasible."""
    rng, instance = np.random.default_rng(seed), with_fleet(synthetic(12, 4, seed), seed)
    fleet = []
    for row in instance.fleet:
        figures = {"trips": 3, "reload": rng.choice([0, 9]), "returns": rng.integers(2)}
        if timed:
            figures |= {"break_after": rng.integers(20, 200), "break_": 15, "ready": 5, "due": 400}
        fleet.append(attrs.evolve(row, figures={**row.figures, **figures}))
    instance = attrs.evolve(
        with_windows(instance, seed) if timed else instance,
        fleet=tuple(fleet),
        kept_open=(0, 1),
        demand=instance.demand * rng.integers(0, 2, 12),
        pickup=rng.choice([0.0, 7.0], 12),
        release=rng.choice([0.0, 300.0 * timed], 12),
        outsource_cost=rng.uniform(0, 50, 12),
        outsource_co2=rng.uniform(0, 5, 12),
    )
    names, routes = rng.permutation(instance.customers).tolist(), []
    for depot in rng.choice(instance.depots, rng.integers(4)).tolist():
        stops = [names.pop() for _ in range(rng.integers(1, 5))]
        reloads = [at for at in range(1, len(stops)) if rng.integers(2)]
        vehicle = fleet[rng.integers(3)].id
        routes.append({"depot": depot, "vehicle": vehicle, "customers": stops, "reloads": reloads})
    return AmongPlans(instance, slope=1.2), {"routes": routes, "outsourced": names}


@given(st.integers(0, 9999), st.booleans())
def test_every_table_of_a_day_adds_up(seed, timed):
    domain, data = random_day(seed, timed)
    book, sections = sheets(domain, data), domain.report_sections(data)

    def added(rows, heading):
        return pytest.approx(math.fsum(row.get(heading) or 0 for row in rows))

    cost, co2 = domain.audit(data).objectives
    for heading, total, parts in [("Cost (CU)", cost, sections[0]), ("CO2 (kg)", co2, sections[1])]:
        for rows in (parts.rows[:-1], sections[2].rows[:-1]):
            assert added(rows, heading) == total
        assert added(book["Depots"] + book.get("Carriers", []), heading) == total
    assert added(book["Customers"], "CO2 (kg)") == co2
    assert added(book["Trips"], "CO2 (kg)") == math.fsum(row["CO2 (kg)"] for row in book["Routes"])
    assert added(sections[2].rows[:-1], "Customers") == len(book["Customers"]) == 12
    for rows in [*book.values(), domain.tabulate(data), domain.export(data)["routes.csv"]]:
        assert len(set(map(tuple, rows))) <= 1
    assert (domain.draw(data).bars is None) == (not timed or not data["routes"])


def test_the_timeline_shows_each_vehicles_day(day):
    chart = day.draw(PLAN).bars
    assert (chart.rows, chart.clock, chart.note) == (
        ["1 · cart · Hub", "2 · hired · Hub"],
        True,
        "",
    )
    names = "driving service driving service driving break driving waiting reload"
    names += " driving service driving break driving"
    ends = [510, 540, 550, 590, 600, 630, 660, 680, 705, 720, 780, 790, 810, 840, 880]
    assert activities(chart, 0) == list(zip(names.split(), ends, ends[1:], strict=False))
    assert activities(chart, 1) == [("driving", 480, 520), ("service", 520, 530)]
    assert chart.bars[-1].note == "e, delivers 15 kg, picks up 20 kg"


def test_a_break_on_arrival_comes_before_the_rest_of_the_wait():
    windows = {"ready": ["9:00", "10:30", None, None, None], "due": ["9:00", *[None] * 3, "8:30"]}
    chart = AmongPlans(village_day(windows), **OPTIONS).draw(PLAN).bars
    assert activities(chart, 0)[3:6] == [
        ("break", 590, 620),
        ("waiting", 620, 630),
        ("service", 630, 640),
    ]
    assert activities(chart, 1)[1] == ("late service", 520, 530)


@given(st.integers(0, 9999))
def test_the_bars_of_a_day_leave_no_gap_and_never_overlap(seed):
    domain, data = random_day(seed, timed=True)
    for row, route in enumerate(domain._drive(data).routes):
        day = activities(domain.draw(data).bars, row)
        edges = [route.times.start, *(time for _, *span in day for time in span)]
        edges.append(route.times.calls[-1].departure)
        assert edges[::2] == pytest.approx(edges[1::2], abs=1e-5)
        spent = Counter()
        for name, start, end in day:
            spent[name] += end - start
        assert spent["driving"] == pytest.approx(route.length, abs=1e-4)
        assert spent["reload"] == pytest.approx(route.vehicle.reload * len(route.reloads))
        for _, stretch in groupby(day, key=lambda bar: bar[0] == "break"):
            driven = sum(end - start for name, start, end in stretch if name == "driving")
            assert driven <= route.vehicle.break_after + 1e-4


@pytest.mark.parametrize(
    ("size", "rows", "said"),
    [
        (1, 200, "The first 200 of 2,100 vehicles"),
        (300, 6, "The first 6 of 7 vehicles"),
        (2100, 1, "Only the start of the first"),
    ],
)
def test_a_huge_timeline_is_cut_and_says_so(size, rows, said):
    instance = synthetic(2100, 1, 0)
    parts = (instance.customers[a:b] for a, b in pairwise(range(0, 2101, size)))
    data = {"routes": [{"depot": "1", "customers": list(part)} for part in parts]}
    chart = AmongPlans(instance, speed=60, trips=2).draw(data).bars
    assert (len(chart.rows), chart.axis) == (rows, "minutes")
    assert len(chart.bars) <= 4000
    assert chart.note.startswith(said)


def test_without_coordinates_the_timeline_stands_alone(day):
    places = day._instance.points
    matrix = np.linalg.norm(places[:, None] - places, axis=2)
    instance = attrs.evolve(day._instance, points=places[:0], matrix=matrix, metric="given")
    drawing = AmongPlans(instance, **OPTIONS).draw(PLAN)
    assert (drawing.marks, drawing.bars) == ([], day.draw(PLAN).bars)


def test_the_assumptions_list_each_vehicles_day():
    network = village_day(vehicles={"speed": [15, None], "break": [None] * 2})
    network["vehicles"]["break_after"] = [100, 200]
    rows = GreenLrp(network, **OPTIONS, **{"break": 20}).tabulate_assumptions()
    assert {
        ("cart: speed", 15, "your table"),
        ("hired: speed", 60, "your options"),
        ("cart: shift ends", "16:00:00", "your table"),
        ("cart: most trips", 2, "your table"),
        ("hired: most trips", 1, "the default"),
        ("cart: reloading", 15, "your table"),
        ("cart: driving before a break", 100, "your table"),
        ("cart: break", 20, "your options"),
        ("hired: ends its day", "at its last customer", "your table"),
    } < set(columns(rows, "Assumption", "Value", "Source"))


def test_how_sure_scales_pick_ups_and_prices_the_co2_of_carriers():
    domain, asked = GreenLrp(village_day(), carbon_price=1000, **OPTIONS), []

    def search(instance, model, share):
        if instance.closed:
            return domain._search_again(None, NO_ROUTES, instance, model, share)
        asked.append(instance)
        return []

    plan = Totals.of(domain._instance, domain._drive(NO_ROUTES))
    rows = how_sure(domain._terms, plan, 1, search).rows
    assert [each.pickup[1] for each in asked] == pytest.approx([43.2, 28.8, 36, 36])
    assert asked[0].outsource_cost.tolist() == [201, 201, 301, 28, 101]
    assert {row["With its depots (EUR)"] for row in rows} == {832}


def test_a_search_of_a_day_is_drawn_and_questioned():
    options = OPTIONS | {"carbon_price": 0, "sensitivity": True}
    result = solve("green-lrp", village_day(), options=options, start=PLAN, iterations=12)
    best = result.highlights["recommended"]
    assert best.objectives[0] <= 325
    assert len(best.drawing.bars.rows) == int(best.facts["routes"]) == len(best.solution["routes"])
    assert int(best.facts["by carrier"]) == len(best.solution.get("outsourced", []))
    assert len(result.briefing.sections[0].rows) == 4


def test_today_may_reload_where_no_vehicle_may():
    domain = GreenLrp(villages(), **PLAIN_OPTIONS)
    today = {"routes": [{"depot": "West", "customers": list("abc"), "reloads": [2]}]}
    assert [row["customer"] for row in domain.export(today)["routes.csv"]] == [*"ab", "", "c", ""]
    assert len(briefing(domain, TODAY, today).baseline_drawing.lines[0].points) == 6
    assert sheets(domain, today)["Routes"][0]["Capacity used (%)"] == 75
