"""Dates as people type them, and as spreadsheets and order systems export them."""

import logging
import re
import unicodedata
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

import numpy as np

from hyflex_lrp._model.instance import Assumption
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.cells import as_id, unwrapped
from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError

ORDERS_OF_A_DATE = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# Other years are the placeholders of order systems, or numbers that are no dates.
_YEARS = range(1970, 2100)
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()
# A reading under which the dates span more days than this gives way to one under which they do not.
_LIKELY_SPAN = 3 * 366
_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "january januar janner enero janvier gennaio januari",
            "february februar febrero fevrier febbraio februari",
            "march marz maerz mrz marzo mars maart mrt",
            "april abril avril aprile",
            "may mai mayo maggio mei",
            "june juni junio juin giugno",
            "july juli julio juillet luglio",
            "august agosto aout augustus",
            "september septiembre septembre settembre",
            "october oktober octubre octobre ottobre",
            "november noviembre novembre",
            "december dezember diciembre decembre dicembre",
        ],
        1,
    )
    for name in names.split()
}
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag"
    " freitag samstag sonnabend sonntag lunes martes miercoles jueves viernes sabado domingo lundi"
    " mardi mercredi jeudi vendredi samedi dimanche lunedi martedi mercoledi giovedi venerdi sabato"
    " domenica maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"
)
_FILLERS = {
    "st",
    "nd",
    "rd",
    "th",
    "er",
    "o",
    "of",
    "the",
    "de",
    "del",
    "den",
    "le",
    "年",
    "月",
    "日",
}
_TIME = re.compile(
    r"(?<=\d)(?:,?\s+(?:at |um )?|[T_]|(?<=\d{4}):)"
    r"(\d\d?(?:[:h]\d\d|\.\d\d(?![./-]\d{4})| ?[AaPp][Mm]\b).*)"
    r"|(?<=^\d{4}-\d\d-\d\d)(?:Z|[-+]\d\d:\d\d)$"
    r"|(?<=\d{8})[T ]?\d{6}Z?$|(?<=^\d{5})[.,]\d+$"
)


def without_time(cell: Any) -> Any:
    """Return the cell less its time of day."""
    if type(cell) is str:
        return cell[: found.start()] if (found := _TIME.search(cell)) else cell
    if isinstance(cell, datetime):
        return cell.date()
    return cell // 1 if type(cell) is float else cell


def time_in(cell: Any) -> str:
    """Return the time of day that follows a date in a text, or nothing."""
    found = _TIME.search(cell) if type(cell) is str else None
    return found[1] or "" if found else ""


def _day(year: str, month: str | int, day: str) -> int | None:
    if len(year) not in (2, 4) or max(len(day), len(str(month))) > 2:
        return None
    full = int(year) if len(year) == 4 else _YEARS[0] + (int(year) - _YEARS[0]) % 100
    try:
        return date(full, int(month), int(day)).toordinal() if full in _YEARS else None
    except ValueError:
        return None


def _month(word: str) -> int | None:
    months = {number for name, number in _MONTHS.items() if name.startswith(word)}
    return months.pop() if len(months) == 1 and len(word) > 2 else None


def _is_weekday(word: str) -> bool:
    return len(word) > 1 and f" {word}" in f" {_WEEKDAYS}"


def _readings(cell: Any) -> Mapping[str, int | None]:
    """Return the cell's day under each order that it may be in. A sure one is under ""."""
    cell = without_time(unwrapped(cell) if type(cell) is str else cell)
    if isinstance(cell, date):
        return {"": cell.toordinal() if cell.year in _YEARS else None}
    text = unicodedata.normalize("NFKD", without_time(as_id(cell) or "")).casefold().lstrip("'")
    text = "".join(each for each in text[:60] if not unicodedata.combining(each))
    numbers, words = re.findall("[0-9]+", text), re.findall(r"[^\W\d_]+", text)
    if numbers == [text]:
        return _of_digits(text)
    words = [word for word in words if word not in _FILLERS]
    # The mar of martes is a weekday only where another word or number is the month.
    months = [word for word in words if _month(word)][-1:] if len(numbers) == 2 else []
    if not all(_is_weekday(word) for word in words if word not in months):
        return {}
    if months and (month := _month(months[0])):
        day, year = numbers[:: -1 if len(numbers[0]) == 4 else 1]
        return {"": _day(year, month, day)}
    if len(numbers) != 3:
        return {}
    first, second, third = numbers
    if len(first) == 4:
        return {"": _day(first, second, third)}
    return {
        "dmy": _day(third, second, first),
        "mdy": _day(third, first, second),
        "ymd": _day(first, second, third) if len(third) == 2 else None,
    }


