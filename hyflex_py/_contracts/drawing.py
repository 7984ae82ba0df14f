"""A picture of a solution as plain data, so that a stored result draws without its instance."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import attrs

EARTH_RADIUS = 6371.0088
# Stored only where it says something, so that a picture without it is as format 1 has it.
_OPTIONAL = {"only_if_set": True}


@attrs.frozen
class Marks:
    """Points that share a look and a legend entry.

    `names` are written beside them, and `notes` appear under the pointer. Points that are `ringed`
    get a ring, which singles them out even where other marks lie at the same places.
    """

    label: str
    points: list[tuple[float, float]]
    style: Literal["dot", "square", "hollow", "triangle"] = "dot"
    names: list[str] = attrs.Factory(list)
    notes: list[str] = attrs.field(factory=list, metadata=_OPTIONAL)
    ringed: bool = attrs.field(default=False, converter=bool, metadata=_OPTIONAL)


@attrs.frozen
class Line:
    """A path, with an arrow unless it is `undirected`. Lines of one `group` share a colour.

    The report can colour by each of its `tags` instead, such as `{"depot": "North"}`.
    A `label` names the group's colour in the legend.

    `stops` are the marks that it calls at, by position among the points of all the drawing's
    marks, from the one where it starts. `details` has, by heading, a text for each stop, such as
    its time. The report's search shows them, and it prints a sheet for each line that has stops.
    """

    points: list[tuple[float, float]]
    group: int = 0
    tags: dict[str, str] = attrs.field(factory=dict, metadata=_OPTIONAL)
    undirected: bool = attrs.field(default=False, metadata=_OPTIONAL)
    label: str = attrs.field(default="", metadata=_OPTIONAL)
    stops: list[int] = attrs.field(factory=list, metadata=_OPTIONAL)
    details: dict[str, list[str]] = attrs.field(factory=dict, metadata=_OPTIONAL)

    @details.validator
    def _check_details(self, _: object, details: dict[str, list[str]]) -> None:
        for heading, texts in details.items():
            if len(texts) != len(self.stops):
                raise ValueError(
                    f"a line has {len(self.stops)} stops, but {len(texts)} texts for {heading!r}"
                )


@attrs.frozen
class Bar:
    """A span from `start` to `end` in a `row` of a `BarChart`, which counts from 0.

    Bars of one `group` share a colour, and a `hollow` one is only an outline. The `name` is written
    on the bar if it fits, and the `note` appears under the pointer.
    """

    row: int = attrs.field(converter=int)
    start: float = attrs.field(converter=float)
    end: float = attrs.field(converter=float)
    group: int = attrs.field(default=0, converter=int, validator=attrs.validators.ge(0))
    name: str = attrs.field(default="", converter=str, metadata=_OPTIONAL)
    note: str = attrs.field(default="", converter=str, metadata=_OPTIONAL)
    hollow: bool = attrs.field(default=False, converter=bool, metadata=_OPTIONAL)

    @end.validator
    def _check_span(self, _: object, end: float) -> None:
        if not -math.inf < self.start <= end < math.inf:
            raise ValueError(f"a bar needs a finite start <= end, got {self.start} and {end}")


@attrs.frozen
class BarChart:
    """Rows of bars along one axis, such as a Gantt chart.

    `rows` has the label of each row, from the top, and `axis` that of the axis. `groups` names the
    groups of bars from 0 on, for the legend. With `clock`, the axis is in minutes from midnight,
    and is read as 08:30 or, on the next day, 26:00. The `title` goes above, and the `note` below.
    """

    rows: list[str]
    bars: list[Bar] = attrs.field()
    axis: str = ""
    groups: list[str] = attrs.field(factory=list, metadata=_OPTIONAL)
    clock: bool = attrs.field(default=False, converter=bool, metadata=_OPTIONAL)
    title: str = attrs.field(default="", converter=str, metadata=_OPTIONAL)
    note: str = attrs.field(default="", converter=str, metadata=_OPTIONAL)

    @bars.validator
    def _check_rows(self, _: object, bars: list[Bar]) -> None:
        for bar in bars:
            if not 0 <= bar.row < len(self.rows):
                raise ValueError(f"a bar is in row {bar.row}, but rows has {len(self.rows)} labels")


@attrs.frozen
class Drawing:
    """Marks and lines in a plane with equal axes, whose lengths are in `unit`.

    With an `origin`, a longitude and a latitude, the report draws on a map. A point is then
    R·cos(the origin's latitude)·Δlongitude and R·Δlatitude, in radians, with R = 6371.0088 km.

    A chart of `bars` is drawn under the plane, or alone if there are no marks and no lines.
    A `credit` for the data that it shows, such as a map's, is written in a corner.

    With `frames`, the page shows those in its place, and a picture file still shows the drawing.
    """

    marks: list[Marks] = attrs.Factory(list)
    lines: list[Line] = attrs.Factory(list)
    origin: tuple[float, float] | None = attrs.field(default=None, metadata=_OPTIONAL)
    unit: str = attrs.field(default="", metadata=_OPTIONAL)
    bars: BarChart | None = attrs.field(default=None, metadata=_OPTIONAL)
    credit: str = attrs.field(default="", converter=str, metadata=_OPTIONAL)
    frames: "Frames | None" = attrs.field(default=None, metadata=_OPTIONAL, kw_only=True)

    def __attrs_post_init__(self) -> None:
        stops = [stop for line in self.lines for stop in line.stops]
        count = sum(len(marks.points) for marks in self.marks) if stops else 0
        for stop in (stop for stop in stops if not 0 <= stop < count):
            raise ValueError(f"a line stops at mark {stop}, but the marks have {count} points")


def bends(line: Line) -> int:
    """Return how many more points the line has than stops. Without stops, it counts none."""
    return max(len(line.points) - len(line.stops), 0) if line.stops else 0


@attrs.frozen
class Frame:
    """A part of a solution, such as one of its dates, with a `table` as `Domain.tabulate` gives.

    Its `drawing` has the origin and the unit of the solution's. The `note` stands above it.
    """

    drawing: Drawing | None
    table: Sequence[Mapping[str, Any]] = ()
    note: str = ""


@attrs.frozen
class Frames:
    """The parts of a solution that the page shows one at a time. The `label` is that of the choice.

    `draw` returns the frame of one of the `names`, or None to leave it out. It is called only while
    the page has room. The names in `priority` come first, and the page opens on the very first. If
    some are left out, it says `elsewhere`. What comes before a " · " in a name is its id.
    """

    label: str = attrs.field(converter=str)
    names: list[str] = attrs.field()
    draw: Callable[[str], Frame | None]
    priority: list[str] = attrs.Factory(list)
    elsewhere: str = attrs.field(default="", converter=str)

    @names.validator
    def _check_names(self, _: object, names: list[str]) -> None:
        if not names or len({name.partition(" · ")[0] for name in names}) < len(names):
            raise ValueError("frames need at least one name, and each needs an id of its own")
        for name in sorted({*self.priority} - {*names}):
            raise ValueError(f"the priority has {name!r}, which is not among the frames' names")


def has_plane(drawing: Drawing) -> bool:
    """Return whether the drawing is more than a chart of bars."""
    return bool(drawing.marks or drawing.lines or not drawing.bars)
