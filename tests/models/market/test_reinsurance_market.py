"""Treaties valued, traded and credited in one way, against closed forms and against their own settlement."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import eventsim
from eventsim.insurance.net_curves import NetCurve
from eventsim.insurance.occurrences import Used, cede
from eventsim.insurance.treaties import AggregateXL, CatastropheXL, PerRiskXL, QuotaShare
from tests.helpers import assert_sound, failed_checks, one
from tests.models.market.test_coupled import one_year
from tests.models.market.worlds import SMALL_COUPLED, STORMY

TOWER = {"bands": [{"from_value": 0, "tops": [0.2, 0.4, 1.0]}]}
PER_RISK = {"type": "per_risk_xl", "attachment": 2_000_000, "limit": 2_000_000}
STORM_COVER = {"type": "catastrophe_xl", "attachment": 5_000_000, "limit": 20_000_000, "reinstatements": []}


def half_losses(programme, frequency=0.02, years=2, market=None, **reinsurance):
    """One insurer has all three layers of 100 assets of 10m, and each fire destroys half of one."""
    terms = {"reinsurers": 1, "capital": 10**9, "programmes": {"outward": programme}} | reinsurance
    if market is not False:
        terms["market"] = {"modelled_years": 2000, "insurers_choose": False} | (market or {})
    scenario = one_year(terms) | {
        "years": years,
        "placement": {"routing": "lead_follow"},
        "towers": TOWER,
        "solvency": {},
    }
    scenario["insureds"]["all"] |= {"count": 100, "size_cv": 0}
    scenario["perils"]["fire"] |= {
        "frequency": {"distribution": "poisson", "mean": frequency},
        "damage": {"distribution": "lognormal", "mean": 0.5, "cv": 0},
    }
    return scenario


def quoted(column, treaty):
    return float(one(f"SELECT {column} FROM treaty_quoted WHERE day = 360 AND treaty = '{treaty}'"))


def storm_in_year_two(scenario, damage):
    scenario["perils"]["storm"]["frequency"]["mean"] = 0.1
    scenario["perils"]["storm"]["damage"] = {"distribution": "pareto", "minimum": 0.001, "shape": 1.5}
    eventsim.run(scenario, name="calm")
    event = {"type": "LossEvent", "peril": "storm", "damage_fraction": damage, "year": 2, "day": 99}
    eventsim.fork("calm", at_year=2, name="storm", inject=[event])


@pytest.mark.parametrize("kind", ["per_risk_xl", "catastrophe_xl"])
def test_without_the_market_too_an_assets_layers_are_rated_as_one_risk(kind):
    eventsim.run(half_losses({"xl": PER_RISK | {"type": kind}}, years=1, market=False, loading=0.3), name="r")
    assert float(one("SELECT premium FROM treaty_rated")) == pytest.approx(1.3 * 100 * 0.02 * 2e6)
    assert float(
        eventsim.show("r", "actual_vs_expected").filter(name="outward.xl")["expected"].item()
    ) == pytest.approx(4e6)


def test_a_treaty_is_valued_net_of_what_inures_and_under_its_annual_terms():
    layer = PER_RISK | {"priority": 2, "reinstatements": [1.0], "aggregate_deductible": 1_750_000}
    programme = {"share": {"type": "quota_share", "share": 0.25}, "risk": layer}
    eventsim.run(half_losses(programme, market={"cost_of_capital": 0}, loading=0.3, hardening=0))
    # A loss of 5m leaves 3.75m, and so 1.75m in the layer. An asset's second loss finds its lower layers used up.
    chances = stats.binom(100, 1 - math.exp(-0.02)).pmf(range(30))
    recovered = [min(max(count - 1, 0) * 1.75e6, 4e6) for count in range(30)]
    expected, reinstating = chances @ recovered, chances @ [min(each / 2e6, 1) for each in recovered]
    assert quoted("expected_recovery", "risk") == pytest.approx(expected, rel=0.05)
    assert quoted("premium", "risk") == pytest.approx(1.3 * expected / (1 + reinstating), rel=0.05)
    assert quoted("cost", "risk") == pytest.approx(0.3 * quoted("expected_recovery", "risk"))


def test_a_peril_too_rare_to_strike_any_one_asset_in_the_modelled_years_is_still_valued():
    eventsim.run(half_losses({"risk": PER_RISK}, frequency=0.0002))
    # 40 losses are expected in the modelled years, with a deviation of 4.9.
    assert quoted("expected_recovery", "risk") == pytest.approx(100 * 0.0002 * 2e6, rel=0.4)


AMOUNTS = st.integers(1, 1000).map(lambda each: each * 10**6)
ANNUAL = {"aggregate_deductible": st.just(0) | AMOUNTS, "aggregate_limit": st.none() | AMOUNTS}
LAYER = {"attachment": AMOUNTS, "limit": st.none() | AMOUNTS, "share": st.floats(0.1, 1)}
TREATIES = st.one_of(
    st.tuples(st.just(QuotaShare), st.fixed_dictionaries({"share": st.floats(0.1, 1), **ANNUAL})),
    st.tuples(st.sampled_from([PerRiskXL, CatastropheXL]), st.fixed_dictionaries(LAYER | ANNUAL)),
    st.tuples(st.just(AggregateXL), st.fixed_dictionaries(LAYER)),
)


@given(st.lists(st.tuples(TREATIES, st.floats(0, 1), st.sampled_from([None, ("a",), ("b",)])), max_size=4), AMOUNTS)
def test_the_credit_for_a_claim_is_what_settlement_would_pay(treaties, claim):
    programme = {
        str(at): kind(priority=at, classes=lines, **terms) for at, ((kind, terms), _, lines) in enumerate(treaties)
    }
    placed = {str(at): part for at, (_, part, _) in enumerate(treaties)}
    paid = sum(recovery * placed[name] for name, *_, recovery in cede(programme, [("a", 3 * claim)], {}))
    credited = NetCurve.as_settled(programme, placed, {}, "claim", ["a"]).net_of(3 * claim)
    assert credited == pytest.approx(3 * claim - paid, abs=10)


def test_the_credit_stops_where_the_years_cover_does():
    programme = {"risk": PerRiskXL(attachment=10, limit=50, reinstatements=(1.0,))}
    ((*_, recovery),) = cede(programme, [("a", 100)], {"risk": Used(0, 80)})
    assert NetCurve.as_settled(programme, {"risk": 1}, {"risk": 20}, "claim", ["a"]).net_of(100) == 100 - recovery == 80


def test_the_line_limit_is_for_all_of_an_assets_layers_together():
    scenario = half_losses({"risk": PER_RISK}, years=1)
    scenario["insurers"]["one"]["net_line_capacity"] = 0.003
    eventsim.run(scenario | {"placement": {"routing": "lead_follow", "minimum_order": 0.01}}, name="r")
    assert float(one("SELECT sum(sum_insured) FROM policy_bound WHERE asset_id = 1")) == pytest.approx(
        3e6 + 2e6, rel=1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize(("capital", "reason"), [(10**9, "cover_eroded"), (4_000_000, "reinsurer_defaulted")])
def test_cover_that_is_used_up_or_has_failed_stops_counting(capital, reason):
    cover = STORM_COVER if reason == "cover_eroded" else STORM_COVER | {"reinstatements": [0, 0]}
    storm_in_year_two(
        half_losses({"storm": cover}, frequency=0, capital=capital, leverage=10, market={"tail_years": 2}), 0.05
    )
    calm, storm = (eventsim.show(run, "exposure").filter(year=2).row(0, named=True) for run in ("calm", "storm"))
    assert one(f"SELECT count(*) FROM {reason} WHERE run = 'storm'") == 1
    assert calm["net_pml"] < calm["pml"] and storm["net_pml"] == storm["pml"]


@pytest.mark.parametrize(
    "token",
    [
        {"type": "quota_share", "share": 0.9, "aggregate_limit": 1000, "premium": 2000},
        {"type": "catastrophe_xl", "attachment": 0, "limit": 1000},
    ],
)
def test_a_token_treaty_frees_next_to_no_capital(token):
    eventsim.run(half_losses({"token": token}))
    chosen = eventsim.sql("FROM programme_chosen WHERE day = 360").row(0, named=True)
    assert chosen["programme"] and 0.99 < chosen["capital_needed"] / chosen["capital_without"] <= 1


def test_an_insurer_buys_only_what_costs_less_than_the_capital_it_frees_and_charges_for_it():
    layer = {"risk": PER_RISK | {"limit": 3_000_000}}
    for name, loading in (("cheap", 0.02), ("dear", 2)):
        market = {"insurers_choose": True, "cost_of_capital": 0}
        eventsim.run(half_losses(layer, market=market, loading=loading) | {"solvency": {"premium_floor": 0}}, name=name)
    cheap, dear = eventsim.sql("FROM programme_chosen WHERE day = 360 ORDER BY run").to_dicts()
    assert (cheap["programme"], dear["programme"], dear["cost"]) == ("outward", None, 0)
    # The layer leaves 2m of each loss of 5m.
    assert float(cheap["capital_needed"] / cheap["capital_without"]) == pytest.approx(0.4, abs=0.02)
    charged = (
        "SELECT sum((technical_premium - actuarial_premium) * 0.8 - 0.08 * capital) FROM policy_bound "
        "WHERE run = 'cheap' AND day = 360"
    )
    assert float(one(charged)) == pytest.approx(float(cheap["cost"]), rel=0.01)


def test_a_reinsurer_declines_terms_that_do_not_pay_and_writes_only_what_its_capital_bears():
    generous = {"share": {"type": "quota_share", "share": 0.5, "ceding_commission": 0.97}}
    eventsim.run(half_losses(generous), name="generous")
    assert eventsim.sql("SELECT day, reason FROM treaty_declined").rows() == [(360, "price")]
    assert one("SELECT max(day) FROM treaty_placed") == 0
    eventsim.run(half_losses({"risk": PER_RISK}, frequency=0.002, capital=1_500_000), name="thin")
    last = eventsim.sql(
        "SELECT part, requirement, capital FROM treaty_placed JOIN reinsurer_tail_modelled USING (run, day, reinsurer_id) "
        "JOIN (SELECT run, day + 1 AS day, reinsurer_id, capital FROM reinsurer_year_closed) USING (run, day, reinsurer_id) "
        "WHERE run = 'thin' AND day = 360"
    ).row(0, named=True)
    assert 0 < last["part"] < 10_000 and float(last["requirement"]) == pytest.approx(float(last["capital"]), rel=1e-3)


def test_a_steady_book_is_paid_for_at_inception():
    eventsim.run(half_losses({"risk": PER_RISK}))
    paid = dict(eventsim.sql("SELECT day, amount FROM reinsurance_premium_paid WHERE day >= 360").rows())
    assert float(paid[360]) == quoted("premium", "risk") > 4e6 and abs(paid.get(719, 0)) <= 0.01


def test_losses_harden_prices_and_a_hard_year_draws_in_a_reinsurer():
    market = {"tail_years": 2, "entry_factor": 1.3}
    storm_in_year_two(half_losses({"storm": STORM_COVER}, 0, 4, market, capital=40_000_000), 0.05)
    years = eventsim.show("storm", "reinsurers")
    before, struck, after = years.filter(reinsurer=1).head(3).to_dicts()
    assert after["price_factor"] == pytest.approx(1 + float((struck["claims"] - struck["premium"]) / before["closing"]))
    assert (
        years.filter(reinsurer=2)["year"].to_list() == [4]
        and eventsim.show("calm", "reinsurers")["reinsurer"].max() == 1
    )


def test_the_stormy_world_has_every_event_and_every_check_passes(traded):
    for table in ("reinsurer_replaced", "cover_eroded", "treaty_declined", "reinsurance_premium_paid WHERE amount < 0"):
        assert one(f"SELECT count(*) FROM {table}") > 0, table
    assert failed_checks("t") == []
    assert eventsim.show("t", "reinsurers")["closing"].max() > SMALL_COUPLED["reinsurance.capital"]


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize("retrocession", ["xl", "proportional"])
def test_it_replays_and_equals_its_unchanged_fork_and_its_paths_run_alone(retrocession):
    settings = SMALL_COUPLED | STORMY | {"reinsurance.retrocession.type": retrocession}
    run = eventsim.run("market-coupled", name="r", paths=2, set=settings, workers=1)
    assert_sound("r")
    assert eventsim.fork("r", at_year=3).digest == run.digest
    assert eventsim.run("market-coupled", name="apart", paths=2, set=settings, workers=2).digest == run.digest
    days = eventsim.sql("SELECT DISTINCT day % 360 FROM retrocession_premium_paid").to_series().to_list()
    assert days == [0 if retrocession == "xl" else 359]


@pytest.mark.slow
def test_a_market_without_perils_runs():
    scenario = half_losses({"risk": PER_RISK}) | {"perils": {}}
    assert failed_checks(eventsim.run(scenario).name) == [] and quoted("expected_recovery", "risk") == 0


def test_a_catastrophe_too_rare_for_the_modelled_years_is_warned_of(cli):
    assert "too few to value" in cli("check", "market-coupled", "--set=perils.earthquake.frequency.mean=0.002").err
