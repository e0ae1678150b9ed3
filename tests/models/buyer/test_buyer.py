import math

import numpy as np
import polars as pl
import pytest

import eventsim
from eventsim.insurance.expected_losses import LossModel, LossType
from eventsim.insurance.layers import Layer
from eventsim.insurance.severities import Lognormal
from eventsim.log import sql_files
from tests.helpers import SMALL_MARKET, assert_sound, failed_checks, one, tamper

PATTERN = [0.10, 0.20, 0.20, 0.15, 0.10, 0.08, 0.07, 0.05, 0.03, 0.02]
RISKY = {
    "record": "all",
    "paths": 30,
    "years": 15,
    "company.capital": 3_000_000,
    "losses.catastrophic.frequency.mean": 0.3,
}
TOWER = [
    {"attachment": 100_000, "limit": 400_000, "reinstatements": [1.0], "aggregate_deductible": 50_000},
    {"attachment": 500_000, "limit": 20_000_000},
]


def buyer(name="b", **settings):
    return eventsim.run("buyer-deductibles", name=name, set=settings)


def by_option(run="b", view="buyer_growth"):
    return {row["option"]: row for row in eventsim.show(run, view).iter_rows(named=True)}


def lived(losses, deductible, premium_rate, strict, working_capital):
    """One history in plain floats, claim by claim."""
    equity, claims = 3e6, []
    for year in range(15):
        outstanding = sum(amount * sum(PATTERN[year - when :]) for when, amount in claims)
        revenue = (equity + outstanding * (not strict)) / (1 + working_capital)
        claims += [
            (year, min(amount, deductible)) for day, amount, point in losses if day // 360 == year and point < revenue
        ]
        paid = sum(amount * sum(PATTERN[year - when : year - when + 1]) for when, amount in claims)
        collateral = 0.015 * sum(amount * sum(PATTERN[year - when + 1 :]) for when, amount in claims)
        profit = revenue * (0.10 - premium_rate) - paid - collateral
        equity += profit if strict and profit < 0 else profit * 0.75 * 0.70
        if equity <= 0:
            break
    return equity


@pytest.mark.parametrize(("accounting", "working_capital"), [("symmetric", 0), ("strict", 0.2)])
def test_histories_agree_with_a_plain_version(accounting, working_capital):
    buyer(**RISKY, **{"company.accounting": accounting, "company.working_capital": working_capital})
    rate = (2.85 * 40_000 + 0.2 * 500_000 + 0.3 * 15_000_000) / 0.7 / 1e7
    rates = {"uninsured": (math.inf, 0), "deductible_0": (0, rate)}
    rates["deductible_500000"] = (
        500_000,
        float(by_option()["deductible_500000"]["first_premium"]) / 3e6 * (1 + working_capital),
    )
    losses = eventsim.sql("SELECT path, day, amount::DOUBLE, revenue_point::DOUBLE FROM loss_arose").rows()
    histories = eventsim.show("b", "buyer_histories").filter(pl.col("option").is_in(list(rates)))
    for path, option, equity in histories["path", "option", "equity"].rows():
        own = [loss[1:] for loss in losses if loss[0] == path]
        assert float(equity) == pytest.approx(
            lived(own, *rates[option], accounting == "strict", working_capital), abs=2
        )
    assert 0 < by_option()["uninsured"]["ruin_probability"] < 1
    assert_sound("b")


def test_first_premiums_are_the_closed_form():
    buyer(paths=1, years=1)
    premiums = [float(by_option()[f"deductible_{each}"]["first_premium"]) for each in (0, 100_000, 500_000)]
    assert premiums == [734_285.71, 549_757.85, 473_265.93]


def test_losses_are_the_same_whichever_options_are_compared():
    buyer("all", paths=50, years=10)
    buyer("few", paths=20, years=10, **{"insurance.deductibles": [250_000]})
    few, every = (
        eventsim.show(run, "buyer_histories").filter(pl.col("path") < 20, option="deductible_250000")
        for run in ("few", "all")
    )
    assert few["equity"].equals(every["equity"])
    buyer("richer", paths=2, years=2, **{"company.capital": 50_000_000})
    assert failed_checks("few") == []


