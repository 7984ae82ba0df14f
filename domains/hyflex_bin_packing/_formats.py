"""BPPLIB's two formats, OR-Library's, and HyFlex's."""

import logging
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from hyflex_py import InputError, read_number, read_rows

MAX_ITEMS = 1_000_000
MAX_BYTES = 20_000_000

Row = tuple[str, list[str]]


class Instance(NamedTuple):
    """Decimal sizes are scaled to whole numbers, so that nothing is rounded."""

    capacity: int
    sizes: list[int]


class _Header(NamedTuple):
    """Each number comes with its place."""

    items: tuple[str, str]
    capacity: tuple[str, str]

    def lines(self) -> int:
        return int(
            read_number(*self.items, "the item count", whole=True, above=0, at_most=MAX_ITEMS)
        )


def read_instance(path: str, index: int | None = None) -> Instance:
    """`index` picks from an OR-Library file, counting from 1."""
    rows = read_rows(path, max_bytes=MAX_BYTES)
    first = list(islice(rows, 3))
    widths, numbered = [len(words) for _, words in first], first[0][1][0].isdigit()
    if widths[::2] == [1, 3] and numbered:
        return _from_library(path, chain(first[1:], rows), int(first[0][1][0][:9]), index)
    if widths[1:] == [3, 1]:
        return _from_library(path, chain(first, rows), 1, index)
    _check_index(path, 1, index)
    if widths[:2] == [1, 1] and numbered and len(first) == 3:
        count, capacity = ((words[0], place) for place, words in first[:2])
        return _items(path, _Header(count, capacity), chain(first[2:], rows), last=True)
    if widths[2:] == [2]:
        place, words = first[2]
        return _items(path, _Header((words[1], place), (words[0], place)), rows, last=True)
    raise InputError(
        f"{path}: not a bin-packing file. Start with the item count and the capacity on a line "
        "each, or with two title lines and then 'CAPACITY COUNT'."
    )


def _check_index(path: str, instances: int, index: int | None) -> None:
    if (index or 1) > instances or (instances > 1 and not index):
        raise InputError(f"{path}: it holds {instances} instances. Choose one with --set index=N.")


def _from_library(path: str, rows: Iterator[Row], instances: int, index: int | None) -> Instance:
    """Each instance has its name, then its capacity, count and best-known bins, then its sizes."""
    _check_index(path, instances, index)

    def header(number: int) -> _Header:
        place, words = [(path, []), *islice(rows, 2)][-1]
        if len(words) != 3:
            raise InputError(
                f"{place}: instance {number} lacks its name, or its line 'CAPACITY COUNT BEST'. "
                "Copy the file again."
            )
        return _Header((words[1], place), (words[0], place))

    for number in range(1, index or 1):
        for _ in islice(rows, header(number).lines()):
            pass
    return _items(path, header(index or 1), rows, last=(index or 1) == instances)


def _items(path: str, header: _Header, rows: Iterator[Row], *, last: bool) -> Instance:
    promised, lines, width = header.lines(), 0, 0
    read_number(*header.capacity, "the capacity", above=0)
    values, written = {header.capacity[0]: Decimal(header.capacity[0])}, list[str]()
    for place, words in islice(rows, promised):
        if len(words) > 2 or len(words) != (width := width or len(words)):
            raise InputError(
                f"{place}: give a size on every line, or a size and a count on every line."
            )
        if words[0] not in values:
            read_number(words[0], place, "the size", above=0)
            values[words[0]] = Decimal(words[0])
        copies, left = 1.0, MAX_ITEMS - len(written)
        if width == 2:
            copies = read_number(words[1], place, "the count", whole=True, above=0, at_most=left)
        written += words[:1] * int(copies)
        lines += 1
    if lines < promised or (last and next(rows, None)):
        raise InputError(
            f"{header.items[1]}: {promised} lines of items are promised, and "
            f"{lines if lines < promised else 'more'} follow. Correct the count, or copy the file "
            "again."
        )
    scale = 10 ** max(0, *(-int(each.normalize().as_tuple().exponent) for each in values.values()))
    if max(values.values()) * scale > 10**15:
        raise InputError(f"{path}: the sizes need more than the limit of 15 digits.")
    whole = {word: int(value * scale) for word, value in values.items()}
    logging.getLogger("hyflex_py").info(
        f"read {len(written)} items, for bins of {header.capacity[0]}."
    )
    return Instance(whole[header.capacity[0]], [whole[word] for word in written])
