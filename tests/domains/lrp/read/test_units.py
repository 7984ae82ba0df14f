"""A unit or a period in a heading is converted or refused, in every column of every table."""

import math
from contextlib import suppress

import attrs
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.vehicles import FIGURES
from hyflex_lrp._read.tables.columns import ROAD_VEHICLES, TABLES, VEHICLES
from hyflex_lrp._read.tables.depots import DEPOT_FIGURES
from hyflex_lrp._read.tables.unit_words import TERMS
from hyflex_py import InputError
from support.routing import plan
from support.tables import pairs, with_columns

MILE = 1.609344
MEASURED = {
    "customers": "id,x (km),y (km),demand (kg),volume (m3)\nA,0,30,4,1\nB,40,30,4,1\nC,40,0,4,1",
    "depots": "id,x,y,capacity,opening_cost (EUR)\nD,0,0,,0",
}
VAN = "id,capacity\nvan,12"


def van(load, heading, cell, tables=(), **options):
    base = "id\nvan" if heading.lower().startswith(("capacity", "payload")) else VAN
    vehicles = with_columns(base, **{heading: cell})
    domain = load(MEASURED | dict(tables) | {"vehicles": vehicles}, speed=60, **options)
    return domain._instance.fleet[0].figures


@pytest.mark.parametrize(
    ("heading", "cell", "figure", "value"),
    [
        ("cost_per_km", 2, "distance_cost", 2),
        ("CostPerKm", 2, "distance_cost", 2),
        ("costpermile", 2, "distance_cost", 2 / MILE),
        ("Cost per mile (€)", 2, "distance_cost", 2 / MILE),
        ("distance_cost (EUR/mile)", 2, "distance_cost", 2 / MILE),
        ("distance_cost [ct/km]", 35, "distance_cost", 0.35),
        ("distance_cost (euro cents per km)", 35, "distance_cost", 0.35),
        ("distance_cost_eur_100km", 35, "distance_cost", 0.35),
        ("Kosten pro km", 2, "distance_cost", 2),
        ("distance_cost", "35 ct/km", "distance_cost", 0.35),
        ("cost_per_km", "35 ct", "distance_cost", 0.35),
        ("cost (EUR/h)", 30, "hour_cost", 30),
        ("hourly_rate", 30, "hour_cost", 30),
        ("hour_cost (EUR/min)", 0.5, "hour_cost", 30),
        ("cost_per_day", 80, "vehicle_cost", 80),
        ("vehicle_cost (EUR/route)", 80, "vehicle_cost", 80),
        ("vehicle_cost (EUR/year)", 25000, "vehicle_cost", 100),
        ("vehicle_cost (€ p.a.)", 25000, "vehicle_cost", 100),
        ("vehicle_cost (EUR) per year", 25000, "vehicle_cost", 100),
        ("vehicle_cost (kEUR/a)", 25, "vehicle_cost", 100),
        ("vehicle_cost (EUR '000, annual)", 25, "vehicle_cost", 100),
        ("vehicle_cost (EUR/5 years)", 125000, "vehicle_cost", 100),
        ("vehicle_cost (2026 EUR)", 80, "vehicle_cost", 80),
        ("vehicle_cost (EUR per delivery day, incl. 19% VAT)", 80, "vehicle_cost", 80),
        ("hour_cost (EUR/driver hour)", 30, "hour_cost", 30),
        ("fuel_empty (litres a unit of distance, unladen)", 0.1, "fuel_empty", 0.1),
        ("Monthly fixed cost", 1000, "vehicle_cost", 48),
        ("fixed_cost (EUR/Woche)", 500, "vehicle_cost", 104),
        ("vehicle_cost", "25000 EUR/year", "vehicle_cost", 100),
        ("capacity (t)", 1.2, "capacity", 1200),
        ("payload_tonnes", 1.2, "capacity", 1200),
        ("CapacityLbs", 1000, "capacity", 453.59237),
        ("capacity", "1.2 t", "capacity", 1200),
        ("volume (l)", 9000, "volume", 9),
        ("range (mi)", 100, "max_distance", 100 * MILE),
        ("max_distance (km/day)", 100, "max_distance", 100),
        ("max_duration (h/day)", 8, "max_duration", 480),
        ("max_duration_hours", 8, "max_duration", 480),
        ("fuel_empty (l/100km)", 14, "fuel_empty", 0.14),
        ("fuel_empty (Liter je 100 km)", 14, "fuel_empty", 0.14),
        ("fuel_empty (km/l)", 8, "fuel_empty", 0.125),
        ("fuel_empty (Wh/km)", 250, "fuel_empty", 0.25),
        ("fuel_empty (miles per US gallon)", 10, "fuel_empty", 3.785411784 / 10 / MILE),
        ("fuel_empty (l or kWh/100 km)", 14, "fuel_empty", 0.14),
        ("fuel_price (ct/kWh)", 30, "fuel_price", 0.3),
        ("fuel_price (EUR/MWh)", 300, "fuel_price", 0.3),
        ("co2_per_unit (gCO2e/kWh)", 380, "co2_per_unit", 0.38),
        ("co2_per_litre (kg CO₂)", 2.6, "co2_per_unit", 2.6),
    ],
)
def test_a_vehicles_figure_is_converted(load, heading, cell, figure, value):
    assert van(load, heading, cell)[figure] == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("heading", "figure", "value"),
    [
        ("opening_cost (EUR/year)", "opening_cost", 2),
        ("annual_rent", "opening_cost", 2),
        ("Jahresmiete", "opening_cost", 2),
        ("opening_cost_per_month", "opening_cost", 24),
        ("opening_cost (EUR/day)", "opening_cost", 500),
        ("opening_cost (TEUR)", "opening_cost", 500_000),
        ("throughput (t/year)", "depot_capacity", 2000),
        ("opening_co2 (tCO2e/yr)", "opening_co2", 2000),
        ("handling_cost (EUR/t)", "handling_cost", 0.5),
        ("cost_per_tonne", "handling_cost", 0.5),
        ("handling_cost (EUR/unit)", "handling_cost", 500),
        ("handling_co2 (g/100 kg)", "handling_co2", 0.005),
    ],
)
def test_a_depots_figure_is_converted(load, heading, figure, value):
    depots = with_columns("id,x,y\nD,0,0", **{heading: 500})
    instance = load(MEASURED | {"depots": depots})._instance
    assert getattr(instance, figure).tolist() == pytest.approx([value])


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("distance_cost (EUR/h)", "If it is the hour_cost, use --set"),
        ("distance_cost (USD/km)", "usd cannot be converted to eur"),
        ("distance_cost (EUR/t/km)", "values in EUR/t/km are not read"),
        ("vehicle_cost (EUR/stop)", "values in EUR/stop are not read"),
        ("hour_cost (EUR/day)", "values in EUR/day are not read"),
        ("capacity (pallets)", "pallets cannot be converted to kg"),
        ("max_distance (km/year)", "values in km/year are not read"),
        ("max_duration (h/week)", "values in h/week are not read"),
        ("capacity (max 24 t)", "24 t cannot be converted to kg"),
        ("max_duration (8h shift)", "values in 8h shift are not read"),
        ("fuel_empty (mpg)", "write US gal or UK gal"),
        ("fuel_price (EUR/gal)", "write US gal or UK gal"),
        ("fuel_full (l/h)", "values in l/h are not read"),
        ("co2_per_unit (g/km)", "values in g/km are not read"),
    ],
)
def test_what_cannot_be_converted_is_refused(load, heading, message):
    with pytest.raises(InputError, match=rf"vehicles\.csv, column .*{message}"):
        van(load, heading, 5)


