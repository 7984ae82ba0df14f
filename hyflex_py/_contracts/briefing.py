"""What a domain tells a reader about a run, as plain data: a stored result needs no instance."""

import math
from collections.abc import Iterable
from typing import Any

import attrs

from hyflex_py._contracts.drawing import Drawing

_DIGITS, _MOST_DECIMALS = 4, 12


@attrs.frozen
class Section:
    """A heading, paragraphs and a table, all shown as text.

    Numbers keep their digits, and are rounded where they are shown. A column whose heading ends
    in `(%)` gets bars. `solutions` has the position on the front that each row stands for, if any.
    """

    title: str
    text: list[str] = attrs.Factory(list)
    rows: list[dict[str, Any]] = attrs.Factory(list)
    solutions: list[int] = attrs.Factory(list)


@attrs.frozen
class Slider:
    """A number from 0 up that picks a solution. `steps` rise, each a first value and a position."""

    label: str
    steps: list[tuple[float, int]]
    value: float = 0.0


@attrs.frozen(kw_only=True)
class Briefing:
    """The answer that the terminal and the report give first.

    answers: one for each solution of the front. That at the position `lead` is shown.
    title: the page's, in place of the names of the domain and the instance.
    sections: about the whole front. They follow the answer.
    labels: headings, with their units, for objectives and for the columns of `Domain.tabulate`.
    baseline, baseline_drawing: the name and picture of the one solution that the run started from.
    workbooks: by file name, each sheet's sections. They are saved beside the result, not in it.
    """

    answers: list[Section]
    lead: int = 0
    title: str = ""
    sections: list[Section] = attrs.Factory(list)
    labels: dict[str, str] = attrs.Factory(dict)
    slider: Slider | None = None
    baseline: str = "Start"
    baseline_drawing: Drawing | None = attrs.field(default=None, repr=False)
    workbooks: dict[str, dict[str, list[Section]]] = attrs.field(factory=dict, repr=False)


def decimals_for(values: Iterable[Any]) -> int:
    """Those that give the largest of the numbers four digits; none if all are whole."""
    numbers = [abs(each) for each in values if isinstance(each, float) and math.isfinite(each)]
    if all(each.is_integer() for each in numbers):
        return 0
    return min(max(_DIGITS - 1 - math.floor(math.log10(max(numbers))), 0), _MOST_DECIMALS)


def rounded(value: float, *, like: float | None = None) -> str:
    """For a sentence: four digits, or the decimals of a total that it is `like`, as in 1,234."""
    return f"{value:z,.{decimals_for([float(value), float(like or 0)])}f}"
