"""Tells whether a column that was not used looks as if it would change the plans."""

import re
from collections.abc import Collection
from datetime import date, time, timedelta
from difflib import get_close_matches
from typing import Any

from hyflex_lrp._read.tables.columns import DAY_COLUMNS
from hyflex_lrp._read.tables.headings import key, readings, unit_in
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.unit_words import PER, TERMS, words_of
from hyflex_lrp._read.tables.units import parse_unit

_NEAR_MISS = 0.82
_TIME = "a limit of time; a time window is two columns, ready and due"
_SHIFT = "a shift or a break; their columns are ready and due, and break_after and break"
_PICKUP = "pick-ups, whose amounts are read from the customers' column pickup"
_SECOND_WINDOW = "a further time window; only customers have a second, as ready_2 and due_2"
_CARRIER = "a carrier's price, which is read from the customers' column outsource_cost"
_RATE = "a cost or a rate"
_LOAD = "a further load"

# What headings that we do not apply look like, in the form of `key`.
_CONSTRAINTS = {
    _PICKUP: r"pickup|collect|return|backhaul|reverse|empties|abhol|retour|leergut|rückl"
    r"|rückn|rückg|recogida|devoluci|ramass|enlèvement|ophal|emballage|ritiro|^res[oi]$",
    "delivery days": r"(delivery|visit|service|week|liefer|wochen)(days?|tage?)|^(day|jour|día)s?$"
    r"|^(tage|dagen)$|fr[eé][qc]uen|häufigkeit|rhythmus|^visits|^(mon|tues|wednes|thurs|fri)day"
    r"|^(mon|diens|donners|frei)tag|^mittwoch|^(mon|tue|wed|thu|fri)$",
    _SECOND_WINDOW: r"(ready|due|opens?|closes?|window|from|to|start|end|earliest|latest)"
    r"(time)?([2-9]|b)$|^second(?!s$)",
    "a limit of time": r"window|fenster|hours$|^breaks?$|lunch|shift|schicht|pause|horai?r|fenêtre"
    r"|ventana|venster|créneau|slot|^tw|cutoff|release",
    "a time": r"(?<!life)times?(from|to|start|end|min\w*|sec\w*)?$|^time(?!zone|stamp)|zeit(?!zone)"
    r"|dauer|duration|dwell|durée|duraci|heure|^hora|tiempo|temps$|tijd|orario|earliest|latest"
    r"|frühest|spätest|^et[ad]$",
    "a status": r"^(is)?(active|inactive|enabled|disabled|open|closed|existing|mandatory|aktiv)$"
    r"|status|cancel|storn",
    "a unit or a period for each row; only that of a heading or of a number is read": r"^(uom|"
    r"currency|währung|period|zeitraum)$|(unit|einheit|unidad|unité|eenheid)$|unitofmeasure",
    _CARRIER: r"(carrier|courier|outsourc|subcontract|3pl).*(cost|price|rate|fee|tariff?)|^prize$",
    _RATE: r"cost(?!cent)|price|(?<![a-z]{2}[oe])rate$|tariff?|^fees?$|fee$|toll$"
    r"|lease|leasing|wage|penalty|kosten(?!stelle)|preis|miete|maut|gebühr|coût|prix|precio|loyer"
    r"|(?<![aer])rent(al)?$|alquiler|huur|prijs|co2|emission|fuel|consumption|verbrauch"
    r"|^(cap|op)ex|invest(?!ig)|depreciat|abschreib|overhead|salary|lohn|pacht",
    _LOAD: r"weight|volum|pallet|palette|gewicht|qty|quantit|demand|menge|bedarf|poids|^peso"
    r"|cantidad|aantal|parcels|cartons|colli|^(pay)?load|capaci|kapazit",
    "a rule": r"priorit|skill|refrigerat|chilled|frozen|temperatur|hazard|taillift|restriction|kühl"
    r"|hazmat|^adr$|gefahrgut|hebebühne|speed|geschwindigkeit|^m(ax|in)(?!ute)",
    "the column vehicles, which needs a table of vehicles": r"^(vehicle|truck)(s|type)?$"
    r"|^fahrzeug(typ)?$",
    "a fleet, which needs a table of vehicles": r"(vehicle|truck|fahrzeug)e?s$|fleet"
    r"|(vehicle|truck)count",
    "the column served_by": r"^(assigned|home)?(depot|warehouse|lager)(id)?$",
}
_DATED = re.compile(r"date$|^date|datum|fecha|termin$|^(week|woche|kw|month|monat)$")
# Dates and times of the record, and not of the delivery.
_OF_THE_RECORD = re.compile(r"creat|modif|updat|since|^last|export|birth|erstellt|geändert|seit$")
_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?([-/.])(\d\d?|[^\W\d]{3})\1(\d\d){1,2}(?![\d./-])"
)
_CLOCK = re.compile(r"\d\d?(:\d\d\b|h\d\d\b| ?[ap]m$|(\.\d\d)? uhr)")
_REMARK = re.compile(r"|(remark|note|comment)s?|description|name|make|model|bemerkung(en)?")
_STATUS_WORDS = {"open", "closed", "candidate", "active", "inactive", "existing", "planned", ""}
_BY_UNIT = {"time": "a time", "money": _RATE, "mass": _LOAD, "volume": _LOAD}
# So many cells show what a column holds.
_SAMPLED = 1_000
DATES_DOUBT = (
    "is not used: it has several dates, and all rows are taken as one round of deliveries."
)
TO_ORDERS = (
    "To plan each date, give each customer one row here, and put the lines in a table orders, with "
    "the columns date, customer and demand."
)


