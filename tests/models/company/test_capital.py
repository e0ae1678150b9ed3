"""Capital against closed forms, the other models and a plain slow version."""

import csv
import math

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy import stats

import eventsim
from eventsim.inputs import scenario_files
from eventsim.insurance import standard_formula
from eventsim.kernel import blocks
from tests.helpers import reference
from tests.models.company.companies import BUSY, SMALL_SPECIALTY, certain, events, one_claim, rows, run, study

Z = stats.norm.ppf(0.995)
MANY = {"paths": 2**15, "sampling": "sobol", "record": "summary"}
TRIANGLE = {"file": "bundled:reserve-liability/liability-paid.csv"}


def lognormal_point(mean, cv, share_of_variance=1.0):
    variance = share_of_variance * math.log1p(cv * cv)
    return mean * math.exp(Z * math.sqrt(variance) - variance / 2)


def point(losses):
    return np.quantile(losses, 0.995, method="inverted_cdf")


@pytest.mark.slow
def test_one_lognormal_class_needs_its_closed_form_on_both_horizons():
    ratio = {"distribution": "lognormal", "mean": 0.6, "cv": 0.2}
    run(
        {"paths": 50_000, "record": "summary", "classes.a": {"premium": 1e8, "expense_ratio": 0.3, "loss_ratio": ratio}}
    )
    assert lognormal_point(6e7, 0.2) - 7e7 == approx(27_989_184, abs=1)
    for horizon, row in rows("r", "company_capital", "horizon").items():
        assert row["capital_low"] < 27_989_184 < row["capital_high"] and row["expected_profit"] == approx(1e7, rel=0.02)
        risks = rows("r", "risk_capital", "risk", horizon=horizon)
        whole = row["capital"] + row["expected_profit"]
        assert (risks["premium"]["stand_alone"], risks.pop("premium")["allocated"]) == approx((whole, whole))
        assert [each["allocated"] for each in risks.values()] == [0] * 5


ALONE = {
    "catastrophe": (
        {
            "classes.a.premium": 1,
            "catastrophes.wind": {"frequency": {"distribution": "poisson", "mean": 3}, "severity": certain(10)},
            "catastrophes.wind.shares.a": 1,
        },
        10 * stats.poisson.ppf(0.995, 3),
    ),
    "reserve": ({"classes.a.reserves": {"amount": 1e6, "cv": 0.3}}, lognormal_point(1e6, 0.3) - 1e6),
    "credit": (
        {
            "classes.a": one_claim(1000),
            "programmes.p.all": {"type": "quota_share", "share": 1, "premium": 0, "reinsurers": {"x": 0.7, "y": 0.3}},
            "reinsurers": {name: {"default_probability": 0.02, "recovery_rate": 0.4} for name in "xy"},
        },
        700 * 0.6,
    ),
    "market": (
        {"assets.equities": 1, "economy.equities": {"excess_return": 0.04, "volatility": 0.18}},
        10_000 * (1 - 1.04 * math.exp(-0.18 * Z - 0.18**2 / 2)),
    ),
    "market of bonds": (
        {"assets": {"bonds": 1, "bond_duration": 5}, "economy.interest": {"rate": 0.03, "volatility": 0.01}},
        10_000 * (1 - 1.03 * (1.03 / (1.03 + 0.01 * Z)) ** 5),
    ),
    "reserve under inflation": (
        {"classes.a.reserves.amount": 1e6, "economy.inflation": {"rate": 0.02, "volatility": 0.01}},
        1e6 * 0.01 * Z / 1.02,
    ),
    "operational": (
        {"operational": one_claim(0) | {"severity": {"distribution": "lognormal", "mean": 1e6, "cv": 1}}},
        lognormal_point(1e6, 1),
    ),
}


@pytest.mark.parametrize("case", ALONE)
def test_each_risk_alone_matches_its_closed_form(case):
    settings, expected = ALONE[case]
    losses = events(MANY | settings)["YearAttributed"]
    risk = case.split()[0]
    assert point(losses[risk]) == approx(expected, rel=0.005)
    others = {"premium", "catastrophe", "reserve", "credit", "market", "operational"} - {risk}
    assert [each for each in others if losses[each].n_unique() > 1] == []


