"""What every reader asks of a number."""

import re
from typing import Literal

from hyflex_lrp._instance import MAX_NUMBER
from hyflex_py import InputError

Sign = Literal["any", "not negative", "positive"]

_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def number(value: object, place: str, what: str, sign: Sign = "not negative") -> float:
    """A number, or its plain decimal text. `place` and `what` go into the message."""
    is_text = isinstance(value, str) and _DECIMAL.fullmatch(value)
    if not is_text and (isinstance(value, bool) or not isinstance(value, int | float)):
        raise InputError(
            f"{place}: {what} is {_shown(value)}, not a number. Write it like 12 or 12.5."
        )
    assert isinstance(value, str | int | float)
    parsed = float(value) if isinstance(value, str) else value
    if not abs(parsed) <= MAX_NUMBER:
        raise InputError(
            f"{place}: {what} is {_shown(value)}. Give a finite number, up to {MAX_NUMBER:g}."
        )
    if (sign == "not negative" and parsed < 0) or (sign == "positive" and parsed <= 0):
        remedy = "more than 0" if sign == "positive" else "0 or more"
        raise InputError(f"{place}: {what} is {value}. Make it {remedy}.")
    return float(parsed)


def count(value: object, place: str, what: str, limit: int) -> int:
    """How many customers or depots there are."""
    parsed = number(value, place, what, "positive")
    if not parsed.is_integer():
        raise InputError(f"{place}: {what} is {value}. Make it a whole number.")
    if parsed > limit:
        raise InputError(
            f"{place}: {what} is {value}, past the limit of {limit:,}. Split the network up."
        )
    return int(parsed)


def _shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 30 else text[:27] + "..."
