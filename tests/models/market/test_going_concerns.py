"""Buyers as going concerns, and insurers' risk models."""

import numpy as np
import polars as pl
import pytest

import eventsim
from tests.helpers import failed_checks, one
from tests.models.market.test_coupled import one_year

RETENTIONS = [0.0, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3]


def companies(years=1, count=30, fires=2.0, loss_ratio=0.7, **buyers):
    scenario = one_year(None, fires=fires) | {"years": years, "placement": {"routing": "lead_follow"}}
    del scenario["reinsurance"], scenario["insurers"]["one"]["programme"]
    scenario["insureds"]["all"]["count"] = count
    scenario["insurers"]["one"] |= {"attritional_elf": 0.06 * fires, "cat_elf": 0, "target_loss_ratio": loss_ratio}
    terms = {
        "equity_ratio": 0.5,
        "asset_turnover": 2,
        "operating_margin": 0.2,
        "retentions": RETENTIONS,
        "going_concern": {},
    }
    return scenario | {"buyers": terms | buyers}


@pytest.mark.parametrize("loss_ratio", [0.9, 0.75, 0.55])
def test_a_buyer_chooses_as_a_plain_simulation_of_whole_years_would(loss_ratio):
    eventsim.run(companies(count=1, loss_ratio=loss_ratio))
    rng, years = np.random.default_rng(7), 100_000
    year = np.repeat(np.arange(years), rng.poisson(2, years))
    spread = np.log(1 + 1.5**2)
    damage = np.minimum(rng.lognormal(np.log(0.06) - spread / 2, np.sqrt(spread), len(year)), 1)
    rate = float(one("SELECT premium / layer_limit FROM quote_presented"))

    def growth(retention):
        claims = np.maximum(damage - retention, 0)
        kept = np.bincount(year, damage, years) - np.minimum(np.bincount(year, claims, years), 1 - retention)
        return np.log(np.maximum(1 + 0.4 - (kept + rate * claims.sum() / damage.sum()) / 0.5, 0.001)).mean()

    by_retention = {each: growth(each) for each in RETENTIONS}
    best, chosen = max(by_retention, key=by_retention.get), one("SELECT retention FROM retention_chosen")
    assert (
        abs(RETENTIONS.index(best) - RETENTIONS.index(chosen)) <= 1
        and by_retention[best] - by_retention[chosen] < 0.001
    )


def test_a_dearer_market_raises_retentions_and_margins_set_them_apart():
    for name, loss_ratio in (("cheap", 0.85), ("dear", 0.6)):
        eventsim.run(companies(loss_ratio=loss_ratio, going_concern={"margin_sd": 0.08}), name=name)
    chosen = eventsim.sql(
        "SELECT extra_margin, max(retention) FILTER (run = 'cheap') AS cheap, max(retention) FILTER (run = 'dear') AS dear "
        "FROM retention_chosen JOIN buyer_founded USING (run, insured_id) GROUP BY insured_id, extra_margin ORDER BY extra_margin"
    )
    assert (chosen["dear"] > chosen["cheap"]).all() and chosen["dear"].n_unique() > 1 and chosen["dear"].is_sorted()


def test_assets_and_their_losses_grow_with_equity():
    eventsim.run(companies(years=6, count=3, fires=0.5), name="growing")
    scenario = companies(years=6, count=3, fires=0.5)
    del scenario["buyers"]
    eventsim.run(scenario, name="still")
    sizes = eventsim.sql(
        "SELECT value::DOUBLE * 0.5 / opening_equity::DOUBLE AS fit, value::DOUBLE / first::DOUBLE AS size FROM policy_bound AS policy "
        "JOIN buyer_year_closed AS books ON books.insured_id = policy.insured_id AND books.day = policy.day + 359 "
        "JOIN (SELECT asset_id, min(value) AS first FROM asset_registered GROUP BY 1) USING (asset_id) WHERE policy.run = 'growing'"
    )
    assert sizes["size"].max() > 3 and sizes["fit"].median() == pytest.approx(1, abs=0.052)
    losses = eventsim.sql(
        "SELECT grown.ground_up_loss / held.value AS grown, still.ground_up_loss / first.value AS still "
        "FROM (FROM insured_loss WHERE run = 'growing') AS grown JOIN (FROM insured_loss WHERE run = 'still') AS still USING (day, asset_id) "
        "JOIN asset_registered AS first ON first.run = 'still' AND first.asset_id = still.asset_id "
        "ASOF JOIN (FROM asset_values WHERE run = 'growing') AS held ON held.asset_id = grown.asset_id AND held.seq < grown.seq"
    )
    assert len(losses) > 3 and losses["grown"].to_list() == pytest.approx(losses["still"].to_list(), abs=1e-8)


def test_a_ruined_buyer_is_replaced_so_that_somebody_pays_every_premium():
    eventsim.run(companies(years=4, equity_ratio=0.15, retentions=[0.3]), name="r")
    demand = eventsim.show("r", "demand")
    assert demand["ruined"].sum() == one("SELECT count(*) FROM buyer_replaced") > 5 and set(demand["buyers"]) == {30}
    assert demand["premium"].equals(eventsim.show("r", "year_stats")["premium"]) and failed_checks("r") == []


def test_a_fork_changes_every_buyers_margin():
    eventsim.run(companies(years=2, count=3, going_concern={"margin_sd": 0.02}), name="r")
    eventsim.fork("r", at_year=2, name="lean", set={"buyers.operating_margin": 0.1})
    falls = eventsim.sql(
        "SELECT (max(operating_profit) - min(operating_profit)) / any_value(opening_equity) FROM buyer_year_closed "
        "WHERE day = 719 GROUP BY insured_id"
    )
    assert falls.to_series().to_list() == pytest.approx([2 * 0.1] * 3)


@pytest.mark.slow
def test_insurers_take_their_risk_models_in_turn_and_price_and_count_by_them():
    scenario = one_year(None, insurers=4, storms=0.5) | {"placement": {"routing": "lead_follow", "lead_share": 0.25}}
    del scenario["reinsurance"], scenario["insurers"]["one"]["programme"]
    scenario["placement"] |= {"follow_share": 0.25, "price_tolerance": 1}
    scenario["insurers"]["one"] |= {"risk_models": ["low", "right", "high"], "attritional_elf": 0}
    scenario["risk_models"] = {
        "low": {"perils": {"storm": 0.5}},
        "right": {"perils": {}},
        "high": {"perils": {"storm": 2}},
    }
    eventsim.run(scenario, name="r")
    assert eventsim.show("r", "insurer_risk_models")["risk_model"].to_list() == ["low", "right", "high", "low"]
    factors = [0.5, 1, 2, 0.5]
    damage = eventsim.sql("SELECT pml_damage_fraction FROM exposure_reported ORDER BY insurer_id").to_series()
    assert damage.to_list() == pytest.approx([0.02 * (200 * 0.5) ** 0.5 * each for each in factors])
    rates = eventsim.sql(
        "SELECT sum(expected_loss) / sum(sum_insured) AS rate FROM policy_bound GROUP BY insurer_id ORDER BY insurer_id"
    )
    assert (
        rates.select(pl.col("rate") / 0.05).to_series().to_list() == pytest.approx(factors) and failed_checks("r") == []
    )
