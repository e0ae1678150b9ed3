"""The answer and the figures of a report on one run.

A model's are SQL files in `queries/<model>/report`. The line `chart:` gives a form, then `role=column` pairs. A file
without one gives a sentence of the answer, which `run` prints too if it says `headline: yes`.
"""

import re

import polars as pl

from eventsim.log import sql_files
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.reports.answers import answer_of
from eventsim.reports.figures import Content, Figure
from eventsim.stored.workspace import Workspace

_READ_OFTEN = {
    "underwriting",
    "year_stats",
    "treaty_summary",
    "buyer_growth",
    "network_summary",
    "programme_costs",
    "underwriting_result",
}


def of_run(workspace: Workspace, name: str) -> Content:
    record = workspace.record(name)
    files = sql_files.report_parts(record.families)
    with workspace.scope(record) as scope:
        scope.computed_once = {*scope.computed_once, *_READ_OFTEN}
        answer = answer_of(scope, (file for file in files if "chart" not in file.about.meanings))
        figures = [figure_of(scope, file) for file in filter(scope.serves, files) if "chart" in file.about.meanings]
    answer = answer or f"This run of the {record.model} model has {record.events:,} events."
    return answer, [figure for figure in figures if len(figure.rows)]


def figure_of(scope: Scope, file: SqlFile) -> Figure:
    form, *pairs = file.about.meanings["chart"].split()
    roles = {role: column for role, _, column in (pair.partition("=") for pair in pairs)}
    titles = {key: said for key, said in file.about.meanings.items() if key in roles.values()}
    rows = pl.DataFrame(scope.query(file.text))
    return Figure(file.about.summary.removesuffix("."), rows, _shown(scope, file), form, roles, titles)


def _shown(scope: Scope, file: SqlFile) -> str:
    return scope.standalone(re.sub(r"\A(--.*\n)+", "", file.text))


def comparison_sql(workspace: Workspace, name: str, *roles: str) -> str:
    record = workspace.record(name)
    files = [file for role in roles for file in sql_files.comparisons(record.families, role)]
    with workspace.scope(record) as scope:
        return "-- Asked of each run in turn.\n" + ";\n\n".join(_shown(scope, file) for file in files)
