import pytest

from hyflex_py import InputError, Kind, PluginError, solve
from hyflex_py.classic import HyperHeuristic
from support.toy import Line


class Script(HyperHeuristic):
    def __init__(self, run):
        super().__init__()
        self.script = run

    def run(self, problem):
        self.script(problem)


def test_slots():
    def script(problem):
        problem.set_memory_size(3)
        problem.initialise_solution(0)
        problem.initialise_solution(1)
        assert not problem.compare_solutions(0, 1)
        (middle,) = problem.get_heuristics_of_type(Kind.CROSSOVER)
        ends = [problem.get_function_value(slot) for slot in (0, 1)]
        assert problem.apply_heuristic(middle, 0, 1, 2) == pytest.approx(sum(ends) / 2, abs=0.5)
        problem.copy_solution(2, 0)
        assert problem.compare_solutions(0, 2)
        assert problem.get_best_solution_value() == min(ends)

    assert solve(Line(targets=[99]), algorithm=Script(script), iterations=9).iterations == 3


def test_mistakes_are_explained():
    with pytest.raises(PluginError, match="slot 1 is empty"):
        solve(Line(), algorithm=Script(lambda problem: problem.get_function_value(1)))
    with pytest.raises(InputError, match="one objective"):
        solve(Line(targets=[1, 2]), algorithm=Script(print))
