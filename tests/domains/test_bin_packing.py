import pytest
from hypothesis import strategies as st

from hyflex_bin_packing import BinPacking
from hyflex_py import InfeasibleError, InputError, solve
from hyflex_py.testing import check_domain
from support.files import lines, loaded


@st.composite
def domains(draw):
    capacity = draw(st.sampled_from([1, 10, 1000]))
    sizes = draw(st.lists(st.integers(1, capacity), min_size=1, max_size=30))
    return loaded(BinPacking, lines([each] for each in [len(sizes), capacity, *sizes]))


def test_the_contract():
    check_domain(
        domains(), invariant=lambda domain, packing: not domain.evaluate(packing).violation
    )


@pytest.mark.parametrize(
    "text",
    [
        "3\n3\n1\n1\n2\n",
        "2\n3\n1 2\n2 1\n",
        "a b\nc\n 0.3 3\n0.1\n0.1\n0.2\n",
        "1\n u_00\n 3 3 2\n1\n1\n2\n",
        "u_00\n3.0 3 2\n1\n1\n2\n",
    ],
)
def test_formats(text):
    audit = loaded(BinPacking, text).audit({"bins": [["1", "3"], ["2"]]})
    assert (audit.objectives, audit.violations) == ([pytest.approx(1 - (1 + 1 / 9) / 2)], [])


def test_it_beats_first_fit_decreasing():
    sizes = [51, 27, 26, 23, 23] * 6
    domain = loaded(BinPacking, lines([each] for each in [len(sizes), 100, *sizes]))
    assert solve(domain, iterations=4, population=2).front[0].facts == {"bins": "9"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n9\n1\n1\n", "3 lines of items"),
        ("1\n9\n-1\n", "line 3: the size is -1"),
        ("1\n9\n1\n1\n", "1 lines of items are promised, and more follow"),
        ("2\na\n9 1 1\n1\nb\n9 1 1\n1\n", "2 instances. Choose one with --set index=N"),
        ("x", "not a"),
    ],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=message):
        loaded(BinPacking, text)


def test_an_item_that_fits_no_bin_is_named():
    with pytest.raises(InfeasibleError, match="item 1 is larger"):
        solve(loaded(BinPacking, "2\n9\n10\n1\n"))


def test_an_index_picks_from_a_library_file():
    text = "2\n a\n 9 2 1\n1\n2\n b\n 8 1 1\n7\n"
    assert [loaded(BinPacking, text, index=at)._sizes for at in (1, 2)] == [[1, 2], [7]]
