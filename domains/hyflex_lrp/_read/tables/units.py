"""What a column measures, and how a unit such as `EUR/100 km` fits that."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hyflex_lrp._read.tables.unit_words import PER, REMARKS, TERMS, Term, words_of


class Quantity(NamedTuple):
    """Something that is measured in terms of these `kinds`, and held in the unit `base`.

    Without a base, the network's own unit holds: that of the first column that is read.
    """

    name: str
    kinds: tuple[str, ...]
    example: str
    base: Fraction | None = Fraction(1)


_AMOUNTS = ("mass", "volume", "count", "area")
LOAD = Quantity("demand", _AMOUNTS, "kg", None)
VOLUME = Quantity("volume", _AMOUNTS, "m3", None)
LENGTH = Quantity("distance", ("length",), "km", None)
PLANE = Quantity("x", ("length",), "km", None)
TONNES = Quantity("weight", ("mass",), "t", Fraction(1000))
METRES = Quantity("size", ("length",), "m", Fraction(1, 1000))
MONEY = Quantity("money", ("money",), "EUR")
FUEL = Quantity("fuel", ("volume", "energy", "mass"), "l")
CO2 = Quantity("CO2", ("mass",), "kg")
MINUTES = Quantity("time", ("time", "clock"), "min")
HOURS = Quantity("time", ("time",), "h", Fraction(60))
ANGLE = Quantity("angle", ("angle",), "deg")
COUNT = Quantity("number", ("count", "stop", "route"), "pcs")


class Dimension(NamedTuple):
    """A column holds so much `of` one quantity, perhaps `per` unit of another.

    `each` names the kinds of term that a value is for anyway, so that `min/stop` is `min`.
    A `periodic` value adds up over time, so one for a year is spread over the delivery days.
    """

    of: Quantity
    per: Quantity | None = None
    each: tuple[str, ...] = ()
    periodic: bool = False

    @property
    def example(self) -> str:
        return self.of.example + (f"/{self.per.example}" if self.per else "")


class Unit(NamedTuple):
    """A unit as it fits a dimension. What the text leaves unsaid is None.

    `inverse` is for km/l in place of l/km. `wrong` has the terms that have no place in the
    dimension, and `unknown` the words that are no terms.
    """

    of: Term | None = None
    per: Term | None = None
    period: Term | None = None
    inverse: bool = False
    is_rate: bool = False
    wrong: tuple[Term, ...] = ()
    unknown: tuple[str, ...] = ()

    @property
    def fits(self) -> bool:
        return not (self.wrong or self.unknown)


NO_UNIT = ("-", "–", "text")
# Kinds that say what a value is for, and are no unit by themselves.
NOT_MEASURES = ("route", "stop", "depot", "round")
_ANY = "unit"
_SMALL_LENGTHS = {"cm": Fraction(1, 10**5), "mm": Fraction(1, 10**6)}
_EITHER_FUEL = re.compile(r"\b(?:l|lit(?:re|er)s?|kwh)\b")


@lru_cache(maxsize=1024)
def parse_unit(text: str, dimension: Dimension) -> Unit:
    """A term after the first is a divisor even without a stroke, as in `fuel_l_100km`."""
    above, below, unknown = _terms(_one_fuel(words_of(text)), dimension)
    of, per = dimension.of, dimension.per
    inverse = bool(of is FUEL and per and below and above and _suits(above[0], per))
    if inverse:
        above, below = below, above
    periods = [term for term in above + below if term.kind in ("day", "period")]
    top = next((term for term in above if _suits(term, of)), None)
    rest = [term for term in above + below if term is not top and term not in periods]
    bottom = next((term for term in rest if per and _suits(term, per, divides=True)), None)
    wrong = [
        term
        for term in rest
        if term is not bottom
        and not (term in below and term.kind in (*dimension.each, "round"))
        and not (term in above and term.kind in NOT_MEASURES and top)
        and not (of is MONEY and term in above and term.kind == "money")
    ]
    wrong += periods[1:] if dimension.periodic else []
    if not dimension.periodic:
        wrong += [term for term in periods if term.kind not in dimension.each or term.size != 1]
    if of is MONEY and top:
        # Two words may make up the money, as in EUR cent.
        parts = [term for term in above if term.kind == "money"]
        family = max(term.family for term in parts)
        top = top._replace(size=top.size * _size_of(parts[1:]), family=family)
    period = periods[0] if periods else None
    return Unit(top, bottom, period, inverse, bool(below or periods), tuple(wrong), tuple(unknown))


def _size_of(terms: list[Term]) -> Fraction:
    return terms[0].size * _size_of(terms[1:]) if terms else Fraction(1)


def _one_fuel(words: list[str]) -> list[str]:
    """A heading like `l or kWh/km` leaves the fuel to each row."""
    text = " ".join(words)
    if len({word == "kwh" for word in _EITHER_FUEL.findall(text)}) < 2:
        return words
    text = re.sub(rf"{_ANY} (?:(?:or|oder|/) )?{_ANY}", _ANY, _EITHER_FUEL.sub(_ANY, text))
    return re.split(r" (?:or|oder) ", text)[0].split()


def _suits(term: Term, quantity: Quantity, *, divides: bool = False) -> bool:
    if term.word == _ANY and (divides or quantity is FUEL):
        return True
    return term.kind in quantity.kinds


def _term(word: str, dimension: Dimension, *, below: bool) -> Term | None:
    """A few words mean what their column makes of them."""
    quantity = dimension.per if below else dimension.of
    if word == "m" and quantity in (MINUTES, LOAD, VOLUME):
        word = "min" if quantity is MINUTES else "ldm"
    elif word in ("pound", "pounds") and quantity is MONEY:
        word = "gbp"
    elif word in _SMALL_LENGTHS and quantity is METRES:
        return Term(word, "length", _SMALL_LENGTHS[word])
    elif word == "sek" and quantity is MONEY:
        return Term(word, "money", family="SEK")
    elif word in ("order", "orders", "stop", "stops") and quantity in (LOAD, VOLUME) and not below:
        return Term(word, "count", family=word.removesuffix("s"))
    return TERMS.get(word)


def _terms(words: list[str], dimension: Dimension) -> tuple[list[Term], list[Term], list[str]]:
    """The terms before the first stroke, those after it, and the words that are no terms.

    A number multiplies the term after it. Words like `thousand` multiply what is measured.
    """
    sides: tuple[list[Term], list[Term]] = [], []
    unknown: list[str] = []
    below, open_stroke, scale = False, False, Fraction(1)
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        term = _term(word, dimension, below=below)
        if word == PER:
            below = open_stroke = True
        elif term and term.kind == "scale":
            scale *= term.size
        elif _number(word):
            if not _multiplies(word, after, below=open_stroke) and re.fullmatch("10+", word):
                scale *= int(word)
        elif term or (open_stroke and word not in REMARKS):
            term = term or Term(word, "count", family=word.removesuffix("s"))
            if _multiplies(before, word, below=open_stroke):
                term = _multiple(before, term, below=below)
            # The money may come last, as in `cost per km (EUR)`.
            late = not open_stroke and term.kind in dimension.of.kinds
            sides[below and not late].append(term)
            open_stroke = False
        elif word not in REMARKS:
            unknown.append(word)
    above = sides[0]
    if dimension.of in (LOAD, VOLUME) and unknown and not above:
        # Anything may be counted, such as crates.
        name = " ".join(unknown)
        above, unknown = [Term(name, "count", family=name.removesuffix("s"))], []
    if scale != 1:
        first = next((term for term in above if _suits(term, dimension.of)), None)
        term = first or Term("", "count" if dimension.of.base is None else dimension.of.kinds[0])
        scaled = term._replace(word=f"{scale} {term.word}".strip(), size=term.size * scale)
        above = [scaled, *(each for each in above if each is not first)]
    return above, sides[1], unknown


def _multiple(number: str, term: Term, *, below: bool) -> Term:
    """What is measured may come in hundreds. Another number, as in `max 24 t`, may be a remark."""
    word = f"{number} {term.word}"
    if below or term.kind in ("day", "period") or re.fullmatch("10*", number):
        return term._replace(word=word, size=term.size * _number(number))
    return Term(word, "count", family=word)


def _number(word: str) -> Fraction:
    """0 for what is no number."""
    plain = re.fullmatch(r"[0-9]{1,9}(?:[.,][0-9]{1,9})?", word)
    return Fraction(word.replace(",", ".")) if plain else Fraction(0)


def _multiplies(number: str, word: str, *, below: bool) -> bool:
    """The 100 of `100 km` does, and the year of `2026 EUR` does not."""
    is_year = re.fullmatch(r"(19|20)\d\d", number) and not below
    return bool(_number(number) and not is_year and (below or word in TERMS))


def is_unit(text: str) -> bool:
    """Whether the text is a unit and nothing else. Most single letters are rather names."""
    words = [word for word in words_of(text) if word not in ("in", "co2", "or")]
    if len(words) == 1:
        (word,) = words
        if word in TERMS and TERMS[word].kind in (*NOT_MEASURES, "day"):
            return False
        if word.isalpha() and len(word) == 1 and word not in "tglmhs":
            return False
    known = all(word in TERMS or word == PER or re.fullmatch("100+", word) for word in words)
    return known and any(word in TERMS for word in words)


def as_unit(cell: object) -> str:
    """What a cell of a row of units holds, or "". In brackets, any text is one."""
    if bracket := re.fullmatch(r"[(\[](.+)[)\]]", text := str(cell)):
        return bracket[1]
    known = is_unit(text) or (PER in text and is_unit(text.split(PER)[0]))
    return text.removeprefix("in ") if known or text.casefold() in NO_UNIT else ""