def test_a_stated_reserve_is_lognormal_over_one_year_and_to_ultimate_and_never_pays_back():
    reserves = {"amount": 1e6, "cv": 0.5, "payment_pattern": [0.5, 0.3, 0.1, 0.1]}
    found = events(MANY | {"classes.a.reserves": reserves, "record": "all"})
    run_off, developed = found["ClassRunOff"], found["ReservesDeveloped"]
    first_share = 1 / (1 + 0.5**2 + 0.2**2 + 0.1**2)
    assert point(run_off["reserve"]) + 1e6 == approx(lognormal_point(1e6, 0.5, first_share), rel=0.005)
    whole = stats.lognorm(math.sqrt(math.log(1.25)), scale=1e6 / math.sqrt(1.25))
    assert stats.kstest(run_off["reserve"] + run_off["later_reserve"] + 1e6, whole.cdf).pvalue > 0.05
    assert min(developed["paid"].min(), developed["reserve"].min()) >= 0
    means = developed.drop("class_name").group_by("year").mean().sort("year")["paid"]
    assert means.to_list() == approx([5e5, 3e5, 1e5, 1e5], abs=5000)


@pytest.mark.parametrize("keys", [{}, {"uncertainty": "odp", "tail": {"factor": 1.05, "years": 2}, "booked": 9e7}])
def test_a_triangle_runs_off_as_in_the_reserve_model_to_the_cent(keys):
    common, reserving = {"paths": 50, "sampling": "sobol", "seed": 3}, {"triangle": TRIANGLE, **keys}
    ours = events(common | {"classes.a.reserves": reserving})["ClassRunOff"]
    theirs = events(common | {"classes.a": reserving}, source={"model": "reserve"})["ReserveYearClosed"]
    assert ours["reserve"].to_list() == theirs.filter(year=1)["loss"].to_list()
    whole = theirs.drop("class_name").group_by("path").sum().sort("path")["loss"]
    assert (ours["reserve"] + ours["later_reserve"]).to_list() == approx(whole.to_list(), abs=0.001)


def test_a_triangles_pattern_is_that_of_a_whole_year_whatever_its_periods():
    def pattern(cells):
        return study({"classes.a": one_claim(1, reserves={"triangle": {"inline": cells}})}).scenario.paid_to_date["a"]

    yearly = [
        {"origin": 2020 + at, "development": age + 1, "paid": [20, 50, 100, 100][age]}
        for at in range(4)
        for age in range(4 - at)
    ]
    assert pattern(yearly).tolist() == approx([0.2, 0.5, 1])
    quarterly = [
        {"origin": f"{2024 + at // 4}Q{at % 4 + 1}", "development": 3 * age + 3, "paid": min(25 * age + 25, 100)}
        for at in range(8)
        for age in range(8 - at)
    ]
    assert pattern(quarterly).tolist() == approx([(1 + 0.75 + 0.5 + 0.25) / 4, 1])


@pytest.mark.parametrize("sampling", ["random", "sobol"])
@pytest.mark.parametrize("book", ["treaty-book", "treaty-adjustable"])
def test_one_year_recovers_and_earns_what_the_treaty_model_does_to_the_cent(book, sampling):
    settings = {"paths": 500, "sampling": sampling, "seed": 5, "record": "summary"}
    settings["technical_premium"] = {"priced_from": "pilot", "pilot_years": 1000}
    theirs = events(settings, source=book)
    classes = study(settings, source=book).scenario.classes
    as_written = {key: each for key, each in scenario_files.read(book)[0].items() if key != "exact"}
    slow = {f"classes.{name}.payment_pattern": [0.3, 0.3, 0.4] for name in classes}
    for programme in set(theirs["TreatyYearClosed"]["programme"]):
        own = {"model": "company", "company.programme": programme}
        ours = events(settings | own | slow | {"capital.pilot_paths": 200}, source=as_written)
        closed, result = ours["AccountsClosed"], theirs["UnderwritingYearClosed"].filter(programme=programme)
        assert (
            closed["recoveries"].to_list()
            == theirs["ProgrammeYearClosed"].filter(programme=programme)["ceded"].to_list()
        )
        assert closed["closing_own_funds"].to_list() == result["result"].to_list()
        later = ours["ClassRunOff"].group_by("path").agg(pl.sum_horizontal("^later.*$").sum().round(2).alias("all"))
        assert set(later["all"]) == {0}


