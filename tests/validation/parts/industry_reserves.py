"""Do reserving errors make a cycle? The null books the true expected cost of every claim."""

import numpy as np
import polars as pl

import eventsim
from tests.models.industry import studies
from tests.models.industry.studies import GROUPS, bundled, said
from tests.models.industry.studies import witnesses as witnesses

LONG = {"warmup_years": 10, "years": 40, "entry.most_insurers": 44}
QUICK = {"pricing.ewma_credibility": 0.4}
LAGS = range(1, 21)


def casualty_prices(run):
    """By path and year, without what all paths share."""
    rows = run.view("industry_segments").filter(pl.col("year") > LONG["warmup_years"], line="casualty")
    prices = np.log(rows["real_rate"].to_numpy()).reshape(-1, LONG["years"])
    return prices - prices.mean(axis=0)


def autocorrelation(prices, lag):
    groups = (prices[at::GROUPS] for at in range(GROUPS))
    return np.array([(each[:, lag:] * each[:, :-lag]).mean() / np.square(each).mean() for each in groups])


def both(settings, method, paths):
    wrong = bundled(LONG | settings | method)
    return studies.run(wrong, paths), studies.run(
        {key: each for key, each in wrong.items() if key != "reserving"}, paths
    )


def report(name, run):
    tests = {}
    for line in (None, "casualty"):
        found = eventsim.sql(query="cycle_period", params={"run": run, "line": line}).row(0, named=True)
        print(name, line, {key: found[key] for key in ("period_years", "p_value", "trough", "trough_of_noise")})
        tests[line] = found["period_years"]
    prices = casualty_prices(run)
    print(name, "autocorrelations:", [round(float(autocorrelation(prices, lag).mean()), 2) for lag in LAGS])
    releases = run.view("industry_years").filter(~pl.col("warmup"))["reserve_release"].cast(float).to_numpy()
    said(f"{name}, persistence of releases", autocorrelation(releases.reshape(-1, LONG["years"]), 1), "+.3f")
    return tests, prices


def test_as_bundled_they_make_prices_persist_but_the_whole_market_has_no_cycle():
    (wrong, prices), (right, null) = map(report, ("bundled", "its null"), both({}, {}, studies.PATHS))
    assert (
        said("persistence over the null's, at 3 years", autocorrelation(prices, 3) - autocorrelation(null, 3), "+.3f")[
            0
        ]
        > 0
    )
    said("at 11 years", autocorrelation(prices, 11), "+.3f")
    said("the null's at 11 years", autocorrelation(null, 11), "+.3f")
    assert wrong[None] is None and right == {None: None, "casualty": None}


def test_anchored_reserves_and_quick_prices_make_a_long_one_in_the_long_tail():
    runs = both(QUICK, {"reserving.method": "bornhuetter_ferguson"}, studies.PATHS)
    (wrong, _), (right, _) = map(report, ("anchored", "its null"), runs)
    assert wrong["casualty"] is not None and right == {None: None, "casualty": None}


def test_the_inputs_that_the_swing_back_is_most_sensitive_to():
    def swing(settings, paths):
        method = {"reserving.smoothing": settings["reserving.smoothing"]}
        prices, null = map(casualty_prices, both(settings, method, paths // 2))
        return {"autocorrelation at 11 years, less the null's": autocorrelation(prices, 11) - autocorrelation(null, 11)}

    ranges = {
        "pricing.ewma_credibility": (0.1, 0.6),
        "pricing.experience_lag_years": (0, 3),
        "reserving.smoothing": (0, 0.7),
        "economy.inflation.volatility": (0.0, 0.02),
    }
    (leading,) = studies.most_sensitive("Swing", swing, ranges).values()
    assert leading["effect_low"] * leading["effect_high"] > 0
