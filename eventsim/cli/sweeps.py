"""What is printed of a sweep."""

import polars as pl

from eventsim.cli import printing
from eventsim.cli.options import Format
from eventsim.experiments import findings
from eventsim.experiments.findings import Findings
from eventsim.output import numbers
from eventsim.stored.workspace import Workspace
from eventsim.verbs.sweep import Swept
from eventsim.verbs.sweep_figures import from_year, points

_MOST_POINTS = 5
_MOST_INPUTS = 2


def print_sweep(workspace: Workspace, name: str, swept: Swept, format: Format) -> None:
    if format is not Format.table:
        return printing.table(swept.summary, format)
    first, *_ = each_point = points(workspace, name)
    if (year := from_year(workspace, each_point)) > 1:
        printing.say(f"From year {year} on:")
    commands = [["report", name, "--output", "report.html"]]
    if swept.findings is None:
        printing.table(swept.summary, format)
    else:
        _print_findings(swept.findings, swept.summary, list(each_point[first].values))
        commands[:0] = [
            ["show", name, each.name] for each in (findings.EFFECTS, findings.FIGURES) if len(swept.findings[each])
        ]
    return printing.suggest(workspace, commands)


def _print_findings(found: Findings, summary: pl.DataFrame, keys: list[str]) -> None:
    printing.say(f"The sweep has {len(summary):,} points.")
    effects, targeted = (
        found[findings.EFFECTS].filter(pl.col("rank") <= _MOST_INPUTS),
        found[findings.TARGETS]["figure"],
    )
    rows = [
        {
            "figure": row["figure"],
            "key": row["key"],
            "effect": numbers.cell(row["effect"], row["figure"]),
            "95% interval": " to ".join(numbers.cell(row[end], row["figure"]) for end in ("effect_low", "effect_high")),
            "explains": f"{row['share_explained']:.0%}",
        }
        for row in effects.to_dicts()
        if targeted.is_empty() or row["figure"] in targeted
    ]
    printing.section(
        "The inputs that explain most of the variation, with their effect from one end of the range to the other:",
        pl.DataFrame(rows),
    )
    if len(targeted):
        printing.section("The nearest points:", summary.head(_MOST_POINTS).select("run", "distance", *targeted, *keys))
        pinning = found[findings.INPUTS].select("key", "is_pinned", "best", "nearest_from", "nearest_to")
        printing.section("The inputs among the nearest points:", pinning)
        print()
        printing.say(found.calibration_in_words())