def test_a_copula_ties_reserves_to_new_claims_and_to_markets():
    ratio = {"distribution": "lognormal", "mean": 0.6, "cv": 0.05}
    members = ["a.small", "a.reserves", "b.reserves", "economy.inflation"]
    settings = {
        "paths": 4000,
        "classes.a": {"premium": 1e6, "losses": {"small": {"loss_ratio": ratio}}, "reserves": {"triangle": TRIANGLE}},
        "classes.b": {"reserves": {"amount": 1e6, "cv": 0.1}, "payment_pattern": [0.2] * 5},
        "economy.inflation": {"rate": 0, "volatility": 1e-6},
        "dependence.all": {"copula": "gaussian", "correlation": 0.6, "between": members},
    }
    found = events(settings)
    a, b = (found["ClassRunOff"].filter(class_name=name) for name in "ab")
    first = [a["premium"], a["reserve"], b["reserve"], found["EconomyMoved"].filter(year=1)["inflation"]]
    assert np.corrcoef(first)[np.triu_indices(4, 1)] == approx([0.6] * 6, abs=0.04)
    assert np.corrcoef(*(each["reserve"] + each["later_reserve"] for each in (a, b)))[0, 1] == approx(0.6, abs=0.06)


def test_the_risk_margin_is_the_cost_of_reserve_capital_that_runs_off_with_the_reserves():
    reserves = {"amount": 1e6, "cv": 0.2, "payment_pattern": [0.5, 0.5]}
    settings = {"classes.a.reserves": reserves, "risk_margin.weights": [1, 0.5], "economy.interest.rate": 0.25}
    first = events(settings | {"company.own_funds": 1e7})
    held = first["AccountsClosed"].row(0, named=True)
    capital, opening = (lognormal_point(1e6, 0.2, 0.8) - 1e6) * (0.5 + 0.5 * 0.8), 5e5 * (0.8 + 0.64)
    assert held["risk_margin"] == approx(0.06 * capital / opening * held["reserves"] * 0.8, rel=0.005)
    at_first = 0.06 * capital * (0.8 + 0.5 * 4e5 / opening * 0.64)
    assert held["risk_margin"] - held["margin_change"] == approx(at_first, rel=0.005)


def test_the_proxy_follows_the_plan_and_dividends_hold_the_ratio():
    ratio = {"distribution": "lognormal", "mean": 0.6, "cv": 0.2}
    plan = {"premium": 1e8, "expense_ratio": 0.3, "loss_ratio": ratio, "growth": 0.1}
    company = {"own_funds": 7e7, "dividends": {"above_solvency_ratio": 2}}
    closed = events({"classes.a": plan, "company": company, "years": 2, "paths": 50, "capital.pilot_paths": 2**14})
    closed = closed["AccountsClosed"].with_columns(ratio=pl.col("closing_own_funds") / pl.col("capital"))
    assert (closed["capital"] / 1.1 ** closed["year"]).to_list() == approx([27_989_184] * 100, rel=0.005)
    paying = closed["dividends"] > 0
    assert 10 < paying.sum() < 90 and set(closed.filter(paying)["ratio"].round(6)) == {2}
    assert closed.filter(~paying)["ratio"].max() < 2


def test_the_standard_formula_gives_the_published_example():
    volumes = {
        1: (18_000, 20_000),
        2: (9_000, 10_000),
        "fire_property": (60_000, 21_000),
        5: (6_000, 2_000),
        8: (3_000, 4_000),
    }
    classes = {f"c{key}": {"segment": key, "premium": p, "reserves": {"amount": r}} for key, (p, r) in volumes.items()}
    run({"classes": classes})
    assert float(rows("r", "standard_formula", "module")["premium_and_reserve"]["capital"]) == 24_392.95
    halved = {"programmes.p.half": {"type": "quota_share", "share": 0.5}, "run_off_covers.half.share": 0.5}
    run({"classes": classes} | halved, "net")
    assert float(eventsim.show("net", "standard_formula")["capital"].item()) == approx(24_392.95 / 2, abs=0.01)


def test_the_standard_formulas_parameters_are_those_of_the_regulation():
    with open(reference("solvency2_segments.csv")) as file:  # noqa: PTH123
        listed = {
            name: (int(number), *map(float, sigmas), tuple(map(int, others.split())))
            for number, name, *sigmas, others in list(csv.reader(file))[1:]
        }
    assert listed == standard_formula.SEGMENTS


