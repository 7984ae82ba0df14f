"""What the reader chooses on the page is one state, which every figure follows."""

import csv
import shutil

import pytest

from hyflex_py import Result, report, solve
from support.pages import cells, page_of, put_on_paper, texts, view
from support.village_day import AmongPlans
from support.villages import OPTIONS, TODAY, plan, villages

CHEAP, GREEN = plan(("West", "ab"), ("West", "c")), plan(("West", "ab"), ("East", "c"))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    domain = AmongPlans(villages(), **OPTIONS, carbon_price=100)
    domain.plans = CHEAP, GREEN
    result = solve(domain, start=TODAY, iterations=9, population=4)
    return page_of(result, tmp_path_factory.mktemp("choices"))


def priced_rows(page):
    return [row for row in cells(page, "#answer") if row[0].startswith("Cost with")]


def shown(page):
    controls = [page.input_value(f"#{id}") for id in ("value", "slider", "find", "compare")]
    parts = ("#answer", "#sections", "#details", "#legend", "#found", "#dial-note")
    return controls, view(page), [page.inner_text(each) for each in parts]


def test_the_cost_with_co2_follows_the_price_on_screen_and_on_paper(path, browse):
    page = browse(path)
    label = "Cost with CO2 at {} a tonne (EUR)".format
    at_first = [[label(100), "135.2", "130.4", "-4.8", "-3.6"]]
    at_2000 = [[label("2,000"), "500", "260", "-240", "-48.0"]]
    assert priced_rows(page) == at_first
    for price, rows in [("2000", at_2000), ("0", []), ("100", at_first), ("2000", at_2000)]:
        page.fill("#value", price)
        assert priced_rows(page) == rows
    page.locator("#front-table tbody tr").first.click()
    assert priced_rows(page) == [[label("2,000"), "500", "480", "-20", "-4.0"]]
    put_on_paper(page)
    assert page.inner_text("#dial-printed") == (
        "Carbon price (EUR a tonne): 2,000. At that, #2 is the best."
    )


def test_the_choices_survive_back_a_reload_and_a_shared_link(path, browse):
    page = browse(path)
    steps = [shown(page)]
    for act in (
        lambda: page.locator("#slider").fill("200"),
        lambda: page.fill("#find", "c"),
        lambda: page.select_option("#compare", "under"),
        lambda: page.select_option("#colouring", "route"),
        lambda: page.click("#map .leaflet-control-zoom-in"),
    ):
        act()
        steps.append(shown(page))
        assert steps[-1] != steps[-2]
    assert shown(browse(path, choices="#" + page.url.partition("#")[2])) == steps[-1]
    page.reload()
    for step in steps[:0:-1]:
        assert shown(page) == step
        page.go_back()
    assert shown(page) == steps[0]
    page.go_forward()
    page.goto("about:blank")
    page.go_back()
    assert shown(page) == steps[1]


def test_a_negative_price_is_refused_and_a_damaged_link_opens_the_answer(path, browse):
    page = browse(path, choices="#value=-5&plan=99&view=1_x&colour=none&row=0&compare=1")
    first = shown(page)
    assert first == shown(browse(path))
    page.fill("#value", "-5")
    assert page.inner_text("#dial-fault") == (
        "Give a number from 0 up. The figures are still those at 100."
    )
    assert shown(page)[1:] == first[1:]
    page.fill("#value", "300")
    assert not page.is_visible("#dial-fault")


def test_without_a_price_the_terminal_the_page_and_routes_csv_have_one_plan(
    hyflex, example, tmp_path, browse
):
    _, printed, _ = hyflex("solve", "green-lrp", example, "--iterations=3", "--out", tmp_path)
    result, page = Result.load(tmp_path), browse(tmp_path / "report.html")
    number = result.front.index(result.highlights["compromise"]) + 1
    assert number > 1
    title = f"Plan {number}, the compromise"
    assert printed.splitlines()[0] == page.inner_text("#answer h2") == title
    with (tmp_path / "routes.csv").open() as file:
        stops = [row["customer"] for row in csv.DictReader(file) if row["customer"]]
    assert " → ".join(texts(page, "#details td:last-child")) == " → ".join(stops)
    assert page.input_value("#value") == ""
    page.fill("#value", "0")
    assert page.inner_text("#answer h2") == "Plan 1, the cheapest"


@pytest.mark.parametrize("name", ["plan", "priced"])
def test_a_briefing_of_the_release_gets_a_working_page(fixtures, name, tmp_path, browse):
    shutil.copy(fixtures / "release-054de68" / name / "result.json", tmp_path)
    result, page = Result.load(tmp_path), browse(report(tmp_path))
    page.fill("#value", "1000000")
    assert page.inner_text("#chosen").startswith(f"#{result.briefing.slider.steps[-1][1] + 1}")
    assert ("figures are those at" in page.inner_text("#dial-note")) == (name == "priced")
    routes = result.front[result.briefing.slider.steps[-1][1]].solution["routes"]
    page.fill("#find", routes[-1]["customers"][0])
    assert f"route {len(routes)}" in page.inner_text(".card")
    put_on_paper(page)
    assert page.locator("#sheets section").count() == len(routes)
