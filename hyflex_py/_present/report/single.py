"""The report of one run, where choosing a point of the front shows its solution."""

from itertools import combinations
from pathlib import Path
from typing import Any

import attrs

from hyflex_py._contracts.domain import Rows
from hyflex_py._present.canvas import COLOURS, embedded
from hyflex_py._present.figures import save_figures
from hyflex_py._present.report.page import page_text
from hyflex_py._present.summary import effort, method, number, title
from hyflex_py._present.tables import shown
from hyflex_py._records.output import output
from hyflex_py._records.result import Record


def report_result(out: Path, result: Record) -> Path:
    """Also writes the result's pictures."""
    pictures = save_figures(result, out)
    marked = result._highlighted
    labels = [
        ", ".join(name for name, at in marked.items() if at == index)
        for index in range(len(result.front))
    ]
    page = page_text(
        "single.html",
        title=title(result),
        method=method(result),
        effort=effort(result),
        result=result,
        pairs=list(combinations(range(len(result.objectives)), 2))[:6],
        pictures={
            name: name in pictures and embedded(pictures[name].read_bytes())
            for name in ("convergence", "heuristics")
        },
        front=[
            {
                "#": index + 1,
                **dict(zip(result.objectives, point.objectives, strict=True)),
                **point.facts,
                "": labels[index],
            }
            for index, point in enumerate(result.front)
        ],
        explorer=_explorer(result, labels, [0, *marked.values()][-1]),
        assumptions=[
            {key.replace("_", " "): value for key, value in row.items()}
            for row in result.assumptions
        ],
        heuristics=[
            {key.replace("_", " "): value for key, value in attrs.asdict(usage).items()}
            for usage in result.heuristics
        ],
        options=[
            {"option": name, "value": str(value)}
            for name, value in result.configuration["options"].items()
        ],
    )
    with output(out, result._run) as folder:
        return folder.write("report.html", page)


def _table(rows: Rows) -> dict[str, Any]:
    def cell(value: Any) -> Any:
        nested = isinstance(value, list) and all(isinstance(each, dict) for each in value)
        return _table(value) if nested else shown(value)

    return {
        "header": [key.replace("_", " ") for row in rows[:1] for key in row],
        "rows": [list(map(cell, row.values())) for row in rows],
    }


def _explorer(result: Record, labels: list[str], first: int) -> dict[str, Any]:
    """What the page's script needs. It writes all of it as text, never as markup."""

    def summary(values: list[float]) -> str:
        return ", ".join(
            f"{name} {number(value)}"
            for name, value in zip(result.objectives, values, strict=False)
        )

    return {
        "names": result.objectives,
        "colours": COLOURS,
        "first": first,
        "start": [
            {"at": each.objectives, "text": f"start: {summary(each.objectives)}"}
            for each in result.start
        ],
        "front": [
            {
                "at": point.objectives,
                "text": f"#{index + 1}{label and f' ({label})'}: {summary(point.objectives)}",
                "drawing": point.drawing and attrs.asdict(point.drawing),
                **_table(point.table),
            }
            for index, (point, label) in enumerate(zip(result.front, labels, strict=True))
        ],
    }
