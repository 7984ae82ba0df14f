"""Finding a customer or a route on the page, and finding one's way back, in Chromium."""

import pytest

from hyflex_lrp import GreenLrp
from hyflex_lrp._model.synthetic import synthetic
from hyflex_py import solve
from support.pages import cells, lit, names_on_map, on_map, page_of, put_on_paper, texts, view
from support.village_day import AmongPlans

NORTH = "Regional distribution centre North, gate 4 by the old harbour"
# Synthetic. A kilometre takes a minute, and 042 and 0420 share an address.
NETWORK = {
    "customers": {
        "id": ["042", "0420", "7", "8"],
        "name": ["Bäckerei Müller", "Kiosk", "Café Nord", "Café Süd"],
        "x (km)": [30, 30, 0, -40],
        "y (km)": [0, 0, 60, 0],
        "demand (kg)": [10, 10, 10, 10],
        "due": ["12:00", "12:00", "12:00", "8:30"],
    },
    "depots": {
        "id": ["N", "W"],
        "name": [NORTH, "West"],
        "x (km)": [0, -50],
        "y (km)": [0, 0],
        "capacity (kg)": [None, None],
        "opening_cost (EUR)": [20, 20],
        "ready": ["8:00", "8:00"],
    },
    "vehicles": {"id": ["van", "bike"], "capacity (kg)": [40, 20], "speed": [60, 30]},
}
TODAY = "route,depot,vehicle,customer\n17,N,van,7\nT-3,N,van,8\n1,N,van,042\n1,N,van,0420\n"
PLAN = {
    "routes": [
        {"depot": "N", "vehicle": "bike", "customers": ["0420", "042"]},
        {"depot": "W", "vehicle": "van", "customers": ["8"]},
        {"depot": "N", "vehicle": "van", "customers": ["7"]},
    ]
}


class Planned(AmongPlans):
    plans = (PLAN,)

    def adapt(self, data, rng, settings):
        return self.plans[0]


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    path = tmp_path_factory.mktemp("finding") / "today.csv"
    path.write_text(TODAY)
    return path


@pytest.fixture(scope="module")
def path(today):
    return page_of(solve(Planned(NETWORK), start=today, iterations=1), today.parent / "out")


def card(page):
    return {heading: rest for heading, *rest in cells(page, ".card")}


@pytest.mark.parametrize("query", ["042", "backerei", "MÜLLER Bäck"])
def test_a_customer_is_found_by_id_or_name_in_the_plan_and_today(path, browse, query):
    page = browse(path)
    page.fill("#find", query)
    assert texts(page, ".card h3") == ["042 · Bäckerei Müller"]
    assert texts(page, ".card th")[1:] == ["Plan 1", "Today"]
    wanted = {
        "depot": [f"N ({NORTH})"] * 2,
        "vehicle type": ["bike", "van"],
        "route": ["1", "1"],
        "stop": ["2", "1"],
        "arrives": ["09:00", "08:30"],
    }
    assert {heading: card(page)[heading] for heading in wanted} == wanted
    assert "shown as" not in card(page)
    assert lit(page) == [[0], [2]]
    assert "042" in names_on_map(page)


def test_several_matches_are_offered_and_none_is_said(path, browse):
    page = browse(path)
    page.fill("#find", "cafe")
    assert texts(page, "#matches button") == ["7 · Café Nord", "8 · Café Süd"]
    page.click("#matches button:has-text('Süd')")
    assert card(page)["depot"][0] == "W (West)"
    page.fill("#find", "<b>")
    assert "Nothing on the map has “<b>”" in page.inner_text("#matches")
    assert lit(page) == [[], []]


def test_both_customers_at_one_address_show(path, browse):
    page = browse(path)
    assert "042, 0420" in names_on_map(page)
    page.click("#map", position=on_map(page, 30, 0))
    assert page.inner_text("#map .tip") == "customer 042 · Bäckerei Müller\ncustomer 0420 · Kiosk"
    page.click(".card button:has-text('Kiosk')")
    assert card(page)["stop"] == ["1", "2"]


def test_the_planners_own_route_numbers_stay(path, browse):
    page = browse(path, choices="#find=8")
    assert "time window: route T-3 reaches 8 late" in page.inner_text("#answer")
    assert card(page)["route"] == ["2", "T-3"]
    assert card(page)["note"] == ["–", "10 min late"]


def test_own_route_numbers_are_exported_and_tell_their_depot_if_they_repeat(today, tmp_path):
    domain = GreenLrp(NETWORK)
    data = domain.read_solution(today)
    assert [row["route"] for row in domain.tabulate(data)] == ["17", "T-3", "1"]
    assert {row["route"] for row in domain.export(data)["routes.csv"]} == {"17", "T-3", "1"}
    book = domain.report_briefing([data], 0, None, None).workbooks["plan.xlsx"]
    assert [row["Route"] for row in book["Customers"][0].rows] == ["17", "T-3", "1", "1"]
    (tmp_path / "today.csv").write_text(TODAY.replace("17,N", "1,W").replace("T-3", "1"))
    (late,) = domain.audit(domain.read_solution(tmp_path / "today.csv")).violations
    assert "route 1 of N reaches 8 late" in late


