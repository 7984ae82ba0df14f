from hyflex_py import Selection


class Random(Selection):
    """Choose each heuristic with equal probability."""

    name = "random"

    def select(self, progress: float) -> int:
        return int(self.run.rng.random() * len(self.run.names))
