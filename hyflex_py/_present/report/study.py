"""The report of a study."""

from collections import Counter
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hyflex_py._analysis import references
from hyflex_py._analysis.ablation import CAPTION, Ablation
from hyflex_py._analysis.comparison import ALL, MOST_TESTED, Comparison
from hyflex_py._analysis.measures import Instance, measure
from hyflex_py._analysis.rows import (
    Row,
    idle_options,
    median_rows,
    pooled_versions,
    reference_front_rows,
    run_rows,
    scale_rows,
    target_rows,
    unchecked_runs,
)
from hyflex_py._contracts.log import log
from hyflex_py._present.latex import as_latex
from hyflex_py._present.paper import other_leaders, paper_tables
from hyflex_py._present.report import charts
from hyflex_py._present.report.charts import MOST_CURVES, MOST_LINES
from hyflex_py._present.report.page import page_text, publish
from hyflex_py._present.summary import distinguished
from hyflex_py._present.tables import as_csv
from hyflex_py._records.files import slug
from hyflex_py._records.output import STUDY, Output, output
from hyflex_py._records.result import Record
from hyflex_py._records.study import Manifest, result_path

# What the page shows of a large study. The files hold all of it.
_MOST_INSTANCES, _MOST_OMISSIONS = 6, 60
# The other tables are written only if the study has something to put in them.
_ALWAYS_WRITTEN = ("ranking", "medians", "pairwise", "scales")


@attrs.frozen
class Findings:
    """A study as measured, and its page. `notes` are sentences on its references."""

    instances: list[Instance]
    comparison: Comparison
    runs: list[Row]
    tables: dict[str, list[Row]]
    notes: list[str]
    page: Path


def report_study(out: Path, *, pdf: bool = False) -> Findings:
    manifest = Manifest.load(out)
    with output(out, STUDY) as folder:
        return _report(folder, manifest, pdf)


def _report(folder: Output, manifest: Manifest, pdf: bool) -> Findings:
    out = folder.folder
    instances = measure(out, manifest)
    comparison = Comparison(instances, list(manifest.configurations))
    names = comparison.names or list(manifest.configurations)
    rows = run_rows(instances, manifest.swept_problems, manifest.swept_configurations)
    tables = _tables(instances, names, comparison, Ablation(instances, manifest.ablations))
    papers = paper_tables(instances, list(manifest.configurations), comparison)
    folder.write("runs.csv", as_csv(rows))
    files = {name: (table, as_latex(table)) for name, table in tables.items()}
    files["results-igd"] = [], ""
    files |= {f"results-{kind}": (table.plain, table.latex) for kind, table in papers.items()}
    for name, (table, latex) in files.items():
        if table or name in _ALWAYS_WRITTEN or (out / f"tables/{name}.csv").exists():
            folder.write(f"tables/{name}.csv", as_csv(table))
            folder.write(f"tables/{name}.tex", latex)
    if pooled := pooled_versions(instances):
        log.warning(pooled)
    if unchecked := unchecked_runs(rows):
        log.warning(unchecked)

    for warning in (idle := idle_options(instances)):
        log.warning(warning)

    solved = [instance for instance in instances if len(instance.reference)]
    shown = _spread_over_domains(solved)
    beaten = {row["configuration"]: row["share of runs beaten"] for row in comparison.ranking}
    heat_map = charts.heat_map(manifest.configurations, beaten)
    records = [sentence for each in instances for sentence in references.beaten(each)]
    notes = references.notes(instances)
    worth = tables["ablation"][:_MOST_OMISSIONS]
    page = page_text(
        "study.html",
        title=manifest.title,
        comparison=comparison,
        pooled=pooled,
        unchecked=unchecked,
        idle_options=idle,
        most_tested=MOST_TESTED,
        statuses=Counter(row["status"] for row in rows),
        instance_count=len(instances),
        configuration_count=len(manifest.configurations),
        tables=tables,
        papers=papers,
        other_leaders=other_leaders(papers["median"], papers["mean"]),
        gaps=_narrowed(tables["gaps"]),
        records=records,
        notes=notes,
        ablation=worth and publish(charts.ablation(worth), folder, "ablation", pdf=pdf),
        ablation_caption=CAPTION,
        overall=[row for row in comparison.pairs if row["instance"] == ALL],
        failures=[
            {key: row[key] for key in ("instance", "configuration", "seed", "error")}
            for row in rows
            if row["status"] == "failed"
        ],
        heat_map=heat_map and publish(heat_map, folder, "heat-map", pdf=pdf),
        details=[
            _details(folder, at, instance, names[:MOST_LINES], pdf)
            for at, instance in enumerate(shown, 1)
        ],
        use=_heuristic_use(folder, solved, shown, names[:MOST_LINES], pdf),
        most_lines=MOST_LINES,
    )
    return Findings(
        instances, comparison, rows, tables, records + notes, folder.write("report.html", page)
    )


