import numpy as np

from hyflex_acceptance._ranking import Indices, Points, best_rows, is_repeat
from hyflex_py import Acceptance

# Many starts find the right basin, and two are the fewest that a crossover can use.
_RACE = 48, 2
# A front needs members all along it to the end.
_FRONT_RACE = 24, 12


class ParentFirst(Acceptance):
    """A child competes with its parent first; the population shrinks to the best lines.

    A child that is no worse on any objective replaces its parent, and one that is only worse is
    dropped. A trade-off keeps both. The best of those survive, by non-dominated rank, then
    crowding distance. So no early leader fills the population with its own descendants, and
    each start has its time to mature before it is judged.
    """

    name = "parent-first"

    def population(self, objectives: int) -> tuple[int, int]:
        return _RACE if objectives == 1 else _FRONT_RACE

    def accept(self, current: Points, candidates: Points, keep: int, progress: float) -> Indices:
        child_wins = (candidates <= current).all(axis=1)
        parent_wins = (current <= candidates).all(axis=1) & ~child_wins
        left = np.flatnonzero(~np.concatenate([child_wins, parent_wins]))
        if len(left) == keep:
            return left
        points = np.concatenate([current, candidates])[left]
        repeats = is_repeat(points)
        distinct = np.flatnonzero(~repeats)
        best = distinct[best_rows(points[distinct], min(keep, len(distinct)))]
        return np.concatenate([left[best], left[repeats]])[:keep]
