"""Text files as rows of words."""

import os
from collections.abc import Iterator

from hyflex_py._contracts.text import MAX_BYTES, read_text

_BLOCK = 1 << 16


def read_rows(
    path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES
) -> Iterator[tuple[str, list[str]]]:
    """Each line that is not blank: its place, as `FILE, line N` for messages, and its words."""
    lines = enumerate(_lines(read_text(path, max_bytes=max_bytes)), 1)
    return ((f"{path}, line {at}", words) for at, line in lines if (words := line.split()))


def _lines(text: str) -> Iterator[str]:
    """A block at a time, as a list of millions of short lines would take a gigabyte."""
    start = 0
    while (end := text.find("\n", start + _BLOCK)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")
