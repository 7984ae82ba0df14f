"""The kit finds each seeded mistake, and passes domains that only look suspect."""

import itertools
import logging
import re
import threading
import time

import numpy as np
import pytest

import incremental
from hyflex_py import Audit, Evaluation, Heuristic, InputError, Kind
from hyflex_py._api.configuration import build_domain
from hyflex_py.testing import Call, ContractError, check_domain, replay
from hyflex_py.testing._examination import Examination
from hyflex_py.testing._subject import Subject
from hyflex_py.testing._threads import check_threads
from hyflex_py.testing._watchdog import Watchdog
from seeded_mistakes import MISTAKES, spoiled
from support.toy import Line, line_with, nearer, with_heuristic
from textbook import DOMAINS, Permutation

# These take the full check, or have a test of their own below.
LONG = {
    "a wrong cost in one call of 2,000",
    "a wrong cost on good feasible plans",
    "a wrong cost far from feasible",
    "a descent that goes uphill when deep",
    "a descent that fails after 20,000 steps",
    "an endless search for a difference",
    "a rare write into the instance",
    "the order of a set of names",
    "a seed from the clock's seconds",
    "a count of calls that steers a move",
}
# So much time that only the number of walks ends a check, on any machine.
COUNTED = {"examples": 7, "steps": 3, "time": 600}


def failure_of(domain, **arguments):
    with pytest.raises(ContractError) as caught:
        check_domain(domain, **COUNTED | arguments)
    return caught.value


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize("name", [name for name in MISTAKES if name not in LONG])
def test_a_mistake_is_found_at_a_line_of_its_file(name, tmp_path, monkeypatch):
    if "threads change nothing" in MISTAKES[name]["rules"]:
        # Threads collide only by chance, so they get the rounds of a full check.
        monkeypatch.setattr(
            "hyflex_py.testing._examination.check_threads",
            lambda subject, steps, _, seconds: check_threads(subject, steps, 20, seconds),
        )
    domain = build_domain(spoiled(name, tmp_path), None, {})
    late = MISTAKES[name]["domain"] == "Agents"
    failure = failure_of(domain, examples=40 if late else 8, time=30)
    assert failure.rule in MISTAKES[name]["rules"]
    assert "spoiled.py, line" in str(failure)
    assert str(failure).count("Call(") <= 4


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a write into the parent", "agent[job] = new"),
        ("a write into the mate", "mate.agent[job] = old"),
        ("weights scaled in place", "settings.weights /="),
        ("np.random", "np.random.normal"),
    ],
)
def test_a_write_or_a_global_draw_is_traced_to_its_line(name, text, tmp_path):
    failure = failure_of(build_domain(spoiled(name, tmp_path), None, {}))
    line = int(failure.place.rpartition(" ")[2])
    assert text in (tmp_path / "spoiled.py").read_text().splitlines()[line - 1]


def test_the_order_of_a_set_is_found_in_another_process(hyflex, tmp_path):
    status, out, _ = hyflex("check", spoiled("the order of a set of names", tmp_path), "--time", 3)
    assert status == 1
    assert re.match(r"the heuristic 'reinsert' .* in another process", out)


def test_state_that_shows_only_later_is_found():
    calls = itertools.count()
    failure = failure_of(with_heuristic(lambda x, *_: x + (next(calls) >= 2)))
    assert (failure.rule, "later" in failure.detail) == ("a seed repeats", True)


def test_what_a_call_leaves_on_the_domain_is_found_on_a_new_copy():
    class Marked(Line):
        marks = 0

        def heuristics(self):
            return [Heuristic("mark", Kind.MUTATION, self.mark)]

        def mark(self, x, rng, settings):
            self.marks |= settings.stop[0]
            return x + int(self.marks and settings.intensity > 0)

    failure = failure_of(Marked())
    assert "once the domain has been used" in failure.detail
    assert "self.marks" in failure.detail


