"""What the person who decides is told about a front."""

import math
from collections.abc import Sequence
from functools import cached_property

import attrs

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._write import sheets
from hyflex_lrp._write.accounts import Row, origins, vehicle_rows
from hyflex_lrp._write.answer import comparison, rounded_row, sentences
from hyflex_lrp._write.assumptions import basis
from hyflex_lrp._write.prices import Steps, price_section, price_steps
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.totals import Totals
from hyflex_py import Briefing, Section, Slider

_SHARED = (
    "In the sheet Customers, each route's CO2 is shared among its customers by demand × direct "
    "distance from the depot, and a depot's own among all that it serves."
)


@attrs.frozen(slots=False)
class Decision:
    """`chosen` is the plan of routes.csv. `faults` are the constraints that today's plan breaks."""

    terms: Terms
    plans: Sequence[Totals]
    chosen: int
    today: Totals | None
    faults: Sequence[str]

    @cached_property
    def _steps(self) -> Steps:
        weighs = {"cost", "co2"} <= set(self.terms.model.objectives) and self.terms.model.emits
        return price_steps(self.plans) if weighs else []

    @cached_property
    def _cheapest(self) -> int:
        return min(range(len(self.plans)), key=lambda at: self.plans[at][:3])

    @cached_property
    def lead(self) -> int:
        """The best plan at the price of CO2, which is 0 unless it was given."""
        if "cost" not in self.terms.model.objectives:
            return min(range(len(self.plans)), key=lambda at: self.plans[at].co2)
        if (price := self.terms.model.carbon_price) is None:
            return self._cheapest
        values = [plan.at_price(price) for plan in self.plans]
        tied = math.isclose(values[self.chosen], min(values))
        return self.chosen if tied else values.index(min(values))

    def briefing(self, sure: Section | None) -> Briefing:
        answers = [self._answer(at, sure) for at in range(len(self.plans))]
        price = self.terms.model.carbon_price
        return Briefing(
            answers=[
                attrs.evolve(each, rows=list(map(rounded_row, each.rows))) for each in answers
            ],
            lead=self.lead,
            sections=self._sections(sure),
            labels=self.terms.headings,
            slider=Slider(self.terms.price, self._steps, price or 0.0) if self._steps else None,
            baseline="Today",
        )

    def workbook(
        self, drive: Drive, faults: Sequence[str], sure: Section | None, assumptions: list[Row]
    ) -> dict[str, list[Section]]:
        """`drive` is the chosen plan, and `faults` are what it breaks."""
        terms, first = self.terms, self._answer(self.chosen, sure)
        text = [*_caveat("This plan", faults), *first.text, *[_SHARED] * terms.model.emits]
        tables = {
            "Front": sheets.front_sheet(terms, self.plans, self._steps),
            "Depots": sheets.depot_sheet(terms, drive, self.today),
            "Vehicles": vehicle_rows(terms, drive),
            "Routes": sheets.route_sheet(terms, drive),
            "Customers": sheets.customer_sheet(terms, drive),
            "Assumptions": assumptions,
        }
        summary = [attrs.evolve(first, text=text), *origins(terms, drive), *self._sections(sure)]
        return {"Summary": summary} | {
            name: [Section("", rows=rows)] for name, rows in tables.items()
        }

    def _answer(self, at: int, sure: Section | None) -> Section:
        plan, name = self.plans[at], f"Plan {at + 1}"
        text = sentences(self.terms, plan, self.today) + _caveat("Today's plan", self.faults)
        why = [*self._reason(at), *(sure.text[:1] if sure and at == self.lead else [])]
        text += [" ".join(why)] * bool(why) + [basis(self.terms)]
        if at == self.lead and len(self.plans) > 1 and self.terms.model.carbon_price is None:
            title = f"{name}, the {'cheapest' if at == self._cheapest else 'greenest'}"
        elif at == self.lead and self.terms.model.carbon_price is not None:
            title = f"{name}, recommended"
        else:
            title = name
        return Section(title, text, comparison(self.terms, name, plan, self.today))

    def _reason(self, at: int) -> list[str]:
        terms, plan, cheapest = self.terms, self.plans[at], self.plans[self._cheapest]
        price, reasons = terms.model.carbon_price, []
        if at == self.lead and price is not None:
            reasons.append(
                f"It has the least cost with CO2 at {price:,.12g} {terms.currency} a tonne."
            )
        elif at == self.lead and len(self._steps) > 1:
            most = terms.money(self._steps[1][0])
            reasons.append(f"It is the best unless a tonne of CO2 is worth more than {most}.")
        if plan.co2 < cheapest.co2:
            reasons.append(
                f"Against the cheapest, plan {self._cheapest + 1}, it pays "
                f"{terms.money(plan.price_against(cheapest))} for each tonne of CO2 avoided."
            )
        return reasons

    def _sections(self, sure: Section | None) -> list[Section]:
        sections = [sure] if sure else []
        if self._steps:
            sections.append(price_section(self.terms, self.plans, self._steps, self.today))
        if self.chosen != self.lead and self.terms.model.carbon_price is None:
            text = f"routes.csv and plan.xlsx hold plan {self.chosen + 1}."
            text = " ".join([text, *self._reason(self.chosen)])
            if self._steps:
                text += " To get the best plan at your price, --set carbon_price=P, which may be 0."
            sections.append(Section("The files", [text]))
        return sections


def _caveat(whose: str, faults: Sequence[str]) -> list[str]:
    more = f", and {len(faults) - 1} more" * (len(faults) > 1)
    return [
        f"{whose} is not feasible as it stands, so it may look better than it is ({fault}{more})."
        for fault in faults[:1]
    ]
