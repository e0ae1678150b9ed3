"""`make bench ONLY=coupled_studies`: the coupled market's calibration and three questions. About 20 minutes."""

import logging
import math

import numpy as np
from scipy import stats

import eventsim
from tests.benchmarks.studies import is_new
from tests.models.market import competition

SEED, PATHS = 2029, 50
NO_REINSURANCE = {"reinsurance": False, "insurers.*.programme": False}
# The hurricane's Pareto law passes these once in 250 and in 2,000 years: 0.0052 x years ^ (1 / 2.7).
STORMS = {250: 0.040, 2000: 0.087}

MARKET = """
    WITH years AS (
        SELECT
            run, path, year, sum(premium)::DOUBLE / sum(actuarial_premium)::DOUBLE AS price,
            sum(premium)::DOUBLE / sum(technical_premium)::DOUBLE AS avt, sum(claims - claims_paid)::DOUBLE / 1e6 AS unpaid
        FROM (SELECT *, day // 360 + 1 AS year FROM insurer_year_closed WHERE run = $run) GROUP BY run, path, year
    ),
    drift AS (SELECT year, avg(ln(price)) AS shared FROM years GROUP BY year),
    net AS (
        SELECT path, year, sum(net_claims + expenses)::DOUBLE / sum(net_written)::DOUBLE AS ratio
        FROM gross_and_net WHERE run = $run GROUP BY path, year
    ),
    failed AS (SELECT path, day // 360 + 1 AS year, count(*) AS failures FROM insurer_insolvent WHERE run = $run GROUP BY ALL)
    SELECT
        path, stddev(ln(price)) AS price_sd, stddev(ln(price) - shared) AS price_sd_without_drift,
        stddev(avt) AS avt_sd, stddev(ratio) AS net_ratio_sd, avg(ratio) AS net_ratio,
        coalesce(sum(failures), 0)::DOUBLE AS failures, (coalesce(max(failures), 0) >= 3)::DOUBLE AS three_in_a_year,
        sum(unpaid) AS claims_unpaid
    FROM years JOIN drift USING (year) JOIN net USING (path, year) LEFT JOIN failed USING (path, year)
    WHERE year BETWEEN 3 AND 12 GROUP BY path
"""
RELIEF = """
    SELECT path, owed, paid, owed - paid AS unpaid
    FROM (SELECT path, sum(actual)::DOUBLE / 1e6 AS owed FROM outward_treaties WHERE run = $run AND year BETWEEN 3 AND 12 GROUP BY path)
    JOIN (SELECT path, sum(recoveries)::DOUBLE / 1e6 AS paid FROM capital_flows WHERE run = $run AND year BETWEEN 3 AND 12 GROUP BY path)
        USING (path)
"""
BUYERS = """
    SELECT path, 100 * avg(log_growth) AS growth, 100 * avg(ruined / buyers) AS ruin, avg(mean_retention) AS retention
    FROM demand WHERE run = $run AND year BETWEEN 3 AND 5 GROUP BY path
"""


def arm(name, paths, years, settings):
    if is_new(name):
        changes = {"record": "summary", "years": years} | settings
        eventsim.run("market-coupled", name=name, seed=SEED, paths=paths, set=changes)
    return name


def base():
    return arm("base", 100, 20, {})


def figures(query, run):
    return eventsim.sql(query, params={"run": run})


def interval(values):
    reach = stats.t.ppf(0.975, len(values) - 1) * np.std(values, ddof=1) / math.sqrt(len(values))
    return f"{np.mean(values):+.4f} ({np.mean(values) - reach:.4f} to {np.mean(values) + reach:.4f})"


def compare(title, query, run, without):
    pairs = figures(query, run).join(figures(query, without), on="path")
    print(f"{title}, on {len(pairs)} paired paths")
    for name in (each.removesuffix("_right") for each in pairs.columns if each.endswith("_right")):
        one, other = pairs[name].to_numpy(), pairs[f"{name}_right"].to_numpy()
        print(f"  {name}: {one.mean():.4f} against {other.mean():.4f}; {interval(one - other)}", flush=True)


def share_unpaid(title, run):
    found = figures(RELIEF, run)
    owed, unpaid = found["owed"].to_numpy(), found["unpaid"].to_numpy()
    share = unpaid.sum() / owed.sum()
    print(f"{title}: unpaid over owed {interval(share + (unpaid - share * owed) / owed.mean())};", end=" ")
    print(f"short on {(unpaid > 0.001).sum()} of {len(found)} paths", flush=True)


def calibration():
    print("Catastrophes' share:", competition.catastrophes_share(base()), "Layers:", competition.tower_rates("base"))
    for query in ("market_calibration", "coupled_calibration"):
        print(eventsim.sql(query=query, params={"run": "base"}).to_dicts())
    for view in ("actual_vs_expected", "activity"):
        print(*eventsim.show("base", view).drop("run").rows(), sep="\n")
    for text in (
        "SELECT programme, count(*) / sum(count(*)) OVER () FROM programmes_held WHERE run = $run AND year > 2 GROUP BY 1",
        "SELECT sum(premium - claims) / sum(closing), count(DISTINCT path) FILTER (defaulted), count(*) FILTER (defaulted) "
        "FROM reinsurers WHERE run = $run AND year > 2",
        "SELECT sum(ruined) / sum(buyers), avg(log_growth) FROM demand WHERE run = $run AND year > 2",
        "SELECT avg((next_avt_factor = 0.88)::INTEGER) FROM year_stats WHERE run = $run AND NOT warmup",
        "SELECT avg((position_factor = 0.95)::INTEGER) FROM position_reviewed WHERE run = $run",
    ):
        print(text, eventsim.sql(text, params={"run": "base"}).rows())


def cycle():
    compare("Reinsurance against none", MARKET, base(), arm("gross", PATHS, 10, NO_REINSURANCE))


def relief():
    share_unpaid("Ordinary years", base())
    calm = arm("calm", PATHS, 1, {})
    for years, damage in STORMS.items():
        storm = {"type": "LossEvent", "peril": "hurricane", "damage_fraction": damage, "year": 3, "day": 250}
        if is_new(name := f"storm-{years}"):
            eventsim.fork(calm, at_year=3, name=name, inject=[storm])
        share_unpaid(f"A 1-in-{years} storm", name)


def buyers():
    fixed = {each: arm(f"fixed-{each}", 4, 3, {"buyers.retentions": [each]}) for each in (0.0, 0.02, 0.05, 0.15, 0.3)}
    growth = {each: figures(BUYERS, run)["growth"].mean() for each, run in fixed.items()}
    print("Growth at one retention for all:", growth)
    best = {"buyers.retentions": [max(growth, key=growth.get)]}
    compare("Adapting against the best single retention", BUYERS, base(), arm("fixed", PATHS, 3, best))


def main():
    logging.getLogger("eventsim.cautions").setLevel(logging.ERROR)
    for study in (calibration, cycle, relief, buyers):
        study()
