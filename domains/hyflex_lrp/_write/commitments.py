"""What a plan commits to for years, whichever scenario comes true: its depots."""

from functools import partial
from typing import Any

from hyflex_lrp._write.terms import Terms
from hyflex_py import Commitments


def depot_commitments(terms: Terms) -> Commitments:
    instance = terms.instance
    ids, closed = instance.depots, set(instance.closed)
    required = [ids[at] for at in (*instance.kept_open, *instance.pinned_depots.tolist())]
    return Commitments(
        choices={id: terms.depots[at] for at, id in enumerate(ids) if at not in closed},
        chosen_by=partial(_open_depots, required),
        option="depots",
        required=required,
        singular="depot",
        plural="depots",
        state="open",
        figures=_figures(terms),
    )


def _open_depots(required: list[str], plan: Any) -> set[str]:
    return {*required, *(str(route["depot"]) for route in plan["routes"] if route["customers"])}


def _figures(terms: Terms) -> dict[str, tuple[str, str, float]]:
    """An order history's objectives are for its mean date, and are shown for a year."""
    if not terms.instance.orders:
        return {
            "cost": ("Cost", terms.currency, 1.0),
            "co2": ("CO2", "kg", 1.0),
            "lateness": ("Lateness", "min", 1.0),
        }
    days = terms.instance.days_a_year
    return {
        "cost": ("Cost", f"{terms.currency} a year", days),
        "co2": ("CO2", "t a year", days / 1000),
        "lateness": ("Lateness", "hours a year", days / 60),
    }
