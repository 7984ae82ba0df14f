"""A result as text."""

from collections.abc import Sequence
from typing import Any

from hyflex_py._records.result import Record, highlight

_MOST_ROWS = 30
_WIDEST_FACT = 80


def number(value: float) -> str:
    """Eight significant digits, and all the digits of a larger number."""
    return f"{value:.8g}" if abs(value) < 1e8 else f"{value:.0f}"


def printable(text: str) -> str:
    """Users' text, with no character that a terminal would obey."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> str:
    """Aligned columns; those in `right` hold numbers."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if at in right else cell.ljust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )


def strategy_name(configuration: dict[str, Any]) -> str:
    roles = ("algorithm", "selection", "acceptance")
    return " + ".join(configuration[role] for role in roles if role in configuration)


def title(result: Record) -> str:
    name = result.instance["name"]
    return printable(f"{result.domain} on {name}" if name else result.domain)


def method(result: Record) -> str:
    configuration = result.configuration
    first = configuration["population"]
    last = configuration["options"].get("loop.final_population", first)
    sizes = f"{first}" if last == first else f"{first} shrinking to {last}"
    return f"{strategy_name(configuration)}, population {sizes}, seed {configuration['seed']}"


def summarise(result: Record) -> str:
    cut_short = {"interrupt": ", interrupted", "error": ", stopped by an error"}
    lines = [
        f"{title(result)}: {method(result)}",
        f"{result.iterations} iterations in {result.seconds:.2f} s"
        + cut_short.get(result.stopped, ""),
        *_start(result),
        "",
    ]
    if not result.front:
        lines.append("No feasible solution was found.")
        if result.violations:
            lines.append("The closest one breaks these constraints:")
            lines += [f"  {printable(violation)}" for violation in result.violations[:_MOST_ROWS]]
        return "\n".join(lines)
    return "\n".join([*lines, _front(result)])


def _start(result: Record) -> list[str]:
    if not result.start:
        return []
    first = result.start[0]
    pairs = zip(result.objectives, first.objectives, strict=True)
    text = "start: " if len(result.start) == 1 else f"first of {len(result.start)} starts: "
    text += ", ".join(f"{name} {number(value)}" for name, value in pairs)
    if first.violations:
        more = ", and more" * (len(first.violations) > 1)
        text += f"; not feasible as it stands ({printable(first.violations[0])}{more})"
    return [text]


def _shortened(fact: str) -> str:
    return fact if len(fact) <= _WIDEST_FACT else f"{fact[: _WIDEST_FACT - 3]}..."


def _front(result: Record) -> str:
    count = len(result.front)
    marked = highlight(result.points, result.objectives) if len(result.objectives) > 1 else {}
    shown = sorted({*range(0, count, -(-count // _MOST_ROWS)), *marked.values()})
    facts = list(result.front[0].facts)
    rows = [["#", *result.objectives, *facts, ""]]
    for index in shown:
        point = result.front[index]
        labels = ", ".join(label for label, at in marked.items() if at == index)
        rows.append(
            [
                str(index + 1),
                *map(number, point.objectives),
                *(_shortened(point.facts.get(fact, "")) for fact in facts),
                f"<- {labels}" if labels else "",
            ]
        )
    text = table(rows, right=range(len(result.objectives) + 1))
    if len(shown) < count:
        text += f"\n({len(shown)} of the front's {count} solutions)"
    return text
