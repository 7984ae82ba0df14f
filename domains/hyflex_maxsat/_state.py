"""An assignment under change, with each variable's make minus break kept up flip by flip."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_maxsat._dimacs import HARD, Instance
from hyflex_py.kernels import kernel, subkernel

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Search weights are whole numbers, so that scores never drift. A mean soft clause has this one.
UNIT = 1000

# true_sum: the sum of the variables that satisfy it, which names the variable if there is one.
CLAUSE = np.dtype([(name, np.int64) for name in ("true", "true_sum", "weight", "slot")])
# broken: hard clauses unsatisfied. cost: the weight of the soft ones. changed: since the best.
TALLY = np.dtype(
    [(name, np.int64) for name in ("unsatisfied", "broken", "cost", "promising", "changed", "work")]
)


class Formula(NamedTuple):
    """Literal 2v + 1 is variable v, and 2v its negation.

    Clause c has `literals[starts[c]:starts[c + 1]]`; literal l is in the clauses
    `occurs[occurs_at[l]:occurs_at[l + 1]]`. `base` is a clause's first search weight.
    """

    starts: Ints
    literals: Ints
    occurs_at: Ints
    occurs: Ints
    weight: Ints
    base: Ints


class State(NamedTuple):
    """`promising` holds every variable with a positive score, and some that had one."""

    value: Flags
    score: Ints
    clause: NDArray[Any]
    unsatisfied: Ints
    promising: Ints
    is_listed: Flags
    best: Flags
    changed: Ints
    is_changed: Flags
    tally: NDArray[Any]


def build_formula(instance: Instance) -> Formula:
    """Without repeated literals, and without the clauses that no flip can change."""
    kept = [
        (sorted(distinct), weight)
        for clause, weight in zip(instance.clauses, instance.weights, strict=True)
        if (distinct := set(clause)) and weight and not any(-each in distinct for each in distinct)
    ]
    signed = np.array([literal for clause, _ in kept for literal in clause], np.int64)
    sizes = np.array([len(clause) for clause, _ in kept], np.int64)
    weight = np.array([weight for _, weight in kept], np.int64)
    literals = 2 * (np.abs(signed) - 1) + (signed > 0)
    soft = weight[weight != HARD]
    base = np.ceil(UNIT * weight / (soft.mean() if len(soft) else 1)).astype(np.int64)
    base[weight == HARD] = 2 * base.max(initial=UNIT)
    counts = np.bincount(literals, minlength=2 * instance.variables)
    return Formula(
        starts=np.append(0, np.cumsum(sizes)),
        literals=literals,
        occurs_at=np.append(0, np.cumsum(counts)),
        occurs=np.arange(len(kept)).repeat(sizes)[np.argsort(literals, kind="stable")],
        weight=weight,
        base=base,
    )


@kernel
def open_state(formula: Formula, values: Flags) -> State:
    variables, clauses = len(values), len(formula.weight)
    state = State(
        values.copy(),
        np.zeros(variables, np.int64),
        np.zeros(clauses, CLAUSE),
        np.zeros(clauses, np.int64),
        np.zeros(variables, np.int64),
        np.zeros(variables, np.bool_),
        values.copy(),
        np.zeros(variables, np.int64),
        np.zeros(variables, np.bool_),
        np.zeros(1, TALLY),
    )
    _count(formula, state)
    return state


@subkernel
def _count(formula: Formula, state: State) -> None:
    for index in range(len(state.clause)):
        clause = state.clause[index]
        for at in range(formula.starts[index], formula.starts[index + 1]):
            if state.value[formula.literals[at] >> 1] == formula.literals[at] & 1:
                clause.true += 1
                clause.true_sum += formula.literals[at] >> 1
        if clause.true == 0:
            _book(formula, state, index, np.int64(1))
        reweigh(formula, state, index, formula.base[index])


@subkernel
def reweigh(formula: Formula, state: State, index: int, change: int) -> None:
    clause = state.clause[index]
    clause.weight += change
    if clause.true == 0:
        _credit_all(formula, state, index, change)
    elif clause.true == 1:
        _credit(state, clause.true_sum, -change)


@subkernel
def _credit(state: State, variable: int, amount: int) -> None:
    at = np.uint64(variable)
    state.score[at] += amount
    if state.score[at] > 0 and not state.is_listed[at]:
        state.is_listed[at] = True
        state.promising[state.tally[0].promising] = variable
        state.tally[0].promising += 1


@subkernel
def _credit_all(formula: Formula, state: State, index: int, amount: int) -> None:
    for at in range(formula.starts[index], formula.starts[index + 1]):
        _credit(state, formula.literals[np.uint64(at)] >> 1, amount)


@subkernel
def _book(formula: Formula, state: State, index: int, change: Any) -> None:
    """The clause becomes unsatisfied (1) or satisfied (-1)."""
    tally = state.tally[0]
    if formula.weight[index] == HARD:
        tally.broken += change
    else:
        tally.cost += change * formula.weight[index]
    if change > 0:
        state.clause[index].slot, state.unsatisfied[tally.unsatisfied] = tally.unsatisfied, index
    else:
        last, slot = state.unsatisfied[tally.unsatisfied - 1], state.clause[index].slot
        state.clause[last].slot, state.unsatisfied[slot] = slot, last
    tally.unsatisfied += change


@subkernel
def flip(formula: Formula, state: State, variable: int) -> None:
    tally, score = state.tally[0], state.score[variable]
    state.value[variable] = not state.value[variable]
    literal = 2 * variable + state.value[variable]
    for at in range(formula.occurs_at[literal], formula.occurs_at[literal + 1]):
        index = formula.occurs[np.uint64(at)]
        clause = state.clause[np.uint64(index)]
        if clause.true == 0:
            _credit_all(formula, state, index, -clause.weight)
            _book(formula, state, index, np.int64(-1))
        elif clause.true == 1:
            _credit(state, clause.true_sum, clause.weight)
        clause.true += 1
        clause.true_sum += variable
    for at in range(formula.occurs_at[literal ^ 1], formula.occurs_at[(literal ^ 1) + 1]):
        index = formula.occurs[np.uint64(at)]
        clause = state.clause[np.uint64(index)]
        clause.true -= 1
        clause.true_sum -= variable
        if clause.true == 0:
            _credit_all(formula, state, index, clause.weight)
            _book(formula, state, index, np.int64(1))
        elif clause.true == 1:
            state.score[np.uint64(clause.true_sum)] -= clause.weight
    # Flipping back would undo exactly this.
    _credit(state, variable, -score - state.score[variable])
    tally.work += 4 + formula.occurs_at[2 * variable + 2] - formula.occurs_at[2 * variable]
    if not state.is_changed[variable]:
        state.is_changed[variable], state.changed[tally.changed] = True, variable
        tally.changed += 1


@subkernel
def keep_as_best(state: State) -> None:
    for at in range(state.tally[0].changed):
        variable = state.changed[at]
        state.best[variable], state.is_changed[variable] = state.value[variable], False
    state.tally[0].changed = 0
