"""A run that is killed at any moment, or that finds no room, harms nothing."""

import contextlib
import functools
import os
import resource
import signal
import time
from pathlib import Path

import pytest

import eventsim
from tests.helpers import failed_checks, process
from tests.running.test_processes import assert_only_whole_runs, start, wait_for
from tests.running.test_processes import earlier as earlier
from tests.running.test_processes import twenty_paths as twenty_paths
from tests.validation.records import files

CODE = files("eventsim/log/*.py", "eventsim/running/*.py")


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_run_stopped_at_any_moment_is_whole_or_absent(earlier, stop):
    arguments = ("run", "market-mixed", "--paths", 8, "--set", "years=3", "--name", "victim", "--workers", 2)
    expected = eventsim.run("market-mixed", paths=8, set={"years": 3}).events
    eventsim.remove("market-mixed")
    landed = set()

    def after_the_commit(running):
        wait_for("*/block-7", running)
        while any(Path().glob("*.staging-*")) and running.poll() is None:
            time.sleep(0.002)

    # The first and the last moment are before and after the commit on a machine of any speed.
    for wait, delays in (
        (functools.partial(wait_for, "*"), (0, 0.5)),
        (functools.partial(wait_for, "*/block-7"), (0, 0.06, 0.12, 0.2, 0.3)),
        (functools.partial(wait_for, "*.wal"), (0, 0.01, 0.1)),
        (after_the_commit, (0,)),
    ):
        for delay in delays:
            running = start(*arguments)
            wait(running)
            time.sleep(delay)
            with contextlib.suppress(ProcessLookupError):
                os.kill(running.pid, stop)
            running.communicate()  # returns only once the workers have gone too, since they share its pipes
            landed.add(assert_only_whole_runs(expected, earlier))
    assert landed == {True, False} and failed_checks("m") == []


@pytest.mark.parametrize("megabytes", [0.01, 0.5, 3, 6, 9, 14])
def test_a_write_that_fails_for_want_of_room_harms_nothing(earlier, twenty_paths, megabytes):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(megabytes * 2**20),) * 2)

    done = process("run", "market-mixed", "--paths", 20, "--name", "victim", preexec_fn=limit_file_size)
    landed = assert_only_whole_runs(twenty_paths, earlier)
    assert done.returncode == (0 if landed else 2), done.stderr
    assert landed or "Earlier runs are intact" in done.stderr
