"""Users' own SQL, the named queries, and the views and tables that they can read."""

import itertools
from typing import Any

from eventsim.errors import EventsimError
from eventsim.explorer.addresses import Address
from eventsim.explorer.pages.tables import Row, Table, table_of, to_its_event_or_path
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import Reply
from eventsim.log import sql_files
from eventsim.log.limited_sql import Limits
from eventsim.verbs import query as querying

_MOST_ROWS = 10_000
_ROWS_SHOWN = 500
_LIMITS = Limits(rows=_MOST_ROWS + 1, seconds=10, megabytes=2_000)
_OF_A_PARAMETER = "param."


def query(visit: Visit) -> Reply:
    here = visit.address
    text, name = (here.get("sql") or "").replace("\r\n", "\n").strip(), here.get("query")
    given = {
        key.removeprefix(_OF_A_PARAMETER): each for key, each in here.pairs if key.startswith(_OF_A_PARAMETER) and each
    }
    runs = querying.lineage(visit.workspace).to_pylist() if visit.workspace.log.exists() else []
    families = {family for each in runs for family in (each["model"], *each["bases"])}
    table = None
    with visit.showing_any_refusal():
        if text or name:
            table = _result(visit, text, name, given, {each["name"] for each in runs})
    named = [file for file in sql_files.named_queries(families).values() if file.model in (None, *families)]
    return visit.page(
        "sql",
        text=text,
        name=name,
        table=table,
        limits=_LIMITS._replace(rows=_MOST_ROWS),
        runs=[each["name"] for each in reversed(runs)],
        queries=[(file, file.parameters) for file in named],
        command=visit.command(
            "sql", text or None, takes_plugins=False, query=name, param=given, list=not (text or name)
        ),
    )


def _result(visit: Visit, text: str, name: str | None, given: dict[str, str], runs: set[str]) -> Table:
    if text and name:
        raise EventsimError("Give either SQL or the name of a query, not both.")
    visit.announce("Running the query")
    values: dict[str, Any] = {key: querying.parameter_of(key, each) for key, each in given.items()}
    rows = (querying.sql if text else querying.named_query)(visit.workspace, name or text, values, _LIMITS)
    if len(rows) > _MOST_ROWS:
        visit.warnings.append(
            f"The query has more than {_MOST_ROWS:,} rows, and the rest are left out, from the download too. "
            "The command at the foot of the page gives them all."
        )

    def link(row: Row, column: str) -> Address | None:
        run = row.get("run", given.get("run"))
        return to_its_event_or_path(run, row, column) if isinstance(run, str) and run in runs else None

    return table_of(visit, rows.slice(0, _MOST_ROWS), link, exact=name is None, most=_ROWS_SHOWN)


def catalogue(visit: Visit) -> Reply:
    columns = querying.catalogue(visit.workspace)
    grouped = [list(rows) for _, rows in itertools.groupby(columns.to_pylist(), lambda row: row["name"])]
    select = "SELECT table_name, column_name, data_type, comment FROM duckdb_columns() WHERE database_name = 'log'"
    return visit.page(
        "views",
        kinds={kind: [each for each in grouped if each[0]["kind"] == kind] for kind in ("view", "table")},
        download=visit.download_of(columns),
        command=visit.command("sql", select, takes_plugins=False),
    )
