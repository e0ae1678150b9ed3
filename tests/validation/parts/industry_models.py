"""Does sharing one risk model raise failures? After Heinrich, Sabuco and Farmer."""

import polars as pl

import eventsim
from eventsim.inputs import documents
from tests.models.industry import studies
from tests.models.industry.studies import by_group, said
from tests.models.industry.studies import witnesses as witnesses

REGIONS = ("a", "b", "c", "d")
PERIL = {
    "kind": "catastrophe",
    "frequency": {"distribution": "poisson", "mean": 0.03},
    "damage": {"distribution": "pareto", "minimum": 0.25, "shape": 2},
}
FIGURES = {
    "failure rate": pl.sum("failures") / pl.sum("insurers"),
    "years in which over a half fail": (pl.col("failures") > pl.col("insurers") / 2).mean(),
    "years in which any fail": (pl.col("failures") > 0).mean(),
    "shortfall over claims": pl.sum("shortfall") / pl.sum("claims"),
    "cover": pl.mean("cover_share"),
    "profit over premium": pl.sum("profit") / pl.sum("premium"),
}


def world(models, error=2.0, overstated=True, **settings):
    """Each model divides the damage of its own region by the error, and as in the paper multiplies the others'."""
    views = {
        own: {"perils": {each: 1 / error if each == own else error**overstated for each in REGIONS}}
        for own in REGIONS[:models]
    }
    document = {
        "model": "industry",
        "record": "summary",
        "warmup_years": 5,
        "years": 20,
        "lines": {
            "catastrophe": {
                "exposure": dict.fromkeys(REGIONS, 5e9),
                "one_price": True,
                "usual_loss_ratio": 1.5,
                "elasticity": 0.28,
            }
        },
        "perils": {each: PERIL | {"territory": each} for each in REGIONS},
        "risk_models": views,
        "insurers": {
            "alike": {"count": 24, "capital": 110e6, "expense_ratio": 0.1}
            | ({"risk_models": list(views)} if views else {})
        },
        "pricing": {"cost_of_capital": 0.01, "flexibility": 0.3},
        "dividends": {"above_solvency_ratio": 1.2},
        "entry": {"avt_threshold": 1.2, "avt_range": 0.3, "most_insurers": 48},
    }
    return documents.with_settings(document, settings)


def figures(run):
    years = run.view("industry_years")
    return {name: by_group(years, each, ~pl.col("warmup")) for name, each in FIGURES.items()}


def compared(label, counts, **shape):
    found = {}
    for models in counts:
        run = studies.run(world(models, **shape))
        found[models] = figures(run)
        for name, figure in found[models].items():
            said(f"{label}, {models} models, {name}", figure, ".3%")
        print(*eventsim.sql(query="failures_by_risk_model", params={"run": run}).drop("run", "kind").rows(), sep="\n")
    return {
        name: said(f"{label}, one model less four, {name}", found[1][name] - found[4][name], "+.3%") for name in FIGURES
    }


def test_one_model_makes_insurers_fail_together():
    assert compared("As in the paper", range(5))["years in which over a half fail"][0] > 0


def test_so_does_one_that_is_right_about_the_other_regions():
    assert compared("Only understating", (1, 4), overstated=False)["years in which over a half fail"][0] > 0


def test_where_insurers_could_cover_most_of_a_region_one_model_crowds_them_out_of_it():
    ample = {"lines.catastrophe.usual_loss_ratio": 0.2, "insurers.alike.capital": 250e6}
    assert compared("Ample capacity", (1, 4), **ample)["cover"][1] < 0


def test_the_inputs_that_this_is_most_sensitive_to():
    def gap(settings, paths):
        one, four = (figures(studies.run(world(models, **settings), 4 * paths)) for models in (1, 4))
        return {name: one[name] - four[name] for name in ("failure rate", "years in which over a half fail")}

    ranges = {
        "error": (1.1, 3.0),
        "dividends.above_solvency_ratio": (1.0, 1.8),
        "lines.catastrophe.elasticity": (0.05, 0.3),
    }
    leading = studies.most_sensitive("One model less four", gap, ranges)["years in which over a half fail"]
    assert leading["effect_low"] * leading["effect_high"] > 0
