import pytest

from hyflex_py import InputError, experiment, solve
from hyflex_py._input.toml import read_toml
from hyflex_py._records.study import Manifest
from hyflex_py._study.design import Design
from hyflex_py._study.inputs import Inputs
from hyflex_py._study.survey import surveyed
from support.studies import run
from support.toy import Line

pytestmark = pytest.mark.usefixtures("blank_pictures")

BOTH = ["calm.txt", "slow.txt"]


def problems(path):
    design = Design.read(read_toml(path), str(path), path.parent)
    return surveyed(design, Inputs(path.parent)).problems


@pytest.mark.parametrize(
    "text",
    [
        "calm.txt,-7.5\nslow.txt,0\n",
        "Known values\n\nfile;value\ncalm.txt;-7,5\n;\nslow.txt;0\n",
        "# From a paper, table 2\ncalm   -7.5\nslow\t 0\nother 3\n",
        "file,2024 best\ncalm.txt,-7.5\nslow.txt,0\n",
        "best_known,file\n-7.5,calm.txt\n0,slow.txt\n",
        "n,BKS,Instance\n50,-7.5,calm\n9,0,slow\n3,n/a,other\n",
        "file,value,\ncalm,1,\ncalm.txt,-7.5,\nslow.txt,0,\nslow.txt,0.0,\n",
    ],
)
def test_best_known_values_as_people_save_them(study, tmp_path, text):
    (tmp_path / "k.csv").write_text(text)
    read = problems(study(instances=BOTH, best_known="k.csv"))
    assert [each.best_known for each in read] == [-7.5, 0]


def test_a_swept_problem_may_have_its_own_value(study):
    lines = ["best_known = { 'calm.txt' = 1, 'calm.txt, width=4' = 2 }", "sweep.width = [3, 4]"]
    assert [each.best_known for each in problems(study(*lines))] == [1, 2]


def test_an_instance_without_a_reference_gets_a_warning(study, caplog):
    path = study("best_known = { 'clam.txt' = 1 }", reference_fronts="{instance}.csv")
    (problem,) = problems(path)
    assert (problem.best_known, problem.reference_front) == (None, None)
    assert "nothing for calm.txt. The nearest name there is 'clam.txt'." in caplog.text
    assert f"there is no {path.with_name('calm.csv')}" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "left,right\n1.5,9\n4,2\n5,5\n",
        "plan;Right (km);left_km;left_per_stop\n1;9;1,5;0\n2;2;4;0\n",
        "1.5 9\n4.0e0\t2 \n",
    ],
)
def test_fronts_as_people_save_them(study, tmp_path, text):
    (tmp_path / "calm.csv").write_text(text)
    calm, slow = problems(study(instances=BOTH, reference_fronts="{instance}.csv"))
    assert (calm.reference_front.points, slow.reference_front) == ([[1.5, 9], [4, 2]], None)


def test_a_stored_result_joins_other_points_and_is_checked(study, tmp_path, caplog):
    result = solve("moody", tmp_path / "slow.txt", iterations=1, options={"width": 3}, population=1)
    result.save(tmp_path / "long")
    (problem,) = problems(study("reference_fronts.calm = ['long', [-1, 9999]]"))
    assert problem.reference_front.points == [*result.points.tolist(), [-1, 9999]]
    assert "made with another instance (slow.txt) and width=3" in caplog.text
    solve(Line, iterations=1).save(tmp_path / "other")
    with pytest.raises(InputError, match=r"its objectives are to 0, but calm\.txt has left, right"):
        problems(study(reference_fronts="other/result.json"))


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("best_known", "calm.txt,12x\n", "line 1: .* is '12x'. That is not a number"),
        ("best_known", "file;v\ncalm.txt;1,234\n", "line 2: .* is '1,234'"),
        ("best_known", "file,v\ncalm.txt,1,234\n", "line 2: expected 2 cells, got 3"),
        ("best_known", "file,v\ncalm.txt,1\ncalm.txt,2\n", "line 3: a second, different value"),
        ("best_known", "file,lb,ub\ncalm.txt,1,2\n", "line 1: cannot tell which of 3 columns"),
        ("best_known", "file,value\n", "no rows"),
        ("best_known", "file,v\ncalm.txt,about 5\nslow.txt,2\n", "line 2: .* is 'about 5'"),
        ("reference_fronts", "left,right\n#REF!,1\n2,3\n", "line 2: left is '#REF!'"),
        ("reference_fronts", "f1,f2\n1,2\n", "line 1: no column for the objective 'left'"),
        ("reference_fronts", "left a,left b,right\n1,2,3\n", "line 1: several columns"),
        ("reference_fronts", "1,2,3\n", "line 1: a point has 3 values. Give 2: left, right"),
        ("reference_fronts", "left,right\n1,\n2,3\n", "line 2: right is empty"),
        ("reference_fronts", "1,nan\n2,3\n", "line 1: "),
    ],
)
def test_a_bad_file_is_refused(study, tmp_path, key, text, message):
    (tmp_path / "k.csv").write_text(text)
    with pytest.raises(InputError, match=f"k.csv.*{message}"):
        problems(study(**{key: "k.csv"}))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("best_known = 3", "best_known is 3. Give a table"),
        ("best_known.calm = true", "'calm' is 'True'. That is not a number"),
        ("reference_fronts = 'k.csv'", "one file, but there are 2 instances"),
        ("reference_fronts.calm = [1, 2]", "Give a file, a list of files, or points"),
        ("reference_fronts.calm = [[1]]", "of calm.txt: a point has 1 values"),
    ],
)
def test_a_bad_entry_is_refused(study, line, message):
    with pytest.raises(InputError, match=f"study.toml.*{message}"):
        problems(study(line, instances=BOTH))


def test_a_front_is_added_to_a_finished_study_and_kept_in_its_folder(study, tmp_path):
    out, front = tmp_path / "out", tmp_path / "f.csv"
    assert run(study(), out) == 2
    front.write_text("left,right\n0,10\n10,0\n")
    path = study(reference_fronts="f.csv")
    outcome = experiment(path, out, workers=1, callback=lambda *_: pytest.fail("it ran again"))
    assert {row["reference_front"] for row in outcome.runs} == {"f.csv"}
    assert outcome.igd[0]["best IGD+"] == pytest.approx(min(r["igd_plus"] for r in outcome.runs))
    assert "<td>f.csv</td>" in outcome.report.read_text()
    assert Manifest.load(out).reference_fronts["calm.txt"].points == [[0, 10], [10, 0]]
