"""Draws as many of the solutions' frames as a page has room for, and packs them."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise, zip_longest
from typing import Any

import attrs

from hyflex_py._contracts.drawing import Drawing, Frame, Frames, Marks, has_plane
from hyflex_py._contracts.long_work import progress_of
from hyflex_py._present.report.bar_data import bar_data
from hyflex_py._present.report.maps import Numbered, line_data
from hyflex_py._present.report.table_data import table_data
from hyflex_py._records.frames import BASELINE, StoredFrames, as_packed
from hyflex_py._records.result import Record

# The characters of all frames, with their places and marks. The rest of a page is a few million.
ROOM = 16_000_000
# What a place and a mark take, besides the mark's texts.
_PLACE, _MARK = 20, 14


def stored_frames(
    result: Record, frames: Mapping[int, Frames], lead: int, *, hurry: bool = False
) -> StoredFrames | None:
    """`frames` are by position on the front. In a `hurry`, each solution gets only its first."""
    own, packer, packed = frames[lead], _Packer(result), list[tuple[int, int, str]]()
    order = list(dict.fromkeys([*own.priority, *own.names]))
    wanted = list(_by_priority(frames, lead, order[: 1 if hurry else None]))
    with progress_of("drawing the page") as advance:
        for done, (solution, name) in enumerate(wanted):
            advance(max(done / len(wanted), packer.size / ROOM))
            if (frame := frames[solution].draw(name)) is None:
                continue
            text = packer.pack(_map_of(frame) if solution == BASELINE else frame)
            if packed and packer.size > ROOM:
                break
            packed.append((solution, own.names.index(name), text))
            places, marks = len(packer.places), len(packer.marks)
    if not packed:
        return None
    tags = {tag: list(values) for tag, values in packer.tags.items()}
    shared = list(packer.places)[:places], list(packer.marks)[:marks]
    return StoredFrames(own.label, own.names, own.elsewhere, *shared, tags, packed)


def _map_of(frame: Frame) -> Frame:
    """Return all that the page shows of the baseline's."""
    return Frame(frame.drawing and attrs.evolve(frame.drawing, bars=None))


def _by_priority(
    frames: Mapping[int, Frames], lead: int, order: list[str]
) -> Iterator[tuple[int, str]]:
    """Each solution gets its first frame. Then the answer and the baseline get all of theirs."""
    main = [at for at in (lead, BASELINE) if at in frames]
    others = [at for at in frames if at not in main]
    for solutions, names in ((main + others, order[:1]), (main, order[1:]), (others, order[1:])):
        yield from ((at, name) for name in names for at in solutions if name in frames[at].names)


class _Packer:
    """Numbers the places and marks that frames share. `size` counts the characters so far."""

    def __init__(self, result: Record) -> None:
        self._result, self.size = result, 0
        self.places, self.marks, self.tags = Numbered(), Numbered(), dict[str, dict[str, None]]()

    def pack(self, frame: Frame) -> str:
        drawing, known = frame.drawing, len(self.places)
        text = as_packed(
            {
                "note": str(frame.note),
                "drawing": self._plane(drawing) if drawing and has_plane(drawing) else None,
                "bars": bar_data([drawing])[0],
                **table_data(self._result, frame.table),
            }
        )
        self.size += len(text) + _PLACE * (len(self.places) - known)
        return text

    def _numbered(self, points: Iterable[Any]) -> tuple[int, ...]:
        return tuple([self.places[float(x), float(y)] for x, y in points])

    def _plane(self, drawing: Drawing) -> dict[str, Any]:
        sets = [self._numbered(marks.points) for marks in drawing.marks]
        data = line_data(drawing.lines, sets, self._numbered, str)
        for tag, values in data["tags"].items():
            self.tags.setdefault(tag, {}).update(dict.fromkeys(values))
        return data | {
            "marks": list(map(self._picked, drawing.marks, sets)),
            "lines": [path and _as_steps(path) for path in data["lines"]],
        }

    def _picked(self, marks: Marks, places: tuple[int, ...]) -> dict[str, Any]:
        texts = (map(str, each[: len(places)]) for each in (marks.names, marks.notes))
        picks = []
        for place, name, note in zip_longest(places, *texts, fillvalue=""):
            if (place, name, note) not in self.marks:
                self.size += _MARK + len(f"{name}{note}".encode(errors="replace"))
            picks.append(self.marks[place, name, note])
        look = {"label": str(marks.label), "style": marks.style, "ringed": marks.ringed}
        return look | {"picks": _as_steps(picks)}


def _as_steps(positions: Iterable[int]) -> list[int]:
    """Return each less the one before. Most are then small, and compress far better."""
    return [after - before for before, after in pairwise([0, *positions])]