@pytest.mark.parametrize("unit", ["per moon", "deg/%"])
@pytest.mark.parametrize(
    ("table", "name"),
    [
        (table, name)
        for table, names in TABLES.items()
        for name, role in names.items()
        if role.dimension and name not in ("lat", "lon", *ROAD_VEHICLES.keys() - VEHICLES.keys())
    ],
)
def test_no_column_passes_over_a_rate(load, table, name, unit):
    tables = MEASURED | {"vehicles": "id,capacity,volume\nvan,12,9"}
    own = {
        "sources": "id,x,y,cost,co2\nP,1,1,1,1",
        "orders": "date,customer,demand\n2026-03-01,A,1",
    }
    tables |= {table: own[table]} if table in own else {}
    if table in ("distances", "durations"):
        tables[table] = pairs(f"from,to,{name} ({unit})")
    else:
        header, *rows = tables[table].splitlines()
        others = [f"old {each}" if each.split()[0] == name else each for each in header.split(",")]
        tables[table] = with_columns(
            "\n".join([",".join(others), *rows]), **{f"{name} ({unit})": 5}
        )
    with pytest.raises(InputError, match=rf"{table}\.csv, column {name} \("):
        load(tables, **{} if table == "durations" else {"speed": 60})


OTHERS = "/ per ( ) 0 1 100 000 2.5 ² _ - or in % annual moon"
WORDS = st.sampled_from(list(TERMS)) | st.sampled_from(OTHERS.split())


