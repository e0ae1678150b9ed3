"""A write-ahead file goes only into the log that left it, and a run that is only there is said to be."""

import contextlib
import resource
import shutil
from pathlib import Path

import pytest

import eventsim
from eventsim.log import identity, opening
from eventsim.log.connection import Log
from tests.helpers import assert_sound, files_here, process, tamper

WAL = Path("runs.duckdb.wal")


def run(name, log="runs.duckdb", paths=20, seed=1):
    return eventsim.run("treaty-structures", name=name, paths=paths, seed=seed, set={"exact": False}, log=log)


@contextlib.contextmanager
def cut_short_after_the_commit():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(opening, "_folded_in", lambda log: log.execute("PRAGMA disable_checkpoint_on_shutdown"))
        patch.setattr(Log, "confine", lambda log, files: None)
        patch.setattr("eventsim.api.making.warn_of_cautions", lambda workspace, record: record)
        yield
    assert WAL.exists()


@pytest.fixture
def as_in_0_2_0(monkeypatch, tmp_path):
    """Two logs that were copied from one cached file, and kept its identifier."""
    with monkeypatch.context() as patch:
        patch.setenv("EVENTSIM_CACHE", str(tmp_path / "cache"))
        patch.setattr(identity, "renew", lambda file: None)
        run("first")
        run("other", log="other.duckdb", paths=50, seed=2)


@pytest.mark.slow
@pytest.mark.parametrize("other", ["copied from the cache", "a copy that went its own way"])
def test_another_logs_file_is_refused(cli, other):
    run("first")
    if other == "copied from the cache":
        run("other", log="other.duckdb", paths=50)
    else:
        shutil.copy("runs.duckdb", "other.duckdb")
        run("second")
        run("other", log="other.duckdb", paths=50)
    with cut_short_after_the_commit():
        eventsim.remove("first")
    shutil.copy("other.duckdb", "runs.duckdb")
    for command in (["runs"], ["run", "pricing-london"]):
        cli.refuses(*command, saying=["runs.duckdb.wal was left by another log", "Move that file away"])
    WAL.unlink()
    assert_sound("other")


@pytest.mark.slow
@pytest.mark.parametrize("change", ["DELETE FROM claim_occurred WHERE path < 5", "DELETE FROM runs", "remove"])
def test_a_log_with_a_shared_identifier_refuses_a_file_that_would_change_its_runs(cli, as_in_0_2_0, change):
    if change == "remove":
        with cut_short_after_the_commit():
            eventsim.remove("first")
    else:
        tamper(f"PRAGMA disable_checkpoint_on_shutdown; {change}")
    shutil.copy("other.duckdb", "runs.duckdb")
    for command in (["runs"], ["run", "pricing-london"]):
        cli.refuses(*command, saying=["would change or remove its runs", "move that file away"])
    WAL.unlink()
    assert_sound("other")


def test_a_log_with_a_shared_identifier_keeps_a_run_in_its_own_file_and_then_has_its_own(as_in_0_2_0, caplog):
    with cut_short_after_the_commit():
        eventsim.run("pricing-london", name="second")
    assert eventsim.runs()["name"].to_list() == ["first", "second"] and not WAL.exists()
    assert "runs.duckdb.wal adds 'second' to runs.duckdb" in caplog.text
    assert_sound("second")
    with Path("runs.duckdb").open("rb") as ours, Path("other.duckdb").open("rb") as theirs:
        assert not identity.may_be_shared(ours) and identity.may_be_shared(theirs)


def test_a_header_that_is_not_known_is_left_alone():
    run("first")
    Path("odd").write_bytes(
        b"\1" + Path("runs.duckdb").read_bytes()[1:7] + b"\2" + Path("runs.duckdb").read_bytes()[8:]
    )
    before = files_here()
    with Path("odd").open("r+b") as file:
        identity.renew(file)
    assert files_here() == before


@pytest.mark.slow
def test_a_run_that_finds_room_only_in_the_write_ahead_file_says_so():
    run("first")
    size = Path("runs.duckdb").stat().st_size

    def no_room_to_grow():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    done = process("run", "pricing-london", "--name", "second", preexec_fn=no_room_to_grow)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("only in runs.duckdb.wal, because the disk is full") == 1
    assert eventsim.runs(log=shutil.copy("runs.duckdb", "copy.duckdb"))["name"].to_list() == ["first"]
    assert eventsim.runs()["name"].to_list() == ["first", "second"] and not WAL.exists()
    assert_sound("second")
