"""Units in headings and cells, and whether they suit their columns."""

import re
from typing import Any

from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError

NO_UNIT = ("-", "–", "text")

_KINDS = {
    "an amount": "kg g t to ton tons tonne tonnes lb lbs l litres liters m3 m³ cbm pcs pieces units"
    " stk pallets pal boxes cases",
    "a length": "km mi miles metres meters m ft",
    "a time": "min mins minutes h hours s sec hh:mm h:mm",
    "money": "eur usd gbp chf € $ £",
    "an angle": "deg degree degrees ° grad",
}
_KIND_OF = {unit: kind for kind, units in _KINDS.items() for unit in units.split()}
_EXPECTED = {
    **dict.fromkeys(["demand", "volume", "capacity"], "an amount"),
    **dict.fromkeys(["opening_cost", "vehicle_cost"], "money"),
    **dict.fromkeys(["lat", "lon"], "an angle"),
    **dict.fromkeys(["x", "y", "max_distance"], "a length"),
}
_A_DISTANCE = r"(l|lit(re|er)s?|kwh|kg)\b[^\d]*", "litres or kWh for one unit of distance"
_KILOGRAMS = r"kg\b[^\d]*(2[^\d]*)?", "kilograms"
_FIXED = {
    **dict.fromkeys(["fuel_empty", "fuel_full"], _A_DISTANCE),
    **dict.fromkeys(["co2_per_unit", "opening_co2", "handling_co2"], _KILOGRAMS),
}
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d]\w*)\.?")


def as_unit(cell: Any) -> str:
    """What a cell of a row of units holds, or "". In brackets, any text is one."""
    if bracket := re.fullmatch(r"[(\[](.+)[)\]]", text := str(cell)):
        return bracket[1]
    parts = text.casefold().removeprefix("in ").split("/")
    known = parts[0] in _KIND_OF or text.casefold() in (*NO_UNIT, "kwh/km")
    return text.removeprefix("in ") if known else ""


def settle_units(table: Table) -> None:
    """Move a unit that the cells carry to their heading, and check each heading's."""
    for name in (name for name in table.names if name in _EXPECTED.keys() - {"lat", "lon"}):
        if (column := table.column(name)) is not None:
            _lift_unit(table, name, column)
    for name in (name for name in table.names if name in _EXPECTED or name in _FIXED):
        if (column := table.column(name)) is not None and (unit := table.unit(column)):
            _check(table, name, column, unit)


def _lift_unit(table: Table, name: str, column: int) -> None:
    given, unit = table.cells(column), table.unit(column)
    for index, cell in enumerate(given):
        match = type(cell) is str and cell[-1:] > "9" and _WITH_UNIT.fullmatch(cell)
        if match and match[2].casefold() in _KIND_OF:
            if match[2].casefold() != (unit := unit or match[2]).casefold():
                raise InputError(
                    f"{table.at(index, column)}: {cell} is not in {unit}, as the column is "
                    "elsewhere. Convert it."
                )
            given[index] = match[1]
    if given != table.cells(column):
        table.derive(name, column, given, "" if table.unit(column) else unit)


def _check(table: Table, name: str, column: int, unit: str) -> None:
    heading = table.header[column]
    if name in _FIXED:
        pattern, wanted = _FIXED[name]
        if not re.fullmatch(pattern, unit.casefold().replace("kgco", "kg co")):
            raise InputError(
                f"{table.place}, column {heading}: values in {unit} are not read. "
                f"Convert them to {wanted}, and correct the heading."
            )
        return
    # Loads are also counted in loading metres.
    kind = _KIND_OF.get(unit.casefold()) if unit != "m" or _EXPECTED[name] != "an amount" else None
    chosen = any(str(heading).startswith(str(table.header[at])) for at in table.settled.values())
    if kind not in (None, _EXPECTED[name]) and not chosen:
        raise InputError(
            f"{table.place}, column {heading}: is this the {name}? {unit} is {kind}, and {name} is "
            f"{_EXPECTED[name]}. Say which column is, with --set columns={name}:HEADING."
        )


def check_same_unit(table: Table, name: str, unit: str, whose: str) -> None:
    column = table.column(name)
    if unit and column is not None and table.unit(column).casefold() not in ("", unit.casefold()):
        raise InputError(
            f"{table.place}, column {name}: its unit is not {whose}, {unit}. Use one unit."
        )


def currency_of(depots: Table) -> str:
    """From a heading like `opening_cost (EUR/day)`."""
    unit = depots.unit(depots.need("opening_cost"))
    found = re.search(r"\b(?:[A-Z]{3}|eur|usd|gbp|chf)\b|\w*[€$£¥]", unit)
    return (found[0].upper() if found[0].isalpha() else found[0]) if found else ""
