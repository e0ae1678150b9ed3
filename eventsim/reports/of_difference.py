"""The answer and the figures of a report on how two runs differ."""

from collections.abc import Sequence

import polars as pl

from eventsim.log.runs import RunRecord
from eventsim.output import numbers
from eventsim.reports.figures import Content, Figure
from eventsim.reports.of_run import comparison_sql
from eventsim.stored.difference import (
    UNEQUAL_LENGTHS,
    Diff,
    Steps,
    main_parties,
    of_unequal_lengths,
    since,
    step_name,
    steps_to_read,
)
from eventsim.stored.workspace import Workspace

_MOST_PANELS = 9
_RELATIVE = (pl.col("change").abs() / (pl.col("a").abs() + pl.col("b").abs())).fill_nan(None)


def of_difference(workspace: Workspace, a: str, b: str, found: Diff, walked: Steps | None = None) -> Content:
    records = [workspace.record(name) for name in (a, b)]
    first = {field: (x or y) for field, x, y in found.first_difference.select("field", "a", "b").rows()}
    year = int(first.get("day") or 0) // 360 + 1
    measures = comparison_sql(workspace, a, "measures", "overall", from_year=found.from_year)

    def side_by_side(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
        return rows.unpivot(["a", "b"], index=keys, variable_name="run").with_columns(
            pl.col("run").replace({"a": a, "b": b})
        )

    by_year = side_by_side(found.by_year, "year", "measure").with_columns(parting_year=pl.lit(year))
    parting = {} if found.identical else {"x_rule": "parting_year"}
    moved = found.outcomes if found.identical else found.outcomes.filter(pl.col("change").ne_missing(0))
    drawn = moved.filter(_RELATIVE.rank("ordinal", descending=True).fill_null(len(moved)) <= _MOST_PANELS)
    changes = moved.drop_nulls("change").select("measure", "change", "change_low", "change_high", of=pl.lit("change"))
    on_shared = ", with means on the paths that both have" * (records[0].paths != records[1].paths)
    has_paths = max(each.paths for each in records) > 1
    parties_title, parties = main_parties(found)
    figures = [
        Figure(
            ("Means by year" if has_paths else "By year") + "; the dashed line is where the runs part" * bool(parting),
            by_year,
            measures,
            "lines",
            {"x": "year", "y": "value", "colour": "run", "panel": "measure"} | parting,
            {"year": "Year", "value": "*"},
        ),
        Figure(
            ("Outcomes" if found.identical else "The outcomes that differ most")
            + (since(found.from_year) or ", over all years" * bool(len(found.by_year)))
            + on_shared,
            side_by_side(drawn if len(drawn) else moved.head(_MOST_PANELS), "measure"),
            measures,
            "bars",
            {"label": "run", "value": "value", "panel": "measure"},
            {"value": "*"},
        ),
        Figure(
            f"Every outcome that differs{since(found.from_year)}{on_shared}",
            moved.filter(not found.identical).rename({"a": "before", "b": "after"}),
            measures,
            "table",
            {},
            {},
        ),
        Figure(
            "The changes of the means, with 95% intervals",
            changes.drop_nulls("change_low"),
            measures,
            "bars",
            {"label": "of", "value": "change", "low": "change_low", "high": "change_high", "panel": "measure"},
            {"change": "*"},
        ),
        Figure(
            "What the change is made of" + ", summed over the paths" * has_paths + " that both have" * bool(on_shared),
            found.bridge,
            comparison_sql(workspace, a, "bridge"),
            "bars",
            {"label": "part", "value": "change"},
            {"change": "Change (currency)"},
        ),
        Figure(
            parties_title.removesuffix(":"),
            parties,
            comparison_sql(workspace, a, "parties"),
            "bars",
            {"label": "party", "value": "change"},
            {"change": "Change (currency)"},
        ),
    ]
    figures = [*(waterfall(walked) if walked else ()), *figures]
    return _difference_in_words(found, year, records, walked), [figure for figure in figures if len(figure.rows)]


def waterfall(walked: Steps) -> list[Figure]:
    """Each bar begins where the last ended. The axis is the change so far, since the figure itself would dwarf it."""
    if walked.steps.is_empty():
        return []
    name, whole = walked.figure["figure", "change"].row(0)
    steps = walked.steps.with_columns(
        end=pl.col("change").cum_sum(), start=pl.col("change").cum_sum() - pl.col("change")
    )
    steps = steps.cast(dict.fromkeys(("change", "start", "end"), pl.Float64))
    change, start = pl.col("change"), pl.col("start")
    bars = steps.with_row_index("number", 1).select(
        step=pl.format("{}. {}", "number", pl.Series([_short_name(key) for key in steps["key"]])),
        kind=pl.when("chance")
        .then(pl.lit("chance"))
        .when(change == 0)
        .then(pl.lit("no effect"))
        .when(change < 0)
        .then(pl.lit("lowers it"))
        .otherwise(pl.lit("raises it")),
        change=change,
        start=start,
        end=pl.col("end"),
        end_low=start + pl.col("change_low"),
        end_high=start + pl.col("change_high"),
    )
    total = {"step": "All together", "kind": "all", "change": float(whole), "start": 0.0, "end": float(whole)}
    bars = pl.concat([bars, pl.DataFrame([total])], how="diagonal")
    column = name.partition(".")[2]
    intervals = {"low": "end_low", "high": "end_high"} if bars["end_low"].count() else {}
    roles = {"label": "step", "value": "end", "start": "start", "written": "change", "colour": "kind"} | intervals
    titles = {"end": "Change so far" + " (%)" * numbers.is_percentage(column)}
    title = f"What each input did to {column.replace('_', ' ')}" + ", with 95% intervals" * bool(intervals)
    listed = Figure("The steps", steps_to_read(walked.figure, walked.steps), "", "table", {}, {}, exact=walked.steps)
    return [Figure(title, bars, "", "bars", roles, titles), listed]


def _short_name(key: str) -> str:
    if (name := step_name(key)) != key:
        return name
    return ", ".join(" ".join(each.split(".")[-2:]) for each in key.split(", "))


def _difference_in_words(found: Diff, year: int, records: Sequence[RunRecord], walked: Steps | None) -> str:
    keys = found.parameters["key"].unique(maintain_order=True).to_list()
    words = "The runs have the same events" if found.identical else f"The runs part in year {year}"
    words += f", and differ in {', '.join(keys[:3])}{' and more' * (len(keys) > 3)}." if keys else "."
    words += f" {UNEQUAL_LENGTHS}" * of_unequal_lengths(found)
    moved = found.outcomes.filter(pl.col("change") != 0)
    a, b = (record.path_range for record in records)
    shared = len(range(max(a.start, b.start), min(a.stop, b.stop)))
    if walked is not None:
        bases = f" The steps take all {len(a):,} and {len(b):,} paths, and other means the {shared:,} that both have."
        return f"{words} {walked.answer}{bases * (a != b)}"
    if a != b:
        words += f" Of their {len(a):,} and {len(b):,} paths, means are over the {shared:,} that both have."
        moved = moved.drop_nulls("paths")  # a figure of each whole run would differ by chance alone
    for row in (
        moved.sort(pl.col("measure") == "capital", _RELATIVE, descending=True, nulls_last=True).head(1).to_dicts()
    ):
        was, now = (numbers.cell(row[side], row["measure"]) for side in "ab")
        words += f" Between them{since(found.from_year)}, {row['measure']} goes from {was} to {now}."
    return words
