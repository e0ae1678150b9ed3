"""Every verb works alike on a model written event by event and on the same model written in batches."""

import hashlib
import json
import struct

import polars as pl
import pytest

import eventsim
from tests import piggy_bank
from tests.helpers import ROOT, assert_sound, failed_checks, one, tamper

PLUGINS = [ROOT / "tests" / "piggy_bank.py"]


@pytest.fixture(params=["bank", "batch_bank"])
def bank(request):
    return eventsim.run({"model": request.param}, name="b", paths=5, plugins=PLUGINS)


def test_both_grains_give_the_same_events():
    for model in ("bank", "batch_bank"):
        eventsim.run({"model": model}, paths=5, plugins=PLUGINS)
    assert eventsim.diff("bank", "batch_bank").identical


def test_replay_audit_and_the_plugins_own_sql(bank):
    assert_sound("b", plugins=PLUGINS)
    total = one("SELECT sum(amount) FROM (FROM coin_fell UNION ALL BY NAME FROM bonus_paid)")
    assert eventsim.show("b", "balances").filter(year=3)["balance"].sum() == total
    tamper("UPDATE bank_counted SET balance = -1 WHERE path = 3 AND day = 359")
    assert failed_checks("b", plugins=PLUGINS) == ["digests", "solvent"]
    assert eventsim.replay("b", plugins=PLUGINS).difference.filter("differs").row(0)[::2][:2] == (3, "balance")


def test_state_why_and_trace(bank):
    seq, balance = eventsim.sql("SELECT seq, balance FROM bank_counted WHERE path = 4 AND day = 719").row(0)
    assert eventsim.state("b", "bank", path=4, day=719, plugins=PLUGINS)["balance"].item() == balance
    why = eventsim.why("b", seq, path=4, plugins=PLUGINS)
    assert why.causes["type"].to_list() == ["BankCounted", "YearEnd"]
    assert why.influences["effect"].sum() == balance
    assert why.influences["seq"][0] == one("SELECT arg_max(seq, amount) FROM coin_fell WHERE path = 4 AND day < 720")
    decided = eventsim.trace("b", "bank", path=4, plugins=PLUGINS).filter(step="decision")["seq"].sort()
    assert decided.equals(eventsim.sql("SELECT seq FROM events WHERE path = 4 AND cause >= 0 ORDER BY 1")["seq"])


def test_break_at_stops_before_the_decision(bank, cli, monkeypatch):
    import sys

    seen = []
    monkeypatch.setattr(sys, "breakpointhook", lambda: seen.append(sys._getframe(1).f_locals["state"]))
    seq, balance = eventsim.sql("SELECT seq, balance FROM bank_counted WHERE path = 2 AND day = 719").row(0)
    cli("replay", "b", "--path", 2, "--break-at", seq, "--plugin", *PLUGINS)
    assert [state.balance for state in seen] == [balance * 100]
    cli.refuses("replay", "b", "--break-at", 0, "--plugin", *PLUGINS, saying="chance event")


def test_fork_with_a_change_and_an_injection(bank):
    assert eventsim.fork("b", at_year=2, plugins=PLUGINS).digest == bank.digest
    coin = {"type": "CoinFell", "year": 3, "day": 355, "path": 1, "amount": 100, "colour": "blue"}
    eventsim.fork("b", at_year=2, name="f", set={"threshold": 50}, inject=[coin], plugins=PLUGINS)
    assert_sound("f", plugins=PLUGINS)
    late_bonuses = eventsim.sql("SELECT path, day, amount FROM bonus_paid WHERE run = 'f' AND day >= 360")
    assert late_bonuses.rows() == [(1, 1075, 10)]
    assert eventsim.diff("b", "f").event_counts.filter(type="CoinFell").row(0) == ("CoinFell", 1, 0, 0, 60)


@pytest.mark.parametrize("format", ["parquet", "ndjson"])
def test_export_and_import_need_no_plugin(bank, format):
    eventsim.export("b", "out", format=format)
    assert eventsim.import_run("out", log="other.duckdb").digest == bank.digest
    assert failed_checks("b", log="other.duckdb") == []


def test_workers_get_the_plugins_code():
    pooled = eventsim.run({"model": "bank"}, paths=4, workers=2, plugins=PLUGINS)
    assert pooled.digest == eventsim.run({"model": "bank"}, paths=4, plugins=[piggy_bank.BY_EVENT]).digest


def test_a_log_or_scenario_never_loads_code_that_it_names(bank, cli, tmp_path):
    cli.refuses("replay", "b", saying=[f"no model '{bank.model}'", "--plugin"])
    (tmp_path / "trap.py").write_text("open('sprung', 'w')")
    for name in ("trap", "trap.py", "trap:model"):
        cli.refuses("run", "market-baseline", "--set", f"model={name}", saying="--plugin")


def test_an_installed_entry_point_supplies_a_model(tmp_path, monkeypatch):
    info = tmp_path / "bank-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: bank\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[eventsim.models]\nbank = tests.piggy_bank:BY_EVENT\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert eventsim.run({"model": "bank"}).events > 0


def test_the_digest_is_as_the_format_describes_it():
    run = eventsim.run({"model": "batch_bank"}, paths=3, plugins=PLUGINS)
    lines = [""]
    for name in ("BankCounted", "BonusPaid", "CoinFell", "YearEnd"):
        frame, data = eventsim.show(run.name, name).drop("run"), b""
        for column in frame:
            values = column.drop_nulls().to_list()
            data += f"{column.name} {column.null_count()}\n".encode()
            data += bytes(column.is_not_null().to_list()) if column.null_count() else b""
            if column.dtype == pl.String:
                texts = sorted(set(values))
                data += json.dumps(texts).encode()
                values = list(map(texts.index, values))
            values = [int(value * 100) for value in values] if column.dtype.is_decimal() else values
            data += struct.pack(f"<{len(values)}{'i' if column.dtype in (pl.Int32, pl.String) else 'q'}", *values)
        lines.append(f"{name} {len(frame)} {hashlib.sha256(data).hexdigest()}")
    assert hashlib.sha256("\n".join(lines).encode()).hexdigest() == run.digest
