"""A new log is the same whether it is made or copied from the cache."""

from pathlib import Path

import eventsim
from eventsim.cli import compiled_methods
from eventsim.cli.compiled_methods import Compiler

CATALOGUE = """
SELECT table_name, column_name, data_type, comment FROM duckdb_columns() WHERE database_name = 'log'
UNION ALL SELECT view_name, NULL, sql, comment FROM duckdb_views() WHERE database_name = 'log' ORDER BY ALL
"""


def new_log(name):
    eventsim.run("pricing-london", log=name)
    return eventsim.sql(CATALOGUE, log=name).rows(), eventsim.runs(log=name)["digest"].item()


def test_a_copied_log_equals_a_made_one_and_a_bad_cache_does_no_harm(monkeypatch):
    monkeypatch.setenv("EVENTSIM_CACHE", "")
    expected = new_log("made.duckdb")
    assert [each.name for each in Path().iterdir()] == ["made.duckdb"]
    monkeypatch.setenv("EVENTSIM_CACHE", "cache")
    assert new_log("first.duckdb") == expected
    (kept,) = Path("cache").iterdir()
    with monkeypatch.context() as patch:
        patch.delattr("eventsim.log.empty_logs.create_log")
        assert new_log("copied.duckdb") == expected
    kept.write_bytes(Path("made.duckdb").read_bytes())
    assert new_log("beside-a-changed-file.duckdb") == expected
    monkeypatch.setenv("EVENTSIM_CACHE", "made.duckdb/no folder")
    assert new_log("without-room.duckdb") == expected


def test_compiled_methods_are_reused_unless_damaged_or_open_to_others(monkeypatch):
    file = Path("cache/methods")
    first = Compiler(file)
    assert eval(first("6 * 7", "<a>", "eval")) == 42
    first.keep()

    def is_reused():
        with monkeypatch.context() as patch:
            patch.setattr(compiled_methods, "compile", lambda *_: compile("0", "<b>", "eval"), raising=False)
            return eval(Compiler(file)("6 * 7", "<a>", "eval")) == 42

    assert is_reused() and eval(Compiler(file)("6 * 8", "<a>", "eval")) == 48
    file.chmod(0o666)
    assert not is_reused()
    file.chmod(0o600)
    file.write_bytes(file.read_bytes()[:-1])
    assert not is_reused()
