"""The company's views and every verb, on a run in which all its features meet."""

import shutil

import polars as pl
import pytest
from pytest import approx

import eventsim
from tests.helpers import SMALL_MARKET, assert_sound, failed_checks, one, tamper
from tests.models.company.companies import BUSY, certain, one_claim, rows, run

RISKS = ["premium", "catastrophe", "reserve", "credit", "market", "operational"]
STRESSES = [
    {"type": "CatastropheStruck", "catastrophe": "wind", "amount": 1.5e8},
    {"type": "ClaimOccurred", "class": "liability", "amount": 5e6},
    {"type": "MarketsShocked", "equities": -0.4, "bonds": -0.05, "interest": 0.01, "inflation": 0.03},
    {"type": "ReservesShocked", "change": 0.1},
    {"type": "ReinsurerFailed", "reinsurer": "birch"},
    {"type": "OperationalLossOccurred", "amount": 1e6},
]


@pytest.fixture(scope="module")
def busy_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("company") / "runs.duckdb"
    eventsim.run("company-specialty", name="r", set=BUSY | {"paths": 200}, log=log)
    return log


@pytest.fixture
def busy(busy_log, tmp_path):
    return shutil.copy(busy_log, tmp_path / "runs.duckdb")


def test_it_passes_the_audit_replays_and_shows_each_risk_at_work(busy):
    assert_sound("r")
    activity = rows("r", "activity", "name")
    assert set(RISKS) <= activity.keys() and min(each["times"] for each in activity.values()) > 0


def test_capital_is_the_point_of_the_accounts_and_its_parts_add_up(busy):
    first = eventsim.show("r", "company_years").filter(year=1)
    capital = rows("r", "company_capital", "horizon")
    assert capital["one_year"]["capital"] == float((-first["profit"]).sort()[189])
    by_class, by_risk = eventsim.show("r", "class_risk_capital"), eventsim.show("r", "risk_capital")
    for horizon, row in capital.items():
        risks = dict(by_risk.filter(horizon=horizon).select("risk", "allocated").rows())
        assert sum(risks.values()) == approx(row["capital"] + row["expected_profit"], abs=0.01)
        assert dict(by_class.filter(horizon=horizon).group_by("risk").agg(pl.sum("allocated")).rows()) == approx(risks)


@pytest.mark.parametrize("by", [["risk"], pytest.param(["risk", "item"], marks=pytest.mark.slow)])
def test_the_explanation_of_capital_is_its_allocation(busy, by):
    found = eventsim.explain("r", "company_capital.capital", where={"horizon": "ultimate"}, by=by, limit=100)
    parts = dict(found.contributions.group_by("risk").agg(pl.sum("contribution").cast(float)).rows())
    allocated = {risk: row["allocated"] for risk, row in rows("r", "risk_capital", "risk", horizon="ultimate").items()}
    profit = rows("r", "company_capital", "horizon")["ultimate"]["expected_profit"]
    assert parts == approx(allocated | {"less the expected profit": -profit}, abs=0.2)


@pytest.mark.slow
def test_a_fork_with_every_stress_and_change_is_sound_and_can_be_followed(busy):
    changes = {"company.programme": "gross", "classes.property.growth": 0.2, "economy.inflation.rate": 0.06}
    eventsim.fork("r", at_year=2, name="f", set=changes, inject=[each | {"year": 2, "day": 9} for each in STRESSES])
    assert_sound("f")
    closed = eventsim.show("f", "company_years", path=3).row(-1, named=True)
    assert eventsim.state("f", "company", path=3)["own_funds"].item() == closed["closing_own_funds"]
    for agent in ("markets", "reinsurers", "programme", "actuary", "risk_manager"):
        assert len(eventsim.state("f", agent, path=3, day=500)) == 1 and len(eventsim.trace("f", agent, path=3)) > 1
    ruin = eventsim.sql("FROM own_funds_exhausted WHERE run = 'f' AND day = 719 ORDER BY path").row(0, named=True)
    assert "amount=150,000,000" in eventsim.why("f", ruin["seq"], path=ruin["path"]).influences["details"][0]
    where = {"path": ruin["path"], "year": 2}
    assert (
        eventsim.explain("f", "company_years.closing_own_funds", where=where).contributions["contribution"][0] == -1.5e8
    )


