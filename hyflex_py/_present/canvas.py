"""What all our pictures share: the look, the axes that a user may bring, and legends that fit."""

import base64
import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hyflex_py._present.summary import distinguished

Where = Axes | Sequence[Axes] | None

# Okabe and Ito's palette, which colour-blind readers can tell apart, and three more.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
COLOURS += ["#7B3294", "#8C564B", "#6B8E23", "#444444"]

_STYLE: Any = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.titlesize": "medium",
    "figure.constrained_layout.use": True,
    "legend.frameon": False,
    "svg.fonttype": "none",
    # Publishers refuse matplotlib's usual Type 3 fonts.
    "pdf.fonttype": 42,
}
# Of small text, in inches; and the room of a legend's key, in characters.
_CHARACTER, _LINE, _KEY = 0.075, 0.19, 9
_WIDEST_LABEL = 48


@contextmanager
def styled() -> Iterator[None]:
    """Our look, without touching the user's own matplotlib settings."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class Picture(Figure):
    """A figure that keeps our look when saved, and shows in a notebook without pyplot."""

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with styled():
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        return render(self)


def render(figure: Figure, kind: str = "png") -> bytes:
    buffer = io.BytesIO()
    # The usual compression takes twice as long, for files that are little smaller.
    packing: Any = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}
    figure.savefig(buffer, format=kind, dpi=120, **packing)
    return buffer.getvalue()


def embedded(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()


def panels(
    ax: Where,
    size: tuple[float, float],
    rows: int = 1,
    columns: int = 1,
    margins: dict[str, float] | None = None,
    **shared: Any,
) -> tuple[Figure, list[Axes]]:
    """A new figure's panels, or the user's axes, which get as many of the panels as they number."""
    if ax is None:
        figure = Picture(figsize=size)
        figure.set_layout_engine("none" if margins else "constrained")
        found = figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins, **shared)
        return figure, list(found.flat)
    given = list(np.ravel(np.array(ax, object)))[: rows * columns]
    return given[0].get_figure(root=True), given


def wrapped(label: str) -> str:
    """A very long label keeps both ends: swept values come last."""
    if len(label) > 3 * _WIDEST_LABEL:
        label = f"{label[:_WIDEST_LABEL]}…{label[-2 * _WIDEST_LABEL :]}"
    return textwrap.fill(label, _WIDEST_LABEL, break_on_hyphens=False)


def legend(axes: Axes, keys: Sequence[Artist], names: Sequence[str]) -> None:
    """Under our own figure, which grows to hold it; or inside the user's axes."""
    shared, labels = distinguished(names)
    labels, figure = list(map(wrapped, labels)), axes.get_figure(root=True)
    look: Any = {"title": wrapped(shared), "fontsize": "small", "title_fontsize": "small"}
    if not isinstance(figure, Picture):
        axes.legend(keys, labels, **look)
        return
    width, height = figure.get_size_inches()
    lines = [line for label in labels for line in label.splitlines()]
    columns = max(int(width / _CHARACTER / (max(map(len, lines), default=0) + _KEY)), 1)
    figure.set_size_inches(width, height + _LINE * (-(-len(lines) // columns) + bool(shared)))
    figure.legend(keys, labels, loc="outside lower center", ncols=columns, **look)
