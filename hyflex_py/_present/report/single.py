"""The report of one run: the answer first, and then whichever solution the reader chooses."""

from itertools import combinations, compress
from pathlib import Path
from typing import Any

import attrs

from hyflex_py._present.canvas import COLOURS, embedded
from hyflex_py._present.figures import save_figures
from hyflex_py._present.report.bar_data import bar_data
from hyflex_py._present.report.maps import Atlas, as_script_data, vendored
from hyflex_py._present.report.page import page_text
from hyflex_py._present.report.table_data import table_data
from hyflex_py._present.report.tiles import Tiles
from hyflex_py._present.rounding import grid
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
from hyflex_py._records.frames import StoredFrames
from hyflex_py._records.output import output
from hyflex_py._records.result import Record

# In bytes. A page gives up its last frames rather than pass it.
_LARGEST_PAGE = 19_500_000
_WIDEST_FACT = 200
# The atlas has the rest.
_OF_FRAMES = ("label", "names", "elsewhere", "tags", "packed")


def report_result(out: Path, result: Record, tiles: Tiles) -> Path:
    """Also writes the result's pictures."""
    pictures = save_figures(result, out)
    page = _page(result, pictures, tiles)
    if result.frames and (excess := len(page.encode(errors="replace")) - _LARGEST_PAGE) > 0:
        page = _page(attrs.evolve(result, frames=_fewer(result.frames, excess)), pictures, tiles)
    with output(out, result._run) as folder:
        return folder.write("report.html", page)


def _fewer(frames: StoredFrames, characters: int) -> StoredFrames:
    packed = [*frames.packed]
    while characters > 0 and len(packed) > 1:
        characters -= len(packed.pop()[-1])
    return attrs.evolve(frames, packed=packed)


def _page(result: Record, pictures: dict[str, Path], tiles: Tiles) -> str:
    marked, briefing = result._highlighted, result.briefing
    labels = [
        ", ".join(name for name, at in marked.items() if at == index)
        for index in range(len(result.front))
    ]
    texts, first = objective_texts(result), result._lead
    baseline = briefing.baseline_drawing if briefing else None
    atlas = Atlas([*(each.drawing for each in result.front), baseline], result.frames)
    pairs = list(combinations(range(len(result.objectives)), 2))[:6]
    has_bars = bool(result.frames) or any(
        each.drawing and each.drawing.bars for each in result.front
    )
    data = _explorer(_rescaled(result), atlas, labels, first) | {"tiles": tiles.script_data()}
    front = _front_rows(result, texts, labels)
    columns = grid(front)
    return page_text(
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
        pictures={
            name: name in pictures and embedded(pictures[name].read_bytes())
            for name in ("convergence", "heuristics")
        },
        front=front,
        figures=[
            *(heading(result, name) for name in result.objectives),
            *compress(columns.header[:-1], columns.figures),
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


def _front_rows(result: Record, texts: list[list[str]], labels: list[str]) -> list[dict[str, Any]]:
    return [
        {
            "#": index + 1,
            **{heading(result, n): v for n, v in zip(result.objectives, texts[index], strict=True)},
            **{heading(result, n): shortened(v, _WIDEST_FACT) for n, v in point.facts.items()},
            "": labels[index],
        }
        for index, point in enumerate(result.front)
    ]


def _scripts(result: Record, atlas: Atlas, has_bars: bool) -> list[str]:
    """Return the names of those that the page needs. Each builds on those before it."""
    has_front, has_map = len(result.objectives) > 1, any(atlas.drawings)
    needed = {
        "numbers state explorer drawings details sheets": True,
        "frames": result.frames,
        "front": has_front,
        "dial": has_front and result.briefing and result.briefing.slider,
        "bars": has_bars,
        "colours painting labels": has_map,
        "ground": atlas.is_geographic,
        "panel finder map": has_map,
        "streets": atlas.is_geographic,
    }
    return [name for names, wanted in needed.items() if wanted for name in names.split()]


def _rescaled(result: Record) -> Record:
    """Return it with its objectives in the units of the answers, for the chart beside those."""
    if not (briefing := result.briefing) or not briefing.scales:
        return result
    factors = [briefing.scales.get(name, ("", 1))[1] for name in result.objectives]

    def scaled(values: list[float]) -> list[float]:
        return [value * factor for value, factor in zip(values, factors, strict=True)]

    front = [attrs.evolve(each, objectives=scaled(each.objectives)) for each in result.front]
    start = [attrs.evolve(each, objectives=scaled(each.objectives)) for each in result.start]
    labels = briefing.labels | {name: label for name, (label, _) in briefing.scales.items()}
    return attrs.evolve(
        result, front=front, start=start, briefing=attrs.evolve(briefing, labels=labels)
    )


def _explorer(result: Record, atlas: Atlas, labels: list[str], first: int) -> dict[str, Any]:
    """What the page's scripts need. They write all of it as text, never as markup."""
    briefing, count, texts = result.briefing, len(result.front), objective_texts(result)
    baseline = briefing.baseline if briefing and count and len(result.start) == 1 else "start"
    frames, tables = result.frames, sum(bool(each.table) for each in result.front)
    charts = bar_data([None if frames else each.drawing for each in result.front])
    return {
        "names": [heading(result, name) for name in result.objectives],
        "colours": COLOURS,
        "first": first,
        "briefed": bool(briefing),
        "slider": attrs.asdict(briefing.slider) if briefing and briefing.slider else None,
        "atlas": atlas.shared(result.background),
        "frames": frames and {name: getattr(frames, name) for name in _OF_FRAMES},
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
                **table_data(result, [] if frames else point.table, tables),
            }
            for index, (point, label) in enumerate(zip(result.front, labels, strict=True))
        ],
    }
