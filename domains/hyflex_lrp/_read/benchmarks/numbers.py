"""The numbers of a routing instance."""

import re
from itertools import islice
from typing import Literal

from hyflex_lrp._model.instance import MAX_CUSTOMERS, MAX_MINUTES
from hyflex_py import InputError, read_number

Sign = Literal["any", "not negative", "positive"]


def number(value: object, place: str, what: str, sign: Sign = "not negative") -> float:
    above, at_least = 0 if sign == "positive" else None, None if sign == "any" else 0
    return read_number(value, place, what, above=above, at_least=at_least)


def count(value: object, place: str, what: str, limit: int) -> int:
    """How many customers or depots there are."""
    return int(read_number(value, place, what, whole=True, above=0, at_most=limit))


def window(ready: object, due: object, service: object, place: str) -> tuple[float, float, float]:
    opens = read_number(ready, place, "the ready time", at_least=0, at_most=MAX_MINUTES)
    return (
        opens,
        read_number(due, place, "the due time", at_least=opens),
        read_number(service, place, "the service time", at_least=0, at_most=MAX_MINUTES),
    )


def check_rows(text: str, place: str, limit: int) -> None:
    """Count the lines that start with a number, which is much quicker than parsing them."""
    if next(islice(re.finditer(r"\n[ \t]*\d", text), limit, None), None):
        raise InputError(
            f"{place}: more rows than the limit of {MAX_CUSTOMERS:,} customers allows."
        )
