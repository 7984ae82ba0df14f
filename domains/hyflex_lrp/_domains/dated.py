"""Hands the hooks of a domain with depots to choose to a `Year`, where its network has orders."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import numpy as np

from hyflex_lrp._domains.locating import Locating
from hyflex_lrp._domains.year_report import ReportedYear
from hyflex_lrp._model.history import History
from hyflex_py import (
    Audit,
    Briefing,
    Domain,
    Drawing,
    Evaluation,
    Heuristic,
    InputError,
    Point,
    Resolve,
    Rows,
    Section,
    Settings,
)


class Dated(Locating):
    @cached_property
    def _year(self) -> ReportedYear | None:
        if self._instance.orders is None:
            return None
        history = History(self._instance, self._model, split=self.options.split)
        return ReportedYear((history, self.options, self._terms))

    @property
    def _planner(self) -> Domain[Any]:
        return self._year or cast(Domain[Any], super())

    def idle_options(self) -> dict[str, str]:
        idle = super().idle_options()
        if not self._instance.proposed:
            figures = ("new_site_cost", "new_site_capacity")
            idle |= dict.fromkeys(figures, "the option new_sites proposes none")
        if self._year is None:
            return idle | dict.fromkeys(("same_depot", "runners_up"), "the network has no orders")
        if self._year.history.cuts_orders:
            idle.pop("split", None)
        return idle

    def exact_front(self) -> list[Point]:
        """The proven front of one day of up to nine customers; empty if there is no plan."""
        if self._year:
            raise InputError(f"{self._instance.source}: exact_front takes no table of orders.")
        return super().exact_front()

    def prepare(self) -> None:
        self._planner.prepare()

    def initial(self, rng: np.random.Generator, settings: Settings) -> Any:
        return self._planner.initial(rng, settings)

    def evaluate(self, solution: Any) -> Evaluation:
        return cast(Evaluation, self._planner.evaluate(solution))

    def heuristics(self) -> Sequence[Heuristic]:
        return self._planner.heuristics()

    def sequence(self) -> Sequence[str]:
        return self._planner.sequence()

    def affordable_population(self, seconds: float) -> int:
        return self._planner.affordable_population(seconds) or 1

    def to_json(self, solution: Any) -> Any:
        return self._planner.to_json(solution)

    def from_json(self, data: Any) -> Any:
        return self._planner.from_json(data)

    def adapt(self, data: Any, rng: np.random.Generator, settings: Settings) -> Any:
        return self._planner.adapt(data, rng, settings)

    def audit(self, data: Any) -> Audit:
        return self._planner.audit(data)

    def fill_in(self, data: Any) -> Any:
        return self._planner.fill_in(data)

    def read_solution(self, path: Path) -> Any:
        return self._planner.read_solution(path)

    def export(self, data: Any) -> Mapping[str, str | Iterable[Mapping[str, Any]]]:
        return self._planner.export(data)

    def describe(self, solution: Any) -> dict[str, str]:
        return dict(self._planner.describe(solution))

    def draw(self, solution: Any) -> Drawing | None:
        return self._planner.draw(solution)

    def tabulate(self, data: Any) -> Rows:
        return self._planner.tabulate(data)

    def tabulate_front(self, front: Sequence[Any]) -> Rows:
        return self._planner.tabulate_front(front)

    def report_sections(self, data: Any) -> Sequence[Section]:
        return self._planner.report_sections(data)

    def report_briefing(
        self, front: Sequence[Any], chosen: int, baseline: Any, resolve: Resolve | None
    ) -> Briefing | None:
        return self._planner.report_briefing(front, chosen, baseline, resolve)
