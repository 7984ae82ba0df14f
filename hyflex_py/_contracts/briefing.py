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
class Total:
    """A row of the answers' tables that follows a slider, such as a cost at a price.

    Each of the `solutions`, and the `baseline` if the tables compare with it, has its amount at 0
    and what each unit of the slider adds. The slider's value replaces `{}` in the `label`. The row
    goes at the position `row`, where the tables have it already if the slider's value is not 0.
    Its cells are the amount, or else the baseline's, the amount, the change, and that in percent.
    """

    label: str
    row: int
    solutions: list[tuple[float, float]]
    baseline: tuple[float, float] | None = None


@attrs.frozen
class Slider:
    """A number from 0 up that picks a solution. `steps` rise, each a first value and a position."""

    label: str
    steps: list[tuple[float, int]]
    value: float = 0.0
    total: Total | None = attrs.field(default=None, metadata={"only_if_set": True})


@attrs.frozen(kw_only=True)
class Briefing:
    """The answer that the terminal and the report give first.

    answers: one for each solution of the front. That at the position `lead` is shown.
    title: the page's, in place of the names of the domain and the instance.
    sections: about the whole front. They follow the answer.
    labels: headings, with their units, for objectives and for the columns of `Domain.tabulate`.
    baseline, baseline_drawing: the name and picture of the one solution that the run started from.
    colourings: for each solution, the tag of its lines that colours them at first, or nothing.
    scales: for an objective that the answers give in another unit, as for a year in place of a
        day, its heading there and the factor to that unit. The page's chart follows them.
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
    colourings: list[str] = attrs.field(factory=list, metadata={"only_if_set": True})
    scales: dict[str, tuple[str, float]] = attrs.field(factory=dict, metadata={"only_if_set": True})
    workbooks: dict[str, dict[str, list[Section]]] = attrs.field(factory=dict, repr=False)


def decimals_for(values: Iterable[Any]) -> int:
    """Those that give the largest of the numbers four digits; none if all are whole.

    Never three, as 1.024 would pass for a thousand beside 3,045.
    """
    numbers = [abs(each) for each in values if isinstance(each, float) and math.isfinite(each)]
    if all(each.is_integer() for each in numbers):
        return 0
    decimals = _DIGITS - 1 - math.floor(math.log10(max(numbers)))
    return 2 if decimals == 3 else min(max(decimals, 0), _MOST_DECIMALS)


def rounded(value: float, *, like: float | None = None) -> str:
    """For a sentence: as in 1,234 and 1.23, or with the decimals of a total that it is `like`."""
    return f"{value:z,.{decimals_for([float(value), float(like or 0)])}f}"
