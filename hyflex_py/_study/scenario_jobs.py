"""A scenario's jobs. Its instance is read here once, however many sets are tried in it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import attrs

from hyflex_py._contracts.commitments import Commitments
from hyflex_py._contracts.domain import Domain
from hyflex_py._contracts.errors import InfeasibleError, InputError, PluginError
from hyflex_py._records.scenarios import Figure, Scenario, Words, report_job
from hyflex_py._study.inputs import Inputs
from hyflex_py._study.jobs import Job, Planner, Sources
from hyflex_py._study.scenario_design import Case
from hyflex_py._study.scenario_outcomes import measure_weights, obstacle_of
from hyflex_py._study.source import digest

# The audit and the report of a large instance take minutes after the clock has stopped.
_AFTER_THE_CLOCK = 3600.0


@attrs.define
class ScenarioJobs:
    """`record` lists the `jobs`, which are by folder. `option` fixes the commitments, if any."""

    record: Scenario
    jobs: dict[str, Job] = attrs.Factory(dict)
    words: Words | None = None
    option: str = ""

    @classmethod
    def plan(cls, case: Case, inputs: Inputs, sources: Sources) -> Self:
        """Return the scenario with its free runs, or with the reason why it has no solution."""
        design, record = case.design, Scenario(case.name, case.folder, case.changes)
        planner, problem = Planner(design, inputs, sources), design.problems[0]
        try:
            loaded = planner.load(attrs.evolve(problem, label=case.name))
        except InputError as error:
            if not isinstance(error.__cause__, InfeasibleError):
                raise
            obstacle = obstacle_of(error.__cause__, problem.instance) or "there is no solution."
            return cls(attrs.evolve(record, obstacle=obstacle))
        extra = 0 if design.timeout else _AFTER_THE_CLOCK
        jobs = {
            job.folder: attrs.evolve(job, timeout=job.timeout + extra, scenario={"fixed": None})
            for job in planner.jobs(loaded, design.contenders[0])
        }
        domain, commitments = loaded.domain, loaded.domain.commitments()
        record = attrs.evolve(record, figures=_figures(domain, commitments), runs=list(jobs))
        if commitments is None:
            return cls(record, jobs)
        if commitments.option not in attrs.fields_dict(domain.Options):
            raise PluginError(
                f"{domain.name}: its commitments name the option {commitments.option!r}, which "
                "its Options lack"
            )
        choices = {str(id): str(name) for id, name in commitments.choices.items()}
        required = [id for id in choices if id in set(map(str, commitments.required))]
        words = Words(commitments.singular, commitments.plural, commitments.state)
        record = attrs.evolve(record, choices=choices, required=required)
        return cls(record, jobs, words, commitments.option)

    def add_fixed(self, chosen: Sequence[str]) -> None:
        """Add a run for each seed that is fixed to that set, as far as the scenario allows it."""
        record, ids = self.record, self.record.adjusted(chosen)
        if len(record.required) == len(record.choices):
            return
        for free in (self.jobs[folder] for folder in record.runs):
            folder = f"{free.folder.rpartition('_')[0]}_{digest([free.folder, self.option, ids])}"
            options = free.arguments["options"] | {self.option: ids}
            record.fixed_runs[folder] = ids
            self.jobs[folder] = attrs.evolve(
                free,
                folder=folder,
                problem=f"{record.name} with {', '.join(ids) or 'none'}",
                arguments=free.arguments | {"options": options},
                scenario={"fixed": ids},
            )

    def reporting(self, run: str, result: Path) -> Job:
        """Return the job that makes the full report of a run from its stored result."""
        task = {"name": self.record.name, "result": result.read_text("utf-8")}
        place = report_job(self.record)
        return attrs.evolve(self.jobs[run], folder=place, contender="the report", scenario=task)


def _figures(domain: Domain[Any], commitments: Commitments | None) -> list[Figure]:
    given = commitments.figures if commitments else {}
    figures = [
        Figure(str(name), str(unit), float(factor), weight)
        for objective, weight in zip(domain.objectives, measure_weights(domain), strict=True)
        for name, unit, factor in [given.get(objective, (objective, "", 1.0))]
    ]
    if not all(each.factor > 0 for each in figures):
        raise PluginError(f"{domain.name}: the factors of its commitments' figures must be above 0")
    return figures
