"""What a sweep found, as tables and in words."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import polars as pl

from eventsim.experiments import effects
from eventsim.experiments.outcomes import Outcomes
from eventsim.experiments.targets import FEWEST_POINTS, Calibration, Target
from eventsim.kernel.worked_tables import ColumnKind, Table
from eventsim.output import numbers

_KINDS: dict[ColumnKind, Any] = {"text": pl.String, "int": pl.Int64, "float": pl.Float64, "bool": pl.Boolean}
_SWEEP: dict[str, tuple[ColumnKind, str]] = {"sweep": ("text", "The sweep's name.")}
_FIGURE: dict[str, tuple[ColumnKind, str]] = {"figure": ("text", "One of the figures that `diff` compares.")}
_KEY: dict[str, tuple[ColumnKind, str]] = {"key": ("text", "The varied key.")}

FIGURES = Table(
    name="sweep_figures",
    about="Each figure at each point of a sweep.",
    columns={
        **_SWEEP,
        **_FIGURE,
        "value": ("float", "Its value, which for most is a mean over the paths."),
        "value_low": ("float", "The low end of its 95% interval; NULL if the paths are too few."),
        "value_high": ("float", "The high end."),
    },
)
EFFECTS = Table(
    name="sweep_effects",
    about="A sweep's inputs, ranked by their effect on each figure. Here `run` is the sweep's name.",
    columns={
        **_SWEEP,
        **_FIGURE,
        "rank": ("int", "The input's place for this figure, by the share that it explains."),
        **_KEY,
        "effect": ("float", "The figure's change from the input's lowest value to its highest, on average."),
        "effect_low": ("float", "The low end of its 95% interval."),
        "effect_high": ("float", "The high end."),
        "share_explained": ("float", "The share of the figure's variance over the points that this input explains."),
        "share_unexplained": ("float", "The share that no input explains by itself: interactions, kinks and noise."),
        "lowest": ("float", "The input's lowest value."),
        "highest": ("float", "Its highest."),
        "interval_covers": ("text", "`fit and chance`, or only `fit` if the paths are too few to show their error."),
    },
)
TARGETS = Table(
    name="sweep_targets",
    about="The observed figures that a sweep was set against. Here `run` is the sweep's name.",
    columns={
        **_SWEEP,
        **_FIGURE,
        "target": ("float", "Its observed value, or the middle of its range."),
        "tolerance": ("float", "Half that range; NULL for a single value."),
        "at_best": ("float", "The figure at the nearest point."),
        "lowest": ("float", "Its lowest value at any point."),
        "highest": ("float", "Its highest."),
        "is_within_reach": ("bool", "Whether the target, give or take its tolerance, lies between those."),
    },
)
RANKING = Table(
    name="sweep_ranking",
    about="A sweep's points, ranked by their distance from the targets.",
    columns={
        **_SWEEP,
        "rank": ("int", "The point's place, from 1."),
        "distance": ("float", "Its root mean square error, in tolerances or else in standard deviations."),
        "is_near": ("bool", "Whether it is among the nearest, by which the inputs are judged."),
    },
)
INPUTS = Table(
    name="sweep_pinning",
    about="Which of a sweep's inputs its targets pin down. Here `run` is the sweep's name.",
    columns={
        **_SWEEP,
        **_KEY,
        "is_pinned": ("text", "`yes`, `no`, `only together`, `pushed to an edge` or `too few points`."),
        "best": ("float", "Its value at the nearest point."),
        "nearest_from": ("float", "Its lowest value among the nearest points."),
        "nearest_to": ("float", "Its highest."),
        "spread_ratio": ("float", "Its standard deviation among the nearest points, over that among all points."),
        "p_value": ("float", "How often points that are picked at random lie as close together."),
        "together_with": ("text", "The inputs that it trades off against among the nearest points."),
    },
)
TABLES = {each.name: each for each in (FIGURES, EFFECTS, TARGETS, RANKING, INPUTS)}


@attrs.frozen(eq=False)
class Findings:
    """`tables` are by name. Those about targets are empty without any."""

    outcomes: Outcomes
    tables: Mapping[str, pl.DataFrame]

    @staticmethod
    def of(sweep: str, outcomes: Outcomes, targets: Sequence[Target]) -> "Findings":
        rows: dict[str, Iterable[Mapping[str, Any]]] = dict.fromkeys(TABLES, ())
        rows |= {FIGURES.name: outcomes.rows_of_figures(), EFFECTS.name: effects.effects(outcomes)}
        if targets:
            fit = Calibration(outcomes, targets)
            rows |= {
                TARGETS.name: fit.rows_of_targets(),
                RANKING.name: fit.rows_of_points(),
                INPUTS.name: fit.rows_of_inputs(),
            }
        return Findings(outcomes, {name: _frame(TABLES[name], sweep, each) for name, each in rows.items()})

    def __getitem__(self, table: Table) -> pl.DataFrame:
        return self.tables[table.name]

    def cautions(self) -> list[str]:
        missed = self[TARGETS].filter(~pl.col("is_within_reach")).select("figure", "target", "lowest", "highest")
        is_outside = (pl.col("at_best") - pl.col("target")).abs() > pl.col("tolerance")
        outside = ", ".join(self[TARGETS].filter("is_within_reach", is_outside)["figure"])
        return [f"The nearest point lies outside the range of {outside}. Sample again around it."] * bool(outside) + [
            f"No point has the figure {figure}, so none can be ranked."
            if lowest is None
            else f"No point reaches the target of {numbers.cell(target, figure)} for {figure}, which runs from "
            f"{numbers.cell(lowest, figure)} to {numbers.cell(highest, figure)}. Widen the ranges, or vary another "
            "key."
            for figure, target, lowest, highest in missed.rows()
        ]

    def calibration_in_words(self) -> str:
        if self[RANKING].is_empty() or self[RANKING]["distance"][0] is None:
            return ""
        keys = {verdict: ", ".join(rows["key"]) for (verdict,), rows in self[INPUTS].group_by("is_pinned")}
        sentences = {
            "yes": "The targets pin down {}.",
            "only together": "They fix only a combination of {}.",
            "pushed to an edge": "They lie out of reach, and only push {} to an edge of the range swept.",
            "no": "They do not pin down {}.",
            "too few points": f"At least {FEWEST_POINTS} points are needed to tell which inputs the targets pin down.",
        }
        said = " ".join(sentence.format(keys[verdict]) for verdict, sentence in sentences.items() if verdict in keys)
        if "yes" not in keys:
            said = said.replace("They", "The targets", 1)
        best = self[RANKING].filter(rank=1)["run"]
        if len(best) > 1:
            return f"{len(best):,} points come equally near to the targets. {said}".rstrip()
        return f"The point nearest to the targets is {best[0]}. {said}".rstrip()


def _frame(table: Table, sweep: str, rows: Iterable[Mapping[str, Any]]) -> pl.DataFrame:
    schema = {"run": pl.String, **{name: _KINDS[kind] for name, (kind, _) in table.columns.items()}}
    return pl.DataFrame([{"run": sweep, "sweep": sweep, **row} for row in rows], schema).fill_nan(None)
