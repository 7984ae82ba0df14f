"""Which plan is best at which price of CO2."""

from collections.abc import Sequence

from hyflex_lrp._model.listing import listed
from hyflex_lrp._write.answer import percent
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.totals import Totals
from hyflex_py import Section, rounded

Steps = list[tuple[float, int]]

_LISTED = 6


def price_steps(plans: Sequence[Totals]) -> Steps:
    """Each plan that is ever the best, with the price from which it is: the lower convex hull."""
    steps: Steps = []
    for at in sorted(range(len(plans)), key=lambda at: plans[at][:3]):
        if steps and plans[at].co2 >= plans[steps[-1][1]].co2:
            continue
        while steps and plans[at].price_against(plans[steps[-1][1]]) <= steps[-1][0]:
            steps.pop()
        steps.append((plans[at].price_against(plans[steps[-1][1]]) if steps else 0.0, at))
    return steps


def price_section(
    terms: Terms, plans: Sequence[Totals], steps: Steps, today: Totals | None
) -> Section:
    title = "The best plan at each carbon price"
    if len(steps) == 1:
        return Section(title, [f"Plan {steps[0][1] + 1}, at any price: no plan emits less."])
    bounds, rows = [rounded(_three_digits(price)) for price, _ in steps], []
    bounds = [text.rstrip("0").rstrip(".") if "." in text else text for text in bounds]
    for (_, at), low, high in zip(steps, bounds, [*bounds[1:], ""], strict=True):
        plan = plans[at]
        rows.append(
            {
                terms.price: f"{low} to {high}" if high else f"over {low}",
                "Plan": at + 1,
                terms.cost: plan.cost,
                **_against_today("Cost", plan.cost, today and today.cost),
                terms.co2: plan.co2,
                **_against_today("CO2", plan.co2, today and today.co2),
                **({terms.lateness: plan.lateness} if terms.model.soft else {}),
                "Open depots": listed([terms.depots[at] for at in plan.depots], _LISTED) or "none",
            }
        )
    return Section(title, [], rows, [at for _, at in steps])


def _three_digits(price: float) -> float:
    """But all those before the point."""
    return float(f"{price:.3g}") if price < 1000 else round(price)


def _against_today(name: str, value: float, today: float | None) -> dict[str, str]:
    return {f"{name} vs today": percent(value, today)} if today else {}
