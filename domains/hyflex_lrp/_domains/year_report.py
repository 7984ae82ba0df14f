"""The hooks by which an order history reports to the person who decides."""

from typing import Any

from hyflex_lrp._domains.year import Year
from hyflex_lrp._write.terms import Terms


class ReportedYear(Year):
    """Its instance is a `History`, the user's options, and the network's `Terms`."""

    terms: Terms

    def read(self, instance: Any) -> None:
        history, self.given_options, self.terms = instance
        super().read((history, None))
