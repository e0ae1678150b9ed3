"""This checkout against the first release, both installed afresh, by turns, on the released scenario files."""

import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

from tests.benchmarks.measure import cost_of, report
from tests.helpers import ROOT

RELEASE = "6d52950"
SCENARIOS = ROOT / "tests/fixtures/release-0.1.0/scenarios"
MIXED = (SCENARIOS / "market-mixed.toml", "--paths", 200)
LLOYDS = (SCENARIOS / "market-lloyds.toml", "--paths", 12, "--set", "record=summary")
BASELINE = (SCENARIOS / "market-baseline.toml",)


def installed(name, requirement, **environment):
    subprocess.run([sys.executable, "-m", "venv", name], check=True)
    install = [f"{name}/bin/pip", "install", "--quiet", "--no-cache-dir", requirement]
    subprocess.run(install, check=True, capture_output=True, env=os.environ | environment)
    return [f"{name}/bin/eventsim"]


def timed(command):
    """Not by `cost_of`, whose watch on memory takes time from a run that uses both cores."""
    Path("runs.duckdb").unlink(missing_ok=True)
    started = time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    return time.perf_counter() - started, re.search(r"Digest (\w+)", done.stdout)[1]


def compare(what, old, new, arguments, turns, at_least=None):
    """The median ratio of a pair, since the host's speed drifts."""
    pairs = []
    for _ in range(turns):
        seconds, digests = zip(*(timed([*command, "run", *arguments]) for command in (old, new)), strict=True)
        assert len(set(digests)) == 1
        pairs.append(seconds)
    was, now = map(statistics.median, zip(*pairs, strict=True))
    ratio = statistics.median(one / other for one, other in pairs)
    report(f"{what}: {was:.3g} s, now {now:.3g} s", ratio, "times as fast", at_least=at_least)


def main():
    old = installed("release", f"git+{ROOT.as_uri()}@{RELEASE}")
    native, plain = installed("native", str(ROOT)), installed("plain", str(ROOT), CC="false")
    assert "native core" in cost_of([*native, "--version"]).output
    assert "plain Python" in cost_of([*plain, "--version"]).output
    compare("200 paths of `market-mixed`, logged", old, native, MIXED, 3, at_least=2.5)
    compare("12 paths of `market-lloyds`, as a summary", old, native, LLOYDS, 3, at_least=2.5)
    compare("`market-baseline`, in a new log", old, native, BASELINE, 11, at_least=1.4)
    compare("The same with nothing in the cache", old, ["env", "EVENTSIM_CACHE=", *native], BASELINE, 11)
    for name in ("treaty-structures", "treaty-reinstatements"):
        compare(f"`{name}`, as released", old, native, [SCENARIOS / f"{name}.toml"], 11, at_least=1)
    compare("The first without a compiler", old, plain, MIXED, 3, at_least=0.7)
