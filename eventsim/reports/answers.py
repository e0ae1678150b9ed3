"""Sentences from SQL: a file's first line, filled in from its first row. A row with a NULL says nothing."""

from collections.abc import Iterable

from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.output import numbers


def answer_of(scope: Scope, files: Iterable[SqlFile]) -> str:
    return " ".join(
        file.title(scope.record.paths).format_map({key: numbers.cell(value, key) for key, value in row.items()})
        for file in filter(scope.serves, files)
        for row in scope.query(file.text).slice(0, 1).to_pylist()
        if None not in row.values()
    )
