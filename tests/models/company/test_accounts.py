"""Each mechanic alone, and with each that it can meet, on a company without chance."""

import numpy as np
import pytest
from pytest import approx

from tests.models.company.companies import accounts, certain, events, fork, one_claim

BOOK = {"classes.a": {"premium": 1000, "expense_ratio": 0.3, "loss_ratio": certain(0.6)}}
SLOW_CLAIM = {"classes.a": one_claim(1000, premium=1000, payment_pattern=[0.2, 0.3, 0.5])}
LAYER = {"type": "per_risk_xl", "attachment": 400, "limit": 1000, "premium": 100}
RESERVES = {"classes.old": {"reserves": {"amount": 1000}, "payment_pattern": [0.5, 0.3, 0.2]}}
SOUND = {"default_probability": 0, "recovery_rate": 0.4}
FAILURE = {"type": "ReinsurerFailed", "reinsurer": "x"}


def settled(settings, *forks, origin_year=1):
    rows = events(settings, *forks)["ClaimsSettled"].filter(origin_year=origin_year)
    return rows.drop("class_name", "risk").group_by("year", maintain_order=True).sum().to_dict(as_series=False)


def test_without_a_pattern_or_an_economy_all_is_paid_at_once_and_nothing_earns_interest():
    found = accounts(BOOK | {"years": 2})
    assert found["closing_own_funds"] == found["investments"] == [10_100, 10_200] and found["reserves"] == [0, 0]


def test_a_pattern_moves_cash_and_not_profit():
    found = accounts(BOOK | {"years": 3, "classes.a.payment_pattern": [0.5, 0.25, 0.25]})
    assert found["profit"] == [100] * 3 and found["reserves"] == [300, 450, 450]


def test_a_treaty_recovers_as_the_payments_pass_its_attachment():
    found = settled(SLOW_CLAIM | {"programmes.p.xl": LAYER})
    assert found["paid"] == [200, 300, 500] and found["recovered"] == [0, 100, 500]


def test_recoveries_are_discounted_from_when_they_fall_due():
    found = accounts(SLOW_CLAIM | {"programmes.p.xl": LAYER, "economy.interest.rate": 0.25})
    assert found["reserves"] == [300 * 0.8 + 500 * 0.64] and found["recoverables"] == [100 * 0.8 + 500 * 0.64]


def test_an_aggregate_layer_is_reached_by_two_classes_that_pay_at_different_speeds():
    classes = {"classes.a": one_claim(600), "classes.b": one_claim(600, payment_pattern=[0, 0.5, 0.5])}
    found = settled(classes | {"programmes.p.stop": {"type": "aggregate_xl", "attachment": 800, "premium": 0}})
    assert found["recovered"] == [0, 100, 300]


def test_reserves_that_unwind_at_the_rate_which_the_assets_earn_leave_own_funds_growing_at_it():
    found = accounts(RESERVES | {"years": 4, "economy.interest.rate": 0.05})
    assert found["closing_own_funds"] == approx(10_000 * 1.05 ** np.arange(1, 5), abs=0.03)
    assert found["reserves"] == approx([300 / 1.05 + 200 / 1.05**2, 200 / 1.05, 0, 0], abs=0.005)


def test_bonds_of_the_reserves_duration_hedge_a_change_of_rate():
    due_in_three_more = {"reserves": {"amount": 1000}, "payment_pattern": [0, 0, 0, 1]}
    settings = {"classes.old": due_in_three_more, "company.own_funds": 0, "economy.interest.rate": 0.03}
    fall = fork(1, inject=[{"type": "MarketsShocked", "interest": -0.02}])
    assert accounts(settings | {"assets": {"bonds": 1, "bond_duration": 3}}, fall)["profit"] == approx([0], abs=0.011)
    assert accounts(settings, fall)["profit"] == approx([1000 / 1.03**3 - 1000 / 1.01**3], abs=0.011)


def test_one_inflation_moves_reserves_and_new_claims_and_carries_a_claim_into_a_layer():
    settings = SLOW_CLAIM | RESERVES | {"programmes.p.xl": LAYER | {"attachment": 1000}}
    found = events(settings, fork(1, inject=[{"type": "MarketsShocked", "inflation": 0.1}]))
    assert found["YearAttributed"].select("premium", "reserve").row(0) == (100, 100)
    assert found["ClaimsSettled"].filter(origin_year=1)["recovered"].to_list() == [0, 0, 100]