@settings(max_examples=150)
@given(
    st.sampled_from(
        [(table, name) for table in ("customers", "depots", "vehicles") for name in TABLES[table]]
    ),
    st.lists(WORDS, max_size=4).map(" ".join),
    st.sampled_from(["{} ({})", "{} {}", "{}{}"]),
)
def test_any_heading_is_read_or_refused(column, unit, form):
    tables = {
        "customers": {"x": [3], "y": [4], "demand": [2]},
        "depots": {"x": [0], "y": [0]},
        "vehicles": {"capacity": [9]},
    }
    tables[column[0]].pop(column[1], None)
    tables[column[0]][form.format(column[1], unit)] = [3]
    with suppress(InputError):
        instance = Lrp(tables, speed=60)._instance
        figures = [*instance.fleet[0].figures.values(), *instance.demand]
        assert all(0 < each < math.inf for each in figures)


def test_every_figure_states_its_dimension():
    measured = {name.removesuffix("_") for name in FIGURES} - {"returns"}
    assert all(TABLES["vehicles"][name].dimension for name in measured)
    assert all(TABLES["depots"][name].dimension for name in DEPOT_FIGURES)


def test_a_rate_for_a_mile_is_not_charged_by_the_kilometre(load):
    tables = {
        "distances": pairs("from,to,distance (km)"),
        "vehicles": "id,capacity,distance_cost (USD/mile)\nvan,12,2",
    }
    routes = {"routes": [{"depot": "D", "vehicle": "van", "customers": ["A", "B", "C"]}]}
    assert load(tables).audit(routes).objectives == pytest.approx([173.98], abs=0.005)


def test_a_yearly_lease_is_spread_over_the_delivery_days(load):
    tables = {"vehicles": "id,capacity,vehicle_cost (EUR/year)\ntruck,12,25000"}
    domain = load(tables)
    assert "at 250 delivery days a year" in domain._read_warnings[0]
    rows = {row["Assumption"]: row["Value"] for row in domain.tabulate_assumptions()}
    assert (rows["Delivery days"], rows["truck: cost of a route"]) == (250, 100)
    assert rows["Vehicles: vehicle_cost (EUR/year)"] == "× 0.004"
    own = load(tables, days_a_year=200)
    assert (own._model.vehicles[0].vehicle_cost, own._read_warnings) == (125, ())
    assert "days_a_year changes nothing" in load(days_a_year=200)._read_warnings[0]


