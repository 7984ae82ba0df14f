"""Says what each file, column and row was used as, and warns of what a plan will not respect."""

import logging
import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from hyflex_lrp._model.instance import MAX_NUMBER, Columns
from hyflex_lrp._model.listing import listed
from hyflex_lrp._read.tables.cells import as_id
from hyflex_lrp._read.tables.table import IGNORE, Table, key, setting

_LOG = logging.getLogger("hyflex_py")
_LISTED = 12
_NEAR_MISS = 0.82

# What headings that we do not apply look like, in the form of `key`.
_CONSTRAINTS = {
    "pick-ups": r"pickup|collect|returns?$|backhaul|abhol|retour",
    "delivery days": r"(delivery|visit|service|week|liefer)(days?|tage?)|^days?$|frequency"
    r"|^(mon|tues|wednes|thurs|fri)day",
    "a second time window": r"(ready|due|opens?|closes?|window|from|to|start|end|earliest|latest)"
    r"(2|b)$|^second",
    "a limit of time": r"window|zeitfenster|hours$|^breaks?$|lunch|shift",
    "a status": r"^(is)?(active|inactive|enabled|disabled|open|closed|existing|mandatory|aktiv)$"
    r"|status",
    "a further load": r"weight|volume|pallet|gewicht|^qty$|^quantity$",
    "a rule": r"priority|skill|refrigerat|chilled|frozen|temperature|hazard|taillift|restriction"
    r"|^m(ax|in)(?!ute)",
    "the column vehicles, which needs a table of vehicles": r"^(vehicle|truck)(s|type)?$",
    "the column served_by": r"^(assigned|home)?(depot|warehouse)(id)?$",
}
_STATUS_WORDS = {"open", "closed", "candidate", "active", "inactive", "existing", "planned", ""}
_HARMLESS = re.compile(
    r"today|route|tour|plan|front|current|start|result|readme|note|licen[cs]e|info"
)


def _listed(names: list[str]) -> str:
    return listed(names, _LISTED)


def _unused(table: Table) -> list[int]:
    return [
        at
        for at in range(table.width)
        if at not in table.used and (table.header[at] != "" or any(table.cells(at)))
    ]


def other_columns(table: Table) -> Columns:
    """Those that were not used, to come along with the plan. Whole numbers stay whole."""

    def kept(cell: Any) -> str | float:
        if type(cell) in (int, float):
            small = abs(cell) < MAX_NUMBER
            return (int(cell) if cell == int(cell) else float(cell)) if small else str(cell)
        if isinstance(cell, bool):
            return str(cell).upper()
        return as_id(cell) or str(cell).removesuffix(" 00:00:00")

    columns: dict[str, list[str | float]] = {}
    for at in _unused(table):
        heading = str(table.header[at] or "column")
        taken = heading in columns or not table.header[at]
        columns[f"{heading} {at + 1}" if taken else heading] = list(map(kept, table.cells(at)))
    return columns


def account_for(table: Table) -> None:
    """After the table has been read."""
    used = [
        f"{heading} as {role}" if key(heading) != key(role) else str(heading)
        for role, at in sorted(table.roles.items(), key=lambda item: item[1])
        if at in table.used and (heading := table.header[at]) is not None
        if role not in ("lat_lon", "lon_lat", "coordinates", "window")
    ]
    unused = _unused(table)
    text = f"{table.place}: using {', '.join(used)}."
    if unused:
        text += (
            f" Not used: {_listed([str(table.header[at] or f'column {at + 1}') for at in unused])}."
        )
    if table.skipped:
        text += f" Skipped: {_listed(table.skipped)}."
    _LOG.info(text)
    for at in (at for at in unused[:200] if at not in table.settled.values()):
        if doubt := _doubt(table, at):
            heading = table.header[at]
            _LOG.warning(
                f"{table.place}: the column {heading!r} {doubt} If that is right, say so with "
                f"{setting(IGNORE, heading)}."
            )


def _doubt(table: Table, at: int) -> str:
    heading, values = key(table.header[at]), {str(cell).casefold() for cell in table.cells(at)}
    if values <= {"", "0", "0.0"}:
        return ""
    missing = {
        spelling: role
        for role, spellings in table.names.items()
        if table.roles.get(role) not in table.used
        for spelling in spellings.replace("|", " ").split()
    }
    if heading not in missing and len(heading) > 2:
        for close in get_close_matches(heading, missing, 1, _NEAR_MISS):
            role = missing[close]
            return (
                f"is not used. Did you mean {close if close != key(role) else role!r}? Then rename "
                "it. As it is, the plans leave it out."
            )
    kinds = [kind for kind, pattern in _CONSTRAINTS.items() if re.search(pattern, heading)]
    if values <= _STATUS_WORDS:
        kinds = ["a status"]
    elif any(re.match(r"\d\d?:\d\d\b", value) for value in values) and heading not in missing:
        kinds = kinds or ["a limit of time; a time window is two columns, ready and due"]
    if kinds:
        return f"is not used: it looks like {kinds[0]}, and the plans leave it out."
    if "max_stops" in table.names and heading:
        return "is not used, and the plans leave it out."
    return ""


def account_for_others(label: str, titles: Iterable[str], roles: Iterable[str]) -> None:
    """Files or sheets that are no table of the network. They are judged by name, unopened."""
    titles = list(titles)
    doubtful = [
        title
        for title in titles
        if not _HARMLESS.search(title.casefold()) and not title.lower().endswith((".txt", ".json"))
    ]
    if others := [title for title in titles if title not in doubtful]:
        _LOG.info(f"{label}: not used for the network: {_listed(others)}.")
    if doubtful:
        _LOG.warning(
            f"{label}: not used: {_listed(doubtful)}. To use a table, call it "
            f"{' or '.join(roles)}; else move it away."
        )
