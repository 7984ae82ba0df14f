"""The hooks by which an order history reports to the person who decides."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import attrs

from hyflex_lrp._check.dispatch import with_vehicles
from hyflex_lrp._domains.year import Year, depots_of
from hyflex_lrp._domains.year_rivals import Judge, improved_today, runners_up, search_again
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._model.proposals import missing_proposals
from hyflex_lrp._model.stored_year import UNDATED, stored_year
from hyflex_lrp._read.dated_plans import read_dated_plan
from hyflex_lrp._read.plans import PLAN_SUFFIXES
from hyflex_lrp._write.assumptions import assumption_rows
from hyflex_lrp._write.sensitivity import how_sure
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.year import today as todays
from hyflex_lrp._write.year.accounts import why
from hyflex_lrp._write.year.briefing import YearDecision
from hyflex_lrp._write.year.drawing import draw_year
from hyflex_lrp._write.year.exports import front_records, plan_files, routes_on
from hyflex_lrp._write.year.facts import audit_notes, year_facts
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_lrp._write.year.runners_up import runners_up_section
from hyflex_lrp._write.year.terms import YearTerms
from hyflex_py import Audit, Briefing, Drawing, InputError, Resolve, Rows, Section, unpacked_name

_LOG = logging.getLogger("hyflex_py")


class ReportedYear(Year):
    """Its instance is a `History`, the user's options, and the network's `Terms`."""

    terms: Terms

    def read(self, instance: Any) -> None:
        history, self.given_options, self.terms = instance
        super().read((history, None))

    @cached_property
    def year_terms(self) -> YearTerms:
        return YearTerms(self.terms, self.history)

    def driven(self, data: Any) -> DrivenYear:
        """The driver remembers each date's totals, so a plan is driven for those only once."""
        return DrivenYear(self.year_terms, self.driver, self.named(data))

    def read_solution(self, path: Path) -> Any:
        if unpacked_name(path).suffix.lower() not in PLAN_SUFFIXES:
            return super().read_solution(path)
        history = self.history
        data = read_dated_plan(path, history.instance, history.model, self.given_options)
        unnamed = sum(not route.get("vehicle") for route in data.get("routes", ()))
        if not (history.instance.fleet and unnamed):
            return data
        if len(history.model.vehicles) > 1:
            _LOG.warning(
                f"{path}: {unnamed} of its routes name no vehicle, and get the cheapest that fit. "
                "To name them, add a column vehicle."
            )
        dates = dict((year := self.named(data)).dates)
        for at, date in enumerate(history.dates):
            if date in dates:
                routes = with_vehicles(history.day(at), history.daily, dates[date].routes)
                dates[date] = dates[date]._replace(routes=routes)
        return stored_year(year._replace(dates=dates))

    def fill_in(self, data: Any) -> Any:
        """A plan for other dates gives its depots and its fleet. `searched` lists the new dates."""
        year, dates = self.named(data), self.history.dates
        missing = [date for date in dates if date not in year.dates]
        others = sorted(year.dates.keys() - {UNDATED, *dates})
        if others and len(missing) < len(dates):
            _LOG.warning(
                f"the plan's routes on {counted(len(others), 'date')} without orders are left out, "
                f"but for the depots and the vehicles that they take: {listed(others, 5)}."
            )
        if missing:
            self._check_depots(depots_of(year))
            return {**super().fill_in(data), "searched": missing}
        if not others:
            return data
        own = {date: each for date, each in year.dates.items() if date not in others}
        fleet = year.fleet_used() if year.fleet is None else year.fleet
        return stored_year(year._replace(dates=own, depots=depots_of(year), fleet=fleet))

    def _check_depots(self, depots: list[str]) -> None:
        instance = self.history.instance
        if lacking := missing_proposals(depots, instance):
            raise InputError(lacking)
        if not (instance.kept_open or instance.optional.any() or {*depots} & {*instance.depots}):
            raise InputError(
                f"the plan has no depot of this network. Name some of {listed([*instance.depots])}."
            )

    def audit(self, data: Any) -> Audit:
        plan = self.driven(data)
        audit = plan.totals.as_audit(self.objectives)
        return attrs.evolve(audit, notes=audit_notes(plan, _searched(data)))

    def export(self, data: Any) -> Mapping[str, str | Iterable[Mapping[str, Any]]]:
        return plan_files(self.driven(data))

    def describe(self, solution: Any) -> dict[str, str]:
        return year_facts(self.driven(self.to_json(solution)))

    def draw(self, solution: Any) -> Drawing | None:
        plan = self.driven(self.to_json(solution))
        return draw_year(plan, plan.busiest)

    def tabulate(self, data: Any) -> Rows:
        plan = self.driven(data)
        return routes_on(plan, plan.busiest)

    def tabulate_front(self, front: Sequence[Any]) -> Rows:
        return front_records(list(map(self.driven, front)))

    def report_sections(self, data: Any) -> Sequence[Section]:
        return why(self.driven(data))

    def report_briefing(
        self, front: Sequence[Any], chosen: int, baseline: Any, resolve: Resolve | None
    ) -> Briefing | None:
        terms, options = self.year_terms, self.given_options
        years, today = list(map(self.driven, front)), self.driven(baseline) if baseline else None
        judge = Judge(self, terms, resolve) if resolve else None
        if judge and today and todays.comparable(today):
            today = improved_today(judge, today, _searched(baseline), years)
        doubt = todays.doubt(today, _searched(baseline)) if today else ""
        today = today if today and todays.comparable(today) else None
        plans = [each.yearly for each in years]
        before = today.yearly if today else None
        # Its depots may have to close, which is no fault of today's.
        may_stay = bool(today and not self.driver.totals(today.named).violations)
        decision = YearDecision(terms, plans, chosen, before, doubt, years, may_stay)
        best, sure = decision.best, None
        if judge and options.runners_up:
            known = [*years, *filter(None, [today if may_stay else None])]
            if found := runners_up(judge, years[best], options.runners_up, known):
                section = runners_up_section(terms, plans[best], best + 1, found)
                if today:
                    doubt += todays.handicap(today, _searched(baseline), found, plans[best])
                decision = attrs.evolve(decision, runners_up=section, doubt=doubt)
        if judge and options.sensitivity:
            sure = how_sure(terms, plans[best], best + 1, partial(search_again, judge, years[best]))
        assumptions = assumption_rows(self.terms, options)
        books = {
            name: decision.year_workbook(at, _searched(front[at]), today, sure, assumptions)
            for name, at in decision.workbooks.items()
        }
        drawing = draw_year(today, years[chosen].busiest, map_only=True) if today else None
        return attrs.evolve(decision.briefing(sure), baseline_drawing=drawing, workbooks=books)


def _searched(data: Any) -> set[str]:
    dates = data.get("searched")
    return set(map(str, dates)) if isinstance(dates, list) else set()
