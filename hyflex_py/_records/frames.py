"""The frames of a result's drawings, as they are stored and as the page takes them."""

import base64
import json
import zlib
from typing import Any

import attrs

BASELINE = -1
"""In place of a position on the front."""


@attrs.frozen(repr=False)
class StoredFrames:
    """`packed` has, the most telling first, a solution's position, that of a name, and the frame.

    A frame refers by position to the `places` and the `marks`, each of which is the position of a
    place, a name and a note. `tags` has the values of each tag of all the frames' lines.
    """

    label: str
    names: list[str]
    elsewhere: str
    places: list[tuple[float, float]]
    marks: list[tuple[int, str, str]]
    tags: dict[str, list[str]]
    packed: list[tuple[int, int, str]]

    def fits(self, solutions: int) -> bool:
        """Return whether it is whole, and belongs to a front of so many."""
        return (
            bool(self.packed)
            and all(0 <= place < len(self.places) for place, _, _ in self.marks)
            and all(
                BASELINE <= solution < solutions and 0 <= name < len(self.names) and _is_whole(text)
                for solution, name, text in self.packed
            )
        )


def as_packed(data: Any) -> str:
    """Return its JSON, compressed by zlib, in base64."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode())).decode()


def _is_whole(packed: str) -> bool:
    try:
        return zlib.decompress(base64.b64decode(packed, validate=True)).startswith(b"{")
    except (ValueError, zlib.error):
        return False
