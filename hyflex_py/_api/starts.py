"""Solutions that a run starts from."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hyflex_py._api.result import Result
from hyflex_py._contracts.domain import Audit, Domain
from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import collected_warnings
from hyflex_py._records.result import Point


def read_solutions(domain: Domain[Any], given: Any) -> tuple[list[Any], Result | None]:
    """The JSON of each solution in a result, a point, a file, a result's folder, or JSON itself.

    Also the result, if there is one.
    """
    if isinstance(given, str | os.PathLike):
        path = Path(given)
        data = None if path.is_dir() else domain.read_solution(path)
        if data is not None and not (isinstance(data, dict) and {"format", "front"} <= data.keys()):
            return [data], None
        given = Result.load(path)
        if not given.front:
            raise InputError(f"{path}: its front is empty. Give a result with a solution.")
    if isinstance(given, Result):
        return [point.solution for point in given.front], given
    return [given.solution if isinstance(given, Point) else given], None


@contextmanager
def blamed_on_solution(domain: Domain[Any], given: Any) -> Iterator[None]:
    """Whatever a domain makes of data that is not its solution becomes one message."""
    place = os.fspath(given) if isinstance(given, str | os.PathLike) else "start"
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        lacks = f" (it lacks {error})" if isinstance(error, KeyError) else ""
        raise InputError(
            f"{place}: not a solution of {domain.name}{lacks}. "
            "Give a result.json of this domain, or one 'solution' from it."
        ) from error


def read_starts(domain: Domain[Any], given: Any) -> list[tuple[Any, Audit]]:
    """Each solution, with how it scores on the instance as it is now."""
    warnings: list[str] = []
    with collected_warnings(warnings):
        solutions = [] if given is None else read_solutions(domain, given)[0]
    domain._start_warnings = tuple(warnings)
    with blamed_on_solution(domain, given):
        solutions = [domain.fill_in(solutions[0])] if len(solutions) == 1 else solutions
        return [(solution, domain.audit(solution)) for solution in solutions]
