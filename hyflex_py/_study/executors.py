"""Where jobs run: in local processes, or on a Dask cluster."""

import os
import queue
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import attrs

from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import log
from hyflex_py._contracts.options import load_options, option
from hyflex_py._records.files import write_atomically
from hyflex_py._records.study import Outcome, result_path, save_outcome
from hyflex_py._study.jobs import Job
from hyflex_py._study.worker import Children, run_on_cluster

Outcomes = Generator[tuple[Job, Outcome], None, None]
Save = Callable[[Path, str, Outcome], None]

_CONNECT_SECONDS = 10
# Each task carries its instance, so only a few for each thread wait on the scheduler.
_TASKS_A_THREAD = 4
# On Windows, Ctrl-C does not end a wait for a lock, so each wait is this short.
_WAIT_SECONDS = 0.2
# Windows takes 259 characters by default, and the draft of a file has a longer name than it.
_SAFE_PATH_LENGTH = 200


@attrs.frozen
class _Count:
    workers: int | None = option(None, "", at_least=1, at_most=1024)


class Workers:
    """Starts processes, or connects, only when there is work."""

    def __init__(self, count: int | str | None, scheduler: str | None) -> None:
        self._count = load_options(_Count, {"workers": count}, "experiment").workers
        if self._count and scheduler:
            raise InputError(
                "give workers or a scheduler, not both: a cluster has its own workers."
            )
        self._scheduler = scheduler
        self._executor: Local | Cluster | None = None

    def count(self, jobs: list[Job]) -> int:
        return self._started(jobs).workers

    def run(self, jobs: list[Job], out: Path, save: Save = save_outcome) -> Iterator[Job]:
        """Yield each job once its outcome is saved."""
        if not jobs:
            return
        _check_path_length(out, max((job.folder for job in jobs), key=len))
        with closing(self._started(jobs).run(jobs)) as outcomes:
            for job, outcome in outcomes:
                save(out, job.folder, outcome)
                if "error" in outcome:
                    seed, error = job.arguments["seed"], outcome["error"]
                    log.warning(f"{job.contender} on {job.problem}, seed {seed}, failed: {error}")
                    log.debug(outcome.get("traceback", ""))
                yield job

    def close(self) -> None:
        if self._executor:
            self._executor.close()

    def _started(self, jobs: list[Job]) -> "Local | Cluster":
        if self._executor is None:
            count = self._count or max(_cores() // max(job.arguments["threads"] for job in jobs), 1)
            self._executor = Cluster(self._scheduler) if self._scheduler else Local(count)
        return self._executor


def _check_path_length(out: Path, folder: str) -> None:
    """Fail before the runs, and not after the first, if the system cannot store their results."""
    result = result_path(out, folder).absolute()
    if len(str(result)) > _SAFE_PATH_LENGTH:
        probe = result.with_suffix(".test")
        try:
            write_atomically(probe, "")
        except InputError as error:
            raise InputError(
                f"{result} cannot be written. By default, Windows takes no path of 260 characters. "
                "Choose a folder with a shorter path, or turn on Windows' long paths."
            ) from error
        probe.unlink()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Local:
    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._children, self._pool = Children(), ThreadPoolExecutor(workers)

    def run(self, jobs: list[Job]) -> Outcomes:
        futures = {self._pool.submit(self._children.run, job): job for job in jobs}
        finished: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        while futures:
            with suppress(queue.Empty):
                future = finished.get(timeout=_WAIT_SECONDS)
                yield futures.pop(future), future.result()

    def close(self) -> None:
        self._children.close()
        self._pool.shutdown(cancel_futures=True)


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "a scheduler needs Dask. Install hyflex-py with its dask extra."
            ) from None
        self._dask: Any = distributed
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError):
            raise InputError(
                f"no Dask scheduler answers at {address}. Start one, or correct the address."
            ) from None
        if not self._client.nthreads():
            log.warning(f"the scheduler at {address} has no workers yet; waiting for one.")

    @property
    def workers(self) -> int:
        return max(sum(self._client.nthreads().values()), 1)

    def run(self, jobs: list[Job]) -> Outcomes:
        waiting = iter(jobs)
        sent: dict[Any, Job] = {}
        finished = self._dask.as_completed(loop=self._client.loop)

        def top_up() -> None:
            for job in islice(waiting, max(_TASKS_A_THREAD * self.workers - len(sent), 0)):
                future = self._client.submit(run_on_cluster, job, pure=False)
                sent[future] = job
                finished.add(future)

        top_up()
        for future in finished:
            try:
                outcome = future.result()
            except Exception as error:
                outcome = {"error": f"{type(error).__name__}: {error}"}
            yield sent.pop(future), outcome
            if self._client.status != "running":
                raise InputError("the Dask scheduler went away. Restart it, and run this again.")
            top_up()

    def close(self) -> None:
        self._client.close()
