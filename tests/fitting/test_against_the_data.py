"""A fit faces its own data, and takes listings as they come."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import eventsim
from tests.fitting.test_fit import frame, rows


def pareto(count, seed, shape=2.5):
    return np.round(100_000 * stats.pareto(shape).rvs(count, random_state=seed), 2)


def fit(claims, **options):
    return eventsim.fit(claims, **{"year": "year", "threshold": 100_000, "distribution": "pareto"} | options)


def test_the_burning_cost_and_the_fitted_cost_are_those_worked_by_hand(caplog):
    amounts = pareto(300, 1)
    found = fit(frame(amounts))
    shape, (whole, *layers) = rows(found)["pareto"]["shape"], found.experience.to_dicts()
    assert (whole["observed"], whole["fitted"]) == pytest.approx((amounts.sum() / 10, 30e5 * shape / (shape - 1)))
    for layer in layers:
        bottom, top = layer["attachment"], layer["attachment"] + (layer["limit"] or np.inf)
        assert layer["observed"] == pytest.approx(np.clip(amounts - bottom, 0, top - bottom).sum() / 10)
        assert layer["fitted"] == pytest.approx(
            30 * 1e5**shape * (bottom ** (1 - shape) - top ** (1 - shape)) / (shape - 1)
        )
    assert len(layers) == 4 and caplog.messages == []


def test_a_curve_that_is_far_from_its_claims_is_warned_of(caplog):
    fit(frame(100_000 + stats.gamma(4, scale=50_000).rvs(300, random_state=2)))
    assert "times the observed one" in caplog.text and "observed burning cost" in caplog.text


def test_a_tail_that_may_have_no_mean_is_capped(caplog):
    found = fit(frame(100_000 * stats.pareto(1.05).ppf((np.arange(50) + 0.5) / 50)))
    assert rows(found)["pareto"]["shape"] > 1 and found.scenario["classes"]["fitted"]["severity"]["maximum"]
    assert "may have no finite mean" in caplog.text


@pytest.mark.parametrize(("step", "cap", "words"), [(0.01, 200_000, "at 200,000"), (10_000, np.inf, None)])
def test_a_pile_is_noticed_among_larger_claims_and_rounding_is_none(step, cap, words, caplog):
    amounts = np.round(pareto(200, 3) / step) * step
    fit(frame(np.concatenate([np.minimum(amounts[:100], cap), amounts[100:]])))
    assert (words or "piled") in caplog.text if words else "piled" not in caplog.text


def test_claims_at_their_rows_limit_are_noticed_and_paid_at_incurred_is_not(caplog):
    amounts, limits = pareto(100, 4), np.tile([150_000, 200_000, 1e6, 1e7], 25)
    claims = frame(np.minimum(amounts, limits)).with_columns(
        layer=limits, incurred=np.where(limits > 2e5, amounts, 2 * amounts)
    )
    fit(claims)
    assert f"{(amounts >= limits).sum()} claims equal their row's 'layer'" in caplog.text
    assert "'incurred'" not in caplog.text


@pytest.mark.parametrize(("growth", "given", "is_warned"), [(0.15, 0, True), (0.15, 0.15, False), (0, 0, False)])
def test_counts_that_rise_steadily_are_noticed(growth, given, is_warned, caplog):
    years = np.repeat(2001 + np.arange(10), np.random.default_rng(5).poisson(15 * (1 + growth) ** np.arange(10)))
    fit({"year": years, "amount": pareto(len(years), 5)}, set={"exposure_trend": given})
    assert ("rises steadily" in caplog.text) == is_warned


def test_a_limit_that_a_whole_column_shares_is_the_scenarios_maximum():
    claims = frame(np.minimum(pareto(100, 6), 250_000)).with_columns(cover=250_000)
    assert fit(claims, limit="cover").scenario == fit(claims, limit=250_000).scenario


def test_two_amounts_are_added_and_any_other_repeat_is_warned_of(cli):
    claims = frame(pareto(60, 7)).with_columns(os=pl.when(pl.col("year") > 2005).then(40_000))
    claims.with_columns(paid=pl.col("amount") - pl.col("os").fill_null(0)).write_csv("c.csv")
    asked = ("fit", "c.csv", "--year", "year", "--format", "json", "--threshold", 5, "--threshold=100000")
    whole, added = cli(*asked), cli(*asked, "--amount", "paid", "--amount", "os")
    assert added.json == whole.json and "os + paid totals" in added.err
    assert "--threshold is given 2 times" in whole.err and "--amount is given" not in added.err
    assert "--format is given 2 times" in cli("scenarios", "--format", "csv", "--format", "json").err


@pytest.mark.parametrize("form", [lambda x: {"amount": x}, lambda x: pd.Series(x, name="loss"), pl.Series])
def test_sizes_alone_give_a_severity_and_the_years_a_frequency(form):
    amounts = pareto(40, 8)
    found = fit(form(amounts), year=None)
    assert rows(found)["pareto"]["shape"] == pytest.approx(1 / np.log(amounts / 1e5).mean(), rel=1e-5)
    assert found.frequency.is_empty() and "frequency" not in found.scenario["classes"]["fitted"]
    assert found.experience["observed"][0] == pytest.approx(amounts.mean())
    spanned = fit(form(amounts), year=None, set={"first_year": 2001, "last_year": 2008})
    assert spanned.frequency["mean"].to_list() == pytest.approx([5])


def test_a_series_may_have_its_dates_in_its_index():
    series = pd.Series(pareto(36, 9), pd.period_range("2020-01", periods=36, freq="M"))
    assert fit(series, year=None).frequency["mean"][0] == pytest.approx(12)


@pytest.mark.parametrize("by_year", [True, False])
def test_each_claim_may_have_its_own_floor(by_year):
    claims = frame(pareto(6_000, 10))
    is_high = pl.col("year") > 2005 if by_year else pl.int_range(pl.len()) >= 3_000
    listed = claims.with_columns(floor=1e5 + 5e4 * is_high).filter(pl.col("amount") > pl.col("floor"))
    found = fit(listed, reported_above="floor")
    shape = 1 / np.log(listed["amount"] / listed["floor"]).mean()
    assert rows(found)["pareto"]["shape"] == pytest.approx(shape, rel=1e-5)
    assert found.frequency["mean"][0] == pytest.approx(600, rel=0.04)
    assert found.experience["observed"][0] == pytest.approx(claims["amount"].sum() / 10, rel=0.04)


def test_a_column_sorts_the_claims_into_classes_that_share_their_years():
    fire, marine = frame(pareto(100, 11)), frame(pareto(40, 12), years=5)
    both = pl.concat([fire.with_columns(lob=pl.lit("Fire")), marine.with_columns(lob=pl.lit("Marine"))])
    found, alone = fit(both, by="lob"), fit(marine, class_name="Marine", set={"last_year": 2010})
    assert found.scenario["classes"] == {"Fire": fit(fire).scenario["classes"]["fitted"], **alone.scenario["classes"]}
    assert set(found.severity["class"]) == {"Fire", "Marine"} and len(eventsim.check(found.scenario)) == 0
    with pytest.raises(eventsim.EventsimError, match="where lob is 'Marine': has 2 uncapped"):
        fit(both.head(102), by="lob")


def test_a_class_that_was_not_written_in_every_year_is_named(caplog):
    fit(frame(pareto(50, 13), years=5), set={"last_year": 2008})
    assert "no claim after 2005" in caplog.text and "steadily" not in caplog.text


def test_inflation_lifts_no_observed_claim_over_the_scenarios_maximum(caplog):
    claims = frame(np.minimum(pareto(400, 14), 250_000))
    found = fit(claims, limit=250_000, inflation=0.08, reported_above=100_000, threshold=200_000).experience
    assert (found["attachment"] < 250_000).all() and "burning cost" not in caplog.text


def test_the_largest_of_several_limits_is_the_maximum_even_if_no_claim_reached_one(caplog):
    claims = frame(pareto(40, 15)).with_columns(cover=pl.Series([1e8, 2e8] * 20))
    assert fit(claims, limit="cover").scenario["classes"]["fitted"]["severity"]["maximum"] == 2e8
    assert "limits differ" in caplog.text
