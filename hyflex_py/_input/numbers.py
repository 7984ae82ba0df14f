"""What every reader of instances asks of a number."""

import re

from hyflex_py._contracts.errors import InputError

# Whole numbers up to here, and sums of a few of them, are exact as floats.
MAX_NUMBER = 1e15

_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def read_number(
    value: object,
    place: str,
    what: str,
    *,
    whole: bool = False,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float = MAX_NUMBER,
) -> float:
    """A finite number, or its plain decimal text. An `InputError` names `place` and `what`."""
    number = float(value) if isinstance(value, str) and _DECIMAL.fullmatch(value) else value
    if isinstance(number, bool) or not isinstance(number, int | float):
        remedy = "That is not a number: write it like 12" + ("" if whole else " or 12.5")
    elif not abs(number) <= MAX_NUMBER:
        remedy = f"Give a finite number, up to {MAX_NUMBER:g}"
    elif whole and number % 1:
        remedy = "Make it a whole number"
    elif above is not None and number <= above:
        remedy = f"Make it more than {above:g}"
    elif at_least is not None and number < at_least:
        remedy = f"Make it {at_least:g} or more"
    elif number > at_most:
        remedy = f"That is past the limit: make it at most {at_most:,.12g}"
    else:
        return float(number)
    shown = str(value) if isinstance(number, int | float) else repr(value)
    raise InputError(f"{place}: {what} is {shown[:40]}. {remedy}.")
