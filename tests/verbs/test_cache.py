"""A new log is the same whether it is made or copied from the cache."""

from pathlib import Path

import pytest

import eventsim
from eventsim.remembered import Remembered
from tests.helpers import process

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


def test_answers_are_reused_unless_damaged_or_open_to_others():
    file = Path("cache/answers")
    first = Remembered(file)
    assert first.answer("6 * 7", lambda: 42) == 42
    first.keep()

    def is_reused():
        return Remembered(file).answer("6 * 7", lambda: 0) == 42

    assert is_reused() and Remembered(file).answer("6 * 8", lambda: 48) == 48
    file.chmod(0o666)
    assert not is_reused()
    file.chmod(0o600)
    file.write_bytes(file.read_bytes()[:-1])
    assert not is_reused()


@pytest.mark.slow
def test_a_command_that_is_repeated_has_nothing_to_add_to_the_cache(monkeypatch):
    monkeypatch.setenv("EVENTSIM_CACHE", "cache")
    outputs, kept = [], []
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        Path("runs.duckdb").unlink(missing_ok=True)
        outputs.append(process("run", "treaty-book", "--paths", "300").stdout)
        kept.append(next(Path("cache").glob("start-*")).read_bytes())
    assert kept[0] == kept[1] and outputs[0] == outputs[1] and "Digest" in outputs[0]
