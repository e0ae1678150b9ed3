import eventsim
from tests.benchmarks.measure import command, fresh, log_bytes, median, report


def main():
    report("`eventsim --help`", median([command("--help") for _ in range(5)]).seconds, "s", at_most=0.3)
    report("`market-baseline`, from command to table", fresh("run", "market-baseline", repeats=5).seconds, "s", 1.5)
    run = fresh("run", "market-mixed", "--paths", 200)
    report("200 paths of `market-mixed`, logged, to the year table", run.seconds, "s", at_most=18)
    report("its log", log_bytes() / eventsim.runs()["events"].item(), "bytes an event", at_most=15)
