"""A solution's frames, on synthetic data: what is kept of them, and how the page shows them."""

import json
import shutil

import pytest

from hyflex_py import (
    Bar,
    BarChart,
    Drawing,
    Frame,
    Frames,
    InputError,
    Line,
    Marks,
    Result,
    report,
    solve,
)
from hyflex_py._present.report import frame_data, single
from support import toy
from support.pages import cells, page_of, settled, texts

TEXT = "</script><img src=x onerror=alert(1)>"
NAMES = ["spring", f"summer · {TEXT}", "autumn"]


def season(x, name):
    """A path by a bend from home to a place that depends on both."""
    at = NAMES.index(name)
    ends = [(0.0, 0.0), (x + 1.0, at + 1.0)]
    line = Line([ends[0], (0.5, 9.0), ends[1]], tags={"path": f"p{at}"}, stops=[0, 1])
    marks = Marks("site", ends, notes=["home", f"far{at} · {TEXT}"])
    bars = BarChart([f"row {x} {at}"], [Bar(0, 0, 1)])
    return Frame(Drawing([marks], [line], bars=bars), [{"x": x, "at": at}], f"{TEXT} {x} {at}")


def solved(drawn=None):
    def draw(x):
        def frame(name):
            drawn is None or drawn.append((x, name))
            return season(x, name)

        frames = Frames("Season", NAMES, frame, ["autumn"], "The files have all.")
        return Drawing(season(x, "autumn").drawing.marks, frames=frames)

    domain = toy.Line(targets=(0, 2))
    domain.draw = draw
    return solve(domain, iterations=60, population=8, seed=1)


def choose_solution(page, at):
    page.locator("#front-table tbody tr").nth(at).click()
    return settled(page)


def assert_shows(page, x, at):
    assert settled(page).inner_text("#frame-note") == f"{TEXT} {x} {at}"
    assert page.input_value("#frame") == NAMES[at]
    assert cells(page, "#details >")[0] == [str(x), str(at)]
    assert texts(page, ".row-label") == [f"row {x} {at}"]
    path = "chosenDrawing().lines[0].map(at => atlas.places.slice(2 * at, 2 * at + 2))"
    assert page.evaluate(path) == [[0, 0], [0.5, 9], [x + 1, at + 1]]


@pytest.mark.parametrize("stored", [False, True])
def test_the_page_shows_each_frame_of_each_solution(stored, fixtures, tmp_path, browse):
    if stored:
        shutil.copy(fixtures / "result-format-1-frames.json", tmp_path / "result.json")
    page = browse(report(tmp_path) if stored else page_of(solved(), tmp_path))
    assert_shows(page, 1, 2)
    assert page.is_disabled("#frames [value='1']")
    assert not page.is_visible("#frame-cut")
    page.click("#frames [value='-1']")
    assert_shows(page, 1, 1)
    assert page.url.endswith("#frame=summer")
    assert_shows(choose_solution(page, 2), 2, 1)


def test_the_answers_frames_come_first_and_the_page_says_what_it_lacks(
    monkeypatch, tmp_path, browse
):
    drawn, whole = [], solved().frames
    monkeypatch.setattr(frame_data, "ROOM", sum(len(each[2]) for each in whole.packed[:6]))
    result = solved(drawn)
    kept = [(1, "autumn"), (0, "autumn"), (2, "autumn"), (1, "spring")]
    assert [(x, NAMES[at]) for x, at, _ in result.frames.packed] == kept == drawn[:-1]
    page = settled(browse(page_of(result, tmp_path), choices="#frame=spring"))
    cut = "The page has room for only 2 of the 3 with this solution. The files have all."
    assert page.inner_text("#frame-cut") == cut
    assert texts(page, "#frame option:disabled") == [NAMES[1]]
    assert_shows(choose_solution(page, 0), 0, 2)
    assert page.inner_text("#frame-cut").startswith("This is not spring, which the page lacks")
    assert_shows(choose_solution(page, 1), 1, 0)


def test_a_page_that_is_too_large_gives_up_its_last_frames(monkeypatch, tmp_path):
    result = solved()
    size = page_of(result, tmp_path).stat().st_size
    monkeypatch.setattr(single, "_LARGEST_PAGE", size - 1)
    text = report(tmp_path).read_text(encoding="utf-8")
    assert [each[2] in text for each in result.frames.packed] == [True] * 8 + [False]


@pytest.mark.parametrize("damage", [[3, 0, None], [0, 3, None], [0, 0, "eJyrVspIzcnJ"]])
def test_damaged_frames_are_refused(damage, fixtures, tmp_path):
    stored = json.loads((fixtures / "result-format-1-frames.json").read_text(encoding="utf-8"))
    packed = stored["frames"]["packed"]
    packed.append([*damage[:2], damage[2] or packed[0][2]])
    (tmp_path / "result.json").write_text(json.dumps(stored))
    with pytest.raises(InputError, match="'frames' is damaged"):
        Result.load(tmp_path)


@pytest.mark.parametrize(("names", "first"), [([], []), (["a · 1", "a · 2"], []), (["a"], ["b"])])
def test_names_that_cannot_be_chosen_are_refused(names, first):
    with pytest.raises(ValueError, match="name"):
        Frames("Season", names, print, first)