def _of_digits(text: str) -> Mapping[str, int | None]:
    if len(text) == 5:
        day = _EXCEL_EPOCH + int(text)
        return {"": day if date.fromordinal(day).year in _YEARS else None}
    if len(text) == 8 and (sure := _day(text[:4], text[4:6], text[6:])):
        return {"": sure}
    if len(text) not in (6, 8):
        return {}
    return _readings(f"{text[:2]}/{text[2:4]}/{text[4:]}")


def is_date(cell: Any) -> bool:
    return any(_readings(cell).values())


def iso(day: int) -> str:
    return date.fromordinal(day).isoformat()


def read_dates(
    table: Table, column: int, order: str | None, assumed: Assumed, *, empty: bool = False
) -> Ints:
    """Return each cell's day as an ordinal. With `empty`, an empty cell is 0.

    All cells of the column have one `order` of day, month and year. If it is None, they show it.
    """
    cells, found = table.cells(column), []
    for index, cell in enumerate(cells):
        days = {each: day for each, day in _readings(cell).items() if day}
        if not days and not (empty and cell == ""):
            fault = f"{str(cell)[:40]!r} is not a date" if cell != "" else "no date"
            raise InputError(
                f"{table.at(index, column)}: {fault}. Write one like 2026-03-01, or delete the row."
            )
        found.append(days or {"": 0})
    if unsure := {index: days for index, days in enumerate(found) if "" not in days}:
        order = _settle_order(table, column, unsure, order)
        _warn_of_half_converted(table, column, unsure)
        spoken = ORDERS_OF_A_DATE[order]
        example = next(iter(unsure))
        shown = f"{cells[example]} is {iso(unsure[example][order])}"
        assumed.note(
            Assumption(f"{table.chosen.table.title()}: {table.header[column]}", spoken, "", shown),
            f"{table.place}: the dates are read with the {spoken}, so {shown}.",
        )
    return np.array([days.get("", days.get(order or "")) for days in found], np.int64)


def _settle_order(
    table: Table, column: int, unsure: Mapping[int, Mapping[str, int]], given: str | None
) -> str:
    cells, orders, proof = table.cells(column), [given] if given else list(ORDERS_OF_A_DATE), 0
    for index, days in unsure.items():
        left = [each for each in orders if each in days]
        if not left:
            why = (
                f"as date_order={given} says"
                if given
                else f"as {cells[proof]} in row {table.number(proof)} has"
            )
            raise InputError(
                f"{table.at(index, column)}: {cells[index]} does not have the "
                f"{ORDERS_OF_A_DATE[orders[0]]}, {why}. Write all dates in one way, like "
                "2026-03-01."
            )
        orders, proof = (
            left,
            index if left[0] != orders[0] or left == orders[:1] != orders else proof,
        )
    read = {each: [days[each] for days in unsure.values()] for each in orders}
    # Where points part the numbers, no country puts the month first.
    if "dmy" in orders and all("." in str(cells[index]) for index in unsure):
        orders = [each for each in orders if each != "mdy"]
    orders = [each for each in orders if np.ptp(read[each]) <= _LIKELY_SPAN] or orders
    for position, (index, days) in enumerate(unsure.items()):
        if len({read[each][position] for each in orders}) > 1:
            meanings = " or ".join(dict.fromkeys(_spelt(days[each]) for each in orders))
            advice = " or ".join(
                f"--set date_order={each} ({ORDERS_OF_A_DATE[each]})" for each in orders
            )
            raise InputError(
                f"{table.at(index, column)}: {cells[index]} could be {meanings}, and no other "
                f"date shows which. Say so with {advice}."
            )
    return orders[0]


def _spelt(day: int) -> str:
    found = date.fromordinal(day)
    month = next(name for name, number in _MONTHS.items() if number == found.month)
    return f"{found.day} {month.title()} {found.year}"


def _warn_of_half_converted(table: Table, column: int, unsure: Mapping[int, Any]) -> None:
    """A spreadsheet of another country swaps day and month where it can, and leaves the rest."""
    cells = table.cells(column)
    converted = [index for index, cell in enumerate(cells) if isinstance(cell, date)]
    if converted and all(cells[index].day <= 12 for index in converted):
        text = next(iter(unsure))
        logging.getLogger("hyflex_py").warning(
            f"{table.at(converted[0], column)}: {cells[converted[0]]} is a date, and "
            f"{cells[text]} in row {table.number(text)} is text. A spreadsheet may have swapped "
            "the day and the month of those that it converted. Check them against the export."
        )
