"""Notes, for the part's record, the SQL that its tests ran and the digests of their runs."""

import json
import os
import re
from pathlib import Path

import pytest

from eventsim.log import runs
from eventsim.log.connection import Log
from eventsim.log.sql_files import SqlFile
from tests.helpers import ROOT

NOTES_VARIABLE = "EVENTSIM_VALIDATION_NOTES"


def shipped_sql_in(statements):
    """The files whose SELECT is in one of these statements, and the views that any of them reads."""
    files = [*ROOT.glob("projections/**/*.sql"), *ROOT.glob("queries/**/*.sql")]
    texts = {file: SqlFile.parse("", file.read_text()).statement for file in files}
    ran = "\n".join(statements)
    used = {file for file, text in texts.items() if text in ran}
    views = {file.stem: file for file in files if file.is_relative_to(ROOT / "projections")}
    waiting = [ran]
    while waiting:
        for name in re.findall(r'(?i)\b(?:FROM|JOIN)\s+"?(\w+)\b(?!\.)', re.sub("--.*", "", waiting.pop())):
            if name in views:
                used.add(file := views.pop(name))
                waiting.append(texts[file])
    return sorted(file.relative_to(ROOT).as_posix() for file in used)


@pytest.fixture(autouse=True, scope="session")
def _noting():
    statements, digests = set(), []

    def noting(method):
        def noted(log, sql, *parameters):
            if not sql.startswith(("CREATE OR REPLACE VIEW", "CREATE TABLE", "COMMENT")):  # a new log gets every view
                statements.add(sql)
            return method(log, sql, *parameters)

        return noted

    def insert(log, record, *rest, real=runs.insert):
        digests.append([record.run, record.digest])
        real(log, record, *rest)

    with pytest.MonkeyPatch.context() as patch:
        for name in ("execute", "rows", "table"):
            patch.setattr(Log, name, noting(getattr(Log, name)))
        patch.setattr(runs, "insert", insert)
        yield
    if folder := os.environ.get(NOTES_VARIABLE):
        notes = {"queries": shipped_sql_in(statements), "digests": digests}
        Path(folder, f"{os.getpid()}.json").write_text(json.dumps(notes))
