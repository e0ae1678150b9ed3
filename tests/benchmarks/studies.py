"""`make bench ONLY=studies`: the competing market's calibration, and the paired runs that the manual quotes. About 20 minutes."""

from pathlib import Path

import polars as pl

import eventsim
from tests.models.market import competition
from tests.models.market.competition import NO_PUBLISHED_FACTOR, SEED, STORM_YEAR
from tests.validation.parts import cycle as cycles

NO_FEEDBACK = NO_PUBLISHED_FACTOR | {"position": False, "solvency.cost_of_capital": 0, "solvency.patience_years": 99}
NO_FEEDBACK |= {"insurers.*.profit_margin": 0.05}


ENTRY = (
    "SELECT avg(entrants) FILTER (next_avt_factor > 1), avg(entrants) FILTER (next_avt_factor <= 1) FROM year_stats "
    "WHERE run = $run AND NOT warmup"
)


def ask(query, **params):
    with pl.Config(tbl_rows=30, tbl_cols=12, tbl_width_chars=200, float_precision=4, tbl_formatting="NOTHING"):
        print(query, params, eventsim.sql(query=query, params=params), flush=True)


def is_new(name):
    return not Path("runs.duckdb").exists() or name not in eventsim.runs()["name"]


def summary(name, paths, seed, **settings):
    """One that the log has is not run again."""
    if is_new(name):
        competition.summary(name, paths, seed, **settings)


def run(scenario, name, paths, settings):
    eventsim.run(scenario, name=name, seed=SEED, paths=paths, set=settings)


def competitive_market():
    summary("base", 100, SEED)
    ask("market_calibration", run="base")
    ask("cycle_period", run="base")
    for name in ("entrants_growth", "premium_shares", "dormant_capital", "capital_drift", "tower_rates"):
        print(name, getattr(competition, name)("base"))
    print("Catastrophes' share of claims:", competition.catastrophes_share("base"))
    print(*eventsim.show("base", "actual_vs_expected").rows(), *eventsim.show("base", "activity").rows(), sep="\n")
    priced = (
        "SELECT layer, sum(expected) / sum(sum_insured) FROM layer_claims JOIN layer_stats USING (run, path, year, line, "
        "tower, layer) WHERE run = $run AND tower > 1 AND year > 1 GROUP BY layer ORDER BY layer"
    )
    print("Expected loss on line:", competition.rows(priced, "base"))
    summary("rich", 20, SEED, years=5, **competition.TRIPLED_CAPITAL)
    summary("closed", 100, SEED, years=5, **competition.NO_ENTRY)
    for name in ("rich", "closed"):
        print(name, "years 3 to 7", competition.rate_change(name, "base", 3, 7))
    print("Entrants after a hard year, and after others:", competition.rows(ENTRY, "base"))
    for name, settings in (("calm", NO_PUBLISHED_FACTOR), ("numb", NO_FEEDBACK)):
        summary(name, 20, SEED, years=9, **settings)
        eventsim.fork(name, at_year=STORM_YEAR, name=f"{name}-storm", inject=[competition.STORM])
        ask("catastrophe_response", run=f"{name}-storm", without=name)
        print(*eventsim.diff(name, f"{name}-storm").by_year.filter(measure="rate_index").rows(), sep="\n")


def nulls():
    """Each effect against the same market without its supposed cause."""
    for queries, name, paths, settings in (
        (["cycle_compared"], "quiet", 100, competition.NO_CATASTROPHES),
        (["failures_compared"], "blind", 30, {"insurers.*.pml_damage_fraction": 1e-6}),
        (["cycle_compared"], "no-fund", 16, {"central_fund": False}),
        ([], "no-feedback", 30, NO_FEEDBACK),
    ):
        summary(name, paths, SEED, **settings)
        for query in queries:
            ask(query, run="base", without=name)
        ask("cycle_period", run=name)
    summary("well-known", 16, SEED, years=10, **{"brokers.entrant_score": 0.8})
    print("Entrants whom brokers know:", competition.entrants_growth("well-known"))
    frozen = {f"brokers.{key}": 0 for key in ("placement_gain", "lead_gain", "decline_loss", "failure_loss", "decay")}
    alone = {"placement.lead_share": 1, "exposure": False, "insurers.*.net_line_capacity": 100}
    run("market-lloyds", "whole", 8, {"years": 8})
    for query, name, settings in (
        ("price_dispersion", "no-herding", {"pricing.herding": 0}),
        ("placement_stickiness", "frozen", frozen),
        ("placement_stickiness", "no-loyalty", {"shopping.loyalty": 0, "pricing.relationship_discount": 0}),
        ("paid_dispersion", "alone", alone),
    ):
        run("market-lloyds", name, 8, {"years": 8} | settings)
        ask(query, run="whole", without=name)


def false_alarms():
    for name in cycles.SERIES:
        print(name, "called a cycle, of 100:", {paths: cycles.alarms(name, paths, 100) for paths in (1, 16)})


def main():
    competitive_market()
    nulls()
    false_alarms()
