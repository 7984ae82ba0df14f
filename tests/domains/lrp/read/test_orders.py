"""The table of orders, as order systems export it. All is synthetic."""

import gzip
import logging
from collections import Counter
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from hyflex_lrp._model.dates import on_date
from hyflex_lrp._model.options import LocationOptions
from hyflex_lrp._read.formats import read_location_routing
from hyflex_lrp._read.tables import long_files, order_lines, workbooks
from hyflex_py import InputError
from support.tables import TABLES, advised, network_reader, pairs, with_columns

PLACES = "id,x,y\nA,0,30\nB,40,30\nC,40,0\n"
LINES = "date,customer,demand\n2026-03-02,B,3\n2026-03-01,A,4\n2026-03-02,A,1\n2026-03-02,B,2\n"
HISTORY = {"2026-03-01": {"A": 4}, "2026-03-02": {"A": 1, "B": 5}}
SITES = {
    "customers": {"id": ["A", "B", "C"], "x": [0, 40, 40], "y": [30, 30, 0]},
    "depots": {"id": ["D"], "x": [0], "y": [0], "capacity": [99], "opening_cost": [0]},
}


@pytest.fixture
def read(tmp_path):
    network = network_reader(tmp_path)
    return lambda orders=LINES, tables=(), **options: network(
        {"customers": PLACES, "orders": orders, **dict(tables)}, **options
    )


def from_source(source):
    return read_location_routing(source, LocationOptions(vehicle_capacity=12, speed=60))


def history(instance, name="demand"):
    days = [on_date(instance, at) for at in range(len(instance.orders.dates))]
    return {
        text: dict(zip(day.customers, getattr(day, name).tolist(), strict=False))
        for text, day in zip(instance.orders.dates, days, strict=True)
    }


def dated(*dates):
    return "date,customer,demand\n" + "".join(f'"{each}",A,1\n' for each in dates)


def warnings(caplog):
    return [each.message for each in caplog.records if each.levelno >= logging.WARNING]


def test_lines_add_up_and_the_customers_get_their_means(read, caplog):
    caplog.set_level(logging.INFO)
    instance = read()
    assert history(instance) == HISTORY
    assert instance.demand.tolist() == [2.5, 2.5, 0]
    assert "4 order lines make 3 orders on 2 dates, from 2026-03-01 to 2026-03-02" in caplog.text
    assert not warnings(caplog)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(1, 9), st.sampled_from("ABC"), st.integers(1, 9)), min_size=1)
)
def test_any_lines_against_a_plain_sum(lines):
    sums = {}
    for day, name, amount in lines:
        sums.setdefault(f"2026-03-0{day}", Counter())[name] += amount
    orders = [{"date": date(2026, 3, d), "customer": c, "demand": q} for d, c, q in lines]
    assert history(from_source(SITES | {"orders": orders})) == sums


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-01", "2026/3/1", "01.03.2026", "1.3.26", "1. 3. 2026", "20260301", "46082"),
        *("46082.75", "2026-03-01T23:30:00+01:00", "01.03.2026 14:30", "20260301143000"),
        *("1 Mar 2026", "01-MAR-26", "01MAR2026", "March 1st, 2026", "Mar 1, 2026 2:30 PM"),
        *("Sun, 1 Mar 2026", "So. 01.03.2026", "1. März 2026", "1 de marzo de 2026", "1er mars 26"),
        *("1 maart 2026", "2026-Mar-01", "2026年3月1日", "２０２６-０３-０１", "'2026-03-01"),
        *("01.03.2026 14.30", "20260301T143000Z", "01MAR2026:14:30:00"),
        *("2026-03-01Z", "2026-03-01+01:00", "2026-03-01-05:00"),
    ],
)
def test_a_date_as_people_type_it(read, text):
    assert read(dated(text)).orders.dates == ("2026-03-01",)


@pytest.mark.parametrize(
    ("texts", "first"),
    [
        (["3/1/26", "3/13/26"], "2026-03-01"),
        (["3/1/26", "13/1/26"], "2026-01-03"),
        (["03-01-2026 8:00 AM", "03-25-2026 9:00 AM"], "2026-03-01"),
        (["26-03-01", "26-03-25"], "2026-03-01"),
        (["3/3/2026"], "2026-03-03"),
    ],
)
def test_another_date_shows_the_order(read, texts, first):
    assert read(dated(*texts)).orders.dates[0] == first