def test_a_route_keeps_its_number_after_one_that_is_empty():
    routes = [{"depot": "N", "vehicle": "van", "customers": stops} for stops in ([], ["8"])]
    assert "route 2 reaches 8 late" in GreenLrp(NETWORK).audit({"routes": routes}).violations[-1]


def test_a_click_on_a_row_keeps_its_route_lit_and_in_view(path, browse):
    page = browse(path)
    whole = view(page)
    page.locator("#details > tbody > tr:first-child").nth(1).click()
    page.mouse.move(0, 0)
    assert lit(page)[0] == [1]
    assert page.inner_text("#lit").endswith("route 2")
    box = page.locator("#map").bounding_box()
    assert 0 <= box["y"] <= 900 - box["height"]
    west, _, east, _ = view(page)
    assert -60 < west < -50 < -40 < east < -30
    page.click("#show-all")
    assert (view(page), lit(page)[0]) == (whole, [])


def test_customers_get_their_labels_at_a_closer_look(tmp_path, browse):
    domain = AmongPlans(instance := synthetic(150, 1, 0))
    domain.plans = [{"routes": [{"depot": "1", "customers": [id]} for id in instance.customers]}]
    page = browse(page_of(solve(domain, iterations=1), tmp_path))
    assert names_on_map(page) == ["1"]
    assert page.input_value("#colouring") == "route"
    for _ in range(2):
        page.click("#map .leaflet-control-zoom-in")
    assert len(set(names_on_map(page)) & set(instance.customers)) > 3
    page.fill("#find", "1")
    assert texts(page, ".card tbody tr:first-child td:last-child") == ["customer", "open depot"]


def test_the_wheel_scrolls_the_page_and_zooms_only_with_ctrl(path, browse):
    page = browse(path)
    page.hover("#map")
    whole, top = view(page), page.evaluate("scrollY")
    page.mouse.wheel(0, 120)
    page.wait_for_function(f"scrollY > {top}")
    page.wait_for_timeout(150)
    assert view(page) == whole
    page.keyboard.down("Control")
    page.mouse.wheel(0, 500)
    page.wait_for_function("state.view")
    page.keyboard.up("Control")
    assert view(page) != whole
    page.click("#show-all")
    assert view(page) == whole


def test_a_finger_scrolls_the_page_and_two_zoom_the_map(path, browse):
    page = browse(path, width=360)
    page.locator("#map").evaluate("map => map.scrollIntoView({block: 'center'})")
    whole, top, screen = view(page), page.evaluate("scrollY"), page.context.new_cdp_session(page)

    def swipe(*fingers):
        for step in range(6):
            points = [{"x": x + step * dx, "y": y + step * dy} for x, y, dx, dy in fingers]
            kind = "touchMove" if step else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe((160, 450, -15, 0), (200, 450, 15, 0))
    page.wait_for_function("state.view")
    closer = view(page)
    assert closer != whole
    swipe((180, 480, 0, -20))
    page.wait_for_function(f"scrollY > {top} + 40")
    assert view(page) == closer


def test_a_tip_on_a_phone_stays_within_the_map(path, browse):
    page = browse(path, width=360)
    for place in [(30, 0), (0, 0), (-50, 0)]:
        page.wait_for_timeout(400)  # two quicker taps would zoom the map
        page.tap("#map", position=on_map(page, *place))
        tip, box = (page.locator(each).bounding_box() for each in ("#map .tip", "#map"))
        assert box["x"] <= tip["x"] < tip["x"] + tip["width"] <= box["x"] + box["width"]
        assert box["y"] <= tip["y"] < tip["y"] + tip["height"] <= box["y"] + box["height"]


def test_a_plan_that_changes_the_fleet_is_coloured_by_vehicle(path, browse):
    page = browse(path)
    assert texts(page, "#legend span")[-3:] == ["vehicle type:", "bike", "van"]
    vans = {"routes": [route | {"vehicle": "van"} for route in PLAN["routes"]]}
    assert GreenLrp(NETWORK).report_briefing([vans], 0, vans, None).colourings == [""]


def test_a_long_depot_name_is_printed_whole(path, browse):
    page = browse(path)
    put_on_paper(page)
    assert f"N ({NORTH})" in names_on_map(page)
    for part in ("#answer", "#sections", "#details", "#sheets section:first-child"):
        assert NORTH in page.inner_text(part)