def test_a_long_walk_is_replayed_from_a_stored_solution():
    domain = line_with(
        up=(Kind.MUTATION, lambda x, *_: x + 1), bad=(Kind.MUTATION, lambda x, *_: x // (x < 120))
    )
    failure = failure_of(domain, examples=100)
    assert re.search(r"\[Call\('bad'\)\], seed=0, start=\d+\)", failure.replay)
    with pytest.raises(ContractError, match="ZeroDivisionError"):
        eval(failure.replay.split("hyflex_py.testing.")[1])


def test_a_heuristic_too_dear_for_the_full_effort_still_meets_the_full_depth():
    def dear(x, rng, settings):
        time.sleep(1e-4 * settings.effort)
        return x + (settings.depth == 1)

    failure = failure_of(line_with(dear=(Kind.LOCAL_SEARCH, lambda x, *rest: dear(abs(x), *rest))))
    assert "depth=1.0" in failure.replay
    assert "effort=10.0" in failure.replay


def examined(domain, endless_seconds):
    """A check that sets `stop` early, and waits only so long for an endless call."""
    with Watchdog() as watchdog:
        subject = Subject(domain, watchdog, call_seconds=0.05, endless_seconds=endless_seconds)
        examination = Examination(subject, None, 60, 0)
        examination.run(2)
    return examination


def test_an_endless_loop_is_broken_off():
    def differ(x, y, rng, settings):
        while x is y:
            pass
        return x

    with pytest.raises(ContractError, match=r"(?s)'a call ends'.*test_mistakes.py.*mate=0"):
        examined(line_with(differ=(Kind.CROSSOVER, differ)), 0.1)


def test_a_long_call_that_heeds_stop_is_no_fault():
    def patient(x, rng, settings):
        while settings.member == 1 and not settings.stop[0]:
            time.sleep(0.001)
        return x + 1

    assert examined(with_heuristic(patient), 10).coverage.calls["only"] > 20


@pytest.mark.parametrize(
    "domain",
    [
        *(each((40, 0)) for each in DOMAINS.values()),
        *(incremental.Agents(), incremental.Towns(), incremental.Shares(), incremental.Spins()),
    ],
    ids=lambda domain: domain.name,
)
def test_a_sound_domain_passes(domain):
    assert check_domain(domain, examples=6, steps=2, time=1) is None


class Queens(Permutation):
    """It starts from orderings, though any column may hold any row."""

    def generate(self, source):
        pass

    def evaluate(self, rows):
        return sum(abs(rows[a] - rows[b]) in (0, a - b) for a in range(8) for b in range(a))

    def heuristics(self):
        return [Heuristic("swap", "mutation", self.swap), Heuristic("set", "mutation", self.set)]

    def set(self, rows, rng, settings):
        at = rng.integers(8)
        return [*rows[:at], int(rng.integers(8)), *rows[at + 1 :]]


def test_elements_that_may_come_and_go_are_only_a_warning(caplog):
    check_domain(Queens((8, 0)), **COUNTED)
    assert "only the heuristic 'set' loses or repeats some" in caplog.text
    caplog.clear()
    check_domain(Queens((8, 0)), invariant=lambda _, rows: len(rows) == 8, **COUNTED)
    assert "loses" not in caplog.text


def test_a_set_may_be_listed_in_any_order():
    domain = with_heuristic(lambda x, rng, _: x ^ {8 * int(rng.integers(9))})
    vars(domain).update(
        initial=lambda *_: frozenset(), evaluate=len, to_json=list, from_json=frozenset
    )
    assert check_domain(domain, **COUNTED) is None


def test_an_audit_need_not_price_what_it_refuses():
    domain = Line(least=0)
    domain.audit = lambda x: Audit([abs(x)]) if x >= 0 else Audit([], ["negative"])
    assert check_domain(domain, **COUNTED) is None


def test_a_domain_that_needs_its_own_thread_is_only_a_warning(caplog):
    owner = threading.get_ident()
    domain = with_heuristic(lambda x, *_: x + 1 // (threading.get_ident() == owner))
    check_domain(domain, **COUNTED)
    assert "other threads were not checked" in caplog.text


def test_noise_passes_once_it_is_declared():
    domain, noise = line_with(down=(Kind.LOCAL_SEARCH, nearer)), np.random.default_rng(0)
    domain.evaluate = lambda x: Evaluation([abs(x) + noise.normal()])
    assert "--noisy" in failure_of(domain).detail
    assert check_domain(domain, noisy=True, **COUNTED) is None


def test_a_same_solution_that_looks_at_too_little_fails_and_a_symmetry_passes():
    domain = Line()
    domain.same_solution = lambda x, y: abs(x) == abs(y)
    check_domain(domain, **COUNTED)
    domain.same_solution = lambda x, y: x % 2 == y % 2
    assert failure_of(domain).rule == "same_solution tells solutions apart"


def test_advice_is_checked():
    domain = Line()
    domain.recommendation_weights = lambda: [1, 2]
    assert failure_of(domain).rule == "valid advice"


def test_a_heuristic_that_changes_nothing_is_a_warning(caplog):
    check_domain(with_heuristic(lambda x, *_: x), **COUNTED)
    (record,) = (each for each in caplog.records if each.levelno == logging.WARNING)
    assert record.message.startswith("the heuristic 'only' returned its parent in all")


def test_a_replay_follows_its_calls_mates_and_rejections():
    domain = line_with(
        up=(Kind.MUTATION, lambda x, *_: x + 1), add=(Kind.CROSSOVER, lambda x, y, *_: x + y)
    )
    calls = [Call("up"), Call("up", kept=False), Call("add", mate=1), Call("add", mate="copy")]
    assert replay(domain, calls, start=10) == 42


def test_an_unknown_heuristic_is_bad_input():
    with pytest.raises(InputError, match="Did you mean 'step'"):
        check_domain(Line(), heuristics=["stepp"])


PLUGIN = """
from support.toy import Line

class Mine(Line):
    def is_small(self, x):
        return abs(x) < 10

def is_whole(domain, x):
    assert isinstance(domain, Mine) and x == int(x)

def lone(x):
    pass
"""


@pytest.mark.parametrize(
    ("flags", "status", "text"),
    [
        (["--invariant", "is_whole", "--invariant", "my.py:is_whole"], 0, "keeps the contract"),
        (["--invariant", "is_whole", "--invariant", "is_small"], 1, "is_small (my.py, line 5)"),
        (["--invariant", "operator:is_"], 1, "is false on"),
        (["--invariant", "is_smal"], 2, "Did you mean 'is_small'?"),
        (["--invariant", "my.py"], 2, "as in my.py:NAME"),
        (["--invariant", "lone"], 2, "let it take (domain, solution)"),
        (["--invariant", "absent.py:f"], 2, "Give the path of a Python file"),
        (["--invariant", "absent:f"], 2, "No module named 'absent'"),
        (["--time", "nan"], 2, "time must be a positive number"),
    ],
)
def test_the_commands_flags(flags, status, text, hyflex, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my.py").write_text(PLUGIN)
    found, out, err = hyflex("check", "my.py", "--examples", 2, *flags)
    assert (found, text in out + err) == (status, True), out + err
