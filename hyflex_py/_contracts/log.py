"""The library's logger: silent until the application gives `hyflex_py` a logging handler."""

import logging

import structlog

_sink = logging.getLogger("hyflex_py")
_sink.addHandler(logging.NullHandler())

log = structlog.wrap_logger(
    _sink,
    processors=[structlog.stdlib.render_to_log_kwargs],
    wrapper_class=structlog.stdlib.BoundLogger,
)
