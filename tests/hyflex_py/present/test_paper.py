import csv
import os
import shutil
import subprocess

import attrs
import pytest

from hyflex_py import experiment
from hyflex_py._analysis.comparison import Comparison
from hyflex_py._present.paper import other_leaders, paper_tables
from support.measured import instance
from support.plugin_files import BITS


def tables(values, best_known=None):
    fronts = {name: [[[v]] if v else [] for v in sample] for name, sample in values.items()}
    instances = [instance(fronts, best_known)]
    return paper_tables(instances, list(values), Comparison(instances, list(values)))


def test_means_medians_gaps_bold_and_daggers():
    found = tables({"a": [10, 10, 10, 10, 10, 16], "b": [20] * 6, "c": [9, 12] * 2 + [12, 18]}, 10)
    assert [str(cell) for cell in found["mean"].rows["i"]] == [
        "11.00 ± 2.45",
        "20.00 ± 0.00 †",
        "12.00 ± 3.29",
    ]
    assert [cell.value for cell in found["median"].rows["i"]] == ["10.00", "20.00", "12.00"]
    row = r"i & $\mathbf{10.00}$ & $100.00$\rlap{$^\dagger$} & $20.00$ \\"
    assert row in found["gap"].latex


def test_a_best_mean_that_is_not_the_best_median_is_explained():
    found = tables({"a": [10, 10, 40], "b": [12, 12, 12]})
    assert other_leaders(found["median"], found["mean"]).startswith(
        "On i, b has the best mean, and a the best median."
    )
    found = tables({"a": [10, 10, 11], "b": [12, 12, 12]})
    assert other_leaders(found["median"], found["mean"]) == ""


@pytest.mark.parametrize(("worst", "said"), [(1, "every time"), (2, "at least 99% of the time")])
def test_a_winners_share_is_never_rounded_up(worst, said):
    runs = {"a": [1] * 19 + [worst], "b": [2] + [3] * 19}
    fronts = {name: [[[value]] for value in values] for name, values in runs.items()}
    assert Comparison([instance(fronts, None)], list(runs)).verdict.endswith(f"{said}).")


def test_a_mean_of_only_the_feasible_runs_is_not_the_best():
    lucky, steady = tables({"lucky": [1, None, None], "steady": [5, 5, 5]})["mean"].rows["i"]
    assert (str(lucky), lucky.best, steady.best) == ("1 (1/3)", False, True)


def test_a_maximising_sweep_with_a_target(tmp_path):
    (tmp_path / "my.py").write_text(BITS)
    study = {"domain": tmp_path / "my.py", "seeds": 4, "best_known": {"Bits": 30}}
    study |= {"target": "best_known", "sweep": {"evaluations": [5, 5000], "loop.depth": [0.5]}}
    result = experiment(study, tmp_path / "out", workers=1)
    with (tmp_path / "out/runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [(row["sweep.evaluations"], row["loop.depth"]) for row in rows[3:5]] == [
        ("5", "0.5"),
        ("5000", "0.5"),
    ]
    for row in result.runs:
        assert row["gap_percent"] == pytest.approx(100 * (30 - row["best_ones"]) / 30)
        assert (row["time_to_target"] is not None) == (row["best_ones"] == 30)
    assert [row["success rate"] for row in result.targets] == [1, 0]
    assert result.plot_convergence().axes[0].get_xlabel() == "evaluations"
    assert "evaluations=5000, loop.depth=0.5 wins" in result.verdict
    assert r"\mathbf{30}" in (tmp_path / "out/tables/results-median.tex").read_text()


@pytest.mark.slow
def test_any_name_compiles(tmp_path):
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LaTeX is not installed")
    names = ["a_b + c&d, α=[1]", "*Łódź ą ß 東京 ☃", "\\input{x} $#%~^ ^^41\n\x07"]
    found = tables(dict(zip(names, [[1.5] * 6, [2, 3] * 3, [None] * 6], strict=True)))
    body = "".join(
        attrs.evolve(table, rows=dict.fromkeys(names, table.rows["i"])).latex + "\n"
        for table in found.values()
    )
    head = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "t.tex").write_text(f"{head}\n{body}\\end{{document}}", "ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