def test_a_day_and_month_in_doubt(read):
    text = dated("3/1/2026", "3/2/2026")
    with pytest.raises(InputError, match=r"row 2, column date: .*3 January 2026 or 1 March") as e:
        read(text)
    assert read(text, **advised([str(e.value)])).orders.dates == ("2026-03-01", "2026-03-02")
    assert read(text, date_order="dmy").orders.dates == ("2026-01-03", "2026-02-03")
    with pytest.raises(InputError, match=r"row 2.*does not have the day first, as date_order=dmy"):
        read(dated("3/13/2026"), date_order="dmy")


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        (dated("13/1/2026", "1/13/2026"), "row 3, column date: .* as 13/1/2026 in row 2 has"),
        *[
            (dated("2026-03-01", each), "row 3, column date: .* is not a date")
            for each in ("2026-02-30", "9999-12-31", "00000000", "soon", "March 2026", "12", "1.3.")
        ],
        (dated("2026-03-01", ""), "row 3, column date: no date"),
        (
            LINES + "2026-03-02,Z,1\n2026-03-02,Y,1",
            "row 6, column customer: .*'Z', nor 'Y', in 2 lines.*Add",
        ),
        (LINES + "2026-03-02,,1", "row 6, column customer: no customer"),
        (LINES + "2026-03-02,A,", "row 6, column demand: the cell is empty"),
        (LINES + "2026-03-02,A,lots", "row 6, column demand: .*lots"),
        (LINES + "2026-03-02,A,1,5", "row 6, column 4: more cells"),
        (LINES + '2026-03-02,"A,1\n2026-03-02,A,1', "row 6: a quote is not closed"),
        *[
            (f"{LINES}2026-03-02,B,{each}", "row 6, column demand: .* return.* column pickup")
            for each in ("-2", "2-", "(2)", "−0.5")
        ],
        ("date,customer,demand\n", "no rows under the header"),
        ("date,demand\n2026-03-01,4", "no column customer"),
        ("customer,demand\nA,4", "no column date.*orders.date:HEADING"),
        ("date,customer,demand (kg/week)\n2026-03-01,A,4", "kg/week are not read"),
        ("date,customer,qty,weight\n2026-03-01,A,4,5", "both 'qty' and 'weight'"),
        ("Datum,Kunde,Menge,Gewicht (kg)\n2026-03-01,A,4,5", "both 'Menge' and 'Gewicht"),
        ("date,customer,Order Qty,Gross weight\n2026-03-01,A,4,5", "both 'Order Qty' and 'Gross"),
    ],
)
def test_a_fault_is_named_with_its_place(read, orders, message):
    with pytest.raises(InputError, match=rf"orders\.csv.*{message}"):
        read(orders)


def test_leading_zeros_that_one_table_has_lost(read):
    with pytest.raises(InputError, match=r"The customers have '17'. Write the leading zeros"):
        read("date,customer,demand\n2026-03-01,0017,4", {"customers": "id,x,y\n17,1,1"})


@pytest.mark.parametrize("written", ["10000.0", "10,000", "10.000", "10 000"])
def test_an_id_that_was_written_as_a_number(read, written):
    with pytest.raises(InputError, match=r"The customers have '10000'. Export this column as text"):
        read(f'date,customer,demand\n2026-03-01,"{written}",4', {"customers": "id,x,y\n10000,1,1"})


def test_the_limits(read, monkeypatch):
    days = [date(2025, 1, 1) + timedelta(at) for at in range(401)]
    assert len(read(dated(*days[:400])).orders.dates) == 400
    with pytest.raises(InputError, match=r"401 dates.*Keep the latest, from 2025-01-02 on"):
        read(dated(*days))
    monkeypatch.setattr(order_lines, "MAX_ORDER_LINES", 4)
    assert history(read()) == HISTORY
    for lines in (5, 3000):
        with pytest.raises(InputError, match="more lines than the limit of 4"):
            read(dated(*["2026-03-01"] * lines))


