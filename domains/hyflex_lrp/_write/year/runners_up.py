"""The next best sets of depots, each with what it costs more than the answer's."""

from typing import NamedTuple

from hyflex_lrp._write.accounts import Row
from hyflex_lrp._write.answer import depot_changes, percent
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.totals import Totals
from hyflex_py import Section, rounded

_TIE, _BETTER, _NONE = "a tie", "better", "no plan found"
# Short searches of the same depots differ by about this share of the total, from seed to seed.
_LUCK = 0.003


class Rival(NamedTuple):
    """A set of depots, with a year's totals if a plan was found for it."""

    depots: list[int]
    totals: Totals | None


class RunnersUp(NamedTuple):
    """The rivals, the best first; and the answer's own depots `again`, from as short a search.

    By how much those miss the answer shows the search's noise.
    """

    rivals: list[Rival]
    again: Totals | None


def merit(terms: Terms, plan: Totals) -> float:
    """Return what plans are ranked by: the cost with CO2 at its price, or else the CO2."""
    if "cost" not in terms.model.objectives:
        return plan.co2
    return plan.at_price(terms.model.carbon_price or 0.0)


def runners_up_section(terms: Terms, plan: Totals, number: int, found: RunnersUp) -> Section:
    """The first paragraph is the verdict, for the answer to repeat."""
    by_cost, least = "cost" in terms.model.objectives, merit(terms, plan)
    unit = terms.currency if by_cost else f"{terms.co2_unit} of CO2"
    more = f"{'Costs' if by_cost else 'Emits'} more"

    def row(name: str, totals: Totals | None, word: str) -> Row:
        value = None if totals is None or totals is plan else merit(terms, totals)
        return {
            "Depots": name,
            "Vehicles": totals and totals.fleet.total(),
            terms.cost: totals and totals.cost,
            **({terms.co2: totals and totals.co2} if terms.model.emits else {}),
            more: None if value is None else value - least,
            "By": percent(value, least) if value is not None and least else None,
            "Verdict": word,
        }

    noise = abs(merit(terms, found.again or plan) - least) + _LUCK * least
    rows = []
    for depots, totals in found.rivals:
        extra = totals and merit(terms, totals) - least
        word = _NONE if extra is None else _TIE if abs(extra) <= noise else ""
        word = word or (_BETTER if extra and extra < 0 else "worse")
        rows.append(row("; ".join(depot_changes(terms, plan.depots, depots)), totals, word))
    price = terms.model.carbon_price if by_cost else None
    how = (
        f"Each was routed on all dates, but in a shorter search than plan {number} had. So a "
        f"difference below {rounded(noise)} {unit} a year is a tie."
    )
    how += f" “{more}” counts CO2 at {price:,.12g} {terms.currency} a tonne." if price else ""
    text = [_verdict(rows[0], more, unit, number), how]
    again = [row("the same, in the shorter search", found.again, "")] if found.again else []
    return Section("Runners-up", text, [row(f"as in plan {number}", plan, ""), *again, *rows])


def _verdict(first: Row, more: str, unit: str, number: int) -> str:
    if first["Verdict"] == _NONE:
        return "No plan was found for any other set of depots that was tried."
    extra, change = first[more], first["Depots"]
    amount = f"{more.split()[0].lower()} {rounded(abs(extra))} {unit} a year"
    amount += " less" if extra < 0 else " more"
    if first["Verdict"] == _BETTER:
        return (
            f"A runner-up ({change}) turned out better than plan {number}: it {amount}. The "
            "search had not settled, so solve again with more --time, or name its depots in "
            "--set depots=A,B."
        )
    tie = " That is within the search's noise, so take it for a tie." * (first["Verdict"] == _TIE)
    return f"The next best choice of depots ({change}) {amount}.{tie}"
