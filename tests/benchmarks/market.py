import time

import eventsim
from tests.benchmarks.measure import command, fresh, log_bytes, median, report

QUESTIONS = ("market_summary", "worst_years", "decline_reasons", "losses_by_peril", "survival_by_kind")


def seconds_to_answer(query):
    started = time.perf_counter()
    eventsim.sql(query=query)
    return time.perf_counter() - started


def costs_of_paths(paths):
    return {
        "run": fresh("run", "market-mixed", "--name", "m", "--paths", paths),
        "audit": command("audit", "m"),
        "replay": command("replay", "m"),
        "diff": command("diff", "m", "m"),
        "export": command("export", "m", f"exported-{paths}"),
    }


def main():
    report("`eventsim --help`", median([command("--help") for _ in range(5)]).seconds, "s", at_most=0.3)
    fresh("run", "market-mixed", "--name", "short", "--set", "years=3")
    report("the `audit` of a short market", median([command("audit", "short") for _ in range(5)]).seconds, "s")
    few, many = map(costs_of_paths, (20, 200))
    run = many["run"]
    report("200 paths of `market-mixed`, logged, to the year table", run.seconds, "s", at_most=18)
    for verb, cost in many.items():
        report(f"`{verb}` of 200 paths over 20: time", cost.seconds / few[verb].seconds, "times", at_most=11)
        report(f"its memory, {cost.megabytes:,.0f} MB", cost.megabytes / few[verb].megabytes, "times", at_most=1.3)
    report("its log", log_bytes() / eventsim.runs()["events"].item(), "bytes an event", at_most=15)
    report("the slowest of five named questions on it, from Python", max(map(seconds_to_answer, QUESTIONS)), "s", 0.5)
    report("its `audit`, over the run's time", many["audit"].seconds / run.seconds, "times", at_most=0.33)
    report("its `replay`, over the run's time", many["replay"].seconds / run.seconds, "times", at_most=1)
    path, seq, insurer = eventsim.sql(query="insolvencies")["path", "seq", "insurer"].row(-1)
    for arguments in (("why", "m", seq), ("state", "m", f"insurer:{insurer}")):
        report(
            f"`{arguments[0]}` on it", median([command(*arguments, "--path", path) for _ in range(3)]).seconds, "s", 2
        )
