"""What can go wrong, as a user meets it."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hyflex_py._result import Result


class InputError(ValueError):
    """Bad usage or input. The message names the file, the place and the remedy."""


class InfeasibleError(Exception):
    """The instance provably has no feasible solution. The message says why."""


class PluginError(Exception):
    """A plugin raised or broke its contract. `result` holds the best front so far, if any."""

    result: "Result | None" = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds the best front so far."""

    def __init__(self, result: "Result") -> None:
        super().__init__()
        self.result = result


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name, as a sentence: the nearest known name, or all of them."""
    names = sorted(known)
    if nearest := get_close_matches(name.lower(), names, n=1):
        return f"Did you mean {nearest[0]!r}?"
    return f"Choose from: {', '.join(names)}." if names else "There are none to choose from."
