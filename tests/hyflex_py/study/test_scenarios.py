import csv
import json
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

from hyflex_py import InputError, Result, report, scenarios
from hyflex_py._present.report import scenarios as page_module
from support import huts
from support.pages import assert_fits_a_phone, assert_whole_on_paper, cells, put_on_paper, texts

HUTS = Path(huts.__file__)
# A week's measure is 7 × (10 a hut + price × walk), with the huts W, M and E at 0, 4 and 10.
FUTURES = {
    "West": {"at": 0},
    "=Middle <i>": {"at": 4},
    "East": {"at": 9, "price": 2},
    "Too many": {"least": 4},
}


def file(futures, domain="Huts", **more):
    return {"domain": f"{HUTS}:{domain}", "evaluations": 60, "scenarios": futures, **more}


def compared(futures, out, **more):
    """The outcome, and the number of runs that it took."""
    runs = []
    place = {"scheduler": more.pop("scheduler")} if "scheduler" in more else {"workers": 1}
    outcome = scenarios(file(futures, **more), out, callback=lambda *_: runs.append(1), **place)
    return outcome, len(runs)


def regrets(outcome):
    sets = {row["Set"]: row["Huts"] for row in outcome.sets}
    table = {name: [] for name in sets.values()}
    for row in outcome.regrets:
        table[sets[row["Set"]]].append(row["Regret"])
    return table


@pytest.fixture(autouse=True)
def no_pages_of_their_own(monkeypatch):
    """Each takes longer than all the runs."""
    monkeypatch.setattr(page_module, "report_result", lambda folder, *_: folder / "report.html")


@pytest.fixture(scope="module")
def three(tmp_path_factory):
    return compared(FUTURES, tmp_path_factory.mktemp("three"))[0]


def test_regrets_are_those_worked_out_by_hand(three):
    assert list(regrets(three).items()) == [
        ("M", [28, 0, 56]),
        ("E", [70, 42, 0]),
        ("W", [0, 28, 112]),
    ]
    assert [row["Worst in"] for row in three.sets] == ["East", "West", "East"]
    assert three.sets[0]["Worst regret (%)"] == pytest.approx(100 * 56 / 84)
    assert [row["Rent with walk at its price (coins a week)"] for row in three.scenarios] == [
        *(70, 70, 84, None)
    ]
    assert [row["Rented in"] for row in three.choices] == [1, 1, 1]
    assert three.verdict.startswith("The safest choice is the hut M. Its worst regret is 56 coins")
    assert "“Too many” has no solution" in three.verdict
    assert three.scenarios[3]["Note"] == "4 huts are needed."
    assert not three.failed


def test_the_files_hold_the_tables_and_names_stay_text(three):
    out = three.report.parent
    with (out / "tables/scenarios.csv").open(encoding="utf-8-sig") as lines:
        assert [row["Scenario"] for row in csv.DictReader(lines)][1] == "'=Middle <i>"
    book = openpyxl.load_workbook(out / "scenarios.xlsx")
    assert book.sheetnames == ["Summary", "Scenarios", "Huts", "Sets", "Regrets"]
    assert (book["Scenarios"]["A3"].value, book["Scenarios"]["A3"].data_type) == (
        "=Middle <i>",
        "s",
    )
    assert [cell.value for cell in book["Sets"]["C"][1:]] == [56, 70, 112]
    assert Result.load(out / "scenarios/east").highlights["recommended"].solution == ["E"]


def test_the_page_on_a_desk_a_phone_and_paper(three, browse):
    page = browse(three.report)
    assert texts(page, "#verdict b") == ["The safest choice is the hut M."]
    assert texts(page, ".card h3") == list(FUTURES)
    assert page.locator(".card text").all_text_contents() == [f"<b>{id}</b>" for id in "WME"]
    assert texts(page, "#regrets td.worst")[0].split() == ["56", "66.7%"]
    assert cells(page, "#choices")[0] == ["W", "1 of 3", "rented", "", "", "–"]
    links = [link.get_attribute("href") for link in page.locator(".card a").all()]
    assert [(three.report.parent / link).exists() for link in links] == [True] * 3
    put_on_paper(page)
    assert_whole_on_paper(page)
    assert_fits_a_phone(browse(three.report, 360))


