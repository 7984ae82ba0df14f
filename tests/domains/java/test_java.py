"""Each test has a process of its own: a Java machine cannot be stopped, and takes the signals."""

import json
import os
import shutil
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from hyflex_py import Result
from support.platforms import posix_only
from support.releases import FIXTURES, having

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def classes(tmp_path_factory):
    if shutil.which("javac") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no JDK is installed")
    folder = tmp_path_factory.mktemp("classes")
    sources = (Path(__file__).parent / "classes").rglob("*.java")
    subprocess.run(["javac", "-d", folder, *sources], check=True)
    return folder


@pytest.fixture
def python(classes, tmp_path):
    def run(*arguments, **variables):
        variables = os.environ | {"CLASSPATH": str(classes)} | variables
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, env=variables, cwd=tmp_path, capture_output=True, text=True)

    return run


@pytest.fixture
def script(python):
    def run(code):
        done = python("-c", "from hyflex_py import *\n" + textwrap.dedent(code))
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def cost(solution):
    return sum(abs(value - dial) for dial, value in enumerate(json.loads(solution["text"])))


@pytest.mark.parametrize("release", having("java_program.py"))
def test_a_program_written_against_a_release_runs(python, release):
    done = python(FIXTURES / release / "java_program.py")
    assert (done.returncode, done.stdout) == (0, "done\n"), done.stderr


def test_the_command_solves_and_reports(python, classes, tmp_path):
    arguments = ["toy.Dials:0", "--set", f"classpath={classes}", "--iterations=500", "--out=out"]
    done = python("-m", "hyflex_py", "solve", "java", *arguments, CLASSPATH="")
    assert done.returncode == 0, done.stderr
    assert "loading dials" not in done.stdout
    result = Result.load(tmp_path / "out" / "result.json")
    assert result.front[0].solution == {"text": "[0, 1, 2, 3, 4, 5]"}
    kinds = [usage.kind for usage in result.heuristics]
    assert kinds == ["mutation", "local-search", "crossover", "mutation"]
    assert (tmp_path / "out" / "report.html").exists()


def test_a_solved_domain_pickles_and_says_that_it_cannot_be_audited(script):
    first, second = script("""
        import json, pickle
        from hyflex_java import Java

        domain = Java("toy.Dials:1")
        results = [solve(domain, iterations=9)]
        results.append(solve(pickle.loads(pickle.dumps(domain)), iterations=9))
        print(json.dumps([[each.front[0].solution, each.unchecked] for each in results]))
    """)
    assert first == second
    assert "cannot read a solution back" in first[1][0]


def test_every_kind_of_strategy_repeats_and_keeps_its_solutions_whole(script):
    """300 members outgrow the first memory, and the local search writes into its source."""
    runs = script("""
        import json
        from hyflex_java import Java

        domain, runs = Java("toy.Dials:1"), []
        for strategy in [
            {},
            {"selection": "random", "population": 300},
            {"selection": "roulette", "acceptance": "all-moves"},
            *({"algorithm": name} for name in ("fs-ils", "ts-ils", "lean-gihh", "nsga2")),
        ]:
            results = [solve(domain, iterations=25, threads=n, **strategy) for n in (1, 2)]
            runs.append([[each.front[0].objectives, each.front[0].solution] for each in results])
        print(json.dumps(runs))
    """)
    assert len(runs) == 7
    for first, second in runs:
        assert first == second
        assert first[0] == [cost(first[1])]


def test_a_heuristic_that_writes_into_its_source_leaves_the_parent_alone(script):
    before, after, changed = script("""
        import json
        import numpy as np
        from hyflex_java import Java

        domain, rng = Java("toy.Dials:1"), np.random.default_rng(0)
        parent = domain.initial(rng, Settings())
        before, climb = domain.to_json(parent), domain.heuristics()[1].apply
        children = [climb(parent, rng, Settings()) for _ in range(100)]
        changed = sum(not domain.same_solution(parent, child) for child in children)
        print(json.dumps([before, domain.to_json(parent), changed]))
    """)
    assert before == after
    assert changed > 90


