"""How much of a run's own front its last population still holds, on Christ100 in 5 seconds."""

from typing import Any

import numpy as np

from harness import data, print_table, solve_checked
from hyflex_acceptance import Best, Gmr
from hyflex_lrp import GreenLrp


def kept(acceptance: Any, seed: int) -> str:
    accept, last = acceptance.accept, []

    def watched(current: np.ndarray, candidates: np.ndarray, *rest: Any) -> Any:
        survivors = accept(current, candidates, *rest)
        last[:] = np.vstack([current, candidates])[survivors]
        return survivors

    acceptance.accept = watched
    domain = GreenLrp(data("lrp/barreto/coordChrist100.dat"))
    pair = {"selection": "choice-function", "acceptance": acceptance}
    front = solve_checked(domain, time=5, seed=seed, **pair).points
    held = np.isclose(front[:, None], last, rtol=1e-9).all(axis=2).any(axis=1)
    return f"{held.sum()} of {len(front)}"


if __name__ == "__main__":
    rows = [[cls.name, ", ".join(kept(cls(), seed) for seed in (1, 2, 3))] for cls in (Gmr, Best)]
    print_table(["Acceptance", "Points held, by seed"], rows)
