"""The keys of a study file, and the types of their values."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hyflex_py._contracts.errors import InputError, suggest

SIZES = ("time", "iterations", "population", "threads")
PROBLEM_KEYS = ("domain", "instances", "options", "sweep", "best_known")
CONFIGURATION_KEYS = ("name", "selection", "acceptance", "algorithm", "options", "sweep", *SIZES)
STUDY_KEYS = (
    *PROBLEM_KEYS,
    *SIZES,
    *("title", "selections", "acceptances", "algorithms", "seeds", "timeout"),
    *("problems", "configurations"),
)


class Section:
    """One table of a study, which knows where it stands for its messages."""

    def __init__(self, values: Any, place: str, keys: tuple[str, ...]) -> None:
        if not isinstance(values, Mapping):
            raise InputError(f"{place}: expected a table of keys and values.")
        self.values, self.place = values, place
        for key in values:
            if key not in keys:
                raise self.error(f"unknown key {key!r}. {suggest(str(key), keys)}")

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def text(self, key: str) -> str | None:
        value = self.values.get(key)
        if value is not None and not (isinstance(value, str) and value.strip()):
            raise self.error(f"{key} is {value!r}. Give text in quotes.")
        return value

    def texts(self, key: str) -> list[str]:
        values = self.values.get(key, [])
        values = [values] if isinstance(values, str | Path) else values
        if not isinstance(values, list | tuple) or not all(
            isinstance(value, str | Path) and str(value) for value in values
        ):
            raise self.error(f'{key} is {values!r}. Give a list like ["a", "b"].')
        return list(dict.fromkeys(map(str, values)))

    def sections(self, key: str, keys: tuple[str, ...]) -> list["Section"]:
        tables = self.values.get(key, [])
        if not isinstance(tables, list):
            raise self.error(f"write each of the {key} under its own [[{key}]] heading.")
        return [
            Section(table, f"{self.place}, [[{key}]] {at}", keys)
            for at, table in enumerate(tables, 1)
        ]

    def options(self, key: str) -> dict[str, Any]:
        """A table of options. TOML nests `selection.alpha = 1`; this joins the key again."""
        table = self.values.get(key, {})
        if not isinstance(table, Mapping):
            raise self.error(f"{key} must be a table, like [{key}] with a line for each option.")
        options: dict[str, Any] = {}
        for name, value in table.items():
            nested = value if isinstance(value, Mapping) else {"": value}
            options |= {f"{name}.{inner}".removesuffix("."): each for inner, each in nested.items()}
        return options

    def sweep(self) -> dict[str, list[Any]]:
        sweep = self.options("sweep")
        for name, values in sweep.items():
            if not isinstance(values, list) or not values:
                raise self.error(f"sweep.{name} is {values!r}. Give a list of values to try.")
        return sweep
