"""An order history of one date is a day, where a lease is a cost of each route."""

import numpy as np

from hyflex_lrp._model.history import History
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.solver import Solver
from hyflex_lrp._search.state.plans import Solution
from hyflex_lrp._search.year.solver import DatedRoutes
from hyflex_py import Settings


class OneDate:
    """The day's own solver, which takes and gives routes as a `YearSolver` does."""

    def __init__(self, history: History) -> None:
        self._day = day = Solver(history.day(0, paid=True), history.model)
        self.advice, self.warm_up, self.initial = day.advice, day.warm_up, day.initial
        self.evaluate, self.heuristics = day.evaluate, day.heuristics

    def adapt(
        self,
        routes: DatedRoutes,
        depots: Ints,
        whole: bool,
        rng: np.random.Generator,
        settings: Settings,
    ) -> Solution:
        return self._day.adapt(routes.get(0, []), rng, settings)

    def routes_of(self, solution: Solution) -> DatedRoutes:
        return {0: self._day.routes_of(solution)}

    def solution_of(self, routes: DatedRoutes) -> Solution:
        return self._day.solution_of(routes[0])
