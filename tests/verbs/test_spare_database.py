"""One DuckDB serves a log again and again. Nothing of one use may reach the next, or hold the file."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import eventsim
from eventsim.log.connection import ForbiddenError
from eventsim.log.opening import open_log

SETTINGS = "SELECT current_setting('memory_limit'), current_setting('threads'), getvariable('run')"


def test_settings_and_temporary_views_do_not_outlast_a_use(market):
    with open_log(market) as log:
        usual = log.rows(SETTINGS)
        log.execute("CREATE TABLE memory.main.mark (a INTEGER)")
        log.limit_memory()
        log.execute("SET threads = 1; SET VARIABLE run = 'm'; CREATE TEMP VIEW runs AS SELECT 1 WHERE false")
    with open_log(market) as log:
        assert log.rows("FROM memory.main.mark") == []  # so it is the same one
        assert log.rows(SETTINGS) == usual and log.rows("SELECT run FROM runs") == [("m",)]


def test_another_process_can_write_in_between_and_is_seen(market):
    assert eventsim.runs()["name"].to_list() == ["m"]
    change = "import duckdb; duckdb.connect('runs.duckdb').execute(\"UPDATE runs SET run = 'n'\")"
    subprocess.run([sys.executable, "-c", change], check=True)
    assert eventsim.runs()["name"].to_list() == ["n"]


def test_one_log_cannot_read_the_one_that_was_open_before(market):
    other = Path(shutil.copy(market, "other.duckdb"))
    eventsim.runs()
    with open_log(other) as log, pytest.raises(ForbiddenError):
        log.rows("SELECT size FROM read_blob(?)", [str(market)])


def test_what_a_users_query_leaves_behind_is_thrown_away(market):
    eventsim.sql("EXPLAIN ANALYZE CREATE TABLE memory.main.mark AS SELECT 1")
    with open_log(market) as log:
        assert log.rows("FROM duckdb_tables() WHERE database_name = 'memory'") == []
