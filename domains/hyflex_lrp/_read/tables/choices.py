"""The option `columns`, in which the user says which heading is which."""

import re
import shlex
import sys
from collections.abc import Collection, Mapping
from typing import Any

import attrs

from hyflex_lrp._read.tables.headings import Names, Role, key
from hyflex_py import InputError, suggest

IGNORE = "ignore"


@attrs.frozen
class _Entry:
    text: str
    tables: list[str]
    role: str
    heading: str


class Choices:
    """ROLE:HEADING or TABLE.ROLE:HEADING, joined by commas. `roles` has those of each table."""

    def __init__(self, text: str | None, roles: Mapping[str, Collection[str]]) -> None:
        self._entries: list[_Entry] = []
        self._advised: list[str] = []
        self._found: set[str] = set()
        # A comma that no ROLE: follows is part of a heading.
        for entry in re.split(r",(?=\s*[\w.]+\s*:)", text) if text else ():
            name, _, heading = (part.strip() for part in entry.partition(":"))
            table, _, role = name.casefold().rpartition(".")
            if not heading:
                raise InputError(f"columns: write {entry!r} as ROLE:HEADING, like demand:Menge.")
            if table and table not in roles:
                raise InputError(f"columns: there is no table {table!r}. {suggest(table, roles)}")
            among = {table: roles[table]} if table else roles
            tables = [each for each, known in among.items() if role in {*known, IGNORE}]
            if not tables:
                known = {IGNORE}.union(*among.values())
                raise InputError(f"columns: there is no role {role!r}. {suggest(role, known)}")
            self._entries.append(_Entry(entry.strip(), tables, role, heading))

    def of(self, table: str) -> "Chosen":
        pairs = [(each.role, each.heading) for each in self._entries if table in each.tables]
        return Chosen(table, pairs, self)

    def note(self, found: Collection[str]) -> None:
        self._found.update(found)

    def check_all_found(self, label: str) -> None:
        """Those that may be for a file of routes are left to it."""
        for each in self._entries:
            later = each.tables == ["routes"] if each.role == "count" else "routes" in each.tables
            if each.heading not in self._found and not later:
                raise InputError(
                    f"{label}: columns names {each.heading!r} as {each.role}, but no table that "
                    "can have that column has this heading, or one has it twice. Correct it."
                )

    def setting(self, table: str, pairs: Collection[tuple[str, str]], *, lasting: bool) -> str:
        """The whole option with these pairs added, ready to paste into a shell.

        Only the last `--set columns` counts, so later advice repeats what is `lasting`.
        """
        added = [f"{table}.{role}:{heading}" for role, heading in pairs]
        headings = {heading for _, heading in pairs}
        kept = [
            each.text
            for each in self._entries
            if table not in each.tables or each.heading not in headings
        ]
        text = ",".join([*kept, *self._advised, *added])
        self._advised += added * lasting
        return f"--set {_quoted(f'columns={text}')}"


@attrs.frozen
class Chosen:
    """The user's word on one table: pairs of a role, or IGNORE, and a heading."""

    table: str
    pairs: list[tuple[str, str]] = attrs.Factory(list)
    _choices: Choices = attrs.Factory(lambda: Choices(None, {}))

    def setting(self, *pairs: tuple[str, Any], lasting: bool = False) -> str:
        """Advice that names the table, as another may have the same heading."""
        spelt = [(role, " ".join(str(heading).split())) for role, heading in pairs]
        return self._choices.setting(self.table, spelt, lasting=lasting)

    def added_to(self, names: Names) -> Names:
        """For recognising a header."""
        extended = dict(names)
        for name, heading in self.pairs:
            role = extended.get(name, Role(""))
            extended[name] = role._replace(spellings=f"{role.spellings} {key(heading)}")
        return extended


def _quoted(argument: str) -> str:
    """Ready to paste into this system's shell. cmd.exe knows only double quotes."""
    quoted = shlex.quote(argument)
    if sys.platform == "win32" and quoted != argument:
        return '"' + argument.replace('"', '\\"') + '"'
    return quoted
