from pathlib import Path

from tests.benchmarks.measure import command, fresh, report


def main():
    fresh("run", "market-mixed", "--name", "m", "--paths", 1000)
    page = command("report", "m", "--output", "m.html")
    report("the `report` of 1,000 paths of `market-mixed`, fully logged", page.seconds, "s", at_most=10)
    report("its size", Path("m.html").stat().st_size / 1e6, "MB", at_most=5)
