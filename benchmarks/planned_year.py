"""An order history whose plan is given, so that nothing is compiled or searched."""

from functools import cached_property
from typing import Any

from hyflex_lrp import GreenLrp
from hyflex_lrp._domains.year_report import ReportedYear
from hyflex_py import Evaluation, Heuristic, Kind


class _Year(ReportedYear):
    def to_json(self, solution: Any) -> Any:
        return solution


class Planned(GreenLrp):
    """Every search of it ends with its stored `plan`."""

    plan: Any = None

    @cached_property
    def _year(self) -> ReportedYear:
        year = super()._year
        assert year
        return _Year((year.history, self.options, self._terms))

    def prepare(self) -> None:
        pass

    def sequence(self) -> list[str]:
        return ["keep"]

    def affordable_population(self, seconds: float) -> int:
        return 1

    def initial(self, *_: Any, **__: Any) -> Any:
        return self.plan

    def from_json(self, data: Any) -> Any:
        return data

    def adapt(self, data: Any, *_: Any, **__: Any) -> Any:
        return self.plan

    def evaluate(self, solution: Any) -> Evaluation:
        return Evaluation(self.audit(solution).objectives, 0)

    def heuristics(self) -> list[Heuristic]:
        return [Heuristic("keep", Kind.MUTATION, self.initial)]
