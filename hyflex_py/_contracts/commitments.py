"""The part of a solution that is decided before anyone knows which scenario comes true."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import attrs


@attrs.frozen(kw_only=True)
class Commitments:
    """What a solution commits to: some of the `choices`, such as the depots that it opens.

    choices: the id of each that this instance allows, and the name that a reader knows it by.
    chosen_by: returns the ids that a stored solution commits to, with the `required` ones.
    option: the domain's option that takes a list of ids, and commits every solution to just those.
    required: the ids that every solution of this instance has.
    singular, plural, state: the words in "the depot is open" and "the depots are open".
    figures: for an objective, its name for a reader, its unit, and the factor to that unit.
    """

    choices: Mapping[str, str]
    chosen_by: Callable[[Any], Iterable[str]]
    option: str
    required: Collection[str] = ()
    singular: str = "choice"
    plural: str = "choices"
    state: str = "taken"
    figures: Mapping[str, tuple[str, str, float]] = attrs.Factory(dict)
