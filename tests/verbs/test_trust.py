import hashlib
import json
import shutil
from pathlib import Path

import attrs
import polars as pl
import pytest

import eventsim
from eventsim.log import migrations
from eventsim.models.market import model
from tests.helpers import assert_sound, failed_checks, one, tamper

CLAIM = "path = 1 AND seq = (SELECT min(seq) FROM claim_settled WHERE path = 1)"


@pytest.mark.parametrize(
    "sql",
    [
        f"UPDATE claim_settled SET paid = paid + 0.01 WHERE {CLAIM}",
        f"UPDATE claim_settled SET peril = 'x' WHERE {CLAIM}",
        f"UPDATE claim_settled SET cause = NULL WHERE {CLAIM}",
        f"UPDATE claim_settled SET insured_id = NULL WHERE {CLAIM}",
        f"UPDATE claim_settled SET run = 'other' WHERE {CLAIM}",
        f"DELETE FROM claim_settled WHERE {CLAIM}",
    ],
)
@pytest.mark.slow
def test_the_audit_says_which_event_was_altered(market, cli, sql):
    seq = one(f"SELECT seq FROM claim_settled WHERE {CLAIM}")
    tamper(sql)
    assert f"digests, path 1, seq {seq}:" in cli("audit", "m", code=1).out
    cli("replay", "m", code=1)
    cli.refuses("export", "m", "out", saying="altered")


@pytest.mark.slow
@pytest.mark.parametrize(
    "sql",
    [
        f"INSERT INTO claim_settled FROM claim_settled WHERE {CLAIM}",
        f"INSERT INTO claim_settled SELECT * REPLACE (7 AS path) FROM claim_settled WHERE {CLAIM}",
        "INSERT INTO parameter_changed VALUES ('m', 0, 999999, 3599, NULL, 'k', '1', '2')",
        "UPDATE asset_registered SET seq = 21 - seq WHERE seq IN (10, 11)",
        "DROP TABLE quote_rejected",
        "ALTER TABLE loss_event DROP COLUMN peril",
        "DELETE FROM digests WHERE block = 1",
        "DELETE FROM digests",
        "UPDATE digests SET types = '[]'",
        "UPDATE runs SET scenario = replace(scenario, '0.344', '0.345')",
        "UPDATE runs SET scenario = '{}'",
        "UPDATE runs SET event_types = '{}'",
        "UPDATE runs SET event_types = '7'",
        "UPDATE runs SET paths = 1",
        "UPDATE runs SET seed = 1",
        "UPDATE runs SET digest = repeat('0', 64)",
        "INSERT INTO inputs VALUES ('m', 'k', 'x')",
    ],
)
def test_any_other_tampering_fails_the_audit(market, cli, sql):
    tamper(sql)
    assert "FAILS" in cli("audit", "m", code=1).out


@pytest.mark.slow
def test_a_kept_digest_exposes_a_run_that_was_swapped_whole(market):
    digest, seal = eventsim.runs()["digest", "seal"].row(0)
    assert failed_checks("m", digest=digest) == failed_checks("m", digest=seal.upper()) == []
    eventsim.remove("m")
    eventsim.run("market-baseline", name="m", set={"years": 1})
    assert failed_checks("m", digest=digest) == ["kept_digest"]


@pytest.mark.slow
def test_edited_views_fool_neither_audit_nor_show(market, cli):
    assert cli("audit", "m").err == ""
    honest = eventsim.show("m", "capital")
    for view in ("capital", "events"):
        tamper(f"CREATE TABLE kept_{view} AS FROM {view}; CREATE OR REPLACE VIEW {view} AS FROM kept_{view}")
    tamper("UPDATE kept_capital SET closing = 0")
    assert "events, capital is not as this eventsim defines it" in cli("audit", "m").err
    assert eventsim.show("m", "capital").equals(honest)
    tamper(f"DELETE FROM claim_settled WHERE {CLAIM}")
    assert {"digests", "sequence", "books_match_events"} <= set(failed_checks("m"))


def test_a_newer_format_is_refused(market, cli):
    tamper("UPDATE eventsim_format SET version = 99")
    for command in (("runs",), ("run", "market-baseline")):
        cli.refuses(*command, saying=["format 99", "Upgrade eventsim"])


