"""The report of one run: the answer first, and then whichever solution the reader chooses."""

from itertools import combinations
from pathlib import Path
from typing import Any

import attrs

from hyflex_py._contracts.domain import Rows
from hyflex_py._present.canvas import COLOURS, embedded
from hyflex_py._present.figures import save_figures
from hyflex_py._present.report.bar_data import bar_data
from hyflex_py._present.report.maps import Atlas, as_script_data, vendored
from hyflex_py._present.report.page import page_text
from hyflex_py._present.report.tiles import Tiles
from hyflex_py._present.rounding import column
from hyflex_py._present.summary import (
    audit_notes,
    captioned,
    effort,
    heading,
    method,
    objective_texts,
    shortened,
    title,
    unsettled,
)
from hyflex_py._present.tables import shown
from hyflex_py._records.output import output
from hyflex_py._records.result import Record

# An element each would stall the page past this many cells of one solution's table.
_MOST_CELLS = 20_000
# The characters of one such table, and of all.
_ONE_TABLE, _ALL_TABLES = 500_000, 5_000_000
_WIDEST_FACT = 200


def report_result(out: Path, result: Record, tiles: Tiles) -> Path:
    """Also writes the result's pictures."""
    pictures, marked, briefing = save_figures(result, out), result._highlighted, result.briefing
    labels = [
        ", ".join(name for name, at in marked.items() if at == index)
        for index in range(len(result.front))
    ]
    texts, first = objective_texts(result), briefing.lead if briefing else [0, *marked.values()][-1]
    atlas = Atlas(
        [*(each.drawing for each in result.front), briefing.baseline_drawing if briefing else None]
    )
    pairs = list(combinations(range(len(result.objectives)), 2))[:6]
    has_bars = any(each.drawing and each.drawing.bars for each in result.front)
    data = _explorer(result, atlas, texts, labels, first) | {"tiles": tiles.script_data()}
    page = page_text(
        "single.html",
        title=(briefing and briefing.title) or title(result),
        method=method(result),
        effort=effort(result),
        unsettled=unsettled(result),
        audit_notes=audit_notes(result),
        result=result,
        briefing=briefing,
        first=first,
        pairs=pairs,
        objectives=data["names"],
        pictures={
            name: name in pictures and embedded(pictures[name].read_bytes())
            for name in ("convergence", "heuristics")
        },
        front=[
            {
                "#": index + 1,
                **{
                    heading(result, n): v
                    for n, v in zip(result.objectives, texts[index], strict=True)
                },
                **{heading(result, n): shortened(v, _WIDEST_FACT) for n, v in point.facts.items()},
                "": labels[index],
            }
            for index, point in enumerate(result.front)
        ],
        atlas=atlas,
        has_bars=has_bars,
        scripts=_scripts(result, atlas, has_bars) if result.front else [],
        vendored=vendored,
        data=as_script_data(data),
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


def _scripts(result: Record, atlas: Atlas, has_bars: bool) -> list[str]:
    """Return the names of those that the page needs. Each builds on those before it."""
    has_front, has_map = len(result.objectives) > 1, any(atlas.drawings)
    needed = {
        "numbers state explorer details drawings sheets": True,
        "front": has_front,
        "dial": has_front and result.briefing and result.briefing.slider,
        "bars": has_bars,
        "colours painting labels": has_map,
        "ground": atlas.is_geographic,
        "panel finder map": has_map,
        "streets": atlas.is_geographic,
    }
    return [name for names, wanted in needed.items() if wanted for name in names.split()]


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(each, dict) for each in value)


def _table(result: Record, rows: Rows) -> dict[str, Any]:
    def cells(key: str) -> list[Any]:
        values: list[Any] = [row.get(key) for row in rows]
        texts = column(key, values) if result.briefing else map(shown, values)
        pairs = zip(values, texts, strict=True)
        return [_table(result, value) if _is_table(value) else text for value, text in pairs]

    keys = list(rows[0]) if rows else []
    return {
        "header": [heading(result, key).replace("_", " ") for key in keys],
        "rows": list(zip(*map(cells, keys), strict=True)),
    }


def _first_rows(rows: Rows, characters: int) -> Rows:
    cells = 0
    for at, row in enumerate(rows):
        cells += sum(sum(map(len, each)) if _is_table(each) else 1 for each in row.values())
        characters -= len(str(list(row.values())))
        if at and (cells > _MOST_CELLS or characters < 0):
            return rows[:at]
    return rows


def _explorer(
    result: Record, atlas: Atlas, texts: list[list[str]], labels: list[str], first: int
) -> dict[str, Any]:
    """What the page's scripts need. They write all of it as text, never as markup."""
    briefing, count = result.briefing, len(result.front)
    baseline = briefing.baseline if briefing and count and len(result.start) == 1 else "start"
    room = min(_ONE_TABLE, _ALL_TABLES // (sum(bool(each.table) for each in result.front) or 1))
    charts = bar_data([each.drawing for each in result.front])
    return {
        "names": [heading(result, name) for name in result.objectives],
        "colours": COLOURS,
        "first": first,
        "briefed": bool(briefing),
        "slider": attrs.asdict(briefing.slider) if briefing and briefing.slider else None,
        "atlas": atlas.shared(result.background),
        "baseline": {"name": baseline, "drawing": atlas.drawings[-1]},
        "start": [
            {"at": each.objectives, "text": f"{baseline}: {captioned(result, text)}"}
            for each, text in zip(result.start, texts[count:], strict=True)
        ],
        "front": [
            {
                "at": point.objectives,
                "text": f"#{index + 1}{label and f' ({label})'}: {captioned(result, texts[index])}",
                "drawing": atlas.drawings[index],
                "colouring": briefing.colourings[index] if briefing and briefing.colourings else "",
                "bars": charts[index],
                "length": len(point.table),
                **_table(result, _first_rows(point.table, room)),
            }
            for index, (point, label) in enumerate(zip(result.front, labels, strict=True))
        ],
    }