def several_dates(table: Table, at: int) -> bool:
    heading, cells = key(table.header[at]), set(table.cells(at)) - {""}
    days = {day for cell in cells if (day := day_of(cell))}
    if _OF_THE_RECORD.search(heading):
        return False
    return len(days) > 1 if days else len(cells) > 1 and bool(_DATED.search(heading))


def day_of(cell: Any) -> str:
    """Return the date that the cell holds, or nothing."""
    if isinstance(cell, date):
        return str(cell)[:10] if cell.year > 1904 else ""
    return found[0] if isinstance(cell, str) and (found := _DATE.match(cell)) else ""


def doubt_about(table: Table, at: int) -> str:
    """The end of a sentence about the column, or "" if it looks harmless."""
    values = {str(cell).casefold() for cell in table.cells(at)}
    if values <= {"", "0", "0.0"}:
        return ""
    # Without travel times, a service time changes nothing.
    if "service" in table.names and at == table.column("service"):
        return ""
    if several_dates(table, at):
        return DATES_DOUBT + f" {TO_ORDERS}" * (table.chosen.table == "customers")
    if at in table.aside:
        return table.aside[at]
    if spelling := _near_miss(table, at):
        return (
            f"is not used. Did you mean {spelling!r}? Then rename it. As it is, the plans leave it "
            "out."
        )
    kind = _looks_like(table, at, values)
    if table.chosen.table == "distances" and kind in ("a time", _TIME):
        return (
            "is not used: it looks like travel times, which are read here only if the plan needs "
            "times and neither the option speed nor a table of durations gives them."
        )
    if table.chosen.table == "vehicles":
        timed = re.match(r"ready|due|start|end$|from$|to$|von$|bis$|shift", key(table.header[at]))
        of_customers = "vehicles" in kind or kind in (_PICKUP, _CARRIER)
        kind = _SHIFT if timed or kind in (_TIME, _SECOND_WINDOW) else "" if of_customers else kind
        if not kind and not _REMARK.fullmatch(key(table.header[at])):
            return "is not used, and the plans leave it out."
    return f"is not used: it looks like {kind}, and the plans leave it out." if kind else ""


def _near_miss(table: Table, at: int) -> str:
    """The heading of a column that the table lacks, and that the unit would suit."""
    heading = table.header[at]
    # Their other headings are too near to everyday ones: a carrier code is no carrier's CO2.
    of_the_day = DAY_COLUMNS.get(table.chosen.table, ())
    missing = {
        spelling: name
        for name, role in table.names.items()
        if table.roles.get(name) not in table.used
        if not role.dimension or not parse_unit(unit_in(heading, role), role.dimension).wrong
        for spelling in ([key(name)] if name in of_the_day else role.known)
        if not spelling.endswith("1")
    }
    # A number after a known heading makes it a further column, and no slip.
    known = {spelling for role in table.names.values() for spelling in role.known}
    stem = key(heading).rstrip("23456789")
    if stem not in known and key(heading) not in missing and len(key(heading)) > 2:
        for close in _close_to(key(heading), missing):
            name = missing[close]
            unit = unit_in(heading, table.names[name])
            return (name if close == key(name) else close) + f" ({unit})" * bool(unit)
    return ""


def _close_to(word: str, spellings: Collection[str]) -> list[str]:
    """Return the spelling that the word is a slip for, if any. Short words need their own test."""
    swaps = (word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in range(len(word) - 1))
    swapped = [each for each in swaps if len(word) > 4 and each in spellings]
    return swapped[:1] or get_close_matches(word, spellings, 1, _NEAR_MISS)


def _looks_like(table: Table, at: int, values: set[str]) -> str:
    heading = str(table.header[at])
    if values <= _STATUS_WORDS:
        return "a status"
    if _OF_THE_RECORD.search(key(heading)):
        return ""
    sample = [cell for cell in table.cells(at)[:_SAMPLED] if cell != ""]
    clocked = any(isinstance(cell, time | timedelta) for cell in sample)
    clocked = clocked or any(map(_CLOCK.match, values))
    names = {key(heading), *(each.name for each in readings(heading) if not each.glued)}
    for kind, pattern in _CONSTRAINTS.items():
        if any(re.search(pattern, name) for name in names):
            return _TIME if clocked and kind == "a time" else kind
    if clocked:
        return _TIME
    if not any(re.match(r"\W*\d", str(cell)) for cell in sample):
        return ""
    if key(heading) in ("start", "end", "from", "to", "until", "close", "von", "bis"):
        return _TIME
    words = words_of(heading)
    if PER in words and words[-1] in TERMS:
        return _RATE
    kinds = [TERMS[word].kind for word in words if word in TERMS and word != "to"]
    return next((_BY_UNIT[kind] for kind in kinds if kind in _BY_UNIT), "")