def test_only_what_is_missing_runs_again(three, tmp_path):
    out = Path(shutil.copytree(three.report.parent, tmp_path / "out"))
    renamed = {name.replace("West", "Sunset"): each for name, each in FUTURES.items()}
    assert compared(renamed, out)[1] == 0
    first, second, *_ = sorted(out.glob("runs/*/result.json"))
    first.write_text(first.read_text()[:100])
    second.with_name("summary.json").unlink()
    assert "1 of 12 runs have failed or not ended" in report(out).read_text("utf-8")
    again, runs = compared(FUTURES, out)
    assert (runs, again.sets) == (2, three.sets)
    assert compared(FUTURES | {"Near": {"at": 1}}, out)[1] == 1 + 3


def test_a_set_goes_on_without_what_is_ruled_out_and_with_what_is_required(tmp_path):
    futures = {"Plain": {}, "Fire": {"burnt": ["W"]}, "Heir": {"owned": ["E"], "price": 3}}
    outcome, _ = compared(futures, tmp_path)
    assert regrets(outcome) == {"M": [28, 0, 84], "W, E": [70, 42, 0], "W": [0, None, 0]}
    notes = [row["Note"] for row in outcome.regrets if row["Set"] == 3]
    assert notes == ["", "It goes on without W. 1 huts are needed.", "It goes on with E."]
    assert outcome.sets[2]["No solution in"] == "Fire"
    assert outcome.sets[2]["Worst regret (coins a week)"] is None
    states = {row["Hut"]: [row[name] for name in futures] for row in outcome.choices}
    assert (states["W"], states["E"]) == (
        ["rented", "ruled out", "rented"],
        ["", "", "rented, as required"],
    )


def test_the_union_is_tried_if_no_set_does_for_all_and_a_profit_is_maximised(tmp_path):
    futures = {"No W": {"burnt": ["W"], "at": 10}, "No E": {"burnt": ["E"]}}
    futures["No M"] = {"burnt": ["M"], "at": 1}
    outcome, _ = compared(futures, tmp_path, domain="Profit")
    assert regrets(outcome) == {"W, E": [0, 0, 10], "W": [None, 0, 0], "E": [0, None, 8]}
    assert [row["profit"] for row in outcome.scenarios] == [90, 90, 89]


def test_a_union_sheds_what_it_does_not_need(tmp_path):
    futures = {"No W": {"burnt": ["W"], "at": 10}, "No E": {"burnt": ["E"]}}
    futures |= {"No M": {"burnt": ["M"]}, "No ends": {"burnt": ["W", "E"]}}
    table = regrets(compared(futures, tmp_path)[0])
    assert next(iter(table.items())) == ("W, M", [42, 70, 0, 0])
    assert table["W, M, E"] == [70, 70, 70, 0]


def test_a_domain_without_commitments_is_only_set_side_by_side(tmp_path):
    outcome, runs = compared({"A": {}, "B": {"at": 2}}, tmp_path, domain="Uncommitted")
    assert (runs, outcome.sets, outcome.choices) == (2, [], [])
    assert outcome.verdict == "Rent with walk at its price runs from 10 in “A” to 12 in “B”."


def test_an_option_that_does_not_fix_the_choice_is_no_regret(tmp_path):
    outcome, _ = compared({"A": {}}, tmp_path, domain="Unfaithful")
    assert "with huts=['W'], a solution commits to ['E']" in outcome.failed[0]


