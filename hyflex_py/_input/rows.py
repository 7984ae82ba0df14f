"""Text files as rows of words."""

import os
from collections.abc import Iterator

from hyflex_py._contracts.text import MAX_BYTES, read_text


def read_rows(
    path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES
) -> Iterator[tuple[str, list[str]]]:
    """Each line that is not blank: its place, as `FILE, line N` for messages, and its words."""
    lines = read_text(path, max_bytes=max_bytes).split("\n")
    return (
        (f"{path}, line {at}", words) for at, line in enumerate(lines, 1) if (words := line.split())
    )
