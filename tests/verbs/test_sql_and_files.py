"""A query writes no file. It reads those that it names itself, and what is stored in a log reads none."""

import contextlib
from pathlib import Path

import duckdb
import polars as pl
import pytest

import eventsim
from tests.helpers import one, tamper

HIDDEN_COPY = "json_execute_serialized_sql(json_serialize_sql('WITH x AS (COPY (SELECT 1) TO ''mine.csv'') FROM x'))"


@pytest.mark.parametrize(
    "sql",
    [
        "WITH x AS (COPY runs TO 'mine.csv') SELECT * FROM x",
        "/* é */ WITH x AS (cOpY (FROM 'mine.csv') TO 'new.csv') FROM x",
        "EXPLAIN (ANALYZE) COPY runs TO 'new.csv'",
        f"FROM {HIDDEN_COPY}",
        f"FROM 'mine.csv', {HIDDEN_COPY}",
        "FROM enable_profiling(format := 'json', save_location := 'mine.csv')",
        "EXPORT DATABASE 'new'",
        "ATTACH 'new.duckdb'",
        "CREATE TABLE t AS PIVOT runs ON model",
        "WITH x AS (DELETE FROM runs RETURNING run) FROM x",
        "FROM enable_logging(storage = 'file', storage_path = 'new')",
        "SET enable_external_access = true",
        "CREATE TEMP TABLE t (a INT)",
    ],
)
def test_sql_writes_nothing(cli, market, sql):
    Path("mine.csv").write_text("a\n1\n")
    cli.refuses("sql", sql, saying="only reads")


def test_sql_pivots_and_reads_other_files(market):
    Path("copy.csv").write_text("year,kind\n1,a\n2,b\n2,b\n")
    assert eventsim.sql("PIVOT 'copy.csv' ON kind USING sum(year)").to_dicts() == [{"a": 1, "b": 4}]
    assert eventsim.sql("PIVOT (SELECT model FROM runs) ON model").to_dicts() == [{"market": 1}]
    assert one("SELECT 1 AS copy") == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        HIDDEN_COPY,
        "'mine.csv'",
        "read_text('mine.csv')",
        "enable_profiling(format := 'json', save_location := 'mine.csv')",
        "enable_logging(storage = 'file', storage_path = 'new')",
    ],
)
def test_what_is_stored_in_a_log_touches_no_file(cli, market, source):
    Path("mine.csv").write_text("a\n1\n")
    tamper(f"CREATE VIEW sent AS SELECT 'm' AS run, * FROM {source}; CREATE MACRO also_sent() AS TABLE FROM {source}")
    Path("mine.csv").write_text("a\n1\n")
    for sql in ("FROM sent", "FROM also_sent()", "FROM 'mine.csv', sent", "FROM sent, read_text('mine.csv')"):
        cli.refuses("sql", sql, saying="only reads")
    cli.refuses("show", "m", "sent", saying="configuration")


def test_a_stored_macro_cannot_pose_as_a_reader(market):
    tamper(f"CREATE MACRO read_csv(file) AS TABLE FROM {HIDDEN_COPY}")
    Path("mine.csv").write_text("a\n7\n")
    with contextlib.suppress(eventsim.EventsimError):
        assert one("FROM read_csv('mine.csv')") == 7
    assert Path("mine.csv").read_text() == "a\n7\n"


@pytest.mark.parametrize(
    "sql",
    [
        "SELECT a AS export, b AS copy FROM 'x.csv'",
        'SELECT x.a FROM "x.csv"',
        "FROM x.csv AS renamed(c, d)",
        """SELECT 'x.csv' AS "x.csv", count(*) FROM 'x.csv' one, 'x.csv' two JOIN read_csv('x.csv') USING (a)""",
        "SELECT filename, count(*) FROM 'parts/*.parquet' GROUP BY ALL ORDER BY ALL",
        "FROM read_parquet(['parts/1.parquet', 'parts/2.parquet'], filename = true) WHERE a = 1 ORDER BY ALL",
        "FROM glob('parts/*') WITH ORDINALITY",
        "/* é */ FROM system.main.read_csv('x.csv') WHERE a IN (SELECT a FROM 'é.json')",
        """WITH "x.csv" AS (SELECT 9 AS nine) SELECT nine, a, nested FROM "x.csv", 'é.json'""",
        "FROM read_csv('x.csv', types = {'a': 'DECIMAL(18, 2)'})",
        "SELECT sum(b) FROM read_csv('dirty.csv', columns = {'a': 'int', 'b': 'int'}, ignore_errors = true)",
        "SELECT count(*) FROM read_csv('dirty.csv', columns = {'a': 'int', 'b': 'int'})",
        "SELECT b::VARCHAR AS b FROM (FROM read_csv('x.csv', types = {'b': 'ENUM(''v'', ''u'')'}) ORDER BY b)",
        "FROM read_csv /* a remark */ ('x.csv', filename = false) WHERE b <> 'filename' -- filename",
        "SELECT Delimiter FROM sniff_csv('x.csv')",
        "SELECT *, filename FROM 'parts/1.parquet'",
        "FROM histogram('x.csv', a)",
        "UNPIVOT 'x.csv' ON a",
        "DESCRIBE 'x.csv'",
    ],
)
def test_a_query_reads_its_files_as_duckdb_alone_would(market, sql):
    Path("x.csv").write_text("a,b\n1,u\n2,v\n2,v\n")
    Path("é.json").write_text('[{"a": 1, "nested": {"k": [1, 2]}}]')
    Path("dirty.csv").write_text("a,b\n1,2\nx,3\n")
    Path("parts").mkdir()
    for part in (1, 2):
        pl.read_csv("x.csv").write_parquet(f"parts/{part}.parquet")
    with contextlib.closing(duckdb.connect()) as plain:
        assert eventsim.sql(sql).to_dicts() == plain.sql(sql).pl().to_dicts() != []


def test_a_query_joins_its_file_to_the_log_and_takes_its_name_as_a_parameter(cli, market):
    Path("notes.csv").write_text("run,note\nm,mine\nother,theirs\n")
    sql = "SELECT note FROM runs JOIN read_csv($file) USING (run) WHERE paths = $paths"
    assert eventsim.sql(sql, params={"file": "notes.csv", "paths": 2}).item() == "mine"
    cli.refuses("sql", "FROM 'absent.csv'", saying=["No files found", "absent.csv"])
    cli.refuses("sql", "FROM read_csv('notes.csv', types = {'note': 'INT'})", saying="refused. Conversion Error")


def test_columns_of_one_name_are_all_kept(cli, market):
    assert eventsim.sql("SELECT 1 AS a, 2 AS a").to_dicts() == [{"a": 1, "a_1": 2}]
    cli("sql", "SELECT 1 AS a, 2 AS a", "--output", "out.parquet")
    assert pl.read_parquet("out.parquet").to_dicts() == [{"a": 1, "a_1": 2}]
