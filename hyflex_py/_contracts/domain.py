"""The domain's side of the barrier."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, MutableSequence, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from hyflex_py._contracts.briefing import Briefing, Section
from hyflex_py._contracts.commitments import Commitments
from hyflex_py._contracts.drawing import Drawing, Line
from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import collected_warnings
from hyflex_py._contracts.pickling import without_unpicklable_caches
from hyflex_py._contracts.plugin import Plugin
from hyflex_py._contracts.text import MAX_STORED_BYTES, read_json
from hyflex_py._contracts.walks import Rule, Walk

S = TypeVar("S")
Rows = Sequence[Mapping[str, Any]]
"""A table: a mapping a row, from column names to text, numbers or None."""
Resolve = Callable[["Domain[Any]", Any, float], list[Any]]
"""Searches a domain from a stored solution, on a share of the run's budget, and gives its front."""

EFFORT_DECADES = 5
# Under a budget of evaluations, first solutions get at most a tenth of it.
_EVALUATIONS_A_MEMBER = 10
SCALARS = (float, int, np.number)
# For a call that no strategy was asked about.
PLAIN_RULE = Rule("temperature", 1.0, 0.03)


class Maximise(str):
    """The name of an objective of which more is better: `objectives = [Maximise("profit")]`.

    The domain and the result use its true values. Strategies see them negated.
    """

    __slots__ = ()


def signs_of(objectives: Sequence[str]) -> tuple[float, ...]:
    """The factors that turn each objective into one to minimise, and back."""
    return tuple(-1.0 if isinstance(name, Maximise) else 1.0 for name in objectives)


class Kind(StrEnum):
    """HyFlex's four kinds of low-level heuristic."""

    MUTATION = "mutation"
    RUIN_RECREATE = "ruin-recreate"
    LOCAL_SEARCH = "local-search"
    CROSSOVER = "crossover"


@attrs.define
class Extras:
    """What a call has counted and offered, beside the solution that it returns."""

    evaluations: int = 0
    solutions: list[Any] = attrs.Factory(list)


@attrs.define(kw_only=True, eq=False, on_setattr=attrs.setters.NO_OP)
class Settings:
    """What one call is asked to do. A heuristic may ignore any of it.

    intensity: how much a mutation or a ruin should change, from 0 to 1.
    depth: how long the call should search, from 0 to 1. See `effort`.
    progress: the share of the run's budget that is spent.
    weights: the call should favour a small `weights @ objectives`. Maximised ones weigh below 0.
    member: the position in the population of the solution that is built or changed.
    warm: the run began from given solutions, which are probably good already.
    stop: `stop[0]` turns true at the deadline or on Ctrl-C. Kernels can poll it.
    threads: how many the call may keep busy. Its result must not depend on that.
    rule: which of its moves a walk takes. A `Walker` applies it.
    timed: only the clock limits the run, so the call may size its work by a measured speed.
    evaluations: under a budget of evaluations, the most that the call should count or offer.
    """

    intensity: float = 0.2
    depth: float = 0.2
    progress: float = 0.0
    weights: NDArray[np.float64] = attrs.Factory(lambda: np.ones(1))
    member: int = 0
    warm: bool = False
    stop: NDArray[np.bool_] = attrs.Factory(lambda: np.zeros(1, np.bool_))
    threads: int = 1
    rule: Rule = PLAIN_RULE
    timed: bool = False
    evaluations: int | None = None
    _walkers: MutableSequence[Any] = attrs.field(factory=list, init=False, repr=False)
    _extras: "Extras | None" = attrs.field(default=None, init=False, repr=False)

    def count_evaluations(self, count: int) -> None:
        """Charge the run for so many solutions that the call evaluated by itself."""
        self._extras = extras = self._extras or Extras()
        extras.evaluations += int(count)

    def offer(self, solution: Any) -> None:
        """Have a solution that the call met, but does not return, considered for the front."""
        self._extras = extras = self._extras or Extras()
        extras.solutions.append(solution)

    @property
    def effort(self) -> float:
        """The depth as work, from 1 to 100,000 units. Aim for about 0.1 ms a unit."""
        return float(10 ** (EFFORT_DECADES * self.depth))


