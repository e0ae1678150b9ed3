"""Each page against the same verb from Python. Both are warm, and no page comes from the explorer's cache."""

import os
import statistics
import time
import urllib.request

import eventsim
from eventsim.explorer.addresses import to
from tests.benchmarks.measure import command, fresh, report

TURNS = 3


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def pages():
    path, seq, insurer = eventsim.sql(query="insolvencies", params={"run": "m"})["path", "seq", "insurer"].row(-1)
    agent, select = (
        f"insurer:{insurer}",
        "SELECT year, avg(combined_ratio) FROM year_stats WHERE run = 'm' GROUP BY year",
    )
    for what, where in (("on one path", {"year": 12, "path": 150}), ("on all paths", {"year": 12})):
        asked = to("explain", run="m", figure="year_stats.claims", where=where)
        yield (
            f"A year's claims {what}",
            asked,
            lambda where=where: eventsim.explain("m", "year_stats.claims", where=where),
        )
    yield "The runs", to(""), eventsim.runs
    yield "The run", to("run", run="m"), lambda: eventsim.report("m")
    yield (
        "A view",
        to("view", run="m", view="capital", where={"path": 150}),
        lambda: eventsim.show("m", "capital", path=150),
    )
    yield "An event", to("event", run="m", path=path, seq=seq), lambda: eventsim.why("m", seq, path=path, effects=True)
    yield (
        "A state",
        to("state", run="m", path=path, seq=seq, agent=agent),
        lambda: eventsim.state("m", agent, path=path, seq=seq),
    )
    yield "A path", to("path", run="m", path=150), lambda: eventsim.show("m", "events", path=150)
    yield "SQL", to("sql", sql=select), lambda: eventsim.sql(select)
    yield "Two runs", to("compare", a="m", b="f"), lambda: eventsim.diff("m", "f")


def fetching(explorer, address):
    def fetch():
        os.utime("runs.duckdb")  # so that the explorer takes the log to have changed
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(explorer.address + str(address).removeprefix("./")) as response:
            assert response.status == 200 and response.read()

    return fetch


def main():
    fresh("run", "market-mixed", "--name", "m", "--paths", 200)
    command("fork", "m", "--at-year", 20, "--name", "f", "--set", "entry.avt_threshold=1.3")
    with eventsim.explore(browser=False) as explorer:
        for what, address, verb in pages():
            turns = [(seconds(fetching(explorer, address)), seconds(verb)) for _ in range(TURNS + 1)][1:]
            page, alone = map(statistics.median, zip(*turns, strict=True))
            report(f"{what}, whose verb takes {alone:.3g} s", page, "s", at_most=round(1.5 * alone + 0.2, 2))
        command("run", "market-mixed", "--name", "long", "--set", "insureds.property.count=1300")
        events = eventsim.runs().filter(name="long")["events"].item()
        taken = statistics.median(seconds(fetching(explorer, to("path", run="long"))) for _ in range(TURNS))
        report(f"The timeline of a path of {events:,} events", taken, "s")
