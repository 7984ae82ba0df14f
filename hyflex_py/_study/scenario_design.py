"""What a file of scenarios asks for: one problem, searched alike under several sets of options."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import attrs

from hyflex_py._api.configuration import split_options
from hyflex_py._api.registry import STRATEGY_ROLES
from hyflex_py._api.run_options import BUDGETS
from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.options import load_options
from hyflex_py._records.files import slug
from hyflex_py._study.design import Design
from hyflex_py._study.schema import MAX_RUNS, Section, is_domain_option

MAX_SCENARIOS = 40
_SHARED_KEYS = ("domain", "seeds", "timeout", *BUDGETS, "patience", "population", "threads")
_KEYS = (*_SHARED_KEYS, *STRATEGY_ROLES, "title", "instance", "options", "scenarios")
# Windows gives no folder such a name.
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
_FORM = 'Give each a heading like [scenarios."More demand"], and its options below that.'


@attrs.frozen
class Case:
    """A scenario as a study of one problem. `changes` is what the file says of it, as text."""

    name: str
    folder: str
    changes: dict[str, str]
    design: Design


@attrs.frozen
class ScenarioDesign:
    title: str
    cases: list[Case]

    @classmethod
    def read(cls, values: Mapping[str, Any], place: str, folder: Path) -> Self:
        """Paths are relative to `folder`. No instance is read yet."""
        file = Section(values, place, _KEYS)
        tables = values.get("scenarios")
        if not tables:
            raise file.error(f"no scenarios. {_FORM}")
        if not isinstance(tables, Mapping) or not all(
            isinstance(t, Mapping) for t in tables.values()
        ):
            raise file.error(f"the scenarios are not tables by name. {_FORM}")
        if len(tables) > MAX_SCENARIOS:
            raise file.error(
                f"{len(tables)} scenarios are past the limit of {MAX_SCENARIOS}. Split the file."
            )
        names = [" ".join(str(name).split()) for name in tables]
        if not all(names):
            raise file.error(f"a scenario has no name. {_FORM}")
        file.check_distinct(names, "scenario")
        # A mistake in what they share is not the first scenario's.
        common = _design(file, file, {}, folder)
        if (runs := len(common.seeds) * len(names) * (len(names) + 1)) > MAX_RUNS:
            raise file.error(f"{runs:,} runs are past the limit of {MAX_RUNS:,}. Lower seeds.")
        cases: list[Case] = []
        for name, table in zip(names, tables.values(), strict=True):
            own = Section(table, f"{place}, scenario {name!r}", tuple(table))
            options = _own_options(own)
            changes = {"instance": table["instance"]} if "instance" in table else {}
            texts = {key: _text(value) for key, value in (changes | options).items()}
            design = _design(file, own, options, folder)
            cases.append(Case(name, _free_folder(name, cases), texts, design))
        return cls(file.text("title") or _usual_title(common), cases)


def _own_options(scenario: Section) -> dict[str, Any]:
    """They stand right under its heading, or under `options` as in a study."""
    direct = {
        key: each for key, each in scenario.values.items() if key not in ("instance", "options")
    }
    options = Section({"options": direct}, scenario.place, ("options",)).options("options")
    options |= scenario.options("options")
    for key in options:
        if not is_domain_option(key) or (key in _KEYS and key in direct):
            raise scenario.error(
                f"{key!r} must be the same in all scenarios. Put it above the first heading, or "
                "a strategy's option under [options]."
            )
    return options


def _design(file: Section, own: Section, options: dict[str, Any], folder: Path) -> Design:
    values = file.values
    study = {"seeds": 1} | {key: values[key] for key in _SHARED_KEYS if key in values}
    study["options"] = file.options("options") | options
    study["configurations"] = [{role: values[role] for role in STRATEGY_ROLES if role in values}]
    if (instance := own.values.get("instance", values.get("instance"))) is not None:
        if not isinstance(instance, str | Path | int) or not str(instance):
            raise own.error(f'instance is {instance!r:.60}. Give one path, like "network".')
        study["instances"] = [instance]
    try:
        design = Design.read(study, own.place, folder)
    except InputError as error:
        # The file has no such heading.
        raise InputError(str(error).replace(", [[configurations]] 1", "")) from error
    problem, *others = design.problems
    if others:
        raise own.error(f"the instance {instance!r} matches {len(others) + 1} files. Name one.")
    given, fields = split_options(problem.options)["domain"], problem.plugin.Options
    if own is file:
        # Their values need to suit one another only together with a scenario's.
        given = {
            key: given[key] for key in given if not {key, f"{key}_"} & {*attrs.fields_dict(fields)}
        }
    try:
        if given or own is not file:
            load_options(fields, given, problem.plugin.name)
    except InputError as error:
        raise own.error(str(error)) from error
    return design


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) or "none"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _free_folder(name: str, cases: list[Case]) -> str:
    folder, taken = slug(name), {case.folder for case in cases}
    while folder in taken or _DEVICE.fullmatch(folder):
        folder += f"-{len(cases) + 1}"
    return folder


def _usual_title(design: Design) -> str:
    instance = design.problems[0].instance
    name = instance.resolve().stem if isinstance(instance, Path) else instance
    return f"Scenarios for {name or design.problems[0].domain}"