def test_an_export_with_all_its_trimmings(read, caplog):
    header = "Auftrag;Bestelldatum;Lieferdatum;Kundennummer;Kunde;Gewicht (t);Preis;Text\n"
    text = (
        f"Auftragsliste\n\n{header}"
        '1;25.02.2026;01.03.2026;a;Mühle;1,5;9,99;"two\nlines"\n'
        "Summe;;;;;1,5;;\n;;;;;;;\n"
        f"{header}2;26.02.2026;02.03.2026; B ;Hof;1.000,25;1,00\n"
        ";;02.03.2026;Total;;1.000,25;;\nExported on 3 March by the office\n"
    )
    depots = "id,x,y,capacity (kg),opening_cost (EUR/year)\nD,0,0,5000000,30000"
    instance = read(text, {"depots": depots}, days_a_year=300)
    assert history(instance) == {"2026-03-01": {"A": 1.5}, "2026-03-02": {"B": 1000.25}}
    assert (instance.units.load, *instance.depot_capacity, *instance.opening_cost) == (
        "t",
        5000,
        100,
    )
    assert not warnings(caplog)
    with pytest.raises(InputError, match="row 12, column Kundennummer"):
        read(text + "3;;02.03.2026;Z;;1;;")


@pytest.mark.parametrize(
    ("title", "header"),
    [
        ("Order lines 2026", "Delivery Date,Customer No.,Qty"),
        ("pedidos", "Fecha,Cliente,Cantidad"),
        ("commandes", "Date de livraison,Client,Quantité"),
        ("ordini", "Data,Cliente,Quantità"),
        ("bestellingen", "Leverdatum,Klant,Aantal"),
        ("Aufträge", "Datum,Kd-Nr,Menge"),
        ("orders", "Deliv.date,Sold-to party,Gross weight"),
        ("orders", "Shipment Date,Sell-to Customer No.,Quantity Shipped"),
        ("orders", "Promised Date,Customer,Order Lines/Quantity"),
    ],
)
def test_usual_titles_and_headings(read, title, header):
    assert history(read(None, {title: LINES.replace("date,customer,demand", header)})) == HISTORY


def test_an_amount_beside_a_quantity_is_no_load(read):
    assert history(read(with_columns(LINES.replace("demand", "Quantity"), Amount=99))) == HISTORY


def test_a_mistyped_year(read, caplog):
    read(dated("2025-03-03", "2025-03-04", "2026-03-02", "2026-03-03"), days_a_year=250)
    assert not warnings(caplog)
    read(LINES + "2062-03-01,A,1", days_a_year=250)
    assert "row 6, column date: 2062-03-01 is far from the other dates" in caplog.text


def test_own_headings(read):
    text = LINES.replace("date,customer,demand", "WADAT,KUNWE,LFIMG")
    assert history(read(text, columns="date:WADAT,customer:KUNWE,demand:LFIMG")) == HISTORY


@pytest.mark.parametrize("heading", ["UoM", "Status", "Pallets"])
def test_a_column_that_might_matter_draws_a_warning(read, caplog, heading):
    read(with_columns(LINES, **{heading: ["1", "2", "3", "4"]}))
    assert f"the column {heading!r} is not used" in caplog.text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_that_is_read_as_a_stream(read, tmp_path, encoding):
    read(None, {"customers": "id,x,y,demand\nKöln,1,1,1"})
    text = "date;customer;demand\r\n" + "2026-03-01;Köln;0,5\r\n" * (3 * long_files.BATCH - 1)
    (packed := tmp_path / "orders.csv.gz").write_bytes(gzip.compress(text.encode(encoding)))
    assert history(from_source(tmp_path)) == {"2026-03-01": {"Köln": 1499.5}}
    packed.write_bytes(gzip.compress(f"{text}2026-03-01;Bonn;1".encode(encoding)))
    with pytest.raises(InputError, match="row 3001, column customer"):
        from_source(tmp_path)
    packed.write_bytes(packed.read_bytes()[:-9])
    (tmp_path / "customers.csv").write_text(PLACES)
    with pytest.raises(InputError, match="damaged"):
        from_source(tmp_path)