def test_the_demands_period_is_the_round(load):
    tables = {
        "customers": "id,x,y,demand (kg/week)\nA,0,30,10",
        "depots": "id,x,y,capacity (kg/week),opening_cost (EUR/year)\nD,0,0,100,5200",
    }

    def figures(**options):
        at = load(tables, **options)._instance
        return at.demand[0], at.depot_capacity[0], at.opening_cost[0], at.units.load

    assert figures() == (10, 100, 100, "kg/week")
    assert figures(days_a_year=260) == (2, 20, 20, "kg")


@pytest.mark.parametrize(
    ("name", "table", "options", "kilometres"),
    [
        ("distances", pairs("from,to,distance (m)", "{a},{b},{metres}"), {}, 140),
        ("distances", pairs("from,to,distance_m", "{a},{b},{metres}"), {"detour": 0.001}, 140),
        ("distances", pairs("from,to,miles"), {}, 140 * MILE),
        ("distances", pairs("from,to,miles"), {"detour": MILE}, 140 * MILE),
        ("distances", pairs("from,to,distance", "{a},{b},{km} mi"), {}, 140 * MILE),
        ("distances", pairs("Distances in miles\nfrom,to,distance"), {}, 140 * MILE),
        ("distances_miles", pairs("from,to,distance"), {}, 140 * MILE),
    ],
)
def test_ready_figures_and_rates_follow_the_distances_unit(load, name, table, options, kilometres):
    vehicles = "id,class,capacity,cost_per_km\nvan,van,12,1\nplain,,12,1"
    domain = load({name: table, "vehicles": vehicles}, GreenLrp, fuel_price=0, **options)
    twin = load({"vehicles": vehicles}, GreenLrp, fuel_price=0)
    assert domain._read_warnings == ()
    for vehicle in ("van", "plain"):
        routes = {"routes": [{"depot": "D", "vehicle": vehicle, "customers": ["A", "B", "C"]}]}
        expected = [each * kilometres / 140 for each in twin.audit(routes).objectives]
        assert domain.audit(routes).objectives == pytest.approx(expected)


@pytest.mark.parametrize(("given", "fuel"), [({}, 0.2 * MILE), ({"fuel_empty": 0.2}, 0.2)])
def test_fuel_that_was_given_for_a_mile_is_kept_in_a_stored_run_too(load, given, fuel):
    tables = {"distances": pairs("from,to,miles")}
    domain = load(tables, GreenLrp, **given)
    again = load(tables, GreenLrp, **attrs.asdict(domain.options))
    assert [each._model.vehicles[0].fuel_empty for each in (domain, again)] == [fuel, fuel]


def test_coordinates_in_two_units(load):
    depots = "id,x (m),y (m),capacity,opening_cost\nD,40000,30000,,0"
    assert load(MEASURED | {"depots": depots}).audit(plan(("D", "A B C"))).objectives == [
        40 + 40 + 30 + 30
    ]


def test_a_unit_that_the_distances_lack_is_taken_from_a_rate(load):
    (warning,) = load({"vehicles": "id,capacity,cost_per_mile\nvan,12,2"})._read_warnings
    assert "the distance has no unit, and is taken to be in mile" in warning
    with pytest.raises(InputError, match=r"Give that its unit, like distance \(mile\)"):
        load({"vehicles": "id,capacity,cost_per_mile,range (km)\nvan,12,2,300"})


@pytest.mark.parametrize(
    "tables",
    [
        {"distances": pairs("from,to,distance (leagues)")},
        {"distances": "(leagues),A,B,C,D\nA,0,4,5,3\nB,4,0,3,5\nC,5,3,0,4\nD,3,5,4,0"},
        {"customers": "id,x (leagues),y (leagues),demand\nA,0,30,4"},
    ],
)
def test_an_unknown_unit_of_distance_is_not_taken_for_kilometres_in_silence(load, tables):
    tables |= {"vehicles": "id,capacity,cost_per_km\nvan,12,2"}
    (warning,) = load(tables)._read_warnings
    assert "the distances are in 'leagues', which is no unit that is known" in warning
    advised = {name: text.replace("leagues", "nmi") for name, text in tables.items()}
    domain = load(advised)
    assert domain._read_warnings == ()
    assert domain._instance.fleet[0].figures["distance_cost"] == pytest.approx(2 * 1.852)