@pytest.mark.parametrize(
    ("frequency", "variance"),
    [
        ({"distribution": "poisson", "mean": 3}, 7.5),
        ({"distribution": "negative_binomial", "mean": 3, "variance": 6}, 26.25),
    ],
)
def test_counts_scale_with_revenue(frequency, variance):
    buyer(
        record="all", paths=4000, years=1, **{"company.capital": 25_000_000, "losses.attritional.frequency": frequency}
    )
    counts = np.bincount(
        eventsim.sql("SELECT path FROM loss_arose WHERE loss_type = 'attritional'")["path"], minlength=4000
    )
    assert abs(counts.mean() - 7.5) < 4 * math.sqrt(variance / 4000) and counts.var() == pytest.approx(
        variance, rel=0.12
    )


def test_annual_terms_are_priced_as_a_simulation_finds():
    layer = Layer(attachment=200_00, limit=1000_00, aggregate_deductible=500_00, reinstatements=(1.0, 0.5))
    severity, random = Lognormal(mean=600, cv=1.5), np.random.default_rng(1)
    for contagion in (0, 0.5):
        counts = random.poisson(4 * (random.gamma(2, 0.5, 200_000) if contagion else np.ones(200_000)))
        sizes = 100 * 1.1 * severity.quantile(random.random(counts.sum()))
        recovered = layer.recovered(np.bincount(np.repeat(np.arange(200_000), counts), layer.loss(sizes), 200_000))
        priced = LossModel([LossType(2, contagion, severity)], 1.1).under_annual_terms(layer, np.array([2.0]))
        for ours, sample in zip(priced, (recovered, layer.reinstatement_rate(recovered)), strict=True):
            assert abs(ours[0] - sample.mean()) < 4 * sample.std() / math.sqrt(200_000)


@pytest.mark.slow
def test_every_kind_of_option_earns_the_target_loss_ratio():
    options = {
        "tower": {"layers": TOWER},
        "following": {"deductible_share": 0.01, "limit": 2_000_000},
        "aggregate": {"deductible": 0, "aggregate_deductible": 300_000, "aggregate_limit": 500_000},
    }
    volatile = {"company.revenue_volatility": 0.2, "company.margin_volatility": 0.03, "inflation": 0.1}
    buyer(
        record="all",
        paths=1500,
        years=6,
        options=options,
        **volatile,
        **{"losses.catastrophic.severity.maximum": 6e6, "insurance.deductibles": []},
    )
    years = eventsim.sql(
        "SELECT option, 0.7 * premium - coalesce(recovered, 0) AS margin FROM company_year_closed LEFT JOIN "
        "(SELECT path, option, day // 360 * 360 + 359 AS day, sum(recovered) AS recovered FROM loss_shared GROUP BY ALL) USING (path, option, day)"
    ).cast({"margin": float})
    for option in options:
        margin = years.filter(option=option)["margin"]
        assert abs(margin.mean()) < 4 * margin.std() / math.sqrt(len(margin))
    assert one("SELECT count(*) FROM reinstatement_bought") > 0
    assert (
        one(
            "SELECT max(abs(deductible - 0.01 * equity)) FROM cover_bought JOIN (SELECT path, option, day + 1 AS day, equity FROM company_year_closed) USING (path, option, day) WHERE option = 'following'"
        )
        <= 0.005
    )
    assert eventsim.sql("SELECT stddev(revenue_factor), stddev(operating_margin) FROM year_opened").row(
        0
    ) == pytest.approx((0.2, 0.03), rel=0.05)
    assert failed_checks("b") == []


def test_dependence_ties_the_types_of_loss():
    copula = {"copula": "gaussian", "correlation": 0.8, "between": ["attritional.frequency", "large.frequency"]}
    buyer(record="all", paths=2000, years=1, dependence={"bad_years": copula}, **{"company.capital": 1e8})
    assert (
        one(
            "SELECT corr(a, b) FROM (SELECT count_if(loss_type = 'large') AS a, count(*) - a AS b FROM loss_arose GROUP BY path)"
        )
        > 0.5
    )


@pytest.mark.slow
def test_a_premium_cycle_comes_from_a_series_or_a_market_run():
    eventsim.run("market-mixed", name="m", paths=2, set=SMALL_MARKET)
    buyer("series", record="all", paths=1, years=3, **{"insurance.premium_cycle": [1.0, 2.0]})
    buyer("market", record="all", paths=3, years=8, **{"insurance.premium_cycle_from": {"run": "m"}})
    rates = "SELECT premium / revenue / 0.0734285714 FROM cover_bought WHERE option = 'deductible_0' AND run = '{}' AND path = {} ORDER BY day"
    assert eventsim.sql(rates.format("series", 0))[:, 0].to_list() == pytest.approx([1, 2, 1])
    assert eventsim.sql(rates.format("market", 1))[:, 0].to_list() == pytest.approx(
        eventsim.show("m", path=1)["next_avt_factor"][1:-1].to_list()
    )


