"""Each mechanic, against the same market without it."""

import json
from decimal import Decimal
from pathlib import Path

import polars as pl
import pytest

import eventsim
from tests.helpers import ROOT, assert_sound, failed_checks, one
from tests.models.market.worlds import STORMY, compared, lloyds, lloyds_without

NO_TOWERS = ("towers", "insurers.excess.layers")
NO_BROKERS = ("brokers", "pricing.relationship_discount")


def both(expression, table, where="true"):
    found = dict(eventsim.sql(f"SELECT run, ({expression})::DOUBLE FROM {table} WHERE {where} GROUP BY run").rows())
    return found.get("on"), found.get("off")


@pytest.mark.parametrize("name", ["market-baseline", "market-mixed"])
def test_with_every_mechanic_off_the_plain_markets_give_their_pinned_figures(name):
    eventsim.run(name, paths=2)
    figures = eventsim.show(name).select(
        "policies", "premium", "claims", "ground_up_loss", "dropped", "insolvencies", "entrants", "capital"
    )
    pinned = json.loads((ROOT / "tests/fixtures/plain-markets.json").read_text())[name]
    assert [" ".join(map(str, row)) for row in figures.rows()] == pinned


def test_towers_follow_the_size_bands_and_rates_fall_with_height():
    lloyds("on", insureds__energy__sum_insured=150_000_000)
    lloyds("off", *NO_TOWERS, insureds__energy__sum_insured=150_000_000)
    towers = eventsim.sql("SELECT value, max(layer) FROM coverage_requested WHERE run = 'on' GROUP BY value").rows()
    bands = ((1e9, 8), (4e8, 5), (1e8, 3), (3e7, 2), (0, 1))
    assert all(layers == next(count for least, count in bands if value >= least) for value, layers in towers)
    rates = eventsim.sql(query="rate_by_layer", params={"run": "on", "without": "off"})
    assert rates.filter(run="off")["layer"].to_list() == [1]
    first, second, third = rates.filter(run="on", tower=3)["rate_on_line"]
    assert first > second > third


def test_a_layer_above_its_own_reservation_price_is_rejected_alone():
    lloyds("on", towers__max_rates=[1.0, 1e-9])
    assert one("SELECT max(layer) FROM policy_bound") == 1 and one("SELECT count(*) FROM quote_rejected") > 0


@pytest.mark.slow
def test_panels_place_risks_that_are_too_large_for_any_one_insurer():
    slips_only = (*NO_TOWERS, *NO_BROKERS, "experience_rating", "pricing.herding", "insurers.aggressive.lines")
    lloyds("on", *slips_only)
    lloyds("off", *slips_only, "placement")
    dropped, dropped_whole = both("sum(dropped)", "year_stats")
    assert dropped < dropped_whole / 2
    assert one("SELECT count(*) FROM risk_placed WHERE offered > 10000 AND signed = 10000") > 0
    assert one("SELECT count(*) FROM risk_placed WHERE signed < 10000") > 0
    assert_sound("off")


@pytest.mark.slow
def test_herding_narrows_the_spread_of_prices():
    lloyds("on", paths=8, pricing__herding=0.5)
    lloyds("off", "pricing.herding", paths=8)
    spread = compared("price_dispersion")["price_dispersion"]
    # Every follower goes half way to one price, so the spread halves.
    assert spread["difference_high"] < 0 and spread["mean"] / spread["mean_without"] == pytest.approx(0.5, abs=0.1)


@pytest.mark.slow
def test_relationships_make_placement_sticky_and_entrants_start_low():
    roomy = {f"insurers__{kind}__capital": 300_000_000 for kind in ("composite", "aggressive", "excess")}
    lloyds("on", paths=8, entry__avt_threshold=0.5, exposure__gross_line_share=100, **roomy)
    lloyds("off", *NO_BROKERS, paths=8, entry__avt_threshold=0.5, exposure__gross_line_share=100, **roomy)
    assert compared("placement_stickiness")["lead_kept"]["difference_low"] > 0.5
    scores = eventsim.show("on", "relationships").filter(year=3, premium=0)
    assert scores.filter(insurer=9)["score"].unique().to_list() == [pytest.approx(0.2 + 0.1 * (0.5 - 0.2))]


def test_experience_rating_charges_those_with_more_damage_more():
    for name, without in (("on", ()), ("off", ("experience_rating",))):
        lloyds(name, *without, insureds__property__proneness_cv=1.0)
    rates = (
        "(SELECT run, asset_id, sum(premium) / sum(sum_insured) AS rate FROM policy_bound WHERE day >= 1440 "
        "AND layer_limit = value GROUP BY ALL) JOIN (SELECT run, asset_id, sum(ground_up_loss / value) AS damage "
        "FROM insured_loss l JOIN asset_registered USING (run, asset_id) WHERE l.day < 1080 GROUP BY ALL) USING (run, asset_id)"
    )
    rated, unrated = both("corr(rate, damage)", rates)
    assert rated > 0.5 > unrated


