"""The calibrated markets against Lloyd's figures and against common sense, on a seed that they were not tuned on."""

import os

import pytest

import eventsim
from tests.helpers import failed_checks
from tests.models.market import competition
from tests.models.market.competition import STORM, STORM_YEAR, rate_change, summary

pytestmark = pytest.mark.slow
SEED = 2026
# Half of those behind the manual's figures, on which these three tests take half an hour.
PATHS = int(os.environ.get("EVENTSIM_CALIBRATION_PATHS", "50"))


def test_it_is_like_lloyds_and_alive_underneath_and_capacity_moves_its_rates():
    summary("base", PATHS, SEED)
    found = eventsim.sql(query="market_calibration").row(0, named=True)
    assert 0.90 <= found["mean_combined_ratio"] <= 1.00 and 0.07 <= found["sd_within_path"] <= 0.16
    assert 0.15 <= found["years_above_one"] <= 0.45 and 0.001 <= found["insolvency_rate"] <= 0.015
    growth = competition.entrants_growth("base")
    assert growth[4] >= 0.5 and growth[1] < growth[2] < growth[3] < growth[4]
    shares = competition.premium_shares("base")
    assert shares.keys() == competition.KINDS.keys() and min(shares.values()) >= 0.03
    assert competition.dormant_capital("base") < 0.1 and 0.75 <= competition.capital_drift("base")[0] <= 1.3
    first, second, third = competition.tower_rates("base")
    assert 0.12 <= first <= 0.35 and 0.03 <= second <= 0.15 and 0.005 <= third <= 0.08
    claims = eventsim.show("base", "actual_vs_expected")["ratio", "ratio_low", "ratio_high"].rows()
    assert len(claims) == 5 and all(0.8 <= ratio <= 1.25 or low <= 1 <= high for ratio, low, high in claims)
    assert eventsim.show("base", "activity")["times"].min() > 0 and failed_checks("base") == []

    summary("rich", 20, SEED, years=5, **competition.TRIPLED_CAPITAL)
    change, reach = rate_change("rich", "base", 3, 7)
    assert change + reach < -0.03
    summary("closed", PATHS, SEED, years=5, **competition.NO_ENTRY)
    change, reach = rate_change("closed", "base", 3, 7)
    assert change > reach


def test_without_the_published_factor_rates_still_rise_after_a_storm_and_then_soften():
    summary("calm", 20, SEED, years=9, **competition.NO_PUBLISHED_FACTOR)
    eventsim.fork("calm", at_year=STORM_YEAR, name="storm", inject=[STORM])
    rise, reach = rate_change("storm", "calm", STORM_YEAR + 1, STORM_YEAR + 1)
    assert rise > reach
    fall, reach = competition.softening("storm", "calm", STORM_YEAR + 1, STORM_YEAR + 5)
    assert fall > reach


def test_the_coupled_market_is_like_lloyds_net_of_reinsurance_and_its_economics_hold():
    eventsim.run("market-coupled", name="base", paths=PATHS, seed=SEED, set={"record": "summary"})
    found = eventsim.sql(query="coupled_calibration").row(0, named=True)
    assert 0.90 <= found["mean_combined_ratio"] <= 1.00 and 0.07 <= found["sd_within_path"] <= 0.16
    assert 0.15 <= found["years_above_one"] <= 0.45
    assert 0.001 <= eventsim.sql(query="market_calibration")["insolvency_rate"].item() <= 0.015
    assert 0.5 <= found["reinsurers_loss_ratio"] <= 0.85 and 0 < found["reinsurers_failure_rate"] < 0.01
    assert found["buyers_premium_share"] == 1 and 0 <= found["median_log_growth"] <= 0.08
    assert found["commonest_retention_share"] <= 0.7
    treaties = eventsim.show("base", "actual_vs_expected").filter(subject="treaty")["ratio", "ratio_low", "ratio_high"]
    assert len(treaties) == 6 and all(0.8 <= ratio <= 1.25 or low <= 1 <= high for ratio, low, high in treaties.rows())
    assert eventsim.show("base", "activity")["times"].min() > 0 and failed_checks("base") == []
