"""What does a rising hurricane rate do when views lag it? One null has no trend, and the other no lag."""

import polars as pl

from tests.models.industry import studies
from tests.models.industry.studies import bundled, by_group, said
from tests.models.industry.studies import witnesses as witnesses

IS_LATE = pl.col("year") > 15


def figures(trend, lag, settings, paths):
    lags = {f"{table}.view_lag_years": lag for table in ("insurers.*", "reinsurance", "catastrophe_bonds")}
    run = studies.run(bundled(lags | {"perils.hurricane.trend": trend} | settings), paths)
    years, atlantic = (
        run.view("industry_years"),
        run.view("industry_segments").filter(line="property", territory="atlantic"),
    )
    hurricanes = run.view("claims_tallied").filter(peril="hurricane").with_columns(year=pl.col("day") // 360 + 1)
    return {
        "Atlantic rate": by_group(atlantic, pl.mean("real_rate"), IS_LATE),
        "Atlantic cover": by_group(atlantic, pl.mean("cover_share"), IS_LATE),
        "hurricanes over those priced": by_group(hurricanes, pl.sum("actual") / pl.sum("priced"), IS_LATE),
        "combined ratio": by_group(years, (pl.sum("claims") + pl.sum("expenses")) / pl.sum("premium"), IS_LATE),
        "failure rate": by_group(years, pl.sum("failures") / pl.sum("insurers"), IS_LATE),
    }


def test_a_lag_keeps_prices_lower_and_cover_higher_and_more_insurers_fail():
    arms = {"no trend": (0, 10), "no lag": (0.03, 0), "lag": (0.03, 10)}
    found = {arm: figures(*each, {}, studies.PATHS) for arm, each in arms.items()}
    gaps = {}
    for name, figure in found["lag"].items():
        for arm in arms:
            said(f"{name}, {arm}", found[arm][name], ".3%")
        gaps[name] = [
            said(f"{name}, lag less {null}", figure - found[null][name], "+.3%") for null in ("no trend", "no lag")
        ]
    assert gaps["Atlantic rate"][0][0] > 0 > gaps["Atlantic rate"][1][1]
    assert gaps["Atlantic cover"][0][1] < 0 < gaps["Atlantic cover"][1][0]
    assert gaps["failure rate"][0][0] > 0 and gaps["failure rate"][1][0] > 0


def test_the_inputs_that_the_cost_of_the_lag_is_most_sensitive_to():
    def gap(settings, paths):
        settings = dict(settings)
        trend, lag = settings.pop("trend"), settings.pop("lag_years")
        late, prompt = (figures(trend, each, settings, 2 * paths) for each in (lag, 0))
        return {name: late[name] - prompt[name] for name in ("Atlantic rate", "failure rate")}

    ranges = {
        "trend": (0.01, 0.05),
        "lag_years": (2, 15),
        "dividends.above_solvency_ratio": (1.3, 1.8),
        "pricing.flexibility": (0.15, 0.45),
    }
    assert studies.most_sensitive("Lag less no lag", gap, ranges)["Atlantic rate"]["effect_high"] < 0
