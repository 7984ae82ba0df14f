"""Budgets, and the flag that stops a call at the deadline or on Ctrl-C."""

import math
import select
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import perf_counter

import numpy as np

STOP_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


class Budget:
    """Seconds, iterations and evaluations: whichever runs out first ends the run."""

    def __init__(
        self,
        time: float | None,
        iterations: int | None = None,
        evaluations: int | None = None,
        patience: int | None = None,
    ) -> None:
        self.time, self.iterations, self.evaluations = time, iterations, evaluations
        self.clock = time if iterations is None and evaluations is None else None
        """The time, if it alone is the budget. Otherwise it cuts a run off, and never steers it."""
        self.iteration = self.evaluated = 0
        self.ended: str | None = None
        """The rule that ended the run at a point which repeats."""
        self._patience, self._give_up_at = patience or math.inf, math.inf
        self.interrupted = False
        self._interrupted_at = 0.0
        self._heeded = {0}
        """What ends the watcher: the end of the run, and the signals that stand for Ctrl-C."""
        self.stop = np.zeros(1, np.bool_)
        self.stopped = self.stop.data
        """A view of `stop` that Python reads several times faster."""
        self._started = perf_counter()

    @property
    def seconds(self) -> float:
        return perf_counter() - self._started

    @property
    def progress(self) -> float:
        if self.clock:
            share = (perf_counter() - self._started) / self.clock
        else:
            share = self.iteration / self.iterations if self.iterations else 0.0
            if self.evaluations and self.evaluated > share * self.evaluations:
                share = self.evaluated / self.evaluations
        return share if share < 1.0 else 1.0

    @property
    def spent(self) -> bool:
        return bool(self.stopped[0]) or self.progress >= 1.0

    def next_iteration(self) -> None:
        self.iteration += 1
        if self.iteration >= self._give_up_at and not self.stopped[0]:
            self.end("patience")

    def improved(self, iteration: int) -> None:
        self._give_up_at = iteration + self._patience

    def spend(self, evaluations: int) -> None:
        """Only between batches of calls, so that no call's progress depends on the threads."""
        self.evaluated += evaluations
        if self.evaluated == self.evaluations:
            self.end("evaluations")

    def end(self, rule: str) -> None:
        self.ended = self.ended or rule
        self.stop[0] = True

    def reason(self, seconds: float) -> str:
        """Why a run of that length stopped."""
        if self.interrupted:
            return "interrupt"
        if self.ended:
            return self.ended
        if self.time is not None and seconds >= self.time:
            return "time"
        if self.iterations is not None and self.iteration >= self.iterations:
            return "iterations"
        return "early"

    @contextmanager
    def running(self) -> Iterator[None]:
        """Start the clock, and watch it and Ctrl-C from a thread.

        Python runs a signal handler only once the main thread leaves its kernel. The wake-up
        socket is written at once, so the watcher can tell that kernel to return.
        """
        listener, sender = socket.socketpair()
        sender.setblocking(False)
        watcher = threading.Thread(target=self._watch, args=(listener,), daemon=True)
        with listener, sender, ExitStack() as undo:
            self._started = perf_counter()
            watcher.start()
            undo.callback(watcher.join)
            undo.callback(sender.send, b"\0")
            main = threading.current_thread() is threading.main_thread()
            for number in STOP_SIGNALS if main else ():
                if signal.getsignal(number) is signal.default_int_handler:
                    undo.callback(signal.signal, number, signal.default_int_handler)
                    signal.signal(number, self._interrupt)
                    self._heeded.add(number)
            if len(self._heeded) > 1:
                undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(sender.fileno()))
            yield

    def _interrupt(self, *_: object) -> None:
        """Only ask the call to stop: an exception while a kernel returns crashes the process.

        A later Ctrl-C is for a heuristic that does not listen.
        """
        if not self.interrupted:
            self.interrupted, self._interrupted_at = True, self.seconds
            self.stop[0] = True
        elif self.seconds - self._interrupted_at > 1:
            raise KeyboardInterrupt

    def _watch(self, listener: socket.socket) -> None:
        while self.time is None or self.seconds < self.time:
            wait = 3600.0 if self.time is None else min(max(self.time - self.seconds, 0), 3600)
            heard = listener.recv(64) if select.select([listener], [], [], wait)[0] else b""
            if self._heeded.intersection(heard):
                break
        self.stop[0] = True
