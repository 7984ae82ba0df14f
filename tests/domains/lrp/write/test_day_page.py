"""A working day on the planner's page, in Chromium without a network."""

import pytest

from hyflex_lrp._model.synthetic import synthetic
from hyflex_py import Result, report, solve
from support.pages import (
    assert_fits_a_phone,
    assert_whole_on_paper,
    cells,
    on_map,
    put_on_paper,
    texts,
)
from support.village_day import NO_ROUTES, OPTIONS, PLAN, AmongPlans, village_day
from support.villages import SCRIPT

ONE_TRIP = {
    "routes": [{"depot": "Hub", "vehicle": "cart", "customers": ["a", "b"]}],
    "outsourced": list("cde"),
}


def page_of(domain, folder, *plans):
    domain.plans = plans
    result = solve(domain, start=plans[0], iterations=9, population=4)
    result.save(folder)
    assert Result.load(folder).front[0].drawing.bars == result.front[0].drawing.bars
    return report(folder)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    domain = AmongPlans(village_day(), **OPTIONS)
    return page_of(domain, tmp_path_factory.mktemp("day"), PLAN, ONE_TRIP, NO_ROUTES)


def test_the_timeline_and_the_carriers_follow_the_chosen_plan(path, browse):
    page = browse(path)
    for at, vehicles, carried in [(1, 1, "ced"), (2, 0, "cabed"), (0, 2, "d")]:
        page.locator("#front-table tbody tr").nth(at).click()
        assert page.locator(".track:visible").count() == vehicles
        assert page.is_visible("#bar-title") == bool(vehicles)
        names = texts(page, "#sections section:has(h3:text('By carrier')) td:first-child")
        assert "".join(name[0] for name in names) == carried
        assert "by carrier" in page.inner_text("#legend")
    assert texts(page, "#bar-legend span") == ["service", "reload", "waiting", "break", "driving"]
    assert texts(page, "#bar-ticks span")[:2] == ["08:00", "08:30"]
    assert texts(page, "#details table td:first-child")[1:3] == [f"b ({SCRIPT})", "reload at Hub"]


def test_a_bar_and_a_ring_tell_what_they_are(path, browse):
    page = browse(path, choices="#plan=1")
    for at, text in [
        (3, f"service · b ({SCRIPT}), delivers 20 kg, picks up 36 kg · 09:50 to 10:00"),
        (5, "break · on the way to Hub · 10:30 to 11:00"),
    ]:
        page.locator(".track > div").nth(at).hover()
        assert page.inner_text("#bar-note") == f"1 · cart · Hub · {text}"
    page.hover("#map", position=on_map(page, 0, -50))
    assert page.inner_text("#map .tip") == "by carrier d · =1+1"


def test_the_day_fits_a_phone_and_paper(path, browse):
    page = browse(path, width=360, choices="#plan=1")
    assert_fits_a_phone(page)
    assert page.locator(".track").first.bounding_box()["width"] > 170
    assert len(texts(page, "#bar-ticks span")) >= 2
    put_on_paper(page)
    assert_whole_on_paper(page)
    assert page.is_visible("#bar-legend")
    box = page.locator("#legend").bounding_box()
    assert box["y"] + box["height"] < 965
    assert cells(page, "#sheets section:first-child") == [
        ["", "Hub", "", "08:30", "", "", "", "load 30 kg"],
        ["1", "a", "09:00", "09:10", "from 09:00", "10", "", ""],
        ["2", f"b · {SCRIPT}", "09:50", "10:00", "", "20", "36", ""],
        ["3", "Hub", "11:20", "12:00", "", "", "", "break at 10:30, on the way here; reload 30 kg"],
        ["4", "c", "13:00", "13:10", "", "30", "", ""],
        ["5", "Hub", "14:40", "", "", "", "", "break at 13:30, on the way here"],
    ]


def test_a_long_timeline_keeps_its_axis_in_sight_and_says_where_it_ends(tmp_path, browse):
    instance = synthetic(210, 1, 0)
    data = {"routes": [{"depot": "1", "customers": [name]} for name in instance.customers]}
    page = browse(page_of(AmongPlans(instance, speed=60, trips=2), tmp_path, data))
    assert page.inner_text("#bar-remark").startswith("The first 200 of 210 vehicles")
    chart, ticks = (page.locator(each).bounding_box() for each in ("#bar-scroll", "#bar-ticks"))
    assert ticks["y"] < chart["y"] + chart["height"] < chart["y"] + 900
    assert page.get_attribute("#bars .frame", "data-cue") == "Scroll for more ↓"
