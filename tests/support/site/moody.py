"""An installed plugin for tests of studies: its instance file says how it behaves."""

import os
import time

import attrs

from hyflex_py import Domain, Heuristic, Kind, hookimpl, option, read_text


class Moody(Domain):
    """Two distances on a line."""

    name = "moody"
    objectives = ("left", "right")

    @attrs.frozen
    class Options:
        width: int = option(10, "The distance between the two targets")

    def read(self, instance):
        self._mood = read_text(instance).strip()

    def initial(self, rng, settings):
        print("a plugin may print")
        if self._mood == "raises":
            raise RuntimeError("<b>no</b>")
        if self._mood == "dies":
            os._exit(9)
        time.sleep({"hangs": 600, "slow": 0.01}.get(self._mood, 0))
        return rng.uniform(-500, 500)

    def evaluate(self, solution):
        return abs(solution), abs(solution - self.options.width)

    def heuristics(self):
        return [Heuristic("step", Kind.MUTATION, lambda x, rng, _: x + rng.normal(0, 9))]

    def to_json(self, solution):
        return solution

    def from_json(self, data):
        return data


@hookimpl
def hyflex_plugins():
    return [Moody]
