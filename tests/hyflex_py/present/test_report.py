import csv
import shutil

from hyflex_py import Result, experiment, report, solve
from hyflex_py._present.latex import as_latex
from planted import Case, domain_of, plant
from support.pages import assert_fits_a_phone, assert_whole_on_paper, put_on_paper, texts

SCRIPT = "<script>alert(1)</script>"
LOADED = "images => images.map(image => image.naturalWidth > 0)"


def test_a_study_page_in_a_browser(example, tmp_path, browse):
    names = [SCRIPT, "=1+1", r"$\frac{", "a_configuration_whose_name_has_no_place_to_break"]
    study = {
        "title": SCRIPT,
        "domain": "green-lrp",
        "instances": [example],
        "selections": ["random", "choice-function"],
        "configurations": [{"name": name, "algorithm": "spea2"} for name in names],
        "seeds": 2,
        "iterations": 3,
        "population": 4,
    }
    result = experiment(study, tmp_path / "out", workers=1)
    page = browse(shutil.copy(result.report, tmp_path / "alone.html"))
    assert page.inner_text("h1") == SCRIPT
    assert page.inner_text("#verdict") == result.verdict
    assert "too few runs" in result.verdict
    assert set(names) <= set(page.locator("td").all_inner_texts())
    assert page.eval_on_selector_all("img", LOADED) == [True] * 6
    assert texts(page, "#median-results b")
    assert_fits_a_phone(browse(result.report, width=360))
    on_screen = set(texts(page, "th, td"))
    put_on_paper(page)
    assert_whole_on_paper(page)
    assert set(texts(page, ":is(th, td):visible")) == on_screen
    assert page.locator("table.part").count() > 1
    assert len(list((tmp_path / "out/figures").glob("*.svg"))) == 6

    with (tmp_path / "out/runs.csv").open() as table:
        assert {"'=1+1", SCRIPT} <= {row["configuration"] for row in csv.DictReader(table)}
    assert r"\textless{}script" in (tmp_path / "out/tables/ranking.tex").read_text()


def test_a_single_runs_page_in_a_browser(example, tmp_path, browse):
    solve("green-lrp", example, iterations=2, population=4).save(tmp_path)
    page = browse(report(tmp_path))
    assert "least co2" in page.inner_text("#front-table")
    assert page.eval_on_selector_all("img", LOADED) == [True, True]


def test_a_result_of_the_release_gets_its_page(fixtures, tmp_path, browse):
    shutil.copy(fixtures / "release-963e22c/plan/result.json", tmp_path)
    result, page = Result.load(tmp_path), browse(report(tmp_path))
    assert "compromise" in page.inner_text("#chosen")
    page.locator("#front-table tbody tr").first.click()
    assert page.locator("#details > tbody").count() == len(result.front[0].table)
    assert page.locator("#map .leaflet-control-scale-line").is_visible()


def test_a_format_1_study_opens(fixtures, tmp_path):
    shutil.copytree(fixtures / "study-format-1", tmp_path, dirs_exist_ok=True)
    assert "random + best" in report(tmp_path).read_text()
    with (tmp_path / "runs.csv").open() as table:
        assert [(row["status"], row["best_cost"]) for row in csv.DictReader(table)] == [
            ("done", "119.0")
        ]


def test_a_folder_with_nothing_to_report(hyflex, tmp_path):
    assert hyflex("report", tmp_path)[0] == 2


def test_latex_keeps_text_as_text():
    body = as_latex([{"name": r"[\input{x}] 5% a_b", "p": 0.01234}]).splitlines()[4]
    assert body == r"{[}\textbackslash{}input\{x\}] 5\% a\_b & 0.012 \\"


def test_a_large_plan_keeps_its_page_and_its_summary_small(tmp_path, browse):
    case = Case(9000, 0, stops=2, costs=1e-4, windows=True, candidates=200)
    result = solve(domain_of(case, plant(case)), iterations=1, population=1)
    assert max(map(len, str(result).splitlines())) < 120
    result.save(tmp_path)
    page = browse(report(tmp_path))
    assert page.locator("#map *").count() < 50
    lines = page.evaluate("panels[0].scene.drawing.lines.length")
    assert lines == int(result.front[0].facts["routes"])
    assert f"of {lines:,} rows" in page.inner_text("#cut")
