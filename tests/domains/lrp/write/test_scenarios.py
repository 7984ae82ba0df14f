import shutil

import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_py import Result, report, scenarios


@pytest.fixture
def stored(fixtures, tmp_path):
    return shutil.copytree(fixtures / "scenarios-format-1", tmp_path / "stored")


def test_stored_scenarios_open_resume_and_have_the_exact_regrets(stored):
    assert "The safest choice is the depots" in report(stored / "out").read_text("utf-8")
    runs = []
    outcome = scenarios(
        stored / "scenarios.toml", stored / "out", workers=1, callback=lambda *_: runs.append(1)
    )
    assert not runs
    assert not outcome.failed
    options = {"As planned": {}, "Growth": {"growth": "60%"}, "West closes": {"close": "West"}}

    def least(scenario, **more):
        front = Lrp(stored / "network", **options[scenario], **more).exact_front()
        return front[0].objectives[0] if front else None

    assert len(outcome.regrets) >= 6
    for row in outcome.regrets:
        fixed = least(row["Scenario"], depots=row["Depots"])
        assert row["Regret"] == (fixed and pytest.approx(fixed - least(row["Scenario"]), abs=1e-9))
    full = Result.load(stored / "out/scenarios/growth")
    assert full.briefing.title == "Growth: Depots and routes for network"
    assert full.points[0, 0] == pytest.approx(least("Growth"))
    assert "Growth of the demand" in [row["Assumption"] for row in full.assumptions]
    files = {path.name for path in (stored / "out/scenarios/growth").iterdir()}
    assert {"report.html", "plan.xlsx", "routes.csv"} <= files


def test_a_plan_commits_to_its_routes_depots_and_to_those_that_must_be_open(stored):
    commitments = Lrp(stored / "network", keep_open="East", close="West").commitments()
    assert (list(commitments.choices), list(commitments.required)) == (["Mid", "East"], ["East"])
    route = {"depot": "Mid", "customers": ["1"], "date": "2026-03-01"}
    assert commitments.chosen_by({"routes": [route]}) == {"Mid", "East"}
    assert commitments.figures["cost"][2] == 1


def test_a_history_is_shown_for_a_year(example):
    figures = GreenLrp(example.with_name("year"), days_a_year=300).commitments().figures
    assert (figures["cost"], figures["co2"]) == (
        ("Cost", "EUR a year", 300),
        ("CO2", "t a year", 0.3),
    )
