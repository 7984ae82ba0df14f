"""Cells that bar a leg are read as such, and a table that merely lacks legs is refused."""

import logging

import numpy as np
import openpyxl
import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_py import InputError
from support.roads import IDS, LEGS, SITES, length, listing, named, square, touching

BLANKS = ["", "-", "–", "n/a", "NA", "NaN", "null", "None", "#N/A", "k.A."]
NEVERS = ["x", "X", "inf", "∞", "never", "No", "closed", "barred", "blocked", "-1", "-1.0", "1e99"]
NEVERS += ["gesperrt", "Fermé", "cerrado", "chiuso", "afgesloten"]
LOWER = [leg for leg in LEGS if leg[0] > leg[1]]


@pytest.fixture
def read(load):
    return lambda distances, **options: load(SITES | {"distances": distances}, **options)


@pytest.mark.parametrize("form", [square, listing])
@pytest.mark.parametrize("mark", BLANKS + NEVERS)
def test_a_cell_without_a_number_bars_its_leg(read, form, mark):
    domain = read(form(AC=mark))
    assert named(domain._instance.no_road) == ["AC"]
    assert domain._instance.matrix[2, 0] == 12
    warned = ["no distance from 'A' to 'C'. A leg" in each for each in domain._read_warnings]
    assert warned == [True] * (mark in BLANKS)


@pytest.mark.parametrize("form", [square, listing])
@pytest.mark.parametrize("cell", ["-2", "far", "unlimited", "#REF!", "-inf"])
def test_another_word_or_negative_number_is_refused(read, form, cell):
    with pytest.raises(InputError, match=r"distances.csv, row \d, column \w+: the value is"):
        read(form(AC=cell, AB="x"))


@pytest.mark.parametrize("mark", ["x", "", "-1", "99999999", "1e9", "2147483647", "99:99"])
def test_a_duration_bars_its_leg_too(load, mark):
    tables = SITES | {"distances": square(), "durations": square(AC=mark, AD="0:30")}
    instance = load(tables)._instance
    assert (named(instance.no_road), instance.durations[0, 3]) == (["AC"], 30)


def test_a_huge_duration_that_is_no_mark_is_refused(load):
    with pytest.raises(InputError, match="row 2, column C: 1700000123 minutes"):
        load(SITES | {"distances": square(), "durations": square(AC=1700000123)})


def test_a_workbook_may_bar_legs(tmp_path):
    book = openpyxl.Workbook()
    tables = SITES | {"distances": square(AC="", AH="", BC="#N/A", CD="x", DE=-1)}
    for title, text in tables.items():
        sheet = book.create_sheet(title)
        for line in text.split():
            row = line.split(",")
            sheet.append([int(at) if at.lstrip("-").isdigit() else at or None for at in row])
    book.save(tmp_path / "a.xlsx")
    instance = Lrp(tmp_path / "a.xlsx", vehicle_capacity=9)._instance
    assert named(instance.no_road) == ["AC", "AH", "BC", "CD", "DE"]


@pytest.mark.parametrize("mark", [np.nan, np.inf, -1, 1e99])
def test_an_array_may_bar_legs(mark):
    matrix = np.array([[length(a + b) for b in IDS] for a in IDS], float)
    matrix[0, 2] = mark
    sites = {"customers": {"demand": [1] * 7}, "depots": {"id": ["depot 1"], "capacity": [9]}}
    domain = Lrp(sites | {"distances": matrix}, vehicle_capacity=9)
    assert named(domain._instance.no_road) == ["AC"]


@pytest.mark.parametrize("mark", ["x", ""])
def test_a_list_under_other_headings_may_begin_with_a_barred_leg(read, mark):
    assert named(read(listing("here,there,km", AB=mark))._instance.no_road) == ["AB"]


def test_a_mark_needs_no_unit_among_cells_that_have_one(read):
    cells = {leg: f"{length(leg)} mi" for leg in LEGS} | {"AC": "x"}
    instance = read(listing(**cells))._instance
    assert (named(instance.no_road), instance.units.length) == (["AC"], "mi")


