"""Turns a finished search into its result."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hyflex_py._api.configuration import Configuration
from hyflex_py._api.provenance import describe_instance, versions
from hyflex_py._api.result import Result
from hyflex_py._contracts.domain import Audit, Domain, Rows
from hyflex_py._engine.books import Books
from hyflex_py._present.tables import as_csv
from hyflex_py._records.formats import plain
from hyflex_py._records.result import Point, Start, highlight

# Solutions get pictures and files until their JSON adds up to this many characters.
_DETAILED_CHARACTERS = 600_000
_MOST_DETAILED = 500
_MOST_VIOLATIONS = 100


def collect(
    domain: Domain[Any],
    books: Books,
    iterations: int,
    configuration: Configuration,
    starts: Sequence[tuple[Any, Audit]],
    seconds: float,
    stopped: str,
    *,
    brief: bool,
) -> Result:
    """A `brief` result has pictures only for its highlighted solutions, and no files."""
    names = list(domain.objectives)
    handles = sorted(books.archive.solutions, key=lambda handle: handle.objectives)
    solutions = [domain.to_json(handle._solution) for handle in handles]
    marked = list(highlight(np.array([each.objectives for each in handles]), names).values())
    detailed = set(marked)
    # After Ctrl-C the user is waiting.
    if handles and not brief and stopped != "interrupt":
        room = min(
            _DETAILED_CHARACTERS // len(json.dumps(solutions[0], default=plain)), _MOST_DETAILED
        )
        detailed |= set(np.linspace(0, len(handles) - 1, room).round().astype(int).tolist())
    violations: list[str] = []
    if not handles and books.closest is not None:
        violations += domain.audit(domain.to_json(books.closest._solution)).violations
    return Result(
        domain=domain.name,
        objectives=names,
        front=[
            Point(
                list(handle.objectives),
                solution,
                {label: str(fact) for label, fact in domain.describe(handle._solution).items()},
                domain.draw(handle._solution) if index in detailed else None,
                list(map(dict, domain.tabulate(solution)))
                if index in detailed and not brief
                else [],
            )
            for index, (handle, solution) in enumerate(zip(handles, solutions, strict=True))
        ],
        instance=describe_instance(domain._given),
        configuration=configuration.record(domain.options),
        versions=dict(versions()),
        seconds=seconds,
        iterations=iterations,
        stopped=stopped,
        violations=violations,
        heuristics=books.usage,
        trace=[list(row) for row in books.archive.trace],
        start=[
            Start(list(map(float, audit.objectives)), list(audit.violations[:_MOST_VIOLATIONS]))
            for _, audit in starts
        ],
        files={} if brief or not handles else _files(domain, solutions, detailed, marked[-1]),
    )


def _files(
    domain: Domain[Any], solutions: list[Any], detailed: set[int], favourite: int
) -> dict[str, str]:
    """The front's table; each detailed solution's files; and the compromise's again, at the top."""
    files = as_files({"front.csv": domain.tabulate_front(solutions)})
    for index in sorted(detailed):
        exported = as_files(domain.export(solutions[index]))
        files |= {f"plans/{index + 1}/{name}": text for name, text in exported.items()}
        files |= exported if index == favourite else {}
    return files


def as_files(exported: Mapping[str, str | Rows]) -> dict[str, str]:
    return {
        name: content if isinstance(content, str) else as_csv(content)
        for name, content in exported.items()
        if content
    }