def add_migrations(monkeypatch, *texts):
    scripts = migrations.scripts()
    for number, text in enumerate(texts):
        scripts.append(Path(f"{number}.sql"))
        scripts[-1].write_text(text)
    monkeypatch.setattr(migrations, "scripts", lambda: scripts)


def test_migrations_run_in_order(market, monkeypatch):
    add_migrations(monkeypatch, "CREATE TABLE notes (text VARCHAR)", "INSERT INTO notes VALUES ('migrated')")
    assert one("FROM notes") == "migrated"
    assert one("FROM eventsim_format") == len(migrations.scripts())
    assert_sound("m")


@pytest.mark.slow
def test_a_failed_migration_changes_nothing(market, monkeypatch):
    with monkeypatch.context() as patch:
        add_migrations(patch, "DELETE FROM runs", "SELECT error('broken')")
        with pytest.raises(eventsim.EventsimError, match="broken"):
            eventsim.runs()
    assert_sound("m")


def test_a_run_under_other_rules_stays_queryable_and_replay_names_the_reason(market, cli, monkeypatch):
    monkeypatch.setattr(model, "MODEL", attrs.evolve(model.MODEL, rules_version=99))
    monkeypatch.setattr("eventsim.models.market.coordinator.YEARS_NEEDED", 9)
    assert "rules (eventsim" in " ".join(cli("replay", "m", code=1).out.split())
    assert len(eventsim.show("m")) == 20 and failed_checks("m") == []
    cli.refuses("fork", "m", "--at-year", 2, saying="version 99")


@pytest.mark.slow
@pytest.mark.parametrize("format", ["parquet", "ndjson"])
def test_export_and_import_keep_the_digest(market, format):
    fork = eventsim.fork("m", at_year=3, name="f", set={"entry.avt_threshold": 1.3})
    eventsim.export("f", "out", format=format)
    assert eventsim.import_run("out", log="other.duckdb") == fork
    assert eventsim.diff("f", "f", other_log="other.duckdb").identical
    assert_sound("f", log="other.duckdb")


def edit_manifest(change):
    manifest = json.loads(Path("out/manifest.json").read_text())
    change(manifest)
    Path("out/manifest.json").write_text(json.dumps(manifest))


def forge(edit):
    """Alter the events, and make the file's checksum fit."""
    file = Path("out/claim_settled.parquet")
    edit(pl.read_parquet(file)).write_parquet(file)
    edit_manifest(lambda manifest: manifest["files"].update({file.name: hashlib.sha256(file.read_bytes()).hexdigest()}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "damage",
    [
        lambda: Path("out/policy_bound.parquet").unlink(),
        lambda: Path("out/policy_bound.parquet").write_bytes(b"PAR1"),
        lambda: shutil.copy("out/quote_accepted.parquet", "out/quote_presented.parquet"),
        lambda: Path("out/manifest.json").write_text("{"),
        lambda: Path("out/manifest.json").write_text("[]"),
        lambda: edit_manifest(lambda manifest: manifest["run"].update(seed=1)),
        lambda: edit_manifest(lambda manifest: manifest["blocks"].pop()),
        lambda: edit_manifest(lambda manifest: manifest.pop("run")),
        lambda: forge(lambda claims: claims.with_columns(paid="amount")),
        lambda: forge(lambda claims: pl.concat([claims, claims.tail(1)])),
    ],
)
def test_a_damaged_export_is_refused(market, cli, damage):
    eventsim.export("m", "out")
    damage()
    cli.refuses("import", "out", "--name", "copy", saying="damaged")


@pytest.mark.slow
def test_a_query_or_a_commit_that_needs_more_than_the_memory_limit_gets_it(market, monkeypatch):
    expected = eventsim.show("m", "capital")
    monkeypatch.setattr("eventsim.log.connection._MEGABYTES_PER_THREAD", 1)
    assert eventsim.show("m", "capital").equals(expected) and failed_checks("m") == []
    for log in ("runs.duckdb", "new.duckdb"):
        assert failed_checks(eventsim.run("market-baseline", set={"years": 1}, log=log).name, log=log) == []
