"""The planner's page, in Chromium without a network."""

import re
import shutil
from pathlib import Path

import pytest

from hyflex_lrp import GreenLrp
from hyflex_py import rounded, solve
from support.pages import (
    assert_fits_a_phone,
    assert_whole_on_paper,
    cells,
    number,
    on_map,
    page_of,
    put_on_paper,
)
from support.villages import OPTIONS, SCRIPT, TODAY, plan, villages

FLEET = Path(__file__).parents[4] / "examples/fleet"
PAINTED = "document.querySelector('#map .leaflet-painted400-pane canvas').toDataURL()"


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    domain = GreenLrp(FLEET, carbon_price=100)
    result = solve(domain, start=FLEET / "today.csv", iterations=15)
    return domain, result, page_of(result, tmp_path_factory.mktemp("fleet"))


def assert_shows(text, value):
    decimals = len(text.partition(".")[2])
    assert number(text) == pytest.approx(value, abs=0.5001 * 10**-decimals)


def test_each_plan_shows_the_evaluators_figures(fleet, browse):
    domain, result, path = fleet
    page, today = browse(path), domain.audit(domain.read_solution(FLEET / "today.csv")).objectives
    for index, point in list(enumerate(result.front))[::4]:
        page.locator("#front-table tbody tr").nth(index).click()
        assert re.match(rf"Plan {index + 1}\b", page.inner_text("#answer h2"))
        for at, value in enumerate(domain.audit(point.solution).objectives):
            shown = cells(page, "#answer")[at][1:]
            change = number(shown[1]) - number(shown[0])
            wanted = [today[at], value, change, 100 * (value / today[at] - 1)]
            for text, each in zip(shown, wanted, strict=True):
                assert_shows(text, each)
            assert_shows(cells(page, "#front-table")[index][1 + at], value)
            assert_shows(cells(page, "#sections section:has-text('Each depot')")[-1][at - 2], value)


def test_the_slider_picks_the_best_plan_at_its_price(fleet, browse):
    _, result, path = fleet
    page, seen = browse(path), set()
    assert "recommended" in page.inner_text("#answer h2")
    for position in range(0, 201, 10):
        page.locator("#slider").fill(str(position))
        best = (result.points @ [1, float(page.input_value("#value")) / 1000]).argmin()
        assert page.inner_text("#chosen").startswith(f"#{best + 1}")
        seen.add(best)
    assert {0, len(result.front) - 1} < seen
    page.fill("#value", "100")
    assert "recommended" in page.inner_text("#answer h2")


def test_the_map_zooms_pans_colours_and_compares(fleet, browse):
    page = browse(fleet[2])
    scales = page.locator(".leaflet-control-scale-line")
    before, pictures = scales.all_inner_texts(), [page.evaluate(PAINTED)]
    page.click("#map .leaflet-control-zoom-in")
    assert before[0] == before[1] != scales.nth(0).inner_text() == scales.nth(1).inner_text()
    for act in (
        lambda: page.drag_and_drop("#map", "#map", target_position={"x": 90, "y": 200}),
        lambda: page.select_option("#colouring", "depot"),
        lambda: page.select_option("#compare", "under"),
        lambda: page.select_option("#compare", "hidden"),
    ):
        pictures.append(page.evaluate(PAINTED))
        act()
        page.wait_for_function(f"old => {PAINTED} !== old", arg=pictures[-1], timeout=5000)
    assert not page.locator("#baseline-map").is_visible()
    page.select_option("#colouring", "vehicle type")
    assert "van" in page.inner_text("#legend")


def test_the_first_printed_page_stands_alone(fleet, browse):
    page = browse(fleet[2])
    page.select_option("#paper", "report")
    assert 1 < page.pdf(format="A4").count(b"/Type /Page\n") < 6
    assert page.locator("#slider").is_visible()
    put_on_paper(page)
    assert not page.locator("#slider").is_visible()
    box = page.locator("#legend").bounding_box()
    assert box["y"] + box["height"] < 965
    assert_whole_on_paper(page)


