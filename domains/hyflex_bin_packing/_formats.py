"""BPPLIB's two formats, and HyFlex's."""

from decimal import Decimal
from typing import NamedTuple

from hyflex_py import InputError, read_number, read_rows

MAX_ITEMS = 1_000_000
MAX_BYTES = 20_000_000


class Instance(NamedTuple):
    """Decimal sizes are scaled to whole numbers, so that nothing is rounded."""

    capacity: int
    sizes: list[int]


def read_instance(path: str) -> Instance:
    """BPPLIB has the count, then the capacity, a line each; HyFlex two titles, then both."""
    rows = list(read_rows(path, max_bytes=MAX_BYTES))
    if len(rows) > 2 and len(rows[0][1]) == len(rows[1][1]) == 1 and rows[0][1][0].isdigit():
        count, capacity, rows = (rows[0][1][0], rows[0][0]), (rows[1][1][0], rows[1][0]), rows[2:]
    elif len(rows) > 2 and len(rows[2][1]) == 2:
        place, words = rows[2]
        count, capacity, rows = (words[1], place), (words[0], place), rows[3:]
    else:
        raise InputError(
            f"{path}: not a bin-packing file. Start with the item count and the capacity on a line "
            "each, or with two title lines and then 'CAPACITY COUNT'."
        )
    promised = read_number(*count, "the item count", whole=True, above=0, at_most=MAX_ITEMS)
    read_number(*capacity, "the capacity", above=0)
    if len(rows) != promised:
        raise InputError(
            f"{count[1]}: {promised:.0f} lines of items are promised, and {len(rows)} follow. "
            "Correct the count, or copy the file again."
        )
    sizes: list[Decimal] = []
    for place, words in rows:
        if len(words) > 2 or len(words) != len(rows[0][1]):
            raise InputError(
                f"{place}: give a size on every line, or a size and a count on every line."
            )
        read_number(words[0], place, "the size", above=0)
        copies = words[1] if len(words) == 2 else 1
        left = MAX_ITEMS - len(sizes)
        sizes += [Decimal(words[0])] * int(
            read_number(copies, place, "the count", whole=True, above=0, at_most=left)
        )
    numbers = [Decimal(capacity[0]), *sizes]
    scale = 10 ** max(0, *(-int(number.normalize().as_tuple().exponent) for number in set(numbers)))
    if max(numbers) * scale > 10**15:
        raise InputError(f"{path}: the sizes need more than 15 digits. Write fewer decimals.")
    return Instance(int(numbers[0] * scale), [int(size * scale) for size in sizes])
