"""A picture of a solution as plain data, so that a stored result draws without its instance."""

from typing import Literal

import attrs

# Stored only where it says something, so that a picture without it is as format 1 has it.
_OPTIONAL = {"only_if_set": True}


@attrs.frozen
class Marks:
    """Points that share a look and a legend entry.

    `names` are written beside them, and `notes` appear under the pointer.
    """

    label: str
    points: list[tuple[float, float]]
    style: Literal["dot", "square", "hollow"] = "dot"
    names: list[str] = attrs.Factory(list)
    notes: list[str] = attrs.field(factory=list, metadata=_OPTIONAL)


@attrs.frozen
class Line:
    """A directed path. Lines of one `group` share a colour.

    The report can colour by each of its `tags` instead, such as `{"depot": "North"}`.
    """

    points: list[tuple[float, float]]
    group: int = 0
    tags: dict[str, str] = attrs.field(factory=dict, metadata=_OPTIONAL)


@attrs.frozen
class Drawing:
    """Marks and lines in a plane with equal axes, whose lengths are in `unit`.

    With an `origin`, a longitude and a latitude, the report draws on a map. A point is then
    R·cos(the origin's latitude)·Δlongitude and R·Δlatitude, in radians, with R = 6371.0088 km.
    """

    marks: list[Marks]
    lines: list[Line] = attrs.Factory(list)
    origin: tuple[float, float] | None = attrs.field(default=None, metadata=_OPTIONAL)
    unit: str = attrs.field(default="", metadata=_OPTIONAL)
