"""A picture of a solution as plain data, so that a stored result draws without its instance."""

from typing import Literal

import attrs


@attrs.frozen
class Marks:
    """Points that share a look and a legend entry. `names` are written beside them."""

    label: str
    points: list[tuple[float, float]]
    style: Literal["dot", "square", "hollow"] = "dot"
    names: list[str] = attrs.Factory(list)


@attrs.frozen
class Line:
    """A directed path. Lines of one `group` share a colour."""

    points: list[tuple[float, float]]
    group: int = 0


@attrs.frozen
class Drawing:
    """Marks and lines in a plane with equal axes."""

    marks: list[Marks]
    lines: list[Line] = attrs.Factory(list)
