import os
from pathlib import Path

from tests.benchmarks.measure import fresh, peer, report


def main():
    bundled = fresh("run", "reserve-liability", repeats=3)
    report("`reserve-liability`", bundled.seconds, "s")
    if "EVENTSIM_REFERENCE_DATA" not in os.environ:
        print("| Taylor and Ashe's triangle | not run: set EVENTSIM_REFERENCE_DATA | |")
        return
    file = Path(os.environ["EVENTSIM_REFERENCE_DATA"], "triangles", "taylor_ashe.csv")
    Path("run.toml").write_text(
        f"model = 'reserve'\npaths = 100_000\nrecord = 'summary'\nclasses.a.triangle.file = '{file}'"
    )
    theirs = peer("chainladder", "chainladder_bootstrap", repeats=3)
    if theirs:
        report(f"chainladder-python's bootstrap, in {theirs.megabytes:,.0f} MB", theirs.seconds, "s")
    for uncertainty in ("mack", "odp", "calibrated"):
        run = fresh("run", "run.toml", "--set", f"classes.a.uncertainty={uncertainty}", repeats=3)
        report(f"100,000 paths of Taylor and Ashe, `{uncertainty}`", run.seconds, "s")
        report("its peak memory", run.megabytes, "MB", at_most=600)
        if theirs:
            report("its time over chainladder-python's", run.seconds / theirs.seconds, "times", at_most=0.25)
