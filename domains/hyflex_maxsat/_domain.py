from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hyflex_maxsat._dimacs import HARD, read_dimacs
from hyflex_py import Audit, Domain, Evaluation, Heuristic, InfeasibleError, InputError, Settings

if TYPE_CHECKING:
    from hyflex_maxsat._state import Formula

Assignment = NDArray[np.bool_]


class MaxSat(Domain[Assignment]):
    """The least weight of unsatisfied clauses, in a DIMACS CNF or WCNF file."""

    name = "maxsat"
    objectives = ("unsatisfied",)

    def read(self, instance: Any) -> None:
        self._path, self._instance = instance, read_dimacs(str(instance))
        pairs = zip(self._instance.clauses, self._instance.weights, strict=True)
        self._empty_clauses = [weight for clause, weight in pairs if not clause]

    @cached_property
    def _formula(self) -> "Formula":
        from hyflex_maxsat._state import build_formula

        return build_formula(self._instance)

    def prepare(self) -> None:
        from hyflex_py.kernels import warm_up

        if HARD in self._empty_clauses:
            raise InfeasibleError(f"{self._path}: a hard clause is empty, so nothing satisfies it.")
        self.heuristics()
        warm_up(self)

    def initial(self, rng: np.random.Generator, settings: Settings) -> Assignment:
        from hyflex_maxsat._heuristics import search
        from hyflex_maxsat._walks import WEIGHTING

        values = rng.random(self._instance.variables) < 0.5
        return search(self._formula, WEIGHTING, values, rng, settings)

    def evaluate(self, solution: Assignment) -> Evaluation:
        from hyflex_maxsat._state import open_state

        tally = open_state(self._formula, solution).tally[0]
        return Evaluation([int(tally["cost"]) + sum(self._empty_clauses)], int(tally["broken"]))

    def heuristics(self) -> Sequence[Heuristic]:
        from hyflex_maxsat._heuristics import heuristics

        return heuristics(self._formula)

    def sequence(self) -> Sequence[str]:
        return ["clause-weighting", "annealing", "clause-weighting", "annealing", "novelty"]

    def to_json(self, solution: Assignment) -> Any:
        return {"true": [str(variable + 1) for variable in np.flatnonzero(solution).tolist()]}

    def from_json(self, data: Any) -> Assignment:
        true, values = (
            [int(str(name)) for name in data["true"]],
            np.zeros(self._instance.variables, bool),
        )
        if not all(1 <= variable <= len(values) for variable in true):
            raise InputError(f"list the true variables by their numbers, from 1 to {len(values)}.")
        values[np.array(true, int) - 1] = True
        return values

    def audit(self, data: Any) -> Audit:
        values, cost, broken = self.from_json(data).tolist(), 0, []
        for at, clause in enumerate(self._instance.clauses):
            if not any(values[abs(literal) - 1] == (literal > 0) for literal in clause):
                if self._instance.weights[at] == HARD:
                    broken.append(f"hard clause {at + 1} is unsatisfied")
                else:
                    cost += self._instance.weights[at]
        return Audit([cost], broken)
