"""Finds a network's tables in a folder, a workbook, or Python data."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from hyflex_lrp._model.instance import MAX_CUSTOMERS, MAX_DEPOTS, MAX_TYPES
from hyflex_lrp._model.orders import MAX_ORDER_LINES
from hyflex_lrp._model.roads import KINDS
from hyflex_lrp._read.tables.account import account_for_others
from hyflex_lrp._read.tables.cells import folded
from hyflex_lrp._read.tables.columns import TABLES
from hyflex_lrp._read.tables.headings import key, recognised
from hyflex_lrp._read.tables.long_tables import LongTable
from hyflex_lrp._read.tables.other_workbooks import read_other
from hyflex_lrp._read.tables.sheets import (
    MAX_CELLS,
    Delimited,
    HeaderScore,
    Sheet,
    from_python,
    open_csv,
)
from hyflex_lrp._read.tables.units import is_unit
from hyflex_lrp._read.tables.workbooks import read_xlsx
from hyflex_py import InputError, suggest, unpacked_name

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")

_TEXTS = (".csv", ".tsv", ".txt")
_TITLES = {
    "customers": ("customers", "customer", "clients"),
    "depots": ("depots", "depot", "warehouses"),
    "vehicles": ("vehicles", "vehicle", "vehicletypes", "fleet"),
    "distances": ("distances", "distance", "distancematrix"),
    "durations": ("durations", "duration", "durationmatrix", "traveltimes"),
}
# These count only where no table has one of the titles above.
_WORDS = {
    "customers": "client deliveries orders stores shops stops kunden clientes klanten",
    "depots": "warehouse hubs facilities dcs lager standorte entrepots almacenes",
    "vehicles": "trucks fahrzeuge fuhrpark",
    "distances": "entfernungen",
    "durations": "fahrzeiten",
}
# What may stand beside the word. An optional table is not taken from `distances old`.
_BESIDE = re.compile(r"\d+|v\d+|matrix|table|list|data|export|road|driving|in")
_ROUTERS = re.compile(
    r"osrm|valhalla|openroute|^ors|^(matrix|table|distances?|durations?)(matrix)?$"
)
_OF_A_PROFILE = re.compile(rf"(distances|durations)[-_ ]((?:{'|'.join(KINDS)})(?:-[-\w]+)?)")
_ROUTES = re.compile(r"today|route|tour|current", re.I)
_ORDERS = re.compile(
    r"(sales|customer|kunden)?(orders?|auftr(a|ä|ae)ge?s?|bestell(ung(en)?)?|pedidos|commandes"
    r"|ordini|bestellingen)(lines?|history|items|positionen|zeilen|regels)?"
)
_SOURCES = re.compile(r"sources?|plants?|factories|werke|plantas|usines|stabilimenti|fabrieken")
_MAX_ROWS = {"customers": MAX_CUSTOMERS, "depots": MAX_DEPOTS, "vehicles": MAX_TYPES}

Opener = Callable[[HeaderScore], Sheet | Delimited]
"""Reads a table, given how to recognise its header."""
OrdersOpener = Callable[[Any, bool], LongTable]
"""Opens a file, a sheet or Python data as orders, given whether there is a table of vehicles."""


class Sources(NamedTuple):
    """`router` is a file with a routing service's answer.

    `orders` is the table called so, or why it could not be opened. If `dated`, it is a history.
    `own` has single profiles' distances and durations: by profile, a table's name and its opener.
    """

    openers: dict[str, Opener]
    router: Path | None = None
    orders: LongTable | InputError | None = None
    dated: bool = False
    own: Mapping[str, Mapping[str, tuple[str, Opener]]] = MappingProxyType({})


def _role(title: str) -> tuple[int, str] | None:
    """How surely the title names a table, the lower the surer; and which."""
    for name, titles in _TITLES.items():
        if key(title) in titles:
            return 0, name
    words = re.findall(r"v\d+|\d+|[^\W\d_]+", title.casefold())
    known = {name: {*titles, *_WORDS[name].split()} for name, titles in _TITLES.items()}
    named = [name for name in known if known[name].intersection(words)]
    if len(named) != 1 or {"route", "routes", "plan", "today"}.intersection(words):
        return None
    if all(word in known[named[0]] or _BESIDE.fullmatch(word) or is_unit(word) for word in words):
        return 1, named[0]
    return (2, named[0]) if named[0] in ("customers", "depots") else None


def _names(table: re.Pattern[str], title: str) -> bool:
    words = re.findall(r"v\d+|\d+|[^\W\d_]+", folded(title).casefold())
    return bool(table.fullmatch("".join(word for word in words if not _BESIDE.fullmatch(word))))


def _max_rows(title: str) -> int:
    if _OF_A_PROFILE.fullmatch(title.casefold()):
        return MAX_CELLS
    if _names(_ORDERS, title):
        return MAX_ORDER_LINES
    # A sheet of references may be called so too, and is not to be refused for its length.
    if _names(_SOURCES, title):
        return MAX_CELLS
    return _MAX_ROWS.get(found[1], MAX_CELLS) if (found := _role(title)) else 0


def _ready(sheet: Sheet) -> Opener:
    return lambda _: sheet


def _python(name: str, table: Any) -> Opener:
    columns = list(getattr(table, "columns", ()))
    kind = match[1] if (match := _OF_A_PROFILE.fullmatch(name)) else name
    labelled = kind in ("distances", "durations") and len(columns) == len(table)
    labelled = labelled and recognised(names := TABLES[kind], columns) < len(names)
    return lambda _: from_python(name, table, with_index=labelled)


def _read_workbook(path: Path, max_rows: Callable[[str], int]) -> Mapping[str, Sheet | None]:
    return (read_xlsx if path.suffix.lower() in WORKBOOKS[:2] else read_other)(path, max_rows)


def routes_sheet(path: Path) -> Sheet:
    """The sheet that is called like routes, or the only one."""
    sheets = _read_workbook(path, lambda title: MAX_CELLS * bool(_ROUTES.search(title)))
    if len(sheets) == 1 and not any(sheets.values()):
        sheets = _read_workbook(path, lambda _: MAX_CELLS)
    found = [sheet for sheet in sheets.values() if sheet and sheet.rows]
    if len(found) != 1:
        raise InputError(f"{path}: which sheet has the routes? Call just one of them routes.")
    return found[0]


def find_tables(
    source: Path | Mapping[str, Any], label: str, encoding: str | None, open_orders: OrdersOpener
) -> Sources:
    found: list[tuple[str, str, Opener | None]]
    routers: list[Path] = []
    if isinstance(source, Mapping):
        for name in source.keys() - (known := {*_TITLES, "orders", "sources"}):
            if not _OF_A_PROFILE.fullmatch(str(name)):
                raise InputError(f"{label}: unknown table {name!r}. {suggest(str(name), known)}")
        found = [
            (name, name, _python(name, each)) for name, each in source.items() if each is not None
        ]
    elif source.is_dir():
        found, routers = _files(source, encoding)
    else:
        found = [
            (f"sheet {title}", title, _ready(sheet) if sheet else None)
            for title, sheet in _read_workbook(source, _max_rows).items()
            if sheet is None or sheet.rows
        ]
    name, orders = _find_orders(source, label, found, open_orders)
    dated = _is_dated(orders)
    openers, unused = _choose(label, [each for each in found if not dated or each[0] != name])
    if "customers" not in openers:
        raise InputError(
            f"{label}: no customers. A folder needs customers.csv, and a workbook a sheet "
            "customers."
        )
    if len(routers) > 1:
        raise InputError(
            f"{label}: both {routers[0].name} and {routers[1].name} could be the matrix. Keep one."
        )
    plants = [each for each in found if each[2] and _names(_SOURCES, each[1])]
    # That with the plainest title counts, and a note in a text file comes last.
    plants.sort(key=lambda each: (each[0].lower().endswith(".txt"), key(each[1]) != "sources"))
    for taken, _, opener in plants[:1]:
        assert opener
        openers["sources"] = opener
        unused.remove(taken)
    orders = orders if dated or name in unused else None
    unused = [each for each in unused if each != name or orders is None]
    own = {} if routers else _own_tables(label, found, openers)
    titles = {title for tables in own.values() for title, _ in tables.values()}
    unused = [each for each in unused if each not in titles]
    account_for_others(label, unused, [name for name in _TITLES if name not in openers] or _TITLES)
    return Sources(openers, routers[0] if routers else None, orders, dated, own)


def _own_tables(
    label: str, found: list[tuple[str, str, Opener | None]], shared: Mapping[str, Opener]
) -> dict[str, dict[str, tuple[str, Opener]]]:
    """Return those like `distances-truck`, unless there is a table for all vehicles."""
    own: dict[str, dict[str, tuple[str, Opener]]] = {}
    for name, title, opener in found:
        match = _OF_A_PROFILE.fullmatch(title.casefold())
        if match and opener and match[1] not in shared:
            first, _ = own.setdefault(match[1], {}).setdefault(match[2], (name, opener))
            if first != name:
                raise InputError(
                    f"{label}: both {first} and {name} could be the {title}. Keep one."
                )
    return own


def _is_dated(orders: LongTable | InputError | None) -> bool:
    return isinstance(orders, LongTable) and orders.head.column("date") is not None


def _find_orders(
    source: Path | Mapping[str, Any],
    label: str,
    found: list[tuple[str, str, Opener | None]],
    open_orders: OrdersOpener,
) -> tuple[str, LongTable | InputError | None]:
    """Return the name of the table that may be orders, and that table.

    Without another table of customers, it is that one.
    """
    titled = {name: opener for name, title, opener in found if opener and _names(_ORDERS, title)}
    if not titled:
        return "", None
    others, _ = _choose(label, [each for each in found if each[0] not in titled])
    if "customers" not in others:
        return "", None
    exact = [name for name, title, _ in found if name in titled and key(title) == "orders"]
    opened: dict[str, LongTable | InputError] = {}
    for name in exact or titled:
        try:
            if isinstance(source, Mapping):
                table = source[name]
            else:
                table = source / name if source.is_dir() else titled[name](len)
            opened[name] = open_orders(table, "vehicles" in others)
        except InputError as error:
            opened[name] = error
    dated = [name for name, each in opened.items() if _is_dated(each)]
    if len(dated) > 1:
        raise InputError(
            f"{label}: both {dated[0]} and {dated[1]} could be the orders. Keep one, or put their "
            "lines in one table."
        )
    return next(((name, opened[name]) for name in (*dated, *opened)), ("", None))


def _files(
    folder: Path, encoding: str | None
) -> tuple[list[tuple[str, str, Opener | None]], list[Path]]:
    found: list[tuple[str, str, Opener | None]] = []
    routers = []
    for file in sorted(folder.iterdir()):
        # Windows hides extensions, so customers.csv.csv is common.
        title, suffix = file.name.split(".")[0], unpacked_name(file).suffix.lower()
        if not title or title.startswith("~$"):
            continue
        if suffix in _TEXTS:
            found.append((file.name, title, partial(open_csv, file, encoding)))
        elif suffix == ".json" and _ROUTERS.search(key(title)):
            routers.append(file)
        elif suffix in (*WORKBOOKS, ".json"):
            found.append((file.name, title, None))
    return found, routers


def _choose(
    label: str, found: list[tuple[str, str, Opener | None]]
) -> tuple[dict[str, Opener], list[str]]:
    """The surest table for each role, and the names of the others."""
    chosen: dict[str, tuple[int, str, Opener]] = {}
    named = [
        (role, name, opener) for name, title, opener in found if opener and (role := _role(title))
    ]
    for (doubt, kind), name, opener in sorted(named, key=lambda each: each[0]):
        surest, first, _ = chosen.setdefault(kind, (doubt, name, opener))
        if surest == doubt and first != name:
            raise InputError(f"{label}: both {first} and {name} could be the {kind}. Keep one.")
    taken = {name for _, name, _ in chosen.values()}
    openers = {kind: opener for kind, (_, _, opener) in chosen.items()}
    return openers, [name for name, _, _ in found if name not in taken]
