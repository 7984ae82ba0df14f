"""First fit, in logarithmic time an item."""

import numpy as np
from numpy.typing import NDArray

from hyflex_py.kernels import kernel

Ints = NDArray[np.int64]


@kernel
def first_fit(sizes: Ints, capacity: int, bin_of: Ints, loose: Ints) -> Ints:
    """Put each loose item into the first bin with room. Other items stay in `bin_of`."""
    leaves = 1
    while leaves < len(sizes) + len(loose):
        leaves *= 2
    # A tournament tree over the bins' free room.
    room, placed = np.full(2 * leaves, capacity), bin_of.copy()
    for item in loose:
        placed[item] = -1
    for item in range(len(sizes)):
        if placed[item] >= 0:
            room[leaves + placed[item]] -= sizes[item]
    for node in range(leaves - 1, 0, -1):
        room[node] = max(room[2 * node], room[2 * node + 1])
    for item in loose:
        node = 1
        while node < leaves:
            node = 2 * node + (room[2 * node] < sizes[item])
        placed[item] = node - leaves
        room[node] -= sizes[item]
        while node > 1:
            node //= 2
            room[node] = max(room[2 * node], room[2 * node + 1])
    return placed