@pytest.mark.slow
def test_the_recommendation_flips_where_it_says_and_respects_the_cap():
    buyer(paths=1500)
    advice = eventsim.show("b", "buyer_recommendation").row(0, named=True)
    assert (advice["option"], advice["option_above"], advice["flips_below"]) == ("deductible_500000", "uninsured", None)
    for name, factor, cap, best in (
        ("below", 0.99, 1, "deductible_500000"),
        ("above", 1.01, 1, "uninsured"),
        ("capped", 1.01, 0.01, "deductible_500000"),
    ):
        buyer(
            name,
            paths=1500,
            **{"company.ruin_equity": round(advice["flips_above"] * factor, 2), "search.max_ruin_probability": cap},
        )
        assert eventsim.show(name, "buyer_recommendation")["option"].item() == best
    assert eventsim.show("above", "buyer_recommendation")["tied_with"].item().startswith("deductible_500000")
    bare, growth = by_option()["uninsured"], eventsim.show("b", "buyer_histories").filter(option="uninsured")["growth"]
    assert (bare["growth"], bare["growth_median"], bare["lift"]) == pytest.approx((growth.mean(), growth.median(), 0))
    assert bare["growth_ensemble"] == pytest.approx(math.log((growth * 50).exp().mean()) / 50)


def test_a_search_adds_deductibles_in_equal_ratios():
    buyer(
        paths=2, years=1, search={"lowest": 10_000, "highest": 1_000_000, "steps": 3}, **{"insurance.deductibles": []}
    )
    assert eventsim.show("b")["deductible"].to_list() == [10_000, 100_000, 1_000_000, None]


@pytest.mark.slow
def test_the_verbs_work_on_a_summary(cli):
    run = buyer(**RISKY | {"record": "summary", "options": {"mine": {"deductible": 1000}}})
    path = eventsim.sql(query="ruined_histories").filter(option="uninsured")["path"][0]
    eventsim.expand("b", path=path, name="e")
    ruin = one("SELECT seq FROM company_ruined WHERE option = 'uninsured'")
    assert "catastrophic" in eventsim.why("b", ruin, path=path).influences["details"][0]
    assert eventsim.state("b", "option:uninsured", path=path)["ruined"].item()
    assert eventsim.fork("b", at_year=5).digest == run.digest
    loss = {"type": "LossArose", "year": 6, "day": 1, "loss_type": "large", "amount": 1_000_000}
    eventsim.fork("b", at_year=5, name="f", set={"options.mine.deductible": 2_000_000}, inject=[loss])
    eventsim.expand("f", path=path, name="fe")
    for name in ("b", "e", "f", "fe"):
        assert_sound(name)
    bridge = eventsim.diff("b", "f").bridge.filter(pl.col("part").str.starts_with("mine "))["change"]
    assert bridge[:-1].sum() == bridge[-1] != 0
    cli.refuses("fork", "b", "--at-year", 2, "--set", "options.new.deductible=5", saying="cannot change midway")


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("company.payment_pattern=[0.5, 0.4]", "must add up to 1"),
        ("losses.catastrophic.severity.shape=1", "infinite mean"),
        ("options.x.layers=[{attachment=0, limit=9}, {attachment=5}]", "overlap"),
        ("company.asset_turnover=30", "events on each path"),
        ("company.ruin_equity=0", "above 0"),
    ],
)
def test_a_bad_setting(cli, setting, words):
    cli.refuses("run", "buyer-deductibles", "--set", setting, saying=words)


FAULTS = {
    "histories_add_up": "UPDATE history_closed SET tax = tax + 0.01",
    "accounting_identity": "UPDATE company_year_closed SET outstanding = outstanding + 0.01 WHERE day = 719",
    "losses_are_shared": "UPDATE loss_shared SET retained = 0, recovered = retained + recovered",
    "accounts_match_losses": "DELETE FROM loss_shared WHERE path = 1",
}


@pytest.mark.parametrize("check", [file.name for file in sql_files.checks(["buyer"], {}) if file.model])
def test_each_audit_check_finds_its_fault(check):
    buyer(record="all", paths=2, years=4)
    tamper(FAULTS[check])
    assert check in failed_checks("b")
