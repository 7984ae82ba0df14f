"""Solves each scenario, then tries what each one commits to in all the others."""

import os
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import attrs

from hyflex_py._analysis.regret import Regrets
from hyflex_py._api.run_options import BUDGETS
from hyflex_py._contracts.log import each_once, log
from hyflex_py._present.summary import strategy_name
from hyflex_py._records.scenarios import (
    Manifest,
    has_report,
    is_summarised,
    report_folder,
    save_report,
)
from hyflex_py._records.study import Outcome, result_path
from hyflex_py._study.executors import Workers
from hyflex_py._study.experiment import Callback, forecast, read_given
from hyflex_py._study.inputs import Inputs
from hyflex_py._study.jobs import Job, Sources
from hyflex_py._study.scenario_design import ScenarioDesign
from hyflex_py._study.scenario_jobs import ScenarioJobs
from hyflex_py._study.scenario_sets import untried_sets
from hyflex_py._study.store import holding

Rows = list[dict[str, Any]]


@attrs.frozen
class ScenarioResult:
    """Scenarios compared. Each table is a list of rows for `DataFrame`, as in its CSV file.

    `scenarios` has each one's best solution, `choices` where each depot or other choice is taken,
    `sets` each set of them with its worst regret, the least first, and `regrets` each set in each
    scenario. `failed` has a sentence for each run that failed.
    """

    verdict: str
    scenarios: Rows = attrs.field(repr=False)
    choices: Rows = attrs.field(repr=False)
    sets: Rows = attrs.field(repr=False)
    regrets: Rows = attrs.field(repr=False)
    failed: list[str]
    report: Path
    _overview: Rows = attrs.field(repr=False)


def scenarios(
    scenarios: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    callback: Callable[[int, int], object] | None = None,
) -> ScenarioResult:
    """Compare the scenarios of a TOML file, or of a mapping of its keys, on a page in `out`.

    Runs that `out` already holds are not repeated. `workers` and `scheduler` are as for
    `experiment`. `callback(done, total)` is called after each run; the total grows as sets to try
    are found.
    """
    from hyflex_py._present.report.scenarios import report_scenarios

    with holding(Path(out)) as store, closing(Workers(workers, scheduler)) as pool:
        design = ScenarioDesign.read(*read_given(scenarios, "scenarios"))
        inputs, sources = Inputs(store.out), Sources()
        with each_once():
            planned = [ScenarioJobs.plan(case, inputs, sources) for case in design.cases]
        comparison = _Comparison(design, planned, store.out, pool, callback)
        if not store.out.exists() and comparison.jobs:
            # A scheduler that does not answer should leave no folder behind.
            pool.count(list(comparison.jobs.values()))
        store.claim()
        inputs.save()
        comparison.run()
        pool.close()
        found = report_scenarios(store.out)
        return ScenarioResult(
            " ".join(found.verdict),
            **found.tables,
            failed=found.failed,
            report=found.page,
            overview=found.overview,
        )


class _Comparison:
    """Each step follows from stored runs alone, so a second command takes the same steps."""

    def __init__(
        self,
        design: ScenarioDesign,
        planned: list[ScenarioJobs],
        out: Path,
        pool: Workers,
        callback: Callback | None,
    ) -> None:
        self._planned, self._out, self._pool, self._callback = planned, out, pool, callback
        words = next((each.words for each in planned if each.words), None)
        records = [each.record for each in planned]
        self._manifest = Manifest(design.title, _method(design), words, records, [])
        self._seen: set[str] = set()

    @property
    def jobs(self) -> dict[str, Job]:
        return {folder: job for each in self._planned for folder, job in each.jobs.items()}

    def run(self) -> None:
        regrets = self._run_new_jobs("Each scenario")
        while untried := untried_sets(regrets):
            for chosen in untried:
                self._manifest.sets.append(chosen)
                for each in self._planned:
                    each.add_fixed(chosen)
            count = len(untried)
            regrets = self._run_new_jobs(f"{count} set{'s' * (count > 1)} in every scenario")
        self._write_full_reports(regrets)

    def _run_new_jobs(self, step: str) -> Regrets:
        self._manifest.save(self._out)
        new = [job for folder, job in self.jobs.items() if folder not in self._seen]
        self._seen |= {job.folder for job in new}
        missing = [job for job in new if not is_summarised(self._out, job.folder)]
        if new:
            workers = self._pool.count(missing) if missing else 0
            log.info(f"{step}, {forecast(len(new), missing, workers)}")
        total = len(self._seen)
        for done, _ in enumerate(self._pool.run(missing, self._out), total - len(missing) + 1):
            if self._callback:
                self._callback(done, total)
        return Regrets(self._out, self._manifest)

    def _write_full_reports(self, regrets: Regrets) -> None:
        """Each job carries a whole result, so only as many are made as can run at once."""
        out = self._out
        waiting = [
            (each, best.run)
            for each, best in zip(self._planned, regrets.best, strict=True)
            if best and not has_report(report_folder(out, each.record), best.run)
        ]
        if not waiting:
            return
        log.info(f"Writing {len(waiting)} full report{'s' * (len(waiting) > 1)}.")
        places: dict[str, tuple[Path, str]] = {}

        def save(out: Path, job: str, outcome: Outcome) -> None:
            save_report(out, job, *places[job], outcome)

        at_once = self._pool.count(list(self.jobs.values()))
        for first in range(0, len(waiting), at_once):
            jobs = []
            for each, run in waiting[first : first + at_once]:
                jobs.append(each.reporting(run, result_path(out, run)))
                places[jobs[-1].folder] = report_folder(out, each.record), run
            for _ in self._pool.run(jobs, out, save):
                pass


def _method(design: ScenarioDesign) -> str:
    study = design.cases[0].design
    sizes, seeds = study.contenders[0].sizes, len(study.seeds)
    budget = " or ".join(
        f"{float(sizes[name]):,.12g} {'s' if name == 'time' else name}"
        for name in BUDGETS
        if sizes.get(name) is not None
    )
    return (
        f"{study.problems[0].domain}, searched by {strategy_name(study.contenders[0].plugins)} "
        f"for {budget} a run, with {seeds} seed{'s' * (seeds > 1)}."
    )
