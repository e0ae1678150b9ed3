"""Fits, against SciPy's likelihoods, known parameters and McNeil's figures for Danish fires."""

import math
import tomllib
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import stats

import eventsim
from eventsim.fitting import families, sizes
from tests.helpers import reference

TRUTHS = {
    "generalised_pareto": ({"scale": 9000, "shape": 0.4}, lambda scale, shape: stats.genpareto(shape, 5000, scale)),
    "pareto": ({"shape": 1.6}, lambda shape: stats.pareto(shape, scale=5000)),
    "lomax": ({"scale": 20_000, "shape": 2}, lambda scale, shape: stats.lomax(shape, scale=scale)),
    "lognormal": ({"mu": 9, "sigma": 1.2}, lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu))),
    "weibull": ({"shape": 0.8, "scale": 15_000}, lambda shape, scale: stats.weibull_min(shape, scale=scale)),
    "gamma": ({"shape": 2, "scale": 9000}, lambda shape, scale: stats.gamma(shape, scale=scale)),
}
THRESHOLD, LIMIT = 5000.0, 70_000.0


def drawn(name, seed, count):
    """From the ground up, and capped."""
    parameters, curve = TRUTHS[name]
    return np.minimum(curve(**parameters).rvs(count, random_state=seed), LIMIT)


def frame(amounts, years=10):
    return pl.DataFrame({"amount": amounts, "year": 2001 + np.arange(len(amounts)) % years})


def rows(fit, part="severity"):
    return {row["distribution"]: row for row in getattr(fit, part).to_dicts()}


@pytest.mark.slow
@pytest.mark.parametrize("name", TRUTHS)
def test_known_parameters_are_recovered_from_truncated_and_capped_claims(name):
    amounts, (truth, curve) = drawn(name, 1, 3000), TRUTHS[name]
    found = rows(eventsim.fit(frame(amounts), year="year", threshold=THRESHOLD, limit=LIMIT))
    own, seen = found[name], amounts[amounts > THRESHOLD]

    def likelihood(parameters):
        each = curve(**parameters)
        return np.where(seen < LIMIT, each.logpdf(seen), each.logsf(LIMIT)).sum() - len(seen) * each.logsf(THRESHOLD)

    estimate = {key: own[key] for key in truth}
    assert own["aic"] == pytest.approx(2 * len(truth) - 2 * likelihood(estimate), abs=1e-3)
    for key, value in truth.items():
        assert abs(own[key] - value) < 4 * own[f"{key}_se"]
        for step in (-0.01, 0.01):
            assert likelihood(estimate | {key: own[key] + step * own[f"{key}_se"]}) < likelihood(estimate)
    assert own["aic"] < min(each["aic"] for each in found.values()) + 10
    assert [each["aic"] for each in found.values()] == sorted(each["aic"] for each in found.values())


def test_the_counts_are_scipys_and_a_year_without_claims_counts():
    seen = np.array([3, 0, 14, 6, 1, 9, 22, 0])
    listing = frame(drawn("gamma", 2, seen.sum())).with_columns(year=np.repeat(np.arange(2001, 2009), seen))
    found = rows(eventsim.fit(listing, year="year", set={"last_year": 2008}), "frequency")
    mean, variance = (found["negative_binomial"][key] for key in ("mean", "variance"))
    assert next(iter(found)) == "negative_binomial" and mean == pytest.approx(seen.mean())
    assert found["poisson"]["mean_se"] == pytest.approx(math.sqrt(seen.mean() / 8), rel=1e-4)
    assert found["poisson"]["aic"] == pytest.approx(2 - 2 * stats.poisson(mean).logpmf(seen).sum())
    due = stats.nbinom(mean**2 / (variance - mean), mean / variance).logpmf(seen).sum()
    assert found["negative_binomial"]["aic"] == pytest.approx(4 - 2 * due)


