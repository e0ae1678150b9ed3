from pathlib import Path

from tests.benchmarks.measure import PEERS, fresh, peer, report

EVENTS = 2_000_000


def main():
    Path("till.toml").write_text('model = "till"\npaths = 20\n')
    run = fresh("run", "till.toml", "--plugin", PEERS.parent / "till.py", "--workers", 1)
    report("events decided and folded one by one, and committed, in one process", EVENTS / run.seconds, "a second")
    if theirs := peer("eventsourcing", "eventsourcing_till"):
        rate = float(theirs.output)
        report(f"that over eventsourcing's {rate:,.0f} on SQLite", EVENTS / run.seconds / rate, "times", at_least=6)
