"""Checks a whole study, and turns it into runs that are named after everything they depend on."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from hyflex_py._api.configuration import Configuration, build_domain, split_options
from hyflex_py._contracts.domain import Domain
from hyflex_py._contracts.errors import InfeasibleError, InputError
from hyflex_py._contracts.options import idle
from hyflex_py._records.files import slug
from hyflex_py._study.code import Code
from hyflex_py._study.contenders import Contender
from hyflex_py._study.design import Design
from hyflex_py._study.inputs import Inputs
from hyflex_py._study.opened import files_opened
from hyflex_py._study.problems import Problem
from hyflex_py._study.source import Source, digest
from hyflex_py._study.subsets import Subset

_HANG_WITHOUT_CLOCK = 3600.0

Sources = dict[tuple[type, Path | str | None, frozenset[str]], Source]
"""By domain, instance and the files opened in it. Problems that share those share one copy."""


@attrs.frozen
class Job:
    """One run. `arguments` are those of `solve`; past `timeout` seconds it counts as hung.

    `codes` has its plugins by role. `older` are the names that release 0.1 may have given it.
    A `scenario` has the commitments that the run is `fixed` to, which may be None; or, in place of
    a run, the scenario's `name` and a stored `result` to make the full report of.
    """

    folder: str
    problem: str
    contender: str
    codes: dict[str, Code]
    source: Source
    arguments: dict[str, Any]
    timeout: float
    older: tuple[str, ...]
    scenario: dict[str, Any] = attrs.field(factory=dict, repr=False)


@attrs.frozen
class Loaded:
    problem: Problem
    domain: Domain[Any]
    source: Source


class Planner:
    """Reads every instance and starts every strategy, so that no mistake waits for its turn."""

    def __init__(self, design: Design, inputs: Inputs, sources: Sources | None = None) -> None:
        self._sources = {} if sources is None else sources
        self._design, self._inputs = design, inputs
        classes = [problem.plugin for problem in design.problems]
        classes += [cls for each in design.contenders for cls in each.classes.values()]
        # Before any of them runs, as that may change what a class holds.
        self.codes = {cls: inputs.code(cls) for cls in dict.fromkeys(classes)}

    def all_jobs(self) -> list[Job]:
        return [
            job
            for loaded in map(self.load, self._design.problems)
            for contender in self._design.contenders
            for job in self.jobs(loaded, contender)
        ]

    def load(self, problem: Problem, *, prepare: bool = True) -> Loaded:
        def read(instance: Path | str | None) -> Domain[Any]:
            return build_domain(problem.plugin, instance, split_options(problem.options)["domain"])

        is_folder = isinstance(problem.instance, Path) and problem.instance.is_dir()
        try:
            with (
                self._inputs.watching([problem.plugin], problem.instance),
                files_opened(is_folder) as opened,
            ):
                domain = read(problem.instance)
                if prepare:
                    domain.prepare()
        except (InputError, InfeasibleError) as error:
            raise InputError(f"{self._design.place}: {error}") from error
        files = Path(str(problem.instance)).iterdir() if is_folder else ()
        used = frozenset(opened.paths & set(map(os.path.realpath, files)))
        if (key := (problem.plugin, problem.instance, used)) not in self._sources:
            self._sources[key] = Source.of(problem.instance, opened.paths, read)
        return Loaded(problem, domain, self._sources[key])

    def jobs(self, loaded: Loaded, contender: Contender) -> Iterator[Job]:
        design, (problem, domain, source) = self._design, attrs.astuple(loaded, recurse=False)
        try:
            sizes = {"target": problem.target} | contender.sizes
            sizes["target"] = problem.resolved(sizes["target"])
            options = contender.options
            if contender.subset != Subset():
                offered = domain.heuristics()
                sizes |= contender.subset.arguments(offered)
                left_out = {each.name for each in offered} - {*contender.subset.kept(offered)}
                options = _without_in_order(options, left_out)
            with self._inputs.watching(contender.classes.values()):
                asked = Configuration.check(sizes, split_options(options), **contender.classes)
                configuration, run = asked.fitted(domain), asked.preview(domain)
                for strategy in filter(None, (configuration.selection, configuration.acceptance)):
                    strategy.start(run)
        except InputError as error:
            raise InputError(
                f"{design.place}, configuration {contender.name!r}: {error}"
            ) from error
        time = configuration.run.time
        timeout = design.timeout or (_HANG_WITHOUT_CLOCK if time is None else 2 * time + 10)
        if time is not None and timeout <= time:
            raise InputError(f"{design.place}: timeout must be longer than the time of {time:g} s.")
        classes = {"domain": problem.plugin, **contender.classes}
        codes = {role: self.codes[cls] for role, cls in classes.items()}
        digests = {role: code.digest for role, code in codes.items() if code.digest}
        names = {role: cls.name for role, cls in contender.classes.items()}
        shared, key = configuration.record(domain.options), _key(asked, domain) | names
        stem = problem.instance.stem if isinstance(problem.instance, Path) else problem.instance
        name = "_".join(map(slug, (stem or problem.plugin.name, *names.values())))
        could_be_old = not any(code.path or code.pickled for code in codes.values())
        for seed in design.seeds:
            folder, *older = (
                f"{name}_{seed}_{digest([problem.plugin.name, data, key | {'seed': seed} | more])}"
                for data, more in [
                    (source.digest, {"code": digests} if digests else {}),
                    *[(source.digest, {}), (source.whole, {})] * could_be_old,
                ]
            )
            place, arguments = (folder, problem.label, contender.name), shared | {"seed": seed}
            yield Job(*place, codes, source, arguments, timeout, tuple(older))


def _without_in_order(options: dict[str, Any], left_out: set[str]) -> dict[str, Any]:
    """Return the options with those heuristics taken from `selection.order`, as from a sequence."""
    given = options.get("selection.order")
    order = [name.strip() for name in given.split(",")] if isinstance(given, str) else given
    if not isinstance(order, list | tuple) or not order:
        return options
    if not (left := [name for name in order if str(name) not in left_out]):
        raise InputError("nothing is left of selection.order. Lengthen it, or leave out less.")
    return options | {"selection.order": left}


def _key(asked: Configuration, domain: Domain[Any]) -> dict[str, Any]:
    """What names a run: its arguments before the domain lowers the population.

    Stored runs have such names, so they are found again. A population that was set to its usual
    value is not lowered, and is then another run.
    """
    usual = asked.sized(domain)
    key, unset = (
        usual.record(domain.options),
        attrs.evolve(asked, run=attrs.evolve(asked.run, population=None)),
    )
    for owner, plugin in {"": domain, **asked.plugins}.items():
        for name in idle(plugin.options):
            key["options"].pop(f"{owner}.{name}".lstrip("."), None)
    if asked.run.population and not asked.loop.final_population:
        default, lowered = unset.sized(domain), unset.fitted(domain)
        if usual.run == default.run != lowered.run:
            key["population was set"] = True
    return key