def test_a_study_holds_named_instances_and_a_java_hyper_heuristic(script):
    rows, again = script("""
        import json

        java = {"algorithm": "java-hh", "options": {"algorithm.java_class": "toy.Climber"}}
        study = {
            "domain": "java",
            "instances": ["toy.Dials:0", "toy.Dials:1"],
            "best_known": {"toy.Dials:0": 0},
            "configurations": [{"name": "ours"}, {"name": "theirs", **java}],
            "seeds": 1,
            "time": 0.2,
        }
        rows, again = experiment(study, "out", workers=1).runs, []
        experiment(study, "out", callback=lambda *counts: again.append(counts))
        print(json.dumps([rows, again]))
    """)
    assert [(row["instance"], row["configuration"], row["status"]) for row in rows] == [
        (f"toy.Dials:{number}", name, "done") for number in (0, 1) for name in ("ours", "theirs")
    ]
    assert again == []


def test_a_java_hyper_heuristic_gives_its_best_solution(script):
    assert script("""
        import json

        options = {"algorithm.java_class": "toy.Climber"}
        best = solve("java", "toy.Dials:0", algorithm="java-hh", options=options, time=0.1).front[0]
        print(json.dumps([best.objectives, best.solution]))
    """) == [[0], {"text": "[0, 1, 2, 3, 4, 5]"}]


@pytest.mark.parametrize(
    ("arguments", "variables", "words"),
    [
        ("toy.Dials", {}, "like SAT:3"),
        ("toy.Dials:4", {}, "from 0 to 3"),
        ("toy.Dials:2", {}, "refused this instance"),
        ("toy.Dials:3", {}, "no data"),
        ("SAT:3", {}, "no class SAT.SAT"),
        ("toy.Climber:0", {}, "does not extend"),
        ("AbstractClasses.ProblemDomain:0", {}, "not abstract"),
        ("toy.Dials:0", {"CLASSPATH": ""}, "--set classpath="),
        ("toy.Dials:0 --set classpath=absent.jar", {}, "absent.jar matches nothing"),
        ("toy.Dials:0 --algorithm java-hh", {}, "algorithm.java_class"),
        ("toy.Dials:0 --algorithm java-hh --set algorithm.java_class=No", {}, "no class No"),
    ],
)
def test_bad_input_is_exit_2_with_a_remedy(python, arguments, variables, words):
    done = python("-m", "hyflex_py", "solve", "java", *arguments.split(), **variables)
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (2, True, False)


@pytest.mark.parametrize(
    ("sabotage", "words"),
    [
        ("sys.modules['jpype'] = None", "java extra"),
        ("import jpype; jpype.getDefaultJVMPath = lambda: 'absent/libjvm.so'", "Install a JDK"),
    ],
)
def test_a_missing_bridge_or_jdk_is_exit_2(python, sabotage, words):
    run = "from hyflex_py._cli import main; sys.exit(main(['solve', 'java', 'toy.Dials:0']))"
    done = python("-c", f"import sys; {sabotage}; {run}")
    assert (done.returncode, words in done.stderr) == (2, True)


def test_a_stored_solution_is_refused_plainly(python):
    solve = ["-m", "hyflex_py", "solve", "java", "toy.Dials:0", "--iterations=1"]
    python("-c", "import hyflex_py as h; h.solve('java', 'toy.Dials:0', iterations=1).save('.')")
    done = python(*solve, "--start=result.json")
    assert (done.returncode, "cannot read a solution back" in done.stderr) == (2, True)


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP"])
def test_ctrl_c_or_a_closed_terminal_keeps_the_best(classes, tmp_path, name):
    code = f"""
        import signal
        signal.signal(signal.{name}, signal.default_int_handler)
        from hyflex_py import Interrupted, solve
        try:
            solve("java", "toy.Dials:1", time=60, callback=lambda _: print(flush=True))
        except Interrupted as interruption:
            interruption.result.save(".")
    """
    with subprocess.Popen(
        [sys.executable, "-c", textwrap.dedent(code)],
        env=os.environ | {"CLASSPATH": str(classes)},
        cwd=tmp_path,
        stdout=subprocess.PIPE,
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.Signals[name])
        process.communicate()
    assert process.returncode == 0
    assert Result.load(tmp_path / "result.json").stopped == "interrupt"
