"""The answer and the figures of each kind of report.

A model's are SQL files in `queries/report`. The line `chart:` gives a form, then `role=column` pairs. The file without
one gives the answer: its first line, filled in from its first row. A row with a NULL says nothing.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.log import sql_files
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.log.sweeps import SweepPoint
from eventsim.output import numbers
from eventsim.output.figures import Figure
from eventsim.verbs import diff, sweep
from eventsim.verbs.workspace import Workspace

MOST_PANELS = 48
_READ_OFTEN = {"underwriting", "year_stats", "treaty_summary", "buyer_growth", "network_summary", "programme_costs"}

Content = tuple[str, list[Figure]]


def of_run(workspace: Workspace, name: str) -> Content:
    record = workspace.record(name)
    files = sql_files.report_parts(record.families)
    with workspace.scope(record) as scope:
        scope.computed_once = _READ_OFTEN
        answers = [_answer(scope, file) for file in files if "chart" not in file.about.meanings]
        figures = [_figure(scope, file) for file in files if "chart" in file.about.meanings]
    answer = " ".join(filter(None, answers)) or f"This run of the {record.model} model has {record.events:,} events."
    return answer, [figure for figure in figures if len(figure.rows)]


def _answer(scope: Scope, file: SqlFile) -> str:
    for row in pl.DataFrame(scope.query(file.text)).head(1).drop_nulls().to_dicts():
        return file.about.summary.format_map({key: numbers.cell(value, key) for key, value in row.items()})
    return ""


def _figure(scope: Scope, file: SqlFile) -> Figure:
    form, *pairs = file.about.meanings["chart"].split()
    roles = {role: column for role, _, column in (pair.partition("=") for pair in pairs)}
    titles = {key: said for key, said in file.about.meanings.items() if key in roles.values()}
    rows = pl.DataFrame(scope.query(file.text))
    return Figure(file.about.summary.removesuffix("."), rows, _shown(scope, file), form, roles, titles)


def _shown(scope: Scope, file: SqlFile) -> str:
    return scope.standalone(re.sub(r"\A(--.*\n)+", "", file.text))


def _sql_of(workspace: Workspace, name: str, *roles: str) -> str:
    record = workspace.record(name)
    files = [file for role in roles for file in sql_files.comparisons(record.families, role)]
    with workspace.scope(record) as scope:
        return "-- Asked of each run in turn.\n" + ";\n\n".join(_shown(scope, file) for file in files)


def of_difference(workspace: Workspace, a: str, b: str) -> Content:
    records = [workspace.record(name) for name in (a, b)]
    if not set(records[0].families) & set(records[1].families):
        raise EventsimError(f"'{a}' and '{b}' are runs of different models. Report each by itself.")
    found = diff.diff(workspace.stored(a), workspace.stored(b))
    first = {field: (x or y) for field, x, y in found.first_difference.select("field", "a", "b").rows()}
    year = int(first.get("day") or 0) // 360 + 1
    measures = _sql_of(workspace, a, "measures", "overall")

    def side_by_side(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
        return rows.unpivot(["a", "b"], index=keys, variable_name="run").with_columns(
            pl.col("run").replace({"a": a, "b": b})
        )

    by_year = side_by_side(found.by_year, "year", "measure").with_columns(parting_year=pl.lit(year))
    parting = {} if found.identical else {"x_rule": "parting_year"}
    changes = found.outcomes.drop_nulls("change").select(
        "measure", "change", "change_low", "change_high", of=pl.lit("change")
    )
    figures = [
        Figure(
            "Means by year" + "; the dashed line is where the runs part" * bool(parting),
            by_year,
            measures,
            "lines",
            {"x": "year", "y": "value", "colour": "run", "panel": "measure"} | parting,
            {"year": "Year", "value": "*"},
        ),
        Figure(
            "Outcomes over all years" if len(found.by_year) else "Outcomes",
            side_by_side(found.outcomes, "measure"),
            measures,
            "bars",
            {"label": "run", "value": "value", "panel": "measure"},
            {"value": "*"},
        ),
        Figure(
            "Their changes, with 95% intervals",
            changes.drop_nulls("change_low"),
            measures,
            "bars",
            {"label": "of", "value": "change", "low": "change_low", "high": "change_high", "panel": "measure"},
            {"change": "*"},
        ),
        Figure(
            "What the change is made of, summed over the paths",
            found.bridge,
            _sql_of(workspace, a, "bridge"),
            "bars",
            {"label": "part", "value": "change"},
            {"change": "Change (currency)"},
        ),
    ]
    return _difference_in_words(found, year, records), [figure for figure in figures if len(figure.rows)]


def _difference_in_words(found: diff.Diff, year: int, records: Sequence[RunRecord]) -> str:
    keys = found.parameters["key"].unique(maintain_order=True).to_list()
    words = "The runs have the same events" if found.identical else f"The runs part in year {year}"
    words += f", and differ in {', '.join(keys[:3])}{' and more' * (len(keys) > 3)}." if keys else "."
    moved = found.outcomes.filter(pl.col("change") != 0)
    a, b = (record.path_range for record in records)
    if a != b:
        shared = len(range(max(a.start, b.start), min(a.stop, b.stop)))
        words += f" Of their {len(a):,} and {len(b):,} paths, means are over the {shared:,} that both have."
        moved = moved.drop_nulls("paths")  # a figure of each whole run would differ by chance alone
    relative = (pl.col("change").abs() / (pl.col("a").abs() + pl.col("b").abs())).fill_nan(None)
    for row in (
        moved.sort(pl.col("measure") == "capital", relative, descending=True, nulls_last=True).head(1).to_dicts()
    ):
        was, now = (numbers.cell(row[side], row["measure"]) for side in "ab")
        words += f" Between them, {row['measure']} goes from {was} to {now}."
    return words


def of_sweep(workspace: Workspace, name: str, points: Mapping[str, SweepPoint]) -> Content:
    summary, first = sweep.summary(workspace, name), next(iter(points))
    across, *others = keys = list(points[first].values)
    figures = summary.drop("run", *keys).cast(pl.Float64).get_columns()
    moving = [each for each in figures if each.round_sig_figs(10).drop_nulls().n_unique() > 1]
    values = summary[across].str.replace_all("_", "").cast(float, strict=False)
    rest = [_label(point, others) for point in points.values()]
    table = pl.DataFrame({"setting": summary[across] if values.has_nulls() else values, "others": rest})
    panels = [table.with_columns(measure=pl.lit(each.name), value=each) for each in (moving or figures)[:MOST_PANELS]]
    roles = {"panel": "measure"} | ({"colour": "others"} if others else {})
    roles |= {"label": "setting", "value": "value"} if values.has_nulls() else {"x": "setting", "y": "value"}
    overview = Figure(
        f"{'The figures that move' if moving else 'The figures'}, over all paths, by {across}",
        pl.concat(panels or [table.clear()]),
        _sql_of(workspace, first, "measures", "overall"),
        "bars" if values.has_nulls() else "lines",
        roles,
        {"setting": across, "value": "*"},
    )
    made = [overview, *_small_multiples(workspace, points)]
    return _sweep_in_words(list(points.values()), moving), [figure for figure in made if len(figure.rows)]


def _sweep_in_words(points: Sequence[SweepPoint], moving: Sequence[pl.Series]) -> str:
    keys = list(points[0].values)
    words = f"{len(points):,} points, varying {', '.join(keys)}, under the same chance."
    if missing := points[0].of - len(points):
        words = f"INCOMPLETE: {missing:,} of {points[0].of:,} points are missing. There are {words}"
    if not moving:
        return words
    widest = max(moving, key=lambda each: (each - each.min()).max() / each.abs().max())  # type: ignore[operator]
    low, high = (
        f"{numbers.cell(widest[at], widest.name)} at {_label(points[at], keys)}"
        for at in (widest.arg_min() or 0, widest.arg_max() or 0)
    )
    return f"{words} The figure that moves most is {widest.name}, from {low} to {high}."


def _label(point: SweepPoint, keys: Iterable[str]) -> str:
    """A key goes by its last word, unless another ends in that too."""
    words = {key: key.rpartition(".")[2] for key in point.values}
    uses = Counter(words.values())
    return ", ".join(f"{words[key] if uses[words[key]] == 1 else key}={point.values[key]}" for key in keys)


def _small_multiples(workspace: Workspace, points: Mapping[str, SweepPoint]) -> list[Figure]:
    """The model's chart that is marked `sweep:`, once for each point."""
    parts = []
    for run, point in list(points.items())[:MOST_PANELS]:
        record = workspace.record(run)
        for file in sql_files.report_parts(record.families):
            if "sweep" in file.about.meanings:
                with workspace.scope(record) as scope:
                    figure = _figure(scope, file)
                parts.append(figure.rows.with_columns(point=pl.lit(_label(point, point.values))))
    if not parts:
        return []
    which = "each point" if len(points) <= MOST_PANELS else f"the first {MOST_PANELS} points"
    roles = {**figure.roles, "panel": "point"}
    return [
        attrs.evolve(figure, title=f"{figure.title}, at {which}", rows=pl.concat(parts), roles=roles, same_scale=True)
    ]