@pytest.mark.slow
def test_inflation_moves_the_caps_and_the_listings_own_floor(caplog):
    """Listed above 5,000 and capped at each policy's limit, both in the money of their day."""
    claims = frame(stats.lognorm(1.2, scale=math.exp(9)).rvs(60_000, random_state=3))
    limits = pl.when(pl.int_range(pl.len()) % 3 > 0).then(40_000)
    paid = pl.min_horizontal(pl.col("amount") / 1.1 ** (2010 - pl.col("year")), limits)
    listed = claims.with_columns(amount=paid, cover=limits).filter(pl.col("amount") > THRESHOLD)
    fit = eventsim.fit(listed, year="year", threshold=THRESHOLD, limit="cover", inflation=0.1)
    best, often = fit.severity.row(0, named=True), fit.frequency.row(0, named=True)
    assert best["distribution"] == "lognormal" and abs(best["mu"] - 9) < 4 * best["mu_se"] < 0.15
    assert abs(best["sigma"] - 1.2) < 4 * best["sigma_se"]
    assert often["mean"] == pytest.approx(6000 * stats.norm.sf((math.log(THRESHOLD) - 9) / 1.2), rel=0.03)
    assert "early years may lack" in caplog.text and "limits differ" in caplog.text


def test_a_listings_floor_can_be_stated_and_the_body_allows_for_it(caplog):
    claims = frame(50_000 * stats.pareto(1.5).rvs(8000, random_state=9))
    listed = claims.with_columns(amount=pl.col("amount") / 1.08 ** (2010 - pl.col("year"))).filter(
        pl.col("amount") > 1e5
    )
    listed = pl.concat([listed, frame([500.0])])
    eventsim.fit(listed, year="year", threshold=1e5, inflation=0.08)
    assert "say so with `reported_above`" in caplog.text
    options = {"threshold": 3e5, "inflation": 0.08, "reported_above": 1e5, "body": True}
    body = eventsim.fit(listed, year="year", **options).scenario["classes"]["observed"]
    count = 800 * (2**-1.5 - 6**-1.5)
    assert body["frequency"]["mean"] == pytest.approx(count, rel=0.1)
    mean = np.average(body["severity"]["values"], weights=body["severity"]["weights"])
    assert mean == pytest.approx(800 * 150_000 * (2**-0.5 - 6**-0.5) / count, rel=0.04)


@pytest.mark.long
@pytest.mark.slow
def test_the_tail_of_a_small_uncapped_sample_is_not_rejected_too_often():
    chances = []
    for seed in range(200):
        seen = stats.genpareto(0.2, THRESHOLD, 9000).rvs(100, random_state=seed)
        sample = sizes.Sample(seen, np.full(100, THRESHOLD), np.zeros(100, bool), THRESHOLD)
        chances.append(sizes.fitted(sample, "", families.families(seen, THRESHOLD)["generalised_pareto"]).tail_p_value)
    print("small", np.count_nonzero(np.array(chances) < 0.05))
    assert np.count_nonzero(np.array(chances) < 0.05) <= 21 and min(chances) > 1e-5


@pytest.mark.parametrize("name", ["lognormal", "weibull", "gamma"])
def test_parameters_on_a_ridge_are_not_drawn(name):
    columns = {"amount": "Loss", "date": "Date", "threshold": 10}
    with pytest.raises(eventsim.EventsimError, match="too loosely"):
        eventsim.fit(reference("claims/danish_fire.csv"), **columns, distribution=name, uncertainty=True)


@pytest.mark.parametrize(("threshold", "count", "shape", "scale"), [(10, 109, 0.4970, 6.975), (20, 36, 0.6842, 9.635)])
def test_danish_fires(cli, threshold, count, shape, scale):
    columns = (reference("claims/danish_fire.csv"), "--amount", "Loss", "--date", "Date", "--format", "json")
    for unit in (1, 1e6):
        found = cli("fit", *columns, "--threshold", threshold * unit, "--scale", unit).json
        (own,) = [row for row in found if row["distribution"] == "generalised_pareto"]
        assert (own["claims"], round(own["shape"], 4), round(own["scale"] / unit, 3)) == (count, shape, scale)


