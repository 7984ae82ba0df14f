"""Compiles a domain's kernels before the clock starts."""

from typing import Any

import numpy as np

from hyflex_py._contracts.domain import Domain, Kind, Settings

_warm: set[tuple[object, ...]] = set()


def warm_up(domain: Domain[Any]) -> None:
    """For `Domain.prepare`: run each heuristic briefly, so that its kernels are compiled or loaded.

    This happens once in a process for each class of domain and set of heuristics.
    """
    heuristics = domain.heuristics()
    key = type(domain), *(heuristic.name for heuristic in heuristics)
    if key in _warm:
        return
    rng, settings = (
        np.random.default_rng(0),
        Settings(depth=0, weights=np.ones(len(domain.objectives))),
    )
    solution = domain.initial(rng, settings)
    for heuristic in heuristics:
        parents = [solution] * (2 if heuristic.kind is Kind.CROSSOVER else 1)
        domain.evaluate(heuristic.apply(*parents, rng, settings))
    _warm.add(key)
