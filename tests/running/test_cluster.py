"""A real Dask scheduler and workers, on loopback."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import eventsim
from tests.helpers import EVENTSIM, process

pytestmark = pytest.mark.slow
DASK = Path(sys.executable).with_name("dask")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Cluster:
    def __init__(self, stack):
        self._stack, port = stack, free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("scheduler", "--port", port)

    def _start(self, *arguments, **environment):
        # Each in a folder of its own, as if on another machine.
        (folder := Path(f"node-{free_port()}")).mkdir()
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        started = psutil.Popen(
            [DASK, *map(str, arguments), *local], cwd=folder, stderr=subprocess.DEVNULL, env=os.environ | environment
        )
        self._stack.callback(started.wait)
        self._stack.callback(subprocess.Popen.kill, started._Popen__subproc)
        return started

    def workers(self, count, **environment):
        import distributed

        started = [
            self._start("worker", self.address, "--nthreads", 1, "--no-nanny", **environment) for _ in range(count)
        ]
        with distributed.Client(self.address, timeout=60) as client:
            client.wait_for_workers(count, timeout=60)
        return started


@pytest.fixture
def cluster():
    with contextlib.ExitStack() as stack:
        yield Cluster(stack)


def start_run(cluster, paths, sign):
    command = [*EVENTSIM, "run", "market-mixed", "--name", "far", "--paths", str(paths), "--scheduler", cluster.address]
    running = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    while not list(Path().glob(f"runs.duckdb.staging-*/{sign}")):
        assert running.poll() is None, running.communicate()
        time.sleep(0.02)
    return running


def test_the_digest_is_the_same_in_one_process_a_pool_and_a_cluster_that_loses_a_worker(cluster):
    doomed, _ = cluster.workers(2)
    running = start_run(cluster, 20, "block-2")
    doomed.kill()
    assert running.poll() is None
    _, errors = running.communicate(timeout=300)
    assert running.returncode == 0, errors
    for workers in (1, 2):
        eventsim.run("market-mixed", paths=20, workers=workers)
    assert eventsim.runs()["digest"].value_counts()["count"].to_list() == [3]
    summary = eventsim.sweep(
        "treaty-structures",
        name="s",
        paths=100,
        vary={"classes.property.severity.shape": [2, 3]},
        scheduler=cluster.address,
    )
    assert len(summary) == 2
    company = {"paths": 200, "set": {"capital.pilot_paths": 200}}
    far, near = (eventsim.run("company-specialty", **company, scheduler=each) for each in (cluster.address, None))
    assert far.digest == near.digest
    industry = {"paths": 20, "set": {"years": 2}}
    far, near = (eventsim.run("industry-cycle", **industry, scheduler=each) for each in (cluster.address, None))
    assert far.digest == near.digest


@pytest.mark.long
def test_a_run_that_loses_its_scheduler_says_so_and_can_be_resumed_anywhere(cluster):
    cluster.workers(1)
    running = start_run(cluster, 40, "ticket")
    cluster.scheduler.kill()
    _, errors = running.communicate(timeout=300)
    assert running.returncode == 2 and "--resume" in errors and "Traceback" not in errors
    resumed = eventsim.run("market-mixed", name="far", paths=40, resume=True)
    assert eventsim.replay(resumed.name, redraw=True).matches


def test_a_worker_with_another_version_is_refused(cluster, tmp_path):
    (tmp_path / "old/eventsim").mkdir(parents=True)
    (tmp_path / "old/eventsim/__init__.py").touch()
    (tmp_path / "old/eventsim/version.py").write_text("__version__ = '0.0.1'")
    cluster.workers(1, PYTHONPATH=str(tmp_path / "old"))
    done = process("run", "market-mixed", "--scheduler", cluster.address)
    assert done.returncode == 2 and "has eventsim 0.0.1" in done.stderr and not Path("runs.duckdb").exists()


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "nonsense://"])
def test_an_unreachable_scheduler_gets_one_clear_error(address):
    done = process("run", "market-mixed", "--scheduler", address.format(port=free_port()))
    assert done.returncode == 2 and done.stderr.count("\n") == 1 and "No Dask scheduler answers" in done.stderr
    assert list(Path().iterdir()) == []