def test_market_statistics_pull_prices_together_a_year_late():
    wrong = {"insurers__aggressive__attritional_elf": 0.04}
    lloyds("on", pricing__credibility_policies=1e6, **wrong)
    lloyds("off", "pricing.credibility_policies", **wrong)
    spread = "(SELECT run, min(day) AS day, max(expected_loss) / nullif(min(expected_loss), 0) AS ratio FROM line_offered GROUP BY run, submission_id)"
    assert len(set(both("round(avg(ratio), 9)", spread, "day < 360"))) == 1
    blended, alone = both("avg(ratio)", spread, "day >= 360")
    assert blended < alone


def test_an_unanchored_catastrophe_loading_decays_in_quiet_years():
    quiet = {f"perils__{peril}__frequency__mean": 1e-6 for peril in ("hurricane", "earthquake", "windstorm")}
    lloyds("on", pricing__anchored_cat=False, **quiet)
    lloyds("off", **quiet)
    drifting, anchored = both("min(cat_elf)", "insurer_year_closed", "insurer_id = 1")
    assert (drifting, anchored) == (pytest.approx(0.0028 * 0.9**5), None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "value", "where", "ratio"),
    [
        ("pricing__territory_loadings", {"atlantic": 0.03, "europe": 0.5}, "territory = 'europe' AND layer = 1", 1.5),
        ("towers__loadings", [0.25], "territory = 'europe' AND layer = 1", 1.25),
        ("insurers__composite__profit_margin", 0.2, "kind = 'composite'", (0.6415 - 0.07) / (0.6415 - 0.2)),
    ],
)
def test_a_loading_or_margin_raises_the_price_by_its_formula(setting, value, where, ratio):
    lloyds("on", years=1, **{setting: value})
    lloyds("off", years=1)
    quotes = (
        "lead_quoted JOIN (SELECT run, submission_id, territory, layer FROM slip_opened) USING (run, submission_id)"
    )
    loaded, plain = both("arg_min(actuarial_premium / expected_loss, seq)", quotes, where)
    assert loaded / plain == pytest.approx(ratio, rel=1e-4)


def test_an_insensitive_insurer_ignores_the_cycle():
    steady = {f"insurers__{kind}__cycle_sensitivity": 0 for kind in ("composite", "aggressive", "excess")}
    lloyds("on", pricing__relationship_discount=0)
    lloyds("off", pricing__relationship_discount=0, **steady)
    moved, still = both("max(abs(premium / technical_premium - 1))", "lead_quoted", "technical_premium > 1000")
    assert still == 0 and moved > 0.05


def test_the_flows_of_money_are_separate_and_distributions_hold_capital_down():
    profitable = {"insurers__composite__profit_margin": 0.3, "insurers__aggressive__profit_margin": 0.3}
    lloyds("on", **profitable)
    lloyds("off", "money.target_solvency", "money.investment_return", **profitable)
    expenses = eventsim.show("on", "expenses").select(pl.sum("brokerage", "management", "subscription", "levy")).row(0)
    premium = one("SELECT sum(premium) FROM year_stats WHERE run = 'on'")
    assert [float(each / premium) for each in expenses] == pytest.approx([0.2, 0.15, 0.005, 0.0035], rel=1e-5)
    assert both("sum(investment) > 0", "capital_flows") == both("sum(distributions) < 0", "capital_flows") == (1, 0)
    paying_out, hoarding = both("arg_max(capital, year)", "year_stats")
    assert paying_out < hoarding


def test_the_calendar_weights_the_quarter_days_and_policies_span_years():
    lloyds("on", years=1, insureds__property__count=88)
    lloyds("off", "calendar", years=1)
    starts = "SELECT first_inception_day, count(DISTINCT insured_id) FROM asset_registered WHERE run = 'on' GROUP BY 1 ORDER BY 1"
    assert eventsim.sql(starts).rows() == [(0, 40), (90, 20), (180, 25), (270, 15)]
    assert eventsim.show("off", "renewals")["quarter"].max() < 4
    quarters, first_year = eventsim.show("on", "renewals").filter(year=1), eventsim.show("on").row(0, named=True)
    earned = sum(premium * (5 - quarter) / 4 for quarter, premium in quarters.select("quarter", "premium").rows())
    assert abs(first_year["earned_premium"] - earned) < Decimal("0.01") * first_year["policies"] * 8