@pytest.mark.parametrize(
    "dates",
    [
        pd.to_datetime,
        lambda texts: pd.to_datetime(texts).tz_localize("Asia/Tokyo") + pd.Timedelta("1h"),
        lambda texts: np.array(texts, "M8[D]"),
        lambda texts: [np.datetime64(f"{text}T08:00") for text in texts],
        lambda texts: list(map(datetime.fromisoformat, texts)),
        pd.Categorical,
    ],
)
@pytest.mark.parametrize("kind", [dict, pd.DataFrame, lambda d: pd.DataFrame(d).set_index("date")])
def test_python_data(dates, kind):
    texts = ["2026-03-02", "2026-03-01", "2026-03-02", "2026-03-02"]
    orders = {"date": dates(texts), "customer": list("BAAB"), "demand": np.array([3, 4, 1, 2])}
    assert history(from_source(SITES | {"orders": kind(orders)})) == HISTORY


def test_a_gap_in_a_data_frame():
    orders = {"date": pd.to_datetime(["2026-03-01", None]), "customer": "A", "demand": [1, 2]}
    with pytest.raises(InputError, match="orders, row 2, column date: no date"):
        from_source(SITES | {"orders": pd.DataFrame(orders)})


@pytest.mark.parametrize("large", [False, True])
def test_a_workbook(tmp_path, monkeypatch, large):
    if large:
        monkeypatch.setattr(workbooks, "_LARGE", 0)
        monkeypatch.delattr(workbooks._Exact, "rows")
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        for name, columns in SITES.items():
            sheet = book.add_worksheet(name)
            for at, (heading, cells) in enumerate(columns.items()):
                sheet.write_column(0, at, [heading, *cells])
        sheet = book.add_worksheet("Orders")
        sheet.write_row(0, 0, ["date", "customer", "demand", "due"])
        days = [datetime(2026, 3, 2, 9), date(2026, 3, 1), 46083, "2 Mar 2026"]
        sheet.write_column(1, 0, days[:2], book.add_format({"num_format": "dd.mm.yyyy"}))
        sheet.write_column(3, 0, days[2:])
        sheet.write_column(1, 1, "BAAB")
        sheet.write_column(1, 2, [3, 4, 1, 2])
        sheet.write(2, 3, time(9, 30), book.add_format({"num_format": "hh:mm"}))
    assert history(instance := from_source(path)) == HISTORY
    assert history(instance, "due")["2026-03-01"] == {"A": 570}


def test_pickups_and_volumes(read):
    text = with_columns(LINES, pickup=["1", "", "", "2"], **{"volume (l)": ["500", "", "100", ""]})
    tables = {
        "customers": with_columns(PLACES, pickup=["7", "8", "9"], **{"volume (m3)": "2"}),
        "vehicles": "id,capacity,volume (m3)\nvan,20,3",
    }
    instance = read(text + "\n2026-03-01,C,,6,", tables)
    assert history(instance)["2026-03-01"] == {"A": 4, "C": 0}
    assert [*history(instance, "pickup").values()] == [{"A": 7, "C": 6}, {"A": 7, "B": 3}]
    assert history(instance, "volume")["2026-03-02"] == {"A": 100, "B": 500}
    assert history(instance, "volume")["2026-03-01"]["A"] == 2000
    assert instance.fleet[0].figures["volume"] == 3000


OPEN = {"customers": with_columns(PLACES, window="08:00-12:00; 14:00-18:00", service="10")}


@pytest.mark.parametrize(
    ("lines", "hours", "warning"),
    [
        ([",", ","], (8, 12, 14), ""),
        (["00:00,00:00"], (8, 12, 14), ""),
        (["9:00,10:00", ","], (9, 10, np.inf), ""),
        (["9:00,"], (9, 12, np.inf), ""),
        (["15:00,"], (15, 18, np.inf), ""),
        ([",any"], (8, np.inf, np.inf), ""),
        (["01.03.2026 22:00,2026-03-02T02:00:00+01:00"], (22, 26, np.inf), ""),
        ([",7:00"], (0, 7, np.inf), "it has no other end"),
        (["9:00,11:00", "10:00,12:00"], (10, 11, np.inf), "the time that they share holds"),
        (["9:00,10:00", "15:00,16:00"], (9, 16, np.inf), "do not overlap"),
    ],
)
def test_a_line_s_window(read, caplog, lines, hours, warning):
    text = "date,customer,demand,ready,due\n2026-03-02,B,1,9:00,17:00\n"
    instance = read(text + "\n".join(f"2026-03-01,A,1,{each}" for each in lines), OPEN, speed=60)
    day = on_date(instance, 0)
    assert (day.ready[0] / 60, day.due[0] / 60, day.ready_2[0] / 60) == hours
    assert [warning in each and "row 3" in each for each in warnings(caplog)] == [True] * bool(
        warning
    )


