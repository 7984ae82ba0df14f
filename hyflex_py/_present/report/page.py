"""Fills a template. Everything that goes into a page is escaped."""

from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

from hyflex_py._present.canvas import embedded, render
from hyflex_py._present.tables import shown
from hyflex_py._records.files import write_atomically

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("hyflex_py._present.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["shown"] = shown


def publish(figure: Figure, out: Path, name: str, *, pdf: bool) -> str:
    """Save the figure as PNG, SVG and perhaps PDF in `figures/`; return its data address."""
    png = render(figure)
    # The layout is settled; working it out again for the SVG would double the time.
    figure.set_layout_engine("none")
    write_atomically(out / "figures" / f"{name}.png", png)
    write_atomically(out / "figures" / f"{name}.svg", render(figure, "svg"))
    if pdf:
        write_atomically(out / "figures" / f"{name}.pdf", render(figure, "pdf"))
    return embedded(png)


def page_text(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)


def write_page(out: Path, template: str, **values: Any) -> Path:
    write_atomically(out / "report.html", page_text(template, **values))
    return out / "report.html"
