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
        remedy = "It must be a whole number: check it"
    elif above is not None and number <= above:
        remedy = f"It must be more than {above:g}: check it"
    elif at_least is not None and number < at_least:
        remedy = f"It must be {at_least:g} or more: check it"
    elif number > at_most:
        remedy = f"That is past the limit of {at_most:,.12g}: check it"
    else:
        return float(number)
    raise InputError(f"{place}: {what} is {_shown(value, number)}. {remedy}.")


def _shown(value: object, number: object) -> str:
    if value is None or isinstance(value, list | tuple | dict):
        return "empty" if value is None else "several values"
    if isinstance(number, int) and number.bit_length() > 128:
        return "very large"
    return f"'{str(value)[:40]}'" if isinstance(number, str) else str(value)[:40]