TAMPERINGS = {
    "balance_sheet_balances": "UPDATE accounts_closed SET investments = investments + 0.01",
    "own_funds_follow_the_accounts": "UPDATE accounts_closed SET expenses = expenses + 0.01",
    "classes_add_up_to_the_risks": "UPDATE class_run_off SET credit = credit + 0.01",
    "tax_and_dividends_follow_the_rules": "UPDATE accounts_closed SET tax = 0",
    "accounts_match_their_events": "UPDATE operational_loss_occurred SET amount = amount + 0.01",
    "reserves_roll_forward": "UPDATE recovery_made SET amount = amount + 0.01",
    "ultimate_follows_the_payments": "UPDATE claims_settled SET paid = paid + 1 WHERE day > 1500",
    "bad_debts_follow_failures": "DELETE FROM reinsurer_failed",
    "investments_earn_their_returns": "UPDATE markets_closed SET equity_return = equity_return + 1e-6",
}


@pytest.mark.slow
@pytest.mark.parametrize("check", TAMPERINGS)
def test_each_audit_check_can_fail(busy, check):
    tamper(TAMPERINGS[check])
    assert check in failed_checks("r")


RARELY = {"distribution": "binomial", "trials": 1, "probability": 0.1}
TWO_WAYS_TO_FAIL = {
    "paths": 1600,
    "record": "summary",
    "sampling": "sobol",
    "capital.level": 0.9,
    "capital.cost_of_capital": 0.1,
    "company.own_funds": 500,
    "classes.a.premium": 100,
    "catastrophes.wind": {"frequency": RARELY | {"probability": 0.2}, "severity": certain(400), "shares": {"a": 1}},
    "operational": {"frequency": RARELY, "severity": certain(300)},
}


@pytest.mark.slow
def test_stories_stresses_and_ranks_on_a_company_with_two_risks(caplog):
    run(TWO_WAYS_TO_FAIL)
    assert rows("r", "company_capital", "horizon")["one_year"]["economic_profit"] == approx(-10 - 0.1 * 300, abs=1)
    stories = eventsim.show("r", "company_stories")
    assert stories.filter(outcome="one_year").select("story", "share").rows() == [("catastrophe", 1)]
    (ruin,) = stories.filter(outcome="ruin").to_dicts()
    assert (ruin["story"], ruin["loss"]) == ("catastrophe, with operational", 600)
    assert ruin["paths"] / 1600 == approx(0.02, abs=0.01)

    storm = {"type": "ClaimOccurred", "class": "a", "amount": 310, "many_risks": True, "year": 1, "day": 0}
    eventsim.fork("r", at_year=1, name="f", inject=[storm])
    rarity = rows("f", "stress_rarity", "risk")
    assert {risk: row["added_loss"] for risk, row in rarity.items()} == dict.fromkeys(
        ("all", "catastrophe", "gross_catastrophes"), 310
    )
    assert rarity["catastrophe"]["return_period"] == approx(5, rel=0.01)
    assert rarity["all"]["probability"] == ruin["paths"] / 1600
    solvency = eventsim.show("f", "stress_solvency").row(0, named=True)
    assert (solvency["solvency_ratio_before"], solvency["solvency_ratio"]) == approx((600 / 300, 290 / 300))
    assert eventsim.sql("FROM stress_solvency WHERE run = 'f'").row(0, named=True) == solvency
    eventsim.fork("r", at_year=1, name="one", inject=[storm | {"path": 7}])
    assert rows("one", "stress_rarity", "risk")["all"]["added_loss"] == 310
    assert "The fork costs 310" in eventsim.report("f").answer
    assert "treats its stress as certain" in caplog.text
    assert eventsim.show("f", "company_stories").filter(outcome="ruin")["catastrophe"].min() >= 310
    eventsim.remove("r")
    assert eventsim.show("f", "stress_rarity").is_empty()

    ranks = eventsim.sql(query="rank_result", params={"run": "f", "operational": -300, "credit": 0})
    assert dict(ranks.select("risk", "percentile").rows()) == approx({"operational": 0.05, "credit": 0.5}, abs=0.001)


@pytest.mark.slow
def test_an_outlook_that_would_mislead_is_warned_of_or_left_empty(caplog):
    old = {"reserves": {"amount": 1000, "cv": 0.5}, "payment_pattern": [0.5, 0.5]}
    settings = {"classes.a": old, "years": 3, "paths": 400, "company.own_funds": 500}
    run(settings)
    last = rows("r", "solvency_outlook", "year")[3]
    assert last["ruin_probability"] > 0.05 and last["median_ratio"] is None and "too low" not in caplog.text
    writing = settings | {"classes.a": old | {"premium": 1000, "loss_ratio": certain(0.9)}}
    run(writing | {"classes.a.reserve_volatility": 0.3}, "uncertain")
    assert "too low" not in caplog.text
    run(writing, "known")
    assert "breach and ruin in later years are too low" in caplog.text


