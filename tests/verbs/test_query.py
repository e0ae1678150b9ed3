import contextlib
import csv
import io
import os
import zipfile
from decimal import Decimal
from pathlib import Path

import duckdb
import polars as pl
import pytest

import eventsim
from eventsim.log import sql_files
from tests.helpers import SMALL_MARKET, assert_sound, one, process, tamper

TINY = SMALL_MARKET | {"years": 1}


QUERIES = {name: file for name, file in sql_files.named_queries().items() if file.model in (None, "market")}
OF_ANY_RUN = [name for name, file in QUERIES.items() if file.about.meanings["run"].startswith("Optional")]


def test_the_queries_that_compare_runs_find_no_difference_in_an_unchanged_fork(market):
    eventsim.fork("m", at_year=2, name="f")
    for name in ("cycle_compared", "failures_compared", "relief_compared", "entry_in_hard_markets"):
        assert set(eventsim.sql(query=name, params={"run": "f", "without": "m"})["difference"].round(9)) == {0}


@pytest.mark.parametrize("name", OF_ANY_RUN)
def test_a_named_query_answers_for_one_run_or_all(market, name):
    answer = eventsim.sql(query=name, params={"run": "m"})
    assert len(answer) > 0 and answer.shape == eventsim.sql(query=name).shape


def test_formats_agree_and_keep_every_cent(market, cli):
    query = "SELECT 1234567890123456.78::DECIMAL(18,2) AS money, 0.5::DOUBLE AS x, NULL AS nothing, true AS yes"
    assert (
        cli("sql", query, "--format", "json").out
        == '[\n {"money": 1234567890123456.78, "x": 0.5, "nothing": null, "yes": true}\n]\n'
    )
    assert cli("sql", query, "--format", "csv").out == "money,x,nothing,yes\n1234567890123456.78,0.5,,true\n"
    cli("sql", query, "--output", "out.parquet")
    assert pl.read_parquet("out.parquet")["money"].item() == Decimal("1234567890123456.78")
    assert cli("sql", "SELECT 1 WHERE false", "--format", "json").json == []


@pytest.mark.parametrize(
    "arguments", [("show", "m"), ("show", "m", "events"), ("runs",), ("sql", "--list"), ("audit", "m")]
)
def test_tables_fit_80_columns(market, cli, arguments):
    assert max(map(len, cli(*arguments).out.splitlines())) <= 80


def test_any_client_can_use_the_log_and_finds_everything_commented(market):
    with contextlib.closing(duckdb.connect(str(market), read_only=True)) as client:
        assert client.sql("SELECT count(*) FROM year_stats").fetchall() == [(20,)]
        for catalogue in ("duckdb_columns()", "duckdb_tables()", "duckdb_views()"):
            assert client.sql(f"FROM {catalogue} WHERE NOT internal AND coalesce(comment, '') = ''").fetchall() == []


@pytest.mark.slow
def test_dropping_every_projection_loses_nothing(market):
    before = eventsim.show("m", "capital")
    for view in eventsim.sql("SELECT view_name FROM duckdb_views() WHERE NOT internal")["view_name"]:
        tamper(f"DROP VIEW {view}")
    assert eventsim.show("m", "capital").equals(before)
    assert one("SELECT count(*) FROM capital") == len(before)
    assert_sound("m")


def test_show_finds_a_view_of_the_users_own(market):
    tamper("CREATE VIEW peaks AS SELECT run, max(claims) AS peak FROM year_stats GROUP BY run")
    assert eventsim.show("m", "peaks")["peak"].item() == eventsim.show("m")["claims"].max()


@pytest.mark.slow
def test_remove_takes_one_run_and_frees_its_name(market, cli):
    kept = eventsim.run("market-mixed", set=TINY)
    cli("remove", "m")
    assert eventsim.sql("SELECT run, count(*) FROM events GROUP BY run").rows() == [(kept.name, kept.events)]
    eventsim.run("market-mixed", name="m", set=TINY)
    assert_sound("m")


@pytest.mark.parametrize("name", ["x'; DROP TABLE runs; --", '=HYPERLINK("a")', "../../保険/данные", "$run ? %s {0}"])
@pytest.mark.slow
def test_names_stay_text(cli, name):
    log = Path('it\'s a "log"; [x].duckdb')
    group = {"count": 3, "sum_insured": 1_000_000, "territory": name}
    settings = TINY | {"insureds": {name: group}, "perils.windstorm.territory": name}
    del settings["insureds.property.count"], settings["insureds.property.max_rate_on_line"]
    eventsim.run("market-mixed", name=name, set=settings, log=log)
    assert_sound(name, log=log)
    eventsim.export(name, "out [1]*", log=log)
    assert eventsim.import_run("out [1]*").name == name
    assert cli("show", name, "exposure", "--format", "json").json[0]["territory"] == name
    cell = next(csv.DictReader(io.StringIO(cli("runs", "--format", "csv").out)))["name"]
    assert cell == (f"'{name}" if name.startswith("=") else name)
    cli("sql", "--query", "event_counts", "--param", f"run={name}", "--output", "out.xlsx")
    assert b"<f>" not in zipfile.ZipFile("out.xlsx").read("xl/worksheets/sheet1.xml")
    assert pl.read_excel("out.xlsx")["run"][0] == name
    assert {path.name for path in Path().iterdir()} == {log.name, "runs.duckdb", "out [1]*", "out.xlsx"}


@pytest.mark.parametrize("arguments", [("runs",), ("show", "m"), ("sql", "FROM runs")])
def test_a_command_that_only_reads_does_not_wait_for_polars(market, arguments):
    done = process(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "duckdb" in imported and "polars" not in imported


def test_an_empty_value_picks_empty_text_and_null(market):
    tamper("CREATE VIEW shades AS SELECT run, unnest(['', NULL, 'red']) AS shade FROM runs")
    assert set(eventsim.show("m", "shades", where={"shade": ""})["shade"]) == {"", None}
