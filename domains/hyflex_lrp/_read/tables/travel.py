"""The road distances and travel times of a network, from its tables or a router's answer."""

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.instance import Assumption
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._model.options import NetworkOptions
from hyflex_lrp._read.tables.account import account_for
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.choices import Choices
from hyflex_lrp._read.tables.columns import DURATIONS, TABLES
from hyflex_lrp._read.tables.distances import Sites
from hyflex_lrp._read.tables.headings import recognised
from hyflex_lrp._read.tables.matrix_json import how_to_ask, read_matrices
from hyflex_lrp._read.tables.sources import Sources
from hyflex_lrp._read.tables.supply import LineHaul
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.units import LENGTH, Dimension, parse_unit
from hyflex_py import InputError

# A detour under this turns metres into kilometres, as no road is shorter than its straight line.
_SHRINKING = 0.1


@attrs.frozen(kw_only=True)
class Travel:
    """Reads the matrices over the sites `ids`, of which the first are `customers`.

    `degrees` has the sites' longitudes and latitudes, or no rows. `listed` gives, for each row of
    the user's tables, its site: a depot that is also among the customers has two rows. The `haul`
    gets what the tables say of its sources.
    """

    source: Path | Mapping[str, Any]
    label: str
    sources: Sources
    options: NetworkOptions
    choices: Choices
    assumed: Assumed
    ids: tuple[str, ...]
    customers: int
    degrees: Floats
    listed: Ints
    haul: LineHaul | None = None

    def read(self, *, placed: bool, needs_times: bool) -> tuple[Floats | None, str, Floats | None]:
        """The distances, their unit and the durations. Sites that are `placed` need neither."""
        openers, router = self.sources.openers, self.sources.router
        roads = self._routed(router, placed=placed) if router else {}
        for name in roads.keys() & openers.keys():
            raise InputError(f"{self.label}: both {router} and a table give the {name}. Keep one.")
        matrix, unit, durations = roads.get("distances"), "km", roads.get("durations")
        lists: list[Table | None] = [None, None]
        if "distances" in openers:
            matrix, unit, lists[0] = self._table("distance", "distances")
        elif matrix is None and not placed:
            raise InputError(f"{router}: it has no distances. {how_to_ask()}")
        if "durations" in openers:
            durations, _, lists[1] = self._table("duration", "durations")
        elif needs_times and durations is None and not self.options.speed and lists[0] is not None:
            durations = self._times_beside(lists[0])
        for table in (each for each in lists if each is not None):
            account_for(table, quiet=self._known_columns(table))
        return matrix, unit, durations

    def _known_columns(self, table: Table) -> set[int]:
        """One list may be given as both tables, and then neither leaves a column out."""
        other = "durations" if table.chosen.table == "distances" else "distances"
        if other not in self.sources.openers:
            return set()
        names = {"value": TABLES[other][other[:-1]]}
        return {at for at, heading in enumerate(table.header) if recognised(names, [heading])}

    def _routed(self, router: Path, *, placed: bool) -> dict[str, Floats]:
        def matrices(rows: Ints) -> dict[str, Floats]:
            return read_matrices(
                router,
                tuple(self.ids[site] for site in rows),
                self.customers + len(rows) - len(self.ids),
                self.degrees[rows] if len(self.degrees) else self.degrees,
                symmetric=self.options.symmetric,
                else_straight=placed and "distances" not in self.sources.openers,
            )

        if len(self.listed) > len(self.ids):
            with suppress(InputError):
                return {name: self._once_each(at) for name, at in matrices(self.listed).items()}
        return matrices(np.arange(len(self.ids)))

    def _once_each(self, matrix: Floats) -> Floats:
        """Of a matrix over the `listed` rows, the last row and column of each site."""
        rows = np.zeros(len(self.ids), np.int64)
        rows[self.listed] = np.arange(len(self.listed))
        return matrix[np.ix_(rows, rows)]

    def _table(self, what: str, title: str) -> tuple[Floats, str, Table | None]:
        """The matrix, its unit, and the table if it lists pairs."""
        chosen = self.choices.of(f"{what}s")
        if title != f"{what}s":
            ends = [pair for pair in self.choices.of(title).pairs if pair[0] != "distance"]
            chosen = attrs.evolve(chosen, pairs=[*chosen.pairs, *ends])
        haul = self.haul if what == "distance" else None
        sources = haul.ids if haul else ()
        sites = Sites(self.ids, self.customers, self.label, what, chosen, sources)
        given = self.source[title] if isinstance(self.source, Mapping) else None
        if isinstance(given, np.ndarray) and given.ndim == 2:
            doubled = given.shape == (len(self.listed),) * 2 != (len(self.ids),) * 2
            matrix, unit = sites.from_array(self._once_each(given) if doubled else given), ""
        else:
            sheet = self.sources.openers[title](sites.header_score)
            matrix, unit = sites.read(sheet, self.options.decimal_mark, self.options.symmetric)
        if haul and sites.hauls:
            haul.tabled.append(sites.hauls)
        if sites.warning:
            self.assumed.warn(f"Legs without a {what}", "barred", sites.warning)
        if (table := sites.pair_list) is not None:
            self.choices.note(table.settled)
            if sites.guessed and title == f"{what}s":
                self._say_guess(table, what)
        return matrix, unit, table

    def _say_guess(self, table: Table, what: str) -> None:
        pairs = [(name, table.header[table.need(name)]) for name in ("from", "to", what)]
        roles = ", ".join(f"{heading} as {name}" for name, heading in pairs)
        remedy = f"If that is right, say so with {table.chosen.setting(*pairs, lasting=True)}."
        if str(pairs[0][1]).startswith("column "):
            remedy = f"If that is right, add the header from, to, {what}."
        self.assumed.warn(
            f"Table of {what}s",
            roles,
            f"{table.place}: it is read as a list of pairs, with {roles}. {remedy}",
        )

    def _times_beside(self, distances: Table) -> Floats | None:
        """A list of distances may have the travel times too."""
        names = self.choices.of("durations").added_to({"duration": DURATIONS["duration"]})
        unused = [at for at in range(distances.width) if at not in distances.used]
        ignored = [at for at in unused if at in distances.settled.values()]
        headings = [distances.header[at] for at in unused if at not in ignored]
        if not recognised({"duration": names["duration"]}, headings):
            return None
        durations, _, table = self._table("duration", "distances")
        assert table is not None
        column = distances.roles["duration"] = table.need("duration")
        distances.used.add(column)
        self.assumed.note(Assumption("Travel times", str(table.header[column]), "", "your table"))
        return durations


def unit_after(unit: str, detour: float) -> str:
    """The unit of distance, where the option `detour` may serve to convert it to kilometres."""
    term = parse_unit(unit, Dimension(LENGTH)).of
    if term is None or term.size == 1:
        return unit
    shrunk = term.size < _SHRINKING and detour < _SHRINKING
    return "km" if shrunk or math.isclose(detour, term.size, rel_tol=1e-3) else unit
