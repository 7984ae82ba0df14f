"""Algorithms: whole searches that are not a selection with an acceptance."""

from hyflex_algorithms._fair_share import FairShareIls
from hyflex_algorithms._genetic import Nsga2, Spea2
from hyflex_py import Algorithm, hookimpl

__all__ = ["FairShareIls", "Nsga2", "Spea2"]


@hookimpl
def hyflex_plugins() -> list[type[Algorithm]]:
    return [FairShareIls, Nsga2, Spea2]
