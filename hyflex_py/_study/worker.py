"""Runs jobs in child processes, so that a run that hangs or crashes takes nothing else with it.

Local threads and Dask tasks both come here: a thread waits on a child, and can kill it.
"""

import atexit
import json
import os
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from hyflex_py._contracts.errors import InputError
from hyflex_py._records.study import Outcome
from hyflex_py._study.code import Code
from hyflex_py._study.jobs import Job
from hyflex_py._study.source import Source, digest, unpack

# Reading an instance and compiling kernels on a new machine.
_PREPARE_SECONDS = 600.0

# Ctrl-C is for the parent alone, or a half-done run would be saved as a whole one.
_DEAF_TO_CTRL_C: dict[str, Any]
if sys.platform == "win32":
    _DEAF_TO_CTRL_C = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    _DEAF_TO_CTRL_C = {"start_new_session": True}


class _Child:
    def __init__(self) -> None:
        # On Windows, a virus scanner may still hold a file when the folder is removed.
        self._folder = tempfile.TemporaryDirectory(prefix="hyflex-", ignore_cleanup_errors=True)
        self._hung = False
        self._digests: dict[str, str | None] = {}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "hyflex_py._study.child", self._folder.name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # A program without a console, as under pythonw, has no stderr to hand on.
            stderr=None if sys.__stderr__ else subprocess.DEVNULL,
            text=True,
            env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", **os.environ},
            **_DEAF_TO_CTRL_C,
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def fits(self, job: Job) -> bool:
        """False once it has loaded another version of one of the job's plugins."""
        codes = job.codes.values()
        return all(self._digests.get(code.name, code.digest) == code.digest for code in codes)

    def run(self, job: Job) -> Outcome:
        self._digests |= {code.name: code.digest for code in job.codes.values()}
        plugins = {role: self._plugin(code) for role, code in job.codes.items()}
        request = json.dumps([plugins, self._unpacked(job.source), job.arguments, job.scenario])
        # Writing to a child that has died raises EPIPE, or on Windows EINVAL.
        with suppress(OSError):
            print(request, file=self._process.stdin, flush=True)
        answer = self._answer(max(_PREPARE_SECONDS, job.timeout))
        return self._answer(job.timeout) if "started" in answer else answer

    def _plugin(self, code: Code) -> dict[str, str]:
        """A file goes with a copy, as it may be absent here, or edited by the time it is run."""
        if code.pickled:
            return {"pickled": code.pickled}
        if not code.path:
            return {"name": code.name}
        copy = Path(self._folder.name, digest([code.digest, *code.sources]), Path(code.path).name)
        if not copy.exists():
            unpack(code.sources, copy.parent)
        return {"name": code.name, "path": code.path, "copy": str(copy)}

    def _unpacked(self, source: Source) -> str | None:
        """The instance, as the child gives it to its domain."""
        if source.files is None:
            return source.name
        root = Path(self._folder.name, source.whole)
        if not root.exists():
            unpack(source.files, root)
        return str(root / str(source.name))

    def _answer(self, seconds: float) -> Outcome:
        assert self._process.stdout is not None
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._give_up)
        timer.daemon = True
        timer.start()
        line = self._process.stdout.readline()
        timer.cancel()
        if line.endswith("\n"):
            answer: Outcome = json.loads(line)
            return answer
        status = self._process.wait()
        if self._hung:
            return {"error": f"no answer within {seconds:g} s; raise timeout if it needs longer"}
        return {"error": f"its process died with status {status}"}

    def _give_up(self) -> None:
        self._hung = True
        self.kill()

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        # Windows removes no file that a process has open, so the child must have ended.
        with suppress(OSError), self._process:
            self._process.wait()
        self._folder.cleanup()


class Children:
    """A child for each thread that is running a job. Idle ones keep their loaded kernels."""

    def __init__(self) -> None:
        self._idle: list[_Child] = []
        self._busy: set[_Child] = set()
        self._lock = threading.Lock()
        self._closed = False

    def run(self, job: Job) -> Outcome:
        try:
            return self._run(job)
        except OSError as error:
            raise InputError(
                f"a worker cannot be given its run ({error}). Use fewer workers, or set TMPDIR to "
                "a folder with free space. Finished runs are saved."
            ) from error

    def _run(self, job: Job) -> Outcome:
        with self._lock:
            if self._closed:
                return {"error": "the study was stopped"}
            while self._idle and not self._idle[-1].fits(job):
                self._idle.pop().close()
            child = self._idle.pop() if self._idle else _Child()
            self._busy.add(child)
        outcome = None
        try:
            outcome = child.run(job)
        finally:
            with self._lock:
                self._busy.remove(child)
                if outcome and child.alive and not self._closed and "last" not in outcome:
                    self._idle.append(child)
                else:
                    child.close()
        return outcome

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for child in self._busy:
                child.kill()
            while self._idle:
                self._idle.pop().close()


_ON_THIS_WORKER = Children()
atexit.register(_ON_THIS_WORKER.close)


def run_on_cluster(job: Job) -> Outcome:
    """The Dask task."""
    return _ON_THIS_WORKER.run(job)