def test_the_actuary_provides_at_once_for_inflation_that_will_last():
    settings = RESERVES | {"years": 3, "economy.inflation": {"rate": 0, "reversion": 1}}
    found = accounts(settings, fork(1, {"economy.inflation.rate": 0.1}))
    assert found["profit"] == approx([1000 - 500 * 1.1 - 300 * 1.21 - 200 * 1.331, 0, 0], abs=0.011)


def test_a_failed_reinsurer_pays_its_recovery_rate_of_what_falls_due_from_that_year_on():
    treaty = LAYER | {"reinsurers": {"x": 0.5, "y": 0.5}}
    settings = SLOW_CLAIM | {"programmes.p.xl": treaty, "reinsurers": {"x": SOUND, "y": SOUND}}
    assert settled(settings, fork(2, inject=[FAILURE]))["written_off"] == [0, 30, 150]
    assert settled(settings, fork(3, inject=[FAILURE]))["written_off"] == [0, 0, 150]
    later = events(settings, fork(3, inject=[FAILURE]))["ClassRunOff"]
    assert later.select("credit", "later_credit").row(0) == (0, 150)
    assert accounts(settings | {"years": 3}, fork(2, inject=[FAILURE]))["bad_debts"] == [0, 360, 180]
    replaced = settings | {"years": 3, "reinsurers.x.replaced": True}
    assert accounts(replaced, fork(2, inject=[FAILURE]))["bad_debts"] == [0, 360, 0]


def test_a_treaty_without_reinsurers_is_collateralised():
    settings = SLOW_CLAIM | {"programmes.p.xl": LAYER, "reinsurers.x": {"default_probability": 1}}
    assert accounts(settings)["bad_debts"] == [0]


@pytest.mark.parametrize(("amount", "bad_debt"), [(900, 0), (901, 501 * 0.6)])
def test_a_large_catastrophe_on_several_classes_can_bring_a_reinsurer_down(amount, bad_debt):
    settings = {
        "classes": {"a": {"premium": 1}, "b": {"premium": 1}},
        "catastrophes.wind": one_claim(0.01, shares={"a": 0.5, "b": 0.5}),
        "programmes.p.cat": LAYER | {"type": "catastrophe_xl", "reinsurers": {"x": 1}},
        "reinsurers.x": SOUND | {"after_catastrophe": {"above": 900, "default_probability": 1}},
    }
    storm = fork(1, inject=[{"type": "CatastropheStruck", "catastrophe": "wind", "amount": amount}])
    assert accounts(settings, storm)["bad_debts"] == approx([bad_debt])


@pytest.mark.parametrize(("keys", "recovered"), [({}, 0), ({"many_risks": False}, 600)])
def test_a_catastrophe_is_many_risks_unless_it_says_otherwise(keys, recovered):
    storm = one_claim(1000, shares={"a": 1}, **keys)
    found = events({"classes.a.premium": 500, "catastrophes.wind": storm, "programmes.p.xl": LAYER})
    assert found["YearAttributed"].select("premium", "catastrophe").row(0) == (-400, 1000 - recovered)


def test_a_reinstatement_premium_falls_on_the_risk_that_caused_it():
    cover = LAYER | {"type": "catastrophe_xl", "reinstatements": [1.0]}
    storm = one_claim(900, shares={"a": 1})
    found = events(BOOK | {"catastrophes.wind": storm, "programmes.p.cat": cover})
    assert found["YearAttributed"].select("premium", "catastrophe").row(0) == (0, 400 + 50)


def test_a_portfolio_transfer_costs_its_premium_less_the_reserves_and_then_bears_all():
    settings = RESERVES | {"years": 2, "run_off_covers.transfer.premium": 1100}
    found = accounts(settings, fork(2, inject=[{"type": "ReservesShocked", "change": 0.5}]))
    assert found["profit"] == [-100, 0] and found["recoverables"] == found["reserves"] == [500, 300]


