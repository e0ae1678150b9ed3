"""The rows of a view or of a table of events. Each figure in them that can be explained leads there."""

import pyarrow as pa

from eventsim.explorer.addresses import Address, to
from eventsim.explorer.pages.sections import origin_in_words
from eventsim.explorer.pages.tables import Cell, Row, Table, table_of, to_its_event_or_path
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import Redirect, Reply
from eventsim.kernel.schemas import Description
from eventsim.log.layout import meaning
from eventsim.output import cells
from eventsim.stored.workspace import StoredRun
from eventsim.verbs import explain, paths, show

_ROWS_ON_A_PAGE = 100
_MOST_ROWS_DOWNLOADED = 100_000


def rows(visit: Visit) -> Reply:
    here, where = visit.address, visit.assignments("where")
    stored, name = visit.workspace.stored(here["run"]), here["view"]
    if here.get("value") is not None:
        return on_the_nearest_path(visit, stored, f"{name}.{here['column']}")
    path = here.having(path=where.pop("path", None)).number("path")
    is_whole, skipped = here.get("all") is not None, here.number("skip") or 0
    most = _MOST_ROWS_DOWNLOADED if is_whole else _ROWS_ON_A_PAGE
    excerpt = show.Excerpt(where, here.get("column"), here.get("rising") is None, skipped, most + 1)
    found = table = None
    with visit.showing_any_refusal():
        found = show.show(visit.workspace, stored.record.run, name, path, excerpt)
        table = table_of_view(visit, stored, name, found.slice(0, most), _ROWS_ON_A_PAGE)
    has_more = found is not None and len(found) > most
    if is_whole and has_more:
        return visit.refusal(f"There are more than {most:,} rows. Narrow them, or use the page's command.")
    plain = here.having(skip=None, rising=None, shown=None, how=None, of=None)
    about = _description(stored, name)
    return visit.page(
        "view",
        name=name,
        about=about and about.summary,
        meanings={each: meaning(each, about) for each in found.column_names} if found and about else {},
        origin=origin_in_words(visit, stored.record, is_of_rows=True),
        table=table and _sortable(table, plain, here.having(skip=None, all=1, download=1, version=visit.seal)),
        skipped=skipped,
        one_path=stored.record.record == "summary"
        and path is None
        and here.having(where={"path": stored.record.first_path, **where}),
        earlier=skipped and here.having(skip=max(skipped - most, 0) or None),
        later=has_more and here.having(skip=skipped + most),
        command=visit.command("show", stored.record.run, name, path=path, where=where),
    )


def on_the_nearest_path(visit: Visit, stored: StoredRun, figure: str) -> Redirect:
    where = visit.assignments("where")
    path = paths.nearest(stored, figure, where, visit.address.real_number("value"))
    return Redirect(visit.address.having(value=None, where={"path": path, **where}))


def table_of_view(visit: Visit, stored: StoredRun, name: str, found: pa.Table, most: int | None = None) -> Table:
    run = stored.record.run
    file = next((each for each in visit.workspace.projections(stored.record) if each.name == name), None)
    explained = file.explained if file else []
    keys = explain.key_columns(stored, file, found.column_names) if file and explained else []

    def link(row: Row, column: str) -> Address | None:
        if column not in explained:
            return to_its_event_or_path(run, row, column)
        where = {key: cells.plain(row[key]) or "" for key in keys}
        return to("explain", run=run, figure=f"{name}.{column}", where=where)

    return table_of(visit, found.drop_columns("run") if found.num_columns > 1 else found, link, most=most)


def _sortable(table: Table, plain: Address, download: Address) -> Table:
    headers = [Cell(each.text, each.is_number, plain.having(column=each.text)) for each in table.headers]
    return table._replace(headers=headers, download=download)


def _description(stored: StoredRun, name: str) -> Description | None:
    layout = stored.workspace.layout(stored.record)
    known = {schema.table: layout.descriptions.get(event) for event, schema in layout.schemas.items()}
    return (known | {file.name: file.about for file in layout.projections}).get(name)
