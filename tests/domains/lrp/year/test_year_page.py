"""The page of an order history in Chromium: all of it follows the date that the reader picks."""

import json

import numpy as np
import pytest

from hyflex_py import solve
from planned_year import Planned
from support.pages import (
    assert_fits_a_phone,
    assert_whole_on_paper,
    cells,
    names_on_map,
    page_of,
    put_on_paper,
    settled,
    texts,
    view,
)
from support.three_dates import BEST, DATES, ORDERS, plan, three_dates

TODAY = plan(*((at, "West", name) for at, name, _ in ORDERS))
TODAY["routes"][1]["name"] = "T-17"
# A kilometre takes a minute, and a second trip makes it a working day.
DAY = {"vehicles": {"speed": [60], "trips": [2], "ready": ["8:00"]}}


def page_with(network, folder, best=BEST, start=None):
    domain = Planned(network, carbon_price=100, runners_up=0)
    domain.plan = best
    return page_of(solve(domain, start=start, iterations=1, population=1), folder)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return page_with(three_dates(**DAY), tmp_path_factory.mktemp("year"), start=TODAY)


def pick(page, date):
    page.select_option("#frame", index=date)
    return settled(page)


def shown(page):
    parts = ("#frame-note", "#map-caption", "#details", "#found", "#bar-rows", "#sections .chosen")
    texts = [settled(page).inner_text(each) for each in parts]
    return page.input_value("#frame"), view(page), names_on_map(page), texts


def test_the_map_the_stops_the_timeline_and_the_sheets_follow_the_date(path, browse):
    page = settled(browse(path))
    assert page.input_value("#frame") == "2026-03-03 · Tue"
    assert page.inner_text("#frame-note") == (
        "The busiest date: 3 orders, with 3 of the 3 vehicles out. Without depots and leases, it "
        "costs 27 EUR and emits 4.80 kg of CO2."
    )
    page.select_option("#paper", "sheets")
    for date in range(3):
        served = [name for at, name, _ in ORDERS if at == date]
        assert set(names_on_map(pick(page, date))) & set("ABC") == set(served)
        assert page.evaluate("panels[1].scene.drawing.tags.depot") == ["West"] * len(served)
        assert texts(page, "#details .inner tr:nth-child(2) td:nth-child(2)") == served
        assert page.locator(".track span").all_text_contents() == served
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        sheets = page.locator("#sheets section").all_text_contents()
        assert [DATES[date] in each for each in sheets] == [True] * len(served)
        assert page.locator("#sheets tr:nth-child(2) td:nth-child(2)").all_text_contents() == served
        page.evaluate("dispatchEvent(new Event('afterprint'))")


def test_a_search_tells_of_that_date_and_leads_to_one_with_an_order(path, browse):
    page = settled(browse(path, choices="#frame=2026-03-04&find=C"))
    assert "Absent from 2026-03-04" in page.inner_text(".card")
    page.click(".card button")
    page.locator(".card table").wait_for()
    assert texts(page, ".card th") == ["2026-03-02", "Plan 1, recommended", "Today"]
    card = {heading: rest for heading, *rest in cells(page, ".card")}
    assert (card["depot"], card["arrives"]) == (["East", "West"], ["08:05", "08:21"])
    assert (card["route"], card["deliver"]) == (["2", "T-17"], ["2", "2"])


def test_the_date_survives_back_a_reload_and_a_shared_link(path, browse):
    page = browse(path)
    steps = [shown(page)]
    for act in (
        lambda: page.click("#frames [value='1']"),
        lambda: page.click("#sections tr:has(td:first-child:text-is('2026-03-02'))"),
        lambda: page.locator("#details .stacked").last.click(),
    ):
        act()
        steps.append(shown(page))
    assert [step[0][:10] for step in steps] == [DATES[at] for at in (1, 2, 0, 0)]
    assert shown(browse(path, choices="#" + page.url.partition("#")[2])) == steps[-1]
    page.reload()
    assert settled(page).inner_text("#lit").endswith("route 2")
    for step in steps[:0:-1]:
        assert shown(page) == step
        page.go_back()
    assert shown(page) == steps[0] == shown(browse(path, choices="#frame=2026-02-30"))


def test_the_chart_is_in_the_units_of_the_answer(path, browse):
    page = browse(path)
    answer = {measure: amount for measure, _, amount, *_ in cells(page, "#answer")}
    for name in ("Cost (EUR a year)", "CO2 (t a year)"):
        assert name in page.locator("#front text").all_text_contents()
        assert f"{name} {answer[name]}" in page.inner_text("#chosen")


def test_a_year_fits_a_phone_and_paper(path, browse):
    assert_fits_a_phone(settled(browse(path, width=360, choices="#find=A")))
    page = settled(browse(path, choices="#frame=2026-03-02"))
    put_on_paper(page)
    assert_whole_on_paper(page)
    assert page.inner_text("#frame-printed") == "Date: 2026-03-02 · Mon"
    assert page.locator("#sheets section, #details .inner:visible").count() == 0


def test_all_dates_share_the_places_on_the_globe(tmp_path):
    network = three_dates(customers={"lon": [179.9, 179.8, -179.9], "lat": [-17, -17.1, -17]})
    network["depots"] |= {"lon": [179.9, -179.95, 179], "lat": [-16.9, -16.9, -16]}
    for table in ("customers", "depots"):
        del network[table]["x"], network[table]["y"]
    page_with(network, tmp_path)
    frames = json.loads((tmp_path / "result.json").read_text())["frames"]
    assert (len(frames["packed"]), len(frames["places"])) == (3, 6)


def test_without_coordinates_a_date_still_has_its_table_and_its_sheets(tmp_path, browse):
    network = three_dates() | {"distances": 1 - np.eye(6)}
    for table in ("customers", "depots"):
        del network[table]["x"], network[table]["y"]
    page = settled(browse(page_with(network, tmp_path), choices="#frame=2026-03-02&paper=both"))
    assert page.locator("#map").count() == 0
    assert texts(page, "#details td:last-child") == ["A", "C"]
    put_on_paper(page)
    assert texts(page, "#sheets p:last-child") == ["A", "C"]