@pytest.mark.parametrize("unit", ["kWh/100 km", "kg/100 km"])
def test_a_consumption_that_is_not_in_litres_is_not_given_diesels_figures_in_silence(load, unit):
    def warnings(table, domain=GreenLrp):
        return load({"vehicles": table}, domain)._read_warnings

    table = f"id,capacity,fuel_empty ({unit}),fuel_full ({unit})\ntruck,12,20,30"
    (warning,) = warnings(table)
    assert "figures for litres fill in fuel_price, co2_per_unit for truck" in warning
    assert warnings(with_columns(table, fuel_price=0.3, co2_per_unit=0.2)) == ()
    assert warnings(table.replace(unit, "l or kWh/100 km")) == ()
    assert warnings(table, Lrp) == ()


@pytest.mark.parametrize(
    ("heading", "value"),
    [("Pacht pro Jahr", 2), ("total annual charge", 2), ("contract", 500), ("Pacht (Monat)", 24)],
)
def test_a_chosen_heading_keeps_its_period(load, heading, value):
    depots = with_columns("id,x,y\nD,0,0", **{heading: 500})
    instance = load({"depots": depots}, columns=f"opening_cost:{heading}")._instance
    assert instance.opening_cost.tolist() == [value]


@pytest.mark.parametrize(
    "header", ["id,x,y,opening_cost\n,,,EUR per year", ",,,Annual\nid,x,y,opening cost"]
)
def test_a_period_may_stand_in_a_header_of_two_rows(load, header):
    assert load({"depots": f"{header}\nD,0,0,500"})._instance.opening_cost.tolist() == [2]


def test_a_period_in_a_title_or_an_unknown_word_is_a_warning(load):
    depots = "id,x,y,capacity,opening_cost\nD,0,0,,5"
    (warning,) = load({"depots": f"All costs per year\n{depots}"})._read_warnings
    assert "no value is converted for its 'year'" in warning
    (warning,) = load({"depots": depots.replace("cost", "cost (lakh)")})._read_warnings
    assert "'lakh' in the heading" in warning


def test_a_plain_heading_wins_over_one_with_a_period(load):
    customers = "id,x,y,annual demand,quantity\nA,0,30,1000,4"
    assert load({"customers": customers})._instance.demand.tolist() == [4]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"customers": "id,x,y,demand\nA,0,1,400\nB,0,2,2 t"}, "row 2, .* 400 has no unit"),
        ({"customers": with_columns("customers", **{"due (24h)": 830})}, "the unit '24h'"),
        ({"depots": "id,x,y,cost,handling_cost\nD,0,0,5 €,$1"}, r"\$ cannot be converted to €"),
        ({"customers": with_columns("customers", **{"service (min/pallet)": 2})}, "min/pallet"),
    ],
)
def test_cells_and_times_that_cannot_be_converted(load, tables, message):
    with pytest.raises(InputError, match=message):
        load(tables, speed=60)


def test_minutes_and_seconds(load):
    customers = with_columns("customers", **{"service (mm:ss)": "12:30"})
    assert load({"customers": customers}, speed=60)._instance.service[0] == 12.5


@pytest.mark.parametrize(
    ("number_format", "capacity"), [('0.0 "t"', 2000), (r"0\ \t", 2000), ('0.0, "t"', 2)]
)
def test_a_workbooks_format_may_give_the_unit(tmp_path, number_format, capacity):
    book = openpyxl.Workbook()
    for title, text in MEASURED.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    sheet.cell(2, 4, 2).number_format = number_format
    book.save(path := tmp_path / "net.xlsx")
    assert Lrp(path, vehicle_capacity=9)._instance.depot_capacity.tolist() == [capacity]
