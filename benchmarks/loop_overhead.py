"""The loop's cost an iteration beside the ALNS package's, on the plain-Python knapsack.

Both call the same functions. What those take is measured inside them, and subtracted.
"""

import sys
from collections.abc import Callable
from importlib.metadata import version
from time import perf_counter
from typing import Any

import numpy as np
from alns import ALNS, accept, select, stop

from harness import ROOT, print_table
from hyflex_py import Heuristic, Kind, Settings, solve

sys.path.append(str(ROOT / "examples/knapsack"))
from hyflex_knapsack import Knapsack

ITERATIONS, ROUNDS = 10_000, 5


class Timed(Knapsack):
    """The knapsack with its ruin-recreate alone, and a stopwatch on it and on `evaluate`."""

    inside = 0.0

    def timed(self, function: Callable[..., Any], *arguments: Any) -> Any:
        started = perf_counter()
        answer = function(*arguments)
        self.inside += perf_counter() - started
        return answer

    def move(self, *arguments: Any) -> Any:
        return self.timed(self.repack, *arguments)

    def evaluate(self, solution: Any) -> Any:
        return self.timed(super().evaluate, solution)

    def heuristics(self) -> list[Heuristic]:
        return [Heuristic(name, Kind.RUIN_RECREATE, self.move) for name in "ab"]


class State:
    """Evaluated once, as ours is, though ALNS asks many times."""

    def __init__(self, domain: Timed, bag: Any) -> None:
        self.bag, self.value = bag, domain.evaluate(bag).objectives[0]

    def objective(self) -> float:
        return self.value


def theirs(domain: Timed, adaptive: bool) -> None:
    rng, settings = np.random.default_rng(1), Settings()
    solver = ALNS(rng)
    solver.add_destroy_operator(lambda state, rng: state, "none")
    for name in "ab":
        solver.add_repair_operator(
            lambda state, rng: State(domain, domain.move(state.bag, rng, settings)), name
        )
    pair = select.RandomSelect(1, 2), accept.HillClimbing()
    if adaptive:
        pair = (
            select.RouletteWheel([33, 9, 13, 1], 0.9, 1, 2),
            accept.SimulatedAnnealing(10, 1, 0.999),
        )
    solver.iterate(
        State(domain, domain.initial(rng, settings)), *pair, stop.MaxIterations(ITERATIONS)
    )


def ours(domain: Timed, adaptive: bool) -> None:
    selection, acceptance = ("roulette", "simulated-annealing") if adaptive else ("random", "best")
    solve(domain, selection=selection, acceptance=acceptance, population=1, iterations=ITERATIONS)


def overhead(loop: Callable[[Timed, bool], None], adaptive: bool) -> float:
    domain, started = Timed(ROOT / "examples/knapsack/synthetic-40.kp"), perf_counter()
    loop(domain, adaptive)
    return 1e6 * (perf_counter() - started - domain.inside) / ITERATIONS


if __name__ == "__main__":
    rows = []
    for label, adaptive in [("Random, improving or equal", False), ("Roulette, annealing", True)]:
        rounds = [[overhead(loop, adaptive) for loop in (ours, theirs)] for _ in range(ROUNDS)]
        rows.append([label, *(f"{each:.1f} µs" for each in np.median(rounds, axis=0))])
    print_table(["Strategies", "hyflex-py", f"ALNS {version('alns')}"], rows)
