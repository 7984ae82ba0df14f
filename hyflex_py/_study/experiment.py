"""Runs what a study still lacks, then reports on it."""

import os
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from hyflex_py._api.defaults import DEFAULT
from hyflex_py._api.study_result import StudyResult
from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import log
from hyflex_py._input.toml import read_toml
from hyflex_py._present.summary import strategy_name
from hyflex_py._records.study import is_done
from hyflex_py._study.design import Design
from hyflex_py._study.executors import Workers
from hyflex_py._study.inputs import Inputs
from hyflex_py._study.jobs import Job, Planner
from hyflex_py._study.pairing import Pairing
from hyflex_py._study.store import Store, holding
from hyflex_py._study.survey import surveyed

Given = str | os.PathLike[str] | Mapping[str, Any]
Callback = Callable[[int, int], object]


def experiment(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    callback: Callable[[int, int], object] | None = None,
) -> StudyResult:
    """Run a study, given as a TOML file or a mapping of its keys, and write its report to `out`.

    In a mapping, plugins may be classes. Runs that `out` already holds are not repeated. They go
    to `workers` local processes, by default one a core, or to the Dask cluster at `scheduler`.
    `callback(done, total)` is called after each.
    """
    with holding(Path(out)) as store, closing(Workers(workers, scheduler)) as pool:
        run_study(study, store, pool, callback)
        pool.close()
        return reported(store)


def read_given(given: Given, what: str) -> tuple[Mapping[str, Any], str, Path]:
    """Its keys, its name for messages, and the folder that its paths start from."""
    if isinstance(given, Mapping):
        return given, what, Path()
    return read_toml(Path(given)), str(given), Path(given).parent


def run_study(study: Given, store: Store, pool: Workers, callback: Callback | None) -> None:
    source, default = read_given(study, "study"), store.default
    design = Design.read(*source, Pairing(default))
    if default != DEFAULT and design.contenders != Design.read(*source).contenders:
        log.info(
            f"{store.out} keeps the default that it began with, {strategy_name(default)}. "
            f"For {strategy_name(DEFAULT)}, name them or use a new folder."
        )
    if store.configurations:
        design = _as_begun(design, source, store)
    run_design(design, Inputs(store.out), store, pool, callback)


def _as_begun(design: Design, source: tuple[Mapping[str, Any], str, Path], store: Store) -> Design:
    """Return the design with the pairs that an earlier release gave it, if the folder has those."""
    try:
        earlier = Design.read(*source, Pairing(store.default, by_options=True))
    except InputError:
        return design
    now = {each.name: each.plugins for each in design.contenders}
    for each in earlier.contenders:
        if store.configurations.get(each.name) == each.plugins != now.get(each.name):
            log.info(
                f"{store.out} keeps the pair that it began with, {strategy_name(each.plugins)}. "
                "For another, name both strategies or use a new folder."
            )
            return earlier
    return design


def run_design(
    design: Design, inputs: Inputs, store: Store, pool: Workers, callback: Callback | None
) -> None:
    design = surveyed(design, inputs)
    jobs = Planner(design, inputs).all_jobs()
    if not store.out.exists():
        # A scheduler that does not answer should leave no folder behind.
        pool.count(jobs)
    distinct = {job.folder: job for job in store.enter(design, jobs)}
    inputs.save()
    missing = [job for folder, job in distinct.items() if not is_done(store.out, folder)]
    log.info(forecast(len(distinct), missing, pool.count(missing) if missing else 0))
    for done, _ in enumerate(pool.run(missing, store.out), len(distinct) - len(missing) + 1):
        if callback:
            callback(done, len(distinct))


def reported(store: Store) -> StudyResult:
    from hyflex_py._present.report.study import report_study

    return StudyResult._of(report_study(store.out))


def forecast(total: int, missing: list[Job], workers: int) -> str:
    text = f"{total} runs: {total - len(missing)} done, {len(missing)} to do"
    if not missing:
        return text + "."
    text += f" on {workers} worker{'s' * (workers > 1)}."
    times = [job.arguments["time"] for job in missing]
    if None in times:
        return f"{text} Counted budgets give no expected time before the first runs end."
    return f"{text} Expected time: about {duration(max(sum(times) / workers, *times))}."


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
