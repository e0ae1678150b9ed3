import eventsim
from tests.benchmarks.measure import command, fresh, median, report


def main():
    fresh("run", "market-mixed", "--paths", 110, "--name", "m")
    millions = eventsim.runs()["events"].item() / 1e6
    path, seq, insurer = eventsim.sql(query="insolvencies")["path", "seq", "insurer"].row(-1)
    for arguments in (("why", "m", seq), ("state", "m", f"insurer:{insurer}")):
        cost = median([command(*arguments, "--path", path) for _ in range(3)])
        report(f"`{arguments[0]}` on a log of {millions:.1f} million events", cost.seconds, "s", at_most=2)
