"""The box Streets. The tests answer each request themselves, so none leaves the browser."""

import base64
import re
import shutil

import pytest

from hyflex_py import InputError, report

PIXEL = base64.b64decode("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==")
OSM, OWN = "https://tile.openstreetmap.org/", "https://tiles.example/"


@pytest.fixture
def folder(fixtures, tmp_path):
    shutil.copy(fixtures / "release-054de68/priced/result.json", tmp_path)
    return tmp_path


def tiles_asked_for(page, server):
    asked = []

    def answer(route):
        asked.append(route.request)
        route.fulfill(body=PIXEL)

    page.route(f"{server}**", answer)
    page.click("#map .leaflet-control-zoom-in")
    assert page.locator(".leaflet-tile").count() == len(asked) == 0
    page.check("#streets")
    page.locator("#map .leaflet-tile-loaded").first.wait_for(state="attached")
    return asked


def test_openstreetmap_gets_a_referer_and_its_credit_and_a_file_asks_for_nothing(folder, browse):
    page = browse(path := report(folder))
    assert page.is_disabled("#streets")
    page.click("#streets-off summary")
    assert "only to a page that has a web address" in page.inner_text("#streets-off")

    page = browse(path, fetches=[OSM], at="https://pages.example/secret/report.html")
    assert not page.is_visible("#streets-off")
    for request in tiles_asked_for(page, OSM):
        assert re.fullmatch(rf"{OSM}\d+/\d+/\d+\.png", request.url)
        assert request.headers["referer"] == "https://pages.example/"
    assert "© OpenStreetMap contributors" in page.inner_text("#map")
    page.reload()
    assert not page.is_checked("#streets")


def test_other_tiles_work_from_a_file_with_their_credit_as_text(folder, hyflex, browse):
    address = OWN + "{z}/{x}/{y}?key=1"
    assert hyflex("report", folder, "--tiles", address, "--tiles-credit", "<b>Ours</b>")[0] == 0
    page = browse(folder / "report.html", fetches=[OWN])
    assert "tiles.example" in page.inner_text("#streets-note")
    assert all(request.url.endswith("?key=1") for request in tiles_asked_for(page, OWN))
    assert "<b>Ours</b>" in page.inner_text("#map")


@pytest.mark.parametrize(
    "address",
    ["", OWN, OWN + "{z}/{x}", "tiles/{z}/{x}/{y}", "http://[/{z}{x}{y}", OWN + "{z}{x}{y}{key}"],
)
def test_an_address_that_cannot_work_is_refused(folder, address):
    with pytest.raises(InputError, match="no address of tiles"):
        report(folder, tiles=address)


def test_a_wrong_address_is_refused_before_the_search(hyflex, example, tmp_path):
    status, printed, said = hyflex("solve", "lrp", example, "--tiles", OWN, "--out", tmp_path)
    assert (status, printed) == (2, "")
    assert "no address of tiles" in said
