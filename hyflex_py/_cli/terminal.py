"""What the commands share: `--set`, messages and the progress bar."""

import logging
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import timedelta
from time import perf_counter
from typing import Any

import click

from hyflex_py._contracts.blame import described
from hyflex_py._contracts.errors import InfeasibleError, InputError, PluginError
from hyflex_py._engine.budget import STOP_SIGNALS
from hyflex_py._present.summary import printable

_LOGGER = logging.getLogger("hyflex_py")
# A default search of ten seconds stays quiet, and a long one adds at most a line a minute to a log.
_FIRST_LINE_SECONDS, _LONGEST_SILENCE = 12.0, 60.0

_open_bars: list[Callable[[float, str], None]] = []


class Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.DEBUG:
            say_lines(record.getMessage())
            return
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        say(prefix + record.getMessage())


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def say_lines(text: str) -> None:
    for line in text.splitlines():
        say(line)


def fail(error: BaseException, status: int) -> int:
    """One message; with --debug, after the traceback."""
    if debugging := _LOGGER.level == logging.DEBUG:
        say_lines("".join(traceback.format_exception(error)))
    expected = isinstance(error, InputError | InfeasibleError | PluginError)
    raised = not expected or (isinstance(error, PluginError) and error.__cause__)
    hint = ". Add --debug for the traceback." if raised and not debugging else ""
    say(f"error: {error if expected else described(error)}{hint}")
    return status


def _debug(_: click.Context, __: click.Parameter, wanted: bool) -> None:
    if wanted:
        _LOGGER.setLevel(logging.DEBUG)


debug_option = click.option(
    "--debug",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_debug,
    help="Show the traceback of a failure.",
)


def _pairs(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    pairs = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {text}: write it as KEY=VALUE.")
        pairs[key.strip()] = value.strip()
    return pairs


tiles_option = click.option(
    "--tiles", metavar="URL", help="The map's Streets: an address with {z}, {x} and {y}."
)
tiles_credit_option = click.option(
    "--tiles-credit", metavar="TEXT", help="Whom the map credits for those tiles."
)
set_option = click.option(
    "--set",
    "options",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_pairs,
    help="A domain's option, or a strategy's as selection.KEY. `hyflex plugins NAME` lists them.",
)


@contextmanager
def _handling(old: Any, new: Any) -> Iterator[None]:
    main = threading.current_thread() is threading.main_thread()
    numbers = [number for number in STOP_SIGNALS if main and signal.getsignal(number) is old]
    for number in numbers:
        signal.signal(number, new)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, old)


def stops_like_ctrl_c() -> AbstractContextManager[None]:
    """For SIGTERM and a closed terminal. What the caller ignores, as nohup does, stays ignored."""
    return _handling(signal.SIG_DFL, signal.default_int_handler)


@contextmanager
def nothing_to_lose() -> Iterator[None]:
    """Let Ctrl-C end the process at once. Python would first wait for the compiler."""
    # A shell starts a background job with SIGINT ignored, yet `kill -INT` should save its front.
    main = threading.current_thread() is threading.main_thread()
    if main and signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    with _handling(signal.default_int_handler, signal.SIG_DFL):
        yield


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Yields `show(share, text)`, which draws a bar on a terminal and prints lines elsewhere."""
    with _drawn_bar() if sys.stderr and sys.stderr.isatty() else _progress_lines() as show:
        _open_bars.append(show)
        try:
            yield show
        finally:
            _open_bars.pop()


@contextmanager
def shown_work(work: str) -> Iterator[Callable[[float], None]]:
    """Show a plugin's long work, on the command's own bar if it has one."""
    with stops_like_ctrl_c():
        if _open_bars:
            yield lambda share: _open_bars[-1](share, work)
            return
        try:
            with progress_bar() as show:
                show(0, work)
                yield lambda share: show(share, work)
        except KeyboardInterrupt:
            say(f"interrupted while {work}. The same command starts that again.")
            raise click.exceptions.Exit(130) from None


@contextmanager
def _drawn_bar() -> Iterator[Callable[[float, str], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = BarColumn(), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1.0)
        yield lambda share, text: bar.update(task, completed=share, description=printable(text))


@contextmanager
def _progress_lines() -> Iterator[Callable[[float, str], None]]:
    """A thread prints the latest news, so that news which comes in a burst is not lost."""
    news: deque[tuple[float, str]] = deque(maxlen=1)
    ended, started = threading.Event(), perf_counter()

    def print_news() -> None:
        wait = _FIRST_LINE_SECONDS
        while not ended.wait(wait):
            seconds = perf_counter() - started
            if news:
                share, text = news.pop()
                # A full disk or a closed pipe must not trouble the search.
                with suppress(OSError):
                    say(f"{timedelta(seconds=round(seconds))} {share:4.0%}  {text}")
            wait = min(seconds, _LONGEST_SILENCE)

    printer = threading.Thread(target=print_news, daemon=True)
    printer.start()
    try:
        yield lambda share, text: news.append((share, text))
    finally:
        ended.set()
        printer.join()
