"""Reads columns of numbers in the network's own units, whatever units their headings give."""

import logging
from fractions import Fraction
from typing import NamedTuple, NoReturn

import numpy as np

from hyflex_lrp._model.instance import DAYS_A_YEAR, MAX_NUMBER, Assumption
from hyflex_lrp._model.numbers import Floats
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.unit_words import TERMS, Term
from hyflex_lrp._read.tables.units import (
    ANGLE,
    CO2,
    COUNT,
    FUEL,
    LENGTH,
    LOAD,
    MINUTES,
    MONEY,
    PLANE,
    VOLUME,
    Dimension,
    Quantity,
    Unit,
    parse_unit,
)
from hyflex_py import InputError

_DAY = TERMS["day"]
_PERIODS = {TERMS[word].size: word for word in ("week", "fortnight", "month", "quarter", "year")}
_KINDS = {"length": "a length", "time": "a time", "money": "money", "angle": "an angle"}
_DOLLARS = {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"}
_SIGNS = {"$": _DOLLARS, "¥": {"JPY", "CNY"}}


class _Stated(NamedTuple):
    """A unit, and the heading that gave it. If `adopted`, the leading column gave none."""

    term: Term
    heading: str
    adopted: bool = False


def checked_unit(table: Table, name: str) -> Unit:
    """The unit of a column that the table has. One that does not fit its dimension is refused."""
    dimension, text = _dimension(table, name), table.unit(name)
    unit = parse_unit(text, dimension)
    if not unit.wrong:
        return unit
    column = table.need(name)
    heading, simple = table.header[column], not unit.is_rate and dimension.per is None
    if simple and dimension.of not in (CO2, MINUTES):
        if table.is_chosen(name):
            return Unit()
        raise InputError(
            f"{table.place}, column {heading}: is this the {name}? {text} is "
            f"{_KINDS.get(unit.wrong[0].kind, 'another kind of unit')}. Say which column is, with "
            f"{table.chosen.setting((name, 'HEADING'))}."
        )
    if all(term[1:] == _DAY[1:] for term in unit.wrong) and not dimension.per:
        return unit._replace(wrong=())
    return unit


def refuse_unit(table: Table, name: str, reason: str = "") -> NoReturn:
    """Another column of the table may be what the unit suits."""
    dimension, text = _dimension(table, name), table.unit(name)
    heading = table.header[table.need(name)]
    others = [
        other
        for other, role in table.names.items()
        if role.dimension and other not in table.roles and table.column(other) is None
        if (unit := parse_unit(text, role.dimension)).fits and unit.of and unit.per
    ]
    remedy = reason or f"Convert them to a unit like {dimension.example}, and correct the heading."
    if len(others) == 1 and not reason:
        remedy += f" If it is the {others[0]}, use {table.chosen.setting((others[0], heading))}."
    raise InputError(
        f"{table.place}, column {heading}: values in {text} are not read as {name}. {remedy}"
    )


def _dimension(table: Table, name: str) -> Dimension:
    dimension = table.names[name].dimension
    assert dimension, f"The column {name} states no dimension."
    return dimension


class Converter:
    """Loads are held in the unit of the demand, and lengths in that of the distances.

    Money is whole units of one currency; fuel is litres, kWh or kg; CO2 is kg. What adds up over
    time is for one round of deliveries, which is a day unless the demand says otherwise.
    """

    def __init__(self, days_a_year: float | None, assumed: Assumed) -> None:
        self._days, self._assumed = days_a_year, assumed
        self._round, self.load_unit = _DAY, ""
        self._units: dict[Quantity, _Stated] = {}
        self._days_used = False

    def lead(self, table: Table, name: str) -> None:
        """Let this column's unit be the network's for its quantity."""
        quantity, unit = _dimension(table, name).of, checked_unit(table, name)
        heading = str(table.header[table.need(name)])
        if unit.of:
            self._units[quantity] = _Stated(unit.of, heading)
        if quantity is LOAD:
            spread = unit.period and unit.period[1:] != _DAY[1:] and self._days
            self.load_unit = (unit.of.word if unit.of else "") if spread else table.unit(name)
        if quantity is LOAD and unit.period and unit.period.kind != "day" and not self._days:
            self._round = unit.period
            period = _spoken(unit.period)
            self._assumed.warn(
                "A round of deliveries",
                period,
                f"{table.place}: {heading!r} is for {period}, so each customer gets all that in "
                f"one visit, and costs are for {period}. To plan a mean day, give the delivery "
                f"days, like --set days_a_year={DAYS_A_YEAR}.",
            )

    def lead_lengths(self, unit: str, label: str) -> None:
        """Let the distances' unit, if it is one, be the network's."""
        parsed = parse_unit(unit, Dimension(LENGTH, each=("route", "day")))
        if parsed.of:
            self._units[LENGTH] = _Stated(parsed.of, f"the distances ({unit})")
        elif parsed.unknown:
            logging.getLogger("hyflex_py").warning(
                f"{label}: the distances are in {unit!r}, which is no unit that is known, so no "
                "rate, range or fuel figure is converted to it. Write km, m, mi or nmi in the "
                "heading, or no unit."
            )

    @property
    def kilometres(self) -> float:
        """The length of a unit of distance."""
        return float(self._units[LENGTH].term.size) if LENGTH in self._units else 1.0

    @property
    def currency(self) -> str:
        """A sign stays a sign, and a word becomes its code."""
        if MONEY not in self._units:
            return ""
        term = self._units[MONEY].term
        word = term.word.split()[-1]
        return term.family if word.isalpha() else word.upper()

    def check_days_used(self, label: str) -> None:
        if self._days and not self._days_used:
            logging.getLogger("hyflex_py").warning(
                f"{label}: the option days_a_year changes nothing, as no heading has a period, "
                "like opening_cost (EUR/year)."
            )

    def numbers(
        self, table: Table, name: str, empty: float | None = None, bound: float | None = None
    ) -> Floats:
        """An empty cell becomes `empty`, or is refused. A `bound` holds on both sides of 0."""
        column, unit = table.need(name), checked_unit(table, name)
        factor = self._factor(table, name, unit)
        high = MAX_NUMBER if bound is None else bound
        values = table.numbers(column, 0 if bound is None else -bound, high, empty)
        if factor == 1 and not unit.inverse:
            return values
        given = np.isfinite(values) & [cell != "" for cell in table.cells(column)]
        with np.errstate(divide="ignore"):
            plain = 1 / values[given] if unit.inverse else values[given]
        values[given] = plain * float(factor.numerator) / float(factor.denominator)
        for index in np.flatnonzero(given & (np.abs(values) > high))[:1]:
            raise InputError(
                f"{table.at(index, column)}: converted from {table.unit(name)}, the value is past "
                f"the limit of {high:g}. Check it."
            )
        heading = table.header[column]
        how = f"{float(factor):.6g} ÷ the value" if unit.inverse else f"× {float(factor):.6g}"
        source, said = "converted", f"converted to the network's units, {how}"
        if unit.period and self._counts_days(unit.period, _dimension(table, name)):
            days = f"with {self._days or DAYS_A_YEAR:g} delivery days a year"
            source, said = f"{source}, {days}", f"{said}, {days}"
        self._assumed.note(
            Assumption(f"{table.chosen.table.title()}: {heading}", how, "", source),
            f"{table.place}: {heading} is {said}.",
        )
        return values

    def length_of(self, table: Table, name: str, term: Term) -> float:
        """Return how many units of distance the term is, which that column's heading has."""
        return float(self._size(table, name, term, LENGTH))

    def _factor(self, table: Table, name: str, unit: Unit) -> Fraction:
        dimension = _dimension(table, name)
        # A round of a week has a week's routes, so a week is what their limits are for anyway.
        wrong = [term for term in unit.wrong if dimension.per or not self._is_round(term)]
        if any(term.family == "gallon" for term in wrong) and FUEL in dimension[:2]:
            refuse_unit(table, name, "Gallons differ: write US gal or UK gal in the heading.")
        if wrong or (unit.unknown and not unit.of and dimension.of in (FUEL, CO2)):
            refuse_unit(table, name)
        if unit.unknown and dimension.of not in (PLANE, ANGLE, COUNT):
            self._pass_over(table, name, unit)
        if dimension.of is MONEY:
            self._check_signs(table, name)
        factor = self._size(table, name, unit.of, dimension.of)
        if dimension.per:
            factor /= self._size(table, name, unit.per, dimension.per)
        if dimension.periodic and unit.period:
            factor *= self._share(table, name, unit.period, dimension)
        return factor

    def _is_round(self, term: Term) -> bool:
        return term[1:] == self._round[1:]

    def _pass_over(self, table: Table, name: str, unit: Unit) -> None:
        """A word that we do not know may be a currency, or a remark."""
        heading, (word, *more) = str(table.header[table.need(name)]), unit.unknown
        money = _dimension(table, name).of is MONEY
        if money and not more and not unit.of and len(word) == 3 and word.upper() in heading:
            self._size(table, name, Term(word, "money", family=word.upper()), MONEY)
        elif not table.is_chosen(name):
            logging.getLogger("hyflex_py").warning(
                f"{table.place}: {' '.join(unit.unknown)!r} in the heading {heading!r} is no unit "
                "or period that is known, so it changes no value. If that is right, say so with "
                f"{table.chosen.setting((name, heading), lasting=True)}."
            )

    def _check_signs(self, table: Table, name: str) -> None:
        text = "".join(cell for cell in table.cells(table.need(name)) if isinstance(cell, str))
        for sign in (sign for sign in "€$£¥" if sign in text):
            self._size(table, name, TERMS[sign], MONEY)

    def _size(self, table: Table, name: str, term: Term | None, quantity: Quantity) -> Fraction:
        """How many of the network's units the term is."""
        if term is None or (term.word == "unit" and quantity is not _dimension(table, name).of):
            return Fraction(1)
        heading = str(table.header[table.need(name)])
        if quantity.base is not None:
            if (quantity is MONEY and term.family) or (quantity is FUEL and term.kind != "count"):
                first = self._units.setdefault(quantity, _Stated(term, heading))
                if first.term.kind != term.kind or not _one_currency(first.term, term):
                    self._refuse_mixture(table, name, term, first)
            return term.size / quantity.base
        # The 100 km of a rate is no unit of distance.
        divides = quantity is _dimension(table, name).per
        bare = TERMS.get(term.word.split()[-1], term) if divides and " " in term.word else term
        if quantity not in self._units:
            self._adopt(table, heading, bare, quantity)
        first = self._units[quantity]
        if bare[1:] != first.term[1:]:
            words = {term.word, first.term.word}
            # Beside pounds, a ton may be a short one.
            unsure = words & {"ton", "tons"} and words & {"lb", "lbs", "pound", "pounds"}
            if first.adopted:
                refuse_unit(
                    table,
                    name,
                    f"{first.heading!r} has another unit, and the {quantity.name} has none. Give "
                    f"that its unit, like {quantity.name} ({first.term.word}).",
                )
            if (term.kind, term.family) != (first.term.kind, first.term.family) or unsure:
                self._refuse_mixture(table, name, term, first)
        return term.size / first.term.size

    def _refuse_mixture(self, table: Table, name: str, term: Term, first: _Stated) -> NoReturn:
        raise InputError(
            f"{table.place}, column {table.header[table.need(name)]}: {term.word} cannot be "
            f"converted to {first.term.word}, the unit of {first.heading}. Use one unit."
        )

    def _adopt(self, table: Table, heading: str, term: Term, quantity: Quantity) -> None:
        self._units[quantity] = _Stated(term, heading, adopted=True)
        subject = f"Unit of the {quantity.name}"
        if term.size == 1 or quantity is VOLUME:
            self._assumed.note(Assumption(subject, term.word, "", f"assumed, as in {heading}"))
            return
        word = term.word
        self._assumed.warn(
            subject,
            word,
            f"{table.place}: the {quantity.name} has no unit, and is taken to be in {word}, as in "
            f"{heading!r}. Give it its unit in its heading, like {quantity.name} ({word}).",
        )

    def _counts_days(self, period: Term, dimension: Dimension) -> bool:
        """Whether the number of delivery days says what part of the period a round is."""
        is_a_day = period.kind == "day" and "day" in dimension.each
        return dimension.periodic and not is_a_day and period.kind != self._round.kind

    def _share(self, table: Table, name: str, period: Term, dimension: Dimension) -> Fraction:
        """The part of the period that one round of deliveries is."""
        if period.kind == "day" and "day" in dimension.each:
            return 1 / period.size
        if period.kind == self._round.kind:
            return self._round.size / period.size
        days = Fraction(self._days or DAYS_A_YEAR)
        source = "your options" if self._days else "a default"
        self._assumed.note(Assumption("Delivery days", float(days), "a year", source))
        first, self._days_used = not self._days_used, True
        if first and not self._days:
            logging.getLogger("hyflex_py").warning(
                f"{table.place}: {table.header[table.need(name)]!r} is for {_spoken(period)}, and "
                f"is converted to {_spoken(self._round)} at {days} delivery days a year. Give "
                f"your own number, like --set days_a_year={days}."
            )
        ratio = self._round.size / period.size
        return ratio * days if period.kind == "day" else ratio / days


def _one_currency(first: Term, second: Term) -> bool:
    one, other = first.family, second.family
    return one == other or other in _SIGNS.get(one, ()) or one in _SIGNS.get(other, ())


def _spoken(period: Term) -> str:
    if period.kind == "day":
        return "a day" if period.size == 1 else period.word
    return f"a {_PERIODS[period.size]}" if period.size in _PERIODS else period.word
