"""What is said of a run as soon as it is made: its cautions, and its headline tables."""

import logging
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import pyarrow as pa

from eventsim.log import sql_files
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope
from eventsim.reports.answers import answer_of
from eventsim.reports.behind import is_hidden
from eventsim.stored.workspace import Workspace

_logger = logging.getLogger("eventsim.cautions")
# By model, two views that take long, and that share no work.
_SIDE_BY_SIDE = {"treaty": ("treaty_summary", "underwriting_result")}


def cautions(workspace: Workspace, record: RunRecord, is_new: bool = False) -> list[str]:
    """What a run's own figures say against trusting it, such as a mechanic that never acted."""
    if not sql_files.cautions(record.families, record.origin):
        return []
    with workspace.scope(record) as scope:
        scope.sums_up, scope.is_just_written = True, is_new
        return _cautions(scope)


def _cautions(scope: Scope) -> list[str]:
    files = filter(scope.serves, sql_files.cautions(scope.record.families, scope.record.origin))
    return [str(each) for file in files for each in scope.query(file.text)["caution"].to_pylist()]


def warn_of_cautions(workspace: Workspace, record: RunRecord) -> RunRecord:
    for caution in cautions(workspace, record, is_new=True) if _logger.isEnabledFor(logging.WARNING) else ():
        _logger.warning("%s", caution)
    return record


def warn_of_imprecision(workspace: Workspace, record: RunRecord) -> None:
    """For a point of a sweep, whose other cautions wait for its report."""
    files = (file for file in sql_files.cautions(record.families) if file.listed("key") == ["precision"])
    for file in files if record.may_set("precision") else ():
        with workspace.scope(record) as scope:
            for caution in scope.query(file.text)["caution"].to_pylist():
                _logger.warning("%s: %s", record.run, caution)


class Headline(NamedTuple):
    """The short tables that sum a run up, each with its title, and the answer if the run asked a question."""

    tables: list[tuple[str, pa.Table]]
    answer: str


def headline(workspace: Workspace, record: RunRecord, warn: bool, is_new: bool = False) -> Headline:
    """The cautions read the same views."""
    with workspace.scope(record) as scope:
        scope.sums_up, scope.is_just_written = True, is_new
        for model in _SIDE_BY_SIDE.keys() & set(record.families):
            _work_out_both(scope, *_SIDE_BY_SIDE[model])
        for caution in _cautions(scope) if warn and _logger.isEnabledFor(logging.WARNING) else ():
            _logger.warning("%s", caution)
        files = filter(scope.serves, sql_files.headlines(record.families))
        tables = [(file.title(scope.record.paths), _columns_shown(scope.query(file.text))) for file in files]
        answers = [file for file in sql_files.report_parts(record.families) if "headline" in file.about.meanings]
        return Headline(tables, answer_of(scope, answers))


def _columns_shown(rows: pa.Table) -> pa.Table:
    filled = (name for name in rows.column_names if rows[name].null_count < len(rows) or not len(rows))
    return rows.select([name for name in filled if not is_hidden(name)])


def _work_out_both(scope: Scope, one: str, other: str) -> None:
    """On two connections, since planning a query keeps only one core busy."""
    with scope.log.second_connection() as second, ThreadPoolExecutor(1) as thread:
        other_scope = scope.on(second, scope.record.path_range)
        beside = thread.submit(lambda: other_scope.rows_of(one))
        scope.hold(other, scope.rows_of(other))
        scope.hold(one, beside.result())
