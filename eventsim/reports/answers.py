"""Sentences from SQL: a file's first line, filled in from its first row. A row with a NULL says nothing."""

from collections.abc import Iterable, Iterator

from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.reports.presentation import Presentation


def sentences_of(scope: Scope, files: Iterable[SqlFile]) -> Iterator[tuple[SqlFile, str]]:
    presentation = Presentation.of(scope.record)
    for file in filter(scope.serves, files):
        for row in scope.query(file.text).slice(0, 1).to_pylist():
            if None not in row.values():
                written = {key: presentation.in_a_sentence(value, key) for key, value in row.items()}
                yield file, file.title(scope.record.paths).format_map(written)


def answer_of(scope: Scope, files: Iterable[SqlFile]) -> str:
    return " ".join(sentence for _, sentence in sentences_of(scope, files))
