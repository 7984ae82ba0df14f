"""The next best sets of depots, each with what it costs more than the answer's."""

import math
from typing import NamedTuple

from hyflex_lrp._write.accounts import Row
from hyflex_lrp._write.answer import depot_changes
from hyflex_lrp._write.terms import Terms, with_unit
from hyflex_lrp._write.totals import Totals
from hyflex_lrp._write.year.terms import YearTerms
from hyflex_py import Section, rounded

_WORSE, _TIE, _BETTER, _NONE = "worse", "a tie", "better", "no plan found"
# Two searches may agree by chance. So the noise has this share of the total too, and this share of
# what a short search leaves to gain.
_LUCK, _UNSETTLED = 0.005, 0.15


class Rival(NamedTuple):
    """A set of depots, with a year's totals if a plan was found for it.

    They are held `against` those of the answer's depots from as long a search.
    """

    depots: list[int]
    totals: Totals | None
    against: Totals

    def extra(self, terms: Terms) -> float:
        return merit(terms, self.totals) - merit(terms, self.against) if self.totals else math.inf


class RunnersUp(NamedTuple):
    """The rivals, the best first; and the answer's `own` depots, from searches as short."""

    rivals: list[Rival]
    own: list[Totals]

    def handicap(self, terms: Terms, plan: Totals) -> float:
        """Return by how much a short search misses the answer."""
        return min(merit(terms, each) for each in self.own or [plan]) - merit(terms, plan)

    def noise(self, terms: Terms, plan: Totals) -> float:
        values = [merit(terms, each) for each in self.own or [plan]]
        unsettled = _UNSETTLED * abs(self.handicap(terms, plan))
        return max(values) - min(values) + unsettled + _LUCK * merit(terms, plan)


def merit(terms: Terms, plan: Totals) -> float:
    """Return what plans are ranked by: the cost with CO2 at its price, or else the CO2."""
    if "cost" not in terms.model.objectives:
        return plan.co2
    return plan.at_price(terms.model.carbon_price or 0.0)


def runners_up_section(terms: YearTerms, plan: Totals, number: int, found: RunnersUp) -> Section:
    """The first paragraph is the verdict, for the answer to repeat."""
    by_cost, least = "cost" in terms.model.objectives, merit(terms, plan)
    verb, unit = ("costs", terms.currency) if by_cost else ("emits", f"{terms.co2_unit} of CO2")
    more, noise = with_unit(f"{verb.capitalize()} more", f"{unit} a year"), found.noise(terms, plan)

    def row(rival: Rival) -> Row:
        (depots, totals, against), extra = rival, rival.extra(terms)
        word = _TIE if abs(extra) <= noise else _BETTER if extra < 0 else _WORSE
        co2 = {terms.yearly("More CO2", "t"): totals.co2 - against.co2 if totals else None}
        return {
            "Other depots": "; ".join(depot_changes(terms, plan.depots, depots)),
            "Verdict": word if totals else _NONE,
            more: extra if totals else None,
            "By (%)": 100 * extra / least if totals and least else None,
            **(co2 if terms.model.emits and by_cost else {}),
            "More vehicles": totals.fleet.total() - against.fleet.total() if totals else None,
        }

    rows, price = list(map(row, found.rivals)), terms.model.carbon_price if by_cost else None
    how = (
        f"Each set was routed on all dates, and is held against the depots of plan {number} in as "
        f"long a search. A difference below {rounded(noise)} {unit} a year is within the noise."
    )
    how += f" Costs include CO2 at {price:,.12g} {terms.currency} a tonne." if price else ""
    change, word = rows[0]["Other depots"], rows[0]["Verdict"]
    if word == _NONE:
        return Section("Runners-up", ["No plan was found for any other depots.", how], rows)
    extra = rows[0][more]
    amount = f"{verb} {rounded(abs(extra))} {unit} a year {'less' if extra < 0 else 'more'}"
    verdict = f"The next best choice of depots ({change}) {amount}."
    if word == _TIE:
        verdict += " That is within the search's noise, so take it for a tie."
    elif word == _BETTER:
        ids = ",".join(terms.instance.depots[at] for at in found.rivals[0].depots)
        verdict = (
            f"Another choice of depots ({change}) did better in a short search: it {amount}. "
            f"Solve again with more --time, or with the option depots set to {ids}."
        )
    return Section("Runners-up", [verdict, how], rows)
