"""How a plugin tells a waiting user how far its work has come, outside the search."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[float], None]
Display = Callable[[str], AbstractContextManager[Advance]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def progress_of(work: str) -> Iterator[Advance]:
    """Yield a function that takes the share of some long work that is done, from 0 to 1.

    The command line shows a bar with the words of `work`, such as "reading the map". Ctrl-C then
    raises `KeyboardInterrupt`, so that the work can clean up. From Python, nothing is shown.
    """
    if (display := _display.get()) is None:
        yield lambda _: None
        return
    with display(work) as advance:
        yield advance


@contextmanager
def displayed_by(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
