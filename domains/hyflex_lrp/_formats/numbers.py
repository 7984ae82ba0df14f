"""The numbers of a routing instance."""

from typing import Literal

from hyflex_py import read_number

Sign = Literal["any", "not negative", "positive"]


def number(value: object, place: str, what: str, sign: Sign = "not negative") -> float:
    above, at_least = 0 if sign == "positive" else None, None if sign == "any" else 0
    return read_number(value, place, what, above=above, at_least=at_least)


def count(value: object, place: str, what: str, limit: int) -> int:
    """How many customers or depots there are."""
    return int(read_number(value, place, what, whole=True, above=0, at_most=limit))
