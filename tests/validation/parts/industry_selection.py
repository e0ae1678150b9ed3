"""Does selection favour reckless pricing? In the null, entrants copy any insurer alike."""

import polars as pl

from tests.models.industry import studies
from tests.models.industry.studies import bundled, by_group, said
from tests.models.industry.studies import witnesses as witnesses

LONG = {"years": 35, "entry.most_insurers": 48, "entry.variation": 0.06}
IS_LATE = pl.col("year") > 30


def figures(settings, paths):
    run = studies.run(bundled(LONG | settings), paths)
    years, is_optimist = run.view("industry_years"), pl.col("risk_model") == "optimist"
    return {
        "mean loading": by_group(years, pl.mean("mean_loading"), IS_LATE),
        "written loading": by_group(years, pl.mean("written_loading"), IS_LATE),
        "optimists' premium": by_group(
            run.view("industry_cohorts"), pl.col("premium").filter(is_optimist).sum() / pl.sum("premium"), IS_LATE
        ),
        "failure rate": by_group(years, pl.sum("failures") / pl.sum("insurers"), IS_LATE),
    }


def test_the_cheap_win_the_business_whoever_is_copied():
    chosen, blind = (figures({"entry.selection": each}, studies.PATHS) for each in (20, 0))
    gaps = {}
    for name in chosen:
        said(f"{name}, with selection", chosen[name], "+.3%")
        said(f"{name}, without", blind[name], "+.3%")
        gaps[name] = said(f"{name}, the difference", chosen[name] - blind[name], "+.3%")
    assert -0.005 < gaps["mean loading"][0] < gaps["mean loading"][1] < 0.005 and gaps["optimists' premium"][1] < 0
    assert max(each["written loading"].max() for each in (chosen, blind)) < -0.01


def test_the_inputs_that_this_is_most_sensitive_to():
    def gap(settings, paths):
        chosen, blind = (figures(settings | each, paths) for each in ({}, {"entry.selection": 0}))
        return {
            "selection's effect": chosen["mean loading"] - blind["mean loading"],
            "written loading": chosen["written loading"],
        }

    ranges = {
        "entry.selection": (5.0, 60.0),
        "entry.variation": (0.02, 0.12),
        "pricing.flexibility": (0.1, 0.45),
        "dividends.speed": (0.2, 0.9),
    }
    leading = studies.most_sensitive("Loadings", gap, ranges)["written loading"]
    assert leading["effect_low"] * leading["effect_high"] > 0
