"""The times that order lines give, which replace the customer's own on that date."""

from collections.abc import Callable
from datetime import datetime, time
from typing import Any

import numpy as np

from hyflex_lrp._model.instance import MAX_MINUTES, Instance
from hyflex_lrp._model.listing import counted
from hyflex_lrp._model.numbers import Flags, Floats, Ints
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.date_cells import is_date, iso, read_dates, time_in
from hyflex_lrp._read.tables.long_tables import Distinct, LongTable
from hyflex_lrp._read.tables.no_limits import settle_limits
from hyflex_lrp._read.tables.pairs import split_windows
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.times import read_minutes, read_stays, time_unit, window_column
from hyflex_lrp._read.tables.windows import check_bare_numbers, set_bare_release_aside
from hyflex_py import InputError

_DAY = 24 * 60
_MOMENTS = ("ready", "due", "release")
# So many cells show what a column holds.
_SAMPLED = 50


def find_time_columns(head: Table) -> bool:
    """Give the columns of times their roles. Return whether there is a window or a release."""
    for name in _MOMENTS:
        for at in {at for group in head.candidates(name) for at in group}:
            cells = [cell for cell in head.cells(at) if cell != ""][:_SAMPLED]
            if cells and all(map(_is_whole_day, cells)):
                head.set_aside(at, f"is not used: it has dates, and {name} is a time like 8:30.")
    head.column("service")
    columns = [window_column(head, "ready"), window_column(head, "due")]
    if columns == [None, None]:
        columns = [head.column("window")]
    return any(each is not None for each in (*columns, head.column("release")))


def _is_whole_day(cell: Any) -> bool:
    if isinstance(cell, datetime):
        return cell.time() == time() and is_date(cell)
    return not time_in(cell).strip("0:.") and is_date(cell)


