"""What is stored is used again, and only if it is whole."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import nullcontext

import numpy as np
import pytest

from hyflex_lrp._read.roads import legs, tiles
from hyflex_lrp._read.roads.engine import Engine
from hyflex_py import InputError
from hyflex_py._contracts.long_work import displayed_by
from support.extracts import STREET, WAYS, kilometres, place, write_extract

SPREAD = {f"c{at}": (450 + 90 * at, 700) for at in range(12)}
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and limits")


@pytest.fixture
def work():
    """The long work that is begun, each with the shares that it reports."""
    begun = []

    def display(text):
        begun.append((text, shares := []))
        return nullcontext(shares.append)

    with displayed_by(display):
        yield begun


@pytest.fixture
def asked(monkeypatch):
    """The origins and the targets of each request for a table."""
    sizes, table = [], Engine.table

    def counted(engine, profile, origins, targets, reach):
        sizes.append((len(origins), len(targets)))
        return table(engine, profile, origins, targets, reach)

    monkeypatch.setattr(Engine, "table", counted)
    return sizes


def test_long_work_reports_its_progress_once_and_goes_by_the_content(load, cache, work, extract):
    shutil.rmtree(cache)
    load(SPREAD)
    (reading, built), (measuring, measured) = work
    assert (reading, measuring) == (
        "reading the roads of synthetic, town.osm.pbf",
        "measuring the roads for a car",
    )
    assert len(set(built)) == len(tiles._STAGES)
    assert (sorted(built), measured[-1]) == (built, 1)
    load(dict(reversed(list(SPREAD.items())[3:])), roads=shutil.copy(extract, cache.parent / "b"))
    assert len(work) == 2


def test_a_changed_extract_or_profile_is_measured_anew(load, leg, extract, tmp_path):
    path = shutil.copy(extract, tmp_path / "map.osm.pbf")
    before = leg(load(roads=path), "EW")[0], leg(load(roads=path, height=4), "EW")[0]
    path.unlink()
    write_extract(path, WAYS | {"BC": STREET})
    assert [*before, leg(load(roads=path), "EW")[0]] == pytest.approx(
        [kilometres(way) for way in ("ECSBAW", "ECIHAW", "ECBAW")], rel=0.005
    )


def test_one_more_customer_costs_a_row_and_a_column(load, cache, asked):
    load(SPREAD)
    asked.clear()
    more = load(SPREAD | {"S": "S"})._instance
    # The first request checks that the sites are connected.
    assert asked == [(1, 14), (1, 14), (13, 1)]
    assert len(list(cache.glob("*/legs/*/*"))) == 1
    shutil.rmtree(next(cache.glob("*/legs")))
    afresh = load(SPREAD | {"S": "S"})._instance
    assert more.matrix == pytest.approx(afresh.matrix, abs=0.0011)
    assert more.durations == pytest.approx(afresh.durations, abs=1.1 / 60)


def test_many_small_requests_make_the_same_tables(load, cache, monkeypatch, asked):
    whole = load(SPREAD)._instance.matrix
    shutil.rmtree(next(cache.glob("*/legs")))
    monkeypatch.setattr(legs, "_MOST_ENDS", 5)
    monkeypatch.setattr(legs, "_MOST_LEGS", 12)
    asked.clear()
    assert load(SPREAD)._instance.matrix == pytest.approx(whole, abs=0.0011)
    assert len(asked) > 6


def test_a_leg_that_valhalla_misses_goes_past_another_site(load, leg, monkeypatch):
    table = Engine.table

    def missing(engine, profile, origins, targets, reach):
        legs = table(engine, profile, origins, targets, reach)
        legs[
            :, (origins == place("H")).all(axis=1)[:, None] & (targets == place("E")).all(axis=1)
        ] = -1
        return legs

    monkeypatch.setattr(Engine, "table", missing)
    domain = load("EHSA")
    ways = [leg(domain, "HA"), leg(domain, "AE")]
    assert leg(domain, "HE") == pytest.approx(np.sum(ways, axis=0))
    assert domain._instance.barred is None


def test_sites_at_one_place_are_no_way_apart(load, leg):
    assert leg(load({"a": "E", "b": "E"}), "ab") == (0, 0)


def test_only_the_tables_last_used_are_kept(load, cache, monkeypatch, work):
    monkeypatch.setattr(legs, "_MOST_KEPT", 2)
    for customers in ("E", "S", "E", "H", "E"):
        load(customers)
    assert (len(work), len(list(cache.glob("*/legs/*/*")))) == (3, 2)


@pytest.mark.parametrize(
    ("files", "spoil"),
    [
        ("*/legs/*/*.npz", lambda data: data[: len(data) // 2]),
        ("*/legs/*/*.npz", lambda data: data[:-400] + b"\1" * 8 + data[-392:]),
        ("*/tiles/**/*.gph", lambda data: bytes(len(data))),
        ("*/tiles/checksums.json", lambda data: b"[]"),
    ],
)
def test_a_damaged_cache_is_made_again(load, cache, work, files, spoil):
    before = load(SPREAD)._instance
    for path in cache.glob(files):
        path.write_bytes(spoil(path.read_bytes()))
    after = load(SPREAD)._instance
    assert len(work) == 2
    assert np.array_equal([before.matrix, before.durations], [after.matrix, after.durations])


def test_tables_that_cannot_be_stored_are_still_used(load, cache, monkeypatch, leg):
    def full(file, **_):
        file.write(b"PK")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(np, "savez", full)
    domain = load()
    assert leg(domain, "WE")[0] == pytest.approx(2.2, rel=0.005)
    assert "No space left on device), so the next run" in domain._read_warnings[0]
    assert not list(cache.glob("*/legs/*/*"))


def test_a_tile_that_the_builder_cut_short_is_not_kept(load, cache, monkeypatch):
    run = tiles._run_builder

    def cutting(draft, advance):
        ending, tile = run(draft, advance), next(draft.rglob("*.gph"))
        tile.write_bytes(tile.read_bytes()[:-8])
        return ending

    shutil.rmtree(cache)
    monkeypatch.setattr(tiles, "_run_builder", cutting)
    with pytest.raises(InputError, match=r"cannot be stored here .* HYFLEX_CACHE"):
        load()
    assert not list(cache.rglob("*.gph"))


@pytest.fixture
def command(load, network, extract, cache):
    """Starts `hyflex evaluate` on an empty cache, after some Python."""
    load()
    shutil.rmtree(cache)
    (plan := cache.parent / "today.csv").write_text("route,depot,customer\n1,W,E\n")
    words = ["evaluate", "lrp", network, plan, f"--set=roads={extract}", "--set=vehicle_capacity=1"]

    def start(first):
        code = f"{first}\nfrom hyflex_py._cli import main\nraise SystemExit(main())"
        environment = os.environ | {"HYFLEX_CACHE": str(cache.parent)}
        return subprocess.Popen(
            [sys.executable, "-c", code, *words], env=environment, stderr=subprocess.PIPE, text=True
        )

    return start


@posix_only
def test_a_full_disk_gets_one_message(command, cache):
    run = command("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))")
    (message,) = run.communicate()[1].splitlines()
    assert (run.returncode, "cannot be stored here" in message) == (2, True)
    assert [path.name for path in cache.glob("*/*")] in ([], ["lock"])


@posix_only
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_an_interrupted_build_leaves_nothing_that_is_trusted(command, cache, load, leg, stop):
    run = command(
        "import time; from hyflex_lrp._read.roads import tiles\n"
        "tiles._is_full = lambda tile: (tile.with_name('paused').touch(), time.sleep(60))"
    )
    while run.poll() is None and not list(cache.rglob("paused")):
        time.sleep(0.05)
    run.send_signal(getattr(signal, stop))
    said = run.communicate()[1]
    if stop == "SIGINT":
        assert (run.returncode, said.count("\n")) == (130, 1)
        assert said.startswith("interrupted while reading the roads of synthetic")
    assert not list(cache.glob("*/tiles"))
    assert leg(load(), "WE")[0] == pytest.approx(2.2, rel=0.005)
    assert not list(cache.glob("*/.draft*"))
