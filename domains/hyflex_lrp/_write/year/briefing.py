"""What the person who decides is told about the front of an order history."""

from collections.abc import Collection, Sequence

import attrs

from hyflex_lrp._write.accounts import Row
from hyflex_lrp._write.answer import caveat
from hyflex_lrp._write.briefing import Decision
from hyflex_lrp._write.shares import how_shared
from hyflex_lrp._write.sheets import front_sheet
from hyflex_lrp._write.year.accounts import origins
from hyflex_lrp._write.year.facts import short_search
from hyflex_lrp._write.year.fleet import fleet_sentences
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_lrp._write.year.runners_up import merit
from hyflex_lrp._write.year.sheets import plan_sheets
from hyflex_py import Section

# Sums in another order differ by less.
_ALMOST = 1 - 1e-9


@attrs.frozen(slots=False)
class YearDecision(Decision):
    """The `plans` are a year's totals of the `years`. The `runners_up` are those of the `best`."""

    years: Sequence[DrivenYear]
    today_may_stay: bool
    runners_up: Section | None = None

    subject = "Depots and fleet"

    def _details(self, at: int) -> list[str]:
        return fleet_sentences(self.years[at])

    def _reason(self, at: int) -> list[str]:
        verdict = self.runners_up.text[:1] if self.runners_up and at == self.best else []
        if at == self.best and self._today_is_better():
            return [
                "Today's network turned out better, so the search had not settled. Solve again "
                "with more --time.",
                *verdict,
            ]
        return [*super()._reason(at), *verdict]

    def _today_is_better(self) -> bool:
        plan, today = self.plans[self.best], self.today
        if today is None or not self.today_may_stay:
            return False
        return merit(self.terms, today) < merit(self.terms, plan) * _ALMOST

    def _sections(self, sure: Section | None) -> list[Section]:
        rivals = self._runners_up_beside(self.chosen)
        if rivals and self.chosen == self.best:
            # The answer gives the verdict.
            rivals = attrs.evolve(rivals, text=rivals.text[1:])
        return [*filter(None, [rivals]), *super()._sections(sure)]

    def _runners_up_beside(self, at: int) -> Section | None:
        """Beside another plan than the best, the title says whose they are."""
        if self.runners_up is None or at == self.best:
            return self.runners_up
        return attrs.evolve(self.runners_up, title=f"Runners-up to plan {self.best + 1}")

    def year_workbook(
        self,
        at: int,
        searched: Collection[str],
        today: DrivenYear | None,
        sure: Section | None,
        assumptions: list[Row],
    ) -> dict[str, list[Section]]:
        """The plan at that position came without routes for the `searched` dates."""
        terms, plan, first = self.terms, self.years[at], self._answer(at, sure)
        text = [
            *(plan.totals.verdict or [caveat("This plan", plan.totals.violations)]),
            *short_search(plan, searched),
            self._files if at != self.best else "",
            *first.text,
            how_shared(terms) * terms.model.emits,
        ]
        first = attrs.evolve(first, text=list(filter(None, text)))
        return {
            "Summary": [first, *origins(plan), *super()._sections(sure)],
            **({"Runners-up": [rivals]} if (rivals := self._runners_up_beside(at)) else {}),
            "Front": [Section("", rows=front_sheet(terms, self.plans, self._steps))],
            **{name: [sheet] for name, sheet in plan_sheets(plan, today).items()},
            "Assumptions": [Section("", rows=assumptions)],
        }
