"""Sentences from SQL: a file's first line, filled in from its first row. A row with a NULL says nothing."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.reports import behind
from eventsim.reports.behind import Citation
from eventsim.reports.presentation import Presentation


class Sentence(NamedTuple):
    file: SqlFile
    text: str
    citations: list[Citation]


def sentences_of(scope: Scope, files: Iterable[SqlFile]) -> Iterator[Sentence]:
    presentation = Presentation.of(scope.record)
    for file in filter(scope.serves, files):
        for row in scope.query(file.text).slice(0, 1).to_pylist():
            if None not in row.values():
                written = {key: presentation.in_a_sentence(value, key) for key, value in row.items()}
                template, declared = file.title(scope.record.paths), behind.declared_in(file)
                citations = [
                    Citation(written[key], row[key], behind.source_of(declared, row, key))
                    for key in re.findall(r"\{(\w+)\}", template)
                ]
                yield Sentence(file, template.format_map(written), citations)


def answer_of(scope: Scope, files: Iterable[SqlFile]) -> str:
    return " ".join(each.text for each in sentences_of(scope, files))