def test_an_adverse_development_cover_pays_last_and_can_be_exhausted():
    cover = {"attachment": 1100, "limit": 300, "share": 0.5, "reinsurers": {"x": 1}}
    settings = RESERVES | {"run_off_covers.adverse": cover, "reinsurers.x": SOUND}
    shock = {"type": "ReservesShocked", "change": 0.5, "class": "old"}
    found = settled(settings, fork(1, inject=[shock]), fork(3, inject=[FAILURE]), origin_year=0)
    assert (found["paid"], found["recovered"], found["written_off"]) == ([750, 450, 300], [0, 50, 100], [0, 0, 60])


def test_a_cover_in_force_is_already_in_own_funds_and_one_that_is_bought_earns_no_interest_on_its_premium():
    settings = RESERVES | {"economy.interest.rate": 0.25, "run_off_covers.all.share": 1}
    fair = 500 * 0.8 + 300 * 0.8**2 + 200 * 0.8**3
    assert accounts(settings)["profit"] == accounts(settings | {"run_off_covers.all.premium": round(fair, 2)})["profit"]
    assert accounts(settings)["profit"] == [2500]


def test_a_reserve_shock_reaches_earlier_years_of_the_plan_and_not_the_current_one():
    found = accounts(SLOW_CLAIM | {"years": 2}, fork(2, inject=[{"type": "ReservesShocked", "change": 0.25}]))
    assert found["profit"] == [0, -200]


def test_growth_scales_the_plan_and_the_treaties_premiums_and_leaves_their_layers():
    settings = {"years": 3, "classes.a": one_claim(1000, premium=2000, expenses=50, growth=0.1)}
    found = accounts(settings | {"programmes.p.xl": LAYER})
    assert (found["premium"], found["expenses"]) == ([2000, 2200, 2420], [50, 55, 60.5])
    assert (found["reinsurance_premium"], found["recoveries"]) == ([100, 110, 121], [600, 700, 810])
    assert accounts(settings, fork(3, {"classes.a.growth": -0.5}))["premium"] == [2000, 2200, 1100]


def test_growth_brings_more_claims_on_single_risks_and_larger_catastrophes():
    often = {"distribution": "poisson", "mean": 2}
    settings = {"years": 2, "paths": 2000, "classes.a": {"frequency": often, "severity": certain(10), "growth": 1}}
    settings["catastrophes.wind"] = {"frequency": often, "severity": certain(7), "shares": {"a": 1}}
    claims = events(settings)["ClaimOccurred"].filter(year=2)
    assert set(claims["amount"]) == {10, 14}
    assert [len(claims.filter(amount=each)) / 2000 for each in (10, 14)] == approx([4, 2], abs=0.15)


def test_unearned_premium_is_earned_in_year_1_with_its_claims_and_is_ceded_to_a_quota_share():
    settings = BOOK | {"years": 2, "classes.a.unearned_premium": 500}
    found = accounts(settings)
    assert found["claims"] == [900, 600] and found["profit"] == [150, 100]
    share = {"type": "quota_share", "share": 0.5, "ceding_commission": 0.3}
    assert accounts(settings | {"programmes.p.share": share})["profit"] == [75, 50]


def test_a_revision_moves_what_is_unpaid_on_the_plans_earlier_years_and_their_recoveries():
    keys = {"years": 2, "paths": 2000, "classes.a.reserve_volatility": 0.2, "classes.a.reserves.amount": 500}
    found = events(SLOW_CLAIM | keys | {"programmes.p.share": {"type": "quota_share", "share": 0.5}})
    second, third = (found["ClaimsRevised"].filter(year=year)["change"].to_numpy() for year in (2, 3))
    assert (second.mean(), second.std()) == approx((0, 0.2), abs=0.01)
    assert found["YearAttributed"].filter(year=2)["reserve"].to_numpy() == approx(400 * second, abs=0.02)
    later = (300 * (1 + second) + 500 * (1 + second) * (1 + third) - 800) / 2
    assert found["ClassRunOff"]["later_premium"].to_numpy() == approx(later, abs=0.02)


@pytest.mark.parametrize("year", [1, 2])
def test_a_forks_rates_take_effect_without_any_reversion(year):
    settings = RESERVES | {"years": 2, "economy": {"inflation": {"rate": 0.0}, "interest": {"rate": 0.0}}}
    unpaid = np.array([500, 300, 200][year - 1 :])
    inflated = accounts(settings, fork(year, {"economy.inflation.rate": 0.1}))["profit"][year - 1]
    assert inflated == approx(unpaid @ (1 - 1.1 ** np.arange(1, len(unpaid) + 1)), abs=0.011)
    discounted = accounts(settings, fork(year, {"economy.interest.rate": 0.25}))["profit"][year - 1]
    assert discounted == approx(unpaid @ (1 - 0.8 ** np.arange(len(unpaid))), abs=0.011)


