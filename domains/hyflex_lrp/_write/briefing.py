"""What the person who decides is told about a front."""

import math
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import attrs

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._write import sheets
from hyflex_lrp._write.accounts import Row, depot_rows, origins, vehicle_rows
from hyflex_lrp._write.answer import caveat, comparison, priced_total, rounded_row, sentences
from hyflex_lrp._write.assumptions import basis
from hyflex_lrp._write.drawing import VEHICLE_TAG
from hyflex_lrp._write.prices import Steps, price_section, price_steps
from hyflex_lrp._write.shares import how_shared
from hyflex_lrp._write.supply import delivered, haul_rows
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.totals import Totals
from hyflex_py import Briefing, Section, Slider, rounded

_COMPROMISE = "With no price to weigh its objectives by, it is the one that balances them best."


@attrs.frozen(slots=False)
class Decision:
    """`chosen` is the answer, and the plan of routes.csv. `doubt` is said of today's plan."""

    terms: Terms
    plans: Sequence[Totals]
    chosen: int
    today: Totals | None
    doubt: str

    subject: ClassVar[str] = "Depots and routes"

    @cached_property
    def _steps(self) -> Steps:
        weighs = {"cost", "co2"} <= set(self.terms.model.objectives) and self.terms.model.emits
        return price_steps(self.plans) if weighs else []

    @cached_property
    def _cheapest(self) -> int:
        return min(range(len(self.plans)), key=lambda at: self.plans[at][:3])

    @cached_property
    def best(self) -> int:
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
        price, source = self.terms.model.carbon_price, Path(self.terms.instance.source)
        if self.chosen != self.best:
            answer = answers[self.chosen]
            title, text = f"{answer.title}, the compromise", [*answer.text]
            text.insert(-1, _COMPROMISE)
            answers[self.chosen] = attrs.evolve(answer, title=title, text=text)
        total = priced_total(self.terms, self.plans, self.today)
        files = f"{self._files} For the best plan at your price, --set carbon_price=P."
        return Briefing(
            title=f"{self.subject} for {source.stem or source.resolve().name}",
            answers=[
                attrs.evolve(each, rows=list(map(rounded_row, each.rows))) for each in answers
            ],
            lead=self.chosen,
            sections=self._sections(sure) + [Section("The files", [files])] * bool(self._files),
            labels=self.terms.headings,
            scales=self.terms.scales,
            slider=Slider(self.terms.price, self._steps, price or 0.0, total)
            if self._steps
            else None,
            baseline="Today" if self.today else "Start",
            colourings=list(map(self._colouring, self.plans)) if self.terms.instance.fleet else [],
        )

    def _colouring(self, plan: Totals) -> str:
        """By type of vehicle where the fleet changes, unless one depot has just one type."""
        changes = plan.fleet != self.today.fleet if self.today else len(plan.fleet) > 1
        kinds = {*plan.fleet, *(self.today.fleet if self.today else ())}
        tells = len(plan.fleet) > 1 or (len(kinds) > 1 and len(plan.depots) > 1)
        return VEHICLE_TAG if changes and tells else ""

    @property
    def workbooks(self) -> dict[str, int]:
        """Without a price, the answer is a compromise, and the cheapest plan gets a file too."""
        return {"plan.xlsx": self.chosen} | ({"cheapest.xlsx": self.best} if self._files else {})

    @property
    def _files(self) -> str:
        if self.chosen == self.best or not self._steps or self.terms.model.carbon_price is not None:
            return ""
        return (
            f"No carbon price was given. routes.csv and plan.xlsx hold plan {self.chosen + 1}. "
            f"The cheapest, plan {self.best + 1}, is in cheapest.xlsx."
        )

    def workbook(
        self,
        at: int,
        drive: Drive,
        faults: Sequence[str],
        sure: Section | None,
        assumptions: list[Row],
    ) -> dict[str, list[Section]]:
        """`drive` is the plan at that position, and `faults` are what it breaks."""
        terms, first = self.terms, self._answer(at, sure)
        text = [caveat("This plan", faults), self._files if at != self.best else "", *first.text]
        text = list(filter(None, [*text, how_shared(terms) * terms.model.emits]))
        opened = dict(zip(drive.open_depots, depot_rows(terms, drive), strict=True))
        tables = {
            "Front": sheets.front_sheet(terms, self.plans, self._steps),
            "Depots": sheets.depot_sheet(terms, opened, self.today),
            **({"Line haul": haul_rows(terms, delivered(drive))} if terms.instance.supply else {}),
            "Vehicles": vehicle_rows(terms, drive),
            "Routes": sheets.route_sheet(terms, drive),
            **({"Trips": sheets.trip_sheet(terms, drive)} if terms.rules.trips else {}),
            "Customers": sheets.customer_sheet(terms, drive),
            **({"Carriers": sheets.carrier_sheet(terms, drive)} if drive.outsourced else {}),
            "Assumptions": assumptions,
        }
        summary = [attrs.evolve(first, text=text), *origins(terms, drive), *self._sections(sure)]
        return {"Summary": summary} | {
            name: [Section("", rows=rows)] for name, rows in tables.items()
        }

    def _answer(self, at: int, sure: Section | None) -> Section:
        plan, name = self.plans[at], f"Plan {at + 1}"
        text = sentences(self.terms, plan, self.today)
        text += self._details(at) + [self.doubt] * bool(self.doubt)
        why = [
            *self._reason(at),
            *(sure.text[:1] if sure and at in (self.best, self.chosen) else []),
        ]
        text += [" ".join(why)] * bool(why) + [basis(self.terms)]
        if at == self.best and len(self.plans) > 1 and self.terms.model.carbon_price is None:
            title = f"{name}, the {'cheapest' if at == self._cheapest else 'greenest'}"
        elif at == self.best and self.terms.model.carbon_price is not None:
            title = f"{name}, recommended"
        else:
            title = name
        return Section(title, text, comparison(self.terms, name, plan, self.today))

    def _details(self, at: int) -> list[str]:
        """Return what else to say of that plan, after its depots and its fleet."""
        return []

    def _reason(self, at: int) -> list[str]:
        terms, plan, cheapest = self.terms, self.plans[at], self.plans[self._cheapest]
        price, reasons = terms.model.carbon_price, []
        if at == self.best and price is not None:
            reasons.append(
                f"This plan costs least with CO2 at {price:,.12g} {terms.currency} a tonne."
            )
        elif at == self.best and len(self._steps) > 1:
            most = terms.money(self._steps[1][0])
            reasons.append(f"This plan is best unless a tonne of CO2 is worth more than {most}.")
        if plan.co2 < cheapest.co2:
            reasons.append(
                f"Against the cheapest, plan {self._cheapest + 1}, it pays "
                f"{terms.money(plan.price_against(cheapest))} for each tonne of CO2 avoided."
            )
        if at in (self.best, self.chosen) and plan.lateness:
            punctual = min(self.plans, key=lambda each: (each.lateness, each.at_price(price or 0)))
            if punctual.lateness < plan.lateness:
                reasons.append(
                    f"Lateness has no price here: the least late is plan "
                    f"{self.plans.index(punctual) + 1}, with {rounded(punctual.lateness)} minutes, "
                    f"for {terms.money(punctual.cost)}{terms.period}."
                )
        return reasons

    def _sections(self, sure: Section | None) -> list[Section]:
        sections = [sure] if sure else []
        if self._steps:
            sections.append(price_section(self.terms, self.plans, self._steps, self.today))
        return sections
