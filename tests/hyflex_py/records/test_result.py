import json

import pytest

from hyflex_py import InputError, Result, solve


def test_a_result_survives_its_file(example, tmp_path):
    result = solve("green-lrp", example, iterations=2, population=4)
    assert Result.load(result.save(tmp_path)) == result
    written = {path.name for path in tmp_path.glob("[!.]*")} - {"cheapest.xlsx"}
    assert written == {
        "result.json",
        "front.csv",
        "routes.csv",
        "routes.geojson",
        "plans",
        "plan.xlsx",
    }


def test_a_shorter_front_leaves_no_old_plans(example, tmp_path):
    solve("green-lrp", example, iterations=2, population=4).save(tmp_path)
    solve("lrp", example, iterations=1, population=1).save(tmp_path)
    assert [path.parent.name for path in tmp_path.glob("plans/*/routes.csv")] == ["1"]


def test_format_1_opens_whole(fixtures, tmp_path):
    path = fixtures / "result-format-1.json"
    result = Result.load(path)
    assert result.front[0].objectives == pytest.approx([112.232, 8.7636])
    assert json.loads(result.save(tmp_path).read_text()) == json.loads(path.read_text())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 99}, "Upgrade"),
        ({"format": None}, "no 'format'"),
        ({"front": [{}]}, r"front\[0\]"),
        ({"objectives": ["cost"]}, "does not hold 1 objectives"),
    ],
)
def test_a_damaged_file_is_refused(fixtures, tmp_path, change, message):
    stored = json.loads((fixtures / "result-format-1.json").read_text())
    (tmp_path / "result.json").write_text(json.dumps(stored | change))
    with pytest.raises(InputError, match=message):
        Result.load(tmp_path)


def test_format_2_opens_whole(fixtures, tmp_path):
    path = fixtures / "result-format-2.json"
    result = Result.load(path)
    assert list(result.highlights) == ["most profit"]
    assert json.loads(result.save(tmp_path).read_text()) == json.loads(path.read_text())


def test_a_briefing_opens_whole(fixtures, tmp_path):
    path = fixtures / "result-format-1-briefing.json"
    result = Result.load(path)
    assert result.highlights["recommended"].objectives == pytest.approx([140, 60])
    assert str(result).startswith("Plan 2, recommended")
    assert json.loads(result.save(tmp_path).read_text()) == json.loads(path.read_text())
