from hyflex_acceptance._ranking import Indices, Points, best_rows
from hyflex_py import Acceptance


class AllMoves(Acceptance):
    """The children replace their parents, however they turned out.

    A shrinking population keeps the best of the children.
    """

    name = "all-moves"

    def accept(self, current: Points, candidates: Points, keep: int, progress: float) -> Indices:
        return len(current) + best_rows(candidates, keep)
