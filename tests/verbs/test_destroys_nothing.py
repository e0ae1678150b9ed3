"""No command loses a user's file, view or unfinished run."""

import shutil
from pathlib import Path

import polars as pl
import pyarrow as pa
import pytest

import eventsim
from eventsim.log import staging
from eventsim.models.network.building import Synthetic
from eventsim.output import data_files
from tests.helpers import SMALL_MARKET, assert_sound, one, tamper
from tests.inputs.reading import workbook


@pytest.fixture
def claims_run():
    workbook([["year", "amount"], [2020, 5], [2021, 7]])
    Path("t").rename("claims.xlsx")
    table = {"file": "claims.xlsx", "year": "year"}
    eventsim.run({"model": "treaty", "classes": {"c": {"claims": table}}}, name="claims")


def test_no_output_replaces_an_input_or_a_read_only_file(cli, claims_run):
    Path("link.xlsx").symlink_to("claims.xlsx")
    Path("kept.xlsx").write_text("mine")
    Path("kept.xlsx").chmod(0o444)
    for command in (("report", "claims"), ("sql", "FROM runs")):
        for output, saying in (("claims.xlsx", "input of"), ("link.xlsx", "input of"), ("kept.xlsx", "read-only")):
            cli.refuses(*command, "--output", output, saying=saying)
    Path("out").mkdir()
    for _ in range(2):
        cli("sql", "FROM runs", "--output", "out/claims.xlsx")


@pytest.mark.parametrize("kind", ["VIEW", "TABLE"])
@pytest.mark.slow
def test_a_users_own_view_or_table_is_kept(cli, claims_run, kind):
    tamper(f"CREATE {kind} Underwriting AS SELECT 'mine' AS run")
    settings = [f"--set={key}={value}" for key, value in {"years": 2, "warmup_years": 0}.items()]
    assert f"{kind.lower()} 'underwriting' of your own" in cli("run", "market-baseline", "--name", "m", *settings).err
    assert one("FROM underwriting") == "mine"
    assert len(eventsim.show("m", "year_stats")) == 2
    with pytest.raises(eventsim.EventsimError, match="year_stats"):
        eventsim.sql("FROM year_stats")
    assert_sound("m")
    tamper(f"ALTER {kind} underwriting RENAME TO my_underwriting")
    assert "of your own" not in cli("run", "market-baseline", *settings).err
    assert one("SELECT count(*) FROM year_stats") == 4


def test_a_users_table_with_an_events_name_is_kept(cli, claims_run):
    tamper("CREATE TABLE policy_bound AS SELECT 1 AS a")
    cli.refuses("run", "market-baseline", saying="table 'policy_bound' of your own")


def test_an_orphaned_write_ahead_file_is_moved_aside_and_still_holds_its_commit(market, caplog):
    tamper("PRAGMA disable_checkpoint_on_shutdown; UPDATE runs SET numpy_version = 'in the write-ahead file'")
    shutil.move("runs.duckdb", "moved.duckdb")
    eventsim.run("market-mixed", set=SMALL_MARKET)
    assert "runs.duckdb.wal.orphan-1" in caplog.text and len(eventsim.runs()) == 1
    shutil.move("runs.duckdb.wal.orphan-1", "moved.duckdb.wal")
    assert eventsim.sql("SELECT numpy_version FROM runs", log="moved.duckdb").item() == "in the write-ahead file"


def test_remove_tells_a_sweeps_first_point_from_a_run_of_that_name(market):
    def interrupted(ticket):
        with (
            pytest.raises(KeyboardInterrupt),
            staging.beside(Path("runs.duckdb"), lambda ticket=ticket: ticket) as staged,
        ):
            (staged.folder / "ticket").write_text(staging.json.dumps(ticket))
            raise KeyboardInterrupt
        return staged.folder

    unrelated, point = interrupted(staging.Ticket("m-1", "a")), interrupted(staging.Ticket("s-3", "b", "s"))
    eventsim.remove("m")
    eventsim.remove("s")
    assert unrelated.exists() and not point.exists()


def test_long_whole_numbers_and_amounts_stay_distinct_in_excel(cli, market):
    long = [2**53, 2**53 + 1, -(2**63), 10**15 + 1]
    select = f"SELECT unnest({long}) AS seed, 7 AS small, 123456789012345.67::DECIMAL(18, 2) AS amount"
    cli("sql", select, "--output", "out.xlsx")
    sheet = pl.read_excel("out.xlsx")
    assert list(map(int, sheet["seed"])) == long and sheet["small"][0] == 7
    assert sheet["amount"][0] == "123456789012345.67"


@pytest.mark.slow
def test_a_table_too_wide_for_excel_is_refused():
    def columns(count):
        return pa.table({f"c{number}": [number] for number in range(count)})

    with pytest.raises(eventsim.EventsimError, match="16,384 columns, and this has 16,385"):
        data_files.write_file(columns(16_385), Path("out.xlsx"))
    assert not Path("out.xlsx").exists()
    data_files.write_file(columns(16_384), Path("out.xlsx"))
    assert pl.read_excel("out.xlsx")["c16383"].item() == 16_383


def test_an_oversized_network_is_refused_before_it_is_built(cli, monkeypatch):
    monkeypatch.setattr(Synthetic, "cessions", lambda *_: pytest.fail("It was built."))
    sizes = "synthetic={primary_insurers=500000, reinsurers=50000, reinsurers_per_cedent=100}"
    Path("big.toml").write_text(f'model = "network"\n{sizes}\n')
    cli.refuses("run", "big.toml", saying="above the limit")
