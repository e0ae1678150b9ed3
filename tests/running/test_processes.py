"""Locks, kills and full disks, with real processes."""

import contextlib
import io
import os
import signal
import subprocess
import time
from pathlib import Path

import duckdb
import pytest

import eventsim
from eventsim.log import staging
from eventsim.running import pool
from tests.helpers import EVENTSIM, failed_checks, process, tamper

SHORT = ("run", "market-baseline", "--set", "years=1")
OF_THE_EARLIER_RUN = "SELECT sum(hash(events)) FROM events WHERE run = 'm'"


@pytest.fixture
def earlier(market):
    """A hash of every event of the run that is already in the log."""
    return eventsim.sql(OF_THE_EARLIER_RUN).item()


def start(*arguments):
    return subprocess.Popen(
        [*EVENTSIM, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def wait_for(pattern, running):
    while not any(Path().glob(pattern)) and running.poll() is None:
        time.sleep(0.002)


def assert_only_whole_runs(expected_events, earlier):
    listed = dict(eventsim.runs()["name", "events"].rows())
    if any(Path().glob("*/ticket")):  # it had run long enough to be kept for --resume
        assert staging.discard(Path("runs.duckdb"), "victim")
    assert [path.name for path in Path().iterdir()] == ["runs.duckdb"]
    assert dict(eventsim.sql("SELECT run, count(*) FROM events GROUP BY run").rows()) == listed
    assert eventsim.sql(OF_THE_EARLIER_RUN).item() == earlier
    if "victim" in listed:
        assert listed["victim"] == expected_events and failed_checks("victim") == []
        eventsim.remove("victim")
    return "victim" in listed


@pytest.mark.slow
def test_four_runs_started_together_on_a_new_log_all_land():
    running = [start(*SHORT) for _ in range(4)]
    assert [(each.communicate()[1], each.returncode)[1] for each in running] == [0] * 4
    assert len(eventsim.runs()) == 4 and eventsim.runs()["digest"].n_unique() == 1
    assert os.listdir() == ["runs.duckdb"]  # noqa: PTH208


@pytest.mark.slow
def test_a_long_run_does_not_keep_readers_out(earlier, monkeypatch):
    running = start("run", "market-mixed", "--paths", 5000, "--name", "victim", "--workers", 2)
    wait_for("*/block-1", running)
    monkeypatch.setenv("EVENTSIM_LOCK_TIMEOUT", "0")
    assert eventsim.runs()["name"].to_list() == ["m"]
    os.killpg(running.pid, signal.SIGINT)
    assert "Traceback" not in running.communicate()[1] and running.returncode == 130
    assert not assert_only_whole_runs(None, earlier)


def test_a_command_that_meets_a_lock_waits_and_then_says_who_holds_it(market):
    with contextlib.closing(duckdb.connect(str(market))):
        refused = process("runs", env=os.environ | {"EVENTSIM_LOCK_TIMEOUT": "0.5"})
        assert refused.returncode == 2 and f"PID {os.getpid()}" in refused.stderr
        patient = start("runs")
        assert "waiting up to 60 s" in patient.stderr.readline()
    assert "market" in patient.communicate()[0] and patient.returncode == 0


@pytest.mark.long
@pytest.mark.slow
def test_a_first_run_killed_at_any_moment_leaves_a_place_for_the_next():
    for delay in (0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4):
        running = start(*SHORT)
        wait_for("*/draft.duckdb", running)
        time.sleep(delay)
        running.kill()
        running.communicate()
        assert failed_checks(eventsim.run("market-baseline", set={"years": 1}).name) == []
        assert [path.name for path in Path().iterdir()] == ["runs.duckdb"]
        Path("runs.duckdb").unlink()


@pytest.fixture(scope="module")
def twenty_paths(tmp_path_factory):
    return eventsim.run("market-mixed", paths=20, log=tmp_path_factory.mktemp("twenty") / "runs.duckdb").events


@pytest.mark.long
@pytest.mark.slow
def test_a_long_run_that_is_killed_resumes_to_the_same_digest():
    arguments = ("run", "market-mixed", "--paths", 80, "--name", "victim", "--workers", 2)
    running = start(*arguments)
    wait_for("*/ticket", running)
    running.kill()
    running.communicate()
    resumed = process(*arguments, "--resume")
    assert resumed.returncode == 0 and "nothing to resume" not in resumed.stderr
    assert eventsim.replay("victim", redraw=True).matches and os.listdir() == ["runs.duckdb"]  # noqa: PTH208


@pytest.mark.parametrize("kept", [0, 3, 40, -1])
def test_a_commit_that_was_cut_short_is_cleared_by_the_next_reader(market, kept):
    tamper("PRAGMA disable_checkpoint_on_shutdown; DELETE FROM runs")
    unfinished = Path("runs.duckdb.wal")
    unfinished.write_bytes(unfinished.read_bytes()[:kept])
    assert eventsim.runs()["name"].to_list() == ["m"] and not unfinished.exists()
    assert eventsim.sql("FROM eventsim_format").rows() == [(1,)]


@pytest.mark.parametrize(("quota", "expected"), [("max 100000", 16), ("250000 100000", 3), ("50000 100000", 1)])
def test_the_pool_keeps_within_a_containers_quota(monkeypatch, quota, expected):
    limit, exists = "/sys/fs/cgroup/cpu.max", os.path.exists
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)))
    monkeypatch.setattr(os.path, "exists", lambda path: path == limit or exists(path))
    monkeypatch.setattr("loky.backend.context.open", lambda _: io.StringIO(quota), raising=False)
    assert pool.cores() == expected


def test_a_closed_pipe_is_not_taken_for_a_finding(market):
    running = start("sql", "FROM events", "--format", "csv")
    running.stdout.close()
    assert running.stderr.read() == "" and running.wait() == 141


@pytest.mark.parametrize(("rows", "pools"), [(10, 1), (5_000_000, 0)])
def test_long_work_on_a_long_table_stays_in_this_process(monkeypatch, rows, pools):
    started = []
    monkeypatch.setattr(pool, "_cores_in_sight", lambda: 2)
    monkeypatch.setattr(pool, "cores", lambda: 2)
    monkeypatch.setattr(pool, "_SECONDS_WORTH_PROCESSES", 0)
    monkeypatch.setattr(pool, "_SECONDS_WORTH_PROCESSES_OVER_THREADS", 0)
    monkeypatch.setattr(pool, "_in_processes", lambda tasks, size: started.append(size) or (task() for task in tasks))
    assert list(pool.in_order([lambda: 7] * 4, 4, None, vectorised=True, rows_held=rows)) == [7] * 4
    assert len(started) == pools
