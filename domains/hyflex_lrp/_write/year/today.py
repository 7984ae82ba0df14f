"""Whether today's network can be compared with a plan, and what to say of it."""

from collections.abc import Collection

from hyflex_lrp._write.answer import caveat, doubt_about_today, is_comparable
from hyflex_lrp._write.year.plan import DrivenYear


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
            f"Today has no routes for {len(searched):,} of the {dates:,} dates, so those are ours, "
            "from a shorter search with its depots and its fleet."
        )
    given, ours = "depots", "its fleet and routes are"
    if today.named.fleet is not None:
        given, ours = "depots and fleet", "its routes are"
    return (
        f"Today is only your {given}: {ours} ours, from a shorter search. What you drive today "
        "probably costs more."
    )
