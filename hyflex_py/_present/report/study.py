"""The report of a study."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from hyflex_py._analysis.comparison import ALL, MOST_TESTED, Comparison
from hyflex_py._analysis.measures import Instance, measure, read_history, run_rows
from hyflex_py._analysis.statistics import median_interval
from hyflex_py._present.figures import styled
from hyflex_py._present.report import charts
from hyflex_py._present.report.page import publish, write_page
from hyflex_py._present.tables import as_csv, as_latex
from hyflex_py._records.files import slug, write_atomically
from hyflex_py._records.result import Record
from hyflex_py._records.study import Manifest, StudyResult, result_path

# What the page shows of a large study. The files hold all of it.
_MOST_INSTANCES = 6
_MOST_LINES = 16
_MOST_CURVES = 20


def report_study(out: Path) -> StudyResult:
    manifest = Manifest.load(out)
    instances = measure(out, manifest)
    comparison = Comparison(instances, list(manifest.configurations))
    names = comparison.names or list(manifest.configurations)
    rows = run_rows(instances)
    tables = {
        "ranking": comparison.ranking,
        "medians": [row for instance in instances for row in _medians(instance, names)],
        "pairwise": comparison.pairs,
        "scales": [row for instance in instances for row in _scales(instance)],
    }
    write_atomically(out / "runs.csv", as_csv(rows))
    for name, table in tables.items():
        write_atomically(out / "tables" / f"{name}.csv", as_csv(table))
        write_atomically(out / "tables" / f"{name}.tex", as_latex(table))

    solved = [instance for instance in instances if len(instance.reference)]
    shown = _spread_over_domains(solved)
    beaten = {row["configuration"]: row["share of runs beaten"] for row in comparison.ranking}
    with styled():
        heat_map = charts.heat_map(manifest.configurations, beaten)
        page = write_page(
            out,
            "study.html",
            title=manifest.title,
            comparison=comparison,
            most_tested=MOST_TESTED,
            statuses=Counter(row["status"] for row in rows),
            instance_count=len(instances),
            configuration_count=len(manifest.configurations),
            tables=tables,
            overall=[row for row in comparison.pairs if row["instance"] == ALL],
            failures=[
                {key: row[key] for key in ("instance", "configuration", "seed", "error")}
                for row in rows
                if row["status"] == "failed"
            ],
            heat_map=heat_map and publish(heat_map, out, "heat-map"),
            details=[
                _details(out, at, instance, names[:_MOST_LINES])
                for at, instance in enumerate(shown, 1)
            ],
            use=_heuristic_use(out, solved, shown, names[:_MOST_LINES]),
            most_lines=_MOST_LINES,
        )
    return StudyResult(comparison.verdict, comparison.ranking, rows, page)


def _spread_over_domains(instances: list[Instance]) -> list[Instance]:
    """The first instance of each domain, then the second of each, and so on."""
    seen: Counter[str] = Counter()
    turns = []
    for instance in instances:
        seen[instance.domain] += 1
        turns.append(seen[instance.domain])
    return [instances[at] for at in sorted(np.argsort(turns, kind="stable")[:_MOST_INSTANCES])]


def _medians(instance: Instance, names: list[str]) -> list[dict[str, Any]]:
    rows = []
    for name in names:
        sample = instance.sign * instance.scores(name)
        median, low, high = median_interval(sample)
        rows.append(
            {
                "instance": instance.label,
                "configuration": name,
                "runs": len(sample),
                "indicator": instance.indicator,
                "median": median,
                "95% from": low,
                "95% to": high,
            }
        )
    return rows


def _scales(instance: Instance) -> list[dict[str, Any]]:
    bounds = zip(instance.objectives, instance.low.tolist(), instance.high.tolist(), strict=False)
    return [
        {
            "instance": instance.label,
            "objective": name,
            "scaled to 0": low,
            "scaled to 1": high,
            "reference points": len(instance.reference),
        }
        for name, low, high in bounds
    ]


def _details(out: Path, position: int, instance: Instance, names: list[str]) -> dict[str, Any]:
    done = {name: [run for run in instance.runs[name] if len(run.points)] for name in names}
    histories = {
        name: [read_history(out, run) for run in runs[:_MOST_CURVES]] for name, runs in done.items()
    }
    everyone = [run for runs in instance.runs.values() for run in runs if len(run.points)]
    best = max(everyone, key=lambda run: run.hypervolume).entry
    figures = {
        "fronts": charts.fronts(instance, names) if instance.sign < 0 else None,
        "convergence": charts.convergence(instance, histories) if any(histories.values()) else None,
        "boxes": charts.box_plots(instance, names),
        "maps": charts.maps(Record.load(result_path(out, best.folder))),
    }
    prefix = f"{position}-{slug(instance.label)}"
    return {
        "label": instance.label,
        "best": best,
        "most_curves": _MOST_CURVES,
        **{kind: each and publish(each, out, f"{prefix}-{kind}") for kind, each in figures.items()},
    }


def _heuristic_use(
    out: Path, instances: list[Instance], shown: list[Instance], names: list[str]
) -> dict[str, str]:
    """A figure for each domain that is shown, over all its instances."""
    figures = {}
    for domain in dict.fromkeys(instance.domain for instance in shown):
        accounts: dict[str, Counter[tuple[str, str]]] = {name: Counter() for name in names}
        for instance in instances:
            for name in names if instance.domain == domain else ():
                accounts[name].update(instance.accounts.get(name, {}))
        if any(+account for account in accounts.values()):
            figure = charts.heuristic_use(accounts)
            figures[domain] = publish(figure, out, f"heuristics-{slug(domain)}")
    return figures
