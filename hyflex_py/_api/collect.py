"""Turns a finished search into its result."""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from operator import mul
from typing import Any

import attrs
import numpy as np

from hyflex_py._api.configuration import Configuration
from hyflex_py._api.framing import with_frames, without_frames
from hyflex_py._api.provenance import describe_instance, versions_with
from hyflex_py._api.result import Result
from hyflex_py._contracts.briefing import Briefing
from hyflex_py._contracts.domain import Audit, Domain, Maximise, Resolve, signs_of
from hyflex_py._contracts.drawing import Drawing, bends
from hyflex_py._engine.audit import Findings
from hyflex_py._engine.engine import Engine
from hyflex_py._present.tables import as_csv
from hyflex_py._records.formats import plain
from hyflex_py._records.result import Point, Start, highlight

# Solutions get pictures and files until their JSON adds up to this many characters, or their lines
# to this many points between the stops.
_DETAILED_CHARACTERS, _DETAILED_BENDS = 600_000, 400_000
_MOST_DETAILED = 500
_MOST_VIOLATIONS = 100


def collect(
    engine: Engine,
    configuration: Configuration,
    starts: Sequence[tuple[Any, Audit]],
    seconds: float,
    stopped: str,
    findings: Findings,
    *,
    brief: bool,
    bare: bool = False,
    warnings: Sequence[str] = (),
    resolve: Resolve | None = None,
) -> Result:
    """Return the result of the engine's run, as plain data.

    A `brief` result has pictures only for its highlighted solutions, and no files. One that is also
    `bare` calls none of the domain's optional hooks, so that none can fail.
    """
    domain, statistics, steps = engine.domain, engine.statistics, engine.step_log
    names = list(map(str, domain.objectives))
    maximised = [str(name) for name in domain.objectives if isinstance(name, Maximise)]
    signs = signs_of(domain.objectives)
    statistics.timeline.add_row(seconds)

    def true(values: Sequence[float]) -> list[float]:
        return list(map(mul, values, signs))

    @cache
    def drawing(index: int) -> Drawing | None:
        return domain.draw(front[index].solution)

    front = engine.front()
    solutions = [domain.to_json(each.solution) for each in front]
    points = np.array([each.objectives for each in front])
    marked = list(highlight(points, names, maximised, engine.recommendation_weights).values())
    detailed, briefing = set(marked), None
    if front and not brief:
        baseline = starts[0][0] if len(starts) == 1 else None
        briefing = domain.report_briefing(solutions, marked[-1], baseline, resolve)
        detailed |= {briefing.lead} if briefing else set()
        # After Ctrl-C the user is waiting.
        if stopped != "interrupt":
            detailed |= _also_detailed(solutions, briefing, drawing(marked[-1]))
    explained = set() if brief else detailed
    result = Result(
        domain=domain.name,
        objectives=names,
        front=[
            Point(
                true(each.objectives),
                solution,
                {} if bare else _facts(domain, each.solution),
                drawing(index) if index in detailed and not bare else None,
                list(map(dict, domain.tabulate(solution))) if index in explained else [],
                list(domain.report_sections(solution)) if index in explained else [],
            )
            for index, (each, solution) in enumerate(zip(front, solutions, strict=True))
        ],
        instance=describe_instance(domain._given),
        configuration=configuration.record(domain.options),
        versions=versions_with([domain, *configuration.plugins.values()]),
        seconds=seconds,
        iterations=engine.budget.iteration,
        evaluations=statistics.evaluations,
        stopped=stopped,
        violations=findings.violations,
        heuristics=statistics.usage,
        trace=[[*row[:2], *true(row[2:])] for row in statistics.archive.trace],
        trace_evaluations=statistics.archive.trace_evaluations,
        timeline=statistics.timeline.rows,
        maximised=maximised,
        warnings=[*domain._read_warnings, *(domain._start_warnings if starts else ()), *warnings],
        assumptions=[] if brief else list(map(dict, domain.tabulate_assumptions())),
        weights=engine.recommendation_weights,
        audited=findings.passed,
        unchecked=findings.unchecked,
        false_claims=list(findings.refuted.values()),
        briefing=briefing and attrs.evolve(briefing, workbooks={}),
        workbooks=briefing.workbooks if briefing else {},
        background=list(domain.draw_background()) if front and not brief else [],
        steps=steps.columns() if steps else None,
        start=[
            Start(list(map(float, audit.objectives)), list(audit.violations[:_MOST_VIOLATIONS]))
            for _, audit in starts
        ],
        files={} if brief or not front else _files(domain, solutions, detailed, marked[-1]),
    )
    if brief:
        return without_frames(result)
    return with_frames(result, hurry=stopped == "interrupt" or engine.budget.interrupted)


def detailed_result(domain: Domain[Any], brief: Result) -> Result:
    """Return a brief result with the briefing, pictures, tables and files that it was spared."""
    solutions, marked = [each.solution for each in brief.front], list(brief._highlighted.values())
    briefing = domain.report_briefing(solutions, marked[-1], None, None)
    detailed = {*marked, *([briefing.lead] if briefing else [])}
    detailed |= _also_detailed(solutions, briefing, brief.front[marked[-1]].drawing)
    result = attrs.evolve(
        brief,
        front=[
            attrs.evolve(
                each,
                drawing=domain.draw(domain.from_json(each.solution)),
                table=list(map(dict, domain.tabulate(each.solution))),
                sections=list(domain.report_sections(each.solution)),
            )
            if index in detailed
            else each
            for index, each in enumerate(brief.front)
        ],
        assumptions=list(map(dict, domain.tabulate_assumptions())),
        briefing=briefing and attrs.evolve(briefing, workbooks={}),
        workbooks=briefing.workbooks if briefing else {},
        background=list(domain.draw_background()),
        files=_files(domain, solutions, detailed, marked[-1]),
    )
    return with_frames(result)


def _facts(domain: Domain[Any], solution: Any) -> dict[str, str]:
    return {label: str(fact) for label, fact in domain.describe(solution).items()}


def _also_detailed(
    solutions: list[Any], briefing: Briefing | None, usual: Drawing | None
) -> set[int]:
    """An even sample of the front, and one of the solutions that the slider can pick."""
    size = len(json.dumps(solutions[0], default=plain))
    points = sum(map(bends, usual.lines)) if isinstance(usual, Drawing) else 0
    room = min(_DETAILED_CHARACTERS // size, _DETAILED_BENDS // (points or 1), _MOST_DETAILED)
    picked = [at for _, at in briefing.slider.steps] if briefing and briefing.slider else []
    return {
        among[at]
        for among in (range(len(solutions)), picked)
        for at in np.linspace(0, len(among) - 1, room * bool(among)).round().astype(int)
    }


def _files(
    domain: Domain[Any], solutions: list[Any], detailed: set[int], favourite: int
) -> dict[str, str]:
    """The front's table; each detailed solution's files; and the favourite's again, at the top."""
    files = as_files({"front.csv": domain.tabulate_front(solutions)})
    for index in sorted(detailed):
        exported = as_files(domain.export(solutions[index]))
        files |= {f"plans/{index + 1}/{name}": text for name, text in exported.items()}
        files |= exported if index == favourite else {}
    return files


def as_files(exported: Mapping[str, str | Iterable[Mapping[str, Any]]]) -> dict[str, str]:
    """Return the text of each file that has any."""
    texts = {
        name: content if isinstance(content, str) else as_csv(content or ())
        for name, content in exported.items()
    }
    return {name: text for name, text in texts.items() if text}
