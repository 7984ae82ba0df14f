"""The table of orders: lines of a date, a customer and amounts, which become a history."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.dates import with_history
from hyflex_lrp._model.instance import MAX_NUMBER, Assumption, Instance
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._model.options import NetworkOptions
from hyflex_lrp._model.orders import MAX_DATES, MAX_ORDER_LINES, Orders
from hyflex_lrp._read.tables.account import account_for
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.cell_units import lift_unit, warn_of_units_in_titles
from hyflex_lrp._read.tables.cells import as_id
from hyflex_lrp._read.tables.choices import Choices
from hyflex_lrp._read.tables.columns import FLEET_ORDERS, ORDERS
from hyflex_lrp._read.tables.conversion import Converter, checked_unit, refuse_unit
from hyflex_lrp._read.tables.date_cells import is_date, iso, read_dates, without_time
from hyflex_lrp._read.tables.delivery_days import settle_days
from hyflex_lrp._read.tables.doubts import TO_ORDERS, doubt_about, several_dates
from hyflex_lrp._read.tables.layout import is_total
from hyflex_lrp._read.tables.long_tables import Distinct, LongTable
from hyflex_lrp._read.tables.names import as_spelt
from hyflex_lrp._read.tables.no_limits import settle_limits
from hyflex_lrp._read.tables.order_times import OrderTimes, find_time_columns
from hyflex_lrp._read.tables.own_columns import set_own_columns_aside
from hyflex_lrp._read.tables.sources import Sources
from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError, suggest

# A sign before or, as order systems write it, after the number; or an accountant's brackets.
_NEGATIVE = re.compile(r"[-−–]\s*[\d.,]*[1-9].*|.*[1-9][\d.,]*\s*[-−]|\([\d.,]*[1-9][\d.,]*\)")
# An export has prices and the dates of its paperwork, which no planner expects a plan to use.
_EXPECTED = re.compile("a cost or a rate|several dates|delivery days")
_MOST_SUGGESTED = 5_000
# So small a share of the lines, so many days from all the others, probably has a mistyped year.
_STRAY_SHARE, _STRAY_DAYS = 0.01, 300


def open_orders(choices: Choices, options: NetworkOptions, source: Any, fleet: bool) -> LongTable:
    names = FLEET_ORDERS if fleet else ORDERS
    return LongTable(source, names, choices.of("orders"), MAX_ORDER_LINES, options)


def order_lines(
    sources: Sources, customers: Table, options: NetworkOptions, assumed: Assumed
) -> "OrderLines | None":
    """Return the lines, unless they have no dates and the customers have amounts of their own."""
    if sources.orders is None:
        return None
    needed = (customers.column("demand"), customers.column("pickup")) == (None, None)
    if isinstance(sources.orders, InputError):
        if needed:
            raise sources.orders
        logging.getLogger("hyflex_py").warning(f"not used as orders: {sources.orders}")
        return None
    head = sources.orders.head
    if sources.dated or needed:
        return OrderLines(sources.orders, options, assumed)
    logging.getLogger("hyflex_py").warning(
        f"{head.place}: not used, as it has no column date among {head.headings}. To plan each of "
        f"its dates, say which that is with {head.chosen.setting(('date', 'HEADING'))}; else move "
        "it away."
    )
    return None


@contextmanager
def or_orders(table: Table) -> Iterator[None]:
    """Let the refusal of customers whose rows look like order lines say where those belong."""
    try:
        yield
    except InputError as error:
        columns = range(min(table.width, 200)) if table.chosen.table == "customers" else ()
        for at in (at for at in columns if several_dates(table, at)):
            raise InputError(
                f"{error} The column {table.header[at]!r} has several dates. {TO_ORDERS}"
            ) from None
        raise


class OrderLines:
    """Reads the lines in steps, between those of the other tables, whose units depend on them."""

    def __init__(self, lines: LongTable, options: NetworkOptions, assumed: Assumed) -> None:
        self._lines, self._assumed, head = lines, assumed, lines.head
        self._order, self._days_a_year = getattr(options, "date_order", None), options.days_a_year
        for name in ("date", "customer"):
            head.need(name)
        set_own_columns_aside(head)
        if head.column("pickup") is None:
            head.need("demand")
        for name in ("demand", "volume"):
            head.column(name)
        self.has_times = find_time_columns(head)
        lines.load(("date", "customer"), {"date": without_time})
        self._figures: dict[str, Floats] = {}
        self.settled = head.settled

    def mark_who_orders(self, customers: Table, ids: Sequence[str]) -> None:
        """Give the customers a demand of 1 or 0, which tells them from depots in their rows."""
        if (own := customers.column("demand")) not in (None, customers.column("volume")):
            customers.set_aside(own or 0, "is not used: the table of orders gives the demand.")
        lines, known = self._lines, set(ids)
        totals = lines.where("customer", lambda cell: is_total(cell) and cell not in known)
        lines.skip(totals | lines.where("date", is_total), "a total")
        named = set(as_spelt([as_id(cell) or "" for cell in self._named().cells(0)], ids))
        # If no line names a customer, the message about that is the one to give.
        marks = [str(int(name in named or named.isdisjoint(known))) for name in ids]
        customers.add("demand", "demand", marks, "")

    def _named(self) -> Distinct:
        return self._lines.distinct("customer")

    def read_demand(self, customers: Sequence[str], converter: Converter) -> Floats:
        """Group the lines into orders, and return each customer's largest."""
        self._read_dates()
        positions = self._positions(customers)
        dates = np.searchsorted(self._days, self._line_days)
        keys, self._order_of = np.unique(dates * len(customers) + positions, return_inverse=True)
        self._starts = np.searchsorted(keys, len(customers) * np.arange(len(self._days) + 1))
        self._customers: Ints = keys % len(customers)
        head = self._lines.head
        leading = "pickup" if head.column("demand") is None else "demand"
        converter.lead(self._column(leading), leading)
        pickup = self._amounts("pickup", converter)
        if leading == "pickup":
            demand = np.zeros(len(self._lines))
            self._assumed.warn(
                "Deliveries",
                "none",
                f"{head.place}: there is no column demand, so the vehicles only pick up. If they "
                f"deliver too, say which it is with {head.chosen.setting(('demand', 'HEADING'))}.",
            )
        else:
            demand = self._amounts("demand", converter)
        for line in np.flatnonzero(np.isnan(demand) & ~(pickup > 0))[:1]:
            raise InputError(
                f"{self._lines.at(line, 'demand')}: the cell is empty. Fill it in, or delete the "
                "row."
            )
        self._figures["demand"] = self._summed("demand", demand, 0.0)
        self._pickup = pickup
        largest = np.zeros(len(customers))
        np.maximum.at(largest, self._customers, self._figures["demand"])
        return largest

    def _read_dates(self) -> None:
        column = self._lines.distinct("date")
        days = read_dates(column, 0, self._order, self._assumed)
        self._days, self._line_days = np.unique(days), days[column.codes]
        if len(self._days) > MAX_DATES:
            raise InputError(
                f"{column.place}: {len(self._days):,} dates, from {iso(self._days[0])} to "
                f"{iso(self._days[-1])}, and the limit is {MAX_DATES}. Keep the latest, from "
                f"{iso(self._days[-MAX_DATES])} on."
            )
        self._warn_of_stray_dates()

    def _warn_of_stray_dates(self) -> None:
        """Each date weighs the same in the mean, however few lines it has."""
        spells = np.append(0, np.cumsum(np.diff(self._days) > _STRAY_DAYS))
        spell_of = spells[np.searchsorted(self._days, self._line_days)]
        sizes = np.bincount(spell_of)
        is_stray = (sizes <= max(_STRAY_SHARE * len(spell_of), 1)) & (sizes < sizes.max())
        if len(strays := np.flatnonzero(is_stray[spell_of])):
            more = f", as are those of {counted(len(strays) - 1, 'more line')}" * (len(strays) > 1)
            logging.getLogger("hyflex_py").warning(
                f"{self._lines.at(strays[0], 'date')}: {iso(self._line_days[strays[0]])} is far "
                f"from the other dates{more}. It counts as a whole delivery day. Check its year."
            )

    def _positions(self, customers: Sequence[str]) -> Ints:
        column, known = self._named(), {name: at for at, name in enumerate(customers)}
        names = as_spelt(column.texts(0), customers)
        positions = np.array([known.get(name, -1) for name in names], np.int64)[column.codes]
        if len(unknown := np.flatnonzero(positions < 0)):
            strangers = {names[code] for code in np.unique(column.codes[unknown]).tolist()}
            name, place = names[column.codes[unknown[0]]], self._lines.at(unknown[0], "customer")
            if not name:
                raise InputError(f"{place}: no customer. Give its id, or delete the row.")
            raise InputError(
                f"{place}: there is no customer {name[:60]!r}"
                f"{self._others(strangers - {name}, len(unknown))}. "
                f"{self._remedy(name, customers, none_known=len(unknown) == len(positions))}"
            )
        return positions

    @staticmethod
    def _others(customers: set[str], lines: int) -> str:
        named = listed([repr(name[:60]) for name in sorted(customers)], most=3)
        return f", nor {named}, in {lines:,} lines in all" if customers else ""

    def _remedy(self, name: str, customers: Sequence[str], *, none_known: bool) -> str:
        for alike in (each for each in customers if each.lstrip("0") == name.lstrip("0")):
            return f"The customers have {alike!r}. Write the leading zeros alike in both tables."
        if (digits := re.sub(r"[.,]0{1,2}$|(?<=\d)[\s.,'](?=\d{3})", "", name)) in customers:
            return f"The customers have {digits!r}. Export this column as text, not as numbers."
        if none_known:
            advice = self._lines.head.chosen.setting(("customer", "HEADING"))
            return (
                f"The customers' ids are like {customers[0]!r}. If another column has them, say "
                f"which with {advice}."
            )
        close = suggest(name, customers) if len(customers) <= _MOST_SUGGESTED else ""
        remedy = "Add it to the table of customers, with its place, or delete its lines."
        return f"{close} {remedy}" if close.endswith("?") else remedy

    def _column(self, name: str) -> Distinct:
        column = self._lines.distinct(name)
        lift_unit(column, name)
        if checked_unit(column, name).period and checked_unit(column, name).wrong:
            refuse_unit(column, name, "A line is for its own date: give that amount.")
        return column

    def _amounts(self, name: str, converter: Converter) -> Floats:
        """Return each line's amount, or NaN where it has none."""
        if self._lines.head.column(name) is None:
            return np.full(len(self._lines), np.nan)
        self._refuse_returns(name)
        column = self._column(name)
        if name == "pickup":
            settle_limits(column, "orders", self._assumed)
        return converter.numbers(column, name, np.nan)[column.codes]

    def _refuse_returns(self, name: str) -> None:
        def is_negative(cell: Any) -> Any:
            if isinstance(cell, str):
                return not (cell[:1] + cell[-1:]).isdigit() and _NEGATIVE.fullmatch(cell)
            return isinstance(cell, int | float) and cell < 0

        if len(returns := np.flatnonzero(self._lines.where(name, is_negative))):
            column = self._lines.distinct(name)
            more = f" and {counted(len(returns) - 1, 'more line')}" * (len(returns) > 1)
            raise InputError(
                f"{self._lines.at(returns[0], name)}: {column.cells(0)[column.codes[returns[0]]]} "
                f"here{more} {'are' if more else 'is'} negative, like a return. If a vehicle "
                "fetches the goods, give the amount without its sign in a column pickup. If it is "
                "a credit or a correction, delete the row, or correct the order's own line."
            )

    def _summed(self, name: str, amounts: Floats, otherwise: Floats | float) -> Floats:
        """Return each order's sum, and `otherwise` where none of its lines has an amount."""
        given = np.bincount(self._order_of, ~np.isnan(amounts)) > 0
        sums = np.where(given, np.bincount(self._order_of, np.nan_to_num(amounts)), otherwise)
        for line in np.flatnonzero(sums[self._order_of] > MAX_NUMBER)[:1]:
            raise InputError(
                f"{self._lines.at(line, name)}: the customer's lines of this date add up to more "
                f"than the limit of {MAX_NUMBER:g}. Check them."
            )
        return sums

    @property
    def has_volume(self) -> bool:
        return self._lines.head.column("volume") is not None

    def lead_volume(self, converter: Converter) -> None:
        converter.lead(self._column("volume"), "volume")

    def added_to(self, instance: Instance, converter: Converter, *, timed: bool) -> Instance:
        """Return the instance with its history. What no line gives is the customer's own."""
        figures, customers = self._figures, self._customers
        figures["pickup"] = self._summed("pickup", self._pickup, instance.pickup[customers])
        if any("volume" in row.figures for row in instance.fleet):
            volume = self._amounts("volume", converter)
            figures["volume"] = self._summed("volume", volume, instance.volume[customers])
        self._warn_of_empty_orders()
        figures = {name: each for name, each in figures.items() if name == "demand" or each.any()}
        idle: dict[str, Any] = {
            name: np.zeros(len(instance.customers)) for name in self._figures.keys() - figures
        }
        times = OrderTimes(self._lines, self._order_of, self._line_days, self._order, self._assumed)
        figures |= times.read(instance, customers, timed=timed)
        dates = tuple(map(iso, self._days.tolist()))
        instance = attrs.evolve(instance, clock_times=times.clock_times, **idle)
        self._assumed.note(
            Assumption("Order history", len(dates), "dates", f"{dates[0]} to {dates[-1]}")
        )
        orders = Orders(dates, self._starts, customers, figures)
        days = settle_days(orders, self._days_a_year, instance.source, self._assumed)
        return with_history(attrs.evolve(instance, days_a_year=days), orders)

    def _warn_of_empty_orders(self) -> None:
        empty = ~np.any([each > 0 for each in self._figures.values()], axis=0)
        for line in np.flatnonzero(empty[self._order_of])[:1]:
            logging.getLogger("hyflex_py").warning(
                f"{self._lines.row(line)}: nothing to deliver or to pick up, in "
                f"{counted(int(empty.sum()), 'order')} in all. The customer is visited all the "
                "same. If such a line was cancelled, delete it."
            )

    def summary(self, instance: Instance) -> str:
        """Return the sentences that tell what was read."""
        orders = instance.orders
        assert orders
        totals, dates = orders.totals("demand"), orders.dates
        span = f"from {dates[0]} to {dates[-1]}" if len(dates) > 1 else dates[0]
        text = (
            f" {counted(len(self._lines), 'order line')} make{'s' * (len(self._lines) == 1)} "
            f"{counted(len(orders.customers), 'order')} on {counted(len(dates), 'date')}, {span}."
        )
        if len(dates) > 1:
            peak = f"{totals.max():.12g} {instance.units.load}".strip()
            text += f" The peak is {peak}, on {dates[totals.argmax()]}."
        if idle := len(instance.customers) - len(np.unique(orders.customers)):
            text += f" No line names {counted(idle, 'customer')}."
        return text

    def account(self) -> None:
        head = self._lines.head
        quiet = [
            at
            for at in range(min(head.width, 200))
            if at not in head.used
            if _EXPECTED.search(doubt_about(head, at)) or _has_dates(head, at)
        ]
        account_for(head, quiet)
        warn_of_units_in_titles(head)


def _has_dates(head: Table, column: int) -> bool:
    texts = [cell for cell in head.cells(column)[:20] if not str(cell).isdigit() and cell != ""]
    return column not in head.aside and bool(texts) and all(map(is_date, texts))
