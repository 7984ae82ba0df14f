"""What stands beside the mean date's objectives: a year's figures, and a plan's notes."""

from collections.abc import Collection

from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._write.exports import vehicles_used
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_py import rounded


def year_facts(plan: DrivenYear) -> dict[str, str]:
    terms, year = plan.terms, plan.yearly
    facts = {f"{terms.currency} a year": rounded(year.cost)}
    if terms.model.emits:
        facts["t CO2 a year"] = f"{year.co2:,.1f}" if year.co2 >= 10 else rounded(year.co2)
    facts["open depots"] = ", ".join(terms.instance.depots[at] for at in year.depots) or "none"
    facts["vehicles"] = str(year.fleet.total())
    if terms.instance.fleet:
        facts["vehicles"] = vehicles_used(terms.model, list(year.fleet.elements())) or "none"
    if year.barred:
        facts["barred legs"] = listed(list(year.barred))
    return facts


def audit_notes(plan: DrivenYear, searched: Collection[str]) -> list[str]:
    """`searched` are the dates that came without routes. The verdict comes last."""
    terms, year, totals = plan.terms, plan.yearly, plan.totals
    emits = f" and emits {rounded(year.co2)} t of CO2" * terms.model.emits
    notes = [
        *totals.notes,
        f"The objectives are those of the mean date. A year of {terms.days:,.12g} such dates "
        f"costs {terms.money(year.cost)}{emits}.",
    ]
    if searched and plan.named.fleet is None and plan.slots:
        notes.append(f"No fleet was given. The routes take {year_facts(plan)['vehicles']}.")
    return [*notes, *short_search(plan, searched), *totals.verdict]


def short_search(plan: DrivenYear, searched: Collection[str]) -> list[str]:
    if not searched:
        return []
    doubt = ", and might serve a date that falls short" * any(plan.totals.faults)
    return [
        f"The routes of {counted(len(searched), 'date')} come from a short search. A longer one "
        f"would cost a little less{doubt}."
    ]
