"""One-dimensional bin packing."""

from hyflex_bin_packing._domain import BinPacking
from hyflex_py import hookimpl

__all__ = ["BinPacking"]


@hookimpl
def hyflex_plugins() -> list[type]:
    return [BinPacking]