def test_a_fleet_with_opening_hours_prints_whole_with_a_sheet_for_each_driver(tmp_path, browse):
    network = shutil.copytree(FLEET.with_name("opening-hours"), tmp_path / "network")
    shutil.copy(FLEET / "vehicles.csv", network)
    options = {"speed": 45, "lateness": "objective"}
    result = solve("green-lrp", network, options=options, iterations=2, population=4)
    page = browse(page_of(result, tmp_path))
    routes = result.highlights["compromise"].solution["routes"]
    assert len(routes) < page.pdf(format="A4").count(b"/Type /Page\n") <= len(routes) + 5
    put_on_paper(page)
    assert_whole_on_paper(page)
    assert all(chart.bounding_box()["width"] > 200 for chart in page.locator("#front svg").all())
    for at, route in enumerate(routes, 1):
        places = [row[1] for row in cells(page, f"#sheets section:nth-child({at})")]
        assert places == [route["depot"], *route["customers"], route["depot"]]


def test_the_page_fits_a_phone(fleet, browse):
    page = browse(fleet[2], width=360, choices="#find=042&value=2000")
    assert_fits_a_phone(page)
    assert page.locator("#answer [data-cue]").count() == 0
    frame = page.locator(".frame:has(#details)")
    assert "more" in frame.get_attribute("class")
    frame.locator(".scroll").evaluate("box => box.scrollTo(9999, 0)")
    page.locator(".frame:has(#details):not(.more)").wait_for()


def test_figures_cannot_be_misread_and_a_change_is_that_of_the_figures_shown(tmp_path, browse):
    assert [rounded(1.024), rounded(3045.2), rounded(0.1024)] == ["1.02", "3,045", "0.1024"]
    # Today costs 1,318.6 and the plan 1,038.4. It emits 1.024 kg.
    network = villages(**{"opening_cost (EUR)": [394, 9999]})
    options = {"vehicle_cost": 276.2, "co2_per_litre": 1.024 / 92, "objective": "cost"}
    result = solve("green-lrp", network, options=OPTIONS | options, start=TODAY, iterations=9)
    page = browse(page_of(result, tmp_path))
    assert [row[1:4] for row in cells(page, "#answer")[:2]] == [
        ["1,319", "1,038", "-281"],
        ["1.07", "1.02", "-0.05"],
    ]
    assert "costs 281 EUR less" in page.inner_text("#answer")


def test_names_show_under_the_pointer_as_text(tmp_path, browse):
    network = villages(id=["West", f"</script>{SCRIPT}"])
    options = OPTIONS | {"carbon_price": 999, "currency": "<b>"}
    result = solve("green-lrp", network, options=options, start=TODAY, iterations=9)
    page = browse(page_of(result, tmp_path))
    for x, y, text in [(0, 3, "customer a · =1+1 · 01067"), (4, 3, SCRIPT), (40, 9, "</script>")]:
        page.hover("#map", position=on_map(page, x, y))
        assert text in page.inner_text("#map .tip")
    assert f"open </script>{SCRIPT}" in page.inner_text("#answer")
    assert f"b ({SCRIPT})" in page.inner_text("#details")
    assert page.locator("b").count() == 0
    assert page.inner_text("#map .leaflet-control-scale-line").endswith(" km")


def test_a_route_over_longitude_180_is_drawn_the_short_way_among_its_islands(tmp_path, browse):
    network = {
        "customers": {"lon": [-179.9, 179.3], "lat": [-16.8, -16.5], "demand": [1, 1]},
        "depots": {"lon": [178.0], "lat": [-17.8], "capacity": [9], "opening_cost": [1]},
    }
    result = solve(GreenLrp(network, vehicle_capacity=9), start=plan(("1", "12")), iterations=2)
    page = browse(page_of(result, tmp_path))
    west, east = page.evaluate("[whole.getWest(), whole.getEast()]")
    assert (west % 360, east - west) == pytest.approx((178, 2.1), abs=1e-4)

    def ground(east_of_depot, lat):
        return page.evaluate(f"""() => {{
            const canvas = document.querySelector('#map .leaflet-painted100-pane canvas');
            const at = panels[0].map.latLngToLayerPoint([{lat}, {west + east_of_depot}]);
            const {{ x, y }} = at.subtract(L.DomUtil.getPosition(canvas));
            return canvas.getContext('2d').getImageData(x, y, 1, 1).data[0];
        }}""")

    assert (ground(0, -17.8), ground(1.7, -17.9)) == (0xF6, 0xD7)