class OrderTimes:
    """`order_of` and `days` have each line's order and date. `date_order` is the option."""

    def __init__(
        self, lines: LongTable, order_of: Ints, days: Ints, date_order: str | None, assumed: Assumed
    ) -> None:
        self._lines, self._order_of, self._days = lines, order_of, days
        self._date_order, self._assumed = date_order, assumed
        self.clock_times = False

    def read(self, instance: Instance, customers: Ints, *, timed: bool) -> dict[str, Floats]:
        """Return each order's times, for those that some line gives. `customers` are theirs."""
        head, self.clock_times = self._lines.head, instance.clock_times
        if not timed:
            set_bare_release_aside(head)
        given = self._moments()
        if timed and "service" in head.roles:
            column = self._lines.distinct("service")
            minutes = read_stays(column, "service")
            minutes[[cell == "" for cell in column.cells(0)]] = np.nan
            given["service"] = minutes[column.codes]
        given = {name: each for name, each in given.items() if not np.isnan(each).all()}
        figures = {}
        for name, rule in (("service", "the longest"), ("release", "the latest")):
            if name in given:
                low, high = self._range(given[name])
                self._warn(low < high, f"differ in their {name}", f"{rule} holds")
                figures[name] = np.where(np.isnan(high), getattr(instance, name)[customers], high)
        if given.keys() & {"ready", "due"}:
            figures |= self._windows(instance, customers, given)
        return figures

    def _moments(self) -> dict[str, Floats]:
        """Return each line's minutes from the start of its date, or NaN where it gives none."""
        roles = self._lines.head.roles
        tables = {name: self._lines.distinct(name) for name in _MOMENTS if name in roles}
        if "window" in roles:
            both = self._lines.distinct("window")
            split_windows(both, "window", [("ready", "due")])
            tables |= {name: both for name in ("ready", "due") if name in both.roles}
        columns, moments = [], {}
        for name, table in tables.items():
            days, at = self._split_off_days(table, name), table.need(name)
            empty = [cell == "" for cell in table.cells(at)]
            settle_limits(table, "orders", self._assumed)
            no_limit = np.inf if name == "due" else 0.0
            columns.append(column := read_minutes(table, at, no_limit, time_unit(table, name)))
            minutes = np.where(empty, np.nan, column.minutes)[table.codes]
            moments[name] = self._from_own_date(name, minutes, days[table.codes], table)
        self.clock_times |= any(each.of_day for at in columns for each in at.written.values())
        check_bare_numbers(columns, clock_times=self.clock_times)
        if "ready" in moments and "due" in moments:
            # Exports fill a window that is not there with zeros.
            zeros = (moments["due"] == 0) & ~(moments["ready"] > 0)
            moments["ready"][zeros] = moments["due"][zeros] = np.nan
            for line in np.flatnonzero(moments["due"] < moments["ready"])[:1]:
                raise InputError(
                    f"{self._lines.at(line, 'due' if 'due' in roles else 'window')}: due before it "
                    "is ready. Correct one. Past midnight, count on: 26:00 is 2 AM on the next day."
                )
        return moments

    def _split_off_days(self, table: Distinct, name: str) -> Ints:
        """Leave only the time in cells that also have a date. Return those dates, or 0."""
        source, cells = table.need(name), table.cells(table.need(name))
        times = [
            (cell.time() if isinstance(cell, datetime) else time_in(cell)) or None for cell in cells
        ]
        dated = [at is not None and is_date(cell) for at, cell in zip(times, cells, strict=True)]
        if not any(dated):
            return np.zeros(len(cells), np.int64)
        unit, rows = table.unit(name), list(zip(cells, times, dated, strict=True))
        table.derive("date", source, [cell if has else "" for cell, _, has in rows])
        table.derive(name, source, [_local(at) if has else cell for cell, at, has in rows], unit)
        return read_dates(table, table.need("date"), self._date_order, self._assumed, empty=True)

    def _from_own_date(self, name: str, minutes: Floats, days: Ints, table: Distinct) -> Floats:
        """What was ready or released on an earlier day is so from the start of this one."""
        minutes = minutes + _DAY * np.where(days > 0, days - self._days, 0)
        past = (minutes > MAX_MINUTES) & (minutes < np.inf)
        for line in np.flatnonzero(past | ((minutes < 0) & (name == "due")))[:1]:
            raise InputError(
                f"{self._lines.row(line)}, column {table.header[0]}: this is on {iso(days[line])}, "
                f"and the line's date is {iso(self._days[line])}. Correct one."
            )
        return np.asarray(minutes.clip(0))

    def _range(self, minutes: Floats) -> tuple[Floats, Floats]:
        """Return the least and the most among each order's lines."""

        def among(pick: Callable[..., None]) -> Floats:
            picked = np.full(self._order_of.max() + 1, np.nan)
            pick(picked, self._order_of, minutes)
            return picked

        return among(np.fmin.at), among(np.fmax.at)

    def _windows(
        self, instance: Instance, customers: Ints, given: dict[str, Floats]
    ) -> dict[str, Floats]:
        none = np.full(len(self._order_of), np.nan)
        earliest, ready = self._range(given.get("ready", none))
        due, latest = self._range(given.get("due", none))
        apart = due < ready
        differ = ((earliest < ready) | (due < latest)) & ~apart
        self._warn(differ, "have different windows", "the time that they share holds")
        self._warn(
            apart,
            "have windows that do not overlap",
            "the one visit may be at any time from the first start to the last end",
        )
        ready, due = np.where(apart, earliest, ready), np.where(apart, latest, due)
        own = ~(np.isnan(ready) & np.isnan(due))
        opens, closes = instance.ready[customers], instance.due[customers]
        # After the customer's first window, a line's start belongs to its second.
        closes = np.where(ready > closes, instance.last_due[customers], closes)
        early, late = np.isnan(ready) & (due < opens), np.isnan(due) & (ready > closes)
        self._warn(
            early | late,
            "give one end of a window, outside the customer's own",
            "it has no other end",
        )
        figures = {
            "ready": np.where(np.isnan(ready), np.where(early, 0, opens), ready),
            "due": np.where(np.isnan(due), np.where(late, np.inf, closes), due),
        }
        if np.isfinite(instance.ready_2).any():
            for name in ("ready_2", "due_2"):
                figures[name] = np.where(own, np.inf, getattr(instance, name)[customers])
        return figures

    def _warn(self, orders: Flags, fault: str, rule: str) -> None:
        for line in np.flatnonzero(orders[self._order_of])[:1]:
            more = int(orders.sum()) - 1
            others = f", as do those of {counted(more, 'more order')}" * bool(more)
            self._assumed.warn(
                f"Lines of an order that {fault}",
                rule,
                f"{self._lines.row(line)}: this customer's lines of {iso(self._days[line])} {fault}"
                f"{others}, so {rule}. If that is wrong, correct the lines.",
            )


def _local(moment: Any) -> Any:
    """Return the time of day less its zone. All of a network's times are on one clock."""
    return moment.split("+")[0].split("-")[0].rstrip("Z ") if isinstance(moment, str) else moment
