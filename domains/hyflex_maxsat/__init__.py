"""Maximum satisfiability, weighted and partial."""

from hyflex_maxsat._domain import MaxSat
from hyflex_py import hookimpl

__all__ = ["MaxSat"]


@hookimpl
def hyflex_plugins() -> list[type]:
    return [MaxSat]
