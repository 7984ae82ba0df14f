"""Drives a pymoo algorithm through its ask-and-tell interface, with handles for genomes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival
from pymoo.config import Config
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from hyflex_py import Handle, Search

Breed = Callable[[Search, list[Handle], list[Handle]], list[Handle]]


def evolve(method: str, search: Search, members: list[Handle], breed: Breed) -> None:
    Config.warnings["not_compiled"] = False
    size = len(members)
    if method == "nsga2":
        algorithm = NSGA2(pop_size=size)
    else:
        # Objectives arrive scaled. pymoo's own scaling divides by zero once they agree.
        algorithm = SPEA2(pop_size=size, survival=SPEA2Survival(normalize=False))
    problem = Problem(n_obj=search.run.objectives)
    algorithm.setup(problem, termination=NoTermination(), seed=int(search.run.rng.integers(2**32)))
    algorithm.tell(infills=_individuals(search, members, Population.empty()))
    while search.running:
        pairs = algorithm.mating.selection.do(
            problem,
            algorithm.pop,
            size,
            2,
            algorithm=algorithm,
            random_state=algorithm.random_state,
        )
        parents, mates = ([each.get("handle") for each in side] for side in np.transpose(pairs))
        # As pymoo does with equal genomes, drop children that repeat a known point.
        known = {_key(each.get("handle")) for each in algorithm.pop}
        children = {_key(child): child for child in breed(search, parents, mates)}
        if new := [child for key, child in children.items() if key not in known]:
            algorithm.tell(infills=_individuals(search, new, algorithm.pop))
        search.next_iteration()


def _key(handle: Handle) -> tuple[float, ...]:
    return (*handle.objectives, handle.violation)


def _individuals(search: Search, handles: list[Handle], living: Any) -> Any:
    """New individuals, with their objectives and those of the living put on one scale."""
    points = search.comparable([each.get("handle") for each in living] + handles)
    extent = np.ptp(points, axis=0)
    points = (points - points.min(axis=0)) / np.where(extent > 0, extent, 1.0)
    if len(living):
        living.set("F", points[: len(living)])
    return Population.new(F=points[len(living) :], handle=handles)
