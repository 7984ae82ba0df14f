"""The permutation flow shop."""

from hyflex_flow_shop._domain import FlowShop
from hyflex_py import hookimpl

__all__ = ["FlowShop"]


@hookimpl
def hyflex_plugins() -> list[type]:
    return [FlowShop]
