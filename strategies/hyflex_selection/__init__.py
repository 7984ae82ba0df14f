"""Selections: which heuristic to apply next."""

from hyflex_py import Selection, hookimpl
from hyflex_selection._choice_function import ChoiceFunction
from hyflex_selection._fixed_sequence import FixedSequence
from hyflex_selection._random import Random

__all__ = ["ChoiceFunction", "FixedSequence", "Random"]


@hookimpl
def hyflex_plugins() -> list[type[Selection]]:
    return [ChoiceFunction, FixedSequence, Random]