def test_everyone_renewing_on_one_day_fills_the_market_and_breaks_no_limit():
    lloyds("on", years=1, calendar__weights=[1, 0, 0, 0], insureds__property__count=400)
    assert one("SELECT count(*) FROM line_declined WHERE reason = 'cat_aggregate_limit'") > 0
    assert one("SELECT sum(dropped) FROM year_stats") > 0 and failed_checks("on") == []


def test_the_gross_line_is_capped():
    lloyds("on", years=1, exposure__gross_line_cap=2_000_000)
    lloyds("off", "exposure", years=1)
    capped, free = both("max(sum_insured)", "policy_bound")
    assert capped <= 2_000_000 < free


def test_the_tail_test_is_reported_and_binds_only_on_request():
    tight = {"years": 1, "insurers__composite__solvency_capital_fraction": 0.05}
    lloyds("on", exposure__enforce_tail=True, **tight)
    lloyds("off", **tight)
    tests = eventsim.show("off", "exposure").filter(pl.col("tail_ratio").is_not_null(), territory="atlantic")
    assert (
        tests["tail_ratio"].to_list() == pytest.approx([2.5**0.4] * len(tests), rel=1e-4)
        and not tests["tail_passed"].any()
    )
    enforced, reported = both("sum(loss_200)", "tail_tested", "territory = 'atlantic' AND insurer_id <= 4")
    assert enforced < reported


@pytest.mark.slow
def test_exposure_limits_reduce_failures():
    stormy = {key.replace(".", "__"): value for key, value in STORMY.items() if key.startswith("perils")}
    unlimited = [f"insurers.{kind}.solvency_capital_fraction" for kind in ("composite", "aggressive", "excess")]
    lloyds("on", "insurers.aggressive.pml_damage_fraction", paths=24, record="summary", **stormy)
    lloyds("off", *unlimited, paths=24, record="summary", **stormy)
    failures = compared("failures_compared")
    assert failures["insolvencies"]["difference_high"] < 0 and failures["claims_unpaid"]["difference_high"] < 0


@pytest.mark.slow
def test_poor_returns_lead_to_withdrawal_run_off_and_the_return_of_capital():
    lloyds("on", exit__poor_years=2, exit__poor_return=5)
    lloyds("off", "exit")
    assert set(eventsim.show("on", "insurers").filter(pl.col("insurer") <= 8)["withdrawal_year"]) - {None} == {2}
    assert one("SELECT count(*) FROM claim_settled WHERE run = 'on' AND day >= 720 AND insurer_id <= 8") > 0
    assert both("sum(closing)", "capital", "year = 3 AND insurer <= 8")[0] == 0
    assert both("sum(withdrawals)", "year_stats")[1] == 0
    assert_sound("on")


@pytest.mark.slow
def test_the_central_fund_pays_what_insurers_cannot_until_it_is_dry():
    storm = [{"type": "LossEvent", "peril": "hurricane", "damage_fraction": 0.9, "year": 1, "day": 300}]
    for name, settings in (("deep", {"central_fund__capital": 10**10}), ("shallow", {"central_fund__capital": 0})):
        lloyds(name, years=1, **settings)
        eventsim.fork(name, at_year=1, name=f"{name}-hit", inject=storm)
        assert failed_checks(f"{name}-hit") == []
    deep, shallow = (eventsim.show(f"{name}-hit", "central_fund").row(0, named=True) for name in ("deep", "shallow"))
    assert deep["unpaid"] == 0 and deep["paid"] == eventsim.show("deep-hit")["claims_unpaid"][0] > 0
    assert shallow["closing"] == 0 and shallow["paid"] + shallow["unpaid"] == deep["paid"]


@pytest.mark.slow
def test_rates_rise_capacity_falls_and_insurers_enter_after_a_large_catastrophe():
    lloyds("off", paths=12, record="summary")
    eventsim.fork(
        "off",
        at_year=2,
        name="on",
        inject=[{"type": "LossEvent", "peril": "hurricane", "damage_fraction": 0.08, "year": 2, "day": 200}],
    )
    years = eventsim.sql(query="catastrophe_response", params={"run": "on", "without": "off"}).rows_by_key(
        "year", named=True, unique=True
    )
    assert years[1]["rate_change"] == years[1]["capital_change"] == years[1]["more_entrants"] == 0
    assert years[2]["capital_change"] < -4 * years[2]["capital_change_se"]
    assert years[3]["rate_change"] > 4 * years[3]["rate_change_se"]
    assert (
        years[5]["rate_change"] + 2 * years[5]["rate_change_se"]
        < years[3]["rate_change"] - 2 * years[3]["rate_change_se"]
    )
    assert years[2]["more_entrants"] + years[3]["more_entrants"] > 0
    entry = compared("entry_in_hard_markets")
    assert entry["entry_when_hard"]["mean"] == 1 and entry.get("entry_when_soft", {"mean": 0})["mean"] == 0


