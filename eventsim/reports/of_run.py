"""The answer and the figures of a report on one run.

A model's are SQL files in `queries/<model>/report`. The line `chart:` gives a form, then `role=column` pairs. A file
without one gives a sentence of the answer, which `run` prints too if it says `headline: yes`. A title takes {columns}
from its first row, as a sentence does, and `SqlFile.title` says what [brackets] do. A chart that says `regenerated:`
reads every event of the `first` paths, or of the one that a query gives. One that says `scaled:` is drawn by
`verbs/other_sizes.py`. `paper: first` puts a sentence or a figure on a paper's first page, and `paper: appendix` a
figure at its end.
"""

import contextlib
import re
from collections.abc import Mapping

import attrs
import polars as pl
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.log import sql_files
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import Message, command
from eventsim.output import numbers
from eventsim.reports.answers import sentences_of
from eventsim.reports.figures import Figure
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
        f" One chart is left out, since it needs a path simulated again. For that, {expanding}, and report on the new "
        "run."
    )


def of_run(workspace: Workspace, name: str) -> tuple[str, list[str], list[Figure], list[Figure]]:
    """Its answer, the sentences of that which open a paper, its figures and its headline tables."""
    record = workspace.record(name)
    files = sql_files.report_parts(record.families)
    with workspace.scope(record) as scope:
        scope.computed_once = {*scope.computed_once, *_READ_OFTEN}
        said = list(sentences_of(scope, (file for file in files if "chart" not in file.about.meanings)))
        answer = " ".join(sentence for _, sentence in said)
        charts = [file for file in filter(scope.serves, files) if "chart" in file.about.meanings]
        drawn = {
            file.name: figure_of(scope, file) for file in charts if not _NOT_FROM_THE_LOG & file.about.meanings.keys()
        }
        headlines = _headlines(scope)
        held = {name: scope.query(f"FROM {name}") for name in _OF_ALL_PATHS if name in scope.projections}
        asked = {
            file.name: file.about.meanings["regenerated"] for file in charts if "regenerated" in file.about.meanings
        }
        paths = {name: None if sql == "first" else scope.query(sql)["path"].to_pylist() for name, sql in asked.items()}
    for file in charts:
        if paths.get(file.name, []) != []:
            with contextlib.suppress(EventsimError):  # the report says if the run cannot be made again
                stored, chosen = workspace.stored(name), paths[file.name]
                if record.record == "all" or stored.study().effort <= EFFORT_UNASKED:
                    drawn[file.name] = _regenerated(stored, file, chosen, held)
                else:
                    answer += _left_out(name, chosen[0] if chosen else record.first_path)
    figures = [drawn[file.name] for file in charts if file.name in drawn]
    answer = answer or f"This run of the {record.model} model has {record.events:,} events."
    decision = [sentence for file, sentence in said if "paper" in file.about.meanings] or [answer]
    return answer, decision, [figure for figure in figures if len(figure.rows)], headlines


def _headlines(scope: Scope) -> list[Figure]:
    """The tables that `run` prints."""
    return [
        Figure(title.removesuffix(":"), pl.DataFrame(rows), _shown(scope, file), "table", {}, {})
        for file in filter(scope.serves, sql_files.headlines(scope.record.families))
        for title, rows in [(file.title(scope.record.paths), scope.query(file.text))]
        if len(rows)
    ]


def _regenerated(stored: StoredRun, file: SqlFile, chosen: list[int] | None, held: Mapping[str, pa.Table]) -> Figure:
    if chosen is None:
        affordable = _MOST_EVENTS_REGENERATED // stored.study().scenario.events_per_path()
        paths = stored.record.path_range[: max(int(min(_MOST_PATHS_REGENERATED, affordable)), 1)]
    else:
        paths = range(chosen[0], chosen[0] + 1)
    with scope_in_full(stored, paths) as scope:
        for projection, rows in held.items():
            scope.hold(projection, rows)
        figure = figure_of(scope, file)
    which = f". From the first {len(paths):,} paths" * (chosen is None and paths != stored.record.path_range)
    needs = '-- It needs a run with record = "all".\n' * (stored.record.record == "summary")
    return attrs.evolve(figure, title=figure.title + which, sql=needs + figure.sql)


def figure_of(scope: Scope, file: SqlFile) -> Figure:
    form, *pairs = file.about.meanings["chart"].split()
    roles = {role: column for role, _, column in (pair.partition("=") for pair in pairs)}
    titles = {key: said for key, said in file.about.meanings.items() if key in roles.values()}
    rows = pl.DataFrame(scope.query(file.text))
    named = re.findall(r"\{(\w+)\}", file.about.summary)
    title = file.title(scope.record.paths).format_map({name: numbers.cell(rows[name].first(), name) for name in named})
    same_scale, place = "same_scale" in file.about.meanings, file.about.meanings.get("paper")
    return Figure(
        title.removesuffix("."), rows, _shown(scope, file), form, roles, titles, same_scale, named, place=place
    )


def _shown(scope: Scope, file: SqlFile) -> str:
    return scope.standalone(file.statement)


def comparison_sql(workspace: Workspace, name: str, *roles: str, from_year: int = 1) -> str:
    record = workspace.record(name)
    files = [file for role in roles for file in sql_files.comparisons(record.families, role, from_year)]
    with workspace.scope(record) as scope:
        return "-- Asked of each run in turn.\n" + ";\n\n".join(_shown(scope, file) for file in files)