def test_a_run_that_dies_spoils_no_other_and_is_tried_again(tmp_path, hyflex):
    trap, toml = tmp_path / "trap", tmp_path / "futures.toml"
    trap.touch()
    toml.write_text(
        f"domain = {json.dumps(f'{HUTS}:Huts')}\nevaluations = 60\n[scenarios.Calm]\n"
        f"[scenarios.Trap]\ntrap = {json.dumps(str(trap))}\n"
    )
    command = "scenarios", toml, "--out", tmp_path / "out", "--workers", 1
    status, out, err = hyflex(*command)
    assert (status, out[:45]) == (1, "2 of 4 runs have failed or not ended, so this")
    assert "2 runs failed" in err
    trap.unlink()
    status, out, _ = hyflex(*command)
    assert (status, out.splitlines()[0]) == (0, "The best choice in all 2 scenarios is the hut W.")


def test_a_killed_command_resumes(tmp_path):
    futures, out = {"West": {}, "East": {"at": 10}}, tmp_path / "out"
    call = f"scenarios({file(futures, time=0.3, evaluations=None)!r}, {str(out)!r}, workers=1)"
    with subprocess.Popen([sys.executable, "-c", f"from hyflex_py import *; {call}"]) as process:
        while len(list(out.glob("runs/*/summary.json"))) < 3 and process.poll() is None:
            time.sleep(0.02)
        process.kill()
    done = len(list(out.glob("runs/*/summary.json")))
    outcome, runs = compared(futures, out, time=0.3, evaluations=None)
    assert (runs, regrets(outcome)) == (6 - done, {"W": [0, 70], "E": [70, 0]})


def test_a_cluster_gives_the_same(three, tmp_path, scheduler):
    outcome, _ = compared(FUTURES, tmp_path, scheduler=scheduler)
    assert outcome.regrets == three.regrets
    assert Result.load(tmp_path / "scenarios/west").front


def test_a_difference_within_the_noise_is_called_so(three, tmp_path):
    out = Path(shutil.copytree(three.report.parent, tmp_path / "out"))
    assert "within noise" not in report(out).read_text("utf-8")
    west = json.loads((out / "scenarios.json").read_text())["scenarios"][0]
    path = out / "runs" / west["runs"][0] / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"objectives": [14.5, 0]}))
    assert "noise is 45.0%" in report(out).read_text("utf-8").replace("&#39;", "'")
    with (out / "tables/regrets.csv").open(encoding="utf-8-sig") as lines:
        noisy = [row["Regret (%)"] for row in csv.DictReader(lines) if "noise" in row["Note"]]
    assert noisy == ["40.0", "40.0"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scenarios": {}}, "no scenarios. Give each a heading like"),
        ({"scenarios": [{"name": "A"}]}, "not tables by name"),
        ({"scenarios": {str(at): {} for at in range(41)}}, "past the limit of 40"),
        ({"scenarios": {"A": {}, " A": {}}}, "the scenario 'A' appears twice"),
        ({"scenarios": {"A": {"prize": 2}}}, "scenario 'A': huts has no option 'prize'. Did you"),
        ({"scenarios": {"A": {"options": {"at": "x"}}}}, "scenario 'A': huts: at must be a whole"),
        ({"scenarios": {"A": {"time": 2}}}, "scenario 'A': 'time' must be the same in all"),
        ({"scenarios": {"A": {"instance": "no.dat"}}}, "scenario 'A': the instance 'no.dat' match"),
        ({"options": {"prize": 2}}, "scenarios: huts has no option 'prize'"),
        ({"instances": ["a"]}, "unknown key 'instances'. Did you mean 'instance'"),
        ({"instance": ["a", "b"]}, "Give one path"),
        ({"evaluations": None}, "scenarios: no budget"),
    ],
)
def test_a_mistake_is_named_and_leaves_nothing(change, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        scenarios(file({"A": {}}) | change, tmp_path / "out")
    assert not (tmp_path / "out").exists()
