"""The answer to a file of scenarios, in a few sentences."""

from collections.abc import Iterator

from hyflex_py._analysis.regret import Regrets, Standing, leading_figure
from hyflex_py._present.scenario_terms import (
    amount,
    difference,
    is_within_noise,
    listed,
    measure_name,
    named,
    percent,
    regret_text,
    sentence,
)
from hyflex_py._records.scenarios import Words

# The table of regrets has the others.
_MOST_CHANGES = 3


def verdict(regrets: Regrets) -> list[str]:
    solved = [at for at, best in enumerate(regrets.best) if best]
    text = []
    if regrets.unfinished:
        text.append(
            f"{regrets.unfinished} of {regrets.runs} runs have failed or not ended, so this may "
            "change: run the same command again."
        )
    if not solved:
        return [*text, "No scenario has a solution."]
    if (words := regrets.manifest.words) and regrets.standings:
        text += _on_sets(regrets, words, len(solved))
        text += _on_choices(regrets, words, solved)
    else:
        text += _on_range(regrets, solved)
    if unsolved := [at for at in range(len(regrets.best)) if at not in solved]:
        has, it = ("have", "count") if len(unsolved) > 1 else ("has", "counts")
        text.append(f"{_quoted(regrets, unsolved)} {has} no solution, and {it} in none of this.")
    return text


def noise_note(regrets: Regrets) -> str:
    if regrets.noise is None:
        return "The search's noise is unknown, as no run was repeated. Raise seeds to measure it."
    if not regrets.noise:
        return "No noise showed: wherever a search was repeated, its two best runs agreed."
    words = regrets.manifest.words
    same = f" with the same {words.plural}" if words else ""
    return (
        f"The search's noise is {percent(regrets.noise)}: the two best runs of a scenario{same} "
        "differ by up to that. A larger budget, or more seeds, lowers it."
    )


def _quoted(regrets: Regrets, positions: list[int]) -> str:
    return listed([f"“{regrets.scenarios[at].name}”" for at in positions])


def _the_set(regrets: Regrets, words: Words, ids: list[str]) -> str:
    if not ids:
        return f"no {words.singular} at all"
    return f"the {words.plural if len(ids) > 1 else words.singular} {named(regrets, ids)}"


def _on_sets(regrets: Regrets, words: Words, solved: int) -> Iterator[str]:
    first, *others = regrets.standings
    subject = _the_set(regrets, words, first.chosen)
    every = f"all {solved} scenarios" if solved > 1 else "the one scenario"
    if first.lacking:
        yield (
            f"No set of {words.plural} that was tried has a solution in {every}. The nearest is "
            f"{subject}, with none in {_quoted(regrets, first.lacking)}."
        )
    elif (worst := regrets.worst(first)) is not None and (cell := first.cells[worst]).regret:
        noise = ", which is within the search's noise" * is_within_noise(regrets, cell)
        yield sentence(f"the safest choice is {subject}")
        yield (
            f"Its worst regret is {regret_text(regrets.scenarios[worst], cell)}{noise}: in "
            f"{_quoted(regrets, [worst])}, it does that much worse than the best that was found."
        )
    else:
        so_far = "every scenario so far" if first.pending else every
        yield sentence(f"the best choice in {so_far} is {subject}")
    changes: dict[str, list[int]] = {}
    for at, cell in first.cells.items():
        if change := difference(regrets, first.chosen, cell.adjusted):
            changes.setdefault(change, []).append(at)
    for change, where in list(changes.items())[:_MOST_CHANGES]:
        yield f"In {_quoted(regrets, where)}, it goes on {change}."
    if others and not first.lacking and not others[0].pending:
        yield _on_runner_up(regrets, first, others[0])


def _on_runner_up(regrets: Regrets, first: Standing, second: Standing) -> str:
    ways = difference(regrets, first.chosen, second.chosen), named(regrets, second.chosen)
    subject = f"The next set, {min(ways, key=len)},"
    ours, theirs = regrets.worst(first), regrets.worst(second)
    if second.lacking or ours is None or theirs is None:
        return f"{subject} has no solution in {_quoted(regrets, second.lacking)}."
    cell = second.cells[theirs]
    gap = regrets.size(cell) - regrets.size(first.cells[ours])
    if not gap:
        return f"{subject} has the same worst regret."
    whole = cell.found.value if cell.found and regrets.unit is not None else 1.0
    close = ": the search's noise could reverse the two" * regrets.is_noise(gap, whole)
    return (
        f"{subject} has a worst regret of {regret_text(regrets.scenarios[theirs], cell)}, in "
        f"{_quoted(regrets, [theirs])}{close}."
    )


def _on_choices(regrets: Regrets, words: Words, solved: list[int]) -> Iterator[str]:
    sets = [best.summary.chosen for best in regrets.best if best]
    always = [id for id in regrets.names if all(id in each for each in sets)]
    if always and any({*each} != {*always} for each in sets):
        verb = "are" if len(always) > 1 else "is"
        yield f"{named(regrets, always)} {verb} {words.state} in every scenario's best solution."


def _on_range(regrets: Regrets, solved: list[int]) -> Iterator[str]:
    """For a domain that names no commitments."""
    values = {at: best.value for at, best in enumerate(regrets.best) if best}
    measures = {measure_name(regrets.scenarios[at]) for at in solved}
    if regrets.unit is None:
        yield "The scenarios are judged by different objectives, and stand side by side."
        return
    first = regrets.scenarios[solved[0]]
    name = measures.pop() if len(measures) == 1 else f"{leading_figure(first).name}, at its prices,"
    least, most = (pick(values, key=values.__getitem__) for pick in (min, max))
    if values[least] == values[most]:
        yield sentence(f"{name} is {amount(values[least], regrets.unit)} in every scenario")
        return
    noise = regrets.is_noise(values[most] - values[least], values[least])
    yield sentence(
        f"{name} runs from {amount(values[least], regrets.unit)} in {_quoted(regrets, [least])} "
        f"to {amount(values[most], regrets.unit)} in {_quoted(regrets, [most])}"
        + ", which is within the search's noise"
        * noise
    )
