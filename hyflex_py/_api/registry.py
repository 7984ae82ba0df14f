"""Finds plugins through the `hyflex` entry points."""

from collections.abc import Iterable
from functools import cache
from importlib.metadata import entry_points
from typing import Any

import attrs
import pluggy

from hyflex_py._contracts.algorithm import Algorithm
from hyflex_py._contracts.domain import Domain
from hyflex_py._contracts.errors import InputError, suggest
from hyflex_py._contracts.log import log
from hyflex_py._contracts.plugin import Plugin
from hyflex_py._contracts.strategy import Acceptance, Selection

hookimpl = pluggy.HookimplMarker("hyflex")

ROLES: dict[str, type[Plugin]] = {
    "domain": Domain,
    "selection": Selection,
    "acceptance": Acceptance,
    "algorithm": Algorithm,
}
STRATEGY_ROLES = tuple(ROLES)[1:]


class _Hooks:
    @pluggy.HookspecMarker("hyflex")
    def hyflex_plugins(self) -> Iterable[type]:
        """The package's `Domain`, `Selection`, `Acceptance` and `Algorithm` classes."""
        return ()


@attrs.frozen
class Registry:
    """Plugin classes by role and name, and why each broken entry point is broken."""

    plugins: dict[str, dict[str, type[Any]]]
    broken: dict[str, str]

    def find(self, role: str, name: str) -> type[Any]:
        if name in self.plugins[role]:
            return self.plugins[role][name]
        other = [each for each, named in self.plugins.items() if name in named]
        remedy = suggest(name, self.plugins[role])
        if other:
            remedy = f"That name is among the {other[0]}s. {remedy}"
        if self.broken:
            remedy += f" These packages failed to load: {', '.join(self.broken)}."
        raise InputError(f"unknown {role} {name!r}. {remedy}")

    def add(self, classes: Iterable[type[Any]]) -> None:
        for cls in classes:
            role = next((role for role, base in ROLES.items() if issubclass(cls, base)), None)
            if role is None:
                raise TypeError(f"{cls.__name__} is not a domain or a strategy")
            holder = self.plugins[role].setdefault(cls.name, cls)
            if holder is not cls:
                raise ValueError(f"the {role} name {cls.name!r} belongs to {holder.__module__}")


@cache
def registry() -> Registry:
    """Load each entry point on its own, so that one that fails cannot take the others down."""
    manager = pluggy.PluginManager("hyflex")
    manager.add_hookspecs(_Hooks)
    found = Registry({role: {} for role in ROLES}, {})
    # The core's own distribution goes first, so that installing a package changes no known name.
    entries = sorted(
        entry_points(group="hyflex"),
        key=lambda entry: (entry.dist is None or entry.dist.name != "hyflex-py", entry.name),
    )
    for entry in entries:
        try:
            earlier = manager.get_plugins()
            manager.register(entry.load(), entry.value)
            answers = manager.subset_hook_caller("hyflex_plugins", earlier)()
            if not answers:
                raise TypeError("it has no hyflex_plugins hook that returns classes")
            found.add(answers[0])
        except (Exception, SystemExit) as error:
            found.broken[entry.name] = f"{type(error).__name__}: {error}"
            log.warning(
                f"the plugin package {entry.name} failed to load ({found.broken[entry.name]}). "
                "Repair or uninstall it; the others work without it."
            )
    return found