def test_inflation_from_a_file_is_not_expected_to_last():
    economy = {"scenarios": {"inline": [{"path": 1, "year": 1, "inflation": 0.1}]}, "inflation": {"rate": 0}}
    found = events(RESERVES | {"economy": economy})["ClassRunOff"]
    assert found.select("reserve", "later_reserve").row(0) == (100, 0)


def test_a_technical_premium_follows_each_years_exposure():
    plan = {"premium": 1000, "aggregate": certain(600), "unearned_premium": 500, "growth": 0.25}
    pricing = {"expense_ratio": 0, "priced_from": "pilot", "pilot_years": 200}
    layer = {"type": "aggregate_xl", "attachment": 700, "limit": 1000}
    found = accounts({"classes.a": plan, "years": 3, "programmes.p.stop": layer, "technical_premium": pricing})
    assert found["reinsurance_premium"] == found["recoveries"] == [200, 50, 237.5]


def test_the_loss_on_buying_a_cover_is_no_part_of_later_years_capital():
    plan = {
        "classes.a": {"premium": 1000, "loss_ratio": {"distribution": "lognormal", "mean": 0.9, "cv": 0.2}},
        "years": 2,
    }
    assert accounts(plan | RESERVES | {"run_off_covers.all.premium": 1200})["capital"] == accounts(plan)["capital"]


def test_tax_waits_until_a_loss_is_made_good():
    loss = fork(1, inject=[{"type": "OperationalLossOccurred", "amount": 250}])
    assert accounts(BOOK | {"years": 4, "company.tax_rate": 0.2}, loss)["tax"] == [0, 0, 10, 20]


def test_a_share_of_profit_is_paid_after_tax_and_never_on_a_loss():
    settings = BOOK | {"years": 2, "company.tax_rate": 0.2, "company.dividends.share_of_profit": 0.5}
    loss = fork(2, inject=[{"type": "OperationalLossOccurred", "amount": 250}])
    assert accounts(settings, loss)["dividends"] == [40, 0]


def test_a_ruined_company_stands_still_and_its_first_year_is_still_run_off():
    settings = SLOW_CLAIM | {"years": 3, "economy.interest.rate": 0.25, "company.own_funds": 0}
    loss = fork(1, inject=[{"type": "OperationalLossOccurred", "amount": 500}])
    found = accounts(settings, loss)
    assert found["closing_own_funds"] == [1000 - 500 - 200 - 560] * 3 and found["is_ruined"] == [True] * 3
    assert found["premium"] == [1000, 0, 0] and len(events(settings, loss)["OwnFundsExhausted"]) == 1
    assert events(settings, loss)["ClassRunOff"]["later_premium"].to_list() == [0]


def test_after_a_change_of_programme_earlier_claims_keep_their_treaties():
    settings = SLOW_CLAIM | {"years": 3, "programmes.p.xl": LAYER, "company.programme": "p"}
    dropped = fork(2, {"company.programme": "gross"})
    assert accounts(settings, dropped)["recoveries"] == [600, 0, 0]
    assert settled(settings, dropped)["recovered"] == [0, 100, 500]


def test_your_own_scenarios_give_the_rates_and_returns_and_go_round():
    rows = [
        {"path": name, "year": year, "interest": rate, "equities": gain, "inflation": rise}
        for name, rate, gain, rise in (("up", 0.25, 0.5, 0.1), ("down", 0.0, -0.5, -0.1))
        for year in (1, 2)
    ]
    economy = {"scenarios": {"inline": rows}, "interest": {"rate": 0.0}}
    found = events(RESERVES | {"economy": economy, "assets": {"cash": 0.5, "equities": 0.5}, "years": 2, "paths": 3})
    first = found["AccountsClosed"].filter(year=1)
    assert first["investment_income"].to_list() == [2750, -2750, 2750] and first["claims"].to_list() == [100, -100, 100]
    assert first["reserves"].to_list() == approx([1.1 * (300 * 0.8 + 200 * 0.64), 450, 404.8])