@pytest.mark.parametrize("form", [square, listing])
@pytest.mark.parametrize("mark", ["", "-", "NA", "x", "-1"])
def test_a_triangle_needs_the_way_back(read, form, mark):
    text = form(**dict.fromkeys(LOWER, mark))
    with pytest.raises(InputError, match=r"row \d+, .*28 missing in all.* symmetric=true"):
        read(text)
    domain = read(text, symmetric=True)
    assert domain._instance.matrix.tolist() == [[length(a + b) for b in IDS] for a in IDS]
    assert not domain._read_warnings


@pytest.mark.parametrize("kept", [0, 8])
def test_a_table_with_only_some_ways_back_is_half_filled(read, kept):
    empty = [leg for leg in LOWER if "H" not in leg][kept:]
    with pytest.raises(InputError, match=r"seems half filled.* symmetric=true"):
        read(square(**dict.fromkeys(empty, "")))


def test_the_way_back_fills_an_empty_cell_but_not_a_barred_one(read):
    instance = read(square(AB="", AC="x", AD="", DA="", AE="", EA="x"), symmetric=True)._instance
    assert named(instance.no_road) == ["AC", "AD", "AE", "DA", "EA"]
    assert instance.matrix[0, 1] == 11


@pytest.mark.parametrize("form", [square, listing])
@pytest.mark.parametrize(
    "legs", [touching("C"), touching("C")[2:9], [f"{a}H" for a in IDS[:-1]]], ids=len
)
def test_a_site_with_an_empty_row_or_column_is_refused(read, form, legs):
    with pytest.raises(InputError, match=r"row \d+, column \w+: no distance from"):
        read(form(**dict.fromkeys(legs, "")))


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("form", [square, listing])
def test_a_missing_site_is_refused(load, form, symmetric):
    tables = {"customers": SITES["customers"] + "Z,1\n", "distances": form()}
    with pytest.raises(InputError, match="no distance from 'A' to 'Z'"):
        load(SITES | tables, symmetric=symmetric)


@pytest.mark.parametrize("form", [square, listing])
def test_a_file_that_is_cut_after_any_cell_is_refused(read, form):
    text = form().removesuffix(",0\n").rstrip()
    for end in [at for at, letter in enumerate(text) if letter in ",\n"][-24:]:
        with pytest.raises(InputError, match=r"distances\.csv, .*: no distance from"):
            read(text[:end])


@pytest.mark.parametrize("kept", [LOWER, [leg[::-1] for leg in LOWER]], ids=["lower", "upper"])
def test_the_way_back_does_not_hide_that_a_list_is_cut_short(read, kept):
    text = listing(**{leg: None for leg in LEGS if leg not in kept})
    with pytest.raises(InputError, match="The list seems cut short"):
        read(text.rsplit("\n", 2)[0], symmetric=True)


def test_a_list_may_omit_a_few_pairs_and_no_more(read):
    domain = read(listing(AC=None, CA=None))
    assert named(domain._instance.no_road) == ["AC", "CA"]
    assert "read as barred: 2 legs in all" in domain._read_warnings[0]
    with pytest.raises(InputError, match=r"from and to: no distance from 'A' to 'C' \(3 missing"):
        read(listing(AC=None, CA=None, BD=None))


def test_a_list_may_not_both_bar_a_leg_and_measure_it(read):
    with pytest.raises(InputError, match="another row gives this pair another distance"):
        read(listing() + "A,C,x\n")


@pytest.mark.parametrize("mark", ["x", 999, 999999, 1e9])
def test_the_summary_counts_the_barred_legs_and_is_not_misled(load, caplog, mark):
    table = square(**dict.fromkeys(["AC", "CA", "BD"], mark))
    with caplog.at_level(logging.INFO, "hyflex_py"):
        domain = load(SITES | {"distances": table, "durations": table}, GreenLrp)
    assert "3 legs are barred." in caplog.text
    assert "the longest drive 17 minutes." in caplog.text
    assert not domain._read_warnings
    rows = {row["Assumption"]: row["Value"] for row in domain.tabulate_assumptions()}
    assert rows["Barred legs"] == 3
