"""What a run remembers of the solutions that it makes."""

from collections.abc import Sequence
from operator import le

from hyflex_py._contracts.algorithm import Handle
from hyflex_py._contracts.domain import Heuristic
from hyflex_py._engine.archive import Archive
from hyflex_py._engine.budget import Budget
from hyflex_py._engine.progress import Callback, Reporter
from hyflex_py._records.result import Usage


class Books:
    """The front, each heuristic's `usage`, and the infeasible solution that came `closest`."""

    def __init__(
        self,
        heuristics: Sequence[Heuristic],
        objectives: int,
        budget: Budget,
        callback: Callback | None,
    ) -> None:
        self._budget = budget
        self.archive = Archive(objectives)
        self.usage = [Usage(each.name, each.kind.value) for each in heuristics]
        self.closest: Handle | None = None
        self.reporter = Reporter(callback, budget, self.archive)

    def enter(
        self, heuristic: int | None, family: tuple[Handle, ...], child: Handle, seconds: float
    ) -> Handle:
        """Note a call's child, and return it. No heuristic stands for a first solution."""
        now = self._budget.seconds
        admitted = False
        if not child.violation:
            iteration = self._budget.iteration + (heuristic is not None)
            admitted = self.archive.offer(child.objectives, child, now, iteration)
        elif self.closest is None or child.violation < self.closest.violation:
            self.closest = child
        if heuristic is not None:
            usage = self.usage[heuristic]
            usage.calls += 1
            usage.seconds += seconds
            usage.improvements += _beats(child, family[0])
            usage.front_entries += admitted
        if now >= self.reporter.due:
            self.reporter.report()
        return child


def _beats(child: Handle, parent: Handle) -> bool:
    if child.violation != parent.violation:
        return child.violation < parent.violation
    ours, theirs = child.objectives, parent.objectives
    return ours != theirs and all(map(le, ours, theirs))
