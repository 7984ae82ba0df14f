"""Where jobs run. Both yield each job with its outcome, as it finishes."""

from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice
from typing import Any

from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import log
from hyflex_py._records.study import Outcome
from hyflex_py._study.jobs import Job
from hyflex_py._study.worker import Children, run_on_cluster

Outcomes = Generator[tuple[Job, Outcome], None, None]

_CONNECT_SECONDS = 10
# Each task carries its instance, so only a few for each thread wait on the scheduler.
_TASKS_A_THREAD = 4


class Local:
    def __init__(self, workers: int) -> None:
        self.workers = workers

    def run(self, jobs: list[Job]) -> Outcomes:
        children, pool = Children(), ThreadPoolExecutor(self.workers)
        try:
            futures = {pool.submit(children.run, job): job for job in jobs}
            for future in as_completed(futures):
                yield futures.pop(future), future.result()
        finally:
            children.close()
            pool.shutdown(cancel_futures=True)

    def close(self) -> None:
        pass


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