def slow_own_funds(chance, scenario):
    """One path of the bundled company with more failures, claim by claim in floats, from its chance events alone."""
    moved, developed = chance["EconomyMoved"], chance["ReservesDeveloped"]
    rates, inflation = [0.03, *moved["interest"]], [0.025, *moved["inflation"]]
    failed = dict(chance["ReinsurerStrained"].select("reinsurer", "year").rows())

    def prices(origin, year, now):
        rises = [
            inflation[k] if k <= now else 0.025 + (inflation[now] - 0.025) * 0.6 ** (k - now) for k in range(year + 1)
        ]
        return math.prod((1 + each) / 1.025 for each in rises[max(origin, 1) :])

    def unpaid(panel, now):
        return sum(
            share * lost
            for (name, lost), share in zip((("alder", 0.5), ("birch", 0.6)), panel, strict=True)
            if failed.get(name, 99) <= now
        )

    def ceded(origin, year, now):
        by_risk = by_event = 0.0
        for claim in chance["ClaimOccurred"].filter(year=origin).to_dicts():
            shares = np.diff(scenario.paid_to_date[claim["class_name"]], prepend=0)[: year - origin + 1]
            paid = claim["amount"] * sum(share * prices(origin, origin + k, now) for k, share in enumerate(shares))
            first = min(max(paid - 2e6, 0), 23e6) * (claim["source"] == "large")
            by_risk, by_event = (
                by_risk + first,
                by_event + min(max(paid - first - 1e7, 0), 11e7) * (not claim["is_total"]),
            )
        return np.array([by_risk, min(by_event, 22e7)])

    def net_payment(year, now):
        amount = 0.0
        for name, run_off in scenario.run_offs.items():
            own, expected = developed.filter(class_name=name, year=now), run_off.expected_payments
            if year == now:
                amount += own["paid"].sum() * prices(0, year, now)
            elif year <= len(expected):
                reserve = own["reserve"].item() if now else run_off.reserve / 100
                amount += reserve * expected[year - 1] / expected[now:].sum() * prices(0, year, now)
        for origin in range(1, now + 1):
            for claim in chance["ClaimOccurred"].filter(year=origin).to_dicts():
                shares = np.diff(scenario.paid_to_date[claim["class_name"]], prepend=0)
                amount += claim["amount"] * shares[year - origin : year - origin + 1].sum() * prices(origin, year, now)
            due = ceded(origin, year, now) - ceded(origin, year - 1, now)
            amount -= due @ [1 - unpaid((0.6, 0.4), now), 1 - unpaid((0.5, 0.5), now)]
        return amount

    def provision(now):
        return sum(net_payment(year, now) / (1 + rates[now]) ** (year - now) for year in range(now + 1, 14))

    assets, found = 9.5e8 + provision(0), []
    for year in (1, 2, 3):
        bonds = (1 + rates[year - 1]) ** 3.5 / (1 + rates[year]) ** 2.5 - 1
        assets *= 1 + 0.1 * rates[year - 1] + 0.78 * bonds + 0.12 * moved["equity_return"][year - 1]
        grown = 6e7 * 1.04 ** (year - 1)
        storms = chance["ClaimOccurred"].filter(year=year, source="wind")["amount"]
        reinstated = min((storms - 1e7).clip(0, 11e7).sum(), 11e7) / 11e7
        assets += 0.68 * grown + 0.72 * 35e6 - (4.2e6 + 3.85e6 * (1 + reinstated)) * (grown + 35e6) / 95e6
        assets -= chance["OperationalLossOccurred"].filter(year=year)["amount"].sum() + net_payment(year, year)
        found.append(assets - provision(year))
    return found


def test_own_funds_match_a_plain_slow_version():
    settings = SMALL_SPECIALTY | {
        "paths": 6,
        "company.own_funds": 9.5e8,
        "company.dividends": False,
        "risk_margin": False,
    }
    settings |= {"reinsurers.birch.default_probability": 0.3, "catastrophes.wind.frequency.mean": 3}
    found, scenario = events(settings, source="company-specialty"), study(settings, source="company-specialty").scenario
    assert found["AccountsClosed"]["bad_debts"].sum() > 0 and len(found["TreatyAdjusted"]) > 0
    for path in range(6):
        own = {name: each.filter(path=path) for name, each in found.items()}
        assert own["AccountsClosed"]["closing_own_funds"].to_list() == approx(slow_own_funds(own, scenario), abs=1)


@pytest.mark.slow
def test_a_path_is_the_same_alone_as_in_a_block():
    made = study(BUSY, source="company-specialty")

    whole = made.model.simulate(made.timeline, range(40))
    for path in (0, 17, 39):
        alone, within = (
            made.model.simulate(made.timeline, range(path, path + 1)),
            blocks.within(whole, range(path, path + 1)),
        )
        assert {name: each.to_pylist() for name, each in alone.items()} == {
            name: each.to_pylist() for name, each in within.items()
        }
