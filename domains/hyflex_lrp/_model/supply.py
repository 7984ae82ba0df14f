"""The sources that supply the depots, over the line haul."""

import attrs

from hyflex_lrp._model.numbers import Floats, Ints

MAX_SOURCES = 200
NO_SOURCE = -1


@attrs.frozen(kw_only=True, eq=False)
class Supply:
    """What lies behind an instance's `haul_cost` and `haul_co2`, for the reports.

    points: a row for each source, as the instance has them, or NaN where it has no place.
    cost, co2: for each source, of a unit of demand over a unit of distance.
    source_of: for each depot, the position of its source. Only a closed one may have NO_SOURCE.
    length: for each depot, the distance from its source, with any detour.
    """

    sources: tuple[str, ...]
    points: Floats
    cost: Floats
    co2: Floats
    source_of: Ints
    length: Floats
