"""The answer and the figures of a report on how two runs differ."""

from collections.abc import Sequence

import polars as pl

from eventsim.log.runs import RunRecord
from eventsim.output import numbers
from eventsim.reports.figures import Content, Figure
from eventsim.reports.of_run import comparison_sql
from eventsim.reports.waterfall import waterfall
from eventsim.stored.difference import (
    UNEQUAL_LENGTHS,
    Diff,
    Steps,
    main_parties,
    of_unequal_lengths,
    since,
)
from eventsim.stored.workspace import Workspace

_MOST_PANELS = 9
_MAIN_MEASURES = r"(^| )(capital|total_cost)$"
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
    parting = {} if found.identical or records[0].record != records[1].record else {"x_rule": "parting_year"}
    moved = found.outcomes if found.identical else found.outcomes.filter(pl.col("change").ne_missing(0))
    drawn = moved.filter(_RELATIVE.rank("ordinal", descending=True).fill_null(len(moved)) <= _MOST_PANELS)
    changes = moved.drop_nulls("change").select("measure", "change", "change_low", "change_high", of=pl.lit("change"))
    on_shared = ", with means on the paths that both have" * (records[0].paths != records[1].paths)
    has_paths = max(each.paths for each in records) > 1
    parties_title, parties = main_parties(found, "as a mean over the paths")

    def per_path(sums: pl.DataFrame) -> pl.DataFrame:
        return sums.with_columns(pl.selectors.decimal().cast(float) / max(_shared_paths(records), 1))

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
            "What the change is made of"
            + ", as means over the paths" * has_paths
            + " that both have" * bool(on_shared),
            per_path(found.bridge),
            comparison_sql(workspace, a, "bridge"),
            "bars",
            {"label": "part", "value": "change"},
            {"change": "Change (currency)"},
        ),
        Figure(
            parties_title.removesuffix(":"),
            per_path(parties),
            comparison_sql(workspace, a, "parties"),
            "bars",
            {"label": "party", "value": "change"},
            {"change": "Change (currency)"},
        ),
    ]
    figures = [*(waterfall(walked, a, b) if walked else ()), *figures]
    return _difference_in_words(found, year, records, walked), [figure for figure in figures if len(figure.rows)]


def _shared_paths(records: Sequence[RunRecord]) -> int:
    a, b = (record.path_range for record in records)
    return len(range(max(a.start, b.start), min(a.stop, b.stop)))


def _difference_in_words(found: Diff, year: int, records: Sequence[RunRecord], walked: Steps | None) -> str:
    keys = found.parameters["key"].unique(maintain_order=True).to_list()
    words = "The runs have the same events" if found.identical else f"The runs part in year {year}"
    if records[0].record != records[1].record:
        words = "The runs do not record the same types of event"
    keys = ["the events injected" if key == "injected" else key for key in keys]
    words += f", and differ in {', '.join(keys[:3])}{' and more' * (len(keys) > 3)}." if keys else "."
    words += f" {UNEQUAL_LENGTHS}" * of_unequal_lengths(found)
    moved = found.outcomes.filter(pl.col("change") != 0)
    a, b = (record.path_range for record in records)
    shared = _shared_paths(records)
    if walked is not None:
        bases = f" The steps take all {len(a):,} and {len(b):,} paths, and other means the {shared:,} that both have."
        return f"{words} The figure {walked.answer}{bases * (a != b)}"
    if a != b:
        words += f" Of their {len(a):,} and {len(b):,} paths, means are over the {shared:,} that both have."
        moved = moved.drop_nulls("paths")  # a figure of each whole run would differ by chance alone
    for row in (
        moved.sort(pl.col("measure").str.contains(_MAIN_MEASURES), _RELATIVE, descending=True, nulls_last=True)
        .head(1)
        .to_dicts()
    ):
        was, now = (numbers.cell(row[side], row["measure"]) for side in "ab")
        in_each = f"{was} in {records[0].run} and {now} in {records[1].run}"
        words += f" Their {row['measure']}{since(found.from_year)} is {in_each}."
    return words
