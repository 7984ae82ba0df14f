from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hyflex_bin_packing._formats import read_instance
from hyflex_py import (
    Audit,
    Domain,
    Evaluation,
    Heuristic,
    InfeasibleError,
    InputError,
    Settings,
    option,
)

if TYPE_CHECKING:
    from hyflex_bin_packing._heuristics import Packer

Packing = NDArray[np.int64]


class BinPacking(Domain[Packing]):
    """Few, full bins: HyFlex's 1 - mean of (load / capacity)², on the usual benchmark files."""

    name = "bin-packing"
    objectives = ("waste",)

    @attrs.frozen
    class Options:
        index: int | None = option(
            None, "Which instance of a file with several", at_least=1, only_if_set=True
        )

    def read(self, instance: Any) -> None:
        self._path = instance
        self._capacity, self._sizes = read_instance(str(instance), self.options.index)
        self._by_size = np.argsort(self._sizes, kind="stable")

    @cached_property
    def _packer(self) -> "Packer":
        from hyflex_bin_packing._heuristics import Packer

        return Packer(np.sort(self._sizes), self._capacity)

    def prepare(self) -> None:
        from hyflex_py.kernels import warm_up

        if max(self._sizes) > self._capacity:
            item = self._by_size[-1] + 1
            raise InfeasibleError(
                f"{self._path}: item {item} is larger than a bin. Check both sizes."
            )
        warm_up(self)

    def initial(self, rng: np.random.Generator, settings: Settings) -> Packing:
        return self._packer.construct(rng, settings)

    def evaluate(self, solution: Packing) -> Evaluation:
        overfill = np.maximum(self._packer.fills(solution) - 1, 0).sum()
        return Evaluation([self._packer.waste(solution)], float(overfill))

    def heuristics(self) -> Sequence[Heuristic]:
        return self._packer.heuristics()

    def sequence(self) -> Sequence[str]:
        return ["annealed-exchange", "fill-bins", "annealed-exchange", "repack-lightest"]

    def to_json(self, solution: Packing) -> Any:
        bins: list[list[str]] = [[] for _ in range(solution.max() + 1)]
        for item, index in zip(self._by_size.tolist(), solution.tolist(), strict=True):
            bins[index].append(str(item + 1))
        return {"bins": bins}

    def _bins(self, data: Any) -> list[list[int]]:
        bins = [[int(str(item)) - 1 for item in items] for items in data["bins"] if items]
        if sorted(item for items in bins for item in items) != list(range(len(self._sizes))):
            raise InputError(f"the bins must hold each item from 1 to {len(self._sizes)} once.")
        return bins

    def from_json(self, data: Any) -> Packing:
        packing = np.empty(len(self._sizes), np.int64)
        for index, items in enumerate(self._bins(data)):
            packing[items] = index
        return packing[self._by_size]

    def audit(self, data: Any) -> Audit:
        fills = [
            sum(self._sizes[item] for item in items) / self._capacity for items in self._bins(data)
        ]
        over = [f"bin {at} is {fill:.2%} full" for at, fill in enumerate(fills, 1) if fill > 1]
        return Audit([1 - sum(fill**2 for fill in fills) / len(fills)], over)

    def describe(self, solution: Packing) -> dict[str, str]:
        return {"bins": str(solution.max() + 1)}
