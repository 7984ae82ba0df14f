"""Rows as CSV and as LaTeX. Users' text stays text in both."""

import csv
import io
import math
from collections.abc import Sequence
from typing import Any

from hyflex_py._contracts.domain import Rows

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_LATEX = str.maketrans(
    {char: "\\" + char for char in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " ", "\r": " "}
    # After \\, LaTeX would read these as its argument.
    | {"[": "{[}", "*": "{*}"}
)


def as_csv(rows: Rows) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
        return None if isinstance(value, float) and math.isnan(value) else value

    text = io.StringIO()
    lines = [list(rows[0]), *(list(row.values()) for row in rows)] if rows else []
    csv.writer(text).writerows(map(cell, line) for line in lines)
    # Excel takes a CSV for UTF-8 only if it starts with a byte-order mark.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def shown(value: Any, column: str = "") -> str:
    """A cell for people to read."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if not isinstance(value, float):
        return str(value)
    if column in ("p", "Holm p"):
        return f"{value:.2g}"
    return f"{value:.1f}" if abs(value) >= 1e5 else f"{value:.{6 if abs(value) >= 10 else 5}g}"


def as_latex(rows: Rows) -> str:
    """A tabular for the booktabs package."""
    if not rows:
        return ""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(cell.translate(_LATEX).replace("–", "--") for cell in cells) + r" \\"

    columns = "".join("l" if isinstance(value, str) else "r" for value in rows[0].values())
    body = [line([shown(value, key) for key, value in row.items()]) for row in rows]
    head = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", line(list(rows[0])), r"\midrule"]
    return "\n".join([*head, *body, r"\bottomrule", r"\end{tabular}", ""])
