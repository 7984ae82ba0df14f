"""A source's cost and CO2, which are for a unit of demand and a unit of distance at once."""

import re
from typing import NamedTuple

import numpy as np

from hyflex_lrp._model.instance import Assumption
from hyflex_lrp._model.numbers import Floats
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.conversion import Converter, checked_unit
from hyflex_lrp._read.tables.headings import key, names_with_unit, unit_in
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.unit_words import TERMS
from hyflex_py import InputError

RATES = {"cost": "EUR/t/km", "co2": "g/t/km"}
# The distance in EUR/tkm, EUR/t/100 km, g per tonne-km, and USD per ton-mile.
_LENGTH = re.compile(
    r"(?:[\s_]*(?:[/·*×-]|(?<![^\W_])(?:per|pro|je|and|und|x)(?![^\W_])))?[\s_]*(10+)?[\s_]*"
    r"(km|kilomet(?:re|er)s?|miles?|(?<![^\W_])(?:nmi|mi|m))(?![^\W_])",
    re.I,
)


class _Heading(NamedTuple):
    """A heading as it is without its distance, which is so many `lengths` of that `word`."""

    rest: str
    lengths: int = 1
    word: str = ""

    @classmethod
    def of(cls, heading: object) -> "_Heading":
        text = re.sub(r"(/\s*)\(([^()]*)\)", r"\1\2", str(heading))
        if not (found := _LENGTH.search(text)):
            return cls(text)
        return cls(
            text[: found.start()] + text[found.end() :], int(found[1] or 1), found[2].lower()
        )


def find_rates(table: Table) -> bool:
    """Give the columns of rates their roles, and return whether there is one."""
    for name in RATES:
        role = table.names[name]
        for group in role.groups if table.column(name) is None else ():
            for at, heading in enumerate(table.header[: table.width]):
                rest, taken = _Heading.of(heading).rest, {*table.roles.values()}
                named = key(rest) in group or names_with_unit(rest, role, group)
                if named and at not in {*taken, *table.settled.values()}:
                    table.roles.setdefault(name, at)
    return any(name in table.roles for name in RATES)


def read_rate(table: Table, name: str, converter: Converter, assumed: Assumed) -> Floats:
    """Return the rates in the network's units. Without a column they are 0."""
    if (column := table.column(name)) is None:
        return np.zeros(len(table))
    if column >= table.width:
        raise InputError(
            f"{table.place}, column {table.header[column]}: its cells have units. Write bare "
            f"numbers, and the whole unit in the heading, like {name} ({RATES[name]})."
        )
    heading = _Heading.of(written := table.header[column])
    unit = unit_in(heading.rest, table.names[name])
    table.derive(name, column, table.cells(column), unit)
    if (not unit or checked_unit(table, name).per is None) == bool(heading.word):
        lacks = "an amount of the goods" if heading.word else "a distance"
        raise InputError(
            f"{table.place}, column {written}: line haul is for a unit of demand over a unit of "
            f"distance, and this heading lacks {lacks}. Give a rate like {name} ({RATES[name]})."
        )
    rates = converter.numbers(table, name)
    if not heading.word:
        return rates
    length = heading.lengths * converter.length_of(table, name, TERMS[heading.word])
    if length != 1:
        how = f"÷ {length:.6g}"
        assumed.note(
            Assumption(f"Sources: {written}", how, "", "converted to the unit of distance"),
            f"{table.place}: {written} is converted to the network's unit of distance, {how}.",
        )
    return rates / length
