"""The slip-level market and a matched industry, each after a 1-in-250 hurricane and with three times the capital."""

import numpy as np
import polars as pl
import pytest

import eventsim
from eventsim.experiments.outcomes import margin_over_groups
from tests.models.industry import studies
from tests.models.market import competition
from tests.validation.witnesses import of_market

YEARS, STORM = {"warmup_years": 2, "years": 9, "record": "summary"}, studies.hurricane(0.043, year=6)


def witnesses():
    return studies.witnesses() | of_market("market-lloyds")


def matched():
    """The market's perils, values, insurers, costs and return. Behaviour is that of `industry-cycle`."""
    market = eventsim.scenarios("market-lloyds")
    own = studies.bundled(without=("reserving", "reinsurance", "catastrophe_bonds", "assets", "economy"))
    lines = {
        name: {"exposure": own["lines"][name]["exposure"], "risks": own["lines"][name]["risks"]}
        for name in ("property", "energy")
    }
    costs = market["money"]["brokerage"] + market["money"]["subscription"]
    kinds = {
        name: {key: kind[key] for key in ("count", "capital", "lines", "risk_models") if key in kind}
        | {"expense_ratio": 0.15 + costs}
        for name, kind in market["insurers"].items()
    }
    economy = {"interest": {"rate": market["money"]["investment_return"]}}
    # The market holds more capital for its premium, so the charge on premium is raised until both hold about alike.
    capital = {"premium_risk": 1.1}
    return own | {"lines": lines, "perils": market["perils"], "insurers": kinds, "economy": economy, "capital": capital}


def yearly(run):
    if run.model == "market":
        return run.view("year_stats").select(
            "path", "year", "premium", "capital", "combined_ratio", rate="rate_on_line"
        )
    return run.view("industry_years").select("path", "year", "premium", "capital", "combined_ratio", rate="real_rate")


def change(name, one, other, figure, years):
    both = yearly(one).join(yearly(other), on=["path", "year"]).filter(pl.col("year").is_in(years))
    ratios = both.group_by("path").agg(
        pl.col(figure).cast(float).mean() / pl.col(f"{figure}_right").cast(float).mean() - 1
    )
    mean, margin = ratios[figure].mean(), margin_over_groups(ratios[figure].to_numpy())
    print(f"{name}, {figure} in {years}: {mean:+.1%} ({mean - margin:+.1%} to {mean + margin:+.1%})")
    return mean, margin


@pytest.mark.parametrize(
    ("grain", "settings", "paths"),
    [
        ("market", {}, 30),
        ("market without its published factor", competition.NO_PUBLISHED_FACTOR, 30),
        ("industry", {}, 2_000),
        ("industry with slower dividends", {"dividends.speed": 0.25}, 2_000),
    ],
)
def test_a_storm_raises_rates_for_a_while_and_capital_lowers_them(grain, settings, paths):
    scenario = matched() if grain.startswith("industry") else "market-lloyds"
    calm, rich = (
        eventsim.run(scenario, name=name, seed=competition.SEED, paths=paths, set=YEARS | settings | more)
        for name, more in (("calm", {}), ("rich", competition.TRIPLED_CAPITAL))
    )
    level = yearly(calm).filter(pl.col("year") > 2).cast({"premium": float, "capital": float}).mean()
    print(grain, level.select("premium", "capital", "combined_ratio").to_dicts())
    storm = eventsim.fork(calm, at_year=6, inject=[STORM])
    lost, _ = change(grain, storm, calm, "capital", [6])
    first, *_, last = (change(grain, storm, calm, "rate", [year]) for year in (7, 8, 9, 11))
    assert -0.35 < lost < -0.15 and first[0] > first[1] and np.abs(last[0]) < first[0] / 2
    for years in ([1], [3], [5], [7]):
        change(f"{grain}, tripled", rich, calm, "capital", years)
    *_, (fall, margin) = (
        change(f"{grain}, tripled", rich, calm, "rate", years) for years in ([1], [3], [5], [7], [3, 4, 5, 6, 7])
    )
    assert fall + margin < 0
