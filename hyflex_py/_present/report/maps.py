"""A result's drawings for the page. What they share, which is nearly all, goes in once."""

import json
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from importlib.resources import files
from typing import Any

import attrs

from hyflex_py._contracts.drawing import EARTH_RADIUS, Drawing, Line, Marks, has_plane
from hyflex_py._records.frames import StoredFrames


class Numbered(dict[Any, int]):
    """Gives each new key the next number."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self)
        return self[key]


class Atlas:
    """Drawings refer by number to its places, sets of marks, and words: tags and details.

    With `frames`, it holds their places and, as its one set, their marks. The drawings are empty.
    """

    def __init__(
        self, drawings: Sequence[Drawing | None], frames: StoredFrames | None = None
    ) -> None:
        self._places, self._marks, self._words = Numbered(), Numbered(), Numbered()
        drawings = [each if each and has_plane(each) else None for each in drawings]
        self._first = next(filter(None, drawings), None)
        if frames:
            self._add_frames(frames)
            drawings = [each and attrs.evolve(each, marks=[], lines=[]) for each in drawings]
        self.drawings = [drawing and self._packed(drawing) for drawing in drawings]

    def _add_frames(self, frames: StoredFrames) -> None:
        origin = self._first and self._first.origin and tuple(self._first.origin)
        self._places.update(((origin, *place), at) for at, place in enumerate(frames.places))
        places, names = (tuple(mark[at] for mark in frames.marks) for at in (0, 1))
        notes = tuple(note or name for _, name, note in frames.marks)
        self._marks["", "dot", places, names, notes, False] = 0

    @property
    def is_geographic(self) -> bool:
        return bool(self._first and self._first.origin)

    def shared(self, background: Sequence[Line] = ()) -> dict[str, Any]:
        keys = ("label", "style", "places", "names", "notes", "ringed")
        return {
            "places": [value for place in self._places for value in _on_map(*place)],
            "marks": [dict(zip(keys, marks, strict=True)) for marks in self._marks],
            "words": list(self._words),
            "geographic": self.is_geographic,
            "unit": self._first.unit if self._first else "",
            "credit": self._first.credit if self._first else "",
            "background": [
                [int(line.group), [float(value) for point in line.points for value in point]]
                for line in background
            ],
        }

    def _packed(self, drawing: Drawing) -> dict[str, Any]:
        origin = drawing.origin and tuple(drawing.origin)

        def places(points: Iterable[Any]) -> tuple[int, ...]:
            return tuple([self._places[origin, x, y] for x, y in points])

        def numbered(marks: Marks, own: tuple[int, ...]) -> int:
            texts = (tuple(map(str, each)) for each in (marks.names, marks.notes))
            return self._marks[marks.label, marks.style, own, *texts, marks.ringed]

        sets = [places(marks.points) for marks in drawing.marks]
        lines = line_data(drawing.lines, sets, places, lambda text: self._words[str(text)])
        return {"marks": list(map(numbered, drawing.marks, sets)), **lines}


def line_data(
    lines: Sequence[Line],
    sets: Sequence[Sequence[int]],
    places: Callable[[Iterable[Any]], tuple[int, ...]],
    word: Callable[[Any], Any],
) -> dict[str, Any]:
    """`sets` are the places of the marks. `places` numbers points, and `word` packs a text."""
    marked = [place for each in sets for place in each]

    def path(line: Line) -> tuple[int, ...] | None:
        """Return nothing for a line that goes straight from stop to stop."""
        passed = places(line.points)
        return None if passed == tuple([marked[stop] for stop in line.stops]) else passed

    return {
        "lines": list(map(path, lines)),
        "stops": [list(map(int, line.stops)) for line in lines],
        "details": {
            name: [list(map(word, line.details.get(name, ()))) for line in lines]
            for name in _headings(lines)
        },
        "groups": [int(line.group) for line in lines],
        "undirected": [at for at, line in enumerate(lines) if line.undirected],
        "keys": list({str(each.label): int(each.group) for each in lines if each.label}.items()),
        "tags": {
            name: [word(line.tags.get(name, "")) for line in lines]
            for name in dict.fromkeys(name for line in lines for name in line.tags)
        },
    }


def _headings(lines: Sequence[Line]) -> list[str]:
    """Return those of all the lines' details. Each line's own stay in their order."""
    headings: list[str] = []
    for own in dict.fromkeys(tuple(line.details) for line in lines):
        at = 0
        for name in own:
            if name not in headings:
                headings.insert(at, name)
            at = headings.index(name) + 1
    return headings


def _on_map(origin: tuple[float, float] | None, x: float, y: float) -> tuple[float, float]:
    if origin is None:
        return float(x), float(y)
    east = x / math.cos(math.radians(origin[1]))
    lon, lat = (math.degrees(each / EARTH_RADIUS) for each in (east, y))
    return round(origin[0] + lon, 5), round(origin[1] + lat, 5)


def vendored(name: str) -> str:
    return (files(__package__) / "vendor" / name).read_text(encoding="utf-8")


def as_script_data(data: Any) -> str:
    """JSON that cannot end its element, and does not spend six bytes on each foreign letter."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return text.replace("<", "\\u003c").encode(errors="backslashreplace").decode()