@pytest.mark.slow
def test_assets_come_from_an_oed_file_and_catastrophes_from_an_event_loss_table():
    Path("locations.csv").write_text(
        "AccNumber,LocNumber,CountryCode,BuildingTIV,ContentsTIV,LocCurrency\nA,1,US,3000000,1000000,USD\nA,2,GB,2000000,,USD\nB,1,US,6000000,0,USD\n"
    )
    Path("events.csv").write_text("event_id,rate,loss\n1,3.0,10000000\n2,1.0,50000000\n")
    scenario = lloyds_without("pricing.territory_loadings") | {
        "years": 200,
        "insureds": {"book": {"table": {"file": "locations.csv"}}},
        "perils": {
            "storm": {
                "kind": "catastrophe",
                "territory": "US",
                "event_losses": {"file": "events.csv"},
                "exposure": 10**9,
            }
        },
    }
    eventsim.run(
        scenario,
        name="tables",
        set={
            "insurers.composite.count": 2,
            "insurers.aggressive.count": 0,
            "insurers.excess.count": 0,
            "entry.avt_threshold": 9,
        },
    )
    assets = eventsim.sql("SELECT insured_id, territory, value FROM asset_registered ORDER BY asset_id").rows()
    assert assets == [(1, "US", 4_000_000), (1, "GB", 2_000_000), (2, "US", 6_000_000)]
    counts = dict(eventsim.sql("SELECT damage_fraction, count(*) FROM loss_event GROUP BY 1").rows())
    assert counts == {0.01: pytest.approx(606, abs=4 * 606**0.5), 0.05: pytest.approx(202, abs=4 * 202**0.5)}
    Path("locations.csv").unlink()
    assert_sound("tables")


@pytest.mark.parametrize("routing", ["round_robin", "lead_follow"])
def test_an_insurers_own_view_limits_it_where_catastrophes_are_rarer_than_1_in_200(routing):
    view = {"insurers.established.pml_damage_fraction": 1, "insurers.established.solvency_capital_fraction": 0.06}
    eventsim.run(
        "market-baseline",
        set=view
        | {"years": 1, "warmup_years": 0, "placement.routing": routing, "perils.windstorm.frequency.mean": 0.004},
    )
    assert 0 < one("SELECT max(sum_insured) FROM underwriting") < 62_000_000


def test_two_spellings_of_a_territory_get_a_warning(cli):
    Path("assets.csv").write_text("insured,territory,sum_insured\nA,atlantic,5\nB,Atlantic.,5\n")
    assert (
        "count as two territories" in cli("run", "market-mixed", "--set", 'insureds={all.table.file="assets.csv"}').err
    )


@pytest.mark.parametrize(
    ("scenario", "setting", "saying"),
    [
        ("market-mixed", "towers.deductible=0.01", "needs placement.routing"),
        ("market-mixed", "placement.lead_share=0.9", "applies only with"),
        ("market-lloyds", 'insurers.aggressive.lines=["propery"]', "property"),
        ("market-lloyds", "insurers.excess.target_loss_ratio=0.6", "not both"),
        ("market-lloyds", "money.brokerage=0.9", "under 1% of premium"),
        ("market-lloyds", "insurers.excess.programme=standard", "names no programme"),
        ("market-mixed", "solvency.uplift=1.2", "needs placement.routing"),
        ("market-mixed", "pricing.minimum_rate_on_line=0.01", "needs placement.routing"),
        ("market-mixed", "shopping.leads=2", "needs a table [brokers]"),
        ("market-mixed", "position.memory=0.5", "needs a table [solvency]"),
        ("market-mixed", "pricing.by_line=true", "Add credibility_policies"),
        ("market-lloyds", "exit=false", "needs a table [exit]"),
        ("market-lloyds", "cycle.floor=0.1", "could together bring premiums to 0 or below"),
        ("market-lloyds", "cycle.window_years=0", "at least 1"),
        ("market-coupled", "reinsurance.reinsurers=1", "two reinsurers"),
        ("market-coupled", "insurers.excess.profit_loading=0.1", "takes its place"),
        ("market-coupled", "reinsurance.market.tail_years=250", "5 times tail_years"),
        ("market-coupled", "reinsurance.market.modelled_years=100000", "Lower it"),
        ("market-coupled", "reinsurance.programmes.standard.catastrophe.priority=1", "cede a loss twice"),
        ("market-coupled", "risk_models.europe.perils.fire=2", "names no catastrophe peril"),
        ("market-coupled", 'insurers.excess.risk_models=["atlantik"]', "atlantic"),
    ],
)
def test_a_setting_that_cannot_apply_is_refused(cli, scenario, setting, saying):
    cli.refuses("run", scenario, "--set", setting, saying=saying)
