"""The library's logger: silent until the application gives `hyflex_py` a logging handler."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import structlog

_sink = logging.getLogger("hyflex_py")
_sink.addHandler(logging.NullHandler())

log = structlog.wrap_logger(
    _sink,
    processors=[structlog.stdlib.render_to_log_kwargs],
    wrapper_class=structlog.stdlib.BoundLogger,
)


@contextmanager
def silenced() -> Iterator[None]:
    """For work whose warnings the user has already had."""
    usual, _sink.disabled = _sink.disabled, True
    try:
        yield
    finally:
        _sink.disabled = usual


@contextmanager
def collected_warnings(into: list[str]) -> Iterator[None]:
    """Those that this thread logs meanwhile, each once."""
    thread, handler = threading.get_ident(), logging.Handler(logging.WARNING)

    def emit(record: logging.LogRecord) -> None:
        if record.thread == thread and record.getMessage() not in into:
            into.append(record.getMessage())

    handler.emit = emit  # type: ignore[method-assign]
    _sink.addHandler(handler)
    try:
        yield
    finally:
        _sink.removeHandler(handler)


@contextmanager
def each_once() -> Iterator[None]:
    """For work that reads the same files again and again: no message is given twice."""
    said: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.getMessage() not in said
        said.add(record.getMessage())
        return new

    _sink.addFilter(is_new)
    try:
        yield
    finally:
        _sink.removeFilter(is_new)
