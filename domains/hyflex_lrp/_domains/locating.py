"""The hooks by which a domain with depots to choose briefs the person who decides."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import attrs

from hyflex_lrp._check.drive import Driver
from hyflex_lrp._domains.routing import Routing
from hyflex_lrp._model.decision_options import has_what_ifs
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.split import with_split_orders
from hyflex_lrp._write.accounts import why
from hyflex_lrp._write.answer import doubt_about_today, is_comparable
from hyflex_lrp._write.assumptions import assumption_rows
from hyflex_lrp._write.briefing import Decision
from hyflex_lrp._write.commitments import depot_commitments
from hyflex_lrp._write.sensitivity import how_sure
from hyflex_lrp._write.totals import Totals
from hyflex_py import (
    Briefing,
    Commitments,
    InputError,
    Resolve,
    Rows,
    Section,
)


class Locating(Routing):
    """Where there are depots to choose, someone has to decide, and gets a briefing."""

    @property
    def _briefs(self) -> bool:
        """Classic benchmark files are for researchers, who want the bare figures."""
        asked = self.options.sensitivity or self.options.currency or has_what_ifs(self.options)
        return bool(self._model.green or self._instance.from_tables or asked)

    def commitments(self) -> Commitments | None:
        """A subclass may have options of its own, without the one that fixes the depots."""
        return depot_commitments(self._terms) if hasattr(self.options, "depots") else None

    def tabulate_assumptions(self) -> Rows:
        return assumption_rows(self._terms, self.options) if self._briefs else []

    def report_sections(self, data: Any) -> Sequence[Section]:
        return (
            why(self._terms, self._drive(data)) if self._briefs else super().report_sections(data)
        )

    def report_briefing(
        self, front: Sequence[Any], chosen: int, baseline: Any, resolve: Resolve | None
    ) -> Briefing | None:
        if not self._briefs:
            return None
        terms, today = self._terms, self._drive(baseline) if baseline else None
        faults = self.audit(baseline).violations if today else []
        count = len(self._instance.customers)
        doubt = doubt_about_today(count - today.served, count, faults) if today else ""
        today = today if today and is_comparable(count - today.served, count, faults) else None
        plans = [Totals.of(self._instance, self._drive(data)) for data in front]
        before = Totals.of(self._instance, today) if today else None
        decision = Decision(terms, plans, chosen, before, doubt)
        best, sure = decision.best, None
        if resolve and self.options.sensitivity:
            search = partial(self._search_again, resolve, front[best])
            sure = how_sure(terms, plans[best], best + 1, search)
        books, assumptions = {}, assumption_rows(terms, self.options)
        for name, at in decision.workbooks.items():
            drive, broken = self._drive(front[at]), self.audit(front[at]).violations
            books[name] = decision.workbook(at, drive, broken, sure, assumptions)
        drawing = self._map.draw_driven(today) if today else None
        return attrs.evolve(decision.briefing(sure), baseline_drawing=drawing, workbooks=books)

    def _search_again(
        self, resolve: Resolve, data: Any, instance: Instance, model: Model, share: float
    ) -> list[Totals]:
        if len(instance.closed) == len(instance.depots):
            return [Totals.of(instance, Driver(instance, model).drive([], instance.customers))]
        if self.options.split:
            # More demand overfills each full load. If it makes too many, the case has no plan.
            with suppress(InputError):
                instance = with_split_orders(instance, model)
        variant = Variant((instance, model))
        return [Totals.of(instance, variant._drive(each)) for each in resolve(variant, data, share)]


class Variant(Routing):
    """A model that was derived from the user's, which has had its checks and warnings."""

    name = "variant"

    def read(self, instance: Any) -> None:
        self._instance, self._model = instance
        self.objectives = self._model.objectives
