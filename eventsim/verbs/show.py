"""Reads one run's projection, or its events of one type."""

import logging
from collections.abc import Mapping, Sequence

import attrs
import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.log import layout, sql_files, sweeps
from eventsim.log.connection import has_value, identifier
from eventsim.log.opening import open_log
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import option
from eventsim.models import BUILT_IN
from eventsim.stored import summaries
from eventsim.stored.regeneration import scope_in_full
from eventsim.stored.workspace import Workspace, corrections_lacked

_logger = logging.getLogger("eventsim")
_ROW_ORDER = ("path", "seq", "year")


@attrs.frozen
class Excerpt:
    """Some of a view's rows. In `where`, a table of events has a `year` too."""

    where: Mapping[str, str] = attrs.field(factory=dict)
    sorted_by: str | None = None
    largest_first: bool = True
    skipped: int = 0
    most: int | None = None

    def clauses(self, columns: Sequence[str], order: str) -> tuple[str, str]:
        """Its conditions, each after an AND, and what follows them."""
        known = {"year": f"(day // {DAYS_PER_YEAR} + 1)"} if "day" in columns else {}
        known |= {name: identifier(name) for name in columns}
        for name in filter(None, (*self.where, self.sorted_by)):
            if name not in known:
                raise EventsimError(f"The view has no column '{name}'. {suggest(name, known)}")
        tests = (f" AND {has_value(known[key], value)}" for key, value in self.where.items())
        first = self.sorted_by and f"{known[self.sorted_by]} {'DESC' if self.largest_first else 'ASC'} NULLS LAST"
        if self.most is not None:  # pages need an order without ties
            return "".join(tests), (
                f"ORDER BY {', '.join(filter(None, [first, order, 'COLUMNS(*)']))} "
                f"LIMIT {self.most:d} OFFSET {self.skipped:d}"
            )
        ordered = ", ".join(filter(None, [first, order]))
        return "".join(tests), ordered and f"ORDER BY {ordered}"


_EVERY_ROW = Excerpt()


def show(
    workspace: Workspace, name: str, projection: str | None, path: int | None = None, excerpt: Excerpt = _EVERY_ROW
) -> pa.Table:
    """A projection, an event type's table or a view of the user's own. By default, the model's main one.

    A sweep has views of its own.
    """
    with open_log(workspace.log) as log:
        is_a_sweep = bool(sweeps.points(log, name))
    if is_a_sweep:
        if excerpt.where:
            raise EventsimError(f"'{name}' is a sweep, so {option('where')} does not apply. Leave it out.")
        from eventsim.verbs import sweep_figures  # polars is slow to import

        return sweep_figures.show(workspace, name, projection, path)
    record = workspace.record(name)
    if corrections_lacked(record):
        _logger.warning("%s Run its scenario again.", workspace.other_rules(record))
    paths = None if path is None else range(workspace.stored(name).check_path(path), path + 1)
    with workspace.scope(record, paths) as scope:
        view, is_eventsims = _view_called(scope, projection)
        gaps = summaries.gaps_in_view(workspace, scope.log, record, view)
        if not summaries.lacking(gaps) or paths is None or not _can_be_regenerated(workspace, scope, view):
            if is_eventsims and summaries.lacking(gaps):
                raise summaries.refusal(gaps)
            return summaries.owning_up(_rows_shown(scope, view, path, excerpt), gaps, [name])
    with scope_in_full(workspace.stored(name), paths) as scope:
        return _rows_shown(scope, view, path, excerpt)


def _view_called(scope: Scope, projection: str | None) -> tuple[str, bool]:
    """And whether it is an event's table or a shipped view, of which it is known exactly what a summary has."""
    record, known = scope.record, scope.projections
    tables = {schema.name: schema.table for schema in record.schemas.values()}
    tables |= {table.name: table.name for table in scope.layout.worked}
    view = tables.get(projection or "", projection) or _main_projection(known)
    if view not in {"events", *known, *tables.values()}:
        own = sorted(_own_views(scope))
        if view not in own:
            choices = [*known, *own, "events"]
            raise EventsimError(f"'{record.run}' has no projection '{view}'. {suggest(view, choices)}")
    return view, view in tables.values() or (view in known and known[view].model is not None)


def _can_be_regenerated(workspace: Workspace, scope: Scope, view: str) -> bool:
    if workspace.models.find(scope.record.model) is None or workspace.other_rules(scope.record):
        return False
    if view in scope.projections:
        return not scope.projections[view].needs_all_paths
    return view in {schema.table for schema in scope.record.schemas.values()}


def _rows_shown(scope: Scope, view: str, path: int | None, excerpt: Excerpt) -> pa.Table:
    said = scope.projections[view].about.meanings if view in scope.projections else {}
    if view in scope.projections and scope.projections[view].needs_all_paths:
        scope.narrow(scope.record.path_range)  # its rows depend on the other paths
    columns = scope.shape_of(f"FROM {identifier(view)}").column_names
    if path is not None and "path" not in columns:
        raise EventsimError(f"'{view}' sums up all paths, so {option('path')} does not apply. Leave it out.")
    order = said.get("order") or ", ".join(column for column in _ROW_ORDER if column in columns)
    where = "run = ?" + ("" if path is None else f" AND path = {path:d}")
    tests, ending = excerpt.clauses(columns, order)
    return scope.query(f"SELECT * FROM {identifier(view)} WHERE {where}{tests} {ending}", [scope.record.run])


def _main_projection(shipped: Mapping[str, SqlFile]) -> str:
    marked = [name for name, file in shipped.items() if "default" in file.about.meanings]
    own = [name for name in shipped if name not in {file.name for file in sql_files.projections((), {})}]
    return (*marked, *own, "events")[0]


def _own_views(scope: Scope) -> set[str]:
    others = {file.name for file in sql_files.projections(BUILT_IN, {})}
    return set(layout.view_selects(scope.log)) - others - {"events"}
