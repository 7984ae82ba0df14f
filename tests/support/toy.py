"""A plain-Python domain for tests of the core and the strategies."""

import attrs
import numpy as np

from hyflex_py import Domain, Evaluation, Heuristic, Kind, Run, option


class Line(Domain):
    """A whole number, as near as possible to each of a few targets."""

    name = "line"

    @attrs.frozen
    class Options:
        targets: tuple[int, ...] = option((0,), "One for each objective")
        least: int | None = option(None, "Smaller numbers are infeasible")

    def read(self, instance):
        self.objectives = [f"to {target}" for target in self.options.targets]

    def initial(self, rng, settings):
        return int(rng.integers(-50, 50))

    def evaluate(self, solution):
        least = self.options.least
        violation = 0 if least is None else max(least - solution, 0)
        return Evaluation([abs(solution - target) for target in self.options.targets], violation)

    def heuristics(self):
        return [
            Heuristic("step", Kind.MUTATION, lambda x, rng, _: x + int(rng.integers(-3, 4))),
            Heuristic("middle", Kind.CROSSOVER, lambda x, y, rng, _: (x + y) // 2),
        ]

    def to_json(self, solution):
        return solution

    def from_json(self, data):
        return int(data)


def with_heuristic(apply, **options):
    """A `Line` whose only heuristic is `apply`."""
    domain = Line(**options)
    domain.heuristics = lambda: [Heuristic("only", Kind.MUTATION, apply)]
    return domain


def started(strategy, heuristics=3, objectives=2, timed=False):
    strategy.start(
        Run(
            names=tuple(f"h{index}" for index in range(heuristics)),
            kinds=(Kind.MUTATION,) * heuristics,
            sequence=tuple(reversed(range(heuristics))),
            objectives=objectives,
            rng=np.random.default_rng(0),
            timed=timed,
        )
    )
    return strategy
