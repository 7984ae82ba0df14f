"""Turns a finished search into its result."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hyflex_py._configuration import Configuration
from hyflex_py._domain import Audit, Domain, Rows
from hyflex_py._provenance import describe_instance, versions
from hyflex_py._result import Point, Result, Start, highlight, plain
from hyflex_py._search import Search
from hyflex_py._tables import as_csv

# Solutions get pictures and files until their JSON adds up to this many characters.
_DETAILED_CHARACTERS = 600_000
_MOST_DETAILED = 500
_MOST_VIOLATIONS = 100


def collect(
    search: Search,
    configuration: Configuration,
    starts: Sequence[tuple[Any, Audit]],
    seconds: float,
    stopped: str,
    *,
    brief: bool,
) -> Result:
    """A `brief` result has pictures only for its highlighted solutions, and no files."""
    domain, names = search._domain, list(search._domain.objectives)
    handles = sorted(search._archive.solutions, key=lambda handle: handle.objectives)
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
    if not handles and search._closest is not None:
        violations += domain.audit(domain.to_json(search._closest._solution)).violations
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
        iterations=search._budget.iteration,
        stopped=stopped,
        violations=violations,
        heuristics=search._usage,
        trace=[list(row) for row in search._archive.trace],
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
