"""The files, the pictures and the page follow the roads, and credit their source."""

import json

import numpy as np
import pytest

from hyflex_lrp import GreenLrp
from hyflex_lrp._model.numbers import EARTH_RADIUS
from hyflex_py import Result, solve
from hyflex_py._api import collect
from hyflex_py._present.figures import solution
from support.extracts import nodes_on, place, sites
from support.pages import on_map, page_of, settled, texts
from support.tables import reader

CREDIT = "© OpenStreetMap contributors"
FLEET = {"vehicles": "id,profile,height,capacity\nvan,car,,9\nlorry,truck,3.8,9\nbike,bicycle,,9"}
# It stands 100 m from E.
DOOR = {"X": (2100, 300)}


def exported(domain, *routes):
    """The file's content, and its routes' lines. A route is a vehicle and its one customer."""
    plan = [{"depot": "W", "customers": [name], "vehicle": vehicle} for vehicle, name in routes]
    content = json.loads(domain.export({"routes": plan})["routes.geojson"])
    shapes = [each["geometry"] for each in content["features"]]
    return content, [each["coordinates"] for each in shapes if each["type"] == "LineString"]


def in_degrees(drawing, line):
    scale = EARTH_RADIUS * np.array([np.cos(np.radians(drawing.origin[1])), 1])
    return drawing.origin + np.degrees(line.points / scale)


def test_each_route_of_the_geojson_takes_its_own_vehicles_roads(load):
    domain = load({"a": "E", "b": "E", "c": "E"}, FLEET)
    content, lines = exported(domain, ("lorry", "a"), ("bike", "b"), ("van", "c"))
    assert list(map(nodes_on, lines)) == ["WAHICECIHAW", "WEW", "WACECSBAW"]
    assert content["attribution"].startswith(CREDIT)


def test_the_geojson_ends_at_the_kerb_and_the_map_at_the_door(load):
    domain = load(DOOR, profile="bicycle")
    (line,) = exported(domain, ("", "X"))[1]
    assert np.max(line, axis=0)[0] == pytest.approx(place("E")[0], abs=2e-5)
    drawing = solve(domain, iterations=1).front[0].drawing
    (route,), (customer,) = drawing.lines, drawing.marks[0].points
    assert (customer in route.points, nodes_on(in_degrees(drawing, route))) == (True, "WEW")


def test_a_customer_at_its_depot_still_has_a_line(load, caplog):
    (line,) = exported(load({"a": "W"}), ("", "a"))[1]
    assert (len(line), nodes_on(line), "straight" in caplog.text) == (2, "W", False)


def test_a_leg_without_a_road_is_straight_and_says_so(load, caplog):
    (line,) = exported(load({"X": (1000, 300)}, FLEET, off_road=200), ("lorry", "X"))[1]
    assert "no road for a truck (3.8 m high) on 2 legs" in caplog.text
    assert len(line) == 3


def test_a_years_map_follows_the_roads_of_its_date(load):
    orders = "date,customer,demand\n2026-03-02,S,5\n2026-03-03,E,1\n"
    customers = "\n".join(row.rpartition(",")[0] for row in sites("ES")["customers"].splitlines())
    domain = load(tables={"customers": customers, "orders": orders})
    (best,) = (result := solve(domain, iterations=2)).front
    drawing, features = best.drawing, json.loads(domain.export(best.solution)["routes.geojson"])
    (line,) = (each for each in features["features"] if each["properties"]["kind"] == "route")
    assert nodes_on(in_degrees(drawing, drawing.lines[0])) == "WABSBAW"
    assert (nodes_on(line["geometry"]["coordinates"]), bool(result.background)) == ("WABSBAW", True)


def test_each_date_on_the_page_follows_the_roads_until_too_many_are_traced(
    load, monkeypatch, tmp_path, browse
):
    orders = "date,customer,demand\n2026-03-02,S,5\n2026-03-03,E,1\n"
    customers = "\n".join(row.rpartition(",")[0] for row in sites("ES")["customers"].splitlines())
    domain = load(tables={"customers": customers, "orders": orders})
    page = settled(
        browse(page_of(solve(domain, iterations=2), tmp_path), choices="#frame=2026-03-03")
    )
    path = "chosenDrawing().lines[0].map(at => atlas.places.slice(2 * at, 2 * at + 2))"
    assert nodes_on(page.evaluate(path)) == "WACECSBAW"
    assert CREDIT in page.inner_text("#map")
    monkeypatch.setattr("hyflex_lrp._write.year.drawing._MOST_TRACED", 2)
    assert [date for _, date, _ in solve(domain, iterations=2).frames.packed] == [0]


def test_the_background_is_stored_once_and_lies_under_the_picture(load, tmp_path):
    solve(load("ES"), iterations=2).save(tmp_path / "out")
    result = Result.load(tmp_path / "out")
    passed = {name for line in result.background for name in nodes_on(line.points)}
    assert passed >= set("WAHIEF")
    (axes,) = solution(result, None).axes
    (under,) = (each for each in axes.collections if each.get_zorder() == 0)
    depot = result.front[0].drawing.marks[-1].points[0]
    assert np.hypot(*(np.vstack(under.get_segments()) - depot).T).min() < 0.002
    assert CREDIT in [each.get_text() for each in axes.texts]


def test_straight_lines_have_no_background_and_no_credit(network, tmp_path):
    solve(reader(network)(sites("ES")), iterations=2).save(tmp_path / "out")
    stored = (tmp_path / "out" / "result.json").read_text("utf-8")
    assert [word for word in ("background", "credit") if word in stored] == []


def test_fewer_plans_get_a_map_where_routes_have_many_bends(load, monkeypatch):
    drawing = solve(load(), iterations=1).front[0].drawing
    bends = len(drawing.lines[0].points) - 3
    monkeypatch.setattr(collect, "_DETAILED_BENDS", 3 * bends)
    assert collect._also_detailed([{}] * 9, None, drawing) == {0, 4, 8}


def test_the_page_has_the_main_roads_offline_with_their_credit(load, tmp_path, browse):
    result = solve(load("E", domain=GreenLrp), iterations=2)
    page = browse(page_of(result, tmp_path / "out"))
    assert CREDIT in texts(page, "#map .leaflet-control-attribution")[0]

    def colour(pane, at):
        return page.evaluate(
            """([pane, {x, y}]) => {
                const canvas = panels[0].map.getPane(pane).firstChild;
                const [outer, own] = [byId('map'), canvas].map(at => at.getBoundingClientRect());
                const place = [x + outer.x - own.x, y + outer.y - own.y];
                return [...canvas.getContext('2d').getImageData(...place, 1, 1).data];
            }""",
            [pane, on_map(page, *place(at))],
        )

    # No route takes the road from A to H, and the straight line from W to E is a cycle path.
    road, field, driven = (400, 150), (1000, 300), (1200, 0)
    assert colour("painted100", road) != colour("painted100", field)
    assert [colour("painted400", at)[3] > 0 for at in (road, field, driven)] == [False, False, True]
