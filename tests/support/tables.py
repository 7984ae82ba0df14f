"""A small synthetic network as CSV files, and a user who does as a message says."""

import re
import shlex
from functools import partial

from hyflex_lrp import Lrp
from hyflex_lrp._model.options import LocationOptions
from hyflex_lrp._read.formats import read_location_routing

TABLES = {
    "customers": "id,x,y,demand\nA,0,30,4\nB,40,30,4\nC,40,0,4\n",
    "depots": "id,x,y,capacity,opening_cost\nD,0,0,,0\n",
}
KILOMETRES = {"AB": 40, "AC": 50, "AD": 30, "BC": 30, "BD": 50, "CD": 40}
LEGS = [(*pair[::way], km) for pair, km in KILOMETRES.items() for way in (1, -1)]


def pairs(header, row="{a},{b},{km}"):
    """A list of all pairs. Driving takes two minutes a kilometre."""
    rows = [
        row.format(a=a, b=b, km=km, minutes=2 * km, metres=1000 * km, n=n)
        for n, (a, b, km) in enumerate(sorted(LEGS))
    ]
    return "\n".join([header, *rows])


def with_columns(table, **columns):
    """The table with further columns, each a list of cells or one cell for all rows."""
    header, *rows = TABLES.get(table, table).splitlines()
    for heading, cells in columns.items():
        cells = cells if isinstance(cells, list) else [cells] * len(rows)
        header += f',"{heading}"'
        rows = [f'{row},"{cell}"' for row, cell in zip(rows, cells, strict=True)]
    return "\n".join([header, *rows])


def reader(folder):
    """Gives a function from tables and options to a domain. A table that is None is left out."""

    def read(tables=(), domain=Lrp, **options):
        for file in folder.glob("*.csv"):
            file.unlink()
        tables = {name: text for name, text in (TABLES | dict(tables)).items() if text}
        for name, text in tables.items():
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        usual = {} if "vehicles" in tables else {"vehicle_capacity": 12}
        return domain(folder, **usual | options)

    return read


def network_reader(folder):
    """As `reader`, but gives the instance as it was read, whatever a domain would make of it."""
    return partial(
        reader(folder),
        domain=lambda path, **options: read_location_routing(path, LocationOptions(**options)),
    )


def advised(messages, *headings):
    """The options that pasting each `--set` gives, with the headings in place of HEADING."""
    options, headings = {}, list(headings)
    for text in re.findall(r"--set ((?:'[^']*'|\"[^\"]*\"|[^\s'\"])+)", " ".join(messages)):
        name, _, value = shlex.split(text.rstrip(".,;"))[0].partition("=")
        value = re.sub("HEADING", lambda _: headings.pop(0), value)
        options[name] = float(value) if re.fullmatch(r"[\d.]+", value) else value
    return options
