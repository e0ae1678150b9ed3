"""Times whole processes, and prints each figure beside its target."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

import attrs

from tests.helpers import EVENTSIM, ROOT

PEERS = Path(__file__).parent / "peers"
OLDEST = {"proteusllp-actuarial-library": "0.3"}


@attrs.frozen
class Cost:
    seconds: float
    megabytes: float
    output: str


def cost_of(command):
    """Wall time, and the peak of the memory that the process and its workers hold together."""
    import psutil

    with Path("output.txt").open("w+") as output:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(list(map(str, command)), stdout=output, stderr=subprocess.PIPE)
        while True:
            try:
                process.wait(0.002 if time.perf_counter() - started < 0.4 else 0.02)
                break
            except psutil.TimeoutExpired:
                peak = max(peak, _resident(process))
        seconds = time.perf_counter() - started
        output.seek(0)
        assert process.returncode == 0, process.stderr.read().decode()
        return Cost(seconds, peak / 2**20, output.read())


def _resident(process):
    import psutil

    try:
        return sum(each.memory_info().rss for each in (process, *process.children()))
    except psutil.Error:
        return 0


def command(*arguments):
    return cost_of([*EVENTSIM, *arguments])


def fresh(*arguments, repeats=1):
    """The median run, each into a new log."""
    costs = []
    for _ in range(repeats):
        Path("runs.duckdb").unlink(missing_ok=True)
        costs.append(command(*arguments))
    return median(costs)


def median(costs):
    return next(cost for cost in costs if cost.seconds == statistics.median_low(each.seconds for each in costs))


def peer(package, script, *arguments, repeats=1):
    """A peer's script, in an environment of its own, on the first Python that can install it."""
    folder = ROOT / f".venv-{package}"
    pythons = [sys.executable, os.environ.get("PEER_PYTHON"), *(f"python3.{minor}" for minor in (14, 13, 12))]
    for python in filter(None, map(shutil.which, filter(None, pythons))):
        steps = (
            [python, "-m", "venv", "--clear", folder],
            [folder / "bin/pip", "install", f"{package}>={OLDEST.get(package, 0)}"],
        )
        if (folder / "ready").exists() or all(
            subprocess.run(step, capture_output=True).returncode == 0 for step in steps
        ):
            (folder / "ready").touch()
            return median(
                [cost_of([folder / "bin/python", PEERS / f"{script}.py", *arguments]) for _ in range(repeats)]
            )
    print(f"| {package} | not installed: set PEER_PYTHON to a newer Python | |")
    return None


def log_bytes():
    return Path("runs.duckdb").stat().st_size


def report(what, figure, unit, at_most=None, at_least=None):
    target = f"at most {at_most:,}" if at_most else f"at least {at_least:,}" if at_least else ""
    missed = (at_most and figure > at_most) or (at_least and figure < at_least)
    shown = f"{figure:,.0f}" if figure >= 1000 else f"{figure:.3g}"
    print(f"| {what} | {shown} {unit} | {target}{' (missed)' if missed else ''} |", flush=True)


def machine():
    names = (
        [line for line in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line]
        if sys.platform == "linux"
        else []
    )
    return f"{os.cpu_count()} cores{names[0].partition(':')[2] if names else ''}, Python {sys.version.split()[0]}"
