"""Taillard's files, with their headers or, as in HyFlex, without."""

import logging

import numpy as np
from numpy.typing import NDArray

from hyflex_py import InputError, read_number, read_rows

MAX_BYTES = 10_000_000
MAX_JOBS = 10_000
# The kernels add in 32 bits, which doubles what a vector instruction does.
MAX_TOTAL = 2**31 - 1


def read_times(path: str, index: int | None) -> NDArray[np.int32]:
    """A row a machine and a column a job. `index` picks from a file of several, counting from 1."""
    blocks: list[list[tuple[str, list[str]]]] = [[]]
    for place, words in read_rows(path, max_bytes=MAX_BYTES):
        line = " ".join(words).lower()
        if line.startswith("number of jobs"):
            blocks.append([])
        elif not line.startswith("processing times"):
            blocks[-1].append((place, words))
    titled, blocks = len(blocks) > 1, [block for block in blocks if block]
    if ((index or len(blocks)) != 1 and not (index and index <= len(blocks))) or not blocks:
        raise InputError(
            f"{path}: it holds {len(blocks)} instances. Choose one with --set index=N."
        )
    rows = blocks[(index or 1) - 1]
    place, first = rows[0]
    # Without a title, a first line is a header only if it is shorter or longer than a row of times.
    if titled or (len(rows) > 1 and len(first) in (2, 5) and len(first) != len(rows[1][1])):
        counts = [
            read_number(word, place, "a count", whole=True, above=0) for word in (first * 2)[:2]
        ]
        jobs, rows = int(counts[0]), rows[1:]
        if len(rows) != counts[1]:
            raise InputError(
                f"{place}: {counts[1]:.0f} machines are promised, and {len(rows)} rows follow. "
                "Give a row a machine, or copy the file again."
            )
    else:
        jobs = len(first)
        # Six of HyFlex's files have leftovers behind their last row.
        if len(rows) > 2 and len(rows[-1][1]) > jobs:
            last, words = rows.pop()
            rows.append((last, words[:jobs]))
            message = f"{last}: {len(words)} times for {jobs} jobs; only the first {jobs} are used."
            logging.getLogger("hyflex_py").warning(message)
    read_number(jobs, place, "the number of jobs", at_most=MAX_JOBS)
    for place, words in rows:
        if len(words) != jobs:
            raise InputError(f"{place}: {len(words)} times for {jobs} jobs. Give one for each job.")
    times = np.array(
        [
            [read_number(word, at, "a time", whole=True, at_least=0) for word in words]
            for at, words in rows
        ]
    )
    read_number(float(times.sum()), path, "the sum of all times", at_most=MAX_TOTAL)
    return times.astype(np.int32)