@pytest.mark.slow
@pytest.mark.parametrize("name", TRUTHS)
def test_the_scenario_runs_as_it_stands_and_gives_the_claims_back(cli, name):
    amounts = np.append(drawn(name, 4, 600), np.linspace(100, 4000, 50))
    frame(amounts, 25).write_csv("claims.csv")
    options = ("--threshold", THRESHOLD, "--limit", LIMIT, "--distribution", name, "--body")
    shown = cli("fit", "claims.csv", "--year", "year", *options, "--output", "f.toml", "--output", "f.xlsx").out
    assert f"{(amounts > THRESHOLD).sum()} claims above 5,000" in shown
    written = tomllib.loads(Path("f.toml").read_text())["classes"]
    assert written["observed"]["severity"]["values"] == pytest.approx(sorted(amounts[amounts <= THRESHOLD]))
    run = eventsim.run("f.toml", paths=2000, set={"exact": True})
    assert run.view("exact_summary")["mean"].item() == pytest.approx(amounts.sum() / 25, rel=0.03)
    claims = run.view("ClaimOccurred").filter(class_name="fitted")["amount"]
    assert claims.min() >= THRESHOLD and claims.max() == LIMIT


@pytest.mark.slow
def test_a_wild_tail_with_its_uncertainty_still_runs_and_is_drawn(caplog):
    amounts = stats.genpareto(0.9, 1e6, 2e6).rvs(40, random_state=5)
    fit = eventsim.fit(frame(amounts), year="year", threshold=1e6, distribution="generalised_pareto", uncertainty=True)
    assert "may have no finite mean" in caplog.text and "<table>" in fit._repr_html_()
    assert eventsim.run(fit.scenario).view("parameter_uncertainty")["added_capital"].item() is not None
    charts = eventsim.report(fit).charts
    assert [title.partition(":")[0] for title in charts][:2] == ["Mean excess", "Quantiles"]
    assert all(chart.to_dict() for chart in charts.values())


@pytest.mark.parametrize(
    ("claims", "options", "words"),
    [
        (frame(drawn("lomax", 6, 200)), {}, "If they were capped, say so with `limit`"),
        (frame(drawn("pareto", 6, 200)), {"limit": 50_000}, "above their limit"),
        (frame(drawn("pareto", 6, 200)), {"limit": LIMIT}, "crowd just above"),
        (frame(drawn("pareto", 6, 200)), {"threshold": 5}, "far below the smallest claim"),
        (frame(drawn("lomax", 6, 2000)), {"limit": LIMIT, "distribution": "lognormal"}, "do not follow lognormal"),
        (frame(drawn("gamma", 6, 300)).filter((pl.col("year") < 2010) | (pl.col("amount") > 3e4)), {}, "yet to be"),
    ],
)
def test_doubtful_claims_are_warned_of(claims, options, words, caplog):
    eventsim.fit(claims, year="year", **options)
    assert words in caplog.text


def test_a_year_that_was_only_partly_observed_is_warned_of(caplog):
    dates = np.datetime64("2020-01-01") + np.arange(0, 800, 4)
    eventsim.fit({"date": dates, "amount": drawn("gamma", 7, 200)}, date="date")
    assert "2022 has no claim for 10 months" in caplog.text and 'set={"last_year": YEAR}' in caplog.text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--threshold", 1e9), "Lower --threshold"),
        (("--threshold", -1), "must be at least 0"),
        (("--limit", "cover"), "Name it with --limit."),
        (("--inflation", 5), "at most 1"),
        (("--distribution", "log-normal"), "Did you mean 'lognormal'"),
        (("--body",), "needs the claims below the threshold"),
        (("--set", "event=year"), "does not apply to a fit"),
        (("--set", "year=amount"), "also given with --set"),
        (("--output", "claims.xlsx"), "holds the claims"),
        (("--output", "fit.txt"), "must end in .toml"),
    ],
)
def test_bad_input_is_refused(cli, options, words):
    frame(drawn("gamma", 8, 40)).write_excel("claims.xlsx")
    cli.refuses("fit", "claims.xlsx", "--year", "year", *options, saying=words)


def test_inflation_without_a_time_is_refused_with_the_flags_that_give_it(cli):
    frame(drawn("gamma", 8, 40)).write_csv("claims.csv")
    cli.refuses("fit", "claims.csv", "--inflation", 0.05, saying="Name that column with --date or --year.")