def _tables(
    instances: list[Instance], names: list[str], comparison: Comparison, ablation: Ablation
) -> dict[str, list[Row]]:
    """Return the rows of each table, by the name of its file."""
    gaps = [row for each in instances for row in references.gap_rows(each, names)]
    distances = [row for each in instances for row in references.igd_rows(each, names)]
    return {
        "ranking": comparison.ranking,
        "medians": [row for each in instances for row in median_rows(each, names)],
        "pairwise": comparison.pairs,
        "scales": [row for each in instances for row in scale_rows(each)],
        "targets": [row for each in instances for row in target_rows(each, names)],
        "ablation": ablation.rows,
        "ablation-by-instance": ablation.by_instance,
        "references": references.summary_rows(gaps, distances),
        "gaps": gaps,
        "igd": distances,
        "reference-fronts": [row for each in instances for row in reference_front_rows(each)],
    }


def _narrowed(gaps: list[Row]) -> list[Row]:
    """Return the gaps as they fit on the page: with fewer columns, and shorter names."""
    names = list(dict.fromkeys(row["configuration"] for row in gaps))
    labels = dict(zip(names, distinguished(names)[1], strict=True))
    left_to_file = ("mean gap", "median gap %", "from %", "to %")
    return [
        {key: value for key, value in row.items() if key not in left_to_file}
        | {"configuration": labels[row["configuration"]]}
        for row in gaps
    ]


def _spread_over_domains(instances: list[Instance]) -> list[Instance]:
    """The first instance of each domain, then the second of each, and so on."""
    seen: Counter[str] = Counter()
    turns = []
    for instance in instances:
        seen[instance.domain] += 1
        turns.append(seen[instance.domain])
    return [instances[at] for at in sorted(np.argsort(turns, kind="stable")[:_MOST_INSTANCES])]


def _details(
    out: Output, position: int, instance: Instance, names: list[str], pdf: bool
) -> dict[str, Any]:
    solved = [run for run in instance.finished if len(run.points)]
    best = max(solved, key=lambda run: run.hypervolume).entry
    figures = {
        "fronts": charts.fronts(instance, names) if instance.has_front else None,
        "convergence": charts.convergence(out.folder, instance, names),
        "boxes": charts.box_plots(instance, names),
        "maps": charts.maps(Record.load(result_path(out.folder, best.folder))),
    }
    prefix = f"{position}-{slug(instance.label)}"
    return {
        "label": instance.label,
        "best": best,
        "most_curves": MOST_CURVES,
        "maximised": instance.maximised,
        **{
            kind: each and publish(each, out, f"{prefix}-{kind}", pdf=pdf)
            for kind, each in figures.items()
        },
    }


def _heuristic_use(
    out: Output, instances: list[Instance], shown: list[Instance], names: list[str], pdf: bool
) -> dict[str, str]:
    """A figure for each domain that is shown, over all its instances."""
    figures = {}
    for domain in dict.fromkeys(instance.domain for instance in shown):
        own = [instance for instance in instances if instance.domain == domain]
        if any(+each.accounts.get(name, Counter()) for each in own for name in names):
            figure = charts.heuristic_use(own, names)
            figures[domain] = publish(figure, out, f"heuristics-{slug(domain)}", pdf=pdf)
    return figures