@pytest.mark.slow
def test_sensitivities_and_steps_of_a_company_without_chance(cli):
    plan = {"premium": 1000, "expense_ratio": 0.3, "loss_ratio": certain(0.9)}
    settings = {"classes.a": plan, "assets": {"cash": 1}, "paths": 200, "years": 2, "classes.a.growth": 0.1}
    run(settings)
    found = eventsim.sensitivity("r")
    effects = {"classes.a.expense_ratio": 30, "classes.a.premium": 20, "company.own_funds": 0, "assets.cash": None}
    assert dict(found.select("key", "effect").rows()) == effects and found["key"].to_list() == list(effects)
    assert "+" not in cli("sensitivity", "r", "--key", "classes.*.premium", "--change", "-0.5").out
    assert (
        eventsim.sensitivity("r", figure="company_years.premium", where={"year": 2}, keys="classes.a.growth")[
            "effect"
        ].item()
        == 10
    )
    cli.refuses("sensitivity", "r", "--key", "clases", saying="holds no amount or rate")
    cli.refuses("sensitivity", "r", "--change", "0", saying="For 10%, give 0.1")
    run(settings | {"classes.a.premium": 2000, "operational": one_claim(5)}, "later")
    assert eventsim.diff("r", "later", steps=True).steps["change"].to_list() == [200, 5]


@pytest.mark.slow
def test_pricing_takes_components_and_horizons_and_leaves_out_a_class_without_premium(busy, caplog):
    pricing = {"model": "pricing", "target_return_on_capital": 0.1, "capital_from": {"run": "r"}}
    capital = rows("r", "company_capital", "horizon")
    eventsim.run(pricing, name="p")
    assert "left out, with its capital: asbestos" in caplog.text
    assert set(eventsim.show("p", "class_pricing")["class"]) == {"property", "liability"}
    eventsim.run(pricing | {"capital_horizon": "ultimate", "discontinued_capital": "spread_by_premium"}, name="all")
    whole = capital["ultimate"]["capital"] + capital["ultimate"]["expected_profit"]
    assert float(one("SELECT sum(capital) FROM capital_allocated WHERE run = 'all'")) == approx(whole, abs=0.1)
    parts = rows("p", "capital_components", "component", horizon="one_year", **{"class": "liability"})
    own = rows("r", "class_risk_capital", "risk", horizon="one_year", **{"class": "liability"})
    assert float(parts["reserve"]["amount"]) == approx(own["reserve"]["allocated"], abs=0.01)
    assert float(parts["unexpired"]["amount"] / parts["new_business"]["amount"]) == approx(9 / 35)
    assert_sound("p")
    with pytest.raises(eventsim.EventsimError, match="run the company with"):
        eventsim.run(pricing | {"capital_from": {"run": "r", "programme": "gross"}}, name="gross")


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, -1])
def test_activity_serves_a_market_and_a_company_in_one_log(order, caplog):
    makers = [
        lambda: eventsim.run("market-mixed", name="m", set=SMALL_MARKET),
        lambda: run({"operational": one_claim(1)}),
    ]
    for make in makers[::order]:
        make()
    for name in ("m", "r"):
        own = eventsim.show(name, "activity")
        assert len(own) and sorted(eventsim.sql(f"FROM activity WHERE run = '{name}'").rows()) == sorted(own.rows())
        caplog.clear()
        assert failed_checks(name) == [] and "activity" not in caplog.text


@pytest.mark.slow
def test_the_treaty_models_views_pass_over_a_company_in_the_same_log(caplog):
    run({"classes": {"a": one_claim(1), "b": one_claim(2)}, "years": 2, "paths": 20, "record": "summary"})
    run({"classes.a": one_claim(1), "paths": 20}, "whole")
    eventsim.run("treaty-book", name="t", paths=20)
    caplog.clear()
    for view in ("class_years", "class_losses", "exceedance", "treaty_years"):
        assert set(eventsim.sql(f"FROM {view}")["run"]) == {"t"}
    assert (
        set(eventsim.sql(query="worst_treaty_years", params={"top": 99})["run"]) == {"t"}
        and "summary" not in caplog.text
    )
