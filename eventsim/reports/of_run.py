"""The answer and the figures of a report on one run.

A model's are SQL files in `queries/<model>/report`. The line `chart:` gives a form, then `role=column` pairs. A file
without one gives a sentence of the answer, which `run` prints too if it says `headline: yes`. A title takes {columns}
from its first row, as a sentence does, and `SqlFile.title` says what [brackets] do. A chart that says `regenerated:`
reads every event of the `first` paths, or of the one that a query gives. One that says `scaled:` is drawn by
`verbs/other_sizes.py`. `paper: first` puts a sentence or a figure on a paper's first page, and `paper: appendix` a
figure at its end. `behind.py` describes the lines that lead from a number to its explanation.
"""

import contextlib
import re
from collections.abc import Mapping, Sequence

import attrs
import polars as pl
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.log import sql_files
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import Message, command
from eventsim.output import numbers
from eventsim.reports import behind
from eventsim.reports.answers import sentences_of
from eventsim.reports.figures import Figure, Report
from eventsim.stored.regeneration import scope_in_full
from eventsim.stored.workspace import StoredRun, Workspace

_READ_OFTEN = {
    "underwriting",
    "year_stats",
    "treaty_summary",
    "buyer_growth",
    "network_summary",
    "programme_costs",
    "programme_comparison",
    "programme_names",
    "programme_search",
    "underwriting_result",
}
_NOT_FROM_THE_LOG = {"regenerated", "scaled"}
_OF_ALL_PATHS = ("buyer_growth", "year_stats")
_MOST_PATHS_REGENERATED = 1_000
_MOST_EVENTS_REGENERATED = 4_000_000
EFFORT_UNASKED = 10_000_000
"""What a report may simulate of its own accord, which takes a second or two."""


def _left_out(name: str, path: int) -> Message:
    expanding = command("expand", f"{name} --path {path}")
    return Message(
        f" Charts that need every event of a path are left out, since this run is a summary. To see them, use "
        f"{expanding}, and report on the new run."
    )


def of_run(workspace: Workspace, name: str, effort: float = EFFORT_UNASKED) -> Report:
    """Without its cautions and its sources. `effort` is the most that regenerating a path may take."""
    record = workspace.record(name)
    files = sql_files.report_parts(record.families)
    with workspace.scope(record) as scope:
        scope.computed_once = {*scope.computed_once, *_READ_OFTEN}
        said = list(sentences_of(scope, (file for file in files if "chart" not in file.about.meanings)))
        charts = [file for file in filter(scope.serves, files) if "chart" in file.about.meanings]
        drawn = {
            file.name: figure_of(scope, file) for file in charts if not _NOT_FROM_THE_LOG & file.about.meanings.keys()
        }
        headlines = _headlines(scope)
        held = {name: scope.query(f"FROM {name}") for name in _OF_ALL_PATHS if name in scope.projections}
        by_path = _by_path_needed(scope, charts)
    left_out: list[int] = []
    for path, alike in by_path.items():
        with contextlib.suppress(EventsimError):  # the report says if the run cannot be made again
            stored = workspace.stored(name)
            if record.record == "all" or stored.study().effort <= effort:
                drawn |= _regenerated(stored, alike, path, held)
            else:
                left_out.append(record.first_path if path is None else path)
    answer = " ".join(each.text for each in said) or _counted(record)
    return Report(
        f"Run: {name}",
        answer + _left_out(name, left_out[0]) if left_out else answer,
        (),
        [drawn[file.name] for file in charts if file.name in drawn and len(drawn[file.name].rows)],
        (),
        headlines,
        decision=[each.text for each in said if "paper" in each.file.about.meanings],
        citations=[citation for each in said for citation in each.citations],
        lacks_charts=bool(left_out),
    )


def first_sentence(workspace: Workspace, record: RunRecord) -> str:
    """Of its answer. The others are not worked out."""
    files = (file for file in sql_files.report_parts(record.families) if "chart" not in file.about.meanings)
    with workspace.scope(record) as scope:
        return next((each.text for each in sentences_of(scope, files)), _counted(record))


def _counted(record: RunRecord) -> str:
    return f"This run of the {record.model} model has {record.events:,} events."


def _headlines(scope: Scope) -> list[Figure]:
    """The tables that `run` prints."""
    return [
        _of_file(scope, file, file.title(scope.record.paths).removesuffix(":"), rows, "table", {})
        for file in filter(scope.serves, sql_files.headlines(scope.record.families))
        if len(rows := pl.DataFrame(scope.query(file.text)))
    ]


def _by_path_needed(scope: Scope, charts: Sequence[SqlFile]) -> dict[int | None, list[SqlFile]]:
    """The charts that read every event of one path, or under None of the first paths."""
    found: dict[int | None, list[SqlFile]] = {}
    for file in (each for each in charts if "regenerated" in each.about.meanings):
        sql = file.about.meanings["regenerated"]
        for path in [None] if sql == "first" else scope.query(sql)["path"].to_pylist()[:1]:
            found.setdefault(path, []).append(file)
    return found


def _regenerated(
    stored: StoredRun, files: Sequence[SqlFile], path: int | None, held: Mapping[str, pa.Table]
) -> dict[str, Figure]:
    if path is None:
        affordable = _MOST_EVENTS_REGENERATED // stored.study().scenario.events_per_path()
        paths = stored.record.path_range[: max(int(min(_MOST_PATHS_REGENERATED, affordable)), 1)]
    else:
        paths = range(path, path + 1)
    with scope_in_full(stored, paths) as scope:
        for projection, rows in held.items():
            scope.hold(projection, rows)
        drawn = {file.name: figure_of(scope, file) for file in files}
    which = f". From the first {len(paths):,} paths" * (path is None and paths != stored.record.path_range)
    needs = '-- It needs a run with record = "all".\n' * (stored.record.record == "summary")
    return {name: attrs.evolve(each, title=each.title + which, sql=needs + each.sql) for name, each in drawn.items()}


def figure_of(scope: Scope, file: SqlFile) -> Figure:
    form, *pairs = file.about.meanings["chart"].split()
    roles = {role: column for role, _, column in (pair.partition("=") for pair in pairs)}
    rows = pl.DataFrame(scope.query(file.text))
    named = re.findall(r"\{(\w+)\}", file.about.summary)
    title = file.title(scope.record.paths).format_map({name: numbers.cell(rows[name].first(), name) for name in named})
    return attrs.evolve(
        _of_file(scope, file, title.removesuffix("."), rows, form, roles),
        same_scale="same_scale" in file.about.meanings,
        unlisted=named,
        place=file.about.meanings.get("paper"),
    )


def _of_file(
    scope: Scope, file: SqlFile, title: str, rows: pl.DataFrame, form: str, roles: Mapping[str, str]
) -> Figure:
    titles = {key: said for key, said in file.about.meanings.items() if key in roles.values()}
    hidden = list(filter(behind.is_hidden, rows.columns))
    sql = scope.standalone(file.statement, without=hidden)
    return Figure(
        title, rows.drop(hidden), sql, form, roles, titles, behind=behind.declared_in(file), hidden=rows.select(hidden)
    )


def comparison_sql(workspace: Workspace, name: str, *roles: str, from_year: int = 1) -> str:
    record = workspace.record(name)
    files = [file for role in roles for file in sql_files.comparisons(record.families, role, from_year)]
    with workspace.scope(record) as scope:
        return "-- Asked of each run in turn.\n" + ";\n\n".join(scope.standalone(file.statement) for file in files)