@attrs.frozen
class Heuristic:
    """A low-level heuristic: `apply(parent, rng, settings)` returns a new solution.

    A crossover is `apply(parent, mate, rng, settings)`. Parents must stay unchanged. A heuristic
    that has a `Walker` judge its moves says so by `walk`.
    """

    name: str
    kind: Kind = attrs.field(converter=Kind)
    apply: Callable[..., Any]
    walk: Walk | None = attrs.field(
        default=None, validator=attrs.validators.optional(attrs.validators.instance_of(Walk))
    )


@attrs.frozen
class Evaluation:
    """Objective values, and by how much the solution breaks its constraints (0: feasible)."""

    objectives: Sequence[float]
    violation: float = 0.0


@attrs.frozen
class Audit:
    """A stored solution's objective values, and a sentence for each constraint that it breaks.

    `notes` are sentences on what breaks no constraint, but should be known.
    """

    objectives: Sequence[float]
    violations: Sequence[str] = ()
    notes: Sequence[str] = ()


def as_evaluation(value: Evaluation | Sequence[float] | float) -> Evaluation:
    """Any of the forms that `Domain.evaluate` may return, as an `Evaluation`."""
    if isinstance(value, Evaluation):
        return value
    if isinstance(value, SCALARS):
        return Evaluation((value,))
    return Evaluation(value)


