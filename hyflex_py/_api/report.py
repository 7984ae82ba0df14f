"""The report on whatever a folder holds."""

import os
from pathlib import Path

from hyflex_py._api.result import Result
from hyflex_py._contracts.errors import InputError
from hyflex_py._present.report.tiles import Tiles


def report(
    folder: str | os.PathLike[str],
    *,
    pdf: bool = False,
    tiles: str | None = None,
    tiles_credit: str | None = None,
) -> Path:
    """Write `report.html` for the study, scenarios or result in a folder, and return its path.

    With `pdf`, each picture is saved as a PDF too. A map's box Streets fetches OpenStreetMap's
    tiles, or those at `tiles`, an address with {z}, {x} and {y}, credited to `tiles_credit`.
    """
    out, streets = Path(folder), Tiles.given(tiles, tiles_credit)
    names = ("study.json", "result.json", "scenarios.json")
    written = [out / name for name in names if (out / name).exists()]
    if not written:
        raise InputError(f"{out}: no study.json or result.json. Give the --out folder of a run.")
    newest = max(written, key=lambda path: path.stat().st_mtime).name
    if newest == "scenarios.json":
        from hyflex_py._present.report.scenarios import report_scenarios

        return report_scenarios(out, streets, pdf=pdf).page
    if newest == "study.json":
        from hyflex_py._present.report.study import report_study

        return report_study(out, pdf=pdf).page
    from hyflex_py._present.report.single import report_result

    result = Result.load(out)
    if pdf:
        result.plot(out, format="pdf")
    return report_result(out, result, streets)
