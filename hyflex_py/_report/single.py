"""The report of one run."""

from pathlib import Path

import attrs

from hyflex_py._figures import result_figures, styled
from hyflex_py._report.page import publish, write_page
from hyflex_py._result import Result, highlight
from hyflex_py._summary import method, title


def report_result(out: Path) -> Path:
    result = Result.load(out)
    marked = highlight(result.points, result.objectives)
    with styled():
        figures = {name: publish(figure, out, name) for name, figure in result_figures(result)}
    return write_page(
        out,
        "single.html",
        title=title(result),
        method=method(result),
        result=result,
        figures=figures,
        front=[
            {
                "#": index + 1,
                **dict(zip(result.objectives, point.objectives, strict=True)),
                **point.facts,
                "": ", ".join(label for label, at in marked.items() if at == index),
            }
            for index, point in enumerate(result.front)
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
