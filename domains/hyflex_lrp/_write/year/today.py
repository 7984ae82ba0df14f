"""Whether today's network can be compared with a plan, and what to say of it."""

from collections.abc import Collection

from hyflex_lrp._write.answer import caveat, doubt_about_today, is_comparable
from hyflex_lrp._write.totals import Totals
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_lrp._write.year.runners_up import RunnersUp, merit

_SLIGHT = 0.002


def comparable(today: DrivenYear) -> bool:
    return is_comparable(*_unserved(today), today.totals.violations)


def _unserved(today: DrivenYear) -> tuple[int, int]:
    return sum(date.unserved for date in today.totals.dates), int(today.terms.history.sizes.sum())


def doubt(today: DrivenYear, searched: Collection[str]) -> str:
    """`searched` are the dates that came without routes."""
    faults = today.totals.violations
    if not comparable(today):
        return doubt_about_today(*_unserved(today), faults, "orders")
    return " ".join(filter(None, [whose_routes(today, searched), caveat("Today's plan", faults)]))


def whose_routes(today: DrivenYear, searched: Collection[str]) -> str:
    dates = len(today.totals.dates)
    if not searched:
        return ""
    if len(searched) < dates:
        return (
            f"Today has no routes for {len(searched):,} of the {dates:,} dates, so those come "
            "from a shorter search with its depots and its fleet."
        )
    given, found = "depots", "fleet and routes"
    if today.named.fleet is not None:
        given, found = "depots and fleet", "routes"
    return f"Only today's {given} were given, so its {found} come from a shorter search."


def handicap(today: DrivenYear, searched: Collection[str], found: RunnersUp, plan: Totals) -> str:
    """Say how much of a saving may be due to today's shorter search, if that is worth a word."""
    terms = today.terms
    share = found.handicap(terms, plan) / (merit(terms, plan) or 1)
    share *= len(searched) / len(today.totals.dates)
    return f" The shorter search alone may make today look {share:.1%} worse." * (share > _SLIGHT)