class Domain(Plugin, ABC, Generic[S]):
    """A problem, bound to one instance: `MyDomain(instance, **options)`.

    Write the five abstract methods. All other members are optional, and are grouped by their job.

    Solutions are immutable values of any type. With more than one thread, `initial`, `evaluate`
    and the heuristics are called concurrently. Keep what cannot be pickled, such as a lock, in a
    `functools.cached_property`: a pickled domain leaves it out, and makes it again.
    """

    # Required.

    @abstractmethod
    def initial(self, rng: np.random.Generator, settings: Settings) -> S:
        """Build a first solution."""

    @abstractmethod
    def evaluate(self, solution: S) -> Evaluation | Sequence[float] | float:
        """Return the objective values, in an `Evaluation` if the solution can be infeasible."""

    @abstractmethod
    def heuristics(self) -> Sequence[Heuristic]:
        """Return the low-level heuristics."""

    @abstractmethod
    def to_json(self, solution: S) -> Any:
        """Return the solution as lists, dicts, strings and numbers."""

    @abstractmethod
    def from_json(self, data: Any) -> S:
        """Invert `to_json`. Raise `InputError` for data that is not a solution."""

    # Optional: the problem and its instance.

    objectives: Sequence[str] = ("objective",)
    """The names of the objectives. They are minimised, unless marked by `Maximise`."""

    reads_files: ClassVar[bool] = True
    """False if instances are names, such as SAT:3. A study then takes them as they are."""

    _given: Any = None
    _read_warnings: tuple[str, ...] = ()
    _start_warnings: tuple[str, ...] = ()

    def __init__(self, instance: Any = None, **options: Any) -> None:
        super().__init__(**options)
        self._given = instance
        warnings: list[str] = []
        with collected_warnings(warnings):
            self.read(instance)
        self._read_warnings = tuple(warnings)

    def __getstate__(self) -> Any:
        return without_unpicklable_caches(type(self), super().__getstate__())

    def read(self, instance: Any) -> None:
        """Load the instance: a path, any data from Python, or None if the user gave none.

        A domain that takes no instance can leave this out. Warnings that it gives the logger
        `hyflex_py` are kept in the result, and shown at the top of the report.
        """
        if instance is not None and type(self).__init__ is Domain.__init__:
            raise InputError(f"{self.name} reads no instance, but got {instance}. Leave it out.")

    def prepare(self) -> None:
        """Compile kernels, or raise `InfeasibleError`, before the clock starts."""

    # Optional: advice to the search.

    def sequence(self) -> Sequence[str]:
        """Return heuristics' names in a good order to apply them, with repeats if wanted."""
        return [heuristic.name for heuristic in self.heuristics()]

    def affordable_population(self, seconds: float) -> int | None:
        """Return the most solutions worth improving side by side in that many thread-seconds.

        It lowers a strategy's default population, and never one that the user has set.
        """
        return None

    def evaluations_for_a_member(self) -> int:
        """Return the fewest evaluations that are worth giving to one member of a population.

        Under a budget of evaluations, it takes the place of `affordable_population`.
        """
        return _EVALUATIONS_A_MEMBER

    def same_solution(self, first: S, second: S) -> bool:
        """Return whether two solutions with equal objectives are one, faster than by JSON."""
        return bool(self.to_json(first) == self.to_json(second))

    def recommendation_weights(self) -> Sequence[float] | None:
        """Return weights: the run seeks and recommends the least `weights @ objectives`."""
        return None

    # Optional: stored solutions.

    def audit(self, data: Any) -> Audit:
        """Check a stored solution, in code that shares nothing with the search.

        Every solution that a run returns must pass it, with the objectives that `evaluate` gave.
        """
        evaluation = as_evaluation(self.evaluate(self.from_json(data)))
        broken = [f"constraints are violated by {evaluation.violation:g}"]
        return Audit(evaluation.objectives, broken if evaluation.violation else [])

    def check_shortcuts(self, solution: S) -> None:
        """Raise if a shortcut, such as a move's delta, is wrong here. Only the test kit asks."""

    def adapt(self, data: Any, rng: np.random.Generator, settings: Settings) -> S:
        """Build a first solution from a stored one, though the instance may have changed."""
        return self.from_json(data)

    def fill_in(self, data: Any) -> Any:
        """Return the stored solution with whatever it leaves open decided, quickly.

        It is asked of the one solution that a user gives to evaluate or to start from.
        """
        return data

    def read_solution(self, path: Path) -> Any:
        """Read a stored solution from a file, such as one that `export` wrote."""
        return read_json(path, max_bytes=MAX_STORED_BYTES)

    def export(self, data: Any) -> Mapping[str, str | Iterable[Mapping[str, Any]]]:
        """Return a stored solution's files by name, each as text or as rows for a CSV.

        Rows are read once, so a generator may yield those that would not fit in memory together.
        """
        return {}

    # Optional: scenarios.

    def commitments(self) -> Commitments | None:
        """Return what a solution commits to, which is then tried in every other scenario."""
        return None

    # Optional: the report.

    def describe(self, solution: S) -> Mapping[str, str]:
        """Return a few labelled facts to print beside the solution's objectives."""
        return {}

    def draw(self, solution: S) -> Drawing | None:
        """Return a picture of the solution."""
        return None

    def draw_background(self) -> Sequence[Line]:
        """Return lines to lie faintly under all pictures that have an origin, such as roads.

        Their points are longitudes and latitudes. The lower a line's group, the bolder it is.
        """
        return []

    def tabulate(self, data: Any) -> Rows:
        """Return a stored solution as a table for the report, a row for each line drawn.

        A cell may hold a list of rows, which the report shows as a table within the table.
        """
        return []

    def tabulate_front(self, front: Sequence[Any]) -> Rows:
        """Return the rows of front.csv, for the stored solutions of a front."""
        return []

    def tabulate_assumptions(self) -> Rows:
        """Return the figures that the objectives rest on, with their sources, for the report."""
        return []

    def report_briefing(
        self, front: Sequence[Any], chosen: int, baseline: Any, resolve: Resolve | None
    ) -> Briefing | None:
        """Return the answer to give first, for the stored solutions of a front.

        The files at the top of the folder are those of the `chosen` position. `baseline` is the one
        solution that the run started from, or None. `resolve` is None if the user is waiting.
        """
        return None

    def report_sections(self, data: Any) -> Sequence[Section]:
        """Return what the report says of a stored solution, below its picture."""
        return []
