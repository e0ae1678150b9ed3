import sys
from pathlib import Path

import numpy as np
import polars as pl

from tests.benchmarks.measure import cost_of, fresh, median, report

DAYS = 25 * 365
SCENARIO = """model = "treaty"
record = "summary"
classes.all.claims = { file = "claims.csv", date = "Date of loss", amount = "Incurred", event = "Event" }
programmes.xl.risk = { type = "per_risk_xl", attachment = 100_000, limit = 1_000_000 }
"""


def write_listing(rows, events=None):
    """Without a number of `events` to choose from, one day in 50 has one."""
    chance = np.random.default_rng(1)
    numbers = chance.integers(0, events or DAYS, rows)
    day = pl.col("number") % DAYS
    pl.DataFrame({"id": np.arange(rows), "number": numbers, "amount": chance.lognormal(8, 1.5, rows).round(2)}).select(
        pl.format("C{}", "id").alias("Claim no"),
        (pl.date(2000, 1, 1) + pl.duration(days=day)).alias("Date of loss"),
        pl.col("amount").alias("Incurred"),
        (pl.col("number") if events else pl.when(day % 50 == 0).then(pl.format("E{}", day))).alias("Event"),
    ).write_csv("claims.csv")


def widen_listing(columns):
    chance, listing = np.random.default_rng(1), pl.read_csv("claims.csv")
    figures = chance.lognormal(5, 1, (columns - listing.width, len(listing))).round(2)
    more = {f"field {at}": each if at % 3 else [f"x{int(one)}" for one in each] for at, each in enumerate(figures)}
    listing.hstack(pl.DataFrame(more)).write_csv("claims.csv")


def main():
    Path("listing.toml").write_text(SCENARIO)
    for events, target in ((None, 12), (1_000_000, 10)):
        write_listing(2_000_000, events)
        ours = fresh("run", "listing.toml", repeats=5)
        theirs = median(
            [cost_of([sys.executable, "-c", "import polars; polars.read_csv('claims.csv')"]) for _ in range(5)]
        )
        named = pl.read_csv("claims.csv")["Event"].drop_nulls().n_unique()
        report(f"A listing of two million claims in {named:,} events, to a summary", ours.seconds, "s")
        report(
            f"that over polars' {theirs.seconds:.2g} s to read it",
            ours.seconds / theirs.seconds,
            "times",
            at_most=target,
        )
    write_listing(100)
    widen_listing(3000)
    report(
        "A listing of 100 claims with 3,000 columns", fresh("run", "listing.toml", repeats=5).seconds, "s", at_most=1.2
    )
    write_listing(10_000_000)
    large = fresh("run", "listing.toml")
    report(f"Ten million claims, in {large.seconds:.3g} s", large.megabytes, "MB", at_most=2_000)