def test_a_window_in_one_cell_and_service_and_release(read, caplog):
    text = with_columns(
        LINES, window=["9:00-10:00", "", "", ""], service=["5", "", "7", "20"], release="6:00"
    )
    instance = read(text, OPEN, speed=60)
    assert history(instance, "due")["2026-03-02"] == {"A": 720, "B": 600}
    assert [*history(instance, "service").values()] == [{"A": 10}, {"A": 7, "B": 20}]
    assert history(instance, "release")["2026-03-01"] == {"A": 360}
    assert "differ in their service, so the longest holds" in caplog.text


def test_windows_in_the_orders_take_travel_times_from_the_distances(read):
    tables = {"distances": pairs("from,to,km,minutes", "{a},{b},{km},{minutes}")}
    assert read(with_columns(LINES, due="9:00"), tables).durations[0, 1] == 80


def test_a_due_date_is_no_time(read):
    instance = read(with_columns(LINES, due="2026-04-01", **{"due date": "2026-04-02"}))
    assert (history(instance), instance.has_windows) == (HISTORY, False)


def test_the_customers_own_demand_is_not_used(read, caplog):
    assert history(read(LINES, TABLES)) == HISTORY
    assert "'demand' is not used: the table of orders gives the demand" in caplog.text


def test_a_depot_among_the_customers(read):
    instance = read(LINES, {"customers": PLACES + "D,0,0"})
    assert (instance.customers, history(instance)) == (("A", "B", "C"), HISTORY)


def test_an_order_of_nothing(read, caplog):
    assert history(read(LINES + "2026-03-01,C,0"))["2026-03-01"] == {"A": 4, "C": 0}
    assert "row 6: nothing to deliver or to pick up, in 1 order" in caplog.text


def test_orders_alone_are_the_customers(read, caplog):
    text = with_columns("customers", date=["2026-03-01", "2026-03-02", "2026-03-02"])
    instance = read(text, {"customers": None})
    assert (instance.orders, instance.demand.tolist()) == (None, [4, 4, 4])
    assert "put the lines in a table orders" in caplog.text
    with pytest.raises(InputError, match=r"'A' is also in row 2.*put the lines in a table orders"):
        read(text.replace("B,", "A,"), {"customers": None})


@pytest.mark.parametrize("orders", ["customer,demand\nA,9", "nothing that is known", " "])
def test_undated_orders_beside_a_demand_stay_unused(read, caplog, orders):
    instance = read(orders, TABLES)
    assert (instance.orders, instance.demand.tolist()) == (None, [4, 4, 4])
    assert ["orders.csv" in each for each in warnings(caplog)] == [True]


def test_periods_become_one_date(read, caplog):
    vehicles = {"vehicles": "id,capacity,lease_cost (EUR/month)\nvan,12,1000"}
    instance = read(LINES, vehicles, days_a_year=240)
    assert (instance.days_a_year, instance.fleet[0].figures["lease_cost"]) == (240, 50)
    assert ("Delivery days", 240, "a year", "your options") in instance.assumptions
    said = "Vehicles: lease_cost (EUR/month)", "× 0.05", ""
    assert (*said, "converted, with 240 delivery days a year") in instance.assumptions
    assert ("Delivery days", 250, "a year", "a default") in read().assumptions
    assert read(days_a_year=300).days_a_year == 300
    assert not warnings(caplog)


@pytest.mark.parametrize(
    ("a_week", "option", "advice"),
    [(5, None, None), (6, None, 313), (7, 250, 365), (1, None, 52), (1, 250, None)],
)
def test_dates_that_suggest_another_year(read, caplog, a_week, option, advice):
    days = [date(2026, 3, 2) + timedelta(at) for at in range(28) if at % 7 < a_week]
    read(dated(*days), days_a_year=option)
    assert advised(warnings(caplog)).get("days_a_year") == advice
